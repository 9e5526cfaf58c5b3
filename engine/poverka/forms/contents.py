"""What a form holds, whatever its format: which inputs, in what order, with how many rows and what answers."""

import re
from collections.abc import Mapping

from poverka.data.fields import Entered, Field
from poverka.data.form import Form
from poverka.data.lab import Lab
from poverka.errors import PoverkaError
from poverka.forms.branches import possible_steps
from poverka.forms.outlook import Outlook
from poverka.record.formula import Call, Name, Number, parse
from poverka.record.outline import (
    DataStep,
    Formula,
    GroupStep,
    InputStep,
    Outline,
    RepeatStep,
    Step,
    every_step,
    is_standard,
)
from poverka.record.reading import path_of
from poverka.record.twins import twins_of
from poverka.support import limits
from poverka.support.spelling import suggestion
from poverka.text import Language, Text

FIRST = ("date", "serial", "owner", "verifier")
_FEW = 3
_SPARE = 2
_MANY_INPUTS = 30


class Contents:
    def __init__(
        self, outline: Outline, outlook: Outlook, language: Language, rows: Mapping[str, int], lab: Lab | None
    ) -> None:
        """`rows` asks for so many rows or items, by path. With a `lab`, a means is named and not described."""
        self.outline, self.outlook, self.language, self.lab = outline, outlook, language, lab
        answers = self.answers = outlook.answers
        self.form = answers.form
        self._steps = {s.path: s for s in reversed([*every_step(outline.steps)]) if isinstance(s, DataStep)}
        self._asked = {self._sized(name): count for name, count in rows.items()}
        self._given: dict[str, int] = {}
        """The paths that have answers, each with its greatest number of rows or items."""
        for address in (*answers.entries, *answers.standards):
            for end in re.finditer(r"(?:\[(\d+)\])?(?:\.|$)", address):
                path = re.sub(r"\[\d+\]", "", address[: end.start()])
                self._given[path] = max(self._given.get(path, 0), int(end[1] or 0))
        self._operations: dict[str, Step | None] = {}
        self._sure: set[str] = set()
        for step, operation, sure in possible_steps(outline.steps, outlook.turns):
            if isinstance(step, DataStep):
                self._sure |= {step.path} if sure else set()
                self._operations.setdefault(step.path, operation)
        self._order = {path: place for place, path in enumerate(self._operations)}
        self._spare = {
            key
            for key, twin in twins_of(outline).items()
            if twin.is_spare and any(own.kind == "let" or self._has(own.path) for own in twin.own)
        }
        """The details that the form asks for under another name."""
        benches = (step.path for step in self._steps.values() if step.kind == "repeat" and step.instruments)
        self._spare |= {"serial" for path in benches if f"{path}.serial" in outlook.needed}
        self._room = 0

    def _has(self, path: str) -> bool:
        """The input can apply, and is in no optional part."""
        outer = path.rpartition(".")[0]
        return path in self._operations and (not outer or (not self._steps[outer].optional and self._has(outer)))

    def _sized(self, name: str) -> str:
        paths = [p for p, step in self._steps.items() if not isinstance(step, InputStep) or step.listed]
        found = [name] if name in self._steps else [path for path in paths if path.endswith(f".{name}")]
        if len(found) == 1:
            return found[0]
        cause = Text(
            f"--rows: '{name}' is not one repeat, list or group", f"--rows: «{name}» — не повтор, список или группа"
        )
        hint = suggestion(name, found or paths) or Text("there are: ", "есть: ") + (", ".join(found or paths) or "—")
        raise PoverkaError(cause + "; " + hint)

    def entries(self, form: Form) -> list[Field | Form]:
        """The date and whose instrument it is; the inputs and rows as they are measured; other details; the means."""
        kept = [entry for entry in form.entries.values() if self._is_wanted(entry) or self._is_usual(entry, form)]
        return sorted(kept, key=lambda entry: (tier(entry, form), self.turn(entry)))

    def turn(self, entry: Field | Form) -> int:
        return self._order.get(step_of(entry).path, len(self._order))

    def left_out(self, form: Form | None = None) -> list[DataStep]:
        """The optional parts of rows that the form has only if they are asked for."""
        form, steps = form or self.form, []
        kept = self.entries(form)
        for entry in form.entries.values():
            if isinstance(entry, Form) and entry in kept:
                steps += self.left_out(entry)
            elif isinstance(entry, Form) and entry.path in self._operations and self._asked.get(entry.path) != 0:
                steps.append(step_of(entry))
        return steps

    def _is_wanted(self, entry: Field | Form) -> bool:
        path = step_of(entry).path
        return path in self._given or any(n and f"{each}.".startswith(f"{path}.") for each, n in self._asked.items())

    def _is_usual(self, entry: Field | Form, form: Form) -> bool:
        step = step_of(entry)
        if step.path not in self._operations or self._asked.get(step.path) == 0:
            return False
        if isinstance(entry, Field):
            is_of_a_part = entry.step.standard and self._is_in_rows(form.path) and not form.is_means
            if step.path in self._spare or (is_of_a_part and step.name != "serial"):
                return False
            return not (self.lab and entry.step.standard and step.path.startswith("lab_")) and not self.is_the_labs(
                step
            )
        # A further test of one weight may have a hundred inputs, and most rows have none of them.
        is_rare = step.optional or (step.path not in self._sure and len(entry.entries) > _MANY_INPUTS)
        return not (is_rare and self._is_in_rows(form.path))

    def own_serial(self, rows: Form) -> Field | None:
        """The input that tells its rows apart, if each is an instrument."""
        serial = rows.entries.get("serial")
        if not (isinstance(rows.step, RepeatStep) and rows.step.instruments and isinstance(serial, Field)):
            return None
        is_one_set = rows.step.set_of and serial.step.path not in (*self._given, *self.outlook.needed)
        return None if is_one_set or not (self._is_wanted(serial) or self._is_usual(serial, rows)) else serial

    def is_the_labs(self, step: DataStep) -> bool:
        """The lab file answers it: as a usual answer, or from a standard."""
        return isinstance(step, InputStep) and (step.path in self.outlook.usual or step.path in self.outlook.from_lab)

    def taken_from_lab(self) -> list[DataStep]:
        steps = (self._steps[path] for path in self._operations if path not in self._given and path not in self._asked)
        return [step for step in steps if self.is_the_labs(step) and self._has(step.path)]

    def is_needed(self, entry: Field | Form, address: str) -> bool:
        """Whether a run needs this cell filled. What may be carried is needed only in the first row."""
        step = step_of(entry)
        if isinstance(entry, Field) and entry.step.carry and re.search(r"\[(?!1\])", address):
            return False
        return step.path in self.outlook.needed or step.path in FIRST[:3]

    def _is_in_rows(self, path: str) -> bool:
        return bool(path) and (self._steps[path].kind == "repeat" or self._is_in_rows(path.rpartition(".")[0]))

    def operation(self, entry: Field | Form) -> Step | None:
        return self._operations.get(step_of(entry).path)

    def size(self, step: DataStep, address: str | None = None, *, spare: bool = False) -> int:
        """How many rows or items to write: at `address` or, for a column, anywhere. A sheet gets `spare` ones."""
        given = self._given.get(step.path, 0) if address is None else self.answers.counts.get(address, 0)
        counts = (None, None) if isinstance(step, GroupStep) else (step.at_least, step.at_most)
        least, most = (self._length(count, spare) for count in counts)
        points, usual = self._points(step.path, address), self.outlook.usual.get(step.path)
        least = max(least or 0, self.outlook.least.get(step.path, 0)) or None
        if points:
            size = len(points)
        elif step.path in self._asked:
            size = self._asked[step.path]
        elif usual and step.kind == "repeat":
            size = max(least or 0, int(str(usual.entered)))
        elif least and least == most:
            size = least
        elif given:
            size = least or 0
        else:
            size = max(least or 0, 1 if step.optional or (step.kind == "repeat" and not spare) else _FEW)
            size += (
                _SPARE
                if spare and not (isinstance(step, InputStep) and step.listed and self._is_in_rows(step.path))
                else 0
            )
            size = min(size, most or size)
        return max(size, given, 1)

    def numbers(self, step: DataStep, address: str | None = None, *, spare: bool = False) -> range:
        size = self.size(step, address, spare=spare)
        self._room += size
        if self._room > limits.ROWS.most:
            raise PoverkaError(f"{step.path}: " + limits.ROWS.refusal)
        return range(1, size + 1)

    def _length(self, formula: Formula | None, spare: bool) -> int | None:
        match parse(formula) if formula else None:
            case Number(digits, "") if digits.isdigit():
                return int(digits)
            case Call("count", [Name(_, str(path))]) if path in self._steps:
                return self.size(self._steps[path], spare=spare)
        return None

    def entered(self, address: str) -> Entered | None:
        entry = self.answers.entries.get(address)
        return entry.entered if entry else self.answers.standards.get(address, self.key(address))

    def key(self, address: str) -> str | None:
        """That of a prescribed point."""
        found = re.fullmatch(r"(.+)\[(\d+)\]\.([^.\[]+)", address)
        points = self._points(path_of(found[1]), found[1])[int(found[2]) - 1 :] if found else []
        return points[0].get(found[3]) if found and points else None

    def _points(self, path: str, address: str | None) -> list[dict[str, str]]:
        known = self.outlook.points
        return known.get(address or path) or known.get(path, [])

    def is_whole(self, checklist: Step, address: str | None = None) -> bool:
        """The data answer it by one word: at `address` or, for a column, anywhere."""
        if address is not None:
            return address in self.answers.entries
        return any(re.sub(r"\[\d+\]\.", ".", each) == checklist.path for each in self.answers.entries)

    def has_items(self, checklist: Step) -> bool:
        return self._given.get(checklist.path) != 0

    def is_named(self, address: str) -> bool:
        """The form asks which of the lab's standards a means is, and not for a description."""
        return address in self.answers.standards or (self.lab is not None and not self.answers.counts.get(address))


def step_of(entry: Field | Form) -> DataStep:
    assert entry.step
    return entry.step


def tier(entry: Field | Form, form: Form) -> int:
    step = step_of(entry)
    if form.is_means:
        return not is_standard(step)
    if step.path in FIRST:
        return FIRST.index(step.path) - len(FIRST)
    return 2 if step.kind == "means" else is_standard(step)
