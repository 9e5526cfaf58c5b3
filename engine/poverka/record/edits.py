"""Telling a record that was edited from one that an earlier engine computed in another way."""

import math

from poverka.record.digest import is_unsealed
from poverka.record.formula import lone_path
from poverka.record.model import Check, Verdict
from poverka.record.numbers import exact, is_number
from poverka.record.reading import Reading, subject_path
from poverka.record.storage import Record
from poverka.units import parse_unit
from poverka.version import CALCULATIONS

# A record's numbers are floating point, and the verdict was decimal.
_CLOSE = 1e-9


def is_edited(record: Record) -> bool:
    """Of a record that differs from its replay. One without a digest can only be held against itself."""
    if record.edition >= CALCULATIONS or (record.edition and not record.digest) or is_unsealed(record):
        return True
    reading = Reading(record, "en")
    return record.verdict != _verdict(record) or not all(_follows(check, reading) for check in record.checks)


def _verdict(record: Record) -> Verdict:
    failed = {check.kind for check in record.checks if check.passed is False and not check.superseded}
    unmade = any(check.passed is None and check.kind != "advise" for check in record.checks)
    if "condition" in failed:
        return "void"
    if record.missing or unmade or "need" in failed or record.verdict == "incomplete":
        return "incomplete"
    return "fail" if "require" in failed else "pass"


def _follows(check: Check, reading: Reading) -> bool:
    """Whether its outcome is that of its value and limits, and its value that which it names."""
    step = reading.steps[check.step]
    if check.passed is None:
        return True
    if isinstance(answer := reading.value(lone_path(step.expression), check.row), bool):
        return answer == check.passed
    if not is_number(value := check.value):
        return not (check.passed and check.failed_items)
    gaps = [sign * (value - end) for sign, end in ((1, check.lower), (-1, check.upper)) if is_number(end)]
    noise = _CLOSE * max(abs(number) for number in (value, *gaps))
    if gaps and abs(min(gaps)) > noise and (min(gaps) > 0) != check.passed:
        return False
    if gaps and check.margin is not None and abs(min(gaps) - check.margin) > noise:
        return False
    path = subject_path(step)
    if not is_number(named := reading.value(path, check.row)):
        return True
    own, checked = parse_unit(reading.record.values[path].unit), parse_unit(check.unit)
    return math.isclose(own.to_si(exact(named)), checked.to_si(exact(value)), rel_tol=_CLOSE)
