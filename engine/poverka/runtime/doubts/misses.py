"""A result that misses its limit many times over is likelier a slip than a bad instrument."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from typing import cast

from poverka.maths.decimals import INFINITY, ZERO
from poverka.record.doubt import doubt
from poverka.record.model import Doubt
from poverka.runtime.checks import Outcome
from poverka.runtime.doubts.scene import Answer, Scene
from poverka.runtime.frames import Frame, Value
from poverka.text import Text

MANY_TIMES = 5
_MOST_TRIED = 80
"""Answers, for one check."""
_MOST_TRACED = 20
"""Checks, in one run. Further misses are told by their rows."""
_SLIPS = (Decimal(10), Decimal("0.1"), Decimal(-1))
_MISSED = Text(
    "{check}: {told}. That is many times beyond the limit", "{check}: {told}. Это во много раз больше допустимого"
)
_LIKELIEST = Text(
    "; of the answers behind it, {value} is the likeliest slip",
    "; из исходных данных вероятнее всего ошибочно значение {value}",
)


def doubts(scene: Scene) -> Iterator[Doubt]:
    findings = scene.walk.findings
    for number, prefix in (key for standing in findings.standings for key in standing.unmet):
        step, outcome = findings.checks[number, prefix]
        if not outcome or times_over(outcome) < MANY_TIMES:
            continue
        symbol, frame = scene.program.check_symbols[step.id], scene.walk.frames[prefix]
        if scene.traced < _MOST_TRACED and any(each.address in scene.doubted for each in scene.behind(symbol, frame)):
            continue
        answer = likeliest(scene, symbol, frame, outcome)
        words = _MISSED.format(check=step.title, told=outcome.told())
        words += _LIKELIEST.format(value=answer.words) if answer else ""
        yield doubt(answer.address if answer else prefix + step.name, "miss", words, *outcome[1:4])


def times_over(outcome: Outcome) -> Decimal:
    """The value in units of what is allowed: 1 on the limit. Zero if there is nothing to measure it by."""
    value, lower, upper = outcome[1:4]
    if type(value) is not Decimal or outcome.scale is None:
        return ZERO
    if not value.is_finite():
        return ZERO if outcome.passed else INFINITY
    lower, upper = (end if end is not None and end.is_finite() else None for end in (lower, upper))
    if outcome.band and not outcome.band.statement:
        width = outcome.band.width
        lower, upper = None if lower is None else lower - width, None if upper is None else upper + width
    if lower is not None and upper is not None and lower != upper:
        return abs(2 * value - lower - upper) / (upper - lower) if lower < upper else INFINITY
    end = upper if upper is not None else lower
    offset = outcome.scale.unit.offset
    if end is None or end == offset:
        return ZERO
    ratio = (value - offset) / (end - offset)
    if ratio <= 0:
        return ZERO if outcome.passed else INFINITY
    return min(ratio, 1 / ratio) if outcome.passed else max(ratio, 1 / ratio)


def likeliest(scene: Scene, symbol: int, frame: Frame, outcome: Outcome) -> Answer | None:
    """The answer that mends a failed check if it is made like its peers, or its point is moved, or its sign changed.

    If none does, it is the one of which the least change, in proportion, would.
    """
    scene.traced += 1
    if scene.traced > _MOST_TRACED or type(outcome.value) is not Decimal:
        return None
    get, symbols = scene.program.getters[symbol], [symbol, *scene.program.needs(symbol)]
    numbers = (each for each in scene.behind(symbol, frame) if type(each.value) is Decimal and not each.step.options)
    answers, (_, missed) = list(islice(numbers, _MOST_TRIED)), _score(outcome)
    stale = {each.input.symbol: scene.between(each.input, symbols, frame) for each in answers}

    def tried(answer: Answer, number: Decimal) -> _Score:
        other = _with(answer, number + answer.input.unit.offset)
        found = scene.with_other(answer.input, answer.frame, other, lambda _: get(frame), stale[answer.input.symbol])
        return _score(cast(Outcome, found)) if found else (True, INFINITY)

    def mended(answer: Answer) -> _Score:
        reached, step = min((tried(answer, answer.number * step), step) for step in _SLIPS)
        for power in range(2, 7) if step > 0 and reached < (True, missed) else ():
            if (further := tried(answer, answer.number * step**power)) >= reached:
                break
            reached = further
        peers = sorted(each.number for each in _peers(scene, answer))
        return min(reached, tried(answer, peers[len(peers) // 2])) if peers[1:] else reached

    def leverage(answer: Answer) -> Decimal:
        _, moved = tried(answer, answer.number * Decimal("1.001"))
        return abs(moved - missed) if moved.is_finite() and missed.is_finite() else ZERO

    best, number = min(((mended(each), number) for number, each in enumerate(answers)), default=((True, INFINITY), 0))
    return answers[number] if best < (True, missed / 3) else max(answers, key=leverage, default=None)


def _peers(scene: Scene, answer: Answer) -> Iterator[Answer]:
    rows = (row for row in scene.frames[answer.input.scope] if row.parent is answer.frame.parent)
    for row in [answer.frame] if answer.item is not None else islice(rows, _MOST_TRIED):
        yield from (each for each in scene.answers(answer.input, row) if each.address != answer.address)


_Score = tuple[bool, Decimal]


def _score(outcome: Outcome) -> _Score:
    """Less is better. Of slips that would let the check hold, the one that leaves it least off centre."""
    return not outcome.passed, times_over(outcome) or (ZERO if outcome.passed else abs(outcome.margin() or ZERO))


def _with(answer: Answer, number: Decimal) -> Value:
    items = answer.frame.slots[answer.input.slot]
    if answer.item is None or type(items) is not list:
        return number
    return [*items[: answer.item], number, *items[answer.item + 1 :]]
