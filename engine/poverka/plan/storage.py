"""A plan as bytes, for the cache."""

import pickle
from decimal import Decimal
from typing import cast

from poverka.plan.model import Plan
from poverka.plan.node import NODES
from poverka.record.validation import PARTS
from poverka.support.pickles import unpickled


def plan_bytes(plan: Plan) -> bytes:
    return pickle.dumps(plan, protocol=5)


def parse_plan(content: bytes) -> Plan:
    return cast(Plan, unpickled(content, (Decimal, *PARTS, *NODES)))
