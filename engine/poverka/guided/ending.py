"""The last word of a run: finishing it, or a way out of a failed check."""

from collections.abc import Callable

from poverka import DataError, PoverkaError, Record
from poverka.guided.cards import hint
from poverka.guided.dialogue import CHOOSE, Dialogue
from poverka.guided.doubting import Doubter
from poverka.guided.terminal import Card
from poverka.record.wording import VERDICTS
from poverka.text import Text

_HALTS = {
    "pass": Text("Everything is entered", "Все данные введены"),
    "fail": Text(
        "A requirement is not met. Check the answers before you finish",
        "Требование не выполнено. Проверьте ответы, прежде чем завершить",
    ),
    "void": Text(
        "A condition is not met. Unless an answer is corrected, the run is void",
        "Условие поверки нарушено. Если не исправить ответ, поверка недействительна",
    ),
    "incomplete": Text("The data are not enough for a verdict", "Данных недостаточно для заключения"),
    None: Text("These answers cannot be judged", "По этим ответам нельзя дать заключение"),
}


class Ending:
    def __init__(self, dialogue: Dialogue, doubter: Doubter) -> None:
        self._dialogue, self._doubter = dialogue, doubter
        self.finished: Record | None = None

    def ask(self) -> None:
        language, problem, record = self._dialogue.language, self._dialogue.run.problem, None
        try:
            record = self._dialogue.run.record()
        except DataError as error:
            problem = error
        verdict = record.verdict if record else None
        card = Card(lines=[(_HALTS[verdict](language), "bold" if verdict == "pass" else "error")])
        if problem:
            card.lines.append((problem.message(language), ""))
        if verdict == "pass":
            keys = Text(
                "Enter finishes and saves the record; /details adds the owner, the verifier…",
                "Enter — завершить и сохранить запись; /реквизиты — владелец, поверитель…",
            )
            choices: dict[str, Callable[[], None]] = {"": lambda: self._finish(record)}
            card.hint = hint(keys, language)
        else:
            options = self._ways_out(record)
            choices = {str(number): action for number, (_, action) in enumerate(options, 1)}
            card.lines += [(f"  {number} {words(language)}", "") for number, (words, _) in enumerate(options, 1)]
            card.hint = hint(None, language)
        if record and record.doubts:
            words = Text("  0 Return to the doubts that stand: ", "  0 Вернуться к нерешённым сомнениям: ")
            card.lines.append((words(language) + str(len(record.doubts)), "error"))
            choices["0"] = self._doubter.ask_again
        typed = self._dialogue.ask(card)
        if typed in choices:
            choices[typed]()
        elif not self._dialogue.obey(typed, None):
            raise PoverkaError(CHOOSE)

    def _ways_out(self, record: Record | None) -> list[tuple[Text, Callable[[], None]]]:
        def command(name: str, argument: str = "") -> Callable[[], None]:
            return lambda: self._dialogue.command(name, argument, None)

        options = []
        if record and record.verdict == "incomplete":
            options.append((Text("Add more rows or readings", "Добавить строки или показания"), command("more")))
        elif last := self._dialogue.amender.last():
            words = Text("Correct ", "Исправить: ") + self._dialogue.amender.described(last)
            options.append((words, command("correct", last.address)))
        options.append((Text("Correct another answer", "Исправить другой ответ"), command("correct")))
        options.append((Text("Measure again", "Измерить заново"), command("repeat")))
        if record is None:
            return [*options, (Text("Stop", "Выйти"), command("stop"))]
        finish = Text("Finish with the verdict ", "Завершить с итогом ") + VERDICTS[record.verdict]
        return [*options, (finish, lambda: self._finish(record))]

    def _finish(self, record: Record | None) -> None:
        self.finished = record
