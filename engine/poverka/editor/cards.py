"""What to say of a name: how it is defined, its label, its unit and its clause."""

import re
from decimal import Decimal
from pathlib import Path

from poverka.builtins import BUILTINS
from poverka.editor.glossary import KEYWORD_NOTES, NAME_NOTES
from poverka.editor.meanings import Meaning
from poverka.maths.decimals import settled
from poverka.plan.types import UNKNOWN, Quantity, Type, Words, describe, innermost
from poverka.support.frozen import Frozen
from poverka.syntax.tree import Node, Source, Statement, label_of
from poverka.text import Language, Text, as_text, joined
from poverka.units import UnitError, coherent, dimension_name, parse_unit

_MOST_LINES = 12
_MOST_OPTIONS = 12


class Card(Frozen):
    code: str = ""
    label: Text | None = None
    type: Text | None = None
    facts: tuple[Text, ...] = ()

    def plain(self, language: Language) -> str:
        lines = [each(language) for each in (self.label, self.type, *self.facts) if each]
        return "\n".join(filter(None, (self.code, *lines)))

    def markdown(self, language: Language) -> str:
        fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", self.code))])
        parts = [f"{fence}method\n{self.code}\n{fence}"] if self.code else []
        if self.label and self.label(language).strip():
            parts.append(f"**{_escaped(self.label(language).strip())}**")
        return "\n\n".join(parts + [_escaped(each(language)) for each in (self.type, *self.facts) if each])


def _escaped(text: str) -> str:
    """An author's words stay words: no link, picture or markup."""
    return re.sub(r"[\\`*\[\]<>&~#|]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)


def card_of(meaning: Meaning, reader: Source) -> Card | None:
    """`reader` is the file in which the name is met."""
    name, statement = meaning.name, meaning.statement
    if meaning.kind == "unit":
        return _unit_card(name)
    if meaning.kind == "keyword":
        note = KEYWORD_NOTES.get(name.split()[0]) if name != "for protocol" else None
        return Card(facts=(note,)) if note else None
    if meaning.kind == "builtin":
        return Card(BUILTINS[name].usage, BUILTINS[name].description)
    if statement is None:
        return Card(name, NAME_NOTES.get(name) if meaning.kind != "part" else None, _type_of(meaning.type))
    if meaning.node and meaning.kind != "group":
        code = _without_labels(statement, meaning.node).rstrip(" |")
        return Card(code, label_of(meaning.node), _type_of(meaning.type), _origin(statement, reader))
    code, facts = _without_labels(statement, statement.node), _origin(statement, reader)
    if statement.kind == "table" and statement.children:
        rows = statement.children
        code += "".join(f"\n  {_text(row, row.node)}" for row in rows[:_MOST_LINES])
        facts = (Text("rows: ", "строк: ") + str(len(rows) - 1), *facts)
    elif statement.kind == "function":
        ranges = [child for child in statement.children if child.kind == "check" and child.formula]
        code += "".join(f"\n  {_without_labels(child, child.node)}" for child in ranges)
    lines = code.split("\n")
    code = "\n".join(lines[:_MOST_LINES] + ["  …"] * (len(lines) > _MOST_LINES))
    return Card(code, statement.label, _type_of(meaning.type), facts)


def _text(statement: Statement, node: Node) -> str:
    return statement.source.text[statement.offset + node.start : statement.offset + node.end]


def _without_labels(statement: Statement, node: Node) -> str:
    text = _text(statement, node)
    for part in reversed(node.every("label", "clause", "formula_number")):
        text = text[: part.start - node.start].rstrip() + text[part.end - node.start :]
    return re.sub(r"\n\s*", "\n  ", text)


def _type_of(kind: Type | None) -> Text | None:
    item = innermost(kind or UNKNOWN)
    if kind is None or item is UNKNOWN:
        return None
    if isinstance(item, Quantity) and (unit := item.shown_in) and unit.symbol.en:
        words = describe(kind)
        return words if words.en.endswith(f" in {unit.symbol.en}") else words + ", " + unit.symbol
    if isinstance(item, Words) and item.options:
        options = [f'"{option}"' for option in item.options[:_MOST_OPTIONS]]
        return describe(kind) + ": " + ", ".join(options + ["…"] * (len(item.options) > _MOST_OPTIONS))
    return describe(kind)


def _origin(statement: Statement, reader: Source) -> tuple[Text, ...]:
    parts = [as_text(f"§{statement.clause}")] if statement.clause else []
    if statement.formula_number:
        parts.append(Text("formula", "формула") + f" ({statement.formula_number})")
    if statement.source is not reader:
        parts.append(as_text(Path(statement.source.file).name))
    return (joined(", ", parts),) if parts else ()


def _unit_card(written: str) -> Card | None:
    try:
        unit = parse_unit(written)
    except UnitError:
        return None
    base, facts = coherent(unit.dimension), []
    if base and unit.factor != 1:
        facts.append("1 " + unit.symbol + " = " + _number(unit.factor) + " " + base.symbol)
    if base and unit.offset:
        facts.append("0 " + unit.symbol + " = " + _number(unit.offset) + " " + base.symbol)
    kind = dimension_name(unit.dimension, unit.point)
    if unit.point:
        kind += Text("; in a formula it may also be a difference", "; в формуле может означать и разность")
    return Card(" / ".join(dict.fromkeys((unit.symbol.en, unit.symbol.ru))), None, kind, tuple(facts))


def _number(value: Decimal) -> Text:
    exact = settled(value).normalize()
    shown = Decimal(f"{exact:.12g}").normalize()
    digits = f"{shown:f}" + ("" if shown == exact else "…")
    return Text(digits, digits.replace(".", ","))
