"""Telling a syntax error in the author's terms, not the parser's."""

import re

from lark import Lark
from lark.exceptions import UnexpectedInput, UnexpectedToken

from poverka.support.spelling import suggestion
from poverka.syntax.grammar import lark_parser
from poverka.syntax.layout import KEYWORDS
from poverka.syntax.mistakes import Mistake, unexpected
from poverka.text import Text, joined


def explain(text: str, rule: str) -> Mistake:
    """Of a text that the grammar does not take."""
    try:
        lark_parser().parse(text, start=rule)
    except UnexpectedInput as error:
        return _explained(error, text, rule, lark_parser())
    raise AssertionError("syntax/tables.json is not of this grammar")


def _explained(error: UnexpectedInput, text: str, rule: str, parser: Lark) -> Mistake:
    expected = _acceptable(error)
    if isinstance(error, UnexpectedToken) and error.token.type == "$END":
        end = error.token.end_pos or len(text)
        message = Text("the statement ends too early", "инструкция обрывается")
        return Mistake("syntax", end, end + 1, message, _expectation(expected, parser, ""))
    start = error.pos_in_stream or 0
    while start and text[start - 1 : start + 1].isalpha():
        start -= 1
    word = (re.findall(r'"[^"]*"|\w+|\S', text[start:]) or [""])[0]
    hint = _known_slip(text, start, word, rule, expected) or _expectation(expected, parser, word)
    return Mistake("syntax", start, start + len(word), unexpected(word), hint)


def _acceptable(error: UnexpectedInput) -> set[str]:
    interactive = getattr(error, "interactive_parser", None)
    return set(interactive.accepts() if interactive else getattr(error, "allowed", None) or ())


def _known_slip(text: str, start: int, word: str, rule: str, expected: set[str]) -> Text | None:
    if start == 0 and rule == "statement":
        return suggestion(word, KEYWORDS) or Text(
            "a statement starts with a keyword, such as input, let, require or operation",
            "инструкция начинается с ключевого слова, например input, let, require или operation",
        )
    if word.isidentifier() and re.search(
        r"^(input|detail)\b.*\b(above|below|at least|at most|within|to)\s+$", text[:start]
    ):
        return Text(
            "the range of an input takes numbers; for a limit that is computed, write a 'valid' check below",
            "диапазон входа задаётся числами; для вычисляемой границы напишите ниже проверку «valid»",
        )
    if word == "=" and "RELATION" in expected:
        return Text("write '==' to compare", "для сравнения пишите «==»")
    if text[:start].endswith("*") and word == "*":
        return Text("write a power with '^'", "степень записывается через «^»")
    if word in "+-*/·^" and re.search(r"\b(in|as) +\S+\s*$", text[:start]):
        return Text("put the conversion in brackets: (p in hPa)", "заключите перевод в скобки: (p in hPa)")
    return None


_DESCRIBED = {
    "NAME": Text("a name", "имя"),
    "ID": Text("a name", "имя"),
    "ADDRESS": Text("the address of a value", "адрес величины"),
    "NUMBER": Text("a number", "число"),
    "STRING": Text("text in quotes", "текст в кавычках"),
    "UNIT": Text("a unit", "единица"),
    "BRACKETED_UNIT": Text("a unit", "единица"),
    "REFERENCE": Text("the number of a clause or a formula", "номер пункта или формулы"),
    "_USUALLY": Text("'usually'", "«usually»"),
    "_MAY_OVERLOAD": Text("'may overload'", "«may overload»"),
    "_MAY_CARRY": Text("'may carry'", "«may carry»"),
    "_MAY_BE_USUAL": Text("'may be usual'", "«may be usual»"),
    "_SET_OF": Text("'set of'", "«set of»"),
    "_SHOWN_AS": Text("'shown as'", "«shown as»"),
    "_ASPECT": Text("'limit of', 'verdict of'", "«limit of», «verdict of»"),
    "_PLUS_MINUS": Text("'±'", "«±»"),
    "$END": Text("the end of the statement", "конец инструкции"),
}
_VALUE_STARTS = {"NAME", "NUMBER", "STRING", "LPAR", "LSQB", "TRUE", "FALSE", "NOT", "IF", "PLUS", "_MINUS"}
_OPERATORS = {
    *("PLUS", "_MINUS", "_TIMES", "SLASH", "CIRCUMFLEX", "RAISED", "RELATION", "DOT", "LPAR", "LSQB", "AND"),
    *("OR", "IN", "AS", "IS", "WITHIN", "WHERE", "OTHERWISE", "ERRATUM"),
}


def _expectation(expected: set[str], parser: Lark, found: str) -> Text:
    literals = {t.name: t.pattern.value for t in parser.terminals if t.pattern.type == "str"}
    keywords = [literals[name] for name in expected if literals.get(name, "").isalpha()]
    if found.isalpha() and (meant := suggestion(found, keywords)):
        return meant
    parts = []
    if {"NAME", "NUMBER", "LPAR"} <= expected:
        parts.append(Text("a value (a number, a name or a formula)", "значение (число, имя или формула)"))
        expected = expected - _VALUE_STARTS
    elif "RELATION" in expected or "_TIMES" in expected:
        parts.append(Text("an operator", "знак действия"))
        expected = expected - _OPERATORS
    parts += dict.fromkeys(_DESCRIBED[name] for name in sorted(expected) if name in _DESCRIBED)
    signs = sorted(literals[name] for name in expected if name in literals)
    parts += [Text(f"'{sign}'", f"«{sign}»") for sign in signs]
    return Text("what can stand here: ", "здесь может стоять: ") + joined(", ", parts)
