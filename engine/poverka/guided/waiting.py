"""A wait, with its countdown."""

import datetime
import math

from poverka import PoverkaError, Prompt
from poverka.guided.cards import card_of, hint
from poverka.guided.dialogue import Dialogue
from poverka.guided.terminal import Card
from poverka.record.wording import duration
from poverka.text import Text

_BAR = 40
_NO_VALUE = Text("the wait comes first; no value is taken now", "сначала выдержка; значение сейчас не принимается")


def wait(dialogue: Dialogue, prompt: Prompt) -> None:
    language, began = dialogue.language, prompt.began
    if began is None:
        typed = dialogue.ask(card_of(prompt, language))
        if not typed:
            dialogue.run.begin()
        elif not dialogue.obey(typed, prompt):
            raise PoverkaError(_NO_VALUE)
        return
    _count_down(dialogue, prompt, began)


def _count_down(dialogue: Dialogue, prompt: Prompt, began: datetime.datetime) -> None:
    language = dialogue.language
    complaint = dialogue.take_complaint()

    def left() -> float:
        return prompt.seconds - (datetime.datetime.now().astimezone() - began).total_seconds()

    def countdown() -> Card:
        card, seconds = card_of(prompt, language), max(left(), 0)
        done = int(_BAR * (1 - min(seconds / (prompt.seconds or 1), 1)))
        clock = Text("{left} left", "осталось {left}").format(left=duration(math.ceil(seconds)))
        card.lines.append((f"  {'━' * done}{'·' * (_BAR - done)}  {clock(language)}", "limit"))
        keys = Text(
            "/skip cuts it short, on the record; the clock runs on after /stop",
            "/пропустить — сократить, с записью; после /стоп отсчёт продолжается",
        )
        card.hint = hint(keys, language)
        return dialogue.with_complaint(card, complaint)

    # If the end of the wait could not be saved, it is tried again on Enter, and not in a loop.
    refused = complaint is not None and left() <= 0
    typed = dialogue.terminal.watch(countdown, lambda: left() <= 0 and not refused)
    if typed and not dialogue.obey(typed, prompt):
        raise PoverkaError(_NO_VALUE)
    if not typed and left() <= 0:
        dialogue.bench.vouch(prompt)
        dialogue.run.answer()
        dialogue.transcript.reply(prompt, duration(prompt.seconds))
        dialogue.terminal.bell()
        dialogue.checks()
