"""Holding a run against one `expect` line of an example."""

from collections.abc import Iterator
from decimal import Decimal

from poverka.authoring.examples import EVERY, Key, address_parts, number_and_unit
from poverka.data.quantities import read_quantity
from poverka.errors import PoverkaError
from poverka.maths.decimals import settled
from poverka.record import Record
from poverka.record.decision import conditional_passes
from poverka.record.model import Recorded
from poverka.record.numbers import exact
from poverka.record.outline import CHECK_KINDS, ValuedStep
from poverka.record.reading import Reading
from poverka.review import refusals
from poverka.support.spelling import suggestion
from poverka.syntax.tree import Node
from poverka.text import Text, as_text, joined
from poverka.units import Unit, dimension_name, parse_unit

REFUSAL_LINES = ("expect_refusal", "expect_certificate")

Units = tuple[str, ...]
"""Those that the methodology defines."""


def fault(outcome: Record | PoverkaError, line: Node) -> Text | None:
    """How the run's record, or its refusal, differs from what the line expects; None if it does not."""
    if isinstance(outcome, PoverkaError):
        if line.kind != "expect_error":
            return outcome.message
        words = line.children[0].string
        if words in outcome.message.en or words in outcome.message.ru:
            return None
        return Text("the error is another: ", "ошибка другая: ") + outcome.message
    if line.kind == "expect_error":
        return Text("there is no error; ", "ошибки нет; ") + _result(outcome)
    if line.kind in ("expect_doubt", "expect_no_doubts"):
        return _doubt_fault(outcome, line.word("ADDRESS"))
    if line.kind in REFUSAL_LINES:
        return _refusal_fault(outcome, line.word("NAME"))
    try:
        return _verdict_fault(outcome, line) if line.kind == "expect_verdict" else _value_fault(outcome, line)
    except PoverkaError as error:
        return error.message


def _doubt_fault(record: Record, named: str) -> Text | None:
    """A doubt is named by its rule or its address. With no name, none is expected."""
    if any(named in (doubt.rule, doubt.address) for doubt in record.doubts) if named else not record.doubts:
        return None
    found = [f"{doubt.rule}, {doubt.address}: " + doubt.message for doubt in record.doubts]
    return Text("the doubts are: ", "сомнения: ") + joined("; ", found) if found else Text("no doubt", "сомнений нет")


def _refusal_fault(record: Record, named: str) -> Text | None:
    """A `certifiable` check is named by its id. With no name, all of them are expected to hold."""
    if record.verdict not in ("pass", "fail"):
        return _result(record)
    found = refusals(record)
    if named in found if named else not found:
        return None
    return Text("the refusals are: ", "отказы: ") + ", ".join(found) if found else Text("no refusal", "отказа нет")


def _failed(record: Record) -> list[str]:
    return list(dict.fromkeys(check.id for check in record.checks if check.passed is False))


def _statement(record: Record) -> str:
    """The verdict, which a four-way decision rule can make conditional."""
    failed = {
        check.statement
        for check in record.checks
        if check.kind == "require" and check.passed is False and not check.superseded
    }
    near = {"pass": bool(conditional_passes(record)), "fail": failed == {"conditional fail"}}
    return f"conditional {record.verdict}" if near.get(record.verdict) else record.verdict


def _result(record: Record) -> Text:
    failed = _failed(record)
    got = _statement(record) + (" failing " + ", ".join(failed) if failed else "")
    reasons = Text("; ".join(Reading(record, "en").reasons()), "; ".join(Reading(record, "ru").reasons()))
    return Text("the run gives ", "получено: ") + joined(": ", [got, reasons] if reasons.en else [got])


def _unknown(message: Text, name: str, known: list[str]) -> Text:
    hint = suggestion(name, known)
    return message + "; " + hint if hint else message


def _verdict_fault(record: Record, line: Node) -> Text | None:
    named = [name.text for name in line.every("NAME")]
    known = [step.name for step in Reading(record, "en").steps.values() if step.kind in CHECK_KINDS]
    for name in named:
        if name not in known:
            return _unknown(Text(f"no check is named '{name}'", f"нет проверки «{name}»"), name, known)
    agrees = _statement(record).split() == line.children[0].text.split() and set(named) <= set(_failed(record))
    return None if agrees else _result(record)


def _value_fault(record: Record, line: Node) -> Text | None:
    address, wanted, *tolerance = line.children
    parts, steps = address_parts(address.text), Reading(record, "en").by_path
    paths = [".".join(name for name, _ in parts[: length + 1]) for length in range(len(parts))]
    stored, step = record.values.get(paths[-1]), steps.get(paths[-1])
    if stored is None:
        absent = Text(f"{address.text} has no value", f"у {address.text} нет значения")
        absent = absent if step else _unknown(absent, paths[-1], [*record.values, *steps])
        return absent if record.verdict == "pass" else absent + "; " + _result(record)
    unit = parse_unit(stored.unit)
    unit = unit.meaning(point=False) if isinstance(step, ValuedStep) and step.type == "quantity" else unit
    of_rows: list[Key | None] = []
    for path, (_, keys) in zip(paths[:-1], parts, strict=False):
        of_rows += keys or ([None] if path in steps and steps[path].kind == "repeat" else [])
    digits_wanted = stored.text is not None and _is_text(wanted)
    found = list(_picked(stored.text if digits_wanted else stored.value, of_rows, parts[-1][1]))
    for value in found or [None]:
        if difference := _difference(
            address.text, value, wanted, tolerance[0] if tolerance else None, unit, record.methodology.outline.units
        ):
            return difference
    return None


def _is_text(literal: Node) -> bool:
    return literal.kind == "text" or (literal.kind == "literal_list" and any(map(_is_text, literal.children)))


def _picked(value: Recorded, of_rows: list[Key | None], of_items: list[Key]) -> Iterator[Recorded]:
    """One value, or one for each row or item under a `[*]`. A repeat without brackets gives its column."""
    if EVERY in (*of_rows, *of_items):
        keys = [EVERY if key is None else key for key in (*of_rows, *of_items)]
        found = [value]
        for key in keys:
            found = [item for each in found for item in _items(each, key)]
        yield from found
    else:
        yield _selected(_selected(value, of_rows), list(of_items))


def _items(value: Recorded, key: Key) -> list[Recorded]:
    return value if key == EVERY and isinstance(value, list) else [_selected(value, [key])]


def _selected(value: Recorded, keys: list[Key | None]) -> Recorded:
    if not keys:
        return value
    key, *rest = keys
    if isinstance(value, list) and key is None:
        return [_selected(item, rest) for item in value]
    return (
        _selected(value[key], rest) if isinstance(value, list) and isinstance(key, int) and key < len(value) else None
    )


def _difference(
    address: str, value: Recorded, wanted: Node, tolerance: Node | None, unit: Unit, units: Units
) -> Text | None:
    if value is None:
        return Text(f"{address} has no value", f"у {address} нет значения")
    if wanted.kind == "literal_list" and isinstance(value, list):
        have, need = len(value), len(wanted.children)
        if have != need:
            return Text(f"{address} has {have} items, not {need}", f"элементов в {address}: {have}, а не {need}")
        pairs = enumerate(zip(value, wanted.children, strict=True), 1)
        differences = (_difference(f"{address}[{n}]", item, want, tolerance, unit, units) for n, (item, want) in pairs)
        return next(filter(None, differences), None)
    if wanted.kind in ("number", "negative") and isinstance(value, float | int) and not isinstance(value, bool):
        number, own = _number(wanted, unit, units)
        got = own.from_si(unit.to_si(exact(value)))
        if settled(abs(got - number)) <= _allowed(number, own, tolerance, units):
            return None
        shown = _quoted(got, own)
    elif (wanted.kind == "text" and value == wanted.children[0].string) or (
        wanted.kind in ("true", "false") and value is (wanted.kind == "true")
    ):
        return None
    else:
        shown = _quoted(value, unit)
    expected = f"{wanted.text} ± {tolerance.text}" if tolerance else wanted.text
    return f"{address} = " + shown + Text(", not ", ", а не ") + expected


def _allowed(number: Decimal, unit: Unit, tolerance: Node | None, units: Units) -> Decimal:
    """Without a tolerance, a number must agree to its last written digit."""
    if tolerance is None:
        return Decimal(5).scaleb(int(number.as_tuple().exponent) - 1)
    size, own = _number(tolerance, unit.difference, units)
    return size * own.factor / unit.factor


def _number(literal: Node, unit: Unit, units: Units) -> tuple[Decimal, Unit]:
    digits, symbol = number_and_unit(literal)
    number, written = read_quantity(digits)
    own = parse_unit(symbol or written, units) if symbol or written else unit
    own = own if unit.point else own.meaning(point=False)
    if (own.dimension, own.point) != (unit.dimension, unit.point):
        message = Text("{literal} does not fit: the value is {kind}", "{literal} не подходит: эта величина — {kind}")
        raise PoverkaError(message.format(literal=literal.text, kind=dimension_name(unit.dimension, unit.point)))
    return number, own


def _quoted(value: Recorded | Decimal, unit: Unit) -> Text:
    """As it would be written in an example."""
    if isinstance(value, list):
        return "[" + joined(", ", (_quoted(item, unit) for item in value)) + "]"
    if isinstance(value, bool):
        return as_text(str(value).lower())
    if value is None or isinstance(value, str):
        return as_text("—" if value is None else f'"{value}"')
    number = f"{float(value):.12g}"
    return number + " " + unit.plain.symbol if unit.symbol.en else as_text(number)
