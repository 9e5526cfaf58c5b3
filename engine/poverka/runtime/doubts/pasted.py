"""Rows pasted whole: the same readings again, to more digits than chance would repeat."""

import re
from collections.abc import Iterator
from decimal import Decimal

from poverka.record.doubt import doubt
from poverka.record.model import Doubt
from poverka.runtime.doubts.scene import Answer, Scene
from poverka.runtime.frames import Frame
from poverka.text import Text

_SLOW = ("air_thermometer", "barometer", "hygrometer")
"""The roles of what may well stay the same from row to row."""
_FEW, _MANY = 5, 12
"""Digits in the readings of a row. Few are enough for fine readings, if the repetition stands out."""
_PASTED = Text(
    "every reading of this row is the same as in row {first}, as if it were copied",
    "все показания этой строки совпадают со строкой {first}, как если бы она была скопирована",
)


def doubts(scene: Scene) -> Iterator[Doubt]:
    for scope, frames in enumerate(scene.frames):
        if len(frames) < 2 or scene.program.plan.scopes[scope].single or not _may_repeat(scene, scope, frames):
            continue
        rows: dict[tuple[object, ...], list[tuple[Frame, list[Answer]]]] = {}
        for frame in frames:
            if answers := list(_readings(scene, frame)):
                key = tuple((each.input.symbol, each.value) for each in answers)
                rows.setdefault(key, []).append((frame, answers))
        varies = max(map(len, rows), default=0) >= 3 and _vary(list(rows))
        # What all the rows share, though they are not all copies, is a constant of the work.
        constant = set.intersection(*map(set, rows)) if len(rows) > 1 else set()
        for (first, answers), *copies in rows.values():
            own_readings = [each for each in answers if (each.input.symbol, each.value) not in constant]
            if copies and _is_telling(own_readings, len(copies) > 1 or varies):
                for frame, own in copies:
                    inside = _outer_rows(frame) & scene.doubted
                    if not inside and any(scene.source(each) != "instrument" for each in own):
                        words = _PASTED.format(first=".".join(re.findall(r"\[(\d+)\]", first.row)))
                        yield doubt(frame.row, "pasted", words, *(each.value for each in own))


def _may_repeat(scene: Scene, scope: int, frames: list[Frame]) -> bool:
    """The quick answer for sound data: rows differ in their single readings."""
    slots = [asked.slot for asked in scene.program.readings.get(scope, ()) if not asked.step.listed]
    return len({(*map(frame.slots.__getitem__, slots),) for frame in frames}) < len(frames)


def _readings(scene: Scene, frame: Frame) -> Iterator[Answer]:
    """Those of a row, and of the rows inside it."""
    for asked in scene.program.readings.get(frame.scope, ()):
        yield from (each for each in scene.answers(asked, frame) if scene.source(each) not in ("lab", "previous"))
    plan = scene.program.plan
    for scope in plan.scopes:
        if scope.parent == frame.scope:
            for row in frame.rows(plan.symbols[scope.rows].slot):
                yield from _readings(scene, row)


def _vary(rows: list[tuple[object, ...]]) -> bool:
    """Rows that are not copies differ in several readings, so two that differ in none stand out."""
    return any(len(row) == len(rows[0]) and sum(map(lambda a, b: a != b, row, rows[0])) >= 3 for row in rows[1:])


def _is_telling(answers: list[Answer], stands_out: bool) -> bool:
    numbers = {each.number / each.input.unit.factor for each in answers if each.step.role not in _SLOW}
    is_fine = any(len(number.normalize().as_tuple().digits) >= _FEW for number in numbers)
    return len(answers) > 1 and sum(map(_telling_digits, numbers)) >= (_FEW if stands_out and is_fine else _MANY)


def _telling_digits(number: Decimal) -> int:
    """Without a round nominal: 1000.02 and 999.98 tell as little as 0.02."""
    return len(re.sub(r"^.?(00+|99+)", "", "".join(map(str, number.normalize().as_tuple().digits))))


def _outer_rows(frame: Frame) -> set[str]:
    return {frame.parent.row, *_outer_rows(frame.parent)} - {""} if frame.parent else set()
