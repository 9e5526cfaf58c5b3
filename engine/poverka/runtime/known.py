"""The answers that a run has without asking: the lab's usual ones, those of its standards, and the row before."""

from dataclasses import replace

from poverka.data.answers import Answers
from poverka.maths.decimals import Fault
from poverka.record.model import Entry
from poverka.record.outline import InputStep, Step
from poverka.runtime.frames import Frame, Value
from poverka.runtime.gaps import Absent, Unmeasured
from poverka.runtime.tasks import Task


class KnownAnswers:
    def __init__(self, answers: Answers) -> None:
        self.answers = answers
        self.before: dict[str, str] = {}
        """By the path of an input that may carry, its address in the row before, if it has a value there."""

    def take(self, step: InputStep, frame: Frame, address: str) -> None:
        """Put a usual or a carried answer where there is none."""
        answers = self.answers
        if address in answers.values:
            return
        usual = answers.usual_for(step.path, address)
        if usual and usual.entered:
            entry = replace(usual, address=address)
            answers.put(entry, answers.read(entry))
        elif step.carry and (before := self.before.get(step.path)):
            is_blank = frame.prefix in answers.supplied and address not in answers.declined
            if is_blank or address in answers.skipped:
                earlier = answers.entries[before]
                answers.put(
                    Entry(address, earlier.entered, "carried", origin=earlier.origin or before), answers.values[before]
                )

    def carry(self, step: InputStep) -> Value | None:
        value: Value | None = self.answers.values.get(self.before.get(step.path, "")) if step.carry else None
        return value

    def is_settled(self, step: InputStep, address: str, origin: str) -> bool:
        """The lab file gives the default of an optional input, or says that it is taken."""
        answers = self.answers
        entry = answers.entries.get(origin) or answers.entries.get(origin + "[1]")
        is_the_labs = entry is not None and entry.source == "lab" and address not in answers.declined
        return is_the_labs or answers.usual_for(step.path, address) is not None

    def origin(self, task: Task[Step], frame: Frame, default: Value | None) -> str:
        """The address in a means of the value that a default is, or else of the first that it is computed from."""
        answers, found = self.answers, []
        for rows, name in task.lookups:
            try:
                row = rows(frame)
            except (Fault, Unmeasured, ArithmeticError):
                continue
            if isinstance(row, Frame) and (
                row.prefix + name in answers.values or answers.counts.get(row.prefix + name)
            ):
                found.append(row.prefix + name)
        return next((each for each in found if answers.values.get(each) == default), found[0] if found else "")

    def lacking_key(self, task: Task[InputStep], frame: Frame) -> tuple[str, int] | None:
        """The optional input of this row without which a default's row is not found: its address and its step."""
        for rows, _ in task.lookups:
            try:
                rows(frame)
            except Absent as gap:
                found = self.answers.form.at(gap.optional_input[0]) if gap.optional_input else None
                if found and isinstance(found[0].step, InputStep):
                    return gap.optional_input
            except (Fault, Unmeasured, ArithmeticError):
                continue
        return None
