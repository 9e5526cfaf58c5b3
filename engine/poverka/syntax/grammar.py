"""The Lark parser, which explains a mistake and guides an editor."""

import functools
import marshal
from typing import Any

import lark
from lark import Lark
from lark.grammar import Rule
from lark.lexer import TerminalDef

from poverka.shipped import GRAMMAR
from poverka.support import cache

_START_RULES = ["statement", "heading", "row", "item", "budget_line", "show_line", "example_line"]


@functools.cache
def lark_parser() -> Lark:
    """Building its tables takes longer than a whole run. Lark's own cache would unpickle whatever it finds."""
    if cached := cache.fetch("grammar", lark.__version__):
        parser: Lark = Lark._load_from_dict(*marshal.loads(cached))  # type: ignore[no-untyped-call]
        return parser
    parser = Lark(GRAMMAR.read_text(encoding="utf-8"), parser="lalr", start=_START_RULES, keep_all_tokens=True)
    cache.store(marshal.dumps(_plain(parser.memo_serialize([TerminalDef, Rule]))), "grammar", lark.__version__)
    return parser


def _plain(part: object) -> Any:
    """Lark names rules by tokens, which are a kind of `str`."""
    if isinstance(part, dict):
        return {_plain(key): _plain(value) for key, value in part.items()}
    if isinstance(part, list):
        return [*map(_plain, part)]
    return tuple(map(_plain, part)) if isinstance(part, tuple) else str(part) if isinstance(part, str) else part
