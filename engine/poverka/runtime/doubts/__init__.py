"""Doubts: data that are possible, but probably a slip. They are found after the walk, and change nothing in it."""

import datetime
import decimal

from poverka.maths.decimals import UNBOUNDED
from poverka.record.model import Confirmation, Doubt
from poverka.runtime.doubts import (
    dates,
    formulas,
    misses,
    namesakes,
    neighbours,
    pasted,
    peers,
    sources,
    stated,
    substitutes,
    unused,
)
from poverka.runtime.doubts.scene import Scene
from poverka.runtime.walk import Walk

EDITION = 1
"""Of the general rules. Raise it when one changes: a record is held only against the rules that it was made by."""


def doubts_of(walk: Walk, today: datetime.date) -> tuple[list[Doubt], list[Confirmation]]:
    """Those that stand, and the confirmations, each with its doubt unless it has lapsed."""
    found: dict[tuple[str, str], Doubt] = {}
    with Scene(walk, today) as scene, decimal.localcontext(UNBOUNDED):
        for doubt in (*walk.answers.doubts, *stated.doubts(scene)):
            found.setdefault((doubt.address, doubt.key if doubt.carried else doubt.rule), doubt)
        for doubt in formulas.doubts(scene):
            found[doubt.address, doubt.key] = doubt
        scene.doubted = {address for address, _ in found}
        # One cause is told once, so a general rule passes over an answer that is in doubt already.
        for rule in (sources, peers, pasted, namesakes, dates, unused, substitutes, misses):
            for doubt in rule.doubts(scene):
                if doubt.address not in scene.doubted:
                    scene.doubted.add(doubt.address)
                    found[doubt.address, doubt.rule] = doubt
    standing = {doubt.key: doubt for doubt in found.values()}
    if walk.findings.apart:
        unconfirmed = [doubt for key, doubt in standing.items() if key not in walk.answers.confirmations]
        standing |= {doubt.key: doubt for doubt in neighbours.doubts(walk, unconfirmed)}
    confirmed = [
        Confirmation(key, given.reason, given.time, standing.pop(key, None))
        for key, given in walk.answers.confirmations.items()
    ]
    return list(standing.values()), confirmed
