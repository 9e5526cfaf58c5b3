"""The sheets of a workbook. Its format is told by its content, since files get renamed."""

import io
from collections.abc import Iterator

from poverka.data.sheets.cells import Sheet
from poverka.data.sheets.formulas import settle
from poverka.data.sheets.grid import Grid, Package, Tally, require_within
from poverka.data.sheets.ods import read_looks
from poverka.errors import DataError, Problem
from poverka.support import limits
from poverka.text import Text

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
UNSEEN_IN_XLS = Text(
    "in an XLS file, hidden rows and columns, struck-out and raised digits, errors, formulas and formats (45 % is read "
    "as 0.45) cannot be seen; save it as XLSX, or confirm that it has none",
    "в файле XLS не видны скрытые строки и столбцы, зачёркнутые и надстрочные цифры, ошибки, формулы и форматы "
    "(45 % читается как 0,45); сохраните его как XLSX или подтвердите, что их нет",
)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND))


def is_xls(content: bytes) -> bool:
    return content.startswith(_COMPOUND)


def read_workbook(content: bytes) -> list[Sheet]:
    """Every sheet, but those whose name starts with `#`."""
    if is_xls(content) and "EncryptedPackage".encode("utf-16-le") in content:
        cause = Text(
            "the workbook has a password; save it without one", "книга защищена паролем; сохраните её без него"
        )
        raise DataError([Problem("", cause)])
    try:
        return _sheets(content)
    except (DataError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        # A damaged part raises whatever the code that meets it does; a panic of python-calamine is no Exception.
        cause = Text(
            "not a readable workbook ({error}); open it and save it as XLSX or CSV",
            "книга не читается ({error}); откройте её и сохраните как XLSX или CSV",
        )
        raise DataError([Problem("", cause.format(error=str(error).split("\n")[0][:200] or repr(error)))]) from None


def _sheets(content: bytes) -> list[Sheet]:
    if is_xls(content):
        return [grid.sheet() for grid in _values(content)]
    package = Package(content)
    if "content.xml" in package:
        return list(_ods_sheets(content, package))
    from poverka.data.sheets.xlsx import read_xlsx

    return read_xlsx(package)


def _ods_sheets(content: bytes, package: Package) -> Iterator[Sheet]:
    sheets = read_looks(package)
    for bare in _values(content):
        looks = sheets[bare.name]
        grid = Grid(bare.name, bare.tally, looks.hidden, merges=looks.merges)
        for at, look in sorted(looks.cells.items()):
            grid.put(look.dressed(bare.cells.get(at) or grid.cell(at, "")))
        settle(grid.cells, [name for name, each in sheets.items() if each.hidden], computed=True, exact=True)
        yield grid.sheet()


def _values(content: bytes) -> Iterator[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book, tally = CalamineWorkbook.from_filelike(io.BytesIO(content)), Tally()
    for entry in book.sheets_metadata:
        if entry.typ != SheetTypeEnum.WorkSheet or entry.name.startswith("#"):
            continue
        source = book.get_sheet_by_name(entry.name)
        require_within(source.height * source.width, limits.CELLS)
        grid = Grid(entry.name, tally, entry.visible != SheetVisibleEnum.Visible)
        top, left = source.start or (0, 0)
        for row, values in enumerate(source.to_python(), top + 1):
            filled = [grid.cell((row, column), value) for column, value in enumerate(values, left + 1) if value != ""]
            tally.add(bool(filled), len(filled))
            for cell in filled:
                grid.put(cell)
        grid.merges = [((a + 1, b + 1), (c + 1, d + 1)) for (a, b), (c, d) in source.merged_cell_ranges or ()]
        yield grid
