"""A run with nobody at the bench: all that instruments can give is taken, and the rest is left for later."""

import datetime
import time
from collections.abc import Callable
from dataclasses import replace

from poverka import DataError, PoverkaError, Prompt
from poverka.bench.bench import Bench, is_single
from poverka.bench.meters import ProfiledMeter
from poverka.instruments import Reading
from poverka.record.wording import duration
from poverka.text import Text, joined

_TICK = 0.25
_PASSED_OVER = Text("Passed over with nobody at the bench: ", "Пропущено в отсутствие поверителя: ")
_UNSEEN = Text(
    "This reading was taken with nobody there to do as the methodology says: ",
    "Показание снято без поверителя, хотя методика требует: ",
)
_SAME = Text(
    "This only repeats an earlier reading, since nobody was there to do as the methodology says: ",
    "Это лишь повтор прежнего показания, так как без поверителя не выполнено: ",
)
_NONE = Text("", "")


class Unattended:
    def __init__(
        self,
        bench: Bench,
        taken: Callable[[Prompt, Reading], None],
        tell: Callable[[Text], None],
        *,
        hurried: bool = False,
    ) -> None:
        """`hurried`: waits are cut short, on the record."""
        self._bench, self._run, self._taken, self._tell, self._hurried = bench, bench.run, taken, tell, hurried
        self._passed_over: list[Text] = []
        """Since the last reading."""
        self._wiring = ""
        self._instructions: list[Text] = []
        """All that were passed over."""
        self._states: dict[object, int] = {}
        """For each state of the bench, how many of those there were when it was last read."""
        self._refused: dict[str, Text] = {}
        """By address, the hazardous levels."""

    def conduct(self) -> None:
        """Raises PoverkaError at the first instrument that fails."""
        while (prompt := self._run.prompt) and self._step(prompt):
            pass
        self._bench.come_to(None)
        if self._refused:
            advice = Text(
                "Not applied without --allow-hazardous or the verifier's confirmation: ",
                "Без --allow-hazardous или подтверждения поверителя не подано: ",
            )
            self._tell(advice + joined("; ", list(dict.fromkeys(self._refused.values()))))

    def _step(self, prompt: Prompt) -> bool:
        """False if nothing more can be done."""
        bench = self._bench
        bench.come_to(prompt)
        if is_single(prompt) and self._can_read(prompt) and self._can_apply(prompt):
            if bench.must_wait_again(prompt):
                self._run.back()
            else:
                self._read(prompt)
        elif prompt.kind == "input" and not prompt.optional:
            self._passed_over += bench.left_to_a_person(prompt)
            self._run.defer()
        elif not self._leads_to_a_reading(prompt):
            return False
        elif prompt.kind == "wait":
            self._wait(prompt)
        elif prompt.kind == "more":
            self._run.answer(False)
        else:
            self._passed_over += bench.left_to_a_person(prompt)
            self._run.skip()
        return True

    def _can_read(self, prompt: Prompt) -> bool:
        return prompt.role in self._bench.meters and (not prompt.applied or self._bench.drives(prompt))

    def _can_apply(self, prompt: Prompt) -> bool:
        for move in (hazards := self._bench.hazards(self._bench.sources.route(prompt))):
            self._refused[move.setting.address] = move.words
        return not hazards

    def _leads_to_a_reading(self, prompt: Prompt) -> bool:
        ahead = [each for each in self._run.prompts_ahead()[1:] if each.kind == "input"]
        if prompt.kind == "wait" and prompt.applied:
            # A hold at a level is of use only if its reading follows at once.
            return bool(ahead) and self._can_read(ahead[0]) and self._bench.drives(prompt) and self._can_apply(prompt)
        return any(is_single(each) and self._can_read(each) for each in ahead)

    def _set_up(self, prompt: Prompt) -> None:
        bench = self._bench
        self._passed_over += bench.left_to_a_person(prompt)
        if prompt.connection and prompt.connection.address != self._wiring:
            self._wiring = prompt.connection.address
            self._passed_over.append(prompt.connection.words)
        self._passed_over = list(dict.fromkeys(self._passed_over))
        for words in self._passed_over:
            bench.witness.note(_PASSED_OVER + words)
        bench.apply(prompt, bench.sources.route(prompt))

    def _read(self, prompt: Prompt) -> None:
        bench, run = self._bench, self._run
        self._set_up(prompt)
        unseen, self._passed_over = self._passed_over, []
        reading = bench.read(prompt)
        bench.vouch(prompt)
        bench.witness.flush()
        try:
            run.take(reading)
        except DataError as error:
            refusal = f"{prompt.address}: " + error.problems[0].cause
            bench.witness.note(refusal)
            raise PoverkaError(refusal) from None
        self._taken(prompt, reading)
        if unseen and not prompt.applied:
            # No source vouches for what was on the pan.
            run.doubt(prompt.address, _UNSEEN + joined("; ", unseen))
        elif undone := self._undone_since_the_same(prompt, unseen):
            run.doubt(prompt.address, _SAME + joined("; ", undone))

    def _undone_since_the_same(self, prompt: Prompt, unseen: list[Text]) -> list[Text]:
        """The instructions that should have made this reading differ from an earlier one at the same settings."""
        self._instructions += unseen
        state = (
            prompt.role,
            *(each and replace(each, row="", address="", words=_NONE) for each in (*prompt.applied, prompt.meter)),
        )
        since = self._states.get(state)
        self._states[state] = len(self._instructions)
        return [] if since is None else list(dict.fromkeys(self._instructions[since:]))

    def _wait(self, prompt: Prompt) -> None:
        bench, run = self._bench, self._run
        self._set_up(prompt)
        self._passed_over = self._passed_over if not prompt.applied else []
        bench.witness.flush()
        if self._hurried:
            run.skip(waited=0)
            return
        self._tell(prompt.label + ": " + duration(prompt.seconds))
        if not prompt.began:
            run.begin()
        began = run.prompt and run.prompt.began
        assert began
        while (left := prompt.seconds - (datetime.datetime.now().astimezone() - began).total_seconds()) > -0.001:
            time.sleep(min(left + 0.001, _TICK))
        bench.vouch(prompt)
        run.answer()


def survey_meters(bench: Bench) -> None:
    """Raises PoverkaError if a profile cannot measure what will be asked of it."""
    for prompt in bench.run.prompts_ahead():
        if isinstance(meter := bench.meters.get(prompt.role), ProfiledMeter):
            try:
                meter.request(prompt)
            except PoverkaError as error:
                raise PoverkaError(f"{prompt.address}: " + error.message) from None
