"""Telling a syntax error in the author's terms, not the parser's."""

import re

from lark import Lark
from lark.exceptions import UnexpectedInput, UnexpectedToken

from poverka.support import limits
from poverka.support.spelling import suggestion
from poverka.syntax.layout import KEYWORDS, STRINGS_AND_COMMENTS
from poverka.text import Text, joined


class Mistake(Exception):
    """What is wrong in one statement. Offsets count from the statement's start."""

    def __init__(self, code: str, start: int, end: int, message: Text, hint: Text) -> None:
        super().__init__(message)
        self.code, self.start, self.end, self.message, self.hint = code, start, end, message, hint


def past_limit(limit: limits.Limit, start: int, end: int) -> Mistake:
    hint = Text("split it into several named values", "разбейте формулу на несколько именованных величин")
    return Mistake("limit", start, end, limit.refusal, hint)


def glued_keyword(text: str, start: int) -> Mistake:
    word = re.findall(r"\w+|\S", text[start:])[0]
    hint = Text("check its spelling, and the spaces around it", "проверьте написание и пробелы вокруг")
    return Mistake("syntax", start, start + len(word), _unexpected(word), hint)


def screen(text: str) -> None:
    """Refuse what the grammar would take in a sense that the author did not mean, or at great cost."""
    if len(text) > limits.STATEMENT_LENGTH.most:
        deep = text.count("(") + text.count("[") > limits.STATEMENT_LENGTH.most // 4
        raise past_limit(limits.NESTING if deep else limits.STATEMENT_LENGTH, 0, len(text))
    code = STRINGS_AND_COMMENTS.sub(lambda match: " " * len(match[0]), text)
    if quote := re.search('["«»“”„]', code):
        hint = Text(
            'write text between straight quotes, on one line: "like this"',
            'пишите текст в прямых кавычках, в одну строку: "вот так"',
        )
        message = Text("this quote does not open a whole text", "эта кавычка не открывает законченный текст")
        raise Mistake("syntax", quote.start(), quote.end(), message, hint)
    if comma := re.search(r"(?<![\w.])\d+,\d+", code):
        point, apart = comma[0].replace(",", "."), comma[0].replace(",", ", ")
        hint = Text(
            f"a methodology writes decimals with a point: {point}; for two numbers, add a space: {apart}",
            f"в методике дробная часть отделяется точкой: {point}; если это два числа, нужен пробел: {apart}",
        )
        message = Text("a decimal comma in a formula", "десятичная запятая в формуле")
        raise Mistake("decimal-comma", comma.start(), comma.end(), message, hint)
    opened = []
    for bracket in re.finditer(r"[()\[\]]", code):
        if bracket[0] in "([":
            opened.append(bracket.start())
            if len(opened) > limits.NESTING.most:
                raise past_limit(limits.NESTING, bracket.start(), bracket.end())
        elif opened:
            opened.pop()
    if opened:
        message = Text("this bracket is never closed", "эта скобка не закрыта")
        hint = Text(
            "close it; a statement goes on to the next line only if that line is indented further",
            "закройте её; инструкция продолжается на следующей строке, только если у той отступ больше",
        )
        raise Mistake("syntax", opened[-1], opened[-1] + 1, message, hint)


def explain(error: UnexpectedInput, text: str, rule: str, parser: Lark) -> Mistake:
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
    return Mistake("syntax", start, start + len(word), _unexpected(word), hint)


def _acceptable(error: UnexpectedInput) -> set[str]:
    interactive = getattr(error, "interactive_parser", None)
    return set(interactive.accepts() if interactive else getattr(error, "allowed", None) or ())


def _unexpected(word: str) -> Text:
    shown = word[:40] if word.isprintable() else ascii(word[:40])[1:-1]
    return Text(f"'{shown}' is not expected here", f"здесь не ожидается «{shown}»")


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
