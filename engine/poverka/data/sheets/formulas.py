"""The results of a sheet's formulas: free of binary noise, and held against the formula if it is plain arithmetic."""

import ast
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from decimal import Context, Decimal, localcontext
from typing import NamedTuple

from poverka.data.sheets.cells import Cell, Flaw, Position, position_of

_REFERENCE = re.compile(r"(?<![\w!.:$])\$?([A-Z]{1,3})\$?([0-9]{1,7})(?::\$?([A-Z]{1,3})\$?([0-9]{1,7}))?(?![\w(!])")
_ARITHMETIC = re.compile(r"(?:[-+*/(), .0-9E]|R[0-9]+C|SUM|AVERAGE|MIN|MAX|ABS)+")
_LONGEST = 300
_LARGEST_RANGE = 200
_SPREADSHEET = Context(prec=15)
_NOISE = Decimal("1e-13")


class _Result(NamedTuple):
    value: Decimal
    scale: Decimal
    """The size of the numbers that it came from. A spreadsheet's result is off by a 15th digit of this."""


def number_text(value: float) -> str:
    """A spreadsheet takes 15 digits from the keyboard, so a number with more was computed."""
    text = f"{value:.15g}"
    return text if float(text) == value else _without_noise(text)


def _without_noise(text: str) -> str:
    """0.300000000000011 is 0.3: a few digits, a long run of zeros or nines, and a remainder at the very end."""
    value = Decimal(text)
    if not value.is_finite() or len(value.as_tuple().digits) < 14:
        return text
    for digits in range(1, 7):
        short = Context(prec=digits).plus(value)
        if abs(short - value) <= abs(value).scaleb(-max(digits + 5, 9)):
            return f"{float(short):.15g}"
    return text


def sources(formula: str) -> Iterator[Position]:
    """The cells of its own sheet that a formula names; of a large range, the first."""
    for reference in _REFERENCE.finditer(formula[:_LONGEST]):
        yield from _positions(reference)


def _positions(reference: re.Match[str]) -> list[Position]:
    top, left = position_of(reference[1] + reference[2])
    bottom, right = position_of(reference[3] + reference[4]) if reference[3] else (top, left)
    area = ((row, column) for row in range(top, bottom + 1) for column in range(left, max(left, right) + 1))
    return [position for position, _ in zip(area, range(_LARGEST_RANGE + 1), strict=False)]


def settle(cells: dict[Position, Cell], hidden_sheets: Collection[str], *, computed: bool, exact: bool) -> None:
    """Put the true result in each formula's cell, or mark it.

    Unless `computed`, the file's results are placeholders. Unless `exact`, the workbook rounds each as it shows it.
    """
    results: dict[Position, _Result] = {}
    formulas = [at for at, cell in cells.items() if cell.formula and cell.kind == "number"]
    for at in formulas:
        cell, held = cells[at], Decimal(cells[at].text)
        if any(re.search(rf"(?<![\w ]){re.escape(name)}'?[!.]", cell.formula[:_LONGEST]) for name in hidden_sheets):
            cell = replace(cell, flaws=(*cell.flaws, "unseen source"))
        result = _Evaluator(cells, results).result(cell.formula) if exact else None
        if result is None:
            # A frequency of 10 000 000.000 001 2 Hz has no noise in it.
            fine = any(len(cells[each].text) > 13 and not cells[each].formula for each in _filled(cell, cells))
            text = cell.text if fine else _without_noise(cell.text)
            cells[at] = replace(cell, text=text, kind="number" if computed else "formula")
        elif abs(result.value - held) > result.scale * _NOISE:
            cells[at] = replace(cell, kind="stale" if computed else "formula")
        else:
            results[at] = result
            cells[at] = replace(cell, text=f"{float(_SPREADSHEET.plus(result.value)):.15g}")
    # Twice, for a formula that names a later one.
    for at in formulas + formulas[::-1]:
        cells[at] = _inheriting(cells[at], cells)


def _filled(cell: Cell, cells: Mapping[Position, Cell]) -> list[Position]:
    return [at for at in sources(cell.formula) if at in cells]


def _inheriting(cell: Cell, cells: Mapping[Position, Cell]) -> Cell:
    """What is wrong with the cells that a formula names is wrong with its result."""
    named = [cells[at] for at in _filled(cell, cells)]
    if broken := next((each for each in named if each.kind in ("formula", "stale")), None):
        return replace(cell, kind=broken.kind)
    flaws: list[Flaw] = []
    if any(each.is_hidden or {"struck", "unseen source"} & set(each.flaws) for each in named):
        flaws.append("unseen source")
    single = (_positions(each)[0] for each in _REFERENCE.finditer(cell.formula[:_LONGEST]) if not each[3])
    is_plain = not re.search(r"[A-Z]\(", cell.formula)
    if (is_plain and any(at not in cells for at in single)) or any("empty source" in each.flaws for each in named):
        flaws.append("empty source")
    return replace(cell, flaws=tuple(dict.fromkeys((*cell.flaws, *flaws)))) if flaws else cell


class _Evaluator:
    """Decimal arithmetic over a formula's syntax tree. Nothing of the formula is executed."""

    def __init__(self, cells: Mapping[Position, Cell], results: Mapping[Position, _Result]) -> None:
        self.cells, self.results = cells, results

    def result(self, formula: str) -> _Result | None:
        """None for a formula that is more than sums, products and means of numbers."""
        try:
            spelled = _REFERENCE.sub(self._names, formula) if len(formula) <= _LONGEST else ""
            if not _ARITHMETIC.fullmatch(spelled):
                return None
            with localcontext(Context(prec=40)):
                return self._value(ast.parse(spelled.strip(), mode="eval").body)
        except (ValueError, SyntaxError, ArithmeticError, RecursionError, MemoryError):
            return None

    def _names(self, reference: re.Match[str]) -> str:
        positions = _positions(reference)
        if len(positions) > _LARGEST_RANGE:
            raise ValueError(reference[0])
        return ",".join(f"R{row}C{column}" for row, column in positions)

    def _cell(self, name: str) -> _Result | None:
        row, column = map(int, name[1:].split("C"))
        if (cell := self.cells.get((row, column))) is None:
            return None
        if cell.kind != "number":
            raise ValueError(name)
        number = Decimal(cell.text)
        # The noise that was taken out of another formula's result is still in this one's.
        return self.results.get((row, column)) or _Result(number, abs(number) * (10_000 if cell.formula else 1))

    def _value(self, node: ast.expr) -> _Result:
        match node:
            case ast.Constant(int() | float() as number):
                return _Result(Decimal(str(number)), Decimal(str(number)))
            case ast.Name(name):
                return self._cell(name) or _Result(Decimal(0), Decimal(0))
            case ast.UnaryOp(sign, operand):
                value, scale = self._value(operand)
                return _Result(-value if isinstance(sign, ast.USub) else value, scale)
            case ast.BinOp(left, operator, right):
                return _combined(self._value(left), operator, self._value(right))
            case ast.Call(ast.Name(function), arguments):
                items = (self._cell(each.id) if isinstance(each, ast.Name) else self._value(each) for each in arguments)
                return _gathered(function, [item for item in items if item])
        raise ValueError(node)


def _combined(left: _Result, operator: ast.operator, right: _Result) -> _Result:
    match operator:
        case ast.Add():
            return _Result(left.value + right.value, left.scale + right.scale)
        case ast.Sub():
            return _Result(left.value - right.value, left.scale + right.scale)
        case ast.Mult():
            return _Result(left.value * right.value, left.scale * abs(right.value) + right.scale * abs(left.value))
        case ast.Div():
            value = left.value / right.value
            return _Result(value, (left.scale + right.scale * abs(value)) / abs(right.value))
    raise ValueError(operator)


def _gathered(function: str, items: list[_Result]) -> _Result:
    values, scale = [item.value for item in items], sum((item.scale for item in items), Decimal(0))
    total = sum(values, Decimal(0))
    results = {"SUM": total, "AVERAGE": total / len(values), "MIN": min(values), "MAX": max(values), "ABS": abs(total)}
    if function not in results:
        raise ValueError(function)
    return _Result(results[function], scale)
