"""Cutting a file into statements by indentation."""

import re
from dataclasses import dataclass, field

from poverka.errors import Diagnostic
from poverka.support import limits
from poverka.support.frozen import Fields
from poverka.syntax.tree import Source
from poverka.text import Text

_BLOCKS = {
    "methodology", "library", "table", "function", "procedure", "example", "rows", "operation", "if", "else",
    "repeat", "for", "means", "checklist", "budget",
}  # fmt: skip
_LEAVES = {
    "document", "instrument", "interval", "use", "constant", "return", "erratum", "include", "input", "detail",
    "let", "require", "condition", "advise", "need", "valid", "plausible", "say", "note", "wait",
    "apply", "connect", "chart", "show", "certifiable", "unit",
}  # fmt: skip
KEYWORDS = (_BLOCKS | _LEAVES) - {"rows"}

_FIRST_WORD = re.compile(r"\w+|\S")
_BRACKET = re.compile(r"[()\[\]]").search
_CONTINUES_HEAD = re.compile(r'["/§)\]]|(?:when|and|or|clause|formula)\b|shown\s+as\s*"')
_AFTER_NAME = r"(?:and|or|is|in|as|to|within|otherwise|where|then|else|erratum|for)\s"
"""Before these a keyword is the name of a value, in a formula that goes on from the line above."""
_STARTS_STATEMENT = re.compile(
    rf"(?:{'|'.join(sorted(KEYWORDS - {'if', 'else', 'for', 'erratum'}))})\s+(?!{_AFTER_NAME})\w"
)
STRINGS_AND_COMMENTS = re.compile(r'"[^"\\\n]*(?:\\.[^"\\\n]*)*"|#[^\n]*')


@dataclass(slots=True, eq=False, repr=False)
class Chunk(Fields):
    """The stretch of a file that one statement takes, continuation lines included."""

    start: int
    end: int
    indent: int
    keyword: str
    children: list["Chunk"] = field(default_factory=list)
    open_brackets: int = 0
    in_show: bool = False


def cut(source: Source, diagnostics: list[Diagnostic]) -> list[Chunk]:
    stack = [Chunk(0, 0, -1, "")]
    for line, offset in zip(source.lines, source.line_starts, strict=True):
        content = line.strip()
        if not content or content.startswith("#"):
            continue
        start = offset + len(line) - len(line.lstrip())
        end = start + len(content)
        indent = len(line[: start - offset].expandtabs(4))
        opened = _opened(content) if _BRACKET(content) else 0
        if len(stack) > 1 and _continues(stack[-1], indent, content):
            stack[-1].end = end
            stack[-1].open_brackets += opened
            continue
        while indent <= stack[-1].indent or not _can_hold(stack[-1], content):
            stack.pop()
        siblings = stack[-1].children
        keyword = first[0] if (first := _FIRST_WORD.match(content, 0, 40)) else ""
        if siblings and siblings[0].indent != indent:
            diagnostics.append(source.error("indentation", start, start + len(keyword), *_MISALIGNED))
        if len(stack) > limits.NESTING.most:
            hint = Text("move the inner steps out", "вынесите внутренние шаги наружу")
            diagnostics.append(source.error("limit", start, end, limits.NESTING.refusal, hint))
            break
        in_show = keyword == "show" or stack[-1].in_show
        siblings.append(Chunk(start, end, indent, keyword, open_brackets=opened, in_show=in_show))
        stack.append(siblings[-1])
    return stack[0].children


def _opened(line: str) -> int:
    code = STRINGS_AND_COMMENTS.sub("", line)
    return code.count("(") + code.count("[") - code.count(")") - code.count("]")


def _continues(last: Chunk, indent: int, content: str) -> bool:
    if indent <= last.indent:
        return indent == last.indent and last.open_brackets > 0 and content[0] in ")]"
    if _STARTS_STATEMENT.match(content) and last.keyword in KEYWORDS and not last.open_brackets:
        return False
    if last.keyword in _BLOCKS:
        if last.open_brackets > 0:
            return not _STARTS_STATEMENT.match(content)
        return bool(_CONTINUES_HEAD.match(content))
    return last.keyword != "|" and not _can_hold(last, content)


def _can_hold(chunk: Chunk, content: str) -> bool:
    if chunk.keyword in ("input", "detail") or chunk.in_show:
        return content[0] == "-" and content[1:2].isspace()
    if chunk.indent < 0 or chunk.keyword in _BLOCKS:
        return True
    # A misspelt keyword keeps its block, so that the steps inside are checked in their place.
    return chunk.keyword not in KEYWORDS and bool(_STARTS_STATEMENT.match(content))


_MISALIGNED = (
    Text("this line is not aligned with the others of its block", "строка не выровнена с остальными в блоке"),
    Text(
        "give all the statements of one block the same indentation",
        "у всех инструкций одного блока должен быть одинаковый отступ",
    ),
)
