"""A workbook's sheet while it is read: what every format of workbook has in common."""

import bisect
import datetime
import io
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from xml.etree.ElementTree import Element

from poverka.data.quantities import clock_text
from poverka.data.sheets.cells import Cell, Flaw, Line, Position, Sheet, trimmed
from poverka.data.sheets.formulas import number_text
from poverka.errors import DataError, Problem
from poverka.support import limits

Stored = str | bool | int | float | datetime.date | datetime.time | datetime.timedelta
_WIDEST_MERGE = 64


class Package:
    """The parts of a zipped workbook. Their names may be in any letter case, and with either slash."""

    def __init__(self, content: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        parts = self._archive.infolist()
        # zipfile never unpacks more than a part declares.
        require_within(sum(part.file_size for part in parts), limits.WORKBOOK_BYTES)
        self._parts = {self._key(part.filename): part for part in parts}

    def _key(self, name: str) -> str:
        return name.replace("\\", "/").lstrip("/").lower()

    def __contains__(self, name: str) -> bool:
        return self._key(name) in self._parts

    def read(self, name: str) -> bytes:
        if name not in self:
            raise ValueError(f"it has no part {name}")
        return self._archive.read(self._parts[self._key(name)])


def elements(xml: bytes, *names: str) -> Iterator[Element]:
    """Those with these names, each as it ends, and emptied afterwards. Tags and attributes lose their namespaces."""
    from defusedxml.ElementTree import iterparse

    for _, element in iterparse(io.BytesIO(xml)):
        element.tag = element.tag.rpartition("}")[2]
        for key in [key for key in element.attrib if key[0] == "{"]:
            element.set(key.rpartition("}")[2], element.attrib.pop(key))
        if element.tag in names:
            yield element
            element.clear()


def require_within(count: int, limit: limits.Limit) -> None:
    if count > limit.most:
        raise DataError([Problem("", limit.refusal)])


@dataclass(slots=True)
class Tally:
    """The filled rows and cells of a whole workbook. Those that are only formatted do not count."""

    rows: int = 0
    cells: int = 0

    def add(self, rows: int, cells: int) -> None:
        self.rows, self.cells = self.rows + rows, self.cells + cells
        require_within(self.rows, limits.ROWS)
        require_within(self.cells, limits.CELLS)


@dataclass(slots=True)
class Grid:
    name: str
    tally: Tally
    hidden: bool = False
    cells: dict[Position, Cell] = field(default_factory=dict)
    merges: list[tuple[Position, Position]] = field(default_factory=list)
    """The first and the last cell of each merged area."""

    def cell(self, at: Position, value: Stored) -> Cell:
        if isinstance(value, bool):
            return Cell(self.name, *at, str(value).lower())
        if isinstance(value, int | float):
            text = number_text(value) if isinstance(value, float) else str(value)
            return Cell(self.name, *at, text, "error" if text.lstrip("-") in ("inf", "nan") else "number")
        if isinstance(value, datetime.date):
            return Cell(self.name, *at, value.isoformat()[:10], "date")
        if isinstance(value, datetime.time | datetime.timedelta):
            # With no seconds, it may have been typed as minutes and seconds.
            text = clock_text(value)
            return Cell(self.name, *at, text, "time") if text.endswith(":00") else Cell(self.name, *at, text)
        return Cell(self.name, *at, trimmed(value))

    def put(self, cell: Cell, *flaws: Flaw) -> None:
        if self.hidden:
            flaws = ("hidden sheet",)
        if cell.text:
            self.cells[cell.row, cell.column] = replace(cell, flaws=cell.flaws + flaws) if flaws else cell

    def sheet(self) -> Sheet:
        lines: dict[int, Line] = {}
        for (row, column), cell in sorted(self.cells.items()):
            lines.setdefault(row, Line({})).cells[column] = cell
        rows = list(lines)
        for (top, left), (bottom, right) in self.merges:
            inside = rows[bisect.bisect_left(rows, top) : bisect.bisect(rows, bottom)]
            columns = range(left, min(right, left + _WIDEST_MERGE) + 1)
            self.tally.add(0, len(inside) * len(columns))
            for at in ((row, column) for row in inside for column in columns if (row, column) != (top, left)):
                line, first = lines[at[0]], self.cells.get((top, left))
                if covered := self.cells.get(at):
                    # A spreadsheet may keep what a cell held before it was merged.
                    if not first or first.text != covered.text:
                        line.cells[at[1]] = replace(covered, flaws=(*covered.flaws, "covered"))
                elif first:
                    line.merged[at[1]] = first
        return Sheet(self.name, list(lines.values()))
