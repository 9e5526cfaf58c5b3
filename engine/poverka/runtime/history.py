"""What the verifier has done in a run, and the answers that follow from it.

An event says all that it changes, so a history is played back without evaluating the methodology.
"""

import datetime
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Literal

from poverka.data.answers import Answers
from poverka.data.compositions import rows_of_set, set_field
from poverka.data.fields import Entered, Field
from poverka.data.form import Form
from poverka.data.quantities import Unreadable
from poverka.data.usual import USUAL, usual_answer
from poverka.errors import DataError, Problem
from poverka.record.model import Confirmation, Correction, Doubt, Entry, Exchange, Note, Wait
from poverka.runtime.program import Program
from poverka.support.frozen import Frozen
from poverka.text import Text

Change = Callable[[], None]
NOT_REACHED = Text("the run has nothing at this address", "по этому адресу в поверке ничего нет")


class Event(Frozen):
    """One thing that the verifier did: a line of a journal (docs/guided-runs.md)."""

    action: Literal[
        "answer",
        "skip",
        "more",
        "begin",
        "wait",
        "correct",
        "withdraw",
        "back",
        "reopen",
        "note",
        "confirm",
        "log",
        "doubt",
        "set",
        "usual",
    ]
    time: str
    address: str = ""
    entered: Entered | None = None
    """A value; for `more`, whether there is such a row; for `wait`, whether it ran to its end; for `set`, its
    composition; for `usual`, the answer for this run, or None to have it asked."""
    source: str = "typed"
    raw: str = ""
    """The line that an instrument sent; for `confirm`, the key of the doubt."""
    instrument: str = ""
    text: str = ""
    """The reason for a change, or a note."""
    seconds: float = 0.0
    waited: float | None = None
    dialogue: tuple[Exchange, ...] = ()
    message: Text | None = None
    """That of a doubt."""
    levels: str = ""
    """For an answer: each source's role, level in SI and frequency."""


class Opening(Frozen):
    """What a run had before its first prompt, from a data file, a lab file, an earlier record and the clock."""

    inputs: list[Entry]
    rows: dict[str, int]
    supplied: list[str]
    offers: dict[str, dict[str, str]]
    doubts: tuple[Doubt, ...] = ()
    confirmations: tuple[Confirmation, ...] = ()
    usual: tuple[Entry, ...] = ()

    def answers(self, form: Form) -> Answers:
        answers = Answers(form, supplied=set(self.supplied), offers=self.offers)
        answers.restore(self.inputs, self.rows)
        answers.doubts, answers.confirmations = [*self.doubts], {each.key: each for each in self.confirmations}
        for entry in self.usual:
            answers.usual[entry.address] = replace(entry, entered=_usual(form, entry.address, entry.entered))
        return answers


class History:
    def __init__(self, program: Program, answers: Answers, time: str) -> None:
        self.answers, self._steps = answers, program.steps
        self.events: list[Event] = []
        self.corrections: list[Correction] = []
        self.notes: list[Note] = []
        self.waits: list[Wait] = []
        self.dialogue: list[Exchange] = []
        self.waited: set[str] = set()
        self.begun: dict[str, str] = {}
        """When each wait that is still running began."""
        self.levels: dict[str, str] = {}
        """By the address of an input, what the sources gave when it was last answered."""
        self.trail: list[Event] = []
        """The replies to prompts that still stand; `back` undoes the last."""
        if "date" not in answers.entries:
            self._stamp(time)
        self.opening = Opening(
            [*answers.entries.values()],
            dict(answers.counts),
            sorted(answers.supplied),
            answers.offers,
            tuple(answers.doubts),
            tuple(answers.confirmations.values()),
            tuple(answers.usual.values()),
        )

    def prepare(self, event: Event) -> Change:
        """Check an event, and give the change that it makes. Raises DataError."""
        change = ACTIONS[event.action](self, event)

        def commit() -> None:
            change()
            self.events.append(event)
            if event.levels:
                self.levels[re.sub(r"\[\d+\]$", "", event.address)] = event.levels
            if event.action in ("answer", "skip", "more", "wait", "set"):
                self.trail.append(event)

        return commit

    def is_offered(self, address: str) -> bool:
        """The walk took it from an earlier record, the usual answers or the row before, and will take it again."""
        entry = self.answers.entries.get(address)
        return bool(entry and (entry.origin or (entry.source == "previous" and address != "serial")))

    def _stamp(self, time: str) -> None:
        """Unless it is given, the date of verification is the day of the last measurement."""
        self.answers.date_by_clock(datetime.datetime.fromisoformat(time).date(), time)

    def _at(self, address: str) -> tuple[Field | Form, int | None]:
        found = self.answers.form.at(address)
        if found is None:
            raise refusal(address, NOT_REACHED)
        return found

    def _read(self, event: Event) -> tuple[Entry, object]:
        entry = Entry(event.address, event.entered, event.source, event.raw, event.instrument, event.time)
        return entry, self.answers.read(entry)

    def _close(self, address: str, count: int) -> None:
        self.answers.reach(address)
        self.answers.counts[address] = count
        self.answers.open.discard(address)

    def _retract(self, address: str, event: Event, new: Entered | None = None) -> None:
        if old := self.answers.remove(address):
            self.answers.doubts = [doubt for doubt in self.answers.doubts if doubt.address != address]
            self.corrections.append(Correction(address, old.entered, new, event.text, event.time, old.raw))

    def _drop_set(self, listed: Event, event: Event) -> None:
        answers, address = self.answers, listed.address
        for each in [each for each in answers.entries if is_under(each, address)]:
            answers.remove(each)
        answers.counts = {each: n for each, n in answers.counts.items() if not is_under(each, address)}
        answers.open -= {each for each in answers.open if is_under(each, address)}
        self.corrections.append(Correction(address, listed.entered, None, event.text, event.time))

    def _drop_if_last(self, address: str) -> None:
        """A row or an item that nothing follows is no longer there, and its owner may grow."""
        found = self.answers.form.at(address)
        if found and found[1] and _grows(found[0]):
            owner = address.rpartition("[")[0]
            if self.answers.counts.get(owner, 0) <= found[1]:
                self.answers.counts[owner] = found[1] - 1
                self.answers.open.add(owner)

    # Each of these checks an event, and gives the change that it makes.

    def _answer(self, event: Event) -> Change:
        entry, value = self._read(event)
        step = self._at(event.address)[0].step

        def change() -> None:
            self.answers.reach(event.address)
            self.answers.put(entry, value)
            if step and step.kind == "input":
                self._stamp(event.time)

        return change

    def _skip(self, event: Event) -> Change:
        found, number = self._at(event.address)

        def change() -> None:
            if number and _grows(found):
                self._close(event.address.rpartition("[")[0], number - 1)
            else:
                self.answers.reach(event.address)
                self.answers.skipped.add(event.address)

        return change

    def _more(self, event: Event) -> Change:
        found, number = self._at(event.address)
        if not isinstance(found, Form) or found.repeated != bool(number):
            raise refusal(event.address, NOT_REACHED)
        if event.entered:
            return lambda: self.answers.reach(event.address + ".")
        return lambda: self._close(event.address.rpartition("[")[0] if number else event.address, (number or 1) - 1)

    def _set(self, event: Event) -> Change:
        answers, address, (found, number) = self.answers, event.address, self._at(event.address)
        if not isinstance(found, Form) or not set_field(found) or number or answers.counts.get(address):
            raise refusal(address, NOT_REACHED)
        try:
            rows = rows_of_set(found, str(event.entered or ""))
        except Unreadable as error:
            raise refusal(address, error.message) from None
        cells = ((f"{address}[{n}].{name}", text) for n, row in enumerate(rows, 1) for name, text in row.items())
        read = [self._read(replace(event, address=cell, entered=text)) for cell, text in cells]

        def change() -> None:
            for entry, value in read:
                answers.put(entry, value)
            self._close(address, len(rows))

        return change

    def _usual(self, event: Event) -> Change:
        usual, path = self.answers.usual, event.address
        if path not in usual:
            raise refusal(path, Text("the run has no such usual answer", "в поверке нет такого обычного ответа"))
        new = None if event.entered is None else _usual(self.answers.form, path, event.entered)

        def change() -> None:
            if new is None:
                del usual[path]
            else:
                usual[path] = Entry(path, new, "typed", time=event.time, origin=USUAL)

        return change

    def _wait_step(self, address: str) -> int:
        number = address.rpartition("wait-")[2]
        step = self._steps.get(int(number)) if number.isdecimal() and len(number) < 10 else None
        if step is None or step.kind != "wait":
            raise refusal(address, NOT_REACHED)
        return step.id

    def _begin(self, event: Event) -> Change:
        self._wait_step(event.address)
        return lambda: self.begun.update({event.address: event.time})

    def _wait(self, event: Event) -> Change:
        step = self._wait_step(event.address)

        def change() -> None:
            self.begun.pop(event.address, None)
            self.waited.add(event.address)
            self.waits.append(Wait(event.address, step, event.seconds, not event.entered, event.time, event.waited))

        return change

    def _correct(self, event: Event) -> Change:
        entry, value = self._read(event)
        address, (found, number) = event.address, self._at(event.address)
        items = len(found.step.options) if isinstance(found, Field) and found.step.type == "checklist" else 0
        owner = address.rpartition("[")[0]
        if items and number and owner in self.answers.entries:
            raise refusal(address, Text(f"correct {owner} as a whole", f"исправьте {owner} целиком"))

        def change() -> None:
            for item in range(0 if number else items):
                self._retract(f"{address}[{item + 1}]", event)
            self._retract(address, event, event.entered)
            self.answers.reach(address)
            self.answers.put(entry, value)

        return change

    def _withdraw(self, event: Event) -> Change:
        answers, address = self.answers, event.address
        found, _ = self._at(address)

        def change() -> None:
            for each in [each for each in answers.entries if is_under(each, address) and not self.is_offered(each)]:
                if each != address and answers.entries[each].source == "lab":
                    answers.remove(each)
                self._retract(each, event)
            for marks in (answers.skipped, answers.open, answers.supplied, answers.declined, self.waited):
                marks -= {each for each in marks if is_under(each, address)}
            answers.declined.add(address)
            if not found.step or found.step.optional or found.step.formula:
                # In a row of a data file, what is optional is not asked.
                answers.supplied.discard(address[: address.rfind(".") + 1])
            answers.counts = {each: n for each, n in answers.counts.items() if not is_under(each, address)}
            self.begun = {each: time for each, time in self.begun.items() if not is_under(each, address)}
            self.trail = [each for each in self.trail if not is_under(each.address, address)]
            self._drop_if_last(address)

        return change

    def _back(self, event: Event) -> Change:
        if not self.trail:
            raise refusal("", Text("there is no earlier prompt", "более раннего вопроса нет"))

        def change() -> None:
            last = self.trail.pop()
            if last.action == "set":
                self._drop_set(last, event)
            elif not self.is_offered(last.address):
                self._retract(last.address, event)
            self.answers.skipped.discard(last.address)
            self.waited.discard(last.address)
            self.begun.clear()
            if last.action == "more":
                self.answers.counts.pop(last.address, None)
            self._drop_if_last(last.address)

        return change

    def _reopen(self, event: Event) -> Change:
        found = self.answers.form.at(event.address)
        if not found or found[1] or not _grows(found[0]):
            cause = Text("no repeat or list has this address", "по этому адресу нет повтора или списка")
            raise refusal(event.address, cause)

        def change() -> None:
            self.answers.open.add(event.address)
            self.answers.declined.add(event.address)

        return change

    def _confirm(self, event: Event) -> Change:
        if not event.text:
            raise refusal(event.address, Text("a confirmation needs its reason", "для подтверждения нужна причина"))
        return lambda: self.answers.confirmations.update({event.raw: Confirmation(event.raw, event.text, event.time)})

    def _log(self, event: Event) -> Change:
        return lambda: self.dialogue.extend(event.dialogue)

    def _doubt(self, event: Event) -> Change:
        if not (message := event.message):
            raise refusal(event.address, Text("a doubt needs its words", "у сомнения должен быть текст"))
        return lambda: self.answers.doubt("instrument", Problem(event.address, message))

    def _note(self, event: Event) -> Change:
        if not event.text:
            raise refusal("", Text("the note is empty", "примечание пусто"))
        return lambda: self.notes.append(Note(event.text, event.address, event.time))


ACTIONS: dict[str, Callable[[History, Event], Change]] = {
    "answer": History._answer, "skip": History._skip, "more": History._more, "begin": History._begin,
    "wait": History._wait, "correct": History._correct, "withdraw": History._withdraw, "back": History._back,
    "reopen": History._reopen, "note": History._note, "confirm": History._confirm,
    "log": History._log, "doubt": History._doubt,
    "set": History._set, "usual": History._usual,
}  # fmt: skip


def _usual(form: Form, path: str, written: object) -> str:
    try:
        return usual_answer(form, path, written)
    except Unreadable as error:
        raise refusal(path, error.message) from None


def _grows(entry: Field | Form) -> bool:
    return entry.repeated if isinstance(entry, Form) else entry.step.listed


def is_under(address: str, outer: str) -> bool:
    return address == outer or address.startswith((outer + ".", outer + "["))


def refusal(address: str, cause: Text) -> DataError:
    return DataError([Problem(address, cause)])
