"""Values that are written out, and fitting a value to the type that its context needs."""

import datetime
import re
from dataclasses import replace
from decimal import Decimal

from poverka.checker import scales
from poverka.checker.names import Declaration
from poverka.checker.session import Session
from poverka.checker.typed import Typed, failed
from poverka.maths.decimals import INFINITY, number_refusal
from poverka.plan.code import Apply, Const
from poverka.plan.types import (
    DATE,
    NUMBER,
    UNKNOWN,
    VERSION,
    YES_NO,
    ListOf,
    Quantity,
    Type,
    Words,
    Writing,
    common,
    depth,
    describe,
    innermost,
    is_temperature,
    nested,
    quantity,
)
from poverka.support.spelling import suggestion
from poverka.syntax.tree import Node, Statement
from poverka.text import Text
from poverka.units import LEVEL, NONE, ONE, Unit, UnitError, parse_unit
from poverka.units.sexagesimal import seconds_in
from poverka.units.unit import SHARES

DECIBELS = Text(
    "decibels are logarithms: dBm - dBm is dB, and dBm + dB is dBm; a power is 10^((L in dBm) / 10) * 1 mW",
    "децибелы — логарифмы: дБм - дБм дают дБ, дБм + дБ — дБм; мощность равна 10^((L in дБм) / 10) * 1 мВт",
)
_BARE = [scales.written_as(NUMBER, Writing("zero")), scales.written_as(NUMBER, Writing("written"))]


class Literals:
    """Reads literals in one statement, and reports what does not fit there."""

    def __init__(self, session: Session, statement: Statement) -> None:
        self.session = session
        self.statement = statement
        self.holder: Declaration | Statement = statement
        """What a run must use for a slip here to matter."""

    def error(self, code: str, node: Node, message: Text, hint: Text) -> Typed:
        self.session.error(code, self.statement, node, message, hint)
        return failed(node)

    def mixed(self, node: Node, mixing: scales.Mixing | None) -> None:
        """Stored methodologies must load, so this is a warning, and a doubt in a run."""
        if mixing:
            self.session.warn("bare-number", self.statement, node, *mixing)
            self.session.remark(self.holder, f"{node.text}: " + mixing.message + "; " + mixing.hint)

    def unit(self, node: Node) -> Unit | None:
        try:
            return parse_unit(node.text, self.session.own_units)
        except UnitError as error:
            hint = Text(
                "a word after a number is its unit, written without spaces; to multiply, write '2 * x'",
                "слово после числа — его единица, она пишется без пробелов; умножение записывается как «2 * x»",
            )
            if node.kind == "BRACKETED_UNIT":
                hint = Text("write it like g, kg/m³, °C or мм рт. ст.", "пишите как г, кг/м³, °C или мм рт. ст.")
            self.error("unknown-unit", node, error.message, hint)
            return None

    def declared(self, node: Node) -> Type | None:
        """The type that `[unit]` declares, if the node has one."""
        written = node.inner("unit")
        if written is None:
            return None
        unit = self.unit(written)
        return quantity(unit) if unit else UNKNOWN

    def literal(self, node: Node, default: Unit = ONE) -> Typed:
        """A number without a unit of its own takes `default`."""
        if node.kind == "text":
            text = node.children[0].string
            return Typed(Words((text,)), Const(text), node)
        if node.kind in ("true", "false"):
            return Typed(YES_NO, Const(node.kind == "true"), node)
        if node.kind == "literal_list":
            return self.list_of([self.literal(item, default) for item in node.children], node)
        digits, *symbol = (node if node.kind == "number" else node.children[0]).children
        unit = self.unit(symbol[0]) if symbol else default
        if digits.kind == "SEXAGESIMAL" and (written := seconds_in(digits.text)):
            number, unit = written[0], parse_unit(written[1])
        elif unit and unit.is_sexagesimal and digits.text != "0":
            message = Text("a number needs its unit here", "здесь числу нужна единица")
            return self.error(
                "type",
                node,
                message,
                Text("write 15°10′30″, 15°, 1:00:03 or 5 s", "пишите 15°10′30″, 15°, 1:00:03 или 5 с"),
            )
        else:
            try:
                number = Decimal(digits.text)
            except ArithmeticError:
                number = Decimal("1e999")
        if refusal := number_refusal(number):
            return self.error("limit", digits, refusal, Text("check the number", "проверьте число"))
        if unit is None:
            return failed(node)
        if unit.point and not unit.offset and symbol:
            unit = unit.meaning(point=False)
        return _number(number if node.kind == "number" else number.copy_negate(), unit, node)

    def list_of(self, items: list[Typed], node: Node) -> Typed:
        if not items:
            hint = Text("a list that is written out needs an item", "в записанном списке нужен хотя бы один элемент")
            return self.error("type", node, Text("an empty list", "пустой список"), hint)
        items = self.alike(items)
        if any(item.unknown for item in items):
            return failed(node)
        kind = items[0].type
        for item in items[1:]:
            kind = common(kind, item.type)
        if all(isinstance(item.code, Const) for item in items):
            return Typed(ListOf(kind), Const([item.constant for item in items]), node, items=items)
        return Typed(ListOf(kind), Apply("list", [], [item.code for item in items]), node, items=items)

    def alike(self, values: list[Typed], *, any_depth: bool = False) -> list[Typed]:
        """The values fitted to one type: that of the first which is not merely written out."""
        model = min(values, key=_pliancy)
        scaled = scales.leading(values)
        for value in values:
            if scaled and (found := scales.between(scaled, value)):
                self.mixed(found[0].node, found[1])
        fitted = []
        for value in values:
            wanted = nested(innermost(model.type), depth(value.type)) if any_depth else model.type
            fit = value if value is model else fitted_to(value, wanted)
            fitted.append(fit or self.mismatch(*sorted((model, value), key=lambda typed: typed.node.start)))
        return fitted

    def expect(self, value: Typed, wanted: Type, *, any_depth: bool = False) -> Typed:
        fit = fitted_to(value, nested(wanted, depth(value.type) - depth(wanted)) if any_depth else wanted)
        if fit:
            self.mixed(value.node, scales.given_for(value, wanted))
            return fit
        message = Text("{wanted} is needed here, but this is {found}", "здесь нужно: {wanted}, а получено: {found}")
        message = message.format(wanted=describe(wanted), found=describe(value.type))
        return self.error(_mismatch_code(wanted, value.type), value.node, message, _advice(wanted, value.type))

    def mismatch(self, left: Typed, right: Typed) -> Typed:
        first, second = describe(left.type), describe(right.type)
        message = Text("these do not match: {a} and {b}", "несовместимые величины: {a} и {b}")
        marks = (self.statement.mark(left.node, first), self.statement.mark(right.node, second))
        code = _mismatch_code(left.type, right.type)
        hint = _advice(left.type, right.type)
        self.session.report(code, self.statement, marks, message.format(a=first, b=second), hint)
        return failed(right.node)

    def among_options(self, value: Typed, kind: Type) -> None:
        """Report a written text that a choice can never be."""
        choice = innermost(kind)
        for item in value.items or [value]:
            text = item.constant
            if isinstance(choice, Words) and choice.options and isinstance(text, str) and text not in choice.options:
                message = Text(f"'{text}' is not one of the options", f"«{text}» нет среди вариантов")
                listed = Text("the options are: ", "варианты: ") + ", ".join(choice.options)
                self.error("unknown-option", item.node, message, suggestion(text, choice.options) or listed)


def _number(number: Decimal, unit: Unit, node: Node) -> Typed:
    kind = _BARE[bool(number)] if unit is ONE else quantity(unit)
    return Typed(kind, Const(unit.to_si(number)), node, (number, unit))


def _pliancy(value: Typed) -> int:
    """How readily a value takes its type from its neighbour."""
    if value.items:
        return min(map(_pliancy, value.items))
    if value.literal:
        number, unit = value.literal
        return 3 if unit is ONE and not number else 2 if unit.point else 1
    return 1 if isinstance(value.code, Const) else 0


def fitted_to(value: Typed, wanted: Type) -> Typed | None:
    """The value as the wanted type, or None. Only what is written out can change its type."""
    if value.unknown or innermost(wanted) is UNKNOWN:
        return failed(value.node)
    if value.type == wanted:
        return value
    if isinstance(wanted, ListOf) and value.items:
        items = [fit for item in value.items if (fit := fitted_to(item, wanted.item))]
        if len(items) == len(value.items) and all(isinstance(item.code, Const) for item in items):
            return Typed(wanted, Const([item.constant for item in items]), value.node, items=items)
    if isinstance(wanted, Quantity) and value.type == NUMBER and value.constant in (INFINITY, -INFINITY):
        return Typed(wanted, value.code, value.node)
    if isinstance(wanted, Quantity) and value.literal:
        number, unit = value.literal
        if unit is ONE and not number and not wanted.point:
            return Typed(wanted, value.code, value.node)
        if is_temperature(wanted) and is_temperature(value.type):
            other = unit.meaning(point=wanted.point)
            return replace(_number(number, other, value.node), literal=None) if other.point == wanted.point else None
    text = value.constant
    if wanted is VERSION and isinstance(text, str) and re.fullmatch(r"[0-9]{1,18}(\.[0-9]{1,18})*", text):
        return Typed(VERSION, Apply("version", [], [value.code]), value.node)
    if wanted is DATE and isinstance(text, str) and _is_date(text):
        return Typed(DATE, Apply("date", [], [value.code]), value.node)
    return None


def _is_date(text: str) -> bool:
    try:
        datetime.date.fromisoformat(text)
    except ValueError:
        return False
    return True


def _mismatch_code(first: Type, second: Type) -> str:
    a, b = innermost(first), innermost(second)
    return "dimension" if isinstance(a, Quantity) and isinstance(b, Quantity) and a != b else "type"


def _advice(first: Type, second: Type) -> Text:
    a, b = innermost(first), innermost(second)
    if a == b and depth(first) and depth(second):
        return Text(
            "one has lists inside its list; take one item, or flatten(…), mean(…)",
            "в одном из списков есть вложенные; возьмите элемент или flatten(…), mean(…)",
        )
    if a == b:
        return Text(
            "one is a list and the other is not; take one item, or mean(…), max(…), all(…)",
            "одно — список, другое — нет; возьмите элемент или mean(…), max(…), all(…)",
        )
    if is_temperature(a) and is_temperature(b):
        return Text(
            "[°C] and [K] declare temperatures, [Δ°C] and [ΔK] differences; in a formula, 0.5 K is a difference",
            "[°C] и [K] объявляют температуру, [Δ°C] и [ΔK] — разность; в формуле разность пишется как 0.5 K",
        )
    if isinstance(a, Quantity) and isinstance(b, Quantity):
        if LEVEL in (a.dimension, b.dimension):
            return DECIBELS
        if any(each.unit and each.unit.pint in SHARES and each.dimension == NONE for each in (a, b)):
            return Text(
                "a share is a pure number: write '0.5 % * x', or divide the other side by x",
                "доля безразмерна: напишите «0.5 % * x» или разделите другую часть на x",
            )
        if any(each.dimension == NONE and each.unit in (None, ONE) for each in (a, b)):
            kind = b if a.dimension == NONE else a
            unit = (kind.shown_in or ONE).symbol
            return Text(
                "give the number its unit (5 {unit}, x as {unit}), or take a bare number from the quantity "
                "(x in {unit})",
                "укажите единицу числа (5 {unit}, x as {unit}) или возьмите числовое значение величины (x in {unit})",
            ).format(unit=unit if unit.en else Text("g", "г"))
        return Text(
            "look for a missing factor or a wrong unit", "проверьте, не пропущен ли множитель и верны ли единицы"
        )
    return Text("both must be values of the same kind", "значения должны быть одного рода")
