"""Past a limit the refusal is quick and names it. Each run has a cap on its memory and its processor time."""

import subprocess
import sys

import pytest

from poverka import PoverkaError
from poverka.support import limits
from support import ROOT, method_of

resource = pytest.importorskip("resource", reason="caps on a process are set here only on POSIX")


def lines(template, count):
    return "".join(template.format(n=n, next=n + 1) for n in range(count))


def nested(depth):
    return "".join(" " * level + "if x > 0\n" for level in range(depth)) + " " * depth + "let y = 1\n"


DOUBLING = (
    lines("function f{n}(x number)\n  return f{next}(x) + f{next}(x)\n", 30) + "function f30(x number)\n  return x\n"
)
INCLUDING = lines("procedure p{n}\n  include p{next} as a\n  include p{next} as b\n", 25) + 'procedure p25\n  say "x"\n'
BUDGET = "budget B of x\n  - x: normal 1\n  monte carlo 1e12 trials\n"
METHODS = {
    "file": ("#" * 3_000_000, limits.METHOD_BYTES),
    "statement": ("let y = " + "x + " * 10_000 + "x", limits.STATEMENT_LENGTH),
    "brackets": ("let y = " + "(" * 10_000 + "x" + ")" * 10_000, limits.NESTING),
    "fewer brackets": ("let y = " + "(" * 100 + "x" + ")" * 100, limits.NESTING),
    "blocks": (nested(1000), limits.NESTING),
    "signs": ("let y = " + "-" * 10_000 + "x", limits.FORMULA_DEPTH),
    "chain": (lines("let a{n} = a{next}\n", 2000) + "let a2000 = x", limits.DEFINITION_CHAIN),
    "tower": ("let y = 9^9^9", limits.POWER),
    "tower of an input": ("let y = x^x^x", limits.POWER),
    "squaring": ("let a0 = x\n" + lines("let a{next} = a{n} * a{n}\n", 30), limits.EXPONENT),
    "exponent": ("let y = 1e999999999999", limits.EXPONENT),
    "digits": ("let y = 0." + "3" * 5000, limits.DIGITS),
    "calls": (DOUBLING + "let y = f0(x)", limits.WORK),
    "includes": (INCLUDING + "include p0", limits.STEPS),
    "items": ("let s = sequence(1e4)\nlet y = [[[a for a in s] for b in s] for c in s]", limits.WORK),
    "sequence": ("let y = sequence(1e12)", limits.ROWS),
    "rows": ("repeat r exactly 1e12 times\n  let y = 1", limits.ROWS),
    "lists": ("let y = [[[[[[[[x]]]]]]]]", limits.LIST_DEPTH),
    "trials": (BUDGET, limits.TRIALS),
    "matrix": ("let s = sequence(300)\nlet y = least_squares([[a * b for a in s] for b in s], s)", limits.UNKNOWNS),
    "functions": (
        lines("function f{n}(x number)\n  return f{next}(x)\n", 60)
        + "function f60(x number)\n  return x\nlet y = f0(x)",
        limits.DEFINITION_CHAIN,
    ),
    "medians": ("let s = sequence(8000)\nlet y = [median(s + a) for a in s]", limits.WORK),
    "values": ("repeat r exactly 99999 times\n" + lines("  let a{n} = 1\n", 300), limits.VALUES),
    "lists in rows": ("let s = sequence(300)\nrepeat r exactly 99999 times\n  let a = s", limits.VALUES),
    "trials of a long model": (
        "budget B of sum(x * sequence(900))\n  - x: normal 1\n  monte carlo 1e7 trials",
        limits.DRAWS,
    ),
    "solving": ("let s = sequence(1e5)\nlet y = [solve(t^3 + t == a for t within 0 to 100) for a in s]", limits.WORK),
    "imports": (lines("use lib{n}\n", 100), limits.IMPORTS),
}
DATA = {
    "file": ("#" * 21_000_000, limits.DATA_BYTES),
    "rows": ("x = [" + "1," * 200_000 + "]", limits.ROWS),
    "text": ('x = "' + "1" * 100_000 + '"', limits.TEXT_LENGTH),
    "exponent": ('x = "1e400"', limits.EXPONENT),
    "nesting": ("x = " + "[" * 10_000 + "]" * 10_000, limits.NESTING),
}


def cap():
    resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (30, 30))


def refusal(folder, steps, data):
    (folder / "m.method").write_text("methodology m\n" + steps + "\n", "utf-8")
    (folder / "d.toml").write_text(data, "utf-8")
    call = [sys.executable, "-m", "poverka", "run", "m.method", "d.toml"]
    done = subprocess.run(call, capture_output=True, stdin=subprocess.DEVNULL, cwd=folder, preexec_fn=cap, check=False)
    assert (done.returncode, done.stdout) == (2, b""), done.stderr[-2000:]
    return done.stderr.decode()


@pytest.mark.parametrize("name", METHODS)
def test_a_methodology_past_a_limit_is_refused(name, tmp_path):
    steps, limit = METHODS[name]
    for number in range(100 * (name == "imports")):
        (tmp_path / f"lib{number}.method").write_text(f"library lib{number}\n", "utf-8")
    told = refusal(tmp_path, "input x number\n" + steps, "x = 9")
    assert limit.refusal.en in told
    assert limit not in (limits.WORK, limits.VALUES, limits.DRAWS) or len(told) < 400


def test_a_chain_of_definitions_ends_where_the_docs_say(tmp_path):
    def chain(length):
        return lines("let a{n} = a{next}\n", length - 1) + f"let a{length - 1} = 7"

    assert method_of(chain(limits.DEFINITION_CHAIN.most)).run({}).values["a0"].value == 7
    assert limits.DEFINITION_CHAIN.refusal.en in refusal(tmp_path, chain(limits.DEFINITION_CHAIN.most + 1), "")


def test_the_trials_of_all_rows_count_together(monkeypatch):
    method = method_of("repeat r\n  input x number\n  budget B of x\n    - x: normal 1\n    monte carlo 1e4 trials")
    monkeypatch.setattr(limits, "DRAWS", limits.Limit(100_000, limits.DRAWS.subject))
    assert len(method.run({"r": [{"x": 1}] * 3}).budgets) == 3
    with pytest.raises(PoverkaError, match="Monte Carlo trials times"):
        method.run({"r": [{"x": 1}] * 30})


def test_what_is_the_same_for_every_item_or_row_is_computed_once():
    """Computed for each, these would take 64 and 16 million steps."""
    record = method_of("let s = sequence(8000)\nlet y = max([a - median(s) for a in s])").run({})
    assert record.values["y"].value == 8000 - 4000.5
    rows = method_of("repeat r\n  input v number\nfor each r\n  let d = v - mean(r.v)\nlet top = max(r.d)")
    assert rows.run({"r": [{"v": n} for n in range(4000)]}).values["top"].value == 1999.5


@pytest.mark.parametrize("name", DATA)
def test_data_past_a_limit_are_refused(name, tmp_path):
    data, limit = DATA[name]
    assert limit.refusal.en in refusal(tmp_path, "input x number list", data)


def test_a_recursive_function_is_refused(tmp_path):
    assert "cannot be recursive" in refusal(tmp_path, "function f(x number)\n  return f(x)\nlet y = f(1)", "")


def test_the_docs_state_every_limit():
    page = (ROOT / "docs" / "limits.md").read_text("utf-8")
    stated = [limit for limit in vars(limits).values() if isinstance(limit, limits.Limit)]
    assert [each for each in stated if f"| {each.subject.en} | {each.most:,} |".lower() not in page.lower()] == []
