"""The table of a batch, a row as soon as each file is judged, under a progress bar."""

import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Self, TextIO

from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

from poverka.console.result import STYLES
from poverka.console.screen import Cell, Screen
from poverka.text import Language, Text

_WORDS: dict[str | None, Text] = {
    "pass": Text("PASS", "ПРИГОДЕН"),
    "conditional": Text("CONDITIONAL PASS", "УСЛОВНО ПРИГОДЕН"),
    "fail": Text("FAIL", "НЕПРИГОДЕН"),
    "void": Text("VOID", "НЕДЕЙСТВИТЕЛЬНА"),
    "incomplete": Text("INCOMPLETE", "НЕ ЗАВЕРШЕНА"),
    None: Text("ERROR", "ОШИБКА"),
}
_HEADING = (Text("File", "Файл"), Text("Serial no.", "Зав. номер"), Text("Verdict", "Заключение"))
_DOUBTS = Text("DOUBTS", "СОМНЕНИЙ")
_WIDEST_NAME = 48
_MOST_REASONS = 3


class Summary:
    def __init__(self, stream: TextIO, files: Sequence[Path], language: Language) -> None:
        self._screen, self._language = Screen(stream), language
        self._one_folder = all(file.parent == files[0].parent for file in files)
        longest = max(len(self._name(file)) for file in files)
        self._widths = (max(min(longest, _WIDEST_NAME), 4), 12)
        self._headed = False
        # On a terminal the rows and the bar share a console, so that the bar stays below the rows.
        console = self._screen.console if stream.isatty() else Screen(sys.stderr).console
        self._progress = Progress(
            BarColumn(),
            MofNCompleteColumn(),
            TimeRemainingColumn(),
            console=console,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
            disable=not console.file.isatty() or (stream is not sys.stdout and sys.stdout.isatty()),
        )
        self._task = self._progress.add_task("", total=len(files))

    def __enter__(self) -> Self:
        self._progress.start()
        return self

    def __exit__(self, *_: object) -> None:
        if not self._progress.disable:
            self._progress.stop()

    def advance(self) -> None:
        if not self._progress.disable:
            self._progress.advance(self._task)

    def row(self, file: Path, serial: str, verdict: str | None, reasons: Sequence[str], doubts: Sequence[str]) -> None:
        """Every fault of a file is told; of the reasons for a verdict, the first few."""
        if not self._headed:
            self._headed = True
            name, number, last = (words(self._language) for words in _HEADING)
            self._print((self._padded(name, number) + last, "dim"))
        self._print(
            self._padded(self._name(file), " ".join(serial.split())),
            self._verdict(verdict),
            *self._in_doubt(len(doubts)),
        )
        self._list("- ", reasons, _MOST_REASONS if verdict else len(reasons))
        self._list("? ", doubts, _MOST_REASONS)

    def _in_doubt(self, count: int, words: Text = _DOUBTS) -> list[Cell]:
        return ["   ", (f"{words(self._language)}: {count}", "bold yellow")] if count else []

    def _list(self, mark: str, lines: Sequence[str], most: int) -> None:
        for line in lines[:most]:
            self._screen.line(mark + line, indent=2, hanging=2)
        if more := len(lines[most:]):
            self._screen.line(mark + Text(f"and {more} more", f"и ещё {more}")(self._language), indent=2)

    def totals(self, counts: Mapping[str | None, int], in_doubt: int) -> None:
        cells: list[Cell] = [(Text("Files", "Файлов")(self._language) + f": {sum(counts.values())}", "bold")]
        for verdict in _WORDS:
            if counts.get(verdict):
                cells += ["   ", self._verdict(verdict), f" {counts[verdict]}"]
        self._screen.line()
        self._screen.line(*cells, *self._in_doubt(in_doubt, Text("in doubt", "с сомнениями")))

    def _name(self, file: Path) -> str:
        return file.name if self._one_folder else str(file)

    def _padded(self, *texts: str) -> str:
        return "".join(f"{text:<{width}}  " for text, width in zip(texts, self._widths, strict=True))

    def _verdict(self, verdict: str | None) -> Cell:
        return _WORDS[verdict](self._language), STYLES.get(verdict, "bold yellow") if verdict else "bold magenta"

    def _print(self, *cells: Cell) -> None:
        self._screen.console.print(self._screen.styled(*cells), soft_wrap=True)
