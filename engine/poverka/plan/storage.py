"""A plan as JSON, for the cache."""

import dataclasses
import json
from collections.abc import Callable
from decimal import Decimal
from typing import cast

from poverka.plan.model import Plan
from poverka.plan.node import NODES, Node
from poverka.record import outline
from poverka.record.model import Methodology
from poverka.record.storage import plain_fields
from poverka.text import Text

_DESCRIPTIONS: dict[str, Callable[..., object]] = {
    kind.__name__: kind
    for kind in (Methodology, Text, *vars(outline).values())
    if isinstance(kind, type) and dataclasses.is_dataclass(kind)
}


def plan_json(plan: Plan) -> bytes:
    def tagged(item: object) -> dict[str, object]:
        if isinstance(item, Node):
            return {"#": type(item).__name__, **vars(item)}
        return {"$": str(item)} if isinstance(item, Decimal) else {"$$": type(item).__name__, **plain_fields(item)}

    return json.dumps(plan, default=tagged, separators=(",", ":")).encode()


def parse_plan(content: bytes) -> Plan:
    """Builds only numbers, nodes and the parts of an outline, so a cached plan holds nothing that executes."""

    def revived(fields: dict[str, object]) -> object:
        if kind := fields.pop("#", None):
            node = object.__new__(NODES[str(kind)])
            node.__dict__ = fields
            return node
        if kind := fields.pop("$$", None):
            return _DESCRIPTIONS[str(kind)](**{name: _frozen(name, value) for name, value in fields.items()})
        return Decimal(str(fields["$"])) if "$" in fields else fields

    return cast(Plan, json.loads(content, object_hook=revived))


def _frozen(name: str, value: object) -> object:
    if not isinstance(value, list) or name in ("formula", "at_least", "at_most", "guard"):
        return value
    return tuple(_frozen(name, item) for item in value)
