"""What a run will ask, as far as the answers so far and the lab file settle that."""

import contextlib
import decimal
from collections.abc import Iterator
from decimal import Decimal
from typing import cast

from poverka.data.answers import Answers
from poverka.data.fields import Field
from poverka.data.quantities import Unreadable
from poverka.maths.decimals import CONTEXT, Fault, settled
from poverka.record.outline import GroupStep, InputStep, RepeatStep, Step, every_step
from poverka.record.reading import path_of
from poverka.runtime.frames import Formula, Frame, Value
from poverka.runtime.gaps import Absent, Unmeasured
from poverka.runtime.inputs import Question
from poverka.runtime.own_units import own_unit
from poverka.runtime.program import Program
from poverka.runtime.prompts import Prompt, prompt_for
from poverka.runtime.tasks import Task
from poverka.runtime.walk import Walk
from poverka.text import Language

_BLANK_ROWS = 2
"""Two, so that what only the first row asks is seen too."""


class Outlook:
    def __init__(self, program: Program, answers: Answers, equipped: Answers, language: Language) -> None:
        """`equipped` is `answers` with what the lab file offers."""
        with decimal.localcontext(CONTEXT):
            matched = _Survey(program, answers.copy(), language, assuming=True).run().answers
            firm = _Survey(program, equipped.copy(), language, assuming=False).run()
            likely = _Survey(program, equipped.copy(), language, assuming=True).run()
        for address in [address for address, entry in matched.entries.items() if entry.source != "data"]:
            matched.remove(address)
        self.answers = matched
        """Those of the data, with the rows of points in their places."""
        self.turns = firm.turns
        """For each branch, whether the rows take it; None where a further answer decides."""
        self.needed = likely.needed
        """The paths that must be answered if every default is taken; of those that may be, only the readings."""
        self.from_lab = likely.from_lab - likely.needed
        self.usual = equipped.usual
        self.prompts, self.least, self.points = likely.prompts, likely.least, likely.points


def _unknown(frame: Frame) -> bool:
    raise Unmeasured


class _Survey(Walk):
    """Goes into every branch, and through blank rows too. It makes no check."""

    def __init__(self, program: Program, answers: Answers, language: Language, *, assuming: bool) -> None:
        """`assuming`: what is blank and optional is left out, or takes its default. Otherwise it is not known."""
        super().__init__(program, answers, lambda erratum: False)
        self._assuming, self._language = assuming, language
        self.state.out_of_turn, self.state.has_passed = True, bool if assuming else _unknown
        self.turns: dict[int, set[bool | None]] = {}
        self.needed: set[str] = set()
        self.from_lab: set[str] = set()
        self.prompts: dict[str, Prompt] = {}
        """By path, as in a blank row."""
        self.least: dict[str, int] = {}
        self.points: dict[str, list[dict[str, str]]] = {}
        """The keys of each point, as they are typed: by the address of the repeat, and for blank rows by its path."""

    def run(self) -> "_Survey":
        self._go(self.program.silent_tasks, self.root, True)
        return self

    def _go(self, tasks: list[Task[Step]], frame: Frame, live: bool | None) -> None:
        """`live`: whether the run comes here; None if a blank answer decides that."""
        is_settled = False
        for task in tasks:
            if task.kind in ("if", "else", "operation"):
                condition = self.program.condition(task.symbol)
                is_settled &= task.kind == "else"
                taken = False if is_settled else _value(condition or task.get, frame)
                is_settled |= bool(taken)
                self.turns.setdefault(task.step.id, set()).add(None if taken is None else bool(taken))
                self._go(task.body, frame, _both(live, None if taken is None else bool(taken)))
                if self._assuming and not taken and any(map(_lists_points, every_step(task.step.steps))):
                    self._find_points(task, frame)
            elif task.kind in ("input", "detail") and live is not False:
                self._note_input(cast(Task[InputStep], task), frame, live)
            elif task.kind == "repeat":
                self._go_rows(cast(Task[RepeatStep], task), frame, live)
            elif task.kind == "each":
                plan = self.program.plan
                for row in frame.rows(plan.symbols[plan.scopes[task.scope].rows].slot):
                    self._go(task.body, row, live)
            elif task.kind in ("group", "means"):
                self._go_group(cast(Task[GroupStep], task), frame, live)

    def _find_points(self, branch: Task[Step], frame: Frame) -> None:
        """Those of a branch that may yet be taken, such as a second pass."""
        slots, gaps, known = frame.slots.copy(), frame.gaps, dict(self.points)
        frame.slots[branch.slot], frame.gaps = True, None
        self._go(branch.body, frame, False)
        frame.slots[:], frame.gaps = slots, gaps
        self.points |= known

    def _note_input(self, task: Task[InputStep], frame: Frame, live: bool | None) -> None:
        step, answers, address = task.step, self.answers, frame.prefix + task.step.name
        is_known = address in answers.values or answers.counts.get(address) or answers.usual_for(step.path, address)
        if self._assuming or is_known or step.prescribed:
            for _ in self._input(task, frame) or ():
                pass
        if not self._assuming or step.prescribed:
            return
        default, has_default = None, task.formula is not None
        try:
            default = task.formula(frame) if task.formula else None
        except Absent:
            has_default = False
        except (Fault, Unmeasured, ArithmeticError):
            # It will be computed from what is filled in.
            frame.gaps = {symbol: gap for symbol, gap in (frame.gaps or {}).items() if symbol != task.symbol}
        if has_default and any(name in self._lab_names for _, name in task.lookups):
            self.from_lab.add(step.path)
        elif not (has_default or step.optional or step.kind == "detail" or step.path in answers.usual):
            self.needed |= {step.path} if live or step.role else set()
        question = Question("input", task, frame, address, default=None if type(default) is list else default)
        self.prompts[step.path] = prompt_for(question, self, in_turn=False)

    @property
    def _lab_names(self) -> set[str]:
        return {path_of(key).rpartition(".")[2] for offer in self.answers.offers.values() for key in offer}

    def _go_rows(self, task: Task[RepeatStep], frame: Frame, live: bool | None) -> None:
        step, address = task.step, frame.prefix + task.step.name
        least, _ = self._extent(task, frame, address, 0 if step.optional else 1)
        is_prescribed = bool(step.formula and least and self._has_points(task, frame, address, least))
        count = (least or 0) if is_prescribed else self.answers.counts.get(address, 0)
        numbers = range(1, count + _BLANK_ROWS * (not is_prescribed) + 1)
        rows = [self._frame(task.scope, frame, f"{address}[{number}].", number) for number in numbers]
        frame.slots[task.slot + 1] = cast("list[Value]", rows)
        is_left_out = step.optional and not count and self._assuming
        for row in rows:
            self._go(task.body, row, _both(live, not is_left_out))
        if count or is_left_out:
            frame.slots[task.slot] = cast("list[Value]", rows[:count])
        if least is not None:
            self.least[step.path] = least
        if is_prescribed:
            self.points[address] = self.points[step.path] = [dict(self._keys(task, row)) for row in rows]
        elif step.formula:
            self.points.pop(step.path, None)

    def _keys(self, repeat: Task[RepeatStep], row: Frame) -> Iterator[tuple[str, str]]:
        """Those that read back as they are; a point without them is found by its place."""
        for task in (each for each in repeat.body if each.step.kind == "input" and each.step.prescribed):
            value = _value(task.formula, row) if task.formula else None
            written = str(value)
            if type(value) is Decimal:
                unit = own_unit(self.program, self.answers, task.symbol, row)
                written = f"{settled(unit.from_si(value)).normalize():f} {unit.symbol(self._language)}".strip()
            found = self.answers.form.at(row.prefix + task.step.name)
            with contextlib.suppress(Unreadable):
                if (
                    value is not None
                    and found
                    and isinstance(found[0], Field)
                    and settled(found[0].read(written)) == settled(value)
                ):
                    yield task.step.name, written

    def _go_group(self, task: Task[GroupStep], frame: Frame, live: bool | None) -> None:
        address, answers = frame.prefix + task.step.name, self.answers
        if task.kind == "means" and self._assuming:
            answers.take_standard(task.step.path, address)
        is_there = not task.step.optional or bool(answers.counts.get(address))
        inner = self._frame(task.scope, frame, address + ".", frame.number)
        frame.slots[task.slot + 1] = [inner]
        self._go(task.body, inner, _both(live, is_there or not self._assuming))
        if is_there and live is not False:
            frame.slots[task.slot] = inner
        elif self._assuming and live is not False:
            frame.keep_gap(task.symbol, task.step.id)


def _value(formula: Formula, frame: Frame) -> Value | None:
    try:
        return formula(frame)
    except (Fault, Unmeasured, ArithmeticError):
        return None


def _both(one: bool | None, other: bool | None) -> bool | None:
    return False if False in (one, other) else one and other


def _lists_points(step: Step) -> bool:
    return step.kind == "repeat" and bool(step.formula)
