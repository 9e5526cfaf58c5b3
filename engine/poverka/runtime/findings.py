"""What a walk has found, and the verdict that follows from it."""

from poverka.data.answers import Answers
from poverka.errors import DataError, EvaluationError, Problem
from poverka.maths.decimals import Fault, arithmetic_fault
from poverka.plan.model import Symbol
from poverka.record.formula import names
from poverka.record.model import Missing, Verdict
from poverka.record.outline import CheckStep, Step
from poverka.record.quoting import quoted
from poverka.record.reading import path_of
from poverka.runtime.checks import Outcome
from poverka.runtime.frames import Frame
from poverka.runtime.gaps import Absent, Overloaded
from poverka.runtime.program import Program
from poverka.runtime.sources import Result
from poverka.runtime.standing import CheckKey, Standing, verdict_of
from poverka.text import Text, as_text, joined


class Findings(Standing):
    """As a Standing, it has what bears on the whole run."""

    def __init__(self, program: Program, answers: Answers) -> None:
        super().__init__()
        self.program, self._answers = program, answers
        self.checks: dict[CheckKey, tuple[CheckStep, Outcome | None]] = {}
        """None for a check whose inputs are missing."""
        self.superseded: set[CheckKey] = set()
        self.passes: dict[str, list[str]] = {}
        """By the prefix of a pass that replaces or is replaced, those of all such passes, in their order."""
        self.unrepeated: list[tuple[str, Step | None]] = []
        """The rows and items of earlier passes that the last one lacks; with a step, a failure that so stands."""
        self.apart: dict[str, Standing] = {}
        """By row, the instruments that have a verdict of their own."""
        self.missing: dict[str, Missing] = {}
        self.overloads: dict[str, Step] = {}
        """Those that no requirement has met yet."""
        self.problems: list[Problem] = []
        self.defaults: list[str] = []
        self.origins: dict[str, str] = {}
        """For the defaults that a means gave, the address of its value."""
        self.executed: list[tuple[Step, Frame]] = []
        self.shown: list[tuple[Step, Frame, Result]] = []
        """Budgets and charts."""
        self.ended = False
        self._faults: list[Fault] = []

    @property
    def standings(self) -> list[Standing]:
        return [self, *self.apart.values()]

    def standing(self, address: str) -> Standing:
        """That of the instrument which the address belongs to."""
        repeat = self.program.instruments
        if repeat and address.startswith(repeat.name + "["):
            row = address.partition(".")[0]
            if f"{row}.serial" in self._answers.values:
                return self.apart.setdefault(row, Standing())
        return self

    @property
    def halted(self) -> bool:
        """No further answer can lead to a pass."""
        return self.voided or self.insufficient or bool(self.problems)

    @property
    def all_is_well(self) -> bool:
        return not (self.problems or self.superseded) and verdict_of(*self.standings) == "pass"

    @property
    def verdict(self) -> Verdict:
        """Raises DataError if the data cannot be judged."""
        if self.problems:
            raise (EvaluationError if self._faults else DataError)(self.problems)
        return verdict_of(*self.standings)

    def is_stopped(self, address: str) -> bool:
        """The run may not have come to this address, or to all that the instrument which it belongs to needs."""
        own = self.standing(address)
        return self.halted or self.blocked or own.blocked or own.voided or own.insufficient

    def judges(self, kind: str, frame: Frame) -> bool:
        """A void run or impossible data say nothing about the instrument, and too few data say nothing at all."""
        if kind == "valid":
            return True
        own = self.standing(frame.prefix) if self.apart else self
        is_void = self.voided or own.voided or self.problems
        return not (self.insufficient or own.insufficient) and (kind == "condition" or not is_void)

    def check(self, step: CheckStep, frame: Frame, outcome: Outcome | None, *, ends: bool = True) -> None:
        if step.kind == "valid":
            if outcome and not outcome.passed:
                told = outcome.told()
                cause = Text("impossible data: ", "недопустимые данные: ") + _named(step)
                cause = cause + ": " + told if told else cause
                self.refuse(frame.row, cause + self._values(step, frame))
            return
        self.checks[step.id, frame.prefix] = step, outcome
        if outcome and not outcome.passed:
            own = self.standing(frame.prefix)
            kind = "condition" if outcome.band and not outcome.band.decides else step.kind
            own.unmet |= {(step.id, frame.prefix): ends} if kind == "require" else {}
            own.voided |= kind == "condition"
            own.insufficient |= kind == "need"

    def supersede(self, again: set[CheckKey]) -> None:
        """These requirements have been judged again."""
        self.superseded |= again
        for standing in self.standings:
            standing.unmet = {key: ends for key, ends in standing.unmet.items() if key not in again}

    def has_passed(self, frame: Frame) -> bool:
        unmet = (key for standing in self.standings for key in standing.unmet)
        failed = (key for key in self.superseded if (outcome := self.checks[key][1]) and not outcome.passed)
        return not any(prefix.startswith(frame.prefix) for _, prefix in (*unmet, *failed))

    def lack(self, address: str, step: Step, have: int | None = None, need: int | None = None) -> None:
        own = self.standing(address)
        own.blocked = True
        if not (self.voided or own.voided):
            self.missing.setdefault(address, Missing(address, step.id, have, need))

    def refuse(self, address: str, cause: Text) -> None:
        self.problems.append(Problem(address, cause))

    def gap(self, gap: Exception, step: Step, frame: Frame) -> None:
        """A step has no value. Whatever the reason, the run cannot pass."""
        if isinstance(gap, Overloaded):
            return
        own = self.standing(frame.prefix)
        own.blocked = True
        fault = arithmetic_fault(gap) if isinstance(gap, ArithmeticError) else gap
        if isinstance(fault, Absent) and fault.optional_input:
            address, optional = fault.optional_input
            self.lack(address, self.program.steps[optional])
        elif (
            isinstance(fault, Fault)
            and not any(s.voided or s.insufficient for s in (self, own))
            and self._is_new(fault)
        ):
            self._faults.append(fault)
            if fault.origin and isinstance(fault.origin[1], Frame):
                step, frame = self.program.steps[fault.origin[0]], fault.origin[1]
            self.refuse(
                frame.row,
                _named(step, self._clause(step)) + ": " + fault.cause + fault.calls + self._values(step, frame),
            )

    def _is_new(self, fault: Fault) -> bool:
        after_refusal = bool(self.problems) and not self._faults
        return not after_refusal and len(self._faults) < 50 and all(fault is not known for known in self._faults)

    def _clause(self, step: Step) -> str:
        """A step without a clause is under that of the block around it."""
        around = (outer for outer in reversed(self.program.steps.values()) if _holds(outer, step))
        return step.clause or next((outer.clause for outer in around if outer.clause), "")

    def _values(self, step: Step, frame: Frame) -> Text:
        told = []
        for name, path in dict.fromkeys((each.name, each.path or "") for each in names(step.expression)):
            if (symbol := self.program.symbols_by_path.get(path)) and (value := self._seen(symbol, frame)) is not None:
                told.append(f"{name} = " + quoted(value, symbol.unit or ""))
        return " (" + joined("; ", told) + ")" if told else as_text("")

    def _seen(self, symbol: Symbol, frame: Frame) -> object:
        """Its value in the frame or around it, or else its column."""
        plan = self.program.plan
        if holder := _frame_of(plan.scopes[symbol.scope].path, frame):
            return holder.slots[symbol.slot]
        rows = plan.symbols[plan.scopes[symbol.scope].rows]
        holder = _frame_of(plan.scopes[rows.scope].path, frame)
        cells = (row.slots[symbol.slot] for row in (holder.rows(rows.slot) if holder else ()))
        return [cell for cell in cells if cell is not None] or None


def _frame_of(path: str, frame: Frame | None) -> Frame | None:
    while frame and path_of(frame.row) != path:
        frame = frame.parent
    return frame


def _holds(outer: Step, step: Step) -> bool:
    return any(inner is step or _holds(inner, step) for inner in outer.steps)


def _named(step: Step, clause: str = "") -> Text:
    name = as_text(step.name or step.kind) + (" «" + step.label + "»" if step.label else "")
    name = Text(name.en.replace("«", '"').replace("»", '"'), name.ru)
    if step.formula_number:
        name += Text(", formula ", ", формула ") + f"({step.formula_number})"
    return name + (f", §{clause or step.clause}" if clause or step.clause else "")
