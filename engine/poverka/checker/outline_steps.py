"""A checked declaration as a step of the outline."""

from typing import Any

from poverka.checker.names import Declaration
from poverka.plan.types import DATE, VERSION, YES_NO, Quantity, Type, Words, depth, innermost, is_temperature
from poverka.record.outline import CHECK_KINDS, STEP_CLASSES, Step, ValueType
from poverka.syntax.tree import symbol_of
from poverka.units import ONE, Unit

_PLAIN: dict[Type, ValueType] = {YES_NO: "yes/no", DATE: "date", VERSION: "version"}
_KEPT = ("id", "places", "digits", "settings")


def unit_of(kind: Type) -> Unit:
    item = innermost(kind)
    return (item.shown_in if isinstance(item, Quantity) else None) or ONE


def value_type(kind: Type) -> ValueType:
    """Empty for what a record does not hold: rows, and results with parts."""
    item = innermost(kind)
    if isinstance(item, Quantity):
        if item.shown_in is None:
            return ""
        return (
            "temperature" if item.point and is_temperature(item) else "number" if item.shown_in is ONE else "quantity"
        )
    if isinstance(item, Words):
        return "choice" if item.options else "text"
    return _PLAIN.get(item, "")


def outlined(declaration: Declaration) -> Step:
    statement, symbol = declaration.statement, declaration.symbol
    fields: dict[str, Any] = {
        "name": symbol.name if symbol and symbol.name else statement.name,
        "label": statement.label,
        "clause": statement.clause,
        "formula_number": statement.formula_number,
        "steps": tuple(map(outlined, declaration.body)),
    }
    if declaration.kind in CHECK_KINDS and not statement.label:
        namesake = declaration.place.scope.find(statement.name)
        fields["label"] = namesake and namesake.declarations[0].statement.label
    if declaration.inner:
        fields["path"] = declaration.inner.path
    elif declaration.kind not in (*CHECK_KINDS, "if", "else", "operation", "show"):
        fields["path"] = symbol.path if symbol else ""
        fields["type"] = value_type(declaration.type)
        fields["unit"] = unit_of(declaration.type).pint
        fields["listed"] = depth(declaration.type) > 0
    if printed := symbol_of(statement.node):
        fields["symbol"] = printed
    fields |= {"id": declaration.id, "kind": declaration.kind, **declaration.outline}
    # What is empty is its class's default, and would only lengthen the cached plan.
    return STEP_CLASSES[declaration.kind](**{name: part for name, part in fields.items() if part or name in _KEPT})
