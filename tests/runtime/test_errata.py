"""The verdict in an erratum's other form is that of the text with this form written out."""

import itertools
import re
import textwrap

import pytest

from poverka import PoverkaError, Record, render
from poverka.record.instruments import instrument_records
from poverka.record.reading import Reading
from support import method_of

STEPS = """
    input x number
    input y number
    let a = x * <first: 1 or 2>
    let b = y + <second: 0 or 3>
    repeat marks
      input z number
      let moved = z + a
      if a < 3 or b > 4
        repeat cycles at least 0 times
          input w number
          require near: w + a <= 6
    if a > 3 and b > 4
      condition calm: x < 3
    require small: max(marks.moved) + b * <third: 1 or 1.1> <= 11
"""
FORMS = re.compile(r"<(\w+): (\S+) or (\S+)>")
NAMES = ("first", "second", "third")


def written_out(*printed):
    return method_of(FORMS.sub(lambda form: form[3] if form[1] in printed else form[2], STEPS))


@pytest.mark.parametrize("as_printed", [False, True])
def test_each_erratum_alone_and_then_all_together(as_printed):
    reasons = "".join(f'\n    erratum {name} "A slip"' for name in NAMES)
    method = method_of(reasons + FORMS.sub(r"(\2 erratum \1 printed \3)", STEPS))
    flips = [flip for count in range(4) for flip in itertools.combinations(NAMES, count)]
    plain = {flip: written_out(*(name for name in NAMES if as_printed != (name in flip))) for flip in flips}
    only_together = 0
    for x, y, z, w in itertools.product((1, 2, 3), (0, 1, 2, 5), (0, 2, 4), (1, 3, 5)):
        data = {"x": x, "y": y, "marks": [{"z": z, "cycles": [{"w": w}]}, {"z": 0, "cycles": [{"w": 0}]}]}
        record = method.run(data, as_printed=as_printed)
        found = {use.id: use.other_verdict or record.verdict for use in record.errata}
        used = tuple(name for name in NAMES if name in found)
        verdict, *alone, together = (plain[flip].run(data).verdict for flip in ((), *zip(used), used))
        others = alone if set(alone) != {verdict} else [together] * len(used)
        only_together += set(alone) == {verdict} != {together}
        assert (record.verdict, found) == (verdict, dict(zip(used, others, strict=True)))
    assert only_together


def with_errata(steps):
    return method_of('erratum a "A slip"\nerratum b "Another"\n' + textwrap.dedent(steps))


@pytest.mark.parametrize(
    ("steps", "data", "corrected", "printed"),
    [
        ('table t\n  | k | most |\n  | "x" erratum a printed "y" | 3 |\n  | any | 1 |\ninput k text\n'
         "require r: 2 <= t[k].most", {"k": "x"}, "pass", "fail"),
        ("table t\n  | k | most |\n  | 2, 3 erratum a printed 20 | 3 |\n  | any | 1 |\ninput k number\n"
         "require r: 2 <= t[k].most", {"k": 3}, "pass", "fail"),
        ("table t\n  | j | k | most |\n  | 1 | 2 erratum a printed 20 | 3 |\n  | any | any | 1 |\ninput k number\n"
         "require r: 2 <= t[1, k].most", {"k": 20}, "fail", "pass"),
        ("repeat p exactly (2 erratum a printed 3) times\n  input y number\n  require r: y < 5",
         {"p": [{"y": 1}, {"y": 2}]}, "pass", "incomplete"),
        ("repeat p for q in sequence(2 erratum a printed 3)\n  input y number\nfor each p\n  require r: y < 5",
         {"p": [{"y": 1}, {"y": 2}]}, "pass", "incomplete"),
        ("input x number\nrequire z: x > 0\nif x > (5 erratum a printed 1)\n  require r: x <= (10 erratum b printed 2)",
         {"x": 3}, "pass", "fail"),
        ("input x number\noperation one\n  require r: x <= (2 erratum a printed 5)\n"
         "operation two\n  require s: x <= (2 erratum b printed 5)", {"x": 3}, "fail", "pass"),
    ],
    ids=["key", "alternatives", "second key", "rows", "points", "behind a branch", "behind a failure"],
)  # fmt: skip
def test_each_form_tells_the_verdict_of_the_other(steps, data, corrected, printed):
    records = [with_errata(steps).run(data, as_printed=form) for form in (False, True)]
    assert [record.verdict for record in records] == [corrected, printed]
    assert [record.errata[0].other_verdict for record in records] == [printed, corrected]


def test_a_marked_key_is_an_option_and_is_listed_only_when_its_row_is_met():
    method = with_errata("""
        table t
          | k           | most |
          | 1           | 1    |
          | 2 erratum a | 3    |
        table bands
          | k                       | most |
          | at most 1               | 1    |
          | above 1 to 5 erratum b  | 3    |
        input k one of t
        require r: 1 <= min(t[k].most, bands[k].most)
    """)
    assert [[use.id for use in method.run({"k": k}).errata] for k in (1, 2)] == [[], ["a", "b"]]


def test_each_instrument_is_told_of_its_own_other_verdict():
    method = with_errata("repeat meters of instruments\n  input e number\n  require r: e <= (5 erratum a printed 3)")
    record = method.run({"meters": [{"serial": str(e), "e": e} for e in (1, 4, 9)]})
    record = Record.from_json(record.to_json())
    assert (record.errata[0].other_verdict, record.errata[0].instruments) == (None, {"meters[2]": "fail"})
    assert [own.errata[0].other_verdict for own in instrument_records(record)] == [None, "fail", None]
    assert Reading(record, "en").erratum(record.errata[0]).endswith("No. 4 — FAIL.")


def test_no_certificate_and_no_lack_of_doubt_rests_on_a_printed_form_that_the_record_does_not_list():
    method = with_errata("""
        input n number
        require r: n > 0
        plausible usual: n >= (5 erratum b printed 3)
        certifiable full "Five are needed": n >= (5 erratum a printed 3)
    """)
    details = {"serial": "1", "date": "2026-03-02", "instrument_name": "Meter", "interval_months": 12}
    record = method.run({"n": 4, "verification_kind": "periodic"} | details, as_printed=True)
    assert (record.errata, [doubt.rule for doubt in record.doubts]) == ([], ["usual"])
    with pytest.raises(PoverkaError, match="Five are needed"):
        render(record, "certificate", "html", "en")
