"""A plan as bytes, for the cache."""

import dataclasses
import io
import pickle
from decimal import Decimal
from typing import cast

from poverka.plan.model import Plan
from poverka.plan.node import NODES
from poverka.record import outline
from poverka.record.model import Methodology
from poverka.text import Text

_DESCRIPTIONS = (kind for kind in vars(outline).values() if isinstance(kind, type) and dataclasses.is_dataclass(kind))
_PARTS = {(kind.__module__, kind.__name__): kind for kind in (Decimal, Text, Methodology, *_DESCRIPTIONS)}


class _Reader(pickle.Unpickler):
    """It builds only numbers, nodes and the parts of an outline, so a cached plan holds nothing that executes."""

    def find_class(self, module: str, name: str) -> type:
        if kind := _PARTS.get((module, name)) or NODES.get(name):
            return kind
        raise pickle.UnpicklingError(f"{module}.{name} is no part of a plan")


def plan_bytes(plan: Plan) -> bytes:
    return pickle.dumps(plan, protocol=5)


def parse_plan(content: bytes) -> Plan:
    return cast(Plan, _Reader(io.BytesIO(content)).load())
