"""The lines that stay on the screen: each answer with its number, under its operation and row, and each check."""

import textwrap
from collections.abc import Iterable

from poverka import DataError, Prompt, Run
from poverka.console.result import check_mark
from poverka.guided.cards import answer_words, place_words, rows_of, subject
from poverka.guided.terminal import Terminal
from poverka.journal.numbering import Numbering
from poverka.record.formula import lone_path
from poverka.record.model import Check, Entry
from poverka.record.outline import InputStep, every_step
from poverka.record.reading import path_of, shown_places, subject_path
from poverka.record.wording import check_words, clause_words
from poverka.text import Language, Text

_LABEL_WIDTH = 46
SOURCES = {
    "instrument": Text("instrument", "с прибора"),
    "data": Text("file", "из файла"),
    "lab": Text("lab file", "из файла лаборатории"),
    "previous": Text("previous", "из прошлой поверки"),
    "carried": Text("carried over", "перенесено"),
    "clock": Text("clock", "по часам"),
}


class Transcript:
    def __init__(self, run: Run, terminal: Terminal, language: Language, numbering: Numbering) -> None:
        self._run, self._terminal, self._screen, self._language = run, terminal, terminal.screen, language
        self.steps = {step.id: step for step in every_step(run.outline.steps)}
        self._by_path = {step.path: step for step in reversed(self.steps.values()) if step.path}
        self.number, self.address = numbering.number, numbering.address
        self._operation: Text | None = None
        self._place = ""
        self._looked_up: dict[str, str] = {}

    def is_checklist_item(self, address: str) -> bool:
        step = self._by_path.get(path_of(address))
        return isinstance(step, InputStep) and step.type == "checklist" and address.endswith("]")

    def default(self, prompt: Prompt) -> None:
        assert prompt.default
        self.reply(prompt, prompt.default(self._language), Text("default", "по умолчанию"))

    def looked_up(self) -> None:
        """Show what the means of verification have answered since the last call."""
        shown, self._looked_up = self._looked_up, self._run.looked_up
        for address, origin in self._looked_up.items():
            if shown.get(address) != origin and (prompt := self._run.prompt_at(address)).default:
                self.reply(prompt, prompt.default(self._language), SOURCES["lab"])

    def say(self, words: Text, style: str = "") -> None:
        self._screen.line((words(self._language), style), indent=5)

    def reply(self, prompt: Prompt, value: str, remark: Text | None = None) -> None:
        if prompt.operation not in (None, self._operation):
            assert prompt.operation
            self._screen.line()
            self._screen.line((prompt.operation(self._language), "bold"))
            self._operation, self._place = prompt.operation, ""
        place = place_words(rows_of(prompt), self._language)
        if place != self._place:
            self._screen.line((place, "cyan"), indent=2 * bool(place))
            self._place = place
        number = str(self.number(prompt.address)) if prompt.kind == "input" else ""
        room = min(_LABEL_WIDTH, max(self._terminal.width - 31, 16))
        *above, label = textwrap.wrap(subject(prompt, self._language), room - 1) or [""]
        for line in above:
            self._screen.line((f"{number:>4} ", "dim"), line)
            number = ""
        dots = " " + "." * max(room - len(label), 1) + " "
        after = "  " + remark(self._language) if remark else ""
        self._screen.line((f"{number:>4} ", "dim"), label, (dots, "dim"), (value, "bold"), (after, "dim"), hanging=5)

    def entries(self, entries: Iterable[Entry]) -> None:
        self._place = "?"
        for entry in entries:
            try:
                prompt = self._run.prompt_at(entry.address)
            except DataError:
                # Its row is further on in the methodology.
                continue
            self.reply(prompt, answer_words(prompt, entry.entered, self._language), SOURCES.get(entry.source))

    def checks(self, checks: Iterable[Check]) -> bool:
        """Show those that fail, and the requirements that hold. True if any fails."""
        failed = False
        for check in checks:
            failed |= check.passed is False
            if check.passed is False or (check.passed and check.kind == "require" and check.value is not None):
                mark = check_mark(check, self._language)
                word, style = (mark, "") if isinstance(mark, str) else mark
                words = (self.check_words(check), "" if check.passed else style)
                self._screen.line((word, style), " ", words, indent=5, hanging=len(word) + 1)
        return failed

    def check_words(self, check: Check) -> str:
        language, step = self._language, self.steps[check.step]
        named = self._by_path.get(subject_path(step) or lone_path(step.expression))
        title = (step.label or (named and named.label) or step.title)(language)
        place = place_words(self._run.position(check.row), language)
        clause = clause_words(check.clause, language).replace(" ", "\u00a0")
        where = ", ".join(filter(None, (clause, place * (place != self._place))))
        words = check_words(check, language, shown_places(named, check.unit))
        if check.value is not None:
            found = words.value + Text(", limit ", ", норма ")(language) + words.limit
        else:
            found = "; ".join(item(language) for item in check.failed_items)
            found = Text("not met", "не выполнено")(language) + f": {found}" * bool(found)
        return title + f" ({where})" * bool(where) + f": {found}"
