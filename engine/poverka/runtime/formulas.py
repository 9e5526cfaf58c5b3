"""Turning a plan's code into closures over a frame. Nothing is generated or executed as source text.

A value is computed when it is first needed and then kept in its frame, so a formula may name one that the
text defines further down.
"""

import operator
from collections.abc import Callable
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from poverka.maths.decimals import Fault
from poverka.maths.statistics import chosen, same_length
from poverka.plan.model import FIRST_SLOT, PARENT, ROW_NUMBER, WALK, Code
from poverka.runtime.gaps import Absent
from poverka.runtime.operations import OPERATIONS
from poverka.runtime.quoting import quoted
from poverka.text import Text, joined

if TYPE_CHECKING:
    from poverka.runtime.program import Program

Frame = list[Any]
Formula = Callable[[Frame], Any]
Getter = Callable[[Frame], Any]

_MAKE_LISTS = frozenset(("list", "where", "sorted", "reversed", "unique", "flatten", "transpose", "join", "sequence"))


def outer(frame: Frame, hops: int) -> Frame:
    for _ in range(hops):
        frame = frame[PARENT]
    return frame


def item_by_item(function: Callable[..., Any], values: list[Any], levels: list[int], frame: Frame) -> Any:
    """Apply a function through the outermost `levels` of each value's lists."""
    lists = [value for value, level in zip(values, levels, strict=True) if level]
    if not lists:
        return function(*values)
    if len(lists) > 1:
        same_length(*lists)
    count = len(lists[0])
    frame[WALK].spend(count)
    columns = [value if level else [value] * count for value, level in zip(values, levels, strict=True)]
    if max(levels) == 1:
        return list(map(function, *columns))
    inner = [max(level - 1, 0) for level in levels]
    return [item_by_item(function, list(items), inner, frame) for items in zip(*columns, strict=True)]


def _charge(frame: Frame, items: list[Any]) -> list[Any]:
    """Count a new list's items, also where it holds one inner list many times."""
    frame[WALK].spend(len(items))
    if items and type(items[0]) is list and not (items[0][WALK:] and items[0][WALK] is frame[WALK]):
        for inner in items:
            _charge(frame, inner)
    return items


class Compiler:
    def __init__(self, program: "Program") -> None:
        self.program = program

    def compile(self, code: Code) -> Formula:
        formula: Formula = getattr(self, "_" + code[0])(*code[1:])
        return formula

    def optional(self, code: Code | None) -> Formula | None:
        return self.compile(code) if code else None

    def getter(self, symbol: int) -> Getter:
        """The symbol's value in a frame of its own scope."""
        return self.program.getters[symbol]

    def _const(self, value: Any) -> Formula:
        return lambda frame: value

    def _value(self, symbol: int, hops: int) -> Formula:
        get = self.getter(symbol)
        if hops == 0:
            return get
        if hops == 1:
            return lambda frame: get(frame[PARENT])
        return lambda frame: get(outer(frame, hops))

    def _local(self, slot: int) -> Formula:
        return operator.itemgetter(slot)

    def _row(self, hops: int) -> Formula:
        return lambda frame: Decimal(outer(frame, hops)[ROW_NUMBER])

    def _outer(self, code: Code) -> Formula:
        formula = self.compile(code)
        return lambda frame: formula(frame[PARENT])

    def _field(self, symbol: int, levels: int, rows: Code) -> Formula:
        get = self.getter(symbol)
        if levels != 1:
            return self._mapped(get, [levels] if levels else None, [rows])
        frames = self.compile(rows)

        def column(frame: Frame) -> list[Any]:
            listed = frames(frame)
            frame[WALK].spend(len(listed))
            return list(map(get, listed))

        return column

    def _apply(self, name: str, levels: list[int] | None, *codes: Code) -> Formula:
        if name == "raise" and codes[1] == ["const", 2]:
            return self._mapped(lambda base: base * base, levels and levels[:1], [codes[0]])
        formula = self._mapped(OPERATIONS[name], levels, list(codes))
        return (lambda frame: _charge(frame, formula(frame))) if name in _MAKE_LISTS else formula

    def _mapped(self, function: Callable[..., Any], levels: list[int] | None, codes: list[Code]) -> Formula:
        parts = [self.compile(code) for code in codes]
        if levels:
            return lambda frame: item_by_item(function, [part(frame) for part in parts], levels, frame)
        if len(parts) == 1:
            (only,) = parts
            return lambda frame: function(only(frame))
        if len(parts) == 3:
            one, two, three = parts
            return lambda frame: function(one(frame), two(frame), three(frame))
        if len(parts) != 2:
            return lambda frame: function(*[part(frame) for part in parts])
        left, right = parts
        if codes[1][0] == "const":
            second = codes[1][1]
            return lambda frame: function(left(frame), second)
        if codes[0][0] == "const":
            first = codes[0][1]
            return lambda frame: function(first, right(frame))
        return lambda frame: function(left(frame), right(frame))

    def _with_walk(self, function: Callable[..., Any], levels: list[int] | None, codes: list[Code]) -> Formula:
        """As `_mapped`, for a function whose first argument is the run."""
        return self._mapped(function, [0, *levels] if levels else None, [["walk"], *codes])

    def _walk(self) -> Formula:
        return operator.itemgetter(WALK)

    def _and(self, *codes: Code) -> Formula:
        parts = [self.compile(code) for code in codes]

        def every(frame: Frame) -> Any:
            holds = True
            for part in parts:
                holds = holds & part(frame)
                if holds is False:
                    break
            return holds

        return every

    def _or(self, first: Code, second: Code) -> Formula:
        left, right = self.compile(first), self.compile(second)
        return lambda frame: True if (holds := left(frame)) is True else holds | right(frame)

    def _if(self, condition: Code, then: Code, otherwise: Code | None = None) -> Formula:
        test, first, second = (
            self.compile(condition),
            self.compile(then),
            self.compile(otherwise or ["uncovered"]),
        )

        def choose(frame: Frame) -> Any:
            holds = test(frame)
            if holds is True:
                return first(frame)
            return second(frame) if holds is False else chosen(holds, first(frame), second(frame))

        return choose

    def _uncovered(self) -> Formula:
        def refuse(frame: Frame) -> Any:
            raise Fault(Text("no case of the formula applies", "ни один случай формулы не подходит"))

        return refuse

    def _given(self, code: Code) -> Formula:
        formula = self.compile(code)

        def given(frame: Frame) -> bool:
            try:
                formula(frame)
            except Absent:
                return False
            return True

        return given

    def _otherwise(self, code: Code, fallback: Code) -> Formula:
        first, second = self.compile(code), self.compile(fallback)

        def either(frame: Frame) -> Any:
            try:
                return first(frame)
            except Absent:
                return second(frame)

        return either

    def _erratum(self, name: str, code: Code, printed_code: Code | None = None) -> Formula:
        corrected, printed = self.compile(code), self.optional(printed_code)

        def form(frame: Frame) -> Any:
            walk = frame[WALK]
            walk.note(name, printed is not None)
            return printed(frame) if printed and walk.prints(name) else corrected(frame)

        return form

    def _for(self, slot: int, source: Code, condition: Code | None, code: Code) -> Formula:
        items, kept, body = self.compile(source), self.optional(condition), self.compile(code)

        def each(frame: Frame) -> list[Any]:
            results = []
            listed = items(frame)
            frame[WALK].spend(len(listed))
            for item in listed:
                frame[slot] = item
                if kept is None or kept(frame):
                    results.append(body(frame))
            return _charge(frame, results)

        return each

    def _call(self, index: int, levels: list[int] | None, *codes: Code) -> Formula:
        program = self.program
        function = program.plan.functions[index]
        size, bodies = program.plan.scopes[function.scope].size, program.function_bodies
        end = FIRST_SLOT + len(codes)

        def call(walk: Any, *arguments: Any) -> Any:
            walk.spend(1)
            frame: Frame = [None] * size
            frame[WALK] = walk
            frame[FIRST_SLOT:end] = arguments
            try:
                return bodies[index](frame)
            except Fault as fault:
                named = zip(function.parameters, arguments, strict=True)
                listed = joined("; ", (f"{name} = " + quoted(value, unit) for (name, unit), value in named))
                clause = f", §{function.clause}" if function.clause else ""
                fault.cause += Text(", in ", ", в ") + f"{function.name}(" + listed + f"){clause}"
                fault.origin = None
                raise

        return self._with_walk(call, levels, list(codes))

    def _rows(self, table: int) -> Formula:
        return self._const(list(range(len(self.program.plan.tables[table].cells))))

    def _find(self, table: int, levels: list[int] | None, *keys: Code) -> Formula:
        return self._mapped(self.program.lookups[table].find, levels, list(keys))

    def _cell(self, table: int, column: int, levels: int, rows: Code) -> Formula:
        return self._with_walk(
            self.program.lookups[table].cell, [levels, 0] if levels else None, [rows, ["const", column]]
        )

    def _end(self, table: int, column: int, end: str, levels: int, rows: Code) -> Formula:
        end_of = self.program.lookups[table].end
        return self._mapped(lambda row: end_of(row, column, end), [levels] if levels else None, [rows])

    def _pick(self, table: int, columns: list[int], levels: list[int] | None, rows: Code, key: Code) -> Formula:
        pick = self.program.lookups[table].pick
        return self._with_walk(lambda walk, row, wanted: pick(walk, columns, row, wanted), levels, [rows, key])

    def _curve(self, table: int, source: int, target: int, extend: bool, levels: int, code: Code) -> Formula:
        curve = self.program.lookups[table].curve
        return self._with_walk(
            lambda walk, x: curve(walk, source, target, extend, x), [levels] if levels else None, [code]
        )

    def _surface(self, table: int, extend: bool, levels: list[int] | None, down: Code, across: Code) -> Formula:
        surface = self.program.lookups[table].surface
        return self._with_walk(lambda walk, x, y: surface(walk, extend, x, y), levels, [down, across])

    def _series(self, codes: dict[str, Code]) -> Formula:
        series = {name: self.compile(code) for name, code in codes.items()}

        def drawn(frame: Frame) -> dict[str, Any]:
            values = {name: formula(frame) for name, formula in series.items()}
            items = [item for value in values.values() for item in (value if type(value) is list else [value])]
            if any(type(item) is Decimal and item.is_infinite() for item in items):
                raise Fault(Text("a chart cannot show infinity", "на графике нельзя показать бесконечность"))
            same_length(*(value for value in values.values() if type(value) is list))
            return values

        return drawn
