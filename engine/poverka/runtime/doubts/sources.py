"""A typed value that hides what a described means, or the previous record, gives for the same input."""

from collections.abc import Iterator
from decimal import Decimal
from typing import cast

from poverka.errors import DataError
from poverka.maths.decimals import Fault, settled
from poverka.record.doubt import doubt
from poverka.record.model import Doubt, Entry
from poverka.record.quoting import quoted
from poverka.runtime.doubts.scene import Answer, Scene, computed
from poverka.runtime.gaps import Unmeasured
from poverka.runtime.known import KnownAnswers
from poverka.text import Text

_MEANS = Text(
    "{value} is typed, but the means of verification gives {other} ({source})",
    "введено {value}, а по данным средства поверки — {other} ({source})",
)
_PREVIOUS = Text(
    "{value} is typed, but the previous record has {other}", "введено {value}, а в предыдущей записи — {other}"
)
_UNROUNDED = 9
"""So many digits show that a value was computed, and that nobody would type it in full."""


def doubts(scene: Scene) -> Iterator[Doubt]:
    if any(map(scene.frames.__getitem__, scene.program.means_scopes)):
        yield from _hiding_means(scene)
    if scene.walk.answers.offers:
        yield from _hiding_previous(scene)


def _hiding_means(scene: Scene) -> Iterator[Doubt]:
    for task, source in scene.program.defaults_from_means:
        asked = scene.program.asked[task.symbol]
        for frame in scene.frames[asked.scope]:
            described = not source or any(
                row.slots[source.slot] is not None for row in scene.related(source.scope, frame)
            )
            answers = scene.answers(asked, frame) if described else []
            try:
                if not answers or not task.formula or (task.guard and not computed(task.guard, frame)):
                    continue
                other = computed(task.formula, frame)
            except (Fault, Unmeasured, ArithmeticError):
                continue
            typed = [answer.value for answer in answers]
            origin = source.path if source else KnownAnswers(scene.walk.answers).origin(task, frame, other)
            if origin and list(map(settled, typed)) != list(
                map(settled, other if isinstance(other, list) else [other])
            ):
                value, gives = (
                    quoted(each, asked.unit.key) for each in (typed if asked.step.listed else typed[0], other)
                )
                words = _MEANS.format(value=value, other=gives, source=origin)
                yield doubt(answers[0].address, "means", words, *typed, other)


def _hiding_previous(scene: Scene) -> Iterator[Doubt]:
    walk = scene.walk
    for asked in scene.program.asked.values():
        for frame in scene.frames[asked.scope] if asked.step.previous and not asked.step.listed else ():
            for answer in scene.answers(asked, frame):
                if scene.source(answer) == "previous" or not (offered := walk.offer(asked.step, frame)):
                    continue
                try:
                    other = walk.answers.read(Entry(answer.address, offered, "previous"))
                except DataError:
                    continue
                if settled(other) != settled(answer.value) and not _is_rounded(answer, other):
                    words = _PREVIOUS.format(value=answer.words, other=quoted(other, asked.unit.key))
                    yield doubt(answer.address, "previous", words, answer.value, other, carried=True)


def _is_rounded(answer: Answer, other: object) -> bool:
    if type(other) is not Decimal:
        return False
    typed, whole = (
        settled(answer.input.unit.from_si(cast(Decimal, each))).normalize() for each in (answer.value, other)
    )
    _, digits, exponent = typed.as_tuple()
    near = abs(typed - whole) <= min(Decimal("0.5").scaleb(int(exponent)), abs(whole) / 20)
    return near and len(digits) < _UNROUNDED <= len(whole.as_tuple().digits)
