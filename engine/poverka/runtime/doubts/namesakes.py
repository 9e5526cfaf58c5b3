"""Two instruments under one number; two rows under one name, where every other row has a name of its own."""

import re
from collections import Counter
from collections.abc import Iterator

from poverka.record.doubt import doubt
from poverka.record.model import Doubt
from poverka.record.outline import NUMERIC
from poverka.runtime.catalogue import Asked
from poverka.runtime.doubts.scene import Scene
from poverka.runtime.frames import Frame
from poverka.support.spelling import folded
from poverka.text import Text

_TWICE = Text("row {first} is {name} too", "строка {first} — тоже {name}")
_SHARED = Text(
    "several instruments have this number: {number}", "этот номер — у нескольких средств измерений: {number}"
)
_OWN_NUMBERS = ("inventory_number", "standard_number", "certificate_number", "fund_record", "sticker_number")
_NOMINAL = re.compile(r"\d[\d.,]* ?[^\W\d]{1,3}").fullmatch
"""A set may well have two weights of «200 г»."""


def doubts(scene: Scene) -> Iterator[Doubt]:
    values, apart = scene.walk.answers.values, scene.walk.findings.apart
    for name in _OWN_NUMBERS if len(apart) > 1 else ():
        addresses = [own if (own := f"{row}.{name}") in values else name for row in apart]
        numbers = Counter(folded(str(values[address])) for address in addresses if address in values)
        for address in dict.fromkeys(addresses):
            if address in values and numbers[folded(str(values[address]))] > 1:
                yield doubt(address, "twice", _SHARED.format(number=values[address]), values[address])
    for asked in scene.program.row_names:
        tables: dict[int, list[Frame]] = {}
        for frame in scene.frames[asked.scope]:
            tables.setdefault(id(frame.parent), []).append(frame)
        for rows in tables.values():
            named = [answer for row in rows for answer in scene.answers(asked, row)]
            counts = Counter(folded(str(answer.value)) for answer in named)
            # Where several names recur, or there are more rows than options, names are meant to recur.
            if len(named) - len(counts) != 1 or (asked.step.options and len(named) != len(asked.step.options)):
                continue
            if scene.program.is_kept_apart(asked.step.path):
                break
            first, second = (answer for answer in named if counts[folded(str(answer.value))] > 1)
            if not _NOMINAL(str(first.value)) and _settings(scene, asked, first.frame) == _settings(
                scene, asked, second.frame
            ):
                words = _TWICE.format(first=first.frame.number, name=second.words)
                yield doubt(second.address, "twice", words, second.value)


def _settings(scene: Scene, name: Asked, row: Frame) -> list[object]:
    """What else tells rows apart: their choices, texts and dates."""
    others = (each for each in scene.program.asked.values() if each.scope == name.scope and each is not name)
    return [row.slots[each.slot] for each in others if each.step.options or each.step.type not in NUMERIC]
