"""A date in the future, or out of order with the others."""

import datetime
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise
from typing import cast

from poverka.data.previous import EARLIER_DAY
from poverka.record.doubt import doubt
from poverka.record.model import Doubt
from poverka.runtime.catalogue import Asked
from poverka.runtime.doubts.scene import Answer, Scene
from poverka.text import Text

_LONGEST_INTERVAL = datetime.timedelta(days=366 * 12)
_LONGEST_WORK = datetime.timedelta(days=300)
_TIME_ZONES = datetime.timedelta(days=1)
_FUTURE = Text("{day} is in the future", "дата {day} ещё не наступила")
_LATER = Text("{day} is after the verification, {other}", "{day} — позже даты поверки, {other}")
_DISTANT = Text("{day} is very far from the verification, {other}", "{day} — очень далеко от даты поверки, {other}")
_BEFORE_PREVIOUS = Text("{day} is before the previous record, {other}", "{day} — раньше предыдущей записи, {other}")
_EARLIER = Text("{day} is before that of the row above, {other}", "{day} — раньше, чем в предыдущей строке, {other}")


def doubts(scene: Scene) -> Iterator[Doubt]:
    given = scene.walk.answers.values
    stated = given.get("date")
    day = stated if type(stated) is datetime.date and stated - scene.today <= _TIME_ZONES else None
    earlier = scene.walk.answers.offers.get(EARLIER_DAY, {}).get("")
    if day and earlier and day.isoformat() < earlier:
        yield doubt("date", "date", _BEFORE_PREVIOUS.format(day=day, other=earlier), day, carried=True)
    for asked in scene.program.dates:
        frames = scene.frames[asked.scope]
        if not frames or (not asked.scope and asked.step.name not in given and not asked.step.listed):
            continue
        answers = [answer for frame in frames for answer in scene.answers(asked, frame)]
        if not answers:
            continue
        is_due, is_log = _is_due(scene, asked), _is_log(scene, asked)
        for answer in answers:
            own = _day(answer)
            if is_due:
                if own - (day or scene.today) > _LONGEST_INTERVAL:
                    yield _doubt(answer, _DISTANT, day or scene.today)
            elif own - scene.today > _TIME_ZONES:
                yield _doubt(answer, _FUTURE, None)
            elif day and own > day:
                yield _doubt(answer, _LATER, day)
            elif day and is_log and day - own > _LONGEST_WORK:
                yield _doubt(answer, _DISTANT, day)
        for above, answer in pairwise(answers) if is_log and not is_due else ():
            same_rows = above.frame.parent is answer.frame.parent and above.address not in scene.doubted
            if same_rows and _day(answer) < _day(above):
                yield _doubt(answer, _EARLIER, _day(above))


def _day(answer: Answer) -> datetime.date:
    """A year stands for its first day."""
    if type(answer.value) is Decimal:
        return datetime.date(min(max(int(answer.value), 1), 9999), 1, 1)
    return cast(datetime.date, answer.value)


def _doubt(answer: Answer, words: Text, other: datetime.date | None) -> Doubt:
    def written(day: datetime.date | None) -> Text:
        return Text(day.isoformat(), f"{day:%d.%m.%Y}") if day else Text("", "")

    own = answer.words if type(answer.value) is Decimal else written(_day(answer))
    return doubt(answer.address, "date", words.format(day=own, other=written(other)), answer.value)


def _is_due(scene: Scene, asked: Asked) -> bool:
    """A check holds it to be no earlier than another date, so it is meant to lie ahead."""
    return asked.step.path != "date" and asked.symbol in scene.program.due_dates


def _is_log(scene: Scene, asked: Asked) -> bool:
    """It dates the rows of a repeat, which are made one after another; not the things that they are of."""
    found = scene.walk.answers.form.at(scene.frames[asked.scope][0].row)
    step = found[0].step if found else None
    return bool(step and step.kind == "repeat" and step.by in ("", asked.step.name)) and asked.step.type == "date"
