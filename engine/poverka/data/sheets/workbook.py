"""The cells of an XLSX workbook. openpyxl reads it, through defusedxml, once its size is known to be safe."""

import bisect
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from poverka.data.sheets.cells import Cell, Line, Sheet, trimmed
from poverka.errors import DataError, Problem
from poverka.support import limits
from poverka.text import Text

_ROW_END = re.compile(rb"</(?:\w{1,9}:)?row>")
_FORMULA = re.compile(rb"<(?:\w{1,9}:)?f[ >/]")
_MERGED = re.compile(rb"""mergeCell ref=["']([A-Z]{1,3})([0-9]{1,7}):[A-Z]{1,3}([0-9]{1,7})""")
_ESCAPED = re.compile("_x(00[01][0-9A-Fa-f])_")
_LAST_ROW = 1_048_576


def read_workbook(content: bytes) -> list[Sheet]:
    """Every sheet, but those whose name starts with `#`."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            # They tell of features that openpyxl would lose in saving.
            warnings.filterwarnings("ignore", module="openpyxl")
            _require_small(archive)
            return list(_Workbook(content, archive).sheets())
    except DataError:
        raise
    except Exception as error:
        # openpyxl has no error of its own: a damaged part raises whatever the code that meets it does.
        cause = Text(
            "not a readable workbook ({error}); open it and save it as XLSX or CSV",
            "книга не читается ({error}); откройте её и сохраните как XLSX или CSV",
        )
        raise DataError([Problem("", cause.format(error=str(error).split("\n")[0][:200] or repr(error)))]) from None


def _require_small(archive: zipfile.ZipFile) -> None:
    """zipfile never unpacks more than a part declares."""
    if sum(part.file_size for part in archive.infolist()) > limits.WORKBOOK_BYTES.most:
        raise DataError([Problem("", limits.WORKBOOK_BYTES.refusal)])


class _Workbook:
    def __init__(self, content: bytes, archive: zipfile.ZipFile) -> None:
        self.content, self.archive = content, archive
        self.rows = self.cells = 0
        self.books: dict[bool, Any] = {}

    def book(self, *, values: bool) -> Any:
        from openpyxl import load_workbook

        if values not in self.books:
            stream = io.BytesIO(self.content)
            self.books[values] = load_workbook(stream, read_only=True, data_only=values, keep_links=False)
        return self.books[values]

    def sheets(self) -> Iterator[Sheet]:
        for sheet in self.book(values=True).worksheets:
            if sheet.title.startswith("#"):
                continue
            xml = self.archive.read(sheet._worksheet_path)
            self.rows += len(_ROW_END.findall(xml))
            if self.rows > limits.ROWS.most:
                raise DataError([Problem("", limits.ROWS.refusal)])
            formulas = self._formulas(sheet.title) if _FORMULA.search(xml) else set()
            rows: dict[int, Line] = {}
            for source in self._cells(sheet):
                if cell := _cell(sheet.title, source, (source.row, source.column) in formulas):
                    rows.setdefault(cell.row, Line({})).cells[cell.column] = cell
            self._merge(rows, xml)
            yield Sheet(sheet.title, list(rows.values()))

    def _formulas(self, title: str) -> set[tuple[int, int]]:
        counted = self.cells
        cells = self._cells(self.book(values=False)[title])
        found = {(cell.row, cell.column) for cell in cells if cell.data_type == "f"}
        self.cells = counted
        return found

    def _cells(self, sheet: Any) -> Iterator[Any]:
        from openpyxl.cell.read_only import EMPTY_CELL

        # The size that a sheet declares is often wrong, and cells beyond it would be lost.
        sheet.reset_dimensions()
        for number, row in enumerate(sheet.iter_rows()):
            self._count(len(row) if number <= _LAST_ROW else limits.CELLS.most + 1)
            yield from (cell for cell in row if cell is not EMPTY_CELL)

    def _count(self, cells: int) -> None:
        self.cells += cells
        if self.cells > limits.CELLS.most:
            raise DataError([Problem("", limits.CELLS.refusal)])

    def _merge(self, rows: dict[int, Line], xml: bytes) -> None:
        from openpyxl.utils import column_index_from_string

        numbers = sorted(rows)
        for letters, top, bottom in _MERGED.findall(xml):
            column, line = column_index_from_string(letters.decode()), rows.get(int(top))
            if line and column in line.cells:
                below = numbers[bisect.bisect(numbers, int(top)) : bisect.bisect(numbers, int(bottom))]
                self._count(len(below))
                for number in below:
                    rows[number].merged[column] = line.cells[column]


def _cell(sheet: str, source: Any, is_formula: bool) -> Cell | None:
    value, at = source.value, (sheet, source.row, source.column)
    if value is None:
        # A formula whose result is the empty text has the type "str".
        return Cell(*at, "=", "formula") if is_formula and source.data_type != "str" else None
    if source.data_type == "e":
        return Cell(*at, str(value), "error")
    if isinstance(value, bool):
        return Cell(*at, str(value).lower())
    if isinstance(value, int | float):
        # A spreadsheet works to 15 digits; the rest of a formula's result is binary noise.
        return Cell(*at, f"{value:.15g}" if isinstance(value, float) else str(value), "number", source.number_format)
    if isinstance(value, datetime.date):
        return Cell(*at, value.isoformat()[:10], "date")
    if isinstance(value, datetime.time | datetime.timedelta):
        return Cell(*at, str(value), "time")
    text = trimmed(_ESCAPED.sub(lambda match: chr(int(match[1], 16)), str(value)))
    return Cell(*at, text) if text else None
