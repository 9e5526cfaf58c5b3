"""A name as a symbol: `rho_air` is ρ with the subscript "air", and in Russian what the methodology gives for it."""

import re
import unicodedata
from collections.abc import Sequence

from poverka.record.outline import Column, Function, InputStep, Outline, Step, Table, ValuedStep, every_step
from poverka.reports.formulas.notation import Atom, Math, Script, linear, row, separated, word
from poverka.text import Language

_LETTERS = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu
nu xi pi rho sigma tau upsilon phi chi psi omega"""
_GREEK = {
    spelling: unicodedata.lookup(f"GREEK {size} LETTER {name.replace('lambda', 'lamda')}")
    for name in _LETTERS.split()
    for spelling, size in ((name, "SMALL"), (name.capitalize(), "CAPITAL"))
}
_INCREMENTS = ("d", "δ", "Δ")
_ENGLISH = re.compile(r"[A-Za-z]{3}|^(?:at|by|id|in|is|no|of|ok|on|to|up)\d*$")
_INTERNATIONAL = (*_GREEK, "max", "min", "chi2", "infinity")
_LONGEST_LABEL = 30
_OWN_NAMES = {
    "row": "i", "value": "y", "dof": "ν", "mc_value": "y_МК", "mc_u": "u_МК", "low": "y_н", "high": "y_в",
    "d_low": "d_н", "d_high": "d_в", "validated": "подтверждено", "lower": "от", "upper": "до", "slope": "наклон",
    "intercept": "сдвиг", "residuals": "остатки", "covariance": "ковариации", "coefficients": "коэффициенты",
}  # fmt: skip
"""The Russian for the names that the language itself gives, such as the parts of a budget."""
Named = Step | Column | Function | Table


class Symbols:
    """With `as_written`, and in English, a name without a symbol stands for itself."""

    def __init__(self, outline: Outline, language: Language, *, as_written: bool = False) -> None:
        self.language, self._as_written = language, as_written
        self.keeps_names = as_written or language == "en"
        steps = [step for step in every_step(outline.steps) if step.path and step.kind not in ("source", "each")]
        self._named: dict[str, list[Named]] = {}
        self._at: dict[str, list[Named]] = {}
        for step in steps:
            self._at.setdefault(step.path, []).append(step)
        for name, each in (
            *((step.name, step) for step in steps),
            *((column.heading, column) for table in outline.tables for column in table.columns),
            *((each.name.rpartition(".")[2], each) for each in outline.functions if each.parameters is None),
            *((each.name.rpartition(".")[2], each) for each in outline.tables),
            *((column.heading, column) for function in outline.functions for column in function.parameters or ()),
            *((step.name, step) for function in outline.functions for step in function.steps if step.kind == "let"),
        ):
            self._named.setdefault(name, []).append(each)
        inputs = (step for step in steps if isinstance(step, InputStep) and step.type != "checklist")
        self._options = {each.value: each.label for step in inputs for each in step.options if each.label}
        self.coined: dict[str, Math] = {}
        """The symbols made up for names that have neither a symbol nor a short label, in the order of their use."""

    def own(self, name: str, path: str = "") -> Math | None:
        """The symbol that a reader knows a value by, if it has one."""
        if stated := self._stated(name, path):
            return stated_symbol(stated)
        is_letter = begins_with_letter(name) and self.keeps_names
        return symbol(name) if is_letter or (name.isascii() and not is_english(name)) else None

    def __call__(self, name: str, path: str = "", indices: Sequence[Math] = ()) -> Math:
        if stated := self._stated(name, path):
            return stated_symbol(stated, *indices)
        if self.keeps_names or not is_english(name):
            return symbol(name, *indices)
        if name in _OWN_NAMES and not self.label(name, path):
            return stated_symbol(_OWN_NAMES[name], *indices)
        head, label = _letter(name.partition("_")[0]), self.label(name, path)
        if label and not head and len(label) <= _LONGEST_LABEL:
            return _indexed(word(f"«{label}»".replace(" ", "\u00a0")), indices)
        if name not in self.coined:
            self.coined[name] = self._coin(head[0] if head else "q")
        return _indexed(self.coined[name], indices)

    def function(self, function: Function, name: str) -> Math:
        if function.symbol and not self._as_written:
            return stated_symbol(function.symbol(self.language))
        if self.keeps_names or not is_english(name):
            return word(name)
        if (key := function.name + "()") not in self.coined:
            self.coined[key] = self._coin("f")
        return self.coined[key]

    def owner(self, name: str, path: str = "") -> Math:
        """Rows, a means or a table, as a subscript or before its keys."""
        if self.keeps_names and not self._stated(name, path):
            return symbol(name) if len(name.partition("_")[0]) == 1 else word(name)
        label = self.label(name, path)
        if label and len(label) <= _LONGEST_LABEL and not self.own(name, path):
            return word(uncapitalised(label).replace(" ", "\u00a0"))
        return self(name, path)

    def label(self, name: str, path: str = "") -> str:
        """Outside a record's values a name has a label only if its namesakes agree on one."""
        named = self._at.get(path) or self._named.get(name) or []
        labels = [each.label(self.language) for each in named if each.label]
        return labels[0] if labels and (path or len(set(labels)) == 1) else ""

    def option(self, value: str) -> str:
        label = None if self.keeps_names or not is_english(value) else self._options.get(value)
        return label(self.language) if label else value

    def _stated(self, name: str, path: str) -> str:
        """An English name that has no label of its own takes the symbol of a namesake."""
        at = self._at.get(path, [])
        namesakes = self._named.get(name, []) if is_english(name) and not any(each.label for each in at) else []
        found = (each for each in (*at, *namesakes) if isinstance(each, ValuedStep | Column | Function))
        return "" if self._as_written else next((each.symbol(self.language) for each in found if each.symbol), "")

    def _coin(self, letter: str) -> Math:
        taken = [*self.coined.values(), *(symbol(name) for name in self._named if name[-1:].isdigit())]
        offered = (symbol(f"{letter}_{number}") for number in range(1, len(taken) + 2))
        return next(each for each in offered if each not in taken)


def is_english(name: str) -> bool:
    parts = (part for part in name.split("_") if part not in _INTERNATIONAL and not _letter(part))
    return any(_ENGLISH.search(part) for part in parts)


def begins_with_letter(name: str) -> bool:
    return name.startswith("chi2") or bool(_letter(name.partition("_")[0]))


def labelled(label: str, sign: Math) -> list[str | Math]:
    """A label with its symbol, which stands before any comma, and once: `Uncertainty U, k = 2`."""
    head, comma, tail = label.partition(", ")
    if not head:
        return [sign]
    if linear(sign) in head.split():
        return [label]
    ends_in_word = re.search(r"[^\W\d]{3}\)?$", head)
    return [head + (" " if ends_in_word else ", "), sign, *[comma + tail] * bool(tail)]


def is_quotation(node: Math) -> bool:
    """Whether it is a label that stands for a symbol."""
    return isinstance(node, Atom) and node.text.startswith("«")


def uncapitalised(words: str) -> str:
    return words[0].lower() + words[1:] if words[1:2].islower() else words


def stated_symbol(text: str, *indices: Math) -> Math:
    """What `shown as` gives: `_` starts a subscript, which ends at a space or a bracket."""
    nodes: list[Math] = []
    for letters, lowered in re.findall(r"([^\W\d_]+|.)(?:_([^\s()]+))?", text):
        base = _letters(letters)
        lower = [_letters(part) for part in re.findall(r"[^\W\d_]+|.", lowered.replace("_", ","))]
        nodes.append(Script(base, row(*lower)) if lower else base)
    return _indexed(row(*nodes), indices) if nodes else word("")


def _letters(text: str) -> Atom:
    """One or two Latin or Greek letters are italic, and a word is upright."""
    is_symbol = re.fullmatch("[A-Za-z\u0391-\u03c9]{1,2}", text)
    return Atom(text, "symbol") if is_symbol else word(text.replace(" ", "\u00a0"))


def _indexed(node: Math, indices: Sequence[Math]) -> Math:
    if not indices:
        return node
    base, lower = (node.base, [node.lower]) if isinstance(node, Script) and node.lower else (node, [])
    return Script(base, separated([*lower, *indices], Atom(",", "sign")))


def symbol(name: str, *indices: Math) -> Math:
    """`indices` follow the name's own subscripts."""
    if name == "infinity":
        return Atom("∞", "number")
    head, *rest = [part for part in name.split("_") if part] or [name]
    if head == "chi2":
        return Script(Atom("χ", "symbol"), _subscript(rest, indices), Atom("2", "number"))
    # In `d_rho_air` the subscript belongs to ρ; `d_1` and `d_stem` are a d with a subscript.
    increment = _GREEK.get(head, head) if rest and _GREEK.get(head, head) in _INCREMENTS else ""
    if increment and (split := _letter(rest[0])) and (rest[1:] or split[1:] or head != "d"):
        letters, rest = increment + split[0], [*split[1:], *rest[1:]]
    else:
        letters, *digits = _letter(head) or [head]
        rest = [*digits, *rest]
    lower = _subscript(rest, indices)
    return Script(Atom(letters, "symbol"), lower) if lower else Atom(letters, "symbol")


def _letter(part: str) -> list[str]:
    """The one letter that a part of a name spells, and the digits after it if it has any; else nothing."""
    stem = part.rstrip("0123456789")
    letter = _GREEK.get(stem, stem)
    return [letter, *filter(None, [part.removeprefix(stem)])] if len(letter) == 1 else []


def _subscript(parts: list[str], indices: tuple[Math, ...]) -> Math | None:
    nodes = [row(Atom(s[0], "symbol"), *map(word, s[1:])) if (s := _letter(part)) else word(part) for part in parts]
    return separated([*nodes, *indices], Atom(",", "sign")) if nodes or indices else None
