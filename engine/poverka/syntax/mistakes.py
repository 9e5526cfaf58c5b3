"""What can be wrong in one statement, and what is found without the grammar."""

import re

from poverka.support import limits
from poverka.syntax.layout import STRINGS_AND_COMMENTS
from poverka.text import Text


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
    return Mistake("syntax", start, start + len(word), unexpected(word), hint)


def screen(text: str) -> None:
    """Refuse what the grammar would take in a sense that the author did not mean, or at great cost."""
    if len(text) > limits.STATEMENT_LENGTH.most:
        deep = text.count("(") + text.count("[") > limits.STATEMENT_LENGTH.most // 4
        raise past_limit(limits.NESTING if deep else limits.STATEMENT_LENGTH, 0, len(text))
    code = STRINGS_AND_COMMENTS.sub(lambda match: " " * len(match[0]), text)
    for found in STRINGS_AND_COMMENTS.finditer(text) if "\\" in text else ():
        escapes = re.finditer(r"\\(.)", found[0] if found[0][0] == '"' else "")
        if stray := next((found.start() + each.start() for each in escapes if each[1] not in '"\\'), None):
            message = Text("a lone backslash in a text", "одиночная обратная косая черта в тексте")
            raise Mistake("syntax", stray, stray + 1, message, Text("write it twice: ", "удвойте её: ") + "\\\\")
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


def unexpected(word: str) -> Text:
    shown = word[:40] if word.isprintable() else ascii(word[:40])[1:-1]
    return Text(f"'{shown}' is not expected here", f"здесь не ожидается «{shown}»")
