"""Two ways to sit at the console: a real pseudo-terminal, and a script of lines typed in this process."""

import contextlib
import io
import os
import re
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

from poverka import Record
from poverka.cli import main
from poverka.console.screen import Screen

BENCH = """methodology bench "Bench" / "Стенд"
input kind choice, for protocol "Kind" / "Вид"
  - primary "primary" / "первичная"
  - periodic "periodic" / "периодическая"
detail serial text "Serial number" / "Заводской номер"
operation weighing §2 "Weighing" / "Взвешивание"
  input t [°C] within -50 °C to 100 °C, from thermometer "Temperature" / "Температура"
  condition room §2.1 "Room" / "Помещение": t within 20 °C ± 1 K
  repeat loads at least 2 times "Load" / "Нагрузка"
    say §2.2 "Place it" / "Установите"
    input m [g] above 0 g, from balance "Mass" / "Масса"
    require light §2.3 "Mass" / "Масса": m <= 10 g
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "bench.method").write_text(BENCH, "utf-8")
    monkeypatch.chdir(tmp_path)
    return tmp_path


class ScriptedTerminal:
    """A line of the script is typed at each card; a function in it is called first. At its end, Ctrl-D.

    Anyone in it who can `reply` answers every card before the last one.
    """

    width = 79

    def __init__(self, script):
        self.script, self.cards, self.screen = list(script), [], Screen(io.StringIO())

    def ask(self, card, typed=""):
        self.cards.append("\n".join([card.tag, card.place, *(text for text, _ in card.lines), card.hint]))
        while self.script and callable(self.script[0]):
            self.script.pop(0)()
        if not self.script:
            raise EOFError
        if hasattr(self.script[0], "reply"):
            line = self.script[0].reply(self.cards[-1])
            if line is not None:
                assert len(self.cards) < 2000, self.cards[-1]
                self.script = self.script[line == "/stop" :]
                return line
            self.script.pop(0)
            self.cards.pop()
            return self.ask(card, typed)
        return typed + self.script.pop(0)

    def watch(self, card, over):
        return None if over() else self.ask(card())

    def held(self, words=""):
        return contextlib.nullcontext()

    busy = held

    def bell(self):
        pass

    drop_keys = bell


@pytest.fixture
def typing(folder, monkeypatch, capsys):
    def run(command, *script):
        terminal = ScriptedTerminal(script)
        with monkeypatch.context() as patch:
            patch.setattr("poverka.guided.terminal.Terminal", lambda stream: terminal)
            patch.setattr(sys, "stdin", SimpleNamespace(isatty=lambda: True))
            patch.setattr(sys.stderr, "isatty", lambda: True)
            code = main(command.split())
        assert terminal.script == []
        out, err = capsys.readouterr()
        saved = [Record.from_json(path.read_text("utf-8")) for path in Path().glob("*.record.json")]
        shown = terminal.screen.stream.getvalue()
        return SimpleNamespace(
            code=code, out=out, err=err, cards=terminal.cards, shown=shown, record=saved[0] if saved else None
        )

    return run


class Console:
    """`poverka` on a pseudo-terminal of 80 by 24, with its screen as a terminal would draw it."""

    def __init__(self, arguments, redirect=""):
        import pexpect
        import pyte

        self._screen = pyte.Screen(80, 24)
        self._stream, self._last = pyte.ByteStream(self._screen), None
        command = ["-c", f'exec "$@" {redirect}', "sh", sys.executable, "-m", "poverka", *map(str, arguments)]
        self.process = pexpect.spawn("sh", command, dimensions=(24, 80), env=os.environ | {"TERM": "xterm"})
        self.process.delaybeforesend = None
        self.process.ptyproc.delayafterclose = 0.01

    @property
    def text(self):
        rows = (self._screen.buffer[y] for y in range(24))
        return "\n".join("".join(row[x].data for x in range(80)).rstrip() for row in rows).rstrip()

    def until(self, found):
        import pexpect

        deadline = time.monotonic() + 60
        while not (result := found()):
            assert time.monotonic() < deadline, self.text
            try:
                self._stream.feed(self.process.read_nonblocking(65536, 1))
            except pexpect.TIMEOUT:
                continue
            except pexpect.EOF:
                pytest.fail(f"the command has ended:\n{self.text}")
        return result

    def card(self):
        """The next card, once it is drawn in full and waits for a line."""

        def drawn():
            match = re.search(r"^──.*^(\S+ )?>$.*(/help|/помощь|cancels)\Z", self.text, re.S | re.M)
            card = match and re.sub(r"  [━·]+  .*", "  (countdown)", match[0])
            return card != self._last and card

        self._last = self.until(drawn)
        return self._last

    def type(self, line):
        self.process.send(line + "\r")

    def answer(self, *lines):
        """Type each line at its card; gives the card after the last."""
        for line in lines:
            self.type(line)
            card = self.card()
        return card

    def end(self):
        self._stream.feed(self.process.read())
        self.process.wait()
        return self.process.exitstatus


@pytest.fixture
def console(folder):
    if sys.platform == "win32":
        pytest.skip("needs a pseudo-terminal")
    started = []

    def start(*arguments, redirect=""):
        started.append(Console(arguments, redirect))
        return started[-1]

    yield start
    for each in started:
        each.process.close(force=True)
