"""The lab's usual answers on one screen, before the first prompt."""

from poverka import Prompt
from poverka.guided.cards import card_of, hint, meant, number_in, numbered
from poverka.guided.commands import as_answer
from poverka.guided.dialogue import Dialogue
from poverka.guided.terminal import Card
from poverka.text import Text

_TITLE = Text("The laboratory's usual answers", "Обычные ответы лаборатории")
_KEYS = Text(
    "Enter confirms them; or type the number of one to change it for this verification",
    "Enter — подтвердить; или введите номер ответа, чтобы изменить его для этой поверки",
)
_CHANGE = Text(
    "Enter alone has it asked in its turn; /back returns",
    "Enter без ввода — запросить в свой черёд; /назад — вернуться",
)


class UsualAnswers:
    def __init__(self, dialogue: Dialogue) -> None:
        self._dialogue, self._run = dialogue, dialogue.run
        self._confirmed = bool(self._run.last_address)
        self._changing: Prompt | None = None

    @property
    def are_due(self) -> bool:
        return not self._confirmed and bool(self._run.usual)

    def back(self) -> bool:
        """True if the last thing that was answered is a screen of these, which then comes again."""
        if self._changing:
            self._changing = None
            return True
        if self._confirmed and self._run.usual and not self._run.last_address:
            self._confirmed = False
            return True
        return False

    def ask(self) -> None:
        if self._changing:
            self._change(self._changing)
            return
        dialogue, language, usual = self._dialogue, self._dialogue.language, self._run.usual
        lines = [each.label + " — " + each.value for each in usual]
        card = Card(lines=[(_TITLE(language), "bold"), *numbered([line(language) for line in lines])])
        card.hint = hint(_KEYS, language)
        typed = dialogue.ask(card)
        if not typed:
            self._confirmed = True
            for line in lines:
                dialogue.transcript.say(line, "dim")
        elif not dialogue.obey(typed, None):
            self._changing = usual[number_in(typed, len(usual)) - 1].prompt

    def _change(self, prompt: Prompt) -> None:
        dialogue = self._dialogue
        card = card_of(prompt, dialogue.language)
        card.hint = hint(_CHANGE, dialogue.language)
        typed = dialogue.ask(card)
        if dialogue.obey(typed, prompt):
            return
        if typed:
            dialogue.save(lambda: self._run.change_usual(prompt.address, meant(prompt, as_answer(typed))), typed)
        else:
            dialogue.save(lambda: self._run.ask_usual(prompt.address), typed)
        self._changing = None
        dialogue.checks()
