"""Checking what a methodology asks of instruments, and the values that its labels quote."""

import re

from poverka.checker.names import Declaration
from poverka.checker.outline_steps import unit_of, value_type
from poverka.checker.typed import Typed
from poverka.checker.visibility import Site
from poverka.plan import code
from poverka.plan.model import Setting
from poverka.plan.types import NUMBER, UNKNOWN, Quantity, Type, Words, depth, innermost, quantity
from poverka.record.outline import QUOTED
from poverka.syntax.tree import Node
from poverka.text import Text
from poverka.units import parse_unit


def check_apply(site: Site, declaration: Declaration) -> None:
    statement = declaration.statement
    assert statement.formula
    level = site.formula(statement.formula)
    level = site.expect(level, kind if isinstance(kind := innermost(level.type), Quantity) else NUMBER)
    declaration.type = level.type
    declaration.outline |= {"formula": site.written(statement.formula), "role": statement.name, "name": ""}
    declaration.settings.append(_setting("level", level))
    check_settings(site, declaration)


def check_settings(site: Site, declaration: Declaration) -> None:
    """`with function = …, frequency = …, range = …`. One that is absent in a row is not set there."""
    node = declaration.statement.node.first("settings")
    if node is None:
        return
    measured = innermost(declaration.type)
    wanted: dict[str, Type] = {"function": Words(), "frequency": quantity(parse_unit("Hz")), "range": measured}
    if not declaration.outline.get("role"):
        message = Text("these settings are for no instrument", "настройки не относятся ни к одному прибору")
        site.error("misplaced", node, message, Text("add 'from ROLE'", "добавьте «from РОЛЬ»"))
    for binding in node.every("binding"):
        name, formula = binding.children[0], binding.children[-1]
        if formula is name:
            formula = Node("name", name.text, name.start, name.end, (name,))
        if name.text not in wanted:
            message = Text(
                f"'{name.text}' is not a setting, or is set twice", f"«{name.text}» — не настройка или повтор"
            )
            site.error("arguments", name, message, Text("there are: ", "бывают: ") + "function, frequency, range")
            continue
        with site.allowing_absence():
            value = site.expect(site.formula(formula), wanted.pop(name.text))
        declaration.settings.append(_setting(name.text, value))
        declaration.outline.setdefault("settings", {})[name.text] = site.written(formula)


def _setting(name: str, value: Typed) -> Setting:
    return Setting(
        name, value.code, unit_of(value.type).key, value.code.symbol if isinstance(value.code, code.Read) else -1
    )


def check_phrase(site: Site, declaration: Declaration) -> None:
    """A label may quote a value, as `{=name}`. Where there is no row to take it from, it reads as `…`."""
    if "{=" not in declaration.statement.node.text:
        return
    label, node = declaration.statement.label, declaration.statement.node.first("label")
    if label is None or node is None or "{=" not in node.text:
        return

    def path(match: re.Match[str]) -> str:
        name = Node("NAME", match[1], node.start, node.end)
        with site.allowing_absence():
            value = site.formula(Node("name", name.text, name.start, name.end, (name,)))
        if isinstance(value.code, code.Read) and value_type(value.type) and not depth(value.type):
            return "{=" + site.session.symbols[value.code.symbol].path + "}"
        if value.type is not UNKNOWN:
            message = Text(f"a label cannot quote '{name.text}'", f"в подписи нельзя привести «{name.text}»")
            site.error("type", node, message, Text("name one input or 'let'", "укажите один вход или «let»"))
        return match[0]

    declaration.outline["phrase"] = Text(QUOTED.sub(path, label.en), QUOTED.sub(path, label.ru))
    declaration.outline["label"] = Text(QUOTED.sub("…", label.en), QUOTED.sub("…", label.ru))
