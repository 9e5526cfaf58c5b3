"""One pass through a plan's steps with the answers so far.

A walk that may ask is a generator: it yields a Question where an answer is lacking, and goes on from there
once the answer is stored. One that may not ask notes what is missing. Both judge alike.
"""

from collections.abc import Callable, Container
from typing import cast

from poverka.data.answers import Answers
from poverka.maths.decimals import Fault
from poverka.record.outline import CHECK_KINDS, CheckStep, EachStep, GroupStep, LetStep, RepeatStep, Step
from poverka.runtime.checks import Judge
from poverka.runtime.frames import Frame, RunState, Value
from poverka.runtime.gaps import Absent, Unmeasured
from poverka.runtime.inputs import Inputs, Question, Questions
from poverka.runtime.program import Program, Task
from poverka.support import limits


class Walk(Inputs):
    def __init__(
        self,
        program: Program,
        answers: Answers,
        printed: Callable[[str], bool],
        *,
        asking: bool = False,
        waited: Container[str] = (),
        earlier: "Walk | None" = None,
    ) -> None:
        """`printed` says which errata take their printed form. `earlier` lends what errata do not affect."""
        super().__init__(program, answers, asking, waited)
        self.allowance = limits.WORK.most + 100 * len(answers.values)
        self.state = RunState(printed, self.allowance)
        self.frames_by_scope: list[list[Frame]] = [[] for _ in program.plan.scopes]
        self.frames: dict[str, Frame] = {}
        self.operations: list[Step] = []
        self._earlier = earlier
        self.root = self._frame(0, None, "", 0)

    def questions(self) -> Questions:
        program, earlier = self.program, self._earlier
        if earlier and earlier.findings.all_is_well:
            return self._block(program.volatile_tasks, self.root)
        return self._block(program.tasks if self._may_ask else program.silent_tasks, self.root)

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
        if self._earlier and (earlier := self._earlier.frames.get(prefix)):
            frame.slots, symbols = earlier.slots.copy(), self.program.plan.symbols
            for slot in self.program.volatile_slots[scope]:
                frame.slots[slot] = None
            frame.gaps = earlier.gaps and {at: gap for at, gap in earlier.gaps.items() if not symbols[at].volatile}
        self.frames[prefix], frame.scope = frame, scope
        self.frames_by_scope[scope].append(frame)
        return frame

    def _block(self, tasks: list[Task[Step]], frame: Frame) -> Questions:
        findings, values, reached, prefix = self.findings, self.answers.values, self.reached, frame.prefix
        for task in tasks:
            if findings.ended:
                return
            if task.kind == "input" and (address := prefix + task.step.name) in values and not self._pending:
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
        if self.findings.judges(task.kind):
            self.findings.check(task.step, frame, self._attempt(cast(Judge, task.get), task, frame))

    def _early(self, task: Task[CheckStep], frame: Frame) -> None:
        try:
            outcome = cast(Judge, task.get)(frame)
        except (Fault, Unmeasured):
            return
        if not outcome.passed and self.findings.judges("condition"):
            self.findings.check(task.step, frame, outcome)

    # ---- Blocks

    def _branch(self, task: Task[Step], frame: Frame) -> Questions | None:
        if not self._attempt(task.get, task, frame):
            return None
        self.findings.executed.append((task.step, frame))
        return self._block(task.body, frame)

    def _operation(self, task: Task[Step], frame: Frame) -> Questions:
        outermost = not self.operations and frame is self.root
        self.findings.ended |= outermost and self.findings.failed
        if not self.findings.ended and (steps := self._branch(task, frame)):
            self.operations.append(task.step)
            yield from steps
            self.operations.pop()
            self.findings.ended |= outermost and self.findings.failed

    def _repeat(self, task: Task[RepeatStep], frame: Frame) -> Questions:
        address = frame.prefix + task.step.name
        rows: list[Frame] = []
        walked = frame.slots[task.slot + 1] = cast("list[Value]", rows)
        least, most = self._extent(task, frame, address, 0 if task.step.optional else 1)
        counts = self.answers.counts
        while self._within_limit(task, frame):
            number = len(rows) + 1
            if number > counts.get(address, 0) and not (number <= (least or 0) and (self._asking or least == most)):
                if len(rows) == most or not self._may_grow(address, frame):
                    break
                yield from self._ask(Question("more", task, frame, address, item=number))
                continue
            rows.append(self._frame(task.scope, frame, f"{address}[{number}].", number))
            yield from self._block(task.body, rows[-1])
        if self._is_whole(task, frame, address, len(rows), least, most):
            frame.slots[task.slot] = walked

    def _each(self, task: Task[EachStep], frame: Frame) -> Questions:
        rows = self.program.plan.symbols[self.program.plan.scopes[task.scope].rows]
        for row in frame.rows(rows.slot)[:: -1 if task.step.reverse else 1]:
            yield from self._block(task.body, row)

    def _group(self, task: Task[GroupStep], frame: Frame) -> Questions:
        address = frame.prefix + task.step.name
        if task.kind == "means" and self.answers.offers:
            self.answers.take_standard(task.step.path, address)
        if task.step.optional:
            while task.kind == "group" and not self.answers.counts.get(address) and self._may_grow(address, frame):
                yield from self._ask(Question("more", task, frame, address))
            if not self.answers.counts.get(address):
                frame.keep_gap(task.symbol, task.step.id)
                return
        inner = self._frame(task.scope, frame, address + ".", frame.number)
        frame.slots[task.slot + 1] = [inner]
        yield from self._block(task.body, inner)
        frame.slots[task.slot] = inner


HANDLERS: dict[str, Callable[..., Questions | None]] = {
    **dict.fromkeys(("input", "detail"), Walk._input),
    **dict.fromkeys(CHECK_KINDS, Walk._check),
    **dict.fromkeys(("if", "else"), Walk._branch),
    **dict.fromkeys(("group", "means"), Walk._group),
    **dict.fromkeys(("say", "wait"), Walk._instruction),
    **dict.fromkeys(("budget", "chart"), Walk._shown),
    "details": Walk._details,
    "operation": Walk._operation,
    "let": Walk._let,
    "early": Walk._early,
    "repeat": Walk._repeat,
    "each": Walk._each,
}
