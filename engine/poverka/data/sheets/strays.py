"""Values that stand beside their cell, or in more cells than one."""

import re
from collections.abc import Mapping, Set

from poverka.data.fields import Field
from poverka.data.sheets.cells import Cell, Line
from poverka.data.sheets.gathered import Gathered
from poverka.data.sheets.headings import Target, role_of
from poverka.data.sheets.summaries import numbers_of
from poverka.data.sheets.values import is_number, is_yes_no
from poverka.text import Text

NO_HEADING = Text("this value has no heading above it", "над этим значением нет заголовка")
SHARED = Text(
    "a merged cell covers the place of another input, which is left without an answer",
    "объединённая ячейка закрывает место другого входа, и он остался без ответа",
)
_COPIED = Text(
    "one reading in a merged cell is counted once for each of its rows",
    "одно показание в объединённой ячейке учтено в каждой из её строк",
)
_REJECTS = re.compile(r"брак|промах|выброс|исключ|не (?:учит|счит)|ошибочн|outlier|ignore|discard|reject|exclude", re.I)
_REJECTED = Text(
    "a line is taken as a reading despite its note; to leave it out, put # before it",
    "строка принята за измерение, несмотря на пометку; чтобы исключить её, поставьте перед ней #",
)
_BESIDE = Text(
    "a value in a column of notes or results is not read; if it is a reading, move it to its column",
    "значение в столбце примечаний или результатов не прочитано; если это показание, перенесите его в свой столбец",
)


def is_marginal(cell: Cell, header: Line) -> bool:
    """Words to the right of a list or a table are somebody's note."""
    return cell.column > max(header.cells) and not is_number(cell.text) and not is_yes_no(cell.text)


def take_merged(cell: Cell | None, target: Target, gathered: Gathered, *, alone: bool = False) -> Cell | None:
    """Rows may share a temperature, but not what an instrument shows, nor (`alone`) all that they have."""
    entry = target.entry
    if cell and isinstance(entry, Field) and entry.is_numeric and (alone or entry.step.role or entry.step.listed):
        gathered.doubts.add(_COPIED, cell, target.address)
    return cell


def look_beside(line: Line, header: Line, inputs: Mapping[int, Target], unread: Set[int], gathered: Gathered) -> None:
    """In a table's line: a note that rejects it, a number among the notes, or a typed result with no readings."""
    is_empty = inputs.keys().isdisjoint(line.cells)
    for column, cell in line.cells.items():
        heading = header.cells.get(column)
        if column not in inputs and _REJECTS.match(cell.text):
            gathered.doubts.add(_REJECTED, cell)
        elif column in unread and heading and not heading.text.startswith("#") and is_number(cell.text):
            is_result = is_empty and not cell.formula and gathered.vocabulary.is_computed(heading.text)
            if role_of(heading.text) == "note" or (is_result and any(numbers_of([cell.text]))):
                gathered.doubts.add(_BESIDE, cell)
