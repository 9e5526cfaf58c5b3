"""The last word of a run: finishing it, or a way out of a failed check."""

from collections.abc import Callable
from functools import partial

from poverka import DataError, Record
from poverka.guided.cards import hint, number_in, numbered
from poverka.guided.closing import Closing
from poverka.guided.corrections import Stopped
from poverka.guided.dialogue import Dialogue
from poverka.guided.doubting import RETURN, Doubter
from poverka.guided.terminal import Card
from poverka.record.reading import Reading
from poverka.record.wording import VERDICTS
from poverka.text import Text

_MOST_REASONS = 3
_HALTS = {
    "fail": Text(
        "A requirement is not met. Check the answers before you finish",
        "Требование не выполнено. Прежде чем завершить поверку, проверьте введённые данные",
    ),
    "void": Text(
        "A condition is not met. Unless an answer is corrected, the run is void",
        "Условия поверки нарушены. Если это не ошибка ввода, поверка недействительна",
    ),
    "incomplete": Text("The data are not enough for a verdict", "Данных недостаточно для заключения"),
    None: Text("These answers cannot be judged", "По этим данным нельзя дать заключение"),
}
_Option = tuple[Text, Callable[[], None]]


class Ending:
    def __init__(self, dialogue: Dialogue, doubter: Doubter) -> None:
        self._dialogue, self._doubter = dialogue, doubter
        self.closing = Closing(dialogue, doubter)
        self._accepted: Record | None = None
        """The record whose verdict, other than a pass, the verifier has let stand."""

    def ask(self) -> None:
        try:
            record = self._dialogue.run.record()
        except DataError as error:
            self._halt(None, error.message(self._dialogue.language).split("\n"))
            return
        if record.verdict == "pass":
            self.closing.ask(record)
        elif self._accepted and (self._accepted.verdict, self._accepted.checks) == (record.verdict, record.checks):
            try:
                self.closing.ask(record)
            except (Stopped, EOFError):
                # The last word has been said, and only the documents are declined.
                self.closing.record = record
        else:
            self._halt(record, Reading(record, self._dialogue.language).reasons())

    def _halt(self, record: Record | None, reasons: list[str]) -> None:
        dialogue, language, options = self._dialogue, self._dialogue.language, self._ways_out(record)
        card = Card(lines=[(_HALTS[record.verdict if record else None](language), "error")], hint=hint(None, language))
        card.lines += [("- " + reason, "") for reason in reasons[:_MOST_REASONS]]
        card.lines += [("- …", "")] * bool(reasons[_MOST_REASONS:])
        card.lines += numbered([words(language) for words, _ in options])
        card.lines += self._doubter.standing_line()
        typed = dialogue.ask(card)
        if typed == RETURN and dialogue.run.doubts:
            self._doubter.ask_again()
        elif not dialogue.obey(typed, None):
            options[number_in(typed, len(options)) - 1][1]()

    def _ways_out(self, record: Record | None) -> list[_Option]:
        def command(name: str, argument: str = "") -> Callable[[], None]:
            return partial(self._dialogue.command, name, argument, None)

        amender, options = self._dialogue.amender, []
        if record and record.verdict == "incomplete":
            entries = []
            options.append((Text("Add more rows or readings", "Добавить измерения"), command("more")))
        else:
            entries = amender.suspects() or [entry for entry in [amender.last()] if entry]
        for entry in entries:
            options.append(
                (Text("Correct ", "Исправить: ") + amender.described(entry), command("correct", entry.address))
            )
        options.append((Text("Correct another answer", "Исправить другое значение"), command("correct")))
        again = entries[0].address if entries else ""
        options.append((Text("Measure again", "Повторить измерение"), command("repeat", again)))
        if record is None:
            return [*options, (Text("Stop", "Выйти"), command("stop"))]
        finish = Text("Finish with the verdict ", "Завершить с заключением ") + VERDICTS[record.verdict]
        return [*options, (finish, partial(self._accept, record))]

    def _accept(self, record: Record) -> None:
        self._accepted = record
