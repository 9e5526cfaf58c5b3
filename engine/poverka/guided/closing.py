"""The last screen of a run: the details that its documents lack, and which documents to make."""

from poverka import PoverkaError, Record
from poverka.console.result import verdict_words
from poverka.guided.cards import answer_words, hint, meant, number_in, numbered, place_words, subject
from poverka.guided.commands import as_answer
from poverka.guided.dialogue import Dialogue
from poverka.guided.documents import FORMATS, Order, lacking_details, offered, remarks
from poverka.guided.doubting import RETURN, Doubter
from poverka.guided.terminal import Card
from poverka.text import Text

_ALL = "+"
_ENTERED = Text("Everything is entered. Verdict: ", "Все данные введены. Заключение: ")
_LACKING = Text(
    "Details that the documents lack (a number and the text; + asks for each):",
    "В документах не хватает реквизитов (введите номер и текст; + — все по порядку):",
)
_KEYS = Text(
    "Enter finishes and saves the record alone. Documents are PDF; for Word, type 1 docx",
    "Enter — завершить без документов. Документы создаются в PDF; для Word введите 1 docx",
)
_FORMAT = Text("the format is one of: ", "допустимые форматы: ") + ", ".join(FORMATS)


class Closing:
    def __init__(self, dialogue: Dialogue, doubter: Doubter) -> None:
        self._dialogue, self._doubter = dialogue, doubter
        self._details: dict[str, None] = {}
        """Their addresses. One that is entered stays on the screen, under its number."""
        self.record: Record | None = None
        """Set once the verifier has finished."""
        self.order = Order()

    def ask(self, record: Record) -> None:
        dialogue, language = self._dialogue, self._dialogue.language
        self._details |= dict.fromkeys(lacking_details(record))
        orders, details = offered(record), [each for each in self._details if dialogue.amender.prompt(each)]
        heading = _ENTERED if record.verdict == "pass" else Text("Verdict: ", "Заключение: ")
        card = Card(lines=[((heading + verdict_words(record)[0])(language), "bold")], hint=hint(_KEYS, language))
        card.lines += [(remark(language), "instruction") for remark in remarks(record)]
        card.lines += numbered([words(language) for words, _ in orders])
        card.lines += [(_LACKING(language), "bold")] * bool(details)
        card.lines += numbered([self._line(address) for address in details], first=len(orders) + 1)
        card.lines += self._doubter.standing_line()
        typed = dialogue.ask(card)
        if not typed:
            self.record = record
        elif typed == RETURN and record.doubts:
            self._doubter.ask_again()
        elif typed == _ALL and details:
            for address in (each for each in details if not dialogue.amender.entry(each)):
                dialogue.amender.correct(address, may_leave_out=True)
        elif not dialogue.obey(typed, None):
            digits, _, words = (part.strip() for part in typed.partition(" "))
            number = number_in(digits, len(orders) + len(details)) - 1
            if number >= len(orders):
                self._enter(details[number - len(orders)], words)
            elif words.lower() in ("", *FORMATS):
                self.record, self.order = record, Order(orders[number][1], words.lower())
            else:
                raise PoverkaError(_FORMAT)

    def _line(self, address: str) -> str:
        language, entry = self._dialogue.language, self._dialogue.amender.entry(address)
        prompt = self._dialogue.run.prompt_at(address)
        title = " · ".join(
            filter(None, (place_words(prompt.position, language, totals=False), subject(prompt, language)))
        )
        return f"{title} — {answer_words(prompt, entry.entered, language)}" if entry else title

    def _enter(self, address: str, typed: str) -> None:
        dialogue = self._dialogue
        prompt = dialogue.run.prompt_at(address)
        if typed and not prompt.options and not dialogue.amender.entry(address):
            value = meant(prompt, as_answer(typed))
            dialogue.run.correct(address, value)
            dialogue.transcript.reply(prompt, answer_words(prompt, value, dialogue.language))
        else:
            dialogue.amender.correct(address)
        dialogue.checks()
