"""A methodology's table, with its cells in the reader's language."""

import re

from poverka.record.numbers import localised, plain_symbol, unit_symbol
from poverka.record.outline import Column
from poverka.record.outline import Table as WrittenTable
from poverka.record.wording import clause_words
from poverka.reports.definitions import lead_in
from poverka.reports.document import TABLE_ROOM, Block, Line, Span, Styled, Table, column_width
from poverka.reports.formulas.notation import printed
from poverka.reports.formulas.symbols import symbol
from poverka.text import Language, Text
from poverka.units import UnitError

_WORDS = {
    "at least": Text("≥", "≥"),
    "at most": Text("≤", "≤"),
    "above": Text("above", "св."),
    "to below": Text("to below", "до менее"),
    "below": Text("below", "менее"),
    "to": Text("to", "до"),
    "any": Text("any", "любое"),
    "true": Text("yes", "да"),
    "false": Text("no", "нет"),
}
_KEYWORD = "|".join(_WORDS)
_TOKEN = re.compile(
    rf'"(?P<text>(?:[^"\\]|\\.)*)"|\b(?P<word>{_KEYWORD})\b|(?P<comma>,)'
    rf"|(?P<number>-?[0-9][0-9_]*(?:\.[0-9_]+)?(?:[eE][-+]?[0-9]+)?)(?: ?(?!(?:{_KEYWORD})\b)(?P<unit>[^\s,\]]+))?"
)
_ERRATUM = re.compile(r'((?:"(?:[^"\\]|\\.)*"|[^"])*?)\s+erratum\s+(\w+)(?:\s+printed\s+(.*))?', re.DOTALL)


def table_blocks(table: WrittenTable, language: Language) -> list[Block]:
    """One that is wider than the page goes on in another, under its first column again."""
    head = [_heading(column, language) for column in table.columns]
    rows = [[_cell(cell, language) for cell in row] for row in table.rows]
    widths = [column_width(cells) for cells in zip(head, *rows, strict=True)]
    parts = [[0]]
    for index in range(1, len(head)):
        if parts[-1][1:] and sum(widths[each] for each in (*parts[-1], index)) > TABLE_ROOM:
            parts.append([0])
        parts[-1].append(index)
    title = Styled(table.label(language) if table.label else table.name, "strong")
    return [
        lead_in([title], clause_words(table.clause, language), table.name if table.label else ""),
        *(Table([head[i] for i in part], [[row[i] for i in part] for row in rows], "c" * len(part)) for part in parts),
    ]


def _heading(column: Column, language: Language) -> Line:
    name: Span = column.heading
    if column.heading.isidentifier() and not column.heading[-1].isdigit():
        name = symbol(column.heading)
    elif re.match(f"({_KEYWORD}) |-?[0-9]", column.heading):
        name = _literals(column.heading, language)
    unit = plain_symbol(column.unit, language)
    return [f"{column.label(language)} " if column.label else "", name, f", {unit}" * bool(unit)]


def _cell(cell: str, language: Language) -> Line:
    erratum = _ERRATUM.fullmatch(cell)
    if erratum is None:
        return [_literals(cell, language) or "—"]
    note = Text("printed ", "напечатано ")(language) + _literals(erratum[3], language) if erratum[3] else ""
    return [_literals(erratum[1], language), Styled(f" ({note or Text('erratum', 'опечатка')(language)})", "alarm")]


def _literals(cell: str, language: Language) -> str:
    def token(match: re.Match[str]) -> str:
        if match["number"]:
            try:
                unit = unit_symbol(match["unit"] or "", language)
            except UnitError:
                unit = match["unit"]
            return printed(f"{localised(match['number'].replace('_', ''), language)} {unit}".strip())
        if match["word"]:
            return _WORDS[match["word"]](language)
        return Text(",", ";")(language) if match["comma"] else re.sub(r"\\(.)", r"\1", match["text"])

    is_from = language == "ru" and re.match(r"-?[0-9][^\"]* to ", cell)
    return "от " * bool(is_from) + _TOKEN.sub(token, cell)
