"""What can be typed at the cursor."""

import re

from poverka.checker.declare import FILE_KINDS
from poverka.editor.candidates import candidates
from poverka.editor.checking import Checked, methodology_of
from poverka.editor.cursor import UNITS, Cursor, cursor_at
from poverka.editor.meanings import FUNCTIONS, Meaning
from poverka.editor.visible_names import Viewpoint, operand_before
from poverka.plan.types import Words, innermost
from poverka.support.frozen import Frozen
from poverka.text import Language
from poverka.units import parse_unit
from poverka.units.symbols import SYMBOLS

_HEADERS = ("methodology", "library")
_IN_HEADER = ("document", "instrument", "interval")
_IN_FUNCTION = ("let", "valid", "note", "return")
_COMPOUND_UNITS = ("m²", "cm²", "mm²", "m³", "dm³", "cm³", "mm³", "kg/m³", "g/cm³", "m/s", "m/s²")
"""No keyboard has their powers."""


class Offer(Frozen):
    start: int
    """Of what has been typed, which a choice replaces."""
    meanings: list[Meaning]
    """The likeliest first."""


def offer_at(checked: Checked, offset: int, language: Language) -> Offer:
    text, here = checked.source.text, cursor_at(checked, offset)
    if here.quoted:
        start = offset - len(here.quoted)
        return Offer(start + 1, _options(checked, start) if here.quoted[0] == '"' else [])
    if named := re.fullmatch(r"(?:use|include)\s+([\w-]*)", here.before):
        start = offset - len(named[1])
    else:
        start = offset
        while start > here.start and (text[start - 1].isalnum() or text[start - 1] in "_°%‰"):
            start -= 1
        if text[start:offset][:1].isdigit():
            return Offer(offset, [])
    cursor = cursor_at(checked, start)
    if cursor.continues_unit:
        return Offer(start, _units(language, differences=False))
    if re.search(r"(?:§|\b(?:clause|formula)\s)\s*\S*$", cursor.before):
        return Offer(offset, [])
    found = candidates(Viewpoint(checked, cursor))
    # A value cannot be computed from itself.
    found = _first_of_each([m for m in found if m.statement is None or m.statement is not cursor.statement or m.node])
    if not cursor.before.endswith("."):
        found += [Meaning(phrase, "keyword") for phrase in _keywords(checked, cursor)]
        if cursor.expected & UNITS:
            found += _units(language, differences="BRACKETED_UNIT" in cursor.expected)
    return Offer(start, found)


def _first_of_each(meanings: list[Meaning]) -> list[Meaning]:
    """The details that every methodology takes are seldom wanted, so they go last."""
    unique: dict[tuple[str, bool], Meaning] = {}
    for meaning in meanings:
        unique.setdefault((meaning.name, meaning.kind in FUNCTIONS), meaning)
    return sorted(unique.values(), key=lambda meaning: meaning.kind == "detail")


def _keywords(checked: Checked, cursor: Cursor) -> list[str]:
    """The grammar takes any statement anywhere; the checker does not."""
    phrases = cursor.keywords()
    if cursor.before or cursor.rule != "statement":
        return phrases
    block = cursor.around[-1].kind if cursor.around else ""
    allowed: tuple[str, ...]
    if block:
        allowed = _IN_HEADER if block in _HEADERS else _IN_FUNCTION if block == "function" else ()
    elif methodology_of(checked.path) != checked.path:
        allowed = ("example",)
    else:
        allowed = () if any(statement.offset < cursor.start for statement in checked.statements) else _HEADERS
    barred = (*_HEADERS, *_IN_HEADER, "return", *(FILE_KINDS if block else ()))
    return list(allowed) or [phrase for phrase in phrases if phrase not in barred]


def _units(language: Language, *, differences: bool) -> list[Meaning]:
    pairs = [(symbol.en, symbol.ru) for symbol in SYMBOLS]
    pairs += [(symbol.en, symbol.ru) for symbol in (parse_unit(name).symbol for name in _COMPOUND_UNITS)]
    pairs += [("Δ°C", "Δ°C"), ("ΔK", "ΔК")] if differences else []
    order = (1, 0) if language == "ru" else (0, 1)
    return [Meaning(name, "unit") for name in dict.fromkeys(pair[index] for index in order for pair in pairs)]


def _options(checked: Checked, quote: int) -> list[Meaning]:
    """Those of the choice that the text is compared with, or given to."""
    cursor = cursor_at(checked, quote)
    relation = re.search(r'(?:[=!]=|≠|=|\bis\s+(?:not\s+)?in\s*\[(?:\s*"[^"]*"\s*,)*)\s*$', cursor.before)
    if relation is None:
        return []
    owner = operand_before(cursor.before[: relation.start()].rstrip())
    kind = innermost(Viewpoint(checked, cursor).type_of_owner(owner))
    return [Meaning(option, "option") for option in kind.options or ()] if isinstance(kind, Words) else []
