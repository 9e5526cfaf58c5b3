"""What shows only when all of a file's answers are looked at together."""

import math
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

from poverka.data.fields import Field
from poverka.data.quantities import Unreadable
from poverka.data.sheets.formulas import sources
from poverka.data.sheets.gathered import Gathered, Taken
from poverka.data.sheets.summaries import STATISTICS, agrees, last_digit, numbers_of
from poverka.text import Text

_THOUSANDS = re.compile(r"([-+−]?[1-9][0-9]{0,2})([.,])([0-9]{3})(?![0-9.,])(.*)", re.DOTALL)
_DECIMAL_SIGN = re.compile(r"[0-9]([.,])[0-9]")
_MONTHS = "янв|фев|мар|апр|май|июн|июл|авг|сен|окт|ноя|дек"
_CHANGED_TEXT = re.compile(rf"[0-9]{{2}}\.(?:{_MONTHS})|(?:{_MONTHS})\.[0-9]{{2}}|[0-9]{{3,}}\.0")
"""What 12-05 and 417 become in a CSV file, once they were taken for a date and a fraction."""
_CHANCE = 1e-3
_SEPARATOR = {
    ",": Text(
        "the comma is taken as decimal, but in this file it may part thousands",
        "запятая принята за десятичную, но в этом файле она может отделять тысячи",
    ),
    ".": Text(
        "the point is taken as decimal, but in this file it may part thousands",
        "точка принята за десятичную, но в этом файле она может отделять тысячи",
    ),
}
_SUMMARY = Text(
    "a row that is the mean or the sum of those before it is taken as a reading; if it is none, put # before it",
    "строка, равная среднему или сумме предыдущих, принята за измерение; если это не так, поставьте перед ней #",
)


def review(gathered: Gathered, *, commas_part_cells: bool) -> None:
    numbers = [each for each in gathered.taken if each.field.is_numeric]
    peers: dict[str, list[Taken]] = {}
    for each in numbers:
        peers.setdefault(each.field.step.path, []).append(each)
    signs = {sign[1] for each in numbers if not _THOUSANDS.match(each.text) and (sign := _typed_sign(each))}
    has_points = commas_part_cells or any((sign := _typed_sign(each)) and sign[1] == "." for each in numbers)
    for group in peers.values():
        _review_separators(group, gathered, foreign_comma=has_points and "," not in signs)
        _refuse_computed(group, gathered)
    _review_means(numbers, gathered)
    _review_dashes(gathered)
    for each in gathered.taken:
        if each.field.step.type == "text" and not each.cell.sheet and _CHANGED_TEXT.fullmatch(each.cell.text):
            cause = Text("a spreadsheet may have made this of another text", "редактор таблиц мог исказить этот текст")
            gathered.doubts.add(cause, each.cell, each.address)


def _typed_sign(taken: Taken) -> re.Match[str] | None:
    """A number that a workbook stores as a number has no decimal sign of its own."""
    return _DECIMAL_SIGN.search(taken.text) if taken.cell.kind == "text" else None


def _size(field: Field, text: str) -> float | None:
    """The order of magnitude, if the answer is possible."""
    try:
        value = abs(field.unit.from_si(field.read(text)))
    except Unreadable:
        return None
    return float(value.log10()) if value else None


def _review_separators(group: list[Taken], gathered: Gathered, *, foreign_comma: bool) -> None:
    """`1,250` beside `998.5`."""
    matches = [(each, _THOUSANDS.match(each.text) if _typed_sign(each) else None) for each in group]
    for sign in {match[2] for _, match in matches if match}:
        peers = [each for each, match in matches if not match or match[2] != sign][:50]
        sizes = [size for each in peers if (size := _size(each.field, each.text)) is not None]
        other_sign = any((typed := _typed_sign(each)) and typed[1] != sign for each in peers)
        for taken, match in ((each, match) for each, match in matches if match and match[2] == sign):
            is_foreign = sign == "," and foreign_comma and not re.search("[А-я]", taken.cell.text)
            if not is_foreign and not other_sign:
                continue
            small, large = _size(taken.field, taken.text), _size(taken.field, match[1] + match[3] + match[4])
            if small is None or large is None:
                continue
            as_small, as_large = (min((abs(size - each) for each in sizes), default=0) for size in (small, large))
            if (is_foreign and as_small >= min(as_large, 0.5)) or as_large < 1 < as_small:
                gathered.doubts.add(_SEPARATOR[sign], taken.cell, taken.address)


def _refuse_computed(group: list[Taken], gathered: Gathered) -> None:
    """A mean of readings is no further reading. A step from the one before, as in a list of marks, may be one."""
    formulas = [each for each in group if each.cell.formula]
    typed = {(each.cell.sheet, each.cell.row, each.cell.column) for each in group} if formulas else set()
    for each in formulas:
        named = {(each.cell.sheet, *at) for at in sources(each.cell.formula)} & typed
        if len(named) > 1 and re.search(r"[A-Z]\(|/", each.cell.formula):
            cause = Text(
                "this is computed from the other readings ({formula}), so it is none itself; "
                "start its line with Mean or with #, or delete it",
                "это вычислено по другим измерениям ({formula}) и само измерением не является; "
                "начните строку со слова «Среднее» или с #, либо удалите её",
            )
            gathered.refuse(each.cell, cause.format(formula="=" + each.cell.formula[:60]), each.address)


def _review_means(numbers: Iterable[Taken], gathered: Gathered) -> None:
    """A row of means that has no name, as the last row or as one that stands apart."""
    lists: dict[str, dict[int, dict[str, Taken]]] = {}
    for each in numbers:
        owner, bracket, rest = each.address.rpartition("[")
        if bracket and each.field.step.type != "integer":
            digits, _, name = rest.partition("]")
            lists.setdefault(owner, {}).setdefault(int(digits), {})[name] = each
    for owner, numbered in lists.items():
        rows = [numbered[number] for number in sorted(numbered)]
        for at, number in enumerate(sorted(numbered)):
            cell = next(iter(rows[at].values())).cell
            stands_out = (cell.sheet, cell.row) in gathered.set_apart
            if at > 1 and (stands_out or at == len(rows) - 1) and _is_summary(rows[at], rows[:at][-200:], stands_out):
                gathered.doubts.add(_SUMMARY, cell, f"{owner}[{number}]")


def _is_summary(row: dict[str, Taken], above: Sequence[dict[str, Taken]], stands_out: bool) -> bool:
    """Readings agree with their mean by chance too, so the chance must be small."""
    columns = [numbers_of([each[name].text for each in (*above, row) if name in each]) for name in row]
    if any(len(column) < 3 for column in columns):
        return False
    for word in ("mean", "total"):
        if all(agrees(last, STATISTICS[word](others), last_digit(last) / 2) for *others, last in columns):
            chance = math.prod(_chance(last, others) for *others, last in columns)
            if chance < (1 if stands_out else _CHANCE):
                return True
    return False


def _chance(last: Decimal, others: list[Decimal]) -> float:
    """A reading seldom has two digits more than its peers."""
    step = last_digit(last)
    finer = step * 100 <= min(map(last_digit, others))
    return 0 if finer and last not in others else float(step / (max(others) - min(others) + step))


def _review_dashes(gathered: Gathered) -> None:
    """A minus is a no only beside a plus. Elsewhere it is as likely to say that nothing was done."""
    answers = [each for each in gathered.taken if each.field.step.type in ("yes/no", "checklist")]
    if not any(each.text == "+" for each in answers):
        for each in answers:
            if each.text in ("-", "−") and each.field.step.kind == "input":
                cause = Text(
                    "a dash may mean no, or that this was not done; write no, or leave the cell empty",
                    "прочерк может значить и «нет», и «не проводилось»; напишите «нет» или оставьте ячейку пустой",
                )
                gathered.refuse(each.cell, cause, each.address)
