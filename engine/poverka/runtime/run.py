"""A run, step by step: it says what it needs next, and takes an answer."""

import copy
import datetime
import decimal
import math
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Protocol

from poverka.data.answers import Answers
from poverka.data.fields import Entered, Field, as_entered
from poverka.data.form import Form
from poverka.data.overload import is_overload
from poverka.data.quantities import Unreadable
from poverka.data.words import read_yes_no
from poverka.errors import DataError
from poverka.maths.decimals import CONTEXT
from poverka.record import Record
from poverka.record.model import Check, Doubt, Entry, Exchange
from poverka.record.outline import InputStep, Outline
from poverka.record.reading import path_of
from poverka.record.simulation import tells_of_simulation
from poverka.runtime.ahead import prompts_ahead
from poverka.runtime.doubts import doubts_of
from poverka.runtime.findings import Findings
from poverka.runtime.history import NOT_REACHED, Event, History, is_under, refusal
from poverka.runtime.inputs import Question
from poverka.runtime.own_units import with_its_unit
from poverka.runtime.program import Program
from poverka.runtime.prompts import Position, Prompt, prompt_at, prompt_for, rows_around, set_at
from poverka.runtime.recorder import judge, now, recorded_checks
from poverka.runtime.settings import Setting, levels_under, setting_of
from poverka.runtime.suspects import suspects_of
from poverka.runtime.twins import as_own, contradictions
from poverka.runtime.usual import UsualAnswer, usual_answer_of
from poverka.runtime.walk import Walk
from poverka.support import limits
from poverka.text import Text

_MOVED = "the level has changed / изменилось заданное значение"


class Reading(Protocol):
    """What an instrument gave: `poverka.instruments.Reading`, or anything like it."""

    @property
    def value(self) -> object: ...
    @property
    def unit(self) -> str: ...
    @property
    def raw(self) -> str: ...
    @property
    def identity(self) -> str: ...


class Run:
    """Made by `Method.start`. What a method refuses, it refuses with DataError and changes nothing."""

    def __init__(self, program: Program, answers: Answers, as_printed: bool) -> None:
        self._program, self._answers, self._as_printed = program, answers, as_printed
        self._history = History(program, answers, now())
        self._keep: Callable[[Event], None] | None = None
        """Is given each accepted event before it takes effect: a journal writes it down here."""
        self._known: Findings | int = 0
        """The checks before the last action: those of an earlier walk, or how many of this one's."""
        self._restart()

    @property
    def outline(self) -> Outline:
        return self._program.plan.methodology.outline

    @property
    def prompt(self) -> Prompt | None:
        """What is needed next. None once no answer can change the verdict, or `problem` is set."""
        question = self._question
        with decimal.localcontext(CONTEXT):
            return prompt_for(question, self._walk, self._history.begun.get(question.address)) if question else None

    @property
    def problem(self) -> DataError | None:
        """Why the answers cannot be judged, such as a lookup outside a table. A correction clears it."""
        problems = self._walk.findings.problems
        return DataError(problems) if problems else None

    @property
    def checks(self) -> list[Check]:
        """Those made so far."""
        with decimal.localcontext(CONTEXT):
            return recorded_checks(self._walk.findings)

    @property
    def new_checks(self) -> list[Check]:
        """Those that the last action decided or changed."""
        with decimal.localcontext(CONTEXT):
            if isinstance(self._known, int):
                checks = recorded_checks(self._walk.findings, self._known)
            else:
                old = {(check.step, check.row): check for check in recorded_checks(self._known)}
                checks = [check for check in self.checks if check != old.get((check.step, check.row))]
        return [check for check in checks if check.passed is not None]

    @property
    def doubts(self) -> list[Doubt]:
        """Those that the answers so far raise, and that are not confirmed."""
        return doubts_of(self._walk, datetime.date.today())[0]

    @property
    def inputs(self) -> list[Entry]:
        """The answers so far, oldest first."""
        return [replace(entry) for entry in self._answers.entries.values()]

    @property
    def usual(self) -> tuple[UsualAnswer, ...]:
        """The lab's usual answers, which the run takes without asking; but not those that are answered otherwise."""
        answers = self._answers
        own = {path_of(address) for address, entry in answers.entries.items() if not entry.origin}
        standing = (entry for path, entry in answers.usual.items() if "." in path or path not in own)
        with decimal.localcontext(CONTEXT):
            return tuple(usual_answer_of(entry, answers.form) for entry in standing)

    @property
    def looked_up(self) -> dict[str, str]:
        """The inputs so far that a means has answered, each with the address of its value in that means."""
        return dict(self._walk.findings.origins)

    @property
    def last_address(self) -> str:
        """That of the reply which `back` would undo; empty if there is none."""
        return self._history.trail[-1].address if self._history.trail else ""

    def settings_ahead(self) -> list[Setting]:
        """All that the run applies with its sources, as far as the answers so far settle that."""
        with decimal.localcontext(CONTEXT):
            walk = Walk(
                self._program,
                copy.deepcopy(self._answers, {id(self._answers.form): self._answers.form}),
                self._walk.state.prints,
            )
            walk.instructed = True
            return [setting_of(task, frame, walk) for task, frame in walk.finish().every_applied]

    def prompts_ahead(self) -> list[Prompt]:
        """`prompt` and those that are known to follow, if all that is optional is passed over."""
        with decimal.localcontext(CONTEXT):
            return list(prompts_ahead(self._walk, self._history.waited)) if self._question else []

    def suspects(self, check: Check) -> list[str]:
        """The addresses of the answers that one of `checks` depends on; if it failed, the likeliest slip is first."""
        prefix = check.row + "." if check.row else ""
        if (check.step, prefix) not in self._walk.findings.checks:
            raise refusal(check.row, Text("the run has made no such check", "такой проверки не было"))
        return suspects_of(self._walk, check.step, prefix)

    def settings_behind(self) -> list[Setting]:
        """What has been applied on the way to this prompt, since the last `connect` or outermost operation."""
        if self._question is None:
            return []
        walk, rig = self._walk, self._walk.rig_at(self._question)
        with decimal.localcontext(CONTEXT):
            return [setting_of(task, frame, walk) for task, frame in walk.every_applied[rig.start : rig.end]]

    def prompt_at(self, address: str) -> Prompt:
        """The prompt of any input, for correcting it."""
        with decimal.localcontext(CONTEXT):
            prompt = prompt_at(address, self._walk)
        if prompt is None:
            raise refusal(address, NOT_REACHED)
        return prompt

    def position(self, row: str) -> tuple[Position, ...]:
        """Where a row is, such as that of a check."""
        self._require_row(row + "." if row else "")
        with decimal.localcontext(CONTEXT):
            return tuple(rows_around(self._walk.frames[row + "." if row else ""], self._walk))

    def answer(self, value: object = ..., *, source: str = "typed", raw: str = "", instrument: str = "") -> None:
        """Answer the prompt. With no value, a wait is over and a row is added; an input always needs one."""
        question = self._asked()
        if value is ...:
            value = None if question.kind == "input" else True
        address, entered = question.address, _entered(question.address, value, self._answers.form)
        if question.kind == "input":
            if source not in ("typed", "instrument"):
                raise refusal(address, Text("the source is 'typed' or 'instrument'", "источник: typed или instrument"))
            raw, instrument = (str(_entered(address, each) or "") for each in (raw, instrument))
            with decimal.localcontext(CONTEXT):
                levels = levels_under(self._walk.rig_at(question), question.frame, self._walk)
                entered = with_its_unit(self._program, self._answers, address, question.frame, entered)
            self._apply(Event("answer", now(), address, entered, source, raw, instrument, levels=levels))
            return
        try:
            yes = read_yes_no("" if entered is None else entered)
        except Unreadable as error:
            raise refusal(address, error.message) from None
        if question.kind == "wait":
            self._end_wait(question, yes, None)
        else:
            self._apply(Event("more", now(), f"{address}[{question.item}]" if question.item else address, yes))

    def take(self, reading: Reading) -> None:
        """Answer the prompt with an instrument's reading, which must have the input's dimension."""
        question = self._asked()
        step, number = question.task.step, format(reading.value, "f" if type(reading.value) is decimal.Decimal else "")
        if not isinstance(step, InputStep) or step.type not in ("quantity", "temperature", "number", "integer"):
            raise refusal(question.address, Text("this is not a measurement", "это не измеряемая величина"))
        if step.unit and reading.unit.strip() in ("", "1"):
            cause = Text(f"the reading {number} has no unit", f"у показания {number} нет единицы")
            raise refusal(question.address, cause)
        entered = "OL" if is_overload(str(reading.value)) else f"{number} {reading.unit}".strip()
        self.answer(entered, source="instrument", raw=reading.raw, instrument=reading.identity)

    def carry(self) -> None:
        """Answer the prompt with its `carry`: the value of the row before."""
        question = self._asked()
        if question.carry is None:
            raise refusal(question.address, Text("this cannot be carried over", "это значение нельзя перенести"))
        self._apply(Event("skip", now(), question.address))

    def answer_set(self, composition: str) -> None:
        """At a prompt with a `set_of`, give all the rows at once: `1, 2, 2*, 5, 10 g`."""
        question = self._asked()
        found = set_at(question, self._walk)
        if found is None:
            raise refusal(question.address, Text("no set is asked for here", "здесь не запрашивается состав набора"))
        with decimal.localcontext(CONTEXT):
            self._apply(Event("set", now(), found[0], _words(composition)))

    def change_usual(self, path: str, value: object) -> None:
        """Give one of the `usual` answers another value, for this run and all its rows."""
        entered = _entered(path, value)
        self._apply(Event("usual", now(), path, "" if entered is None else entered))

    def ask_usual(self, path: str) -> None:
        """Have one of the `usual` answers asked in its turn."""
        self._apply(Event("usual", now(), path))

    def begin(self) -> None:
        """Start the clock of a wait. It goes on while the run is closed."""
        question = self._asked()
        if question.kind != "wait":
            raise refusal(question.address, Text("this is not a wait", "это не выдержка"))
        moment = datetime.datetime.now().astimezone().isoformat(timespec="milliseconds")
        self._apply(Event("begin", moment, question.address))

    def skip(self, *, waited: float | None = None) -> None:
        """Pass over an optional prompt, or cut a wait short: after `waited` seconds, or the time since `begin`."""
        question = self._asked()
        if not question.optional:
            raise refusal(question.address, Text("an answer is needed", "нужен ответ"))
        if waited is not None and not 0 <= waited < math.inf:
            raise refusal(question.address, Text("that is not a number of seconds", "это не число секунд"))
        if question.kind == "wait":
            self._end_wait(question, False, waited)
        else:
            self._apply(Event("skip", now(), question.address))

    def defer(self) -> None:
        """Leave a needed input for later. The prompts then end where they would depend on what was left."""
        question = self._asked()
        if question.kind != "input" or question.optional:
            cause = Text("only a needed input can be left for later", "отложить можно только обязательное значение")
            raise refusal(question.address, cause)
        self._deferring = True
        self._advance()

    def correct(self, address: str, value: object, reason: str = "") -> None:
        """Give any input a value, out of turn. If it had one, the record keeps that with the reason."""
        found = self._answers.form.at(address)
        item = found[1] if found and isinstance(found[0], Field) and found[0].step.listed else None
        if item and item > self._answers.counts.get(address.rpartition("[")[0], 0) + 1:
            raise refusal(address, NOT_REACHED)
        self._require_row(address)
        self._require_same_instrument(address)
        entered, row = (
            _entered(address, value, self._answers.form),
            self._walk.frames[address[: address.rfind(".") + 1]],
        )
        with decimal.localcontext(CONTEXT):
            entered = with_its_unit(self._program, self._answers, address, row, entered)
        event = Event("correct", now(), address, entered, text=_words(reason))
        own = self._own_entry(event) if address in self._program.twins else None
        self._apply(event)
        if own:
            self._apply(replace(event, address=own.address, entered=own.entered))

    def withdraw(self, address: str, reason: str = "") -> None:
        """Have an input, or a whole row, asked again."""
        answers = self._answers
        if not any(is_under(each, address) for each in (*answers.entries, *answers.skipped, *answers.counts)):
            self._require_row(address + ".")
        self._require_same_instrument(address)
        if self._history.is_offered(address) and answers.entries[address].source == "previous":
            cause = Text("it is from the previous record; correct it", "оно из предыдущей записи; исправьте его")
            raise refusal(address, cause)
        self._apply(Event("withdraw", now(), address, text=_words(reason)))

    def back(self, reason: str = "") -> None:
        """Return to the prompt before this one."""
        self._apply(Event("back", now(), text=_words(reason)))

    def reopen(self, address: str) -> None:
        """Have a finished repeat or list ask for more."""
        self._require_row(address)
        self._apply(Event("reopen", now(), address))

    def note(self, text: str) -> None:
        self._apply(Event("note", now(), self._question.address if self._question else "", text=_words(text)))

    def log(self, dialogue: Iterable[Exchange]) -> None:
        """Keep in the record what was said to the instruments, and by them."""
        self._apply(Event("log", now(), dialogue=tuple(dialogue)))

    def doubt(self, address: str, message: Text) -> None:
        """Raise a doubt that only the bench can see, about an answer or, with no address, the whole run."""
        self._apply(Event("doubt", now(), address, message=message))

    def confirm(self, doubt: Doubt | str, reason: str) -> None:
        """Say that the value in one of `doubts`, or in the one with this key, is right as it is."""
        key = doubt if isinstance(doubt, str) else doubt.key
        found = next((each for each in self.doubts if each.key == key), None)
        if found is None:
            raise refusal("", Text("the run has no such doubt", "в поверке нет такого сомнения"))
        self._apply(Event("confirm", now(), found.address, raw=key, text=_words(reason)))

    def record(self) -> Record:
        """The record of the answers so far, judged as a data file would be. Raises DataError on a `problem`."""
        record, history = judge(self._program, self._answers.copy(), self._as_printed), self._history
        record.corrections, record.notes, record.waits = [*history.corrections], [*history.notes], [*history.waits]
        record.simulated = any(tells_of_simulation(event.instrument, event.text) for event in history.events)
        record.dialogue = [*history.dialogue]
        record.simulated |= any(tells_of_simulation(each.received) for each in history.dialogue)
        return record

    def _asked(self) -> Question:
        if self._question is None:
            raise refusal("", Text("the run is not asking for anything", "сейчас ничего не запрашивается"))
        return self._question

    def _require_row(self, address: str) -> None:
        if address[: address.rfind(".") + 1] not in self._walk.frames:
            raise refusal(address.rstrip("."), NOT_REACHED)

    def _require_same_instrument(self, address: str) -> None:
        opening = self._history.opening
        given = address == "serial" and any(entry.address == address for entry in opening.inputs)
        inputs = (step for step in self._program.steps.values() if isinstance(step, InputStep))
        if given and any(step.previous and step.path in opening.offers for step in inputs):
            cause = Text(
                "the run uses the previous record of this serial number; for another, start a new run",
                "поверка использует предыдущую запись для этого заводского номера; для другого начните новую",
            )
            raise refusal(address, cause)

    def _own_entry(self, event: Event) -> Entry | None:
        """What a twin detail gives to the methodology's own input. One that contradicts the run is refused."""
        trial, entry = self._answers.copy(), Entry(event.address, event.entered, "typed")
        trial.put(entry, trial.read(entry))
        if own := as_own(self._program.twins[event.address], trial):
            trial.put(own, trial.read(own))
        problems = contradictions(self._program, trial)
        if problems := [problem for problem in problems if problem.address == event.address]:
            raise DataError(problems)
        return own

    def _withdraw_twins(self) -> None:
        """A detail gives way to the answer that the methodology judges, and the record says so."""
        known = self._known
        for problem in contradictions(self._program, self._answers):
            own = self._program.twins[problem.address].own[0].path
            self._apply(Event("withdraw", now(), problem.address, text=f"≠ {own}"))
        self._known = known

    def _end_wait(self, question: Question, whole: bool, waited: float | None) -> None:
        seconds = question.seconds
        if waited is None and (began := self._history.begun.get(question.address)):
            elapsed = datetime.datetime.now().astimezone() - datetime.datetime.fromisoformat(began)
            waited = max(round(elapsed.total_seconds(), 3), 0.0)
            whole = waited >= round(seconds, 3)
        self._apply(Event("wait", now(), question.address, whole, seconds=seconds, waited=waited))

    def _apply(self, event: Event) -> None:
        change, day = self._history.prepare(event), self._answers.values.get("date")
        if self._keep:
            self._keep(event)
        change()
        self._known = len(self._walk.findings.checks)
        is_redated = day != self._answers.values.get("date")
        if is_redated or event.action in ("correct", "withdraw", "back", "reopen", "set", "usual"):
            self._known = self._walk.findings
            self._restart()
        elif event.action not in ("note", "log", "doubt", "begin", "confirm"):
            self._advance()
        if event.action in ("answer", "correct", "skip") and event.address not in self._program.twins:
            self._withdraw_twins()
        self._withdraw_moved()

    def _withdraw_moved(self) -> None:
        """A reading says nothing of another level than it was taken at, so it is asked again."""
        walk, known, taken_at = self._walk, self._known, self._history.levels
        passed, walk.passed_under = walk.passed_under, []
        with decimal.localcontext(CONTEXT):
            moved = [at for at, rig, row in passed if at in taken_at and taken_at[at] != levels_under(rig, row, walk)]
        for address in moved:
            if taken_at.pop(address, None) and any(is_under(each, address) for each in self._answers.entries):
                self._apply(Event("withdraw", now(), address, text=_MOVED))
                self._known = known

    def _play(self, event: Event) -> None:
        """Take an event of a journal. The walk is left behind until `_restart`."""
        answers, parts = self._answers, event.address.split(".")
        for outer in (".".join(parts[:end]) for end in range(1, len(parts)) if answers.offers):
            # The walk that asked this had described the means around it from the lab file.
            found = answers.form.at(outer)
            if found and isinstance(found[0], Form) and found[0].is_means:
                answers.take_standard(found[0].path, outer)
        if event.action == "correct" and self._may_be_taken(event.address):
            # The value that it replaces may be one that only a walk takes.
            self._restart()
        elif self._program.point_keys and self._is_unmatched(event.address):
            # The address is of a point, and the rows of the data take their numbers only in a walk.
            self._restart()
            while self._question and self._question.kind == "input" and self._is_unmatched(event.address):
                if self._question.optional:
                    break
                self.defer()
        self._history.prepare(event)()

    def _may_be_taken(self, address: str) -> bool:
        answers, found = self._answers, self._answers.form.at(address)
        carries = found is not None and isinstance(found[0], Field) and found[0].step.carry
        return carries or path_of(address) in (*answers.offers, *answers.usual)

    def _is_unmatched(self, address: str) -> bool:
        owners = (address[: bracket.start()] for bracket in re.finditer(r"\[", address))
        repeats = ((owner, self._answers.form.at(owner)) for owner in owners if owner not in self._answers.matched)
        return any(
            found and isinstance(found[0], Form) and found[0].step and found[0].step.formula for _, found in repeats
        )

    def _restart(self) -> None:
        answers, waited = self._answers, self._history.waited
        if sum(answers.counts.values()) > 2 * limits.ROWS.most:
            raise refusal("", limits.ROWS.refusal)
        for address in [address for address in answers.entries if self._history.is_offered(address)]:
            answers.remove(address)
        answers.matched.clear()
        self._walk = Walk(self._program, answers, lambda erratum: self._as_printed, asking=True, waited=waited)
        self._questions, self._deferring = self._walk.questions(), False
        self._advance()

    def _advance(self) -> None:
        with decimal.localcontext(CONTEXT):
            self._question = next(self._questions, None)
        if self._deferring and self._walk.undecided:
            self._question = None


def _entered(address: str, value: object, form: Form | None = None) -> Entered | None:
    found = form.at(address) if form and not isinstance(value, str | float | int) else None
    try:
        return as_entered(value, found[0] if found and isinstance(found[0], Field) else None)
    except Unreadable as error:
        raise refusal(address, error.message) from None


def _words(text: str) -> str:
    return str(_entered("", text) or "").strip()
