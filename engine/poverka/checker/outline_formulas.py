"""A formula as the outline keeps it: the author's own form, for typesetting."""

from collections.abc import Callable

from poverka.record.outline import Formula
from poverka.syntax.tree import Node
from poverka.units import UnitError, parse_unit
from poverka.units.sexagesimal import seconds_in
from poverka.units.unit import FROM_RAISED

_OPERATORS = {
    "add": "+",
    "subtract": "-",
    "multiply": "*",
    "divide": "/",
    "raise": "^",
    "negate": "neg",
    "choose": "if",
    "bare": "in",
    "dressed": "as",
    "member": "is in",
    "not_member": "is not in",
}
RELATIONS = {"≤": "<=", "≥": ">=", "≠": "!="}


def written(
    node: Node, spelled: dict[Node, Formula], qualified: Callable[[str], str], units: tuple[str, ...]
) -> Formula:
    """`spelled` has the names that the checker resolved; `qualified` gives an erratum its id."""
    if node in spelled:
        return spelled[node]
    words, parts = [], []
    for child in node.children:
        if child.kind.isupper():
            words.append(child)
        else:
            parts.append(spelled.get(child) or written(child, spelled, qualified, units))
    match node.kind:
        case "brackets" | "plus":
            return parts[0]
        case "number" if words[0].kind == "SEXAGESIMAL" and (seconds := seconds_in(words[0].text)):
            return ["number", str(seconds[0]), seconds[1]]
        case "number":
            return ["number", words[0].text.replace("_", ""), _unit(words[1], units) if words[1:] else ""]
        case "text":
            return ["text", words[0].string]
        case "name":
            return ["name", node.text, None]
        case "raise" if words:
            return ["^", parts[0], ["number", words[0].text.translate(FROM_RAISED), ""]]
        case "bare" | "dressed":
            return [_OPERATORS[node.kind], parts[0], _unit(words[0], units)]
        case "compare":
            signs = [RELATIONS.get(word.text, word.text) for word in words]
            return ["compare", parts[0], *(x for pair in zip(signs, parts[1:], strict=True) for x in pair)]
        case "about":
            return ["about", parts[0], parts[1] if parts[2:] else None, parts[-1]]
        case "field":
            return ["field", parts[0], words[0].text]
        case "call":
            return ["call", parts[0][1] if parts[0][0] == "name" else node.children[0].text, *parts[1:]]
        case "list" if parts and parts[0][0] == "for" and node.children[0].kind == "comprehension":
            return parts[0]
        case "comprehension":
            return ["for", parts[0], words[0].text, *parts[1:]]
        case "equation":
            return ["equation", parts[0], words[0].text, *parts[1:]]
        case "corrected":
            return ["erratum", qualified(words[0].text), *parts]
    return [_OPERATORS.get(node.kind, node.kind), *parts]


def _unit(node: Node, own: tuple[str, ...]) -> str:
    try:
        return parse_unit(node.text, own).pint
    except UnitError:
        return node.text
