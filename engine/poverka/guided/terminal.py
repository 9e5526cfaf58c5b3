"""The terminal of a guided run: lines that stay, and below them a card that is erased once it is answered."""

import contextlib
import re
import sys
import textwrap
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import TextIO

from prompt_toolkit import Application
from prompt_toolkit.buffer import Buffer
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.history import InMemoryHistory
from prompt_toolkit.input import create_input
from prompt_toolkit.input.typeahead import clear_typeahead
from prompt_toolkit.key_binding import KeyBindings, KeyPress, KeyPressEvent
from prompt_toolkit.keys import Keys
from prompt_toolkit.layout import BufferControl, FormattedTextControl, HSplit, Layout, Window
from prompt_toolkit.layout.processors import BeforeInput
from prompt_toolkit.output import create_output
from prompt_toolkit.output.vt100 import Vt100_Output

from poverka.console.charset import fitted
from poverka.console.screen import Screen
from poverka.guided.commands import COMMANDS

_STYLES = {
    "": "",
    "bold": "bold",
    "dim": "ansibrightblack",
    "place": "ansicyan",
    "instruction": "ansiyellow",
    "limit": "ansigreen",
    "error": "ansired bold",
}
_WIDEST = 100
_TICK = 0.2
_STD_OUTPUT_HANDLE = -11


@dataclass(slots=True)
class Card:
    place: str = ""
    tag: str = ""
    """Stands at the right end of the rule."""
    lines: list[tuple[str, str]] = field(default_factory=list)
    """Each with its style."""
    unit: str = ""
    hint: str = ""


class Terminal:
    def __init__(self, stream: TextIO) -> None:
        _lend_console(stream)
        self.screen, self._stream = Screen(stream), stream
        self._input, self._output = create_input(), create_output(stream)
        if isinstance(self._output, Vt100_Output):
            # A card needs no cursor position, and not every terminal reports one.
            self._output.enable_cpr = False
        self._card: Callable[[], Card] = Card
        self._over: Callable[[], bool] = bool
        self._buffer = Buffer(multiline=False, history=InMemoryHistory())
        entry = BufferControl(self._buffer, input_processors=[BeforeInput(self._lead)])
        windows = [
            Window(control, wrap_lines=True, dont_extend_height=True)
            for control in (FormattedTextControl(self._above), entry, FormattedTextControl(self._below))
        ]
        self._application: Application[str | None] = Application(
            Layout(HSplit(windows), windows[1]),
            key_bindings=self._keys(),
            erase_when_done=True,
            after_render=self._tick,
            input=self._input,
            output=self._output,
        )

    @property
    def width(self) -> int:
        return max(min(self._output.get_size().columns - 1, _WIDEST), 20)

    def held(self) -> contextlib.AbstractContextManager[None]:
        """Keys pressed between two cards are then not echoed, and Ctrl-C cannot cut the saving of an answer."""
        return self._input.raw_mode()

    def ask(self, card: Card, typed: str = "") -> str:
        """Raises KeyboardInterrupt on Ctrl-C and EOFError on Ctrl-D."""
        self._card = lambda: card
        if len(self._above()) + len(self._below()) >= self._output.get_size().rows:
            # What does not fit the window is printed, so that it can be scrolled to.
            self.screen.line()
            for _, line, *_ in self._above()[2:]:
                self.screen.line(line.rstrip("\n"))
            card = replace(card, lines=[line for line in card.lines if line[1] in ("bold", "error")])
        return self._run(lambda: card, bool, None, typed) or ""

    def watch(self, card: Callable[[], Card], over: Callable[[], bool]) -> str | None:
        """As `ask`, with a card that changes. None once `over` holds and nothing is half typed."""
        return self._run(card, over, _TICK, "")

    @contextlib.contextmanager
    def busy(self, words: str) -> Iterator[None]:
        """Show a line while the block works. Ctrl-C interrupts it, and other keys are dropped."""
        try:
            with self._input.cooked_mode():
                self._output.write(fitted(words, self._stream)[: self.width])
                self._output.flush()
                yield
        finally:
            self._output.write_raw("\r")
            self._output.erase_end_of_line()
            self._output.flush()
            self.drop_keys()

    def drop_keys(self) -> None:
        """What was typed or pasted ahead was meant for prompts that may not come now."""
        clear_typeahead(self._input)
        while self._input.read_keys():
            pass

    def bell(self) -> None:
        self._output.bell()

    def _run(self, card: Callable[[], Card], over: Callable[[], bool], every: float | None, typed: str) -> str | None:
        self._card, self._over, self._application.refresh_interval = card, over, every
        self._buffer.reset()
        self._buffer.insert_text(typed, fire_event=False)
        return self._application.run()

    def _tick(self, application: Application[str | None]) -> None:
        if application.is_running and not application.is_done and not self._buffer.text and self._over():
            application.exit(result=None)

    def _keys(self) -> KeyBindings:
        keys = KeyBindings()

        @keys.add("enter")
        @keys.add("c-j")
        def accept(event: KeyPressEvent) -> None:
            self._buffer.append_to_history()
            event.app.exit(result=self._buffer.text.strip())

        @keys.add("<bracketed-paste>")
        def paste(event: KeyPressEvent) -> None:
            """A column of values answers one prompt after another."""
            lines = event.data.replace("\r\n", "\n").replace("\r", "\n").replace("\t", " ")
            presses = [KeyPress(Keys.Enter, "\r") if c == "\n" else KeyPress(c) for c in lines if c == "\n" or c >= " "]
            event.key_processor.feed_multiple(presses, first=True)

        @keys.add("c-c")
        @keys.add("<sigint>")
        def interrupt(event: KeyPressEvent) -> None:
            event.app.exit(exception=KeyboardInterrupt())

        keys.add("c-d")(lambda event: event.app.exit(exception=EOFError()))
        for name, command in COMMANDS.items():
            keys.add(command.key)(lambda event, name=name: event.app.exit(result="/" + name))
        return keys

    def _wrapped(self, text: str, style: str, hanging: str = "") -> StyleAndTextTuples:
        lines = [
            line
            for part in fitted(text, self._stream).split("\n")
            for line in textwrap.wrap(part, self.width, subsequent_indent=hanging, break_on_hyphens=False)
        ]
        return [(_STYLES[style], line + "\n") for line in lines]

    def _above(self) -> StyleAndTextTuples:
        card, dash = self._card(), fitted("─", self._stream)
        tag = fitted(f" {card.tag}", self._stream)[-self.width :] if card.tag else ""
        parts: StyleAndTextTuples = [("", "\n"), (_STYLES["dim"], tag.rjust(self.width, dash) + "\n")]
        parts += self._wrapped(card.place, "place")
        for text, style in card.lines:
            item = re.match(r" *(?:\d+|[•-]) (?=\S)", text) if style != "bold" else None
            parts += self._wrapped(text, style, " " * (item.end() if item else 2 * (style != "bold")))
        return _without_last_newline(parts)

    def _lead(self) -> StyleAndTextTuples:
        return [("bold", fitted(f"{self._card().unit} > ".lstrip(), self._stream))]

    def _below(self) -> StyleAndTextTuples:
        return _without_last_newline(self._wrapped(self._card().hint, "dim"))


def _lend_console(stream: TextIO) -> None:
    """On Windows, prompt_toolkit and Rich draw through the process's output handle, whatever stream they are given.

    With `> file` that is no console, so it is pointed at the stream's. `sys.stdout` has its own handle to the file.
    """
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        ctypes.windll.kernel32.SetStdHandle(_STD_OUTPUT_HANDLE, ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno())))


def _without_last_newline(parts: StyleAndTextTuples) -> StyleAndTextTuples:
    return [*parts[:-1], (parts[-1][0], parts[-1][1].rstrip("\n"))] if parts else []
