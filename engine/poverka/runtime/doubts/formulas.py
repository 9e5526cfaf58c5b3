"""Doubts about the methodology's own formulas, as they meet this run's values."""

import contextlib
from collections.abc import Iterator
from decimal import Decimal
from typing import cast

from poverka.builtins.operators import within
from poverka.maths.decimals import ZERO, Fault
from poverka.maths.statistics import flat
from poverka.plan import code
from poverka.plan.model import Remark
from poverka.plan.node import every_node
from poverka.record.doubt import doubt
from poverka.record.formula import named_paths
from poverka.record.model import Doubt
from poverka.record.outline import Step
from poverka.runtime.checks import Outcome
from poverka.runtime.doubts.scene import Scene, computed
from poverka.runtime.frames import Frame
from poverka.runtime.gaps import Absent, Unmeasured
from poverka.text import Text

_IN_METHODOLOGY = Text("probably a slip in the methodology: ", "вероятна ошибка в методике: ")
_CAUSES = {
    "curvature": Text(
        "{budget}: the model is far from linear within the uncertainty of {source}, as at a stationary point",
        "{budget}: в пределах неопределённости {source} модель далека от линейной, как в стационарной точке",
    ),
    "jump": Text(
        "{budget}: the model jumps within the uncertainty of its sources, as on the boundary of an 'if'",
        "{budget}: в пределах неопределённости источников модель меняется скачком, как на границе «if»",
    ),
    "steepness": Text(
        "{budget}: the model is much steeper at these values than within their uncertainty",
        "{budget}: при этих значениях модель намного круче, чем в пределах их неопределённости",
    ),
}
_ESTIMATE = Text(
    ". The law of propagation does not hold there, and U is only an estimate",
    ". Закон трансформирования неопределённостей здесь неприменим, и U — лишь оценка",
)
_NO_ROOM = Text(
    "{check}: no value could pass, for the ends of a range are reversed, or a tolerance is negative",
    "{check}: не подошло бы никакое значение: границы диапазона переставлены или допуск отрицателен",
)


def doubts(scene: Scene) -> Iterator[Doubt]:
    findings = scene.walk.findings
    for remark in scene.program.plan.remarks:
        if _was_computed(scene, remark):
            step = scene.program.steps[remark.step]
            words = _IN_METHODOLOGY + (step.title + ": " if step.name else "") + remark.message
            yield doubt(step.path or step.name, "formula", words, remark.message.en)
    for step, frame, result in findings.shown:
        if step.kind == "budget" and (departure := result["departure"]) and not _is_validated(scene, step, result):
            source = max(result["sources"], key=lambda each: each.share).name
            words = _CAUSES[departure].format(budget=step.title, source=source) + _ESTIMATE
            yield doubt(frame.prefix + step.name, "formula", words, result["value"], result["U"])
    for (_, prefix), (step, outcome) in findings.checks.items() if findings.failed or findings.voided else ():
        if outcome and not outcome.passed and not outcome.band and _has_no_room(scene, step, prefix, outcome):
            yield doubt(prefix + step.name, "formula", _NO_ROOM.format(check=step.title), *outcome[1:4])


def _was_computed(scene: Scene, remark: Remark) -> bool:
    """Of an input, only the default is a formula."""
    symbol, asked = scene.program.plan.symbols[remark.symbol], scene.program.asked.get(remark.symbol)
    guard = scene.program.compiler.optional(next(d.guard for d in symbol.definitions if d.step == remark.step))
    for frame in scene.frames[symbol.scope]:
        if frame.slots[symbol.slot] is None or (asked and asked.step.formula and scene.answers(asked, frame)):
            continue
        with contextlib.suppress(Fault, Unmeasured):
            if guard is None or computed(guard, frame):
                return True
    return False


def _is_validated(scene: Scene, budget: Step, result: dict[str, object]) -> bool:
    """Monte Carlo trials tell for themselves, unless a requirement rests on the linear result in spite of them."""
    if "trials" not in result or result["validated"]:
        return "trials" in result
    program = scene.program
    required = (symbol for step, symbol in program.check_symbols.items() if program.steps[step].kind == "require")
    behind = {each for symbol in required for each in (symbol, *program.needs(symbol))}
    steps = (program.steps.get(d.step) for each in behind for d in program.plan.symbols[each].definitions)
    paths = {path for step in steps if step for path in named_paths(*step.expressions)}
    return f"{budget.path}.validated" in paths or not paths & {f"{budget.path}.U", f"{budget.path}.u"}


def _has_no_room(scene: Scene, step: Step, prefix: str, outcome: Outcome) -> bool:
    """Of a failed check: whether its own range is empty, or one in a yes/no that it is made from."""
    program, symbols = scene.program, scene.program.plan.symbols
    symbol, frame = program.check_symbols[step.id], scene.walk.frames[prefix]
    if outcome.scale and outcome.lower is not None and outcome.upper is not None:
        return outcome.lower != outcome.upper and _is_empty(outcome.lower, outcome.upper)
    sources = [symbol] if outcome.scale else [symbol, *(n for n in program.needs(symbol) if not symbols[n].unit)]
    return any(
        _is_empty_in(scene, row, *ends)
        for each in sources
        for ends in filter(None, map(_ends, every_node([d.code for d in symbols[each].definitions])))
        for row in scene.related(symbols[each].scope, frame)
    )


def _ends(node: object) -> tuple[code.Code, code.Code] | None:
    match node:
        case code.Apply("about", _, [_, _, half_width]):
            return code.Const(ZERO), half_width
        case code.Limits(subject, lower, upper) | code.Apply("within", _, [subject, lower, upper, *_]):
            lower, upper = (None if end == code.Const(None) else end for end in (lower, upper))
            is_magnitude = isinstance(subject, code.Apply) and subject.name == "abs"
            lower = lower or (code.Const(ZERO) if is_magnitude else None)
            return (lower, upper) if lower and upper else None
    return None


def _is_empty_in(scene: Scene, frame: Frame, lower: code.Code, upper: code.Code) -> bool:
    if any(isinstance(node, code.Local) for node in every_node([lower, upper])):
        return False
    try:
        lows, highs = (flat(computed(scene.program.compiler.compile(end), frame)) for end in (lower, upper))
    except (Fault, ArithmeticError, Absent, Unmeasured):
        return False
    lows, highs = lows * (1 if lows[1:] else len(highs)), highs * (1 if highs[1:] else len(lows))
    return any(map(_is_empty, lows, highs))


def _is_empty(lower: object, upper: object) -> bool:
    return not within(cast(Decimal, lower), None, cast(Decimal, upper), False, False)
