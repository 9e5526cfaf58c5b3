"""All that is optional on one screen: what is not picked there is passed over when its turn comes."""

from poverka import Prompt
from poverka.guided.cards import hint, is_for_a_row, numbered, numbers_in
from poverka.guided.dialogue import Dialogue
from poverka.guided.terminal import Card
from poverka.record.reading import path_of
from poverka.text import Language, Text, joined

_TITLE = Text("Optional parts and defaults", "Необязательные пункты и значения по умолчанию")
_KEYS = Text(
    "Enter takes all as shown; or type the numbers of those to be asked in their turn, such as 1 3",
    "Enter — принять как показано; или введите номера пунктов, которые нужно запросить, например 1 3",
)
_NOT_DONE, _NOT_GIVEN = Text("not included", "не включать"), Text("not given", "не указывать")


class OptionalParts:
    def __init__(self, dialogue: Dialogue) -> None:
        self._dialogue, self._run = dialogue, dialogue.run
        self._picked: dict[str, bool] = {}
        """By path, each part that a screen has shown."""
        self._screens: dict[str, list[str]] = {}
        """The paths of each screen, by the address of the prompt at which it came."""
        self._alone: set[str] = set()
        """The addresses of the groups and rows that were picked, and need no second question."""
        self._passed: set[str] = set()

    def settle(self, prompt: Prompt) -> bool:
        """Show the screen, or act on it. False if the prompt is to be asked."""
        path = path_of(prompt.address)
        if not self._is_gathered(prompt):
            return False
        if _reply_address(prompt) in self._passed:
            # Its row was withdrawn, so all of it is decided anew.
            self._picked, self._passed, self._screens = {}, set(), {}
        if path not in self._picked:
            return self._ask(prompt)
        if self._picked[path] and prompt.address not in self._alone:
            return False
        for instruction in prompt.instructions:
            self._dialogue.transcript.say("» " + instruction, "yellow")
        if prompt.kind == "more":
            self._run.answer(self._picked[path])
        else:
            self._run.skip()
        self._passed.add(_reply_address(prompt))
        if prompt.default:
            self._dialogue.transcript.default(prompt)
        self._dialogue.checks()
        return True

    def back(self) -> bool:
        """Undo the replies that no prompt was shown for. True if that leads to a screen, which then comes again."""
        while True:
            here = self._run.prompt
            if paths := here and self._screens.pop(here.address, None):
                self._picked = {path: picked for path, picked in self._picked.items() if path not in paths}
                return True
            if self._run.last_address not in self._passed:
                return False
            self._passed.remove(self._run.last_address)
            self._run.back()

    def _is_gathered(self, prompt: Prompt) -> bool:
        """A reading, an inspection and a serial number are asked even if they are optional."""
        is_first = not prompt.position or prompt.position[-1].number == 1
        if prompt.kind == "more":
            return is_first or not is_for_a_row(prompt)
        if prompt.role or prompt.address.rpartition(".")[2] == "serial":
            return False
        is_whole = not prompt.address.endswith("]") or is_first
        is_optional = prompt.kind == "input" and prompt.optional
        return is_optional and is_whole and not self._dialogue.transcript.is_checklist_item(prompt.address)

    def _ask(self, prompt: Prompt) -> bool:
        parts: dict[str, list[Prompt]] = {}
        for each in filter(self._is_gathered, self._run.prompts_ahead()):
            if path_of(each.address) not in self._picked:
                parts.setdefault(path_of(each.address), []).append(each)
        if sum(map(len, parts.values())) < 2:
            return False
        language = self._dialogue.language
        card = Card(lines=[(_TITLE(language), "bold")], hint=hint(_KEYS, language))
        card.lines += numbered([_line(prompts, language) for prompts in parts.values()])
        typed = self._dialogue.ask(card)
        if not self._dialogue.obey(typed, None):
            numbers = numbers_in(typed, len(parts)) if typed else []
            for number, (path, prompts) in enumerate(parts.items(), 1):
                self._picked[path] = number in numbers
                self._alone.discard(prompts[0].address)
                if number in numbers and prompts[0].kind == "more" and not prompts[1:]:
                    self._alone.add(prompts[0].address)
            self._screens[prompt.address] = list(parts)
        return True


def _reply_address(prompt: Prompt) -> str:
    return prompt.position[-1].address if prompt.kind == "more" and is_for_a_row(prompt) else prompt.address


def _line(prompts: list[Prompt], language: Language) -> str:
    first = prompts[0]
    around = [level.label for level in first.position if level.label != first.label]
    taken = dict.fromkeys(each.default or (_NOT_DONE if each.kind == "more" else _NOT_GIVEN) for each in prompts)
    return (joined(" · ", [*around, first.label]) + " — " + joined("; ", taken))(language)
