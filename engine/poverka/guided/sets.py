"""A set of rows, entered as its composition."""

from dataclasses import replace

from poverka import Prompt
from poverka.guided.cards import card_of, hint
from poverka.guided.commands import as_answer
from poverka.guided.dialogue import Dialogue
from poverka.text import Text

_ALL = Text("{rows}: list them all in one line", "{rows}: перечислите все одной строкой")
_EXAMPLE = Text("  for example: ", "  например: ")
_ONE_BY_ONE = Text("Enter alone asks for them one by one", "Enter без ввода — вводить по одной")


class Sets:
    def __init__(self, dialogue: Dialogue) -> None:
        self._dialogue, self._run = dialogue, dialogue.run
        self._declined = ""
        """The address of the prompt at which the verifier chose to go row by row."""

    def are_due(self, prompt: Prompt) -> bool:
        return prompt.set_of is not None and prompt.address != self._declined

    def back(self) -> bool:
        """True if the composition was declined at this very prompt; it is then asked again."""
        here, declined, self._declined = self._run.prompt, self._declined, ""
        return here is not None and here.address == declined

    def ask(self, prompt: Prompt) -> None:
        assert prompt.set_of and prompt.set_example
        dialogue, language = self._dialogue, self._dialogue.language
        whole = replace(
            prompt, kind="input", label=_ALL.format(rows=prompt.set_of), position=prompt.position[:-1], type="text",
            address=prompt.position[-1].address.rpartition("[")[0], unit="", options=(), allowed=(), usual=None,
            possible=None, optional=False,
        )  # fmt: skip
        card = card_of(whole, language)
        card.lines.append(((_EXAMPLE + prompt.set_example)(language), ""))
        card.hint = hint(_ONE_BY_ONE, language)
        typed = dialogue.ask(card)
        if not typed:
            self._declined = prompt.address
        elif not dialogue.obey(typed, None):
            before = {entry.address for entry in self._run.inputs}
            dialogue.save(lambda: self._run.answer_set(as_answer(typed)), typed)
            listed = (entry for entry in self._run.inputs if entry.address not in before and entry.source == "typed")
            dialogue.transcript.entries(entry for entry in listed if not entry.origin)
            dialogue.checks()
