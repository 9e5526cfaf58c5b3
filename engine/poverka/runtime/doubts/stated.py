"""The doubts that a methodology states: `usually` and `plausible`."""

from collections.abc import Iterator
from decimal import Decimal, localcontext
from typing import cast

from poverka.builtins.operators import within
from poverka.maths.decimals import CONTEXT, Fault
from poverka.record.doubt import doubt
from poverka.record.model import Doubt
from poverka.record.outline import Step
from poverka.record.wording import range_words
from poverka.runtime.checks import Outcome
from poverka.runtime.doubts.misses import likeliest
from poverka.runtime.doubts.scene import Answer, Scene
from poverka.runtime.frames import Frame
from poverka.runtime.gaps import Absent, Unmeasured
from poverka.text import Text

_UNUSUAL = Text("{value} is unusual: it is usually {range}", "необычное значение {value}: обычно {range}")
_EXPECTED = Text("this should hold, but does not: ", "ожидалось, но не выполняется: ")


def doubts(scene: Scene) -> Iterator[Doubt]:
    for found in _unusual(scene):
        scene.doubted.add(found.address)
        yield found
    if not scene.program.plausible:
        return
    with localcontext(CONTEXT):
        unmet = [*_unmet(scene)]
    for symbol, step, frame, outcome, cause in unmet:
        yield _implausible(scene, symbol, step, frame, outcome, cause or outcome.told())


def _unmet(scene: Scene) -> Iterator[tuple[int, Step, Frame, Outcome, Text | None]]:
    """With the cause, of a check that cannot be computed."""
    for symbol, scope, step in scene.program.plausible:
        for frame in scene.frames[scope]:
            try:
                if scene.program.applies(symbol, frame):
                    outcome = cast(Outcome, scene.program.getters[symbol](frame))
                    if not outcome.passed:
                        yield symbol, step, frame, outcome, None
            except (Absent, Unmeasured):
                continue
            except Fault as fault:
                yield symbol, step, frame, Outcome(False), fault.cause


def _unusual(scene: Scene) -> Iterator[Doubt]:
    for asked, bounds, lower, upper in scene.program.usual:
        for frame in scene.frames[asked.scope]:
            value = frame.slots[asked.slot]
            if type(value) is Decimal and (lower is None or lower < value) and (upper is None or value < upper):
                continue
            for answer in scene.answers(asked, frame):
                if not within(cast(Decimal, answer.value), lower, upper, bounds.lower_open, bounds.upper_open):
                    words = _UNUSUAL.format(value=answer.words, range=range_words(bounds, asked.step.unit))
                    yield doubt(answer.address, "usual", words, answer.value)


def _implausible(scene: Scene, symbol: int, step: Step, frame: Frame, outcome: Outcome, told: Text | None) -> Doubt:
    answer = _subject(scene, symbol, frame, outcome)
    where = f" (§{step.clause})" if step.clause else ""
    words = _EXPECTED + step.title + Text(where, where.replace("§", "п. ")) + (": " + told if told else "")
    # Only a comparison tells its values; of any other formula, all that it reads must stay as confirmed.
    basis = outcome[1:4] if outcome.scale else [each.value for each in scene.behind(symbol, frame)]
    return doubt(answer.address if answer else frame.row, step.name, words, answer and answer.value, *basis)


def _subject(scene: Scene, symbol: int, frame: Frame, outcome: Outcome) -> Answer | None:
    """The value that the formula names first, if that is an answer; else the likeliest answer behind it."""
    symbols = scene.program.plan.symbols
    first = next((each for each in symbols[symbol].needs if symbols[each].unit is not None), -1)
    if asked := scene.program.asked.get(first):
        answers = [answer for row in scene.related(asked.scope, frame) for answer in scene.answers(asked, row)]
        item = 1 if len(answers) == 1 else outcome.item if symbols[first].depth <= 1 else None
        if item and item <= len(answers):
            return answers[item - 1]
    behind = list(scene.behind(symbol, frame))
    doubted = (answer for answer in behind if answer.address in scene.doubted)
    return next(doubted, None) or likeliest(scene, symbol, frame, outcome) or next(iter(behind), None)
