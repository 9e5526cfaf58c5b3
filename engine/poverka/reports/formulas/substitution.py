"""Putting a record's values into a formula. Nothing is computed here: the result beside it is the record's own."""

from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from poverka.builtins import BUILTINS
from poverka.record import formula as f
from poverka.record.formula import Expression
from poverka.record.logic import holds
from poverka.record.model import Recorded
from poverka.record.numbers import exact, is_number, shown_number
from poverka.record.outline import Step, ValuedStep, ValueType
from poverka.record.reading import Reading, row_numbers
from poverka.reports.formulas.expansion import as_used, size, written_out
from poverka.reports.formulas.typesetting import LEFT_OUT, total
from poverka.units import Unit, parse_unit

_MOST_TERMS = 5
_MOST_LISTED = 8
_MOST_CALLS = 200
_MOST_GROWTH = 70
_CLEARLY_APART = Decimal("1e-12")
_RELATIONS = {"<": (-1,), "<=": (-1, 0), "==": (0,), "!=": (-1, 1), ">=": (0, 1), ">": (1,)}
_AGGREGATES = {name for name, builtin in BUILTINS.items() if builtin.takes == "values"}
_ITEM_BY_ITEM = {name for name, builtin in BUILTINS.items() if builtin.takes in ("items", "rounding")}


class _Found(NamedTuple):
    value: Recorded
    text: Recorded
    unit: str
    step: Step | None

    def item(self, index: int | None) -> "_Found":
        if index is None or not isinstance(self.value, list):
            return self
        return self._replace(value=self.value[index], text=self.text[index] if isinstance(self.text, list) else None)


class Substitution:
    """For the formulas of one row. What the record cannot tell, such as a cell of a table, stays as it is written."""

    def __init__(self, reading: Reading, row: str) -> None:
        self.reading, self.row = reading, row
        self._functions = {each.name: each for each in reading.outline.functions if each.parameters is not None}
        self._calls_left = _MOST_CALLS

    def __call__(self, formula: Expression, item: int | None = None) -> Expression:
        """With `item`, the formula of that item of a list that `length` has measured."""
        if found := self._find(formula):
            return self._value(found.item(item))
        match formula:
            case f.Constant(_, digits, unit):
                return f.Number(shown_number(Decimal(digits), most_exact=12), unit)
            case f.Items(items) if item is not None:
                return self(items[item])
            case f.Conversion("in", inner, unit):
                return _bare(self(inner, item), unit)
            case f.Call("count", [rows]) if (count := self._count(rows)) is not None:
                return f.Number(str(count))
            case f.Call(name, [inner]) if name in _AGGREGATES and (count := self.length(inner)):
                return self._aggregate(name, inner, count)
            case f.For() | f.Connective("where") | f.Call("given", [_]) | f.Index(_, [f.Name("row", None)]):
                return formula
            case f.Equation():
                return formula
            case f.Part(base) if not isinstance(base, f.Index):
                return formula
            case f.Index(base, keys):
                return f.Index(base if isinstance(base, f.Name) else self(base), tuple(map(self, keys)))
        return formula.mapped(lambda part: self(part, item if _goes_by_items(formula) else None))

    def result(self, step: Step, item: int | None = None) -> Expression:
        """A step's own value, as the methodology asks to show it."""
        found = self._find(f.Name(step.name, step.path))
        assert found
        return self._value(found.item(item)._replace(step=step), spare_digits=0)

    def taken(self, formula: Expression) -> Expression:
        """As the run computed it: with short functions written out, and without the branches that it did not take."""
        match formula:
            case f.Corrected():
                return self.taken(as_used(formula, self.reading.record))
            case f.For() | f.Equation() | f.Connective("where"):
                return as_used(formula, self.reading.record)
            case f.If(condition, value, otherwise) if (met := holds(self.taken(condition), self._known)) is not None:
                return self.taken(branch) if (branch := value if met else otherwise) else formula
            case f.Connective("otherwise", first, second) if (given := self._is_given(first)) is not None:
                return self.taken(first if given else second)
        formula = formula.mapped(self.taken)
        match formula:
            case f.Call("count", [f.Items(items)]):
                return f.Number(str(len(items)))
            case f.Call("abs", [f.Items() as listed]):
                return listed.mapped(lambda item: f.Call("abs", (item,)))
            case f.Call(name, [f.Items(items) as listed]) if name in _AGGREGATES and items[1:] and self.length(listed):
                return f.Call(name, items)
            case f.Call(name, arguments) if name in self._functions and self._calls_left > 0:
                self._calls_left -= 1
                whole = written_out(self._functions[name], arguments)
                if whole and size(whole := self.taken(whole)) <= size(formula) + _MOST_GROWTH:
                    return whole
        return formula

    def length(self, formula: Expression) -> int | None:
        """The number of items of a formula that goes item by item through flat lists; 0 if it is one value."""
        if found := self._find(formula):
            items = found.value if isinstance(found.value, list) else []
            return None if any(isinstance(item, list | None) for item in items) else len(items)
        match formula:
            case f.Number() | f.Constant() | f.Name("pi") | f.Call("count"):
                return 0
            case f.Call(name, [inner]) if name in _AGGREGATES:
                return 0 if self.length(inner) else None
            case f.Items(listed):
                return len(listed) if all(self.length(item) == 0 for item in listed) else None
        if not _goes_by_items(formula):
            return None
        lengths = set(map(self.length, formula.operands)) - {0}
        return lengths.pop() if len(lengths) == 1 else None if lengths else 0

    def _find(self, formula: Expression) -> _Found | None:
        reading = self.reading
        match formula:
            case f.Name("row", None) if numbers := row_numbers(self.row):
                return _Found(numbers[-1], None, "", None)
            case f.Name(name, str(path)) if (value := reading.value(path, self._seen_from(name, path))) is not None:
                text, step = reading.value(path, self._seen_from(name, path), text=True), reading.maker(path, self.row)
                unit = parse_unit(reading.record.values[path].unit)
                return _Found(
                    value,
                    text,
                    (unit.meaning(point=False) if step and _type(step) != "temperature" else unit).key,
                    step,
                )
            case f.Part(f.Index(f.Name(name, str(path)) as rows, [key]), column) if self._count(rows):
                return self._find(f.Index(f.Name(f"{name}.{column}", f"{path}.{column}"), (key,)))
            case f.Call("first" | "last" as end, [base]) if (items := self._find(base)) and self._count(base):
                return items.item(0 if end == "first" else -1)
            case f.Index(base, [key]) if (items := self._find(base)) and isinstance(items.value, list):
                place = float(key.digits) if isinstance(key, f.Number) else (found := self._find(key)) and found.value
                if isinstance(place, float | int) and place in range(1, len(items.value) + 1):
                    return item if (item := items.item(int(place) - 1)).value is not None else None
        return None

    def _seen_from(self, name: str, path: str) -> str:
        """The row that a name is looked up in: inside `marks`, `mark` is one value and `marks.mark` is all."""
        return ".".join(self.row.split(".")[: path.count(".") - name.count(".")])

    def _count(self, formula: Expression) -> int | None:
        step = self.reading.by_path.get(f.lone_path(formula))
        if isinstance(formula, f.Name) and step and step.kind == "repeat":
            return (
                None if "." in formula.name else len(self.reading.rows(step, self._seen_from(formula.name, step.path)))
            )
        found = self._find(formula)
        return len(found.value) if found and isinstance(found.value, list) else None

    def _is_given(self, formula: Expression) -> bool | None:
        """Whether a name, or arithmetic on names, has a value; None where the record does not show that."""
        if isinstance(formula, f.Number | f.Constant):
            return True
        if path := f.lone_path(formula):
            found = self._find(formula)
            # Rows, and a table's row, are not among a record's values; a column with an absent item is absent.
            known = _type(self.reading.by_path.get(path)) and not (found and self.length(formula) is None)
            return found is not None if known else None
        parts = list(map(self._is_given, formula.operands)) if _goes_by_items(formula) else [None]
        return False if False in parts else None if None in parts else True

    def _value(self, found: _Found, spare_digits: int = 1) -> Expression:
        if isinstance(found.value, list):
            bare = found._replace(unit="")
            items = f.Items(
                _shortened(len(found.value), lambda n: self._value(bare.item(n), spare_digits), _MOST_LISTED)
            )
            return f.Conversion("as", items, found.unit) if found.unit else items
        if is_number(found.value):
            return f.Number(self.reading.number(found.value, found.text, found.step, spare_digits), found.unit)
        return f.Words(self.reading.words(found.value, None, found.step))

    def _aggregate(self, name: str, inner: Expression, count: int) -> Expression:
        items = _shortened(count, lambda index: self(inner, index), _MOST_TERMS)
        if count == 1 and name != "rss":
            return items[0] if name in ("sum", "mean", "min", "max") else f.Call(name, (f.Items(items),))
        if name == "mean":
            return f.Binary("/", total(items), f.Number(str(count)))
        return f.Call(name if count > 1 else "abs", items)

    def _known(self, part: Expression) -> object:
        """A yes/no or a choice, if the recorded values show it with no arithmetic."""
        match part:
            case f.Truth(truth):
                return truth
            case f.Call("given", [inner]):
                return self._is_given(inner)
            case f.Compare(left, [relation], [right]) if (order := self._order(left, right)) is not None:
                return order in _RELATIONS[relation]
        found = self._find(part)
        return found.value if found and (isinstance(found.value, bool) or _type(found.step) == "choice") else None

    def _order(self, left: Expression, right: Expression) -> int | None:
        """-1, 0 or 1; None if either is not a plain number, or if the record's floats are too near to tell."""
        numbers: list[tuple[Decimal, Unit]] = []
        is_exact = True
        for side in (left, right):
            if isinstance(side, f.Constant) or (isinstance(side, f.Call) and side.name == "count"):
                side = self(side)
            if isinstance(side, f.Number):
                numbers.append((Decimal(side.digits), parse_unit(side.unit)))
            elif (found := self._find(side)) and is_number(found.value):
                numbers.append((exact(found.value), parse_unit(found.unit)))
                is_exact &= _type(found.step) == "integer"
            else:
                return None
        # Whether °C is a temperature or a difference depends on what it stands beside.
        if numbers[0][1].point != numbers[1][1].point:
            return None
        first, second = (unit.to_si(number) for number, unit in numbers)
        is_typed = all(isinstance(side, f.Number) or self._is_input(side) for side in (left, right))
        if is_exact or is_typed or abs(first - second) > _CLEARLY_APART * abs(first):
            return (first > second) - (first < second)
        return None

    def _is_input(self, formula: Expression) -> bool:
        """Of so few digits that its float is exactly it."""
        found = self._find(formula)
        return bool(found and found.step and found.step.kind == "input" and len(repr(found.value)) < 14)


def _type(step: Step | None) -> ValueType:
    return step.type if isinstance(step, ValuedStep) else ""


def _goes_by_items(formula: Expression) -> bool:
    if isinstance(formula, f.Call):
        return formula.name in _ITEM_BY_ITEM or (formula.name in _AGGREGATES and len(formula.arguments) > 1)
    return isinstance(formula, f.Binary | f.Conversion) or (isinstance(formula, f.Unary) and formula.sign == "neg")


def _bare(inner: Expression, unit: str) -> Expression:
    # A number written in kelvins can be a temperature or a difference.
    if not isinstance(inner, f.Number) or (inner.unit in ("K", "mK") and unit == "degC"):
        return f.Conversion("in", inner, unit)
    own, wanted = parse_unit(inner.unit), parse_unit(unit)
    if own.point != wanted.point:
        own, wanted = own.difference, wanted.difference
    if own == wanted:
        return f.Number(inner.digits)
    return f.Number(shown_number(exact(float(wanted.from_si(own.to_si(Decimal(inner.digits))))), most_exact=12))


def _shortened(count: int, item: Callable[[int], Expression], most: int) -> tuple[Expression, ...]:
    return tuple(map(item, range(count))) if count <= most else (item(0), item(1), LEFT_OUT, item(count - 1))
