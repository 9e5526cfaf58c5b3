"""The verdict in an erratum's other form is that of the text with this form written out."""

import itertools
import re

import pytest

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
