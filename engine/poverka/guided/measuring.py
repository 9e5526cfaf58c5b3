"""Taking a reading from an instrument."""

from poverka import DataError, PoverkaError, Prompt
from poverka.bench.sources import Unsafe
from poverka.guided.cards import answer_words
from poverka.guided.dialogue import Dialogue
from poverka.guided.transcript import SOURCES
from poverka.instruments import Reading
from poverka.text import Text

_READING = Text("waiting for a stable reading; Ctrl-C cancels", "ждём стабильного показания; отмена — Ctrl-C")
_TRY_AGAIN = Text(". Enter tries again, or type the value", ". Enter — повторить, или введите значение")


def read(dialogue: Dialogue, prompt: Prompt) -> None:
    advice = Text("", "") if dialogue.bench.drives(prompt) else _TRY_AGAIN
    try:
        with dialogue.terminal.busy(f"{prompt.label(dialogue.language)}: {_READING(dialogue.language)} "):
            reading = dialogue.bench.read(prompt)
    except KeyboardInterrupt:
        raise PoverkaError(Text("the reading is cancelled", "снятие показания отменено") + advice) from None
    except Unsafe:
        raise
    except PoverkaError as error:
        raise PoverkaError(error.message + advice) from None
    take(dialogue, prompt, reading)


def take(dialogue: Dialogue, prompt: Prompt, reading: Reading) -> None:
    entered = save_reading(dialogue, reading)
    dialogue.transcript.reply(prompt, answer_words(prompt, entered, dialogue.language), SOURCES["instrument"])
    dialogue.checks()


def save_reading(dialogue: Dialogue, reading: Reading) -> str:
    entered = f"{reading.value:f} {reading.unit}".strip()
    try:
        dialogue.save(lambda: dialogue.run.take(reading), entered, reading)
    except DataError as error:
        raise PoverkaError(error.problems[0].cause + _TRY_AGAIN) from None
    return entered
