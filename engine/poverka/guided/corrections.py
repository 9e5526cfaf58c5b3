"""The dialogues that change what was answered. An empty line leaves any of them, and changes nothing."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain, islice, zip_longest
from typing import TypeVar

from poverka import DataError, PoverkaError, Prompt, Run
from poverka.guided.cards import answer_words, card_of, meant, number_in, numbered, place_words, rows_of, subject
from poverka.guided.commands import as_answer, read_command
from poverka.guided.terminal import Card, Terminal
from poverka.guided.transcript import Transcript
from poverka.record.model import Entry
from poverka.record.outline import InputStep, RepeatStep, every_step
from poverka.record.reading import path_of
from poverka.record.twins import twins_of
from poverka.support.spelling import folded
from poverka.text import Language, Text

Read = TypeVar("Read")

_RECENT = 10
_NOT_ENTERED = ("clock", "lab", "previous", "carried")
_MOST_SUSPECTS = 5
_LEAVE = Text("Enter alone cancels", "Enter без ввода — отмена")
_LEAVE_OUT = Text("Enter leaves it out; /back returns", "Enter — не указывать; /назад — вернуться")
_REASONS = {"1": Text("typing mistake", "ошибка ввода"), "2": Text("measured again", "повторное измерение")}
_NOTHING = Text("nothing has been answered yet", "ответов ещё нет")


class Cancelled(Exception):
    """The verifier left a dialogue."""


class Stopped(Exception):
    """The verifier leaves before the end."""


class Amender:
    def __init__(self, run: Run, terminal: Terminal, transcript: Transcript, language: Language) -> None:
        self._run, self._terminal, self._transcript, self._language = run, terminal, transcript, language

    def back(self, reason: str) -> None:
        entry = self.entry(self._run.last_address)
        if entry is None:
            self._run.back(reason)
            return
        words, owner = self.described(entry), entry.address.rpartition("[")[0]
        is_checklist = self._transcript.is_checklist_item(entry.address)
        if is_checklist:
            words = self._all_of(self._run.prompt_at(entry.address).position[-1].label(self._language))
        reason = reason or self._reason(words)
        self._run.back(reason)
        while is_checklist and self._run.last_address.rpartition("[")[0] == owner:
            self._run.back(reason)
        self._transcript.say(Text("Withdrawn: ", "Отозвано: ") + words, "yellow")

    def correct(self, named: str, *, may_leave_out: bool = False) -> None:
        address = self._named(named) if named else self._which()
        prompt, old = self._run.prompt_at(address), self.entry(address)
        card = card_of(prompt, self._language)
        card.hint = (_LEAVE_OUT if may_leave_out else _LEAVE)(self._language)
        if old:
            now = Text("  now: ", "  сейчас: ") + answer_words(prompt, old.entered, self._language)
            card.lines.append((now(self._language), ""))
        lines, reason = card.lines, ""
        while True:
            typed = self._line(card, is_text=prompt.type == "text", may_be_empty=may_leave_out)
            if not typed:
                return
            value = meant(prompt, typed)
            new = answer_words(prompt, value, self._language)
            reason = reason or (self._reason(f"{self.described(old)} → {new}") if old else "")
            try:
                self._run.correct(address, value, reason)
                break
            except DataError as error:
                card.lines = [*lines, (error.problems[0].cause(self._language), "error")]
        was = Text("was ", "было ") + answer_words(prompt, old.entered, self._language) if old else None
        self._transcript.reply(prompt, new, was)

    def repeat(self, named: str) -> None:
        last = self.last()
        address = self._named(named) or (last.address if last else "")
        if not address:
            raise PoverkaError(_NOTHING)
        entry, options = self.entry(address), {}
        if entry:
            prompt = self._run.prompt_at(address)
            options[address] = self.described(entry)
            rows = prompt.position
        else:
            rows = self._run.position(address)
        for depth in range(len(rows), 0, -1):
            row = rows[depth - 1]
            if row.address == address and entry:
                options[address.rpartition("[")[0]] = self._all_of(row.label(self._language))
            else:
                options[row.address] = self._all_of(place_words(rows[:depth], self._language, totals=False))
        chosen = self._choose(Text("What is to be measured again?", "Что измерить повторно?"), options)
        self._run.withdraw(chosen, self._reason(options[chosen]))
        self._transcript.say(Text("Withdrawn: ", "Отозвано: ") + options[chosen], "yellow")

    def more(self, named: str) -> None:
        address = self._named(named)
        if address and not self.entry(address):
            self._run.reopen(address)
            return
        options = self._growing([address] if address else [entry.address for entry in reversed(self._run.inputs)])
        if not options:
            raise PoverkaError(Text("there is nothing to add to", "дополнять нечего"))
        self._run.reopen(self._choose(Text("What is to be added?", "Что добавить?"), options))

    def note(self, text: str) -> None:
        text = text or self.ask(Text("A note for the record", "Примечание для протокола"), "")
        self._run.note(text)
        self._transcript.say(Text("Note: ", "Примечание: ") + text, "yellow")

    def details(self, named: str) -> None:
        language, values = self._language, {entry.address: entry.entered for entry in self._run.inputs}
        steps = [step for step in self._run.outline.steps if step.kind == "detail" and not step.listed]
        spare = {key for key, twin in twins_of(self._run.outline).items() if twin.is_spare} - values.keys()
        labels = {s.name: s.title(language) + " *" * (s.name in values) for s in steps if s.name not in spare}
        title = Text("Details of the protocol (* is entered)", "Реквизиты протокола (* — введено)")
        called = (step.name for step in steps if folded(named) in map(folded, (step.name, step.title(language))))
        self.correct(next(called, "") or self._choose(title, labels, packed=True))

    def ask(self, title: Text, about: str) -> str:
        card = self._card(title)
        card.place = about
        return self._line(card, is_text=True)

    def menu(self, title: Text, lines: list[tuple[str, str]], read: Callable[[str], Read]) -> Read:
        """What `read` refuses is asked again, with the cause."""
        card = shown = self._card(title)
        card.lines += lines
        while True:
            try:
                return read(self._line(shown))
            except PoverkaError as error:
                shown = self._refusing(card, error)

    def suspects(self) -> list[Entry]:
        """The answers behind the failed checks, the likeliest slip of each on top; what the lab knows comes last."""
        failed = [check for check in self._run.checks if check.passed is False and not check.superseded]
        deciding = [c for c in failed if c.kind == "condition"] or [c for c in failed if c.kind == "require"]
        entries = {entry.address: entry for entry in self._run.inputs if entry.source != "clock"}
        ranked = []
        for check in deciding[:_MOST_SUSPECTS]:
            behind = [entries[address] for address in self._run.suspects(check) if address in entries]
            ranked.append(behind[:1] + sorted(behind[1:], key=lambda entry: entry.source in _NOT_ENTERED))
        in_turns = {entry.address: entry for entry in chain(*zip_longest(*ranked)) if entry}
        return list(islice((entry for entry in in_turns.values() if self.prompt(entry.address)), _MOST_SUSPECTS))

    def last(self) -> Entry | None:
        return next(iter(self._recent(1)), None)

    def described(self, entry: Entry) -> str:
        prompt = self._run.prompt_at(entry.address)
        place = place_words(rows_of(prompt), self._language, totals=False)
        title = " · ".join(filter(None, (place, subject(prompt, self._language))))
        return f"{title} = {answer_words(prompt, entry.entered, self._language)}"

    def entry(self, address: str) -> Entry | None:
        return next((entry for entry in self._run.inputs if entry.address == address), None)

    def prompt(self, address: str) -> Prompt | None:
        try:
            return self._run.prompt_at(address)
        except DataError:
            return None

    def _recent(self, count: int) -> list[Entry]:
        entries = [entry for entry in self._run.inputs if entry.source not in _NOT_ENTERED]
        reached = (entry for entry in reversed(entries) if self.prompt(entry.address))
        return [entry for _, entry in zip(range(count), reached, strict=False)][::-1]

    def _growing(self, addresses: Sequence[str]) -> dict[str, str]:
        """The repeats and lists around these answers that have no fixed length."""
        steps = [step for step in every_step(self._run.outline.steps) if isinstance(step, RepeatStep | InputStep)]
        steps = [step for step in steps if step.kind == "repeat" or step.listed]
        free = {step.path for step in steps if not step.per and (not step.at_most or step.at_most != step.at_least)}
        options: dict[str, str] = {}
        for prompt in filter(None, map(self.prompt, addresses)):
            for depth in range(len(prompt.position), 0, -1):
                level = prompt.position[depth - 1]
                owner = level.address.rpartition("[")[0]
                # Of the rows inside rows only the latest are offered, so that the outer ones find room.
                if level.number and path_of(owner) in free:
                    free.remove(path_of(owner))
                    around = place_words(prompt.position[: depth - 1], self._language, totals=False)
                    options[owner] = " · ".join(filter(None, (around, level.label(self._language))))
        return options

    def _all_of(self, words: str) -> str:
        return words + Text(", in full", ", целиком")(self._language)

    def _named(self, typed: str) -> str:
        address = self._transcript.address(typed)
        if address.isdecimal():
            words = Text("no answer has the number {n}; /list shows them", "ответа № {n} нет; все номера — /ответы")
            raise PoverkaError(words.format(n=typed))
        return address

    def _which(self) -> str:
        entries = list({entry.address: entry for entry in (*self.suspects(), *self._recent(_RECENT))}.values())
        if not entries:
            raise PoverkaError(_NOTHING)
        title = Text("Which answer? Give its number, or any other's", "Что исправить? Введите номер любого ответа")
        lines = [(f"{self._transcript.number(e.address):>4} {self.described(e)}", "") for e in entries]
        return self.menu(title, lines, lambda typed: self._run.prompt_at(self._named(typed)).address)

    def _reason(self, change: str) -> str:
        card = self._card(Text("The reason, for the record", "Причина исправления (войдёт в протокол)"))
        card.place = change
        quick = "   ".join(f"{key} {reason(self._language)}" for key, reason in _REASONS.items())
        card.lines.append(("  " + quick + Text("   or your own words", "   или свой текст")(self._language), ""))
        typed = self._line(card, is_text=True)
        while typed.isdecimal() and typed not in _REASONS:
            wrong = Text("type 1, 2, or the reason in words", "введите 1, 2 или причину словами")
            typed = self._line(self._refusing(card, PoverkaError(wrong)), is_text=True)
        return _REASONS[typed](self._language) if typed in _REASONS else typed

    def _choose(self, title: Text, options: dict[str, str], *, packed: bool = False) -> str:
        lines = numbered(list(options.values()))
        if packed:
            lines = [("  " + "   ".join(line.strip().replace(" ", "\u00a0") for line, _ in lines), "")]
        return list(options)[self.menu(title, lines, lambda typed: number_in(typed, len(options))) - 1]

    def _card(self, title: Text) -> Card:
        return Card(lines=[(title(self._language), "bold")], hint=_LEAVE(self._language))

    def _refusing(self, card: Card, error: PoverkaError) -> Card:
        self._terminal.bell()
        cause = error.problems[0].cause if isinstance(error, DataError) else error.message
        return replace(card, lines=[*card.lines, (cause(self._language), "error")])

    def _line(self, card: Card, *, is_text: bool = False, may_be_empty: bool = False) -> str:
        """A command, in whatever layout, is never taken for the answer: it leaves the dialogue."""
        shown = card
        while True:
            typed = self._terminal.ask(shown)
            try:
                command = read_command(typed, is_text=is_text)
                break
            except PoverkaError as error:
                shown = self._refusing(card, error)
        if command or not (typed or may_be_empty):
            raise Stopped if command and command[0] == "stop" else Cancelled
        return as_answer(typed)
