"""The JSON Schema of a methodology's data (docs/embedding.md)."""

from decimal import Decimal
from typing import Any

from poverka.data.answers import CONFIRMED
from poverka.data.fields import Field
from poverka.data.form import Form
from poverka.forms.branches import possible_steps
from poverka.forms.contents import step_of
from poverka.record.formula import Number, Quoted, Truth, parse
from poverka.record.outline import DataStep, Formula, InputStep, Outline, Step
from poverka.text import Language, Text

Schema = dict[str, Any]

_CONFIRMED = Text("Confirmed doubts: the reason for each key", "Подтверждённые сомнения: причина для каждого кода")


def data_schema(outline: Outline, form: Form, language: Language) -> Schema:
    body = _Writer(outline, language).row(form)
    key = next(key for key in CONFIRMED if key not in form.entries)
    reasons = {"type": "string", "pattern": r"\S"}
    body["properties"][key] = {
        "title": _CONFIRMED(language),
        "type": "object",
        "additionalProperties": reasons,
        "x-kind": "confirmations",
        "x-needed": "never",
    }
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": outline.title(language), **body}


class _Writer:
    def __init__(self, outline: Outline, language: Language) -> None:
        self._language = language
        self._operations: dict[str, Step | None] = {}
        self._sure: set[str] = set()
        for step, operation, sure in possible_steps(outline.steps, {}):
            if isinstance(step, DataStep):
                self._operations.setdefault(step.path, operation)
                self._sure |= {step.path} if sure else set()

    def row(self, form: Form) -> Schema:
        properties = {name: self._entry(entry) for name, entry in form.entries.items()}
        return {"type": "object", "properties": properties, "additionalProperties": False}

    def _entry(self, entry: Field | Form) -> Schema:
        step, operation = step_of(entry), self._operations.get(step_of(entry).path)
        is_spare = step.optional or (
            isinstance(step, InputStep) and (step.kind == "detail" or step.formula is not None or step.prescribed)
        )
        about = {
            "x-kind": step.kind,
            "x-needed": "never" if is_spare else "always" if step.path in self._sure else "sometimes",
            "x-clause": step.clause,
            "x-operation": operation and operation.title(self._language),
        }
        shape = self._field(entry) if isinstance(entry, Field) else self._part(entry)
        return {"title": step.title(self._language), **shape, **{key: value for key, value in about.items() if value}}

    def _part(self, form: Form) -> Schema:
        step, row = step_of(form), self.row(form)
        if step.kind == "repeat":
            return _list(step, row)
        # A means can be named by its key in the lab file, or declined.
        return row | {"type": ["object", "string", "boolean"]} if form.is_means else row

    def _field(self, field: Field) -> Schema:
        step = field.step
        shape = self._value(field) | {"x-type": step.type} | ({"x-role": step.role} if step.role else {})
        if not step.listed:
            return shape | _default(field)
        # A list of one number can be given as that number.
        return _list(step, shape) | ({"type": ["array", *shape["type"]]} if field.is_numeric else {})

    def _value(self, field: Field) -> Schema:
        step = field.step
        titles = {each.value: each.label(self._language) if each.label else each.value for each in step.options}
        if field.is_numeric:
            return self._number(field)
        match step.type:
            case "yes/no":
                return {"type": "boolean"}
            case "checklist":
                items = {name: {"title": title, "type": "boolean"} for name, title in titles.items()}
                shape = {"properties": items, "additionalProperties": False}
                shape |= {"items": {"type": "boolean"}, "maxItems": len(items)}
                return {"type": ["object", "array", "boolean"], **shape}
            case "choice":
                numbers = [int(value) for value in titles if value.isdecimal() and value == str(int(value))]
                return {"enum": [*titles, *numbers], "x-options": titles}
            case "date":
                return {"type": "string", "format": "date"}
            case _:
                return {"type": ["string", "number"]}

    def _number(self, field: Field) -> Schema:
        """The keywords of numbers hold for a bare one; a string has its own unit, and only a run can judge it."""
        step, bounds = field.step, field.step.bounds
        shape: Schema = {"type": ["integer" if step.type == "integer" else "number", "string"]}
        if not step.overload:
            shape["pattern"] = "[0-9]"
        if step.like:
            return shape | {"x-unit-of": step.like}
        if step.unit:
            shape |= {"x-unit": field.unit.pint, "x-unit-symbol": field.unit.symbol(self._language)}
        if bounds and bounds.lower is not None:
            shape["exclusiveMinimum" if bounds.lower_open else "minimum"] = _json_number(bounds.lower)
        if bounds and bounds.upper is not None and not step.overload:
            shape["exclusiveMaximum" if bounds.upper_open else "maximum"] = _json_number(bounds.upper)
        if step.options:
            shape["anyOf"] = [{"enum": [_json_number(each.value) for each in step.options]}, {"type": "string"}]
        return shape


def _list(step: DataStep, item: Schema) -> Schema:
    """Too few rows are data that can be judged, as incomplete, so the counts only inform."""
    counts: dict[str, Formula | None] = {"x-at-least": step.at_least, "x-at-most": step.at_most}  # type: ignore[union-attr]
    parsed = {key: parse(count) for key, count in counts.items() if count}
    fixed = {key: int(n.digits) for key, n in parsed.items() if isinstance(n, Number) and n.digits.isdecimal()}
    return {"type": "array", "items": item, **fixed}


def _default(field: Field) -> Schema:
    """One that is computed is not stated."""
    match field.step.expression:
        case Number(digits, unit) if field.is_numeric:
            return {"default": f"{digits} {unit}" if unit else _json_number(digits)}
        case Truth(value):
            return {"default": value}
        case Quoted(text):
            return {"default": text}
        case _:
            return {}


def _json_number(digits: str) -> int | float:
    number = Decimal(digits)
    return int(number) if number == number.to_integral_value() else float(number)
