"""The cells of an XLSX workbook, with all that tells how they look to a person.

openpyxl's reader is not used: it gives either a formula or its result, keeps hidden rows to itself unless it loads
every formatted cell, and refuses a workbook for a fault in a style.
"""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import replace
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from openpyxl.formula.translate import Translator
from openpyxl.styles.numbers import is_date_format, is_timedelta_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from poverka.data.sheets.cells import Cell, Flaw, Position, Sheet, Span, position_of, standing_text
from poverka.data.sheets.formulas import settle
from poverka.data.sheets.grid import Grid, Package, Tally, elements, require_within
from poverka.data.sheets.xlsx_styles import Style, is_on, read_styles, spans_of
from poverka.support import limits

_BLANK_CELL = re.compile(rb'<c r="[^<>]*(?:/>|></c>)(?=<c r=|</row>)')
_BLANK_ROW = re.compile(rb'<row r="[^<>]*(?:/>|></row>)(?=<row r=|</sheetData>)')
_ROW_END = re.compile(rb"(?:v|is|f)></(?:\w{1,9}:)?c></(?:\w{1,9}:)?row>")
_LAST_COLUMN = 16_384
_THINNEST_ROW, _THINNEST_COLUMN = 2, 0.3
"""In points and in characters. Nothing can be read in less."""


def read_xlsx(package: Package) -> list[Sheet]:
    return list(_Workbook(package).sheets())


def _relations(package: Package, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the name of each part that this one refers to."""
    folder, name = posixpath.split(part)
    found = {}
    for each in elements(package.read(posixpath.join(folder, "_rels", f"{name}.rels")), "Relationship"):
        target = posixpath.normpath(posixpath.join(folder, unquote(each.get("Target", "")).replace("\\", "/")))
        found[each.get("Id", "")] = each.get("Type", "").rpartition("/")[2], target
    return found


class _Workbook:
    def __init__(self, package: Package) -> None:
        self.package, self.tally = package, Tally()
        main = dict(_relations(package, "").values()).get("officeDocument", "xl/workbook.xml")
        self.relations = _relations(package, main)
        self.entries: list[dict[str, str]] = []
        self.settings: dict[str, str] = {}
        for each in elements(package.read(main), "sheet", "workbookPr", "calcPr"):
            if each.tag == "sheet":
                self.entries.append(dict(each.attrib))
            else:
                self.settings |= each.attrib
        parts = {kind: name for kind, name in self.relations.values() if name in package}
        self.styles = dict(enumerate(read_styles(package.read(parts["styles"])))) if "styles" in parts else {}
        strings = elements(package.read(parts["sharedStrings"]), "si") if "sharedStrings" in parts else ()
        self.strings = dict(enumerate(map(spans_of, strings)))
        self.epoch = MAC_EPOCH if is_on(self.settings.get("date1904")) else WINDOWS_EPOCH
        self.is_manual = self.settings.get("calcMode") == "manual" and not is_on(self.settings.get("calcOnSave", "1"))
        self.shared: dict[str, Translator] = {}

    def sheets(self) -> Iterator[Sheet]:
        grids = []
        for entry in self.entries:
            kind, part = self.relations[entry["id"]]
            if kind == "worksheet" and not entry["name"].startswith("#"):
                grids.append(Grid(entry["name"], self.tally, entry.get("state", "visible") != "visible"))
                self._fill(grids[-1], self.package.read(part))
        # A program that computes nothing writes 0 for every result, and asks the spreadsheet to compute on opening.
        results = (cell for grid in grids for cell in grid.cells.values() if cell.formula and cell.kind == "number")
        computed = not is_on(self.settings.get("fullCalcOnLoad")) or any(float(cell.text) for cell in results)
        hidden = [entry["name"] for entry in self.entries if entry.get("state", "visible") != "visible"]
        for grid in grids:
            settle(grid.cells, hidden, computed=computed, exact=is_on(self.settings.get("fullPrecision", "1")))
            yield grid.sheet()

    def _fill(self, grid: Grid, xml: bytes) -> None:
        # A million cells may be formatted and empty, and parsing them would take long.
        xml = _BLANK_ROW.sub(b"", _BLANK_CELL.sub(b"", xml))
        require_within(len(_ROW_END.findall(xml)), limits.ROWS)
        require_within(xml.count(b"</c>"), limits.CELLS)
        hidden_columns: list[range] = []
        row = 0
        for element in elements(xml, "col", "row", "mergeCell"):
            if element.tag == "row":
                row = int(float(element.get("r", row + 1)))
                self._take_row(grid, element, row, hidden_columns)
            elif element.tag == "mergeCell":
                first, _, last = element.get("ref", "").partition(":")
                grid.merges.append((position_of(first), position_of(last or first)))
            elif _is_hidden(element, "width", _THINNEST_COLUMN) and len(hidden_columns) < _LAST_COLUMN:
                hidden_columns.append(range(int(element.attrib["min"]), int(element.attrib["max"]) + 1))

    def _take_row(self, grid: Grid, element: Element, row: int, hidden_columns: list[range]) -> None:
        known, at = len(grid.cells), (row, 0)
        of_row: tuple[Flaw, ...] = ("hidden row",) if _is_hidden(element, "ht", _THINNEST_ROW) else ()
        for source in element.iterfind("c"):
            at = position_of(source.attrib["r"]) if "r" in source.attrib else (row, at[1] + 1)
            if len(source):
                of_column: tuple[Flaw, ...] = (
                    ("hidden column",) if any(at[1] in each for each in hidden_columns) else ()
                )
                grid.put(self._cell(grid, at, source), *(of_row or of_column))
        self.tally.add(len(grid.cells) > known, len(grid.cells) - known)

    def _cell(self, grid: Grid, at: Position, source: Element) -> Cell:
        kind, held = source.get("t", "n"), source.findtext("v", "")
        style = self.styles.get(int(source.get("s") or 0), Style())
        number = float(held) if kind == "n" and held.strip() else None
        flaws: tuple[Flaw, ...] = ("struck",) if style.struck else ()
        if number is not None:
            cell = self._number(grid, at, held, style.format)
        elif kind in ("b", "e", "d") and held:
            cell = grid.cell(at, is_on(held)) if kind == "b" else Cell(grid.name, *at, held[:10], "error")
            cell = replace(cell, kind="date" if held[4:5] == "-" else "time") if kind == "d" else cell
        else:
            inline = source.find("is")
            spans = self.strings[int(held)] if kind == "s" and held else [(Span(held), False)]
            spans = spans if inline is None else spans_of(inline)
            text, flaws = standing_text([span if own else span._replace(struck=style.struck) for span, own in spans])
            cell = Cell(grid.name, *at, text)
        formula = source.find("f")
        if formula is not None and not cell.text and kind != "str":
            # A formula whose result is the empty text has the type "str".
            cell = Cell(grid.name, *at, "=", "formula")
        if style.conceals(number):
            flaws += ("invisible",)
        if formula is None:
            return replace(cell, flaws=flaws) if flaws else cell
        return replace(
            cell, formula=self._formula(formula, cell), flaws=(*flaws, "manual") if self.is_manual else flaws
        )

    def _number(self, grid: Grid, at: Position, held: str, pattern: str) -> Cell:
        number = int(held) if held.isdigit() and len(held) < 30 else float(held)
        if not is_date_format(pattern):
            return replace(grid.cell(at, number), format=pattern)
        try:
            cell = grid.cell(at, from_excel(number, self.epoch, timedelta=is_timedelta_format(pattern)) or "")
            return Cell(grid.name, *at, cell.text) if cell.kind == "time" and ":mm:ss" in pattern.lower() else cell
        except (OverflowError, ValueError):
            return Cell(grid.name, *at, "#VALUE!", "error")

    def _formula(self, formula: Element, cell: Cell) -> str:
        """A formula that was filled down is written once, in its first cell."""
        key = f"{cell.sheet}!{formula.get('si')}"
        if formula.get("t") == "shared" and formula.text:
            self.shared[key] = Translator(f"={formula.text}", cell.name)
        elif key in self.shared:
            return str(self.shared[key].translate_formula(cell.name))[1:]
        return formula.text or "?"


def _is_hidden(element: Element, size: str, least: float) -> bool:
    return is_on(element.get("hidden")) or float(element.get(size) or least) < least
