"""A place in a text that may be half typed: its statement, and what the grammar takes there."""

import re
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from functools import cache, cached_property

from lark import Token
from lark.exceptions import UnexpectedInput
from lark.parsers.lalr_interactive_parser import InteractiveParser

from poverka.editor.checking import Checked
from poverka.support import limits
from poverka.syntax.grammar import lark_parser
from poverka.syntax.layout import cut
from poverka.syntax.tree import Source, Statement

UNITS = frozenset(("UNIT", "BRACKETED_UNIT"))
_FORMULA_STARTS = {"NAME", "NUMBER", "LPAR"}
_QUOTED = re.compile(r'"(?:[^"\\\n]|\\.)*(")?|#[^\n]*')
_RULE_INSIDE = {
    **dict.fromkeys(("input", "detail", "checklist"), "item"),
    "budget": "budget_line",
    "show": "show_line",
    "show_line": "show_line",
    "example": "example_line",
}


@dataclass(frozen=True)
class Cursor:
    """The start of a word, typed or about to be."""

    source: Source
    offset: int
    start: int
    """Of its statement."""
    statement: Statement | None
    """None on an empty line."""
    around: list[Statement]
    """The blocks that hold the statement, the outermost first."""

    @cached_property
    def rule(self) -> str:
        """The grammar's start rule for the statement."""
        if not self.around:
            return "statement"
        block = self.around[-1]
        if block.kind in ("table", "rows"):
            return "row" if block.children and block.children[0].offset < self.start else "heading"
        return _RULE_INSIDE.get(block.kind, "statement")

    @cached_property
    def before(self) -> str:
        return self.source.text[self.start : self.offset]

    @cached_property
    def whole(self) -> str:
        end = self.statement.offset + self.statement.node.end if self.statement else 0
        return self.source.text[self.start : max(end, self.offset)]

    @cached_property
    def keyword(self) -> str:
        """The statement's first word, if the cursor is past it."""
        return "".join(re.findall(r"^\w+|^\S", self.before))

    @cached_property
    def previous(self) -> str:
        """The word or the sign before the cursor."""
        return "".join(re.findall(r"\w+|\S", blanked(self.before))[-1:])

    @cached_property
    def quoted(self) -> str:
        """What has been typed of the comment or the text that the cursor is in, with its `#` or its quote."""
        last = [*_QUOTED.finditer(self.before)][-1:]
        return last[0][0] if last and last[0].end() == len(self.before) and not last[0][1] else ""

    @cached_property
    def _read(self) -> tuple[list[Token], InteractiveParser | None]:
        return _read(self.before, self.rule)

    @cached_property
    def expected(self) -> set[str]:
        """The terminals that can stand here. Past a syntax error, those of a formula are the best guess."""
        parser = self._read[1]
        return parser.accepts() if parser else _FORMULA_STARTS  # type: ignore[no-untyped-call]

    @property
    def takes_formula(self) -> bool:
        return self.expected >= _FORMULA_STARTS

    @property
    def continues_unit(self) -> bool:
        """As after `[kg/` or `5 kg/`."""
        kinds = [token.type for token in self._read[0][-2:]]
        glued = kinds[:1] == ["UNIT"] and bool(re.search(r"\S[/*·]$", self.before))
        return glued or (kinds[-1:] == ["BRACKETED_UNIT"] and self._read[1] is not None)

    def token(self) -> Token | None:
        """The token that the cursor is on; its positions count from the statement's start."""
        at = self.offset - self.start
        return next((t for t in _read(self.whole, self.rule)[0] if (t.start_pos or 0) <= at < (t.end_pos or 0)), None)

    def keywords(self) -> list[str]:
        """A keyword that only others can follow comes with them: `at least`, `one of`."""
        parser = self._read[1]
        names = sorted(self.expected & keyword_terminals().keys())
        return [phrase for name in names for phrase in _phrases(parser, name)] if parser else []


def cursor_at(checked: Checked, offset: int) -> Cursor:
    source = checked.source
    line_end = source.text.find("\n", offset) % (len(source.text) + 1)
    text = source.text[:line_end]
    if not text[text.rfind("\n") + 1 :].strip():
        text = text[:offset] + "_"
    chunks, statements = cut(Source("", text), []), checked.statements
    start = offset
    chain: list[Statement | None] = []
    while chunks:
        start = chunks[-1].start
        chain.append(next((statement for statement in statements if statement.offset == start), None))
        chunks, statements = chunks[-1].children, chain[-1].children if chain[-1] else []
    if text[text.rfind("\n") + 1 :].lstrip().startswith("#"):
        return Cursor(source, offset, text.rfind("\n") + 1, None, [])
    return Cursor(source, offset, min(start, offset), chain[-1] if chain else None, [s for s in chain[:-1] if s])


def blanked(text: str) -> str:
    """The text with its comments and the insides of its quotes made spaces."""
    return _QUOTED.sub(lambda m: f'"{" " * (len(m[0]) - 2)}"' if m[1] else " " * len(m[0]), text)


@cache
def keyword_terminals() -> dict[str, str]:
    words = {t.name: t.pattern.value for t in lark_parser().terminals if t.pattern.type == "str"}
    return {name: word for name, word in words.items() if word[0].isalpha()}


def _read(text: str, rule: str) -> tuple[list[Token], InteractiveParser | None]:
    """The tokens up to the first syntax error and, if there is none, the parser that has taken them."""
    tokens: list[Token] = []
    if len(text) > limits.STATEMENT_LENGTH.most:
        return tokens, None
    parser = lark_parser().parse_interactive(text, start=rule)
    try:
        for token in parser.iter_parse():
            tokens.append(token)
    except UnexpectedInput:
        return tokens, None
    return tokens, parser


def _phrases(parser: InteractiveParser, name: str) -> Iterator[str]:
    words = keyword_terminals()
    after = copy(parser)
    after.feed_token(Token(name, words[name]))
    following = sorted(choice for choice in after.choices() if choice.isupper())  # type: ignore[no-untyped-call]
    if following and set(following) <= words.keys():
        yield from (f"{words[name]} {rest}" for choice in following for rest in _phrases(after, choice))
    else:
        yield words[name]
