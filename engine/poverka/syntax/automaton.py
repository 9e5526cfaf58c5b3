"""One statement, parsed by the LALR tables that Lark has made of the grammar.

Loading Lark and its scanners takes longer than a whole run, so it is called only for what these tables refuse.
"""

import functools
import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from poverka.syntax.tree import Node

TABLES = Path(__file__).with_name("tables.json")
"""tests/syntax/test_automaton.py writes them, and holds this parser to Lark's."""
WORDS = {"NAME", "ID", "ADDRESS", "REFERENCE", "STRING", "NUMBER", "SEXAGESIMAL", "RAISED", "RELATION"}
WORDS |= {"UNIT", "BRACKETED_UNIT"}
"""The terminals that the tree keeps."""
_Match = Callable[[str, int], re.Match[str] | None]


class Parsed(NamedTuple):
    node: Node
    glued: int | None
    """The start of the first keyword that runs on into a word."""


class _Automaton:
    def __init__(self) -> None:
        tables = json.loads(TABLES.read_bytes())
        self.starts: dict[str, tuple[int, int]] = tables["starts"]
        """For each start rule, its first and its last state."""
        self.states: list[tuple[int, dict[str, int], int]] = tables["states"]
        """Its scanner; its moves by symbol, each to a state or (if negative) by the rule ~N; and any other move."""
        self.rules: list[tuple[str, int, str, bool]] = tables["rules"]
        """Its origin, its length, the kind of its node if it makes one, and whether a lone child stands for it."""
        self.accepted: list[frozenset[str]] = [frozenset(each.split()) for each, _ in tables["scanners"]]
        self.scanned: list[str] = [each for _, each in tables["scanners"]]
        """In the order of trying; a keyword that a pattern covers is not among them."""
        self.patterns: dict[str, tuple[str, int]] = tables["patterns"]
        """Each with its priority. One that has a priority is never taken for a keyword."""
        self.literals: dict[str, str] = tables["literals"]
        self.keywords = {literal: name for name, literal in self.literals.items()}
        self.ignored: _Match = re.compile(tables["ignored"]).match
        self.candidates: dict[tuple[int, str], list[tuple[str, str, _Match | None]]] = {}

    def token(self, scanner: int, text: str, start: int) -> tuple[str, int] | None:
        """Its terminal and its end."""
        key = scanner, text[start]
        if key not in self.candidates:
            named = ((name, self.literals.get(name, "")) for name in self.scanned[scanner].split())
            self.candidates[key] = [
                (name, literal, None if literal else _matcher(self.patterns[name][0]))
                for name, literal in named
                if not literal or literal[0] == key[1]
            ]
        for name, literal, match in self.candidates[key]:
            if match is None:
                if text.startswith(literal, start):
                    return name, start + len(literal)
            elif found := match(text, start):
                keyword = self.keywords.get(found[0])
                if keyword and keyword in self.accepted[scanner] and not self.patterns[name][1]:
                    return keyword, found.end()
                return name, found.end()
        return None

    def parse(self, text: str, rule: str) -> Parsed | None:
        states, rules, accepted, ignored = self.states, self.rules, self.accepted, self.ignored
        state, last = self.starts[rule]
        # For each symbol on the stack: the state before it, and where its nodes begin.
        stack: list[tuple[int, int]] = []
        nodes: list[Node] = []
        end, glued = 0, None
        while True:
            start = blank.end() if (blank := ignored(text, end)) else end
            scanner, moves, reduction = states[state]
            token = self.token(scanner, text, start) if start < len(text) else ("$END", start)
            if token is None:
                return None
            terminal, end = token
            while (move := moves.get(terminal, reduction)) < 0:
                if terminal not in accepted[scanner]:
                    return None
                origin, size, kind, passes_one_on = rules[~move]
                if size > 1:
                    del stack[1 - size :]
                elif not size:
                    stack.append((state, len(nodes)))
                before, first = stack[-1]
                if kind and not (passes_one_on and first == len(nodes) - 1):
                    since, until = nodes[first].start, nodes[-1].end
                    children = tuple([each for each in nodes[first:] if each.kind])
                    nodes[first:] = (Node(kind, text[since:until], since, until, children),)
                state = states[before][1][origin]
                if state == last and terminal == "$END":
                    return Parsed(nodes[0], glued)
                scanner, moves, reduction = states[state]
            stack.append((state, len(nodes)))
            state = move
            if terminal in WORDS:
                nodes.append(Node(terminal, text[start:end], start, end))
                continue
            nodes.append(Node("", "", start, end))
            if glued is None and text[end : end + 1].isalnum() and text[end - 1].isalpha():
                glued = start


@functools.cache
def _matcher(pattern: str) -> _Match:
    return re.compile(pattern).match


_automaton = functools.cache(_Automaton)


def parsed(text: str, rule: str) -> Parsed | None:
    """None if the grammar does not take the text."""
    return _automaton().parse(text, rule)
