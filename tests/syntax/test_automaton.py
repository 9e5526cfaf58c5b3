"""The tables of `syntax/automaton.py` are Lark's, and parse as it does. POVERKA_UPDATE_SNAPSHOTS=1 writes them anew."""

import hashlib
import json
import os
import random
import re
from collections import Counter
from pathlib import Path

import pytest
from lark import Token, UnexpectedInput
from lark.parsers.lalr_analysis import Shift

from poverka.shipped import GRAMMAR
from poverka.syntax.automaton import TABLES, WORDS, parsed
from poverka.syntax.grammar import lark_parser
from poverka.syntax.parser import parse
from poverka.syntax.tree import Source

ROOT = Path(__file__).parents[2]
CHECKSUM = hashlib.sha256(GRAMMAR.read_text("utf-8").encode()).hexdigest()
START_RULES = lark_parser().options.start


def tabulated(lark):
    table, lexers = lark.parser.parser._parse_table, lark.parser.lexer.lexers
    # Lark numbers its states anew each time; here they are in the order in which they are reached.
    order = [table.start_states[rule] for rule in START_RULES]
    for state in order:
        shifts = (to for _, (action, to) in sorted(table.states[state].items()) if action is Shift)
        order += [to for to in dict.fromkeys(shifts) if to not in order]
    rules, scanners, states = {}, {}, []
    for state in order:
        moves = {
            str(symbol): order.index(to) if action is Shift else ~rules.setdefault(reduction(to), len(rules))
            for symbol, (action, to) in sorted(table.states[state].items())
        }
        usual = next((move for move, _ in Counter(moves.values()).most_common() if move < 0), -1)
        scanned = (each.name for each in lexers[state].scanner.terminals if each.name not in lark.ignore_tokens)
        scanner = " ".join(symbol for symbol in moves if symbol.isupper()), " ".join(scanned)
        others = {symbol: move for symbol, move in moves.items() if move != usual}
        states.append([scanners.setdefault(scanner, len(scanners)), others, usual])
    terminals = sorted(lark.terminals, key=lambda each: each.name)
    ignored = "|".join(each.pattern.to_regexp() for each in terminals if each.name in lark.ignore_tokens)
    return {
        "grammar": CHECKSUM,
        "starts": {r: [order.index(table.start_states[r]), order.index(table.end_states[r])] for r in START_RULES},
        "ignored": f"(?:{ignored})+",
        "literals": {each.name: each.pattern.value for each in terminals if each.pattern.type == "str"},
        "patterns": {t.name: [t.pattern.to_regexp(), t.priority] for t in terminals if t.pattern.type == "re"},
        "scanners": list(scanners),
        "rules": list(rules),
        "states": states,
    }


def reduction(rule):
    origin = str(rule.origin.name)
    kind = "" if origin.startswith("_") else str(rule.alias or origin)
    return origin, len(rule.expansion), kind, bool(rule.options.expand1 and not rule.alias)


def test_the_tables_are_of_this_grammar():
    if os.environ.get("POVERKA_UPDATE_SNAPSHOTS"):
        TABLES.write_text(json.dumps(tabulated(lark_parser()), separators=(",", ":")) + "\n", "utf-8", newline="\n")
    assert json.loads(TABLES.read_bytes())["grammar"] == CHECKSUM


def by_lark(text, rule):
    def shape(tree):
        if isinstance(tree, Token):
            return tree.type, tree.start_pos, tree.end_pos, []
        parts = [*map(shape, tree.children)]
        kept = [part for part, child in zip(parts, tree.children, strict=True) if is_kept(child)]
        return tree.data, parts[0][1], parts[-1][2], kept

    def is_kept(child):
        return not isinstance(child, Token) or child.type in WORDS

    try:
        return shape(lark_parser().parse(text, start=rule))
    except UnexpectedInput:
        return None


def by_tables(text, rule):
    def shape(node):
        assert node.text == text[node.start : node.end]
        return node.kind, node.start, node.end, [*map(shape, node.children)]

    return (found := parsed(text, rule)) and shape(found.node)


@pytest.fixture(scope="module")
def statements():
    """Those of every file of the project, each with the start rule that takes it."""
    folders = ("methodologies", "tests", "docs")
    paths = [p for folder in folders for kind in ("method", "examples") for p in (ROOT / folder).rglob(f"*.{kind}")]
    found = [each for path in sorted(paths) for each in parse(Source(path.name, path.read_text("utf-8")), [])]
    for each in found:
        found += each.children
    texts = dict.fromkeys(each.node.text for each in found if not each.broken)
    return [(text, next(rule for rule in START_RULES if parsed(text, rule))) for text in texts]


def test_every_statement_of_the_project_has_larks_tree(statements):
    assert len(statements) > 5000 and {rule for _, rule in statements} == set(START_RULES)
    assert [text for text, rule in statements if by_tables(text, rule) != by_lark(text, rule)] == []


def test_a_spoilt_statement_is_taken_or_refused_as_lark_would(statements):
    chance, taken = random.Random(1), Counter()
    words = sorted({word for text, _ in statements for word in pieces(text) if word[0] != '"'})
    signs = [each.pattern.value for each in lark_parser().terminals if each.pattern.type == "str"]
    for _ in range(int(os.environ.get("POVERKA_FUZZ_EXAMPLES", 1000)) * 10):
        text, rule = chance.choice(statements)
        parts = pieces(text)
        at = chance.randrange(len(parts))
        parts[at : at + chance.randrange(3)] = chance.choices(
            chance.choice((words, signs, parts)), k=chance.randrange(3)
        )
        expected = by_lark(text := "".join(parts), rule)
        assert by_tables(text, rule) == expected, text
        taken[bool(expected)] += 1
    assert min(taken[True], taken[False]) > 1000


def pieces(text):
    return re.findall(r'"[^"]*"|\w+|\s+|.', text)
