"""A form as an XLSX workbook, with drop-down choices."""

import datetime
import io
import math
import re
import textwrap
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Literal

from poverka.data.fields import Field
from poverka.data.sheets.cells import column_letters, guarded
from poverka.forms import wording
from poverka.forms.contents import Contents
from poverka.forms.grid import Box, grid
from poverka.text import Text

if TYPE_CHECKING:
    from openpyxl import Workbook
    from openpyxl.cell import Cell, MergedCell
    from openpyxl.worksheet.datavalidation import DataValidation

_WIDTHS = (46, 24, 14, 24)
_OTHER_WIDTH = 16
_LONGEST_HINT = 60
"""A longer one would shrink the printed page."""
_LINE_HEIGHT = 13.5
_CHOICES = "#choices"
_ESCAPED = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
"""What XML cannot hold, and what would be taken for the escape of it."""


def xlsx_form(contents: Contents) -> bytes:
    from openpyxl import Workbook

    book, stream = Workbook(), io.BytesIO()
    book.properties.title, book.properties.creator = wording.heading(contents)[0], "Poverka"
    _Writer(book, contents).write()
    book.save(stream)
    return stream.getvalue()


class _Writer:
    def __init__(self, book: "Workbook", contents: Contents) -> None:
        self.book, self.contents = book, contents
        self.sheet: Any = book.active
        self.lists: dict[tuple[str, ...], DataValidation] = {}
        _add_styles(book)

    def write(self) -> None:
        sheet, lines = self.sheet, grid(self.contents)
        sheet.title = Text("Data", "Данные")(self.contents.language)
        sheet.sheet_view.showGridLines = False
        # Room on the right for the hints, which run over their neighbours.
        widths = [*_WIDTHS, *[_OTHER_WIDTH] * max(max(map(len, lines)) - len(_WIDTHS), 3)]
        for column, width in enumerate(widths, 1):
            sheet.column_dimensions[column_letters(column)].width = width
        for row, line in enumerate(lines, 1):
            for column, box in enumerate(line, 1):
                self._fill(sheet.cell(row, column), box)
            wrapped = (_lines_of(box, width) for box, width in zip(line, widths, strict=False))
            if (most := max(wrapped, default=1)) > 1:
                sheet.row_dimensions[row].height = min(most * _LINE_HEIGHT + 3, 400)
        sheet.page_setup.paperSize, sheet.page_setup.orientation = sheet.PAPERSIZE_A4, "landscape"
        sheet.page_setup.fitToHeight, sheet.sheet_properties.pageSetUpPr.fitToPage = 0, True
        sheet.page_margins.left = sheet.page_margins.right = 0.5
        sheet.page_margins.top = sheet.page_margins.bottom = 0.7
        sheet.oddFooter.center.text = "&P / &N"

    def _fill(self, cell: "Cell", box: Box) -> None:
        content, entry = box.content, box.entry
        cell.style = f"Poverka {box.style}"
        if isinstance(entry, Field) and entry.step.type == "date":
            cell.number_format = "dd.mm.yyyy" if self.contents.language == "ru" else "yyyy-mm-dd"
        elif entry and not isinstance(content, Decimal):
            # As text, a number keeps the zeros that it is typed with, and never turns into a date.
            cell.number_format = "@"
        if isinstance(content, Decimal):
            cell.value = float(content)
            if (places := -int(content.as_tuple().exponent)) > 0:
                # Further digits show too: a spreadsheet saves a number to CSV as it shows it.
                cell.number_format = "0." + "0" * places + "#" * max(14 - places - max(content.adjusted(), 0), 0)
        elif isinstance(content, datetime.date):
            cell.value = content
        elif content and box.style == "hint":
            _put_text(cell, textwrap.shorten(content, _LONGEST_HINT, placeholder=" …"))
        elif content:
            _put_text(cell, content)
        if entry and (words := wording.options(entry, self.contents)):
            self._choices(tuple(words), numeric=isinstance(entry, Field) and entry.is_numeric).add(cell.coordinate)

    def _choices(self, words: tuple[str, ...], *, numeric: bool) -> "DataValidation":
        """They stand on a hidden sheet: a list written into the rule is short, and can hold no comma."""
        from openpyxl.worksheet.datavalidation import DataValidation

        if words not in self.lists:
            if not self.lists:
                self.book.create_sheet(_CHOICES).sheet_state = "hidden"
            source, column = self.book[_CHOICES], len(self.lists) + 1
            for row, word in enumerate(words, 1):
                source.cell(row, column, float(word)) if numeric else _put_text(source.cell(row, column), word)
            letters = column_letters(column)
            area = f"'{_CHOICES}'!${letters}$1:${letters}${len(words)}"
            # Another spelling is let through: the run reads "500 g", and refuses what is no option.
            self.lists[words] = DataValidation(type="list", formula1=area, allow_blank=True, showErrorMessage=False)
            self.sheet.add_data_validation(self.lists[words])
        return self.lists[words]


def _put_text(cell: "Cell | MergedCell", text: str) -> None:
    cell.value = _ESCAPED.sub(lambda match: f"_x{ord(match[0]):04X}_", guarded(text, always=False))
    cell.data_type = "s"
    if text[0] in "=+-@":
        cell.quotePrefix = True


def _lines_of(box: Box, width: int) -> int:
    """Spreadsheets fit a row's height only when it is edited."""
    if not isinstance(box.content, str) or box.style not in ("header", "label", "answer", "optional"):
        return 1
    room = math.floor(width * (0.95 if box.style == "header" else 1.05))
    return sum(len(textwrap.wrap(line, room)) or 1 for line in box.content.split("\n"))


def _add_styles(book: "Workbook") -> None:
    from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side

    side = Side("thin", color="B8C0C8")
    frame, plain, dim = Border(side, side, side, side), Font("Calibri", 10), Font("Calibri", 9, color="667078")

    def aligned(horizontal: Literal["left", "center", "right"], *, wrap: bool = False) -> Alignment:
        return Alignment(horizontal, "center", wrap_text=wrap)

    styles: dict[str, dict[str, Any]] = {
        "title": {"font": Font("Calibri", 14, bold=True)},
        "remark": {"font": dim},
        "header": {
            "font": Font("Calibri", 10, bold=True),
            "fill": PatternFill("solid", "DCE6F0"),
            "border": frame,
            "alignment": aligned("left", wrap=True),
        },
        "label": {"font": plain, "border": frame, "alignment": aligned("left", wrap=True)},
        "number": {"font": plain, "border": frame, "alignment": aligned("right")},
        "key": {"font": dim, "border": frame, "alignment": Alignment("left", "center", shrink_to_fit=True)},
        "unit": {"font": plain, "border": frame, "alignment": aligned("center")},
        "hint": {"font": dim, "alignment": Alignment("left", "center", indent=1)},
        "optional": {"font": plain, "border": frame, "alignment": aligned("right", wrap=True)},
        "answer": {
            "font": plain,
            "fill": PatternFill("solid", "FFFBE6"),
            "border": frame,
            "alignment": aligned("right", wrap=True),
        },
    }
    for name, parts in styles.items():
        book.add_named_style(NamedStyle(f"Poverka {name}", **parts))
