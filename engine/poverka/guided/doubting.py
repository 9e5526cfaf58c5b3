"""Asking about a doubt at the answer that raises it: correct, or confirm?"""

from poverka import DataError, Doubt, Run
from poverka.guided.cards import hint, place_words
from poverka.guided.corrections import Amender
from poverka.guided.terminal import Card
from poverka.guided.transcript import Transcript
from poverka.text import Language, Text

CORRECT, CONFIRM, LATER, RETURN = "1", "2", "3", "0"
_DOUBT = Text("Doubt: ", "Сомнение: ")
_QUESTION = Text("Correct or confirm?", "Исправить или подтвердить?")
_CHOICES = {
    CORRECT: Text("Correct it", "Исправить"),
    CONFIRM: Text("Confirm it, with a reason", "Подтвердить, указав причину"),
    LATER: Text("Leave it; the certificate is a draft until then", "Отложить (свидетельство останется проектом)"),
}


class Doubter:
    def __init__(self, run: Run, amender: Amender, transcript: Transcript, language: Language) -> None:
        self._run, self._amender, self._transcript, self._language = run, amender, transcript, language
        self._put_off: set[str] = set()

    def next(self) -> Doubt | None:
        return next((doubt for doubt in self._run.doubts if doubt.key not in self._put_off), None)

    def ask_again(self) -> None:
        self._put_off.clear()

    def standing_line(self) -> list[tuple[str, str]]:
        """The line of a closing menu that leads back to the doubts that were put off, if there are any."""
        words = Text(" Return to the doubts that stand: ", " Вернуться к отложенным сомнениям: ")(self._language)
        count = len(self._run.doubts)
        return [(f"  {RETURN}{words}{count}", "error")] * bool(count)

    def card(self, doubt: Doubt) -> Card:
        language = self._language
        card = Card(self._subject(doubt), tag=doubt.address, hint=hint(None, language))
        card.lines = [((_DOUBT + doubt.message)(language), "error"), (_QUESTION(language), "bold")]
        card.lines += [(f"  {key} {words(language)}", "") for key, words in _CHOICES.items()]
        return card

    def decide(self, doubt: Doubt, choice: str) -> None:
        if choice == LATER:
            self._put_off.add(doubt.key)
            self._transcript.say(_DOUBT + doubt.message, "yellow")
        elif choice == CONFIRM:
            reason = self._amender.ask(
                Text("Why is it right?", "Почему значение верно? Объяснение войдёт в протокол"),
                doubt.message(self._language),
            )
            self._run.confirm(doubt, reason)
            self._transcript.say(Text("Confirmed: ", "Подтверждено: ") + doubt.message + f" ({reason})", "yellow")
        elif self._amender.entry(doubt.address):
            self._amender.correct(doubt.address)
        elif doubt.address.endswith("]"):
            self._amender.repeat(doubt.address)
        else:
            self._amender.correct("")

    def _subject(self, doubt: Doubt) -> str:
        try:
            entry = self._amender.entry(doubt.address)
            if entry:
                return self._amender.described(entry)
            return place_words(self._run.position(doubt.address), self._language)
        except DataError:
            return ""
