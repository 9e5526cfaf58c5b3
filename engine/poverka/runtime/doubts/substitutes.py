"""What stands in for answers: a computed input that no answer could be, and a column that `otherwise` replaced."""

from collections.abc import Iterator
from decimal import Decimal

from poverka.builtins.operators import within
from poverka.maths.decimals import settled
from poverka.maths.statistics import flat
from poverka.plan.model import Expectation
from poverka.record.doubt import doubt
from poverka.record.model import Doubt
from poverka.record.outline import InputStep
from poverka.record.quoting import quoted
from poverka.record.reading import path_of
from poverka.record.wording import range_words
from poverka.runtime.catalogue import ends_in_si
from poverka.runtime.doubts.scene import Scene
from poverka.runtime.frames import Value
from poverka.text import Text
from poverka.units import Unit, parse_unit

_IMPOSSIBLE = Text(
    "it is not given, but computed as {value}; an answer here must be {wanted}",
    "значение не введено, а вычислено: {value}; ответ здесь должен быть таким: {wanted}",
)
_REPLACED = Text(
    "this is not given, so the methodology replaces the whole column, with what other rows give ({other})",
    "значение не указано, поэтому методика заменяет весь столбец, в том числе заданное в других строках ({other})",
)


def doubts(scene: Scene) -> Iterator[Doubt]:
    program, answers = scene.program, scene.walk.answers
    for expected in program.plan.expectations:
        symbol, step = program.plan.symbols[expected.symbol], program.steps[expected.step]
        for frame in scene.frames[symbol.scope]:
            value, address = frame.slots[symbol.slot], frame.prefix + symbol.name
            if value is None or address in answers.values or answers.counts.get(address):
                continue
            wanted = _unmet(expected, value, unit := parse_unit(symbol.unit or ""))
            if wanted and (isinstance(step, InputStep) or program.defines(expected.symbol, step.id, frame)):
                yield doubt(
                    address, "computed", _IMPOSSIBLE.format(value=quoted(value, unit.key), wanted=wanted), value
                )
    for address, prefix in scene.walk.state.replaced.items():
        path, rows = path_of(address), prefix if address.startswith(prefix) else ""
        given = (each for each in answers.entries if each.startswith(rows) and path_of(each) == path)
        if "[" in address.removeprefix(rows) and (other := next(given, None)):
            yield doubt(
                address, "unused", _REPLACED.format(other=answers.entries[other].entered), answers.values[other]
            )


def _unmet(expected: Expectation, value: Value, unit: Unit) -> Text | None:
    items, bounds, (least, most) = flat(value), expected.bounds, expected.lengths
    numbers = [settled(item) for item in items if type(item) is Decimal]
    if bounds:
        lower, upper = ends_in_si(bounds, unit)
        if not all(within(number, lower, upper, bounds.lower_open, bounds.upper_open) for number in numbers):
            return range_words(bounds, unit.pint)
    if expected.is_whole and any(number != number.to_integral_value() for number in numbers):
        return Text("a whole number", "целое число")
    if not within(Decimal(len(items)), least, most, False, False):
        return Text("a list of another length", "список другой длины")
    options = [settled(unit.to_si(Decimal(each.value))) if numbers else each.value for each in expected.options]
    if options and any(settled(item) not in options for item in items):
        return Text("one of its options", "один из вариантов")
    return None
