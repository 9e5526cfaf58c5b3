"""Lines and tables on a terminal or in a pipe. All text is printed as it is: none is read as markup."""

import functools
import itertools
import textwrap
import unicodedata
from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, TextIO

from poverka.console.charset import fitted

if TYPE_CHECKING:
    from rich.console import Console
    from rich.text import Text as Styled

Cell = str | tuple[str, str]
"""Text, or text and its style."""

_PIPE_WIDTH = 100


class Screen:
    """Rich colours, and lays out what is hard. What is plain goes without its layout, which takes as long as a run."""

    def __init__(self, stream: TextIO) -> None:
        self.stream, self._is_terminal = stream, stream.isatty()

    @functools.cached_property
    def console(self) -> "Console":
        from rich.console import Console

        width = None if self._is_terminal else _PIPE_WIDTH
        return Console(file=self.stream, width=width, markup=False, emoji=False, highlight=False)

    @property
    def width(self) -> int:
        return self.console.width if self._is_terminal else _PIPE_WIDTH

    def styled(self, *cells: Cell) -> "Styled":
        from rich.text import Text as Styled

        return Styled.assemble(*map(self._part, cells))

    def line(self, *cells: Cell, indent: int = 0, hanging: int = 0) -> None:
        text, room = "".join(self._part(cell)[0] for cell in cells), max(self.width - indent - hanging, 10)
        if len(text) <= room and not _is_odd(text):
            self._print(" " * indent, *cells)
            return
        if len(cells) == 1 and not _is_odd(text):
            for number, part in enumerate(_wrapped(text, room)):
                self._print(" " * (indent + hanging * bool(number)), (part, self._part(cells[0])[1]))
            return
        for number, line in enumerate(self.styled(*cells).wrap(self.console, room)):
            line.rstrip()
            self.console.print(self.styled(" " * (indent + hanging * bool(number))) + line, soft_wrap=True)

    def table(
        self, rows: Sequence[Sequence[Cell]], align: str, *, heading: Sequence[str] = (), indent: int = 0
    ) -> None:
        """`align` has a letter for each column: `l` and `r` keep a cell on one line, and `w` wraps it."""
        if not rows:
            return
        lines = [
            [*map(self._part, row)] for row in (*([[(title, "dim") for title in heading]] if heading else []), *rows)
        ]
        widths = [max(len(line[index][0]) for line in lines) for index in range(len(align))]
        room = (
            self.width - indent - sum(width + 2 for width, letter in zip(widths, align, strict=True) if letter != "w")
        )
        is_cramped = room < 14 * align.count("w")
        is_wide = indent + sum(widths) + 2 * (len(widths) - 1) > self.width
        if (is_wide and (is_cramped or align.count("w") != 1)) or any(
            _is_odd(text) for line in lines for text, _ in line
        ):
            self._rich_table(rows, align, heading, indent, is_cramped=is_cramped)
            return
        widths = [
            min(width, room) if letter == "w" and is_wide else width
            for width, letter in zip(widths, align, strict=True)
        ]
        for line in lines:
            parts = [_wrapped(text, width) for (text, _), width in zip(line, widths, strict=True)]
            for texts in itertools.zip_longest(*parts, fillvalue=""):
                cells: list[Cell] = [" " * indent]
                for text, (_, style), width, letter in zip(texts, line, widths, align, strict=True):
                    gap = " " * (width - len(text))
                    cells += [gap, (text, style), "  "] if letter == "r" else [(text, style), gap + "  "]
                self._print(*cells)

    def _part(self, cell: Cell) -> tuple[str, str]:
        text, style = (cell, "") if isinstance(cell, str) else cell
        return fitted(text, self.stream), style

    def _print(self, *cells: Cell) -> None:
        if self._is_terminal:
            line = self.styled(*cells)
            line.rstrip()
            self.console.print(line, soft_wrap=True)
        else:
            self.stream.write("".join(self._part(cell)[0] for cell in cells).rstrip() + "\n")

    def _rich_table(
        self, rows: Sequence[Sequence[Cell]], align: str, heading: Sequence[str], indent: int, *, is_cramped: bool
    ) -> None:
        from rich.padding import Padding
        from rich.table import Table
        from rich.text import Text as Styled

        table = Table(box=None, show_header=bool(heading), header_style="dim", pad_edge=False, padding=(0, 1))
        for letter, title in zip(align, heading or [""] * len(align), strict=True):
            justify: Literal["left", "right"] = "right" if letter == "r" else "left"
            table.add_column(
                self.styled(title), justify=justify, no_wrap=letter != "w" and not is_cramped, overflow="fold"
            )
        for row in rows:
            table.add_row(*(self.styled(cell) for cell in row))
        for segments in self.console.render_lines(Padding(table, (0, 0, 0, indent), expand=False), pad=False):
            line = Styled.assemble(*((segment.text, segment.style or "") for segment in segments))
            line.rstrip()
            self.console.print(line, soft_wrap=True)


def _is_odd(text: str) -> bool:
    """It has a sign that may not take exactly one column."""
    if text.isascii():
        return not text.isprintable()
    return any(
        unicodedata.east_asian_width(sign) in "WF" or unicodedata.category(sign)[0] in "CM" for sign in set(text)
    )


def _wrapped(text: str, width: int) -> list[str]:
    return [text] if len(text) <= width else textwrap.wrap(text, width, break_on_hyphens=False)
