"""The `unit` statement: a unit that a methodology defines, for itself and for the files that use it."""

import re
from decimal import Decimal

from poverka.checker.literals import Literals
from poverka.checker.session import Session
from poverka.plan.types import is_temperature
from poverka.syntax.tree import Node, Statement
from poverka.text import Text
from poverka.units import ONE, Unit, UnitError, parse_unit
from poverka.units.unit import own_unit

_SYMBOL = re.compile(r"(?!Δ|delta)[°%‰]?[^\W\d⁰¹²³⁴⁵⁶⁷⁸⁹\u03bc\u2126\u212a]{1,29}")
_NAMED = Text("unit ft, фут = 0.3048 m", "unit ft, фут = 0.3048 м")


def define_unit(session: Session, statement: Statement) -> None:
    site, names = Literals(session, statement), statement.node.every("UNIT")
    size = _size(site, statement.node.first("number"))
    for name in names:
        if not _SYMBOL.fullmatch(name.text):
            message = Text("a unit's symbol is one word of letters", "обозначение единицы — одно слово из букв")
            site.error("syntax", name, message, Text("for example: ", "например: ") + _NAMED)
            return
    if size is None:
        return
    spelling = own_unit(names[0].text, names[-1].text, *size)
    try:
        unit = parse_unit(spelling)
    except UnitError:
        message = Text("this number is too long or too far from 1", "число слишком длинное или слишком далеко от 1")
        site.error("limit", statement.node, message, Text("choose a nearer unit", "выберите более близкую единицу"))
        return
    for name in names:
        earlier = session.unit_statements.get(name.text)
        if earlier and earlier[0] != spelling:
            session.duplicate(name.text, statement, earlier[1], name)
        elif (built_in := _built_in(name)) and (built_in.dimension, built_in.factor) != (unit.dimension, unit.factor):
            message = Text(f"'{name.text}' is a unit already", f"единица «{name.text}» уже есть")
            site.error("duplicate-name", name, message, Text("choose another symbol", "выберите другое обозначение"))
        else:
            session.unit_statements[name.text] = spelling, statement
            session.own_units += (spelling,) * (spelling not in session.own_units)


def _built_in(name: Node) -> Unit | None:
    try:
        return parse_unit(name.text)
    except UnitError:
        return None


def _size(site: Literals, written: Node | None) -> tuple[Decimal, Unit] | None:
    if written is None:
        return Decimal(1), ONE
    value = site.literal(written)
    if value.literal is None:
        return None
    number, unit = value.literal
    if not number or unit.point or is_temperature(value.type) or "{" in unit.pint:
        message = Text(
            "a unit is a multiple of a built-in unit, other than one of temperature or dBm",
            "единица задаётся как кратная встроенной, кроме единиц температуры и дБм",
        )
        site.error("type", written, message, Text("for example: ", "например: ") + _NAMED)
        return None
    return number, unit.plain
