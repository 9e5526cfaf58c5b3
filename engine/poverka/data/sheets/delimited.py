"""The cells of a CSV file, whatever its delimiter."""

import csv
import io
import re
from collections.abc import Callable
from itertools import islice

from poverka.data.sheets.cells import Cell, Line, Sheet, trimmed
from poverka.errors import DataError, Problem
from poverka.support import limits
from poverka.text import Text

_DELIMITERS = ";\t,|"
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*\n', re.IGNORECASE)
_SAMPLE = 100


def read_delimited(text: str, is_heading: Callable[[str], bool]) -> Sheet:
    """The delimiter is the one that lays bare the most headings, so a decimal comma is never taken for it."""
    if declared := _DECLARED.match(text):
        # A spreadsheet does not show this line, so the rows are counted without it.
        delimiter, text = declared[1], text[declared.end() :]
    else:
        sample = list(islice(filter(str.strip, text[:100_000].split("\n")), _SAMPLE))
        present = [each for each in _DELIMITERS if each == ";" or each in text]
        delimiter = max(present, key=lambda each: _headings(sample, each, is_heading))
    if text.count(delimiter) > limits.CELLS.most:
        raise DataError([Problem("", limits.CELLS.refusal)])
    if len(re.findall(r'^[ ;,|"\t]*+.', text, re.MULTILINE)) > limits.ROWS.most:
        raise DataError([Problem("", limits.ROWS.refusal)])
    lines, number = [], 0
    try:
        rows = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        for number, row in enumerate(rows, 1):
            texts = enumerate(map(trimmed, row), 1)
            if cells := {column: Cell("", number, column, each) for column, each in texts if each}:
                lines.append(Line(cells, commas=len(row) - 1 if delimiter == "," else 0))
                _require_closed(lines[-1], delimiter)
    except (csv.Error, ValueError, TypeError) as error:
        cause = Text(f"not readable as CSV ({error})", f"не читается как CSV ({error})")
        raise DataError([Problem("", cause, Text(f"row {number + 1}", f"строка {number + 1}"))]) from None
    return Sheet("", lines)


def _headings(sample: list[str], delimiter: str, is_heading: Callable[[str], bool]) -> int:
    others = set(";\t") - {delimiter}
    try:
        rows = [next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in sample]
    except csv.Error:
        return 0
    return sum(is_heading(trimmed(text)) for row in rows for text in row[:50] if not others & set(text))


def _require_closed(line: Line, delimiter: str) -> None:
    """A stray quotation mark would swallow the rows below it."""
    for cell in line.cells.values():
        if "\n" in cell.text and re.search(rf"\n.*\S{re.escape(delimiter)}(?!\s)", cell.text[:2000]):
            cause = Text(
                "a quotation mark here is not closed, so the rows below run into this cell",
                "кавычка здесь не закрыта, и строки ниже попадают в эту ячейку",
            )
            raise DataError([Problem("", cause, cell.place)])
