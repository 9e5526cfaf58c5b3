"""The answers that a check depends on, in the order in which a slip is to be looked for."""

import datetime
import decimal
from collections.abc import Iterator

from poverka.maths.decimals import INFINITY, UNBOUNDED
from poverka.runtime.doubts.misses import likeliest
from poverka.runtime.doubts.scene import Scene
from poverka.runtime.frames import Frame
from poverka.runtime.walk import Walk


def suspects_of(walk: Walk, step: int, prefix: str) -> list[str]:
    """The likeliest slip; each "no" and overload; then the rest, those nearest to the check's formula first."""
    _, outcome = walk.findings.checks[step, prefix]
    symbol, frame, values = walk.program.check_symbols[step], walk.frames[prefix], walk.answers.values
    with Scene(walk, datetime.date.today()) as scene, decimal.localcontext(UNBOUNDED):
        slip = likeliest(scene, symbol, frame, outcome) if outcome and not outcome.passed else None
        behind = [each for each in _addresses(scene, symbol, frame) if each in values and each in walk.reached]
    behind.sort(key=lambda address: values[address] is not False and values[address] is not INFINITY)
    return list(dict.fromkeys([slip.address, *behind] if slip else behind))


def _addresses(scene: Scene, symbol: int, frame: Frame) -> Iterator[str]:
    for needed in scene.program.needs(symbol):
        if asked := scene.program.asked.get(needed):
            for row in scene.related(asked.scope, frame):
                address, step = row.prefix + asked.step.name, asked.step
                items = len(step.options) if step.type == "checklist" else scene.walk.answers.counts.get(address, 0)
                yield from (address, *(f"{address}[{item + 1}]" for item in range(items)))
