"""The screens of a run with sources: before they are switched on, from point to point, and when one fails."""

from dataclasses import replace

from poverka import PoverkaError, Prompt
from poverka.bench.bench import is_single, wiring_of
from poverka.bench.sources import Move, Unsafe
from poverka.console.progress import Progress
from poverka.guided.cards import card_of, hint
from poverka.guided.dialogue import Dialogue
from poverka.guided.measuring import save_reading
from poverka.guided.terminal import Card
from poverka.text import Text

_YES, _BY_EYE = "1", "0"
_WORKING = Text("Ctrl-C stops the run", "Ctrl-C — остановить поверку")


class Sourcing:
    def __init__(self, dialogue: Dialogue) -> None:
        self._dialogue, self._bench = dialogue, dialogue.bench
        self._progress = Progress(dialogue.terminal.screen, dialogue.run, dialogue.language)
        self._cleared: str | None = None
        """The wiring for which the verifier has let the sources be switched on."""
        self._by_eye = ""
        self._troubled = False
        self._shown: tuple[str, frozenset[Text]] = ("", frozenset())
        """The instructions of one prompt that a card has given already."""

    def trouble(self) -> None:
        """After an error no source is switched on again unasked."""
        if not self._bench.sources.live:
            self._cleared, self._troubled = None, True

    def make_way(self, prompt: Prompt | None, *, pausing: bool) -> bool:
        """Comes before every other card. False if the sources could not be made safe, and the verifier was asked."""
        try:
            self._bench.come_to(prompt)
            if pausing:
                self._bench.pause()
        except Unsafe as alarm:
            keys = Text(
                "Enter tries again; 1 says that you have switched it off by hand",
                "Enter — повторить; 1 — источник отключён вручную",
            )
            if self._halt(alarm, keys) == _YES:
                self._bench.take_as_safe(prompt)
            return False
        except PoverkaError as error:
            self._halt(error, Text("Enter tries again", "Enter — повторить"))
            return False
        if prompt is None:
            self._cleared = None
        return True

    def bring_up(self, prompt: Prompt) -> Prompt | None:
        """The prompt as it is still to be put to the verifier, with its sources on. None if this step is used up."""
        bench = self._bench
        try:
            route = bench.sources.route(prompt)
        except PoverkaError as error:
            bench.make_safe()
            self._halt(error, None)
            return None
        if bench.must_wait_again(prompt):
            bench.run.back()
            return None
        if route and not self._may_switch_on(prompt, route):
            return None
        if route:
            doubts = bench.witness.doubts
            with self._dialogue.terminal.busy(self._busy(route[-1].words)):
                bench.apply(prompt, route, by_eye=self._by_eye == prompt.address)
            self._troubled = False
            # The source may have raised a doubt, or begun a wait anew.
            if prompt.began or bench.witness.doubts != doubts:
                return None
        else:
            bench.apply(prompt, route)
        left = self._left(prompt)
        is_held = self._by_eye == prompt.address or self._dialogue.has_complaint
        if bench.drives(prompt) and prompt.role in bench.meters and is_single(prompt) and not (left or is_held):
            self._take(prompt)
            return None
        on = Text("The source is on: ", "Источник включён: ")
        given = (bench.sources.surveyed.get(each) for each in prompt.applied)
        levels = (on + move.words for move in given if move)
        return replace(prompt, instructions=(*left, *levels))

    def _left(self, prompt: Prompt) -> tuple[Text, ...]:
        shown = self._shown[1] if self._shown[0] == prompt.address else ()
        return tuple(each for each in self._bench.left_to_a_person(prompt) if each not in shown)

    def _may_switch_on(self, prompt: Prompt, route: list[Move]) -> bool:
        """The verifier is asked at the start, for other wiring, after an error, and for a hazardous level."""
        bench, dialogue, language = self._bench, self._dialogue, self._dialogue.language
        words = route[-1].setting.words
        after = prompt.instructions[prompt.instructions.index(words) :] if words in prompt.instructions else ()
        is_new = self._cleared != wiring_of(prompt)
        if not (is_new or bench.hazards(route) or any(each not in after for each in self._left(prompt))):
            return True
        first = [each for each in bench.left_to_a_person(prompt) if each not in after]
        bench.pause()
        route = bench.sources.route(prompt)
        hazards = bench.hazards(route)
        wiring = [prompt.connection.words] if prompt.connection else []
        first = [each for each in wiring if is_new and each not in first] + first
        card = card_of(replace(prompt, instructions=tuple(first)), language)
        card.unit, card.lines = "", [line for line in card.lines if line[1] == "instruction"]
        lead = Text("The source will give ", "Источник подаст ")
        card.lines += [((lead + move.words)(language), "bold") for move in route]
        keys = Text("Enter switches the source on", "Enter — включить источник")
        if hazards:
            warning = Text("HAZARDOUS LEVEL. Keep clear of the wiring", "ОПАСНЫЙ УРОВЕНЬ. Не касайтесь соединений")
            card.lines.append((warning(language), "error"))
            keys = Text("1 confirms it and switches the source on", "1 — подтвердить и включить источник")
        may_be_by_eye = self._troubled and prompt.role in bench.meters and self._by_eye != prompt.address
        if may_be_by_eye:
            keys += Text("; 0 to type this reading", "; 0 — ввести это показание вручную")
        card.hint = hint(keys, language)
        dialogue.terminal.bell()
        dialogue.terminal.drop_keys()
        dialogue.unsaved = ("", None)
        typed = dialogue.ask(card)
        if may_be_by_eye and typed == _BY_EYE:
            self._by_eye = prompt.address
            return False
        if typed not in ((_YES,) if hazards else ("", _YES)):
            if dialogue.obey(typed, prompt):
                return False
            raise PoverkaError(Text("the source is not on yet", "источник ещё не включён"))
        if hazards:
            bench.allow(hazards)
        self._cleared, self._shown = wiring_of(prompt), (prompt.address, frozenset((*first, *wiring)))
        # The pause may have lengthened the route.
        return False

    def _take(self, prompt: Prompt) -> None:
        dialogue = self._dialogue
        with dialogue.terminal.busy(self._busy(prompt.label)):
            reading = self._bench.read(prompt)
        save_reading(dialogue, reading)
        self._progress.point(prompt, reading, list(self._bench.sources.surveyed))
        if any(not check.passed for check in dialogue.run.new_checks):
            dialogue.terminal.bell()

    def _busy(self, words: Text) -> str:
        return (words + "; " + _WORKING + " ")(self._dialogue.language)

    def _halt(self, error: PoverkaError, keys: Text | None) -> str:
        dialogue = self._dialogue
        dialogue.take_complaint()
        dialogue.complain(error)
        typed = dialogue.ask(Card(hint=hint(keys, dialogue.language)))
        return "" if dialogue.obey(typed, None) else typed
