"""One pass through a plan's steps with the answers so far.

A walk that may ask is a generator: it yields a Question where an answer is lacking, and goes on from there
once the answer is stored. One that may not ask notes what is missing. Both judge alike.
"""

import contextlib
from collections.abc import Callable, Container, Sequence
from typing import cast

from poverka.data.answers import Answers
from poverka.data.previous import rows_left_out
from poverka.maths.decimals import Fault
from poverka.record.decision import OVERLOAD
from poverka.record.outline import (
    CHECK_KINDS,
    ApplyStep,
    CheckStep,
    EachStep,
    GroupStep,
    InputStep,
    LetStep,
    OperationStep,
    Option,
    RepeatStep,
    Step,
)
from poverka.runtime.checks import Outcome, in_unit
from poverka.runtime.frames import Frame, RunState, Value
from poverka.runtime.gaps import Absent, Overloaded, Unmeasured
from poverka.runtime.inputs import Inputs, Placed, Question, Questions
from poverka.runtime.own_units import own_unit, take_bare_keys
from poverka.runtime.points import match_points
from poverka.runtime.program import Program
from poverka.runtime.rig import Rig
from poverka.runtime.second_pass import replace_pass
from poverka.runtime.standing import Standing
from poverka.runtime.tasks import Task, Volatile
from poverka.support import limits
from poverka.support.spelling import folded
from poverka.text import Text

_OVERLOAD = Outcome(False, failed_items=(Option("overload", OVERLOAD),))
_BARE = Rig()


class Walk(Inputs):
    def __init__(
        self,
        program: Program,
        answers: Answers,
        printed: Callable[[str], bool],
        *,
        asking: bool = False,
        waited: Container[str] = (),
        lenders: "Sequence[tuple[Walk, Volatile]]" = (),
    ) -> None:
        """`printed` says which errata take their printed form.

        The first of the `lenders` that has a row lends all of it but what is volatile.
        """
        super().__init__(program, answers, asking, waited)
        self.allowance = limits.WORK.most + 100 * len(answers.values)
        self.state = RunState(printed, self.allowance)
        self.frames_by_scope: list[list[Frame]] = [[] for _ in program.plan.scopes]
        self.frames: dict[str, Frame] = {}
        self.operations: list[OperationStep] = []
        self._rig = _BARE
        self._rigs_at_waits: dict[tuple[int, str], Rig] = {}
        self.every_applied: list[Placed] = []
        self.passed_under: list[tuple[str, Rig, Frame]] = []
        """The inputs that it has come to, with the bench as it stands at each. Whoever reads them removes them."""
        self._out: set[Standing] = set()
        """The instruments whose verification has ended."""
        self.state.has_passed = self.findings.has_passed
        self.state.takes_default = answers.takes_default
        self._lenders = lenders
        self.instructed = False
        """It goes through instructions although it may not ask."""
        self.root = self._frame(0, None, "", 0)

    def questions(self) -> Questions:
        program, lenders = self.program, self._lenders
        if lenders and all(walk.findings.all_is_well for walk, _ in lenders):
            tasks = lenders[0][1].tasks
        else:
            tasks = program.tasks if self._may_ask or self.instructed else program.silent_tasks
        yield from self._block(tasks, self.root)
        for address, step in self.findings.overloads.items():
            self.findings.lack(address, step)
        if program.instruments:
            self._require_serials(program.instruments)

    def _require_serials(self, repeat: RepeatStep) -> None:
        """Either each row is an instrument with a number of its own, or all of them make one."""
        rows = [f"{repeat.name}[{number + 1}]" for number in range(self.answers.counts.get(repeat.name, 0))]
        serials = {row: self.answers.values.get(f"{row}.serial") for row in rows}
        step, seen = self.program.asked[self.program.numbers_by_path[f"{repeat.name}.serial"]].step, set()
        for row, serial in serials.items() if any(serials.values()) else ():
            self.findings.standing(row)
            if serial is None:
                self.findings.lack(f"{row}.serial", step)
            elif folded(str(serial)) in seen:
                cause = Text("another instrument has this serial number", "этот заводской номер уже есть в поверке")
                self.findings.refuse(f"{row}.serial", cause)
            seen.add(folded(str(serial)))

    def finish(self) -> "Walk":
        for _ in self.questions():
            raise AssertionError("this walk may not ask")
        return self

    def release(self) -> None:
        """Free the frames now: they refer to each other, and would wait for the cycle collector."""
        for frame in self.frames.values():
            frame.slots, frame.gaps = [], None

    def _frame(self, scope: int, parent: Frame | None, prefix: str, number: int) -> Frame:
        frame = Frame(self.state, [None] * self.program.plan.scopes[scope].size, parent, prefix, number)
        for lender, volatile in self._lenders:
            if lent := lender.frames.get(prefix):
                frame.slots = lent.slots.copy()
                for slot in volatile.slots[scope]:
                    frame.slots[slot] = None
                frame.gaps = lent.gaps and {at: gap for at, gap in lent.gaps.items() if at not in volatile.symbols}
                break
        self.frames[prefix], frame.scope = frame, scope
        self.frames_by_scope[scope].append(frame)
        return frame

    def _block(self, tasks: list[Task[Step]], frame: Frame) -> Questions:
        findings, values, reached, prefix = self.findings, self.answers.values, self.reached, frame.prefix
        for task in tasks:
            if findings.ended:
                return
            if self._rig is not _BARE and task.kind == "input":
                self.passed_under.append((prefix + task.step.name, self._rig, frame))
            if task.is_plain and (address := prefix + task.step.name) in values and not self._pending:
                frame.slots[task.slot] = values[address]
                reached.add(address)
            elif (inner := HANDLERS[task.kind](self, task, frame)) is not None:
                yield from inner

    # ---- Values and checks

    def _let(self, task: Task[LetStep], frame: Frame) -> None:
        if frame.slots[task.slot] is None:
            try:
                task.get(frame)
            except (Fault, Unmeasured) as gap:
                if not (task.step.optional and isinstance(gap, Absent)):
                    self.findings.gap(gap, task.step, frame)

    def _shown(self, task: Task[Step], frame: Frame) -> None:
        result = self._attempt(task.formula or task.get, task, frame)
        if isinstance(result, dict):
            self.findings.shown.append((task.step, frame, result))

    def _check(self, task: Task[CheckStep], frame: Frame) -> None:
        findings, outcome = self.findings, None
        if not findings.judges(task.kind, frame):
            return
        try:
            outcome = task.judge(frame)
        except Overloaded as overload:
            if task.kind != "require":
                return
            findings.overloads.pop(overload.address, None)
            outcome = _OVERLOAD
        except (Fault, Unmeasured) as gap:
            findings.gap(gap, task.step, frame)
        if outcome and task.like >= 0:
            outcome = in_unit(outcome, own_unit(self.program, self.answers, task.like, frame))
        goes_on = outcome and not outcome.passed and any(operation.go_on for operation in self.operations)
        findings.check(task.step, frame, outcome, ends=not goes_on)

    def _early(self, task: Task[CheckStep], frame: Frame) -> None:
        try:
            outcome = task.judge(frame)
        except (Fault, Unmeasured):
            return
        if not outcome.passed and self.findings.judges("condition", frame):
            self.findings.check(task.step, frame, outcome)

    # ---- Blocks

    def _branch(self, task: Task[Step], frame: Frame) -> Questions | None:
        if not self._attempt(task.get, task, frame):
            return None
        self.findings.executed.append((task.step, frame))
        return self._block(task.body, frame)

    def _apply(self, task: Task[ApplyStep], frame: Frame) -> None:
        def settings(own: Frame) -> bool:
            for setting, formula in task.settings:
                with contextlib.suppress(*(() if setting.name == "level" else (Absent,))):
                    formula(own)
            return True

        self._rig = self._rig.without(task.step.role)
        if self._attempt(settings, task, frame):
            self._rig = self._rig.giving(task.step.role, (task, frame))
            self.every_applied.append((task, frame))
            self._instruction(task, frame)

    def _connect(self, task: Task[Step], frame: Frame) -> None:
        self._rig = self._rig.released((task, frame))
        self._instruction(task, frame)

    def _wait(self, task: Task[Step], frame: Frame) -> None:
        self._rigs_at_waits[task.step.id, frame.prefix] = self._rig
        self._instruction(task, frame)

    def rig_at(self, question: Question) -> Rig:
        """A wait comes up only once the walk is at the next input, when the sources may have been told more."""
        return self._rigs_at_waits.get((question.task.step.id, question.frame.prefix), self._rig)

    def _end_the_failed(self, frame: Frame) -> None:
        """Between outermost operations."""
        findings, repeat = self.findings, self.program.instruments
        if not self.operations and frame is self.root:
            self._out = {each for each in findings.apart.values() if each.is_out} if findings.apart else self._out
            self._rig = self._rig.released() if self.every_applied else self._rig
            all_out = repeat and self._out and len(self._out) == self.answers.counts.get(repeat.name)
            findings.ended |= any(findings.unmet.values()) or bool(all_out)

    def _operation(self, task: Task[OperationStep], frame: Frame) -> Questions:
        self._end_the_failed(frame)
        if not self.findings.ended and (steps := self._branch(task, frame)):
            self.operations.append(task.step)
            yield from steps
            self.operations.pop()
            self._end_the_failed(frame)

    def _repeat(self, task: Task[RepeatStep], frame: Frame) -> Questions:
        address = frame.prefix + task.step.name
        rows: list[Frame] = []
        walked = frame.slots[task.slot + 1] = cast("list[Value]", rows)
        least, most = self._extent(task, frame, address, 0 if task.step.optional else 1)
        counts = self.answers.counts
        if task.step.formula and not self._has_points(task, frame, address, least):
            return
        while self._within_limit(task, frame):
            number = len(rows) + 1
            if number > counts.get(address, 0) and not (number <= (least or 0) and (self._asking or least == most)):
                wanted = len(rows) != most and self._has_another(task, frame, address, len(rows))
                if wanted is None:
                    yield from self._ask(Question("more", task, frame, address, item=number))
                    continue
                if not wanted:
                    break
            if not self._has_room(task, frame):
                return
            rows.append(self._frame(task.scope, frame, f"{address}[{number}].", number))
            yield from self._block(task.body, rows[-1])
        if self._is_whole(task, frame, address, len(rows), least, most):
            frame.slots[task.slot] = walked
            if self.answers.offers and (cause := rows_left_out(self.answers, task.step, address, len(rows))):
                self.findings.refuse(address, cause)

    def _has_room(self, task: Task[RepeatStep], frame: Frame) -> bool:
        try:
            self.state.take_room(self.program.plan.scopes[task.scope].size)
        except Fault as fault:
            self.findings.gap(fault, task.step, frame)
            self.findings.ended = True
        return not self.findings.ended

    def _has_another(self, task: Task[RepeatStep | GroupStep], frame: Frame, address: str, count: int) -> bool | None:
        """Whether a row follows the `count` that there are, or an optional part is there. None: the verifier says."""
        answers, path = self.answers, task.step.path
        usual = answers.usual_for(path, address)
        rows = int(str(usual.entered)) if usual else 0
        if rows and task.kind == "group" and address not in answers.counts:
            answers.counts |= {} if self._may_ask else {address: 1}
            return True
        may_grow = self._may_grow(address, frame) and f"{path}." not in self.program.tables
        if may_grow and ((usual and count < rows) or self._is_needed(path, address, frame, count)):
            return True
        if usual and count >= rows and not self.findings.halted:
            answers.open.discard(address)
        return None if may_grow and not usual else False

    def _is_needed(self, path: str, address: str, frame: Frame, count: int) -> bool:
        """Without more at this address, a `need` of the methodology would fail for the lack of it."""
        needs = self.program.row_needs.get(path)
        if not needs:
            return False
        answers = self.answers.copy()
        answers.counts[address] = count
        answers.open.discard(address)
        trial = Walk(self.program, answers, self.state.prints).finish()
        trial.release()
        return any(
            not outcome.passed if outcome else not count and address in trial.findings.missing
            for (step, prefix), (_, outcome) in trial.findings.checks.items()
            if step in needs and prefix.startswith(frame.prefix)
        )

    def _has_points(self, task: Task[RepeatStep], frame: Frame, address: str, count: int | None) -> bool:
        """Whether the points are known, and the rows of the data are matched to them."""
        if count == 0 and not task.step.optional:
            self.findings.gap(Fault(Text("no point is prescribed", "не задано ни одной точки")), task.step, frame)
        if count is None or count > limits.ROWS.most or address in self.answers.matched:
            return count is not None
        keys, points = [each for each in task.body if each.step.kind == "input" and each.step.prescribed], []
        for number in range(1, count + 1):
            row = Frame(self.state, [None] * self.program.plan.scopes[task.scope].size, frame, frame.prefix, number)
            points.append({key.step.name: self._default(cast(Task[InputStep], key), row) for key in keys})
            for key in keys if number == 1 else ():
                take_bare_keys(self.program, self.answers, key.symbol, row, address)
        problems = match_points(self.answers, address, points, self.program.paired.get(task.step.path, ()))
        self.findings.problems += problems
        self.answers.matched |= set() if problems else {address}
        return not problems

    def _each(self, task: Task[EachStep], frame: Frame) -> Questions:
        rows = self.program.plan.symbols[self.program.plan.scopes[task.scope].rows]
        for row in frame.rows(rows.slot)[:: -1 if task.step.reverse else 1]:
            if not (task.skips and self.findings.standing(row.prefix) in self._out):
                yield from self._block(task.body, row)

    def _group(self, task: Task[GroupStep], frame: Frame) -> Questions:
        address = frame.prefix + task.step.name
        if task.kind == "means" and self.answers.offers:
            self.answers.take_standard(task.step.path, address)
        if task.step.optional:
            is_there: bool | None = bool(self.answers.counts.get(address))
            while task.kind == "group" and not is_there:
                if (is_there := self._has_another(task, frame, address, 0)) is not None:
                    break
                yield from self._ask(Question("more", task, frame, address))
                is_there = bool(self.answers.counts.get(address))
            if not is_there:
                frame.keep_gap(task.symbol, task.step.id)
                return
        inner = self._frame(task.scope, frame, address + ".", frame.number)
        frame.slots[task.slot + 1] = [inner]
        yield from self._block(task.body, inner)
        frame.slots[task.slot] = inner
        if task.step.replacing:
            replace_pass(self.findings, self.frames, f"{frame.prefix}{task.step.replacing}.", inner.prefix)


HANDLERS: dict[str, Callable[..., Questions | None]] = {
    **dict.fromkeys(("input", "detail"), Walk._input),
    **dict.fromkeys(CHECK_KINDS, Walk._check),
    **dict.fromkeys(("if", "else"), Walk._branch),
    **dict.fromkeys(("group", "means"), Walk._group),
    **dict.fromkeys(("budget", "chart"), Walk._shown),
    "say": Walk._instruction,
    "wait": Walk._wait,
    "apply": Walk._apply,
    "connect": Walk._connect,
    "details": Walk._details,
    "operation": Walk._operation,
    "let": Walk._let,
    "early": Walk._early,
    "repeat": Walk._repeat,
    "each": Walk._each,
}
