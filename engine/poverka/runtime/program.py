"""A plan made ready to run. It holds no state of a run, so any number of threads can share it."""

import itertools
import threading
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple, cast

from poverka.data.form import Form, form_of
from poverka.maths.decimals import Fault, arithmetic_fault
from poverka.plan.code import And, AtPoint, Budget, Check, Code, Limits, Read
from poverka.plan.model import Action, Gate, Plan, Symbol
from poverka.record.formula import named_paths
from poverka.record.outline import Step, ValuedStep, every_step, is_standard
from poverka.record.quoting import Recorder, recorder
from poverka.runtime.budgets import compile_budget
from poverka.runtime.catalogue import Catalogue
from poverka.runtime.checks import Judge, compile_check
from poverka.runtime.expansion import with_expansion
from poverka.runtime.formulas import Compiler
from poverka.runtime.frames import Formula, Frame, Value
from poverka.runtime.gaps import Absent, Unmeasured
from poverka.runtime.lookups import lookups
from poverka.runtime.tables import Lookup
from poverka.runtime.tasks import Task, Volatile, pruned
from poverka.support import limits
from poverka.text import Text
from poverka.units import Unit, parse_unit

_Definition = tuple[int, Formula | None, Formula | None]
"""Its step, its guard and its formula."""
_NOT_GIVEN = Text("an optional input is needed, but was not given", "нужен необязательный вход, который не задан")


class Column(NamedTuple):
    """A value that the record holds."""

    slot: int
    path: str
    unit: str
    recorded: Recorder
    part: str
    """Which part of a budget or a fit it is, if any."""
    rounded_in: Unit | None


class Program(Catalogue):
    def __init__(self, plan: Plan) -> None:
        outline = plan.methodology.outline
        super().__init__(plan, {step.id: step for step in (*every_step(outline.steps), *plan.hidden_steps)})
        self.form: Form = form_of(outline)
        self._compiled: list[list[_Definition]] = [[] for _ in plan.symbols]
        self._compiling = threading.RLock()
        """Most formulas of a long methodology are never needed by one run, so each is compiled when it first is."""
        self.getters = [self._getter(number, symbol) for number, symbol in enumerate(plan.symbols)]
        self.compiler = Compiler(plan, self.getters, [Lookup(table) for table in plan.tables], [])
        self.compiler.bodies += map(self._body_when_needed, range(len(plan.functions)))
        self.cell_units = dict(self._cell_units(plan.actions))
        self.own_units = {number for number, symbol in enumerate(plan.symbols) if symbol.like >= 0} | {*self.cell_units}
        """The symbols that each row may have in a unit of its own."""
        self.tasks = self._tasks(plan.actions)
        self.silent_tasks = pruned(self.tasks, lambda task: task.kind not in ("say", "wait", "apply", "connect"))
        """For a walk that may not ask."""
        self._volatile: dict[tuple[str, ...], Volatile] = {}
        self.symbols_by_path = {symbol.path: symbol for symbol in plan.symbols if symbol.unit is not None}
        self.numbers_by_path = {s.path: number for number, s in enumerate(plan.symbols) if s.unit is not None}
        self.instruments = next((s for s in self.steps.values() if s.kind == "repeat" and s.instruments), None)
        self._columns: dict[int, list[Column]] = {}
        self._symbols_by_scope: list[list[Symbol]] = [[] for _ in plan.scopes]
        for symbol in plan.symbols:
            self._symbols_by_scope[symbol.scope].append(symbol)

    def volatile(self, errata: tuple[str, ...]) -> Volatile:
        if errata not in self._volatile:
            self._volatile[errata] = Volatile(self.plan, self.silent_tasks, errata)
        return self._volatile[errata]

    def columns(self, scope: int) -> list[Column]:
        if scope not in self._columns:
            self._columns[scope] = [column for symbol in self._symbols_by_scope[scope] for column in _columns(symbol)]
        return self._columns[scope]

    @cached_property
    def gates(self) -> list[tuple[Gate, list[tuple[int, Formula]]]]:
        return [(g, list(zip(g.scopes, map(self._when_needed, g.ways), strict=True))) for g in self.plan.gates]

    def _definitions(self, symbol: int) -> list[_Definition]:
        with self._compiling:
            if not self._compiled[symbol]:
                planned = self.plan.symbols[symbol].definitions
                self._compiled[symbol] += [
                    (d.step, self.compiler.optional(d.guard), self._definition(d.code)) for d in planned
                ]
        return self._compiled[symbol]

    def _when_needed(self, code: Code) -> Formula:
        compiled: Formula | None = None

        def formula(frame: Frame) -> Value:
            nonlocal compiled
            if compiled is None:
                with self._compiling:
                    compiled = self.compiler.compile(code)
            return compiled(frame)

        return formula

    def _optional(self, code: Code | None) -> Formula | None:
        return None if code is None else self._when_needed(code)

    def _body_when_needed(self, index: int) -> Formula:
        def body(frame: Frame) -> Value:
            function = self.plan.functions[index]
            with self._compiling:
                self.compiler.bodies[index] = self._function_body(function.code, function.ranges)
            return self.compiler.bodies[index](frame)

        return body

    def applies(self, check: int, frame: Frame) -> bool:
        """Whether the run takes the branch that a check's symbol stands in."""
        guard = (self._compiled[check] or self._definitions(check))[0][1]
        return guard is None or bool(guard(frame))

    def defines(self, symbol: int, step: int, frame: Frame) -> bool:
        """Whether a value that is known came from this one of its definitions."""
        return next(own for own, guard, _ in self._definitions(symbol) if guard is None or guard(frame)) == step

    def condition(self, branch: int) -> Formula | None:
        """That of a branch's symbol, whether or not the branches around it are taken."""
        if branch < 0:
            return None
        code = self.plan.symbols[branch].definitions[0].code
        if isinstance(code, And) and isinstance(first := code.parts[0], Read) and self._is_branch(first.symbol):
            return self._when_needed(And(code.parts[1:]))
        return self._definitions(branch)[0][2]

    def _is_branch(self, symbol: int) -> bool:
        return self.steps[self.plan.symbols[symbol].definitions[0].step].kind in ("if", "else", "operation")

    @cached_property
    def defaults_from_means(self) -> list[tuple[Task[Step], Symbol | None]]:
        """The inputs whose default reads a means, with what it reads; but not where a check compares the two.

        None stands for a row that is looked up in a table of the means.
        """
        means = self.means
        found: list[tuple[Task[Step], Symbol | None]] = []
        tasks = [*self.silent_tasks] if means else []
        for task in tasks:
            tasks += task.body
            if task.kind == "input" and task.symbol in self.asked and not task.step.path.startswith(means):
                read = [path for path in named_paths(task.step.expression) if path.startswith(means)]
                checks = self.naming(task.step.path) if read else ()
                compared = (set(named_paths(step.expression)) for step in checks if step.kind in ("plausible", "valid"))
                if not any(task.step.path in paths and paths.intersection(read) for paths in compared):
                    values = [self.symbols_by_path[path] for path in read if path in self.symbols_by_path]
                    found += [(task, value) for value in values] + [(task, None)] * (len(task.lookups) > len(values))
                    tables = (s for s in self.plan.symbols if s.path in read and s.path + "." in self.tables)
                    found += [] if task.lookups else [(task, table) for table in tables]
        return found

    def _definition(self, code: Code | Check | Budget | None) -> Formula | None:
        if isinstance(code, Check):
            return compile_check(self.compiler, code)
        if isinstance(code, Budget):
            return with_expansion(self.compiler, code, compile_budget(self.compiler, code))
        return self.compiler.optional(code)

    def _getter(self, number: int, symbol: Symbol) -> Formula:
        slot, definitions = symbol.slot, self._compiled[number]

        def get(frame: Frame) -> Value:
            value = frame.slots[slot]
            if value is not None:
                return value
            if frame.gaps and number in frame.gaps:
                known = frame.gaps[number]
                raise self._not_given(known, frame) if isinstance(known, int) else known.with_traceback(None)
            try:
                for step, guard, formula in definitions or self._definitions(number):
                    if guard is None or guard(frame):
                        if formula is None:
                            raise self._not_given(step, frame) if is_standard(self.steps[step]) else Unmeasured
                        value = formula(frame)
                        if type(value) is list and frame.scope >= 0:
                            frame.run.hold(value)
                        frame.slots[slot] = value
                        return value
            except (Fault, Unmeasured, ArithmeticError, RecursionError) as error:
                gap = _as_gap(error, step, frame)
            else:
                name = symbol.name
                gap = Absent(Text(f"'{name}' does not apply in this run", f"«{name}» не применяется в этой поверке"))
            if isinstance(gap, Absent) or not frame.run.out_of_turn:
                frame.keep_gap(number, gap)
            raise gap

        return get

    def _not_given(self, step: int, frame: Frame) -> Absent:
        return Absent(_NOT_GIVEN, (frame.prefix + self.steps[step].name, step))

    def _function_body(self, code: Code, ranges: list[int]) -> Formula:
        result = self.compiler.compile(code)
        checks = [(cast(Judge, self.getters[r]), self.steps[self.plan.symbols[r].definitions[0].step]) for r in ranges]

        def body(frame: Frame) -> Value:
            # The model's own value has been checked already; its trials and derivatives need not be.
            if checks and (frame.run.disturbance is None or all(map(_is_exact, frame.slots))):
                for check, step in checks:
                    if not (outcome := check(frame)).passed:
                        told = outcome.told()
                        cause = Text("outside the range of validity: ", "вне области применимости: ") + step.title
                        raise Fault(cause + ": " + told if told else cause)
            try:
                return result(frame)
            except ArithmeticError as error:
                raise arithmetic_fault(error) from None

        return body

    def _tasks(self, actions: list[Action]) -> list[Task[Step]]:
        """The standard details are never asked for, so one task takes all those that are given."""
        tasks: list[Task[Step]] = []
        for standard, following in itertools.groupby(actions, lambda action: is_standard(self.steps[action.step])):
            row = [*following]
            tasks += [self._details(row)] if standard else map(self._task, row)
        return tasks

    def _details(self, actions: list[Action]) -> Task[Step]:
        slots = {self.steps[action.step].name: self.plan.symbols[action.symbol].slot for action in actions}
        return replace(
            self._task(actions[0]), kind="details", make_body=lambda: [*map(self._task, actions)], details=slots
        )

    def _code(self, action: Action) -> Code | Check | Budget | None:
        return action.code or (self.plan.symbols[action.symbol].definitions[0].code if action.symbol >= 0 else None)

    def _cell_units(self, actions: list[Action]) -> Iterator[tuple[int, Formula]]:
        """For the values of prescribed points that have the units of their cells."""
        waiting = [*actions] if self.point_keys else []
        for action in waiting:
            waiting += action.body
            step = self.steps[action.step]
            if isinstance(step, ValuedStep) and step.like and isinstance(own := self._code(action), AtPoint):
                yield action.symbol, self.compiler.compile(AtPoint(own.point, own.tables, own.columns, True))

    def _like(self, symbol: Symbol, code: object) -> int:
        """The first value of its own row, and of its dimension, that a check names."""
        part = code.parts[0] if isinstance(code, Check) else None
        named = ((each, self.plan.symbols[each]) for each in symbol.needs if each in self.own_units)
        alike = (
            number
            for number, each in named
            if isinstance(part, Limits) and each.scope == symbol.scope
            if parse_unit(each.unit or "").dimension == parse_unit(part.unit).dimension
        )
        return next(alike, -1)

    def _task(self, action: Action) -> Task[Step]:
        symbol = self.plan.symbols[action.symbol] if action.symbol >= 0 else None
        guard = next((each.guard for each in symbol.definitions if each.step == action.step), None) if symbol else None
        conditions = []
        for condition in action.limits:
            planned = self.plan.symbols[condition].definitions[0]
            part = cast(Limits, cast(Check, planned.code).parts[0])
            ends = self._optional(part.lower), self._optional(part.upper)
            conditions.append((self._optional(planned.guard), *ends, part))
        step = self.steps[action.step]
        return Task(
            action.kind,
            step,
            action.symbol,
            symbol.slot if symbol else -1,
            self.getters[action.symbol] if symbol else _always,
            self._optional(guard),
            self._optional(action.code),
            self._optional(action.least),
            self._optional(action.most),
            action.scope,
            conditions,
            action.volatile,
            (lambda: self._tasks(action.body)) if action.body else None,
            settings=[(each, self._when_needed(each.code)) for each in action.settings or ()],
            skips=action.skips,
            is_plain=step.kind == "input" and not (step.like or step.prescribed or step.overload or step.carry),
            like=self._like(symbol, self._code(action)) if symbol and self.own_units else -1,
            lookups=[
                (self._when_needed(rows), name)
                for rows, name in lookups(action.code if step.kind == "input" else None, self.plan, self.means)
            ],
        )


def _columns(symbol: Symbol) -> Iterator[Column]:
    for part, key in (symbol.parts if symbol.unit is None else {"": symbol.unit}).items():
        unit, path = parse_unit(key), f"{symbol.path}.{part}" if part else symbol.path
        yield Column(symbol.slot, path, unit.pint, recorder(unit), part, unit if symbol.rounded else None)


def _as_gap(error: Exception, step: int, frame: Frame) -> Exception:
    if isinstance(error, ArithmeticError):
        error = arithmetic_fault(error)
    elif isinstance(error, RecursionError):
        error = Fault(limits.DEFINITION_CHAIN.refusal)
    if isinstance(error, Fault) and error.origin is None:
        error.origin = (step, frame)
    # A gap is kept, and its traceback would keep all that the failed calculation held.
    return error.with_traceback(None)


def _always(frame: Frame) -> bool:
    return True


def _is_exact(value: object) -> bool:
    if type(value) is list:
        return all(map(_is_exact, value))
    return type(value) is Decimal or not hasattr(value, "sqrt")
