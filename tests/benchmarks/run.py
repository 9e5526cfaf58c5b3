"""The benchmarks of docs/performance.md: `python tests/benchmarks/run.py [NAME…]`.

Each is a ratio of two things that are timed in turn in one run. The exit code is 1 if one misses its target.
"""

import functools
import gc
import itertools
import math
import operator
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import tomllib
from pathlib import Path

import peers
import psutil

import poverka
from poverka.bench.bench import Bench
from poverka.bench.unattended import Unattended
from poverka.editor.checking import check_text
from poverka.instruments import Binding
from poverka.instruments.simulated_bench import SimulatedBench
from poverka.loading.plans import analyse_file
from poverka.loading.sources import locate
from poverka.shipped import shipped_ids

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "methodologies" / "examples"
PYCNOMETER = EXAMPLES / "mp-51-223-2025" / "passing.toml"
COMMAND = Path(sys.executable).with_name("poverka")
RELATIONS = {"≤": operator.le, "<": operator.lt, "≥": operator.ge, "": lambda figure, target: True}
POINTS = """methodology m
repeat points for p in steps(0.1 V, 10 V, 0.1 V)
  apply p to calibrator
  input reading like p from meter with range = 10 V
  require close: reading - p within ± 1 mV
"""


def data_of(path):
    return tomllib.loads(path.read_text("utf-8"))


def side_by_side(*works, rounds=15, calls=1, between=lambda: None):
    """For each work, its time in each round, in seconds, after one round that is not timed."""
    times = [[] for _ in works]
    for number in range(rounds + 1):
        for work, taken in zip(works, times, strict=True):
            between()
            start = time.perf_counter()
            for _ in range(calls):
                work()
            taken += [(time.perf_counter() - start) / calls] * bool(number)
    return times


def ratio(title, first, second, relation, target):
    """The median of the rounds' own ratios, which a machine's changing speed disturbs least."""
    times = " / ".join(f"{statistics.median(each) * 1000:.4g} ms" for each in (first, second))
    return title, statistics.median(map(operator.truediv, first, second)), relation, target, times


def call(*words):
    subprocess.run(words, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, check=True)


def watched(*words, every=0.02):
    """A command's time, its processor time and its peak resident memory in MB, with those of its children."""
    start, peak, busy = time.perf_counter(), 0, {}
    process = psutil.Popen(words, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        try:
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(each.memory_info().rss for each in family))
            busy |= {each.pid: sum(each.cpu_times()[:2]) for each in family}
        except psutil.NoSuchProcess:
            continue
        time.sleep(every)
    assert process.returncode == 0
    return time.perf_counter() - start, sum(busy.values()), peak / 1e6


def starting_pint():
    call(sys.executable, "-c", "import pint; pint.UnitRegistry()")


def waiting(folder):
    """What a person waits for, each as a whole process."""
    cache, edits = Path(os.environ["POVERKA_CACHE"]), itertools.count()
    real, record = EXAMPLES / "r111-verification" / "real-f1-set.toml", folder / "f1.json"
    own, text = folder / "r111-verification.method", locate("r111-verification").read_text("utf-8")
    call(COMMAND, "run", "r111-verification", real, "--record", record)

    def edit():
        own.write_text(f'{text}\nlet typed = {next(edits)} "Typed" / "Набрано"\n', "utf-8")

    def empty():
        shutil.rmtree(cache, ignore_errors=True)

    for title, before, words, target in (
        ("F1 set, after an edit", edit, ("run", own, real), 1.2),
        ("F1 set, empty cache", empty, ("run", "r111-verification", real), 2.0),
        ("F1 set, second start", bool, ("run", "r111-verification", real), 0.5),
        (
            "Subdivision, second start",
            bool,
            ("run", "r111-subdivision", EXAMPLES / "r111-subdivision/passing.toml"),
            0.8,
        ),
        ("F1 protocol as PDF", bool, ("report", record, "-o", folder / "f1.pdf"), 1.2),
        ("list, empty cache", empty, ("list",), 0.4),
    ):
        times = side_by_side(functools.partial(call, COMMAND, *words), starting_pint, rounds=9, between=before)
        yield ratio(f"{title} / pint", *times, "≤", target)


def long_protocol(folder):
    method, data = poverka.load("r111-verification"), data_of(EXAMPLES / "r111-verification" / "passing.toml")
    weights = [each | {"name": str(number)} for number, each in enumerate(data["weights"] * 400)]
    (folder / "r.json").write_text(method.run(data | {"weights": weights}).to_json(), "utf-8")
    seconds, _, memory = watched(COMMAND, "report", folder / "r.json", "-o", folder / "r.pdf")
    yield "PDF protocol of 1,200 weights, MB", memory, "<", 400, f"{seconds:.0f} s"


def point(folder):
    """From one reading to the next, with the journal; the script says the same to the same simulated bench."""
    (folder / "m.method").write_text(POINTS, "utf-8")
    with SimulatedBench().served() as urls:
        run, moments = poverka.load(folder / "m.method").start(), []
        bench = Bench(run, *({role: Binding(name, urls[name])} for role, name in peers.ROLES.items()), "en")
        with poverka.Journal.create(folder / "m.journal", run), bench.guarded():
            Unattended(bench, lambda *_: moments.append(time.perf_counter()), print).conduct()
        record = run.record()
        dialogue = [each for each in record.dialogue if each.address == "points[50].reading"]
        assert record.verdict == "pass"
        script = peers.dialogue_with_pyserial(urls, dialogue, times=len(moments))
    own, script = (statistics.median(b - a for a, b in itertools.pairwise(each)) * 1000 for each in (moments, script))
    yield "An automatic point, ms over the script", own - script, "≤", max(script, 5), f"{own:.2f} ms / {script:.2f} ms"


def process(folder):
    run = (COMMAND, "run", "mp-51-223-2025", PYCNOMETER, "--json")
    times = side_by_side(lambda: call(*run), starting_pint)
    yield ratio("Whole run / pint's start", *times, "≤", 0.6)
    yield "Whole run, MB", watched(*run, every=0.001)[2], "<", 100, ""


def loaded(folder):
    import pint

    method, data, units = poverka.load("mp-51-223-2025"), data_of(PYCNOMETER), pint.UnitRegistry()
    record, (verdict, volume, error) = method.run(data), peers.pycnometer_with_pint(units, data)
    assert record.verdict == verdict
    assert math.isclose(record.values["V_mean"].value, volume) and math.isclose(record.values["delta"].value, error)
    times = side_by_side(lambda: peers.pycnometer_with_pint(units, data), lambda: method.run(data), calls=50)
    yield ratio("Script with pint / method.run", *times, "≥", 7)


def published(name):
    path = ROOT / "tests" / "published" / name
    return poverka.load(path.with_suffix(".method")), data_of(path.with_suffix(".toml"))


def budget(folder):
    from_text, data = published("gum-h1")
    method = poverka.load(Path(__file__).with_name("end-gauge.method"))
    readings = {key: data[key] for key in ("l_s", "d", "theta")}
    works = (lambda: method.run(readings), lambda: from_text.run(data))
    assert all(math.isclose(work().budgets[0].U, peers.end_gauge_with_gtc()[0], rel_tol=1e-6) for work in works)
    stated, read, gtc = side_by_side(*works, peers.end_gauge_with_gtc, rounds=31, calls=100)
    yield ratio("GUM H.1 / GTC", stated, gtc, "≤", 1)
    yield ratio("The same, uncertainties read as data", read, gtc, "", "")


def monte_carlo(folder):
    method, data = published("jcgm101-9-3")
    trials = data["trials"] = 10**6
    own, others = method.run(data).budgets[0].monte_carlo, (peers.mass_with_numpy, peers.mass_with_suncal())
    for other in others:
        assert all(abs(a - b) < 0.004 for a, b in zip((own.u, own.low, own.high), other(trials), strict=True))
    ours, numpy, suncal = side_by_side(lambda: method.run(data), *(functools.partial(each, trials) for each in others))
    yield ratio("Monte Carlo / NumPy", ours, numpy, "≤", 1.3)
    yield ratio("Monte Carlo / suncal", ours, suncal, "<", 1)


def batch(folder):
    text, results = PYCNOMETER.read_text("utf-8"), []
    for count in (100, 1000, 10_000):
        (files := folder / str(count)).mkdir()
        for number in range(count):
            (files / f"{number}.toml").write_text(text.replace('"0417"', f'"{number}"'), "utf-8")
        results.append(watched(COMMAND, "run", "mp-51-223-2025", files))
    _warming_up, (small, _, small_memory), (large, busy, memory) = results
    yield "10,000 files / 1,000", large / small, "≤", 11, f"{large:.1f} s / {small:.1f} s"
    yield "The same, memory", memory / small_memory, "≤", 1.2, f"{memory:.0f} MB / {small_memory:.0f} MB"
    yield "Cores busy with 10,000 files", busy / large, "≥", 1.5, ""


def typing_into(path, text):
    """Checks a text that has one new statement each time, as the language server does after a keystroke."""
    numbers = itertools.count()
    return lambda: check_text(path, f'{text}\nlet typed = {next(numbers)} "Typed" / "Набрано"\n').faults


def check(folder):
    texts = {name: locate(name).read_text("utf-8") for name in shipped_ids()}
    works = {name: typing_into(locate(name), text) for name, text in texts.items()}
    assert not any(work() for work in works.values())
    gc.disable()  # The server collects garbage only after it has sent the diagnostics.
    times = dict(zip(works, map(statistics.median, side_by_side(*works.values(), between=gc.collect)), strict=True))
    longest, slowest = max(texts, key=lambda name: texts[name].count("\n")), max(times, key=times.get)
    yield "Check of the longest file, ms", times[longest] * 1000, "<", 100, longest
    yield "Slowest check, with its includes, ms", times[slowest] * 1000, "<", 100, slowest


def growth(folder):
    method, data = poverka.load("r111-verification"), data_of(EXAMPLES / "r111-verification" / "passing.toml")
    sets = [data | {"weights": data["weights"] * count} for count in (200, 20)]
    yield ratio("600 weights / 60", *side_by_side(*(functools.partial(method.run, s) for s in sets), rounds=7), "≤", 13)

    def checker(count):
        fresh = itertools.count()

        def work():
            step = 'input m{0} [g]\nlet e{0} [mg] = m{0} - {1} g\nrequire r{0} "Error": e{0} within ± 1 mg\n'
            text = "methodology long\n" + "".join(step.format(next(fresh), number) for number in range(count))
            assert analyse_file(folder / "long.method", text).plan()

        return work

    yield ratio("3,000 lines / 300", *side_by_side(checker(1000), checker(100), between=gc.collect), "≤", 13)

    def answering(count):
        """The time of each answer in the last weight of a set whose other weights are done."""
        *done, last = data["weights"] * count
        cycles = {f"cycles[{n}].{key}": v for n, cycle in enumerate(last["cycles"], 1) for key, v in cycle.items()}
        times = []
        for _ in range(5):
            run = method.start(data | {"weights": [*done, last | {"cycles": []}]})
            while (prompt := run.prompt) and prompt.kind != "more":
                start = time.perf_counter()
                run.skip() if prompt.optional else run.answer(cycles[prompt.address.partition(".")[2]])
                assert run.prompt
                times.append(time.perf_counter() - start)
        return times

    yield ratio("An answer after 600 weights / after 60", answering(200), answering(20), "≤", 1.5)


BENCHMARKS = {
    each.__name__: each
    for each in (waiting, long_protocol, point, process, loaded, budget, monte_carlo, batch, check, growth)
}


def main(names):
    if len(names) != 1:
        # Each has a process of its own, so that one's libraries do not weigh on another's garbage collection.
        return max(subprocess.call([sys.executable, __file__, name]) for name in names or BENCHMARKS)
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        # A second start finds the bytecode and the plan that the first one left.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ |= {
            "PYTHONPYCACHEPREFIX": str(Path(folder) / "bytecode"),
            "POVERKA_CACHE": str(Path(folder) / "cache"),
        }
        for title, figure, relation, target, times in BENCHMARKS[names[0]](Path(folder)):
            holds = RELATIONS[relation](figure, target)
            missed |= not holds
            print(f"{'ok    ' if holds else 'MISSED'} {title:40} {figure:7.2f} {relation:1} {target:<4} {times}")
    return int(missed)


if __name__ == "__main__":
    sys.stdout.reconfigure(errors="replace", line_buffering=True)
    sys.exit(main(sys.argv[1:]))
