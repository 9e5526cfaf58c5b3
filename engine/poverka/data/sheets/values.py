"""What a cell means as the answer for one input."""

import datetime
import re
from decimal import Decimal

from poverka.data.fields import Field
from poverka.data.overload import is_overload
from poverka.data.quantities import Unreadable, has_both_signs, is_float, read_quantity
from poverka.data.sheets.cells import Cell, unguarded
from poverka.data.words import read_yes_no
from poverka.support.spelling import folded
from poverka.text import Text
from poverka.units import UnitError, parse_unit

DASHES = ("-", "–", "—", "−", "--")
_DAY_ZERO = datetime.date(1899, 12, 30)
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')
ERRORS = re.compile(r"#(?:[A-ZА-Я/0]{3,8}[!?]|N/A|Н/Д|#+)")
"""As a CSV file has them."""


def answer_in(cell: Cell, field: Field, unit: str) -> str | None:
    """As a data file would have it; None for a dash. `unit` is the heading's, for a bare number. Raises Unreadable."""
    _require_a_value(cell, field)
    text = unguarded(cell.text)
    if text in DASHES and _is_blank_dash(text, field):
        return None
    if field.step.type == "text":
        _require_all_digits(cell)
    if field.step.type == "date" and re.fullmatch(r"[3-6][0-9]{4}(?:[.,][0-9]+)?", text):
        return (_DAY_ZERO + datetime.timedelta(int(text[:5]))).isoformat()
    if cell.kind == "number":
        text = _with_formats_unit(cell) if field.is_numeric else _with_formats_zeros(cell)
    if "?" in text and field.step.type == "choice":
        return _mended_option(text, field)
    if not field.is_numeric or not (unit or "?" in text) or (field.step.overload and is_overload(text)):
        return text
    if written := read_quantity(text)[1]:
        return text.replace(written, _mended_unit(written, field))
    return f"{text} {_spelling(unit, field)}".strip()


def _is_blank_dash(dash: str, field: Field) -> bool:
    if field.step.type in ("yes/no", "checklist"):
        return dash not in ("-", "−")
    return field.step.type != "text" and all(option.value not in DASHES for option in field.step.options)


def _require_all_digits(cell: Cell) -> None:
    """A spreadsheet takes a long serial number for a quantity, and keeps 15 digits of it; in a CSV file, 6."""
    is_rounded = cell.kind == "number" and (Decimal(cell.text).adjusted() >= 15 or "E+" in cell.format.upper())
    if is_rounded or is_float(cell.text):
        cause = Text(
            "the spreadsheet has made this a number ({text}) and may have lost its digits; "
            "set the format to Text, and type it again",
            "редактор превратил это в число ({text}) и мог потерять цифры; задайте текстовый формат и введите заново",
        )
        raise Unreadable(cause.format(text=cell.text))


def is_answer(text: str, field: Field) -> bool:
    """It could be meant for this input. Any words could be for a text, so none count."""
    if field.step.type == "text" or text in DASHES:
        return False
    if field.is_numeric and not has_both_signs(text):
        return is_number(text) or (field.step.overload and is_overload(text))
    if field.step.bounds and (field.step.bounds.lower or "").startswith("-"):
        return False
    try:
        field.read(unguarded(text))
    except Unreadable:
        return False
    return True


def is_unit(text: str) -> bool:
    try:
        return bool(parse_unit(text).pint)
    except UnitError:
        return False


def is_number(text: str) -> bool:
    """With or without a unit. `± 90 °C` is a range, as in the hints of a form."""
    try:
        unit = read_quantity(unguarded(text))[1]
    except Unreadable:
        return False
    return (not unit or is_unit(unit)) and not has_both_signs(text)


def is_yes_no(text: str) -> bool:
    try:
        read_yes_no(text)
    except Unreadable:
        return False
    return True


def in_code_page(text: str) -> str:
    """As a spreadsheet on Russian Windows saves it to CSV: Windows-1251 has no ³, and `см³` becomes `см?`."""
    return text.encode("cp1251", "replace").decode("cp1251")


def is_saved_unit(text: str) -> bool:
    """A unit, perhaps with its power lost to the code page."""
    return is_unit(text.replace("?", "³"))


def _mended_unit(unit: str, field: Field) -> str:
    """The dimension that the input needs tells which power was lost."""
    if "?" not in unit:
        return unit
    if unit in (in_code_page(field.unit.symbol.en), in_code_page(field.unit.symbol.ru)):
        return field.unit.symbol.en
    guesses = (unit.replace("?", power) for power in "²³")
    return next((g for g in guesses if is_unit(g) and parse_unit(g).dimension == field.unit.dimension), unit)


def _mended_option(text: str, field: Field) -> str:
    found = [
        option.value
        for option in field.step.options
        if text in map(in_code_page, (option.value, *((option.label.en, option.label.ru) if option.label else ())))
    ]
    return found[0] if len(found) == 1 else text


def _spelling(unit: str, field: Field) -> str:
    if unit in DASHES or unit == "1":
        return ""
    own, unit = field.unit.symbol, _mended_unit(unit, field)
    if (unit.isupper() or not is_unit(unit)) and folded(unit) in (folded(own.en), folded(own.ru)):
        return own.en
    try:
        parse_unit(unit, field.own_units)
    except UnitError as error:
        raise Unreadable(error.message) from None
    return unit


def _require_a_value(cell: Cell, field: Field) -> None:
    if cell.kind == "formula":
        raise Unreadable(
            Text(
                "the file holds this formula without its result; open it in a spreadsheet, recompute and save it",
                "в файле есть формула, но нет её результата; откройте его в редакторе таблиц, пересчитайте и сохраните",
            )
        )
    if cell.kind == "stale":
        cause = Text(
            "the result that the file holds ({text}) does not follow from the formula; "
            "recompute the sheet (Ctrl+Alt+F9; Ctrl+Shift+F9 in LibreOffice) and save it",
            "сохранённый в файле результат ({text}) не следует из формулы; "
            "пересчитайте лист (Ctrl+Alt+F9; в LibreOffice Ctrl+Shift+F9) и сохраните",
        )
        raise Unreadable(cause.format(text=cell.text))
    if cell.kind == "error" or (not cell.sheet and ERRORS.fullmatch(cell.text)):
        raise Unreadable(Text(f"the cell holds the error {cell.text}", f"в ячейке ошибка {cell.text}"))
    if cell.kind == "date" and field.step.type != "date":
        cause = Text(
            "the spreadsheet has made this a date ({text}); set the format to General or Text, and type it again",
            "редактор превратил значение в дату ({text}); задайте ячейке общий или текстовый формат и введите заново",
        )
        raise Unreadable(cause.format(text=cell.text))
    if cell.kind == "time":
        cause = Text(
            "a time of day ({text}) may be hours and minutes, or minutes and seconds; write a number with its unit",
            "время ({text}) можно понять как часы и минуты или как минуты и секунды; укажите число с единицей",
        )
        raise Unreadable(cause.format(text=cell.text))


def _with_formats_unit(cell: Cell) -> str:
    """The cell shows 45 % and holds 0.45; or it shows 12.5 mg and holds 12.5."""
    pattern = cell.format.partition(";")[0]
    if "%" in _LITERAL.sub("", pattern) and Decimal(cell.text).is_finite():
        return f"{Decimal(cell.text).scaleb(2):f} %"
    unit = "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(pattern)).strip()
    return f"{cell.text} {unit}" if any(sign.isalpha() or sign in "%‰°" for sign in unit) else cell.text


def _with_formats_zeros(cell: Cell) -> str:
    """A serial number or a version, with the zeros that its format shows."""
    zeros, digits = re.fullmatch(r"(0+)(?:\.(0+))?", cell.format), re.fullmatch(r"(\d+)(?:\.(\d+))?", cell.text)
    if zeros is None or digits is None:
        return cell.text
    fraction = (digits[2] or "").ljust(len(zeros[2] or ""), "0")
    return digits[1].zfill(len(zeros[1])) + (f".{fraction}" if fraction else "")
