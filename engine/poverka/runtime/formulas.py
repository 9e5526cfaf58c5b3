"""Turning a plan's code into closures over a frame. Nothing is generated or executed as source text.

A value is computed when it is first needed and then kept in its frame, so a formula may name one that the
text defines further down. The checker has proved the types that are cast here.
"""

import functools
from collections.abc import Callable, Container, Sequence
from decimal import Decimal
from typing import assert_never, cast

from poverka.builtins import BUILTINS
from poverka.builtins.operators import OPERATORS
from poverka.maths.decimals import Fault, Item, Number
from poverka.maths.roots import root
from poverka.maths.statistics import chosen, same_length
from poverka.plan import code as nodes
from poverka.plan.code import Code, Const, Levels
from poverka.plan.model import Plan
from poverka.plan.node import every_node
from poverka.record.quoting import quoted
from poverka.runtime.frames import Formula, Frame, RunState, Value
from poverka.runtime.gaps import Absent
from poverka.runtime.invariants import kept_once
from poverka.runtime.operands import Operand, applied, applied_in_run, in_parent
from poverka.runtime.tables import Lookup
from poverka.text import Text, joined

_MOST_CALLS_TOLD = 5


def _counted(compute: Callable[..., object], effort: Callable[..., int]) -> Callable[..., object]:
    def counted(run: RunState, *values: object) -> object:
        run.spend(effort(*values))
        return compute(*values)

    return counted


_EFFORTS = {name: each.effort or len for name, each in BUILTINS.items() if each.effort or each.takes == "values"}
_OPERATIONS = OPERATORS | {name: builtin.compute for name, builtin in BUILTINS.items()}
_OPERATIONS |= {name: _counted(_OPERATIONS[name], effort) for name, effort in _EFFORTS.items()}
_MAKE_LISTS = frozenset(("list", "where", *(name for name, builtin in BUILTINS.items() if builtin.makes_list)))
_Numeric = Callable[[Frame], Number]
_SQUARE = Const(Decimal(2))


def item_by_item(function: Callable[..., Value], values: Sequence[object], levels: Levels, run: RunState) -> Value:
    """Apply a function through the outermost `levels` of each value's lists."""
    paired = list(zip(cast("list[list[object]]", values), levels, strict=True))
    lists = [value for value, level in paired if level]
    if not lists:
        return function(*values)
    if len(lists) > 1:
        same_length(*lists)
    count = len(lists[0])
    run.spend(count)
    columns = [value if level else [value] * count for value, level in paired]
    if max(levels) == 1:
        return list(map(function, *columns))
    inner = [max(level - 1, 0) for level in levels]
    return [item_by_item(function, items, inner, run) for items in zip(*columns, strict=True)]


def _charge(run: RunState, items: Value) -> Value:
    """Count a new list's items, also where it holds one inner list many times."""
    assert type(items) is list
    run.spend(len(items))
    if items and type(items[0]) is list:
        for inner in items:
            _charge(run, inner)
    return items


class Compiler:
    def __init__(self, plan: Plan, getters: list[Formula], lookups: list[Lookup], bodies: list[Formula]) -> None:
        """`getters` give each symbol's value in a frame of its own scope. Functions' `bodies` may come later."""
        self.plan, self.getters, self.lookups, self.bodies = plan, getters, lookups, bodies
        self.computed_aside: Container[int] = ()
        """The symbols whose getters do not give what their slots hold."""
        self._loops: list[int] = []

    def optional(self, code: Code | None) -> Formula | None:
        return self.compile(code) if code else None

    def typed(self, kind: type[Item], code: Code) -> Callable[[Frame], Item]:
        return cast("Callable[[Frame], Item]", self.compile(code))

    def operand(self, code: Code) -> Operand:
        if type(code) is nodes.Read and not code.hops and code.symbol not in self.computed_aside:
            return Operand(self.getters[code.symbol], self.plan.symbols[code.symbol].slot)
        return Operand(self.compile(code), constant=code.value if type(code) is Const else None)

    def compile(self, code: Code) -> Formula:
        if type(code) is nodes.Read and not code.hops:
            return self.getters[code.symbol]
        return kept_once(self._compiled(code), code, self._loops)

    def _in_loop(self, slot: int, code: Code) -> Formula:
        self._loops.append(slot)
        formula = self.compile(code)
        self._loops.pop()
        return formula

    def _compiled(self, code: Code) -> Formula:
        match code:
            case Const():
                value = cast(Value, code.value)
                return lambda frame: value
            case nodes.Read(symbol, hops):
                if hops == 1:
                    return in_parent(self.operand(nodes.Read(symbol, 0)))
                get = self.getters[symbol]
                return lambda frame: get(frame.outer(hops))
            case nodes.Apply("raise", levels, [base, exponent]) if exponent == _SQUARE:
                return self._mapped(lambda base: base * base, levels[:1], [base])
            case nodes.Apply(name, levels, operands):
                formula = self._mapped(_OPERATIONS[name], levels, operands, with_run=name in _EFFORTS)
                return (lambda frame: _charge(frame.run, formula(frame))) if name in _MAKE_LISTS else formula
            case nodes.Local(slot):
                return cast(Formula, lambda frame: frame.slots[slot])
            case nodes.RowNumber(hops):
                return lambda frame: Decimal(frame.outer(hops).number)
            case nodes.Outer(inner):
                return in_parent(self.operand(inner))
            case nodes.Field(symbol, levels_of_rows, rows):
                return self._field(self.getters[symbol], levels_of_rows, rows)
            case nodes.Call(function, levels, arguments):
                return self._mapped(self._call(function), levels, arguments, with_run=True)
            case nodes.And(parts):
                return _every([self.typed(bool, part) for part in parts])
            case nodes.Or(first, second):
                left, right = self.typed(bool, first), self.typed(bool, second)
                return lambda frame: True if (holds := left(frame)) is True else holds | right(frame)
            case nodes.If(condition, then, otherwise):
                return _choice(self.compile(condition), self.compile(then), self.optional(otherwise) or _uncovered)
            case nodes.Given(inner):
                needed = self.compile(inner)
                return self._either(inner, lambda frame: needed(frame) is not None, lambda frame: False)
            case nodes.Otherwise(inner, fallback):
                return self._either(inner, self.compile(inner), self.compile(fallback), tells=_has_column(inner))
            case nodes.Corrected(erratum, inner, printed):
                return _form(erratum, self.compile(inner), self.optional(printed))
            case nodes.For(slot, source, condition, body):
                kept = self._in_loop(slot, condition) if condition else None
                return _each(slot, self.typed(list, source), kept, self._in_loop(slot, body))
            case nodes.Root(slot, gap, lower, upper):
                ends = self.typed(Decimal, lower), self.typed(Decimal, upper)
                return _solved(slot, cast(_Numeric, self._in_loop(slot, gap)), *ends)
            case nodes.AtPoint(point, tables, columns, unit):
                at = dict(zip(tables, columns, strict=True))
                return self._mapped(functools.partial(self._at_point, at, unit), [], [point], with_run=True)
            case nodes.Passed(depth, rows):
                return self._mapped(lambda run, row: run.has_passed(row), [depth], [rows], with_run=True)
            case nodes.Series(codes):
                return functools.partial(_drawn, {name: self.compile(each) for name, each in codes.items()})
            case nodes.Rows(table):
                return self.compile(Const(list(range(len(self.plan.tables[table].cells)))))
            case nodes.Find(table, levels, keys):
                return self._mapped(self.lookups[table].find, levels, keys, with_run=True)
            case nodes.Column(table, column, depth, rows, end):
                if end:
                    return self._mapped(self.lookups[table].end, [depth, 0, 0], [rows, Const(column), Const(end)])
                return self._mapped(self.lookups[table].cell, [depth, 0], [rows, Const(column)], with_run=True)
            case nodes.Pick(table, columns, levels, rows, key):
                pick = functools.partial(self.lookups[table].pick, columns)
                return self._mapped(pick, levels, [rows, key], with_run=True)
            case nodes.Curve(table, along, target, extend, depth, x):
                curve = functools.partial(self.lookups[table].curve, along, target, extend)
                return self._mapped(curve, [depth], [x], with_run=True)
            case nodes.Surface(table, extend, levels, down, across):
                surface = functools.partial(self.lookups[table].surface, extend)
                return self._mapped(surface, levels, [down, across], with_run=True)
        assert_never(code)

    def _either(self, code: Code, first: Formula, second: Formula, *, tells: bool = False) -> Formula:
        """Raising `Absent` is slow, so what `code` reads first is looked for among the inputs that were left out."""
        while isinstance(code, nodes.Field):
            code = code.rows
        symbol, hops = (code.symbol, code.hops) if isinstance(code, nodes.Read) else (-1, 0)
        slot = self.plan.symbols[symbol].slot

        def either(frame: Frame) -> Value:
            own = frame.outer(hops) if hops else frame
            if own.gaps and type(own.gaps.get(symbol)) is int and own.slots[slot] is None:
                return second(frame)
            try:
                return first(frame)
            except Absent as gap:
                if tells and gap.optional_input and not frame.run.out_of_turn:
                    frame.run.replaced[gap.optional_input[0]] = frame.prefix
                return second(frame)

        return either

    def _at_point(self, columns: dict[int, int], unit: bool, run: RunState, point: list[int]) -> Value:
        table, row = point
        return (
            self.lookups[table].unit(row, columns[table])
            if unit
            else self.lookups[table].cell(run, row, columns[table])
        )

    def _field(self, get: Formula, levels: int, rows: Code) -> Formula:
        if levels != 1:
            return self._mapped(get, [levels], [rows])
        frames = self.typed(list, rows)

        def column(frame: Frame) -> Value:
            listed = frames(frame)
            frame.run.spend(len(listed))
            return list(map(get, listed))

        return column

    def _mapped(
        self, operation: Callable[..., object], levels: Levels, codes: list[Code], *, with_run: bool = False
    ) -> Formula:
        """If `with_run`, the operation takes the run before its operands."""
        function = cast("Callable[..., Value]", operation)
        operands = [*map(self.operand, codes)]
        if not any(levels):
            return (applied_in_run if with_run else applied)(function, operands)
        parts = [each.formula for each in operands]
        if with_run:
            parts, levels = [lambda frame: frame.run, *parts], [0, *levels]
        return lambda frame: item_by_item(function, [part(frame) for part in parts], levels, frame.run)

    def _call(self, index: int) -> Callable[..., Value]:
        function, bodies = self.plan.functions[index], self.bodies
        unknown = [None] * (self.plan.scopes[function.scope].size - len(function.parameters))

        def call(run: RunState, *arguments: Value) -> Value:
            run.spend(1)
            try:
                return bodies[index](Frame(run, [*arguments, *unknown]))
            except Fault as fault:
                named = zip(function.parameters, arguments, strict=True)
                listed = joined("; ", (f"{name} = " + quoted(value, unit) for (name, unit), value in named))
                clause = f", §{function.clause}" if function.clause else ""
                if fault.calls.en.count(", in ") < _MOST_CALLS_TOLD:
                    fault.calls += Text(", in ", ", в ") + f"{function.name}(" + listed + f"){clause}"
                fault.origin = None
                raise

        return call


def _has_column(code: Code) -> bool:
    return any(type(node) is nodes.For or (type(node) is nodes.Field and node.levels) for node in every_node(code))


def _every(parts: list[Callable[[Frame], bool]]) -> Formula:
    def every(frame: Frame) -> bool:
        holds = True
        for part in parts:
            holds = holds & part(frame)
            if holds is False:
                break
        return holds

    return every


def _choice(test: Formula, first: Formula, second: Formula) -> Formula:
    def choose(frame: Frame) -> Value:
        holds = test(frame)
        if holds is True:
            return first(frame)
        return (
            second(frame) if holds is False else chosen(holds, cast(Number, first(frame)), cast(Number, second(frame)))
        )

    return choose


def _uncovered(frame: Frame) -> Value:
    raise Fault(Text("no case of the formula applies", "ни один случай формулы не подходит"))


def _form(erratum: str, corrected: Formula, printed: Formula | None) -> Formula:
    def form(frame: Frame) -> Value:
        frame.run.note(erratum, printed is not None)
        return printed(frame) if printed and frame.run.prints(erratum) else corrected(frame)

    return form


def _each(slot: int, items: Callable[[Frame], list[Value]], kept: Formula | None, body: Formula) -> Formula:
    def each(frame: Frame) -> Value:
        results, listed = [], items(frame)
        frame.run.spend(len(listed))
        for frame.slots[slot] in listed:
            if kept is None or kept(frame):
                results.append(body(frame))
        return _charge(frame.run, results)

    return each


def _solved(slot: int, gap: _Numeric, lower: _Numeric, upper: _Numeric) -> Formula:
    def solved(frame: Frame) -> Value:
        def at(x: Number) -> Number:
            frame.run.spend(10)
            frame.slots[slot] = x
            return gap(frame)

        return root(at, lower(frame), upper(frame))

    return solved


def _drawn(series: dict[str, Formula], frame: Frame) -> Value:
    values = {name: formula(frame) for name, formula in series.items()}
    items = [item for value in values.values() for item in (value if type(value) is list else [value])]
    if any(type(item) is Decimal and item.is_infinite() for item in items):
        raise Fault(Text("a chart cannot show infinity", "на графике нельзя показать бесконечность"))
    same_length(*(value for value in values.values() if type(value) is list))
    return values
