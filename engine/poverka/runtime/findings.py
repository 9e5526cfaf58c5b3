"""What a walk has found, and the verdict that follows from it."""

from typing import Any

from poverka.errors import DataError, EvaluationError, Problem
from poverka.maths.decimals import Fault, arithmetic_fault
from poverka.plan.model import PARENT, PREFIX
from poverka.record.model import Missing, Verdict
from poverka.record.outline import Step, every_part
from poverka.runtime.checks import Outcome
from poverka.runtime.formulas import Frame
from poverka.runtime.gaps import Absent
from poverka.runtime.program import Program
from poverka.runtime.quoting import quoted
from poverka.text import Text, as_text, joined


class Findings:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.checks: dict[tuple[int, str], tuple[Step, Outcome | None]] = {}
        """By step and row; None for a check whose inputs are missing."""
        self.missing: dict[str, Missing] = {}
        self.problems: list[Problem] = []
        self.defaults: list[str] = []
        self.executed: list[tuple[Step, Frame]] = []
        self.shown: list[tuple[Step, Frame, dict[str, Any]]] = []
        """Budgets and charts."""
        self.failed = self.voided = self.insufficient = self.blocked = self.ended = False
        self._faults: list[Fault] = []

    @property
    def halted(self) -> bool:
        """No further answer can lead to a pass."""
        return self.voided or self.insufficient or bool(self.problems)

    @property
    def all_is_well(self) -> bool:
        return not (self.halted or self.failed or self.blocked or self.missing)

    @property
    def verdict(self) -> Verdict:
        """Raises DataError if the data cannot be judged. An instrument fails only by a whole, valid run."""
        if self.problems:
            raise (EvaluationError if self._faults else DataError)(self.problems)
        if self.voided:
            return "void"
        if self.missing or self.blocked or self.insufficient:
            return "incomplete"
        return "fail" if self.failed else "pass"

    def judges(self, kind: str) -> bool:
        """A void run or impossible data say nothing about the instrument, and too few data say nothing at all."""
        if kind == "valid":
            return True
        return not self.insufficient and (kind == "condition" or not (self.voided or self.problems))

    def check(self, step: Step, frame: Frame, outcome: Outcome | None) -> None:
        if step.kind == "valid":
            if outcome and not outcome.passed:
                told = outcome.told()
                cause = Text("impossible data: ", "недопустимые данные: ") + _named(step)
                cause = cause + ": " + told if told else cause
                self.refuse(frame[PREFIX][:-1], cause + self._values(step, frame))
            return
        self.checks[step.id, frame[PREFIX]] = step, outcome
        if outcome and not outcome.passed:
            self.failed |= step.kind == "require"
            self.voided |= step.kind == "condition"
            self.insufficient |= step.kind == "need"

    def lack(self, address: str, step: Step, have: int | None = None, need: int | None = None) -> None:
        self.blocked = True
        if not self.voided:
            self.missing.setdefault(address, Missing(address, step.id, have, need))

    def refuse(self, address: str, cause: Text) -> None:
        self.problems.append(Problem(address, cause))

    def gap(self, gap: Exception, step: Step, frame: Frame) -> None:
        """A step has no value. Whatever the reason, the run cannot pass."""
        self.blocked = True
        fault = arithmetic_fault(gap) if isinstance(gap, ArithmeticError) else gap
        if isinstance(fault, Absent) and fault.optional_input:
            address, optional = fault.optional_input
            self.lack(address, self.program.steps[optional])
        elif isinstance(fault, Fault) and not (self.voided or self.insufficient) and self._is_new(fault):
            self._faults.append(fault)
            if fault.origin:
                step, frame = self.program.steps[fault.origin[0]], fault.origin[1]
            self.refuse(
                frame[PREFIX][:-1],
                _named(step, self._clause(step)) + ": " + fault.cause + self._values(step, frame),
            )

    def _is_new(self, fault: Fault) -> bool:
        after_refusal = bool(self.problems) and not self._faults
        return not after_refusal and len(self._faults) < 50 and all(fault is not known for known in self._faults)

    def _clause(self, step: Step) -> str:
        """A step without a clause is under that of the block around it."""
        around = (outer for outer in reversed(self.program.steps.values()) if _holds(outer, step))
        return step.clause or next((outer.clause for outer in around if outer.clause), "")

    def _values(self, step: Step, frame: Frame) -> Text:
        scopes, told = self.program.plan.scopes, []
        for name, path in dict.fromkeys((p[1], p[2]) for p in every_part(step.formula) if p[0] == "name" and p[2]):
            symbol, holder = self.program.symbols_by_path.get(path), frame
            while symbol and holder and _scope_path(holder) != scopes[symbol.scope].path:
                holder = holder[PARENT]
            if symbol and holder and holder[symbol.slot] is not None:
                told.append(f"{name} = " + quoted(holder[symbol.slot], symbol.unit or ""))
            elif symbol and (column := self._column(symbol.scope, symbol.slot, frame)):
                told.append(f"{name} = " + quoted(column, symbol.unit or ""))
        return " (" + joined("; ", told) + ")" if told else as_text("")

    def _column(self, scope: int, slot: int, frame: Frame) -> list[Any]:
        plan = self.program.plan
        rows = plan.symbols[plan.scopes[scope].rows]
        while frame and _scope_path(frame) != plan.scopes[rows.scope].path:
            frame = frame[PARENT]
        return [row[slot] for row in frame[rows.slot + 1] or () if row[slot] is not None] if frame else []


def _scope_path(frame: Frame) -> str:
    return ".".join(part.partition("[")[0] for part in frame[PREFIX].split(".") if part)


def _holds(outer: Step, step: Step) -> bool:
    return any(inner is step or _holds(inner, step) for inner in outer.steps)


def _named(step: Step, clause: str = "") -> Text:
    name = as_text(step.name or step.kind) + (" «" + step.label + "»" if step.label else "")
    name = Text(name.en.replace("«", '"').replace("»", '"'), name.ru)
    if step.formula_number:
        name += Text(", formula ", ", формула ") + f"({step.formula_number})"
    return name + (f", §{clause or step.clause}" if clause or step.clause else "")
