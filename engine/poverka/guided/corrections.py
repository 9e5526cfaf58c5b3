"""The dialogues that change what was answered. An empty line leaves any of them, and changes nothing."""

from collections.abc import Sequence

from poverka import DataError, PoverkaError, Prompt, Run
from poverka.guided.cards import answer_words, card_of, meant, place_words, rows_of, subject
from poverka.guided.commands import as_answer
from poverka.guided.terminal import Card, Terminal
from poverka.guided.transcript import Transcript
from poverka.record.model import Entry
from poverka.record.outline import InputStep, RepeatStep, every_step
from poverka.record.reading import path_of
from poverka.record.twins import twins_of
from poverka.support.spelling import folded
from poverka.text import Language, Text

_RECENT = 10
_LEAVE = Text("Enter alone cancels", "Пустая строка — отмена")
_REASONS = {"1": Text("typing mistake", "ошибка ввода"), "2": Text("measured again", "повторное измерение")}
_NOTHING = Text("nothing has been answered yet", "ответов ещё нет")


class Cancelled(Exception):
    """The verifier left a dialogue."""


class Amender:
    def __init__(self, run: Run, terminal: Terminal, transcript: Transcript, language: Language) -> None:
        self._run, self._terminal, self._transcript, self._language = run, terminal, transcript, language

    def back(self, reason: str) -> None:
        entry = self.entry(self._run.last_address)
        if entry is None:
            self._run.back(reason)
            return
        words = self.described(entry)
        self._run.back(reason or self._reason(words))
        self._transcript.say(Text("Withdrawn: ", "Отозвано: ") + words, "yellow")

    def correct(self, named: str) -> None:
        address = self._transcript.address(named or self._which())
        prompt, old = self._run.prompt_at(address), self.entry(address)
        card = card_of(prompt, self._language)
        card.hint = _LEAVE(self._language)
        if old:
            now = Text("  now: ", "  сейчас: ") + answer_words(prompt, old.entered, self._language)
            card.lines.append((now(self._language), ""))
        lines, reason = card.lines, ""
        while True:
            value = meant(prompt, self._line(card))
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
        address = self._transcript.address(named) or (last.address if last else "")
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
        chosen = self._choose(Text("What is to be measured again?", "Что измерить заново?"), options)
        self._run.withdraw(chosen, self._reason(options[chosen]))
        self._transcript.say(Text("Withdrawn: ", "Отозвано: ") + options[chosen], "yellow")

    def more(self, named: str) -> None:
        address = self._transcript.address(named)
        if address and not self.entry(address):
            self._run.reopen(address)
            return
        options = self._growing([address] if address else [entry.address for entry in reversed(self._run.inputs)])
        if not options:
            raise PoverkaError(Text("there is nothing to add to", "дополнять нечего"))
        self._run.reopen(self._choose(Text("What is to be added?", "Что добавить?"), options))

    def note(self, text: str) -> None:
        text = text or self._line(self._card(Text("A note for the record", "Примечание для записи поверки")))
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
        return self._line(card)

    def last(self) -> Entry | None:
        return next(iter(self._recent(1)), None)

    def described(self, entry: Entry) -> str:
        prompt = self._run.prompt_at(entry.address)
        place = place_words(rows_of(prompt), self._language, totals=False)
        title = " · ".join(filter(None, (place, subject(prompt, self._language))))
        return f"{title} = {answer_words(prompt, entry.entered, self._language)}"

    def entry(self, address: str) -> Entry | None:
        return next((entry for entry in self._run.inputs if entry.address == address), None)

    def _prompt(self, address: str) -> Prompt | None:
        try:
            return self._run.prompt_at(address)
        except DataError:
            return None

    def _recent(self, count: int) -> list[Entry]:
        entries = [entry for entry in self._run.inputs if entry.source not in ("clock", "lab", "previous")]
        reached = (entry for entry in reversed(entries) if self._prompt(entry.address))
        return [entry for _, entry in zip(range(count), reached, strict=False)][::-1]

    def _growing(self, addresses: Sequence[str]) -> dict[str, str]:
        """The repeats and lists around these answers that have no fixed length."""
        steps = [step for step in every_step(self._run.outline.steps) if isinstance(step, RepeatStep | InputStep)]
        steps = [step for step in steps if step.kind == "repeat" or step.listed]
        free = {step.path for step in steps if not step.per and (not step.at_most or step.at_most != step.at_least)}
        options: dict[str, str] = {}
        for prompt in filter(None, map(self._prompt, addresses)):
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

    def _which(self) -> str:
        entries = self._recent(_RECENT)
        if not entries:
            raise PoverkaError(_NOTHING)
        card = self._card(Text("Which answer? Give its number, or any other's", "Какой ответ исправить? Номер любого"))
        card.lines += [(f"{self._transcript.number(e.address):>4} {self.described(e)}", "") for e in entries]
        return self._line(card)

    def _reason(self, change: str) -> str:
        card = self._card(Text("The reason, for the record", "Причина, для записи поверки"))
        card.place = change
        quick = "   ".join(f"{key} {reason(self._language)}" for key, reason in _REASONS.items())
        card.lines.append(("  " + quick + Text("   or your own words", "   или свой текст")(self._language), ""))
        typed = self._line(card)
        return _REASONS[typed](self._language) if typed in _REASONS else typed

    def _choose(self, title: Text, options: dict[str, str], *, packed: bool = False) -> str:
        keys = {str(number): key for number, key in enumerate(options, 1)}
        items = [f"{number} {options[key]}" for number, key in keys.items()]
        card = self._card(title)
        if packed:
            items = ["   ".join(item.replace(" ", "\u00a0") for item in items)]
        card.lines += [("  " + item, "") for item in items]
        while (typed := self._line(card)) not in keys:
            self._terminal.bell()
        return keys[typed]

    def _card(self, title: Text) -> Card:
        return Card(lines=[(title(self._language), "bold")], hint=_LEAVE(self._language))

    def _line(self, card: Card) -> str:
        typed = self._terminal.ask(card)
        if not typed or (typed.startswith("/") and not typed.startswith("//")):
            raise Cancelled
        return as_answer(typed)
