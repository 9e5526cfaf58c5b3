"""A document in the console, with its formulas on lines of plain text."""

from collections.abc import Sequence

from poverka.console.screen import Cell, Screen
from poverka.reports.document import Block, Equation, Facts, Group, Heading, Line, Paragraph, Styled, Table, plain
from poverka.reports.formulas.notation import linear

_STYLES = {"strong": "bold", "emphasis": "italic", "quiet": "dim", "alarm": "bold red"}
_WIDEST_UNWRAPPED = 24


def show_blocks(screen: Screen, blocks: Sequence[Block], indent: int = 0) -> None:
    """Pictures, signatures and page breaks are for paper, and are left out."""
    for block in blocks:
        match block:
            case Heading(line, level):
                if level:
                    screen.line()
                screen.line((_text(line), "bold underline" if level < 2 else "bold"), indent=indent)
            case Paragraph(line, "item"):
                screen.line("- ", *_cells(line), indent=indent + 2, hanging=2)
            case Paragraph(line):
                screen.line(*_cells(line), indent=indent, hanging=2)
            case Equation(formula, number):
                words = " ".join(linear(formula).split())
                screen.line((words, "cyan"), f"   ({number})" * bool(number), indent=indent + 4, hanging=4)
            case Facts() as facts:
                screen.table(
                    [((_text(label), "dim"), _text(value)) for label, value in facts.lines], "lw", indent=indent
                )
            case Table(head, rows):
                titles, cells = [_text(cell) for cell in head], [[_text(cell) for cell in row] for row in rows]
                widths = (max(map(len, column)) for column in zip(*cells, *[titles] * bool(titles), strict=True))
                align = "".join("w" if width > _WIDEST_UNWRAPPED else "l" for width in widths)
                screen.table(cells, align, heading=titles, indent=indent + 2)
            case Group(inner, style):
                show_blocks(screen, inner, indent + 2 * (style == "indented"))


def _text(line: Line) -> str:
    return plain(line).replace("\u00a0", " ")


def _cells(line: Line) -> list[Cell]:
    return [
        (_text([s]), _STYLES[s.style] if isinstance(s, Styled) else "" if isinstance(s, str) else "cyan") for s in line
    ]
