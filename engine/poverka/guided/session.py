"""Leading the verifier from prompt to prompt, up to the end of a run."""

from poverka import DataError, Doubt, PoverkaError, Prompt, Record
from poverka.bench.bench import Bench
from poverka.guided.cards import CARRY, answer_words, card_of, meant, number_in
from poverka.guided.checklists import ask_checklist, items_left
from poverka.guided.commands import as_answer
from poverka.guided.corrections import Cancelled, Stopped
from poverka.guided.dialogue import Dialogue
from poverka.guided.documents import Order
from poverka.guided.doubting import CORRECT, LATER, Doubter
from poverka.guided.ending import Ending
from poverka.guided.measuring import read, take
from poverka.guided.optional_parts import OptionalParts
from poverka.guided.sets import Sets
from poverka.guided.sourcing import Sourcing
from poverka.guided.terminal import Terminal
from poverka.guided.transcript import SOURCES
from poverka.guided.usual import UsualAnswers
from poverka.guided.waiting import wait
from poverka.journal.numbering import Numbering
from poverka.text import Language

_RECAP = 5


class Session:
    def __init__(self, bench: Bench, terminal: Terminal, language: Language, numbering: Numbering) -> None:
        run = self._run = bench.run
        self._bench, self._language = bench, language
        self._dialogue = dialogue = Dialogue(bench, terminal, language, numbering)
        self._sourcing = Sourcing(dialogue)
        self._doubter = Doubter(run, dialogue.amender, dialogue.transcript, language)
        self._ending = Ending(dialogue, self._doubter)
        self._optional = OptionalParts(dialogue)
        self._usual, self._sets = UsualAnswers(dialogue), Sets(dialogue)
        dialogue.back_to_a_screen = lambda: self._sets.back() or self._optional.back() or self._usual.back()
        self._doubted = ""

    @property
    def order(self) -> Order:
        """The documents that the verifier asked for at the end."""
        return self._ending.closing.order

    def conduct(self) -> Record | None:
        """The record, or None if the verifier stopped. Ctrl-C raises KeyboardInterrupt."""
        own = [entry for entry in self._run.inputs if entry.source in ("typed", "instrument")]
        self._dialogue.transcript.entries(own[-_RECAP:])
        self._dialogue.transcript.checks(check for check in self._run.checks if not check.passed)
        with self._dialogue.terminal.held():
            while self._ending.closing.record is None:
                try:
                    self._step()
                except Cancelled:
                    pass
                except (Stopped, EOFError):
                    break
                except PoverkaError as error:
                    self._dialogue.complain(error)
                    self._sourcing.trouble()
        return self._ending.closing.record

    def _step(self) -> None:
        prompt = self._run.prompt
        doubt = None if self._usual.are_due else self._doubter.next()
        if not self._sourcing.make_way(prompt, pausing=bool(doubt)):
            return
        if self._usual.are_due:
            self._usual.ask()
            return
        self._dialogue.transcript.looked_up()
        if doubt:
            self._doubt(doubt)
        elif prompt is None:
            self._ending.ask()
        elif prompt := self._sourcing.bring_up(prompt):
            self._ask(prompt)

    def _ask(self, prompt: Prompt) -> None:
        if prompt.kind == "wait":
            wait(self._dialogue, prompt)
        elif items := items_left(self._dialogue, prompt):
            ask_checklist(self._dialogue, items)
        elif self._optional.settle(prompt):
            pass
        elif self._sets.are_due(prompt):
            self._sets.ask(prompt)
        else:
            self._input(prompt)

    def _doubt(self, doubt: Doubt) -> None:
        if doubt.key != self._doubted:
            # The next reading, typed ahead, must not be taken for the choice.
            self._doubted = doubt.key
            self._dialogue.terminal.bell()
            self._dialogue.terminal.drop_keys()
        typed = self._dialogue.ask(self._doubter.card(doubt))
        if not self._dialogue.obey(typed, None):
            number_in(typed, int(LATER))
            self._doubter.decide(doubt, typed)
            if typed == CORRECT:
                self._dialogue.checks()

    def _input(self, prompt: Prompt) -> None:
        instrument, (unsaved, reading) = prompt.role in self._bench.meters, self._dialogue.unsaved
        typed = self._dialogue.ask(card_of(prompt, self._language, readable=instrument))
        if self._dialogue.obey(typed, prompt):
            return
        if reading and typed == unsaved:
            take(self._dialogue, prompt, reading)
        elif prompt.carry and (typed == CARRY or not (typed or instrument)):
            self._dialogue.save(self._run.carry, typed)
            self._dialogue.transcript.reply(prompt, prompt.carry(self._language), SOURCES["carried"])
            self._dialogue.checks()
        elif typed:
            value = meant(prompt, as_answer(typed))
            try:
                self._dialogue.save(lambda: self._run.answer(value), typed)
            except DataError as error:
                cause = error.problems[0].cause
                raise PoverkaError(cause if typed in cause.en else f"{typed}: " + cause) from None
            if prompt.kind == "input":
                self._dialogue.transcript.reply(prompt, answer_words(prompt, value, self._language))
            self._dialogue.checks()
        elif instrument:
            read(self._dialogue, prompt)
        else:
            self._dialogue.skip(prompt, "")
