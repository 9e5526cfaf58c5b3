"""How the cells of an OpenDocument spreadsheet look. python-calamine gives their values, and nothing of this."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from xml.etree.ElementTree import Element

from poverka.data.sheets.cells import Cell, Flaw, Position, Span, standing_text
from poverka.data.sheets.grid import Package, Tally, elements, require_within
from poverka.support import limits

_OWN_SHEET = re.compile(r"\[\.([$A-Z0-9]+)(?:(:)\.([$A-Z0-9]+))?\]")
_CELLS = ("table-cell", "covered-table-cell")
_LAST_COLUMN = 16_384
_Style = dict[str, str]


@dataclass(frozen=True, slots=True)
class Look:
    shown: str
    kind: str
    """The type of the value, as the format names it."""
    formula: str
    flaws: tuple[Flaw, ...]

    def dressed(self, cell: Cell) -> Cell:
        cell = replace(cell, formula=self.formula, flaws=self.flaws)
        if self.kind == "error":
            return replace(cell, text=self.shown or "#N/A", kind="error")
        if self.formula and not self.kind and not self.shown:
            return replace(cell, text="=", kind="formula")
        if cell.kind == "text" and self.kind != "boolean":
            return replace(cell, text=self.shown or cell.text)
        return replace(cell, format=self._format()) if cell.kind == "number" else cell

    def _format(self) -> str:
        """As an XLSX workbook would spell it."""
        if self.kind == "percentage":
            return "0%"
        shown = re.fullmatch(r"[-−+]?([0-9][0-9\s.,]*?)(E[-+][0-9]+)?\s*([^0-9\s.,].*)?", self.shown)
        if shown is None:
            return ""
        zeros = re.sub("[0-9]", "0", shown[1]).replace(",", ".")
        return "0E+00" if shown[2] else f'0" {shown[3]}"' if shown[3] else zeros


@dataclass(slots=True)
class Looks:
    """Of one sheet."""

    hidden: bool = False
    cells: dict[Position, Look] = field(default_factory=dict)
    merges: list[tuple[Position, Position]] = field(default_factory=list)


def read_looks(package: Package) -> dict[str, Looks]:
    """By the names of the sheets. Raises DataError for a workbook that is too large to be handed on."""
    reader = _Reader()
    if "styles.xml" in package:
        for style in elements(package.read("styles.xml"), "style"):
            reader.learn(style)
    sheets = {}
    for element in elements(package.read("content.xml"), "style", "table"):
        if element.tag == "style":
            reader.learn(element)
        else:
            sheets[element.get("name", "")] = reader.looks(element)
    return sheets


def _times(element: Element, what: str) -> int:
    return max(int(element.get(f"number-{what}", "1")), 1)


class _Reader:
    def __init__(self) -> None:
        self.styles: dict[str, _Style] = {}
        self.tally = Tally()
        self.area = 0

    def learn(self, style: Element) -> None:
        own = {key: value for part in style for key, value in part.items() if part.tag != "map"}
        self.styles[style.get("name", "")] = self.styles.get(style.get("parent-style-name", ""), {}) | own

    def looks(self, table: Element) -> Looks:
        looks = Looks(self.styles.get(table.get("style-name", ""), {}).get("display") == "false")
        columns: list[Element] = []
        for column in table.iter("table-column"):
            columns += [column] * min(_times(column, "columns-repeated"), _LAST_COLUMN - len(columns))
        top = 1
        for row in table.iter("table-row"):
            rows = range(top, top := top + _times(row, "rows-repeated"))
            self._take_row(looks, row, rows, columns)
        # python-calamine keeps every cell of the rectangle around the filled ones.
        self.area += max((at[0] for at in looks.cells), default=0) * max((at[1] for at in looks.cells), default=0)
        require_within(self.area, limits.CELLS)
        return looks

    def _take_row(self, looks: Looks, row: Element, rows: range, columns: list[Element]) -> None:
        left, known = 1, len(looks.cells)
        for cell in (each for each in row if each.tag in _CELLS):
            across = range(left, left := left + _times(cell, "columns-repeated"))
            height, width = _times(cell, "rows-spanned"), _times(cell, "columns-spanned")
            if height * width > 1:
                looks.merges.append(((rows[0], across[0]), (rows[0] + height - 1, across[0] + width - 1)))
            if cell.find("p") is None and not {"value-type", "formula", "value"} & set(cell.attrib):
                continue
            self.tally.add(0, len(rows) * len(across))
            for number in across:
                look = self._look(cell, row, columns[number - 1] if number <= len(columns) else Element(""))
                looks.cells |= {(each, number): look for each in rows}
        self.tally.add(len(rows) if len(looks.cells) > known else 0, 0)

    def _look(self, cell: Element, row: Element, column: Element) -> Look:
        name = cell.get("style-name") or row.get("default-cell-style-name") or column.get("default-cell-style-name", "")
        style, kind = self.styles.get(name, {}), cell.get("value-type", "")
        spans = [span for line in cell.iterfind("p") for span in (*self._spans(line, style), Span("\n"))]
        shown, flaws = standing_text(spans)
        ground = style.get("background-color", "transparent").replace("transparent", "#ffffff")
        if row.get("visibility", "visible") != "visible":
            flaws += ("hidden row",)
        elif column.get("visibility", "visible") != "visible":
            flaws += ("hidden column",)
        elif style.get("color") == ground or (cell.find("p") is not None and not shown and "value" in cell.attrib):
            flaws += ("invisible",)
        formula = _OWN_SHEET.sub(r"\1\2\3", cell.get("formula", "").partition("=")[2]).replace(";", ",")
        return Look(shown, kind or ("string" if cell.find("p") is not None else ""), formula, flaws)

    def _spans(self, element: Element, style: _Style) -> Iterator[Span]:
        if element.tag == "span":
            style = style | self.styles.get(element.get("style-name", ""), {})
        position = style.get("text-position", "0%").split()[0]
        shift = "" if position == "0%" else "subscript" if position.startswith(("sub", "-")) else "superscript"
        line = style.get("text-line-through-type") or style.get("text-line-through-style", "none")
        font = Span("", line != "none", shift)
        blank = {"s": " " * min(int(element.get("c", "1")), 100), "tab": "\t", "line-break": "\n"}
        yield font._replace(text=element.text or blank.get(element.tag, ""))
        for part in element:
            yield from self._spans(part, style)
            yield font._replace(text=part.tail or "")
