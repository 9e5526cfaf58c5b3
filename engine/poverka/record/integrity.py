"""What a record's types cannot say: that its parts refer to one another, and that its numbers and units read."""

import re
from collections import Counter
from collections.abc import Iterator

from poverka.record.model import RecordContents
from poverka.record.outline import (
    NUMERIC,
    EachStep,
    GroupStep,
    InputStep,
    LetStep,
    RepeatStep,
    Step,
    ValuedStep,
    every_step,
)
from poverka.record.wording import DISTRIBUTIONS
from poverka.support import limits
from poverka.text import Text
from poverka.units import UnitError, parse_unit

Fault = tuple[str, Text]

_DECIMAL = re.compile(r"[-+]?(\d{1,200}\.?\d{0,200}|\.\d{1,200})([eE][-+]?\d{1,3})?|-?Infinity", re.ASCII)
_ROW = re.compile(r"([^.\[\]]+(\[[1-9]\d{0,8}\])?(\.|$))*", re.ASCII)
_MOST_PLACES = 200


def faults(record: RecordContents) -> Iterator[Fault]:
    """Each with its place in the record."""
    outline = record.methodology.outline
    steps = list(every_step(outline.steps))
    ids = Counter(step.id for step in steps)
    for step in (*steps, *(step for function in outline.functions for step in every_step(function.steps))):
        yield from _of_step(step, f"methodology.outline: {step.name or step.kind}")
    if repeated := [number for number, count in ids.items() if count > 1]:
        yield "methodology.outline", Text(f"two steps have the id {repeated[0]}", f"у двух шагов номер {repeated[0]}")
    owners = {step.path for step in steps if isinstance(step, RepeatStep | GroupStep)}
    for step in steps:
        if isinstance(step, RepeatStep | EachStep | GroupStep) and not (step.path and step.path in owners):
            yield f"methodology.outline: {step.name}", Text("it has no rows", "у этого шага нет строк")
    for name, value in record.values.items():
        yield from _of_unit(value.unit, f"values.{name}")
        if not (_is_plain(value.value, (str, float, int)) and _is_plain(value.text, (str,))):
            yield f"values.{name}", Text("this is not a value or a list of values", "это не значение и не их список")
    lines = [line for budget in record.budgets for line in budget.contributions]
    for line in lines:
        if line.distribution not in DISTRIBUTIONS:
            yield f"budgets: {line.name}", Text("unknown distribution", "неизвестное распределение")
    parts = {name: getattr(record, name) for name in ("checks", "missing", "executed", "budgets", "charts", "waits")}
    for name, items in (*parts.items(), ("contributions", lines)):
        for number, item in enumerate(items, 1):
            place = f"{name}[{number}]"
            yield from _of_unit(getattr(item, "unit", ""), place)
            if item.step not in ids:
                yield place, Text(f"the outline has no step {item.step}", f"в описании методики нет шага {item.step}")
            if not _ROW.fullmatch(getattr(item, "row", "")):
                yield place, Text("its row is not an address", "адрес строки записан неверно")
    for use in record.errata:
        if all(use.id != erratum.id for erratum in outline.errata):
            yield f"errata.{use.id}", Text("the outline has no such erratum", "в описании методики нет такой опечатки")


def _of_step(step: Step, place: str) -> Iterator[Fault]:
    if isinstance(step, ValuedStep):
        yield from _of_unit(step.unit, place)
    if isinstance(step, InputStep):
        numbers = [step.bounds.lower, step.bounds.upper] if step.bounds else []
        numbers += [option.value for option in step.options if step.type in NUMERIC]
        if not all(number is None or _DECIMAL.fullmatch(number) for number in numbers):
            yield place, Text("a bound or an option is not a number", "граница или вариант — не число")
    if isinstance(step, LetStep) and not (abs(step.places or 0) <= _MOST_PLACES >= (step.digits or 0) >= 0):
        yield place, Text("no number can be shown to so many digits", "столько цифр показать нельзя")
    try:
        _ = step.expressions
    except ValueError:
        yield place, Text("a formula is damaged", "формула повреждена")


def _of_unit(unit: str, place: str) -> Iterator[Fault]:
    try:
        parse_unit(unit)
    except UnitError as error:
        yield place, error.message


def _is_plain(value: object, kinds: tuple[type, ...], depth: int = 0) -> bool:
    if isinstance(value, list):
        deepest = limits.LIST_DEPTH.most + limits.NESTING.most
        return depth < deepest and all(_is_plain(item, kinds, depth + 1) for item in value)
    return value is None or isinstance(value, kinds)
