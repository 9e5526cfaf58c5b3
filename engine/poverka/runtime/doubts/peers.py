"""A reading an order of magnitude from its peers: the same input in other rows, or the other items of its list."""

from collections.abc import Iterator
from decimal import Decimal

from poverka.record.doubt import doubt
from poverka.record.formula import Call, lone_path, parts
from poverka.record.model import Doubt
from poverka.record.quoting import quoted
from poverka.runtime.catalogue import Asked
from poverka.runtime.doubts.scene import Answer, Scene
from poverka.runtime.frames import Frame
from poverka.text import Text
from poverka.units import parse_unit

_FAR = 5
_CLOSE = Decimal("1.5")
"""Peers are no further apart than this factor."""
_STEADY = Decimal("1.1")
_FAR_OFF = Text(
    "{value} is an order of magnitude from its peers, such as {peer}",
    "{value} на порядок отличается от соседних значений, например {peer}",
)


def doubts(scene: Scene) -> Iterator[Doubt]:
    for scope, readings in scene.program.readings.items():
        frames = scene.frames[scope]
        for asked in readings if frames else ():
            if not asked.step.listed and (len(frames) < 2 or _are_alike(asked, frames)):
                continue
            for group in _groups(asked, [answer for frame in frames for answer in scene.answers(asked, frame)]):
                for answer, peer in _strays(group):
                    if _is_summed(scene, asked, answer, peer):
                        break
                    if not _is_another_point(scene, asked, answer.frame, peer.frame):
                        words = _FAR_OFF.format(value=answer.words, peer=quoted(peer.value, asked.unit.key))
                        yield doubt(answer.address, "peers", words, answer.value)


def _are_alike(asked: Asked, frames: list[Frame]) -> bool:
    """The quick answer for sound data."""
    slot, offset = asked.slot, asked.unit.offset
    column = [value for frame in frames if type(value := frame.slots[slot]) is Decimal]
    return not column or max(column) - offset <= _FAR * (min(column) - offset)


def _groups(asked: Asked, answers: list[Answer]) -> Iterator[list[Answer]]:
    """The items of a list, unless each belongs to a row of its own; the rows of a repeat; else all there are."""
    groups: dict[object, list[Answer]] = {}
    in_list = asked.step.listed and (asked.step.at_least or [""])[:2] != ["call", "count"]
    for answer in answers:
        key = answer.frame.prefix if in_list else (id(answer.frame.parent), answer.item)
        groups.setdefault(key, []).append(answer)
    yield from groups.values()
    if len(groups) > 1 and not asked.step.listed and any(len(group) < 3 for group in groups.values()):
        yield answers


def _strays(group: list[Answer]) -> Iterator[tuple[Answer, Answer]]:
    """Each with a typical peer. Near zero, readings differ many times over and mean nothing by it."""
    if len(group) == 2:
        low, high = sorted(group, key=lambda answer: abs(answer.number))
        if min(map(_digits, group)) >= 4 and _is_shifted(high.number, low.number, Decimal("1.02")):
            yield group[1], group[0]
        return
    typical = sorted(group, key=lambda answer: answer.number)[len(group) // 2] if group else None
    if typical is None or not typical.number:
        return
    peers = [answer for answer in group if 1 / _CLOSE <= answer.number / typical.number <= _CLOSE]
    if len(peers) < 2 or 3 * len(peers) < 2 * len(group):
        return
    digits, bounds = max(map(_digits, peers)), typical.step.bounds
    is_positive = bounds and bounds.lower and (Decimal(bounds.lower) > 0 or bounds.lower_open)
    may_be_near_zero = not (is_positive or (typical.step.type == "temperature" and abs(typical.number) >= 10))
    is_steady = (digits >= 3 or len(peers) >= 4) and all(
        1 / _STEADY <= p.number / typical.number <= _STEADY for p in peers
    )
    for answer in group:
        ratio = abs(answer.number / typical.number)
        if 1 < ratio * _FAR < _FAR * _FAR:
            continue
        if not may_be_near_zero:
            is_stray = digits >= 3 or _is_shifted(answer.number, typical.number, _CLOSE)
        elif digits >= 4 or ratio > 50:
            is_stray = True
        else:
            is_stray = is_steady and _is_shifted(answer.number, typical.number, _STEADY)
        if is_stray:
            yield answer, typical


def _digits(answer: Answer) -> int:
    typed = answer.number / answer.input.unit.factor
    return len(typed.normalize().as_tuple().digits) if typed != int(typed) else len(str(abs(int(typed))))


def _is_shifted(number: Decimal, peer: Decimal, close: Decimal) -> bool:
    """It is its peer, but for the place of the point."""
    if not peer or (ratio := number / peer) <= 0:
        return False
    places = int(ratio.log10().to_integral_value())
    return places != 0 and 1 / close <= ratio.scaleb(-places) <= close


def _is_summed(scene: Scene, asked: Asked, answer: Answer, peer: Answer) -> bool:
    """The items of the list are parts of a whole, such as the weights of a load, and not repeats of one reading."""
    calls = (part for step in scene.program.steps.values() for part in parts(step.expression) if isinstance(part, Call))
    summed = (path for call in calls if call.name in ("sum", "rss") for path in map(lone_path, call.arguments))
    return answer.frame is peer.frame and asked.step.path in summed


def _is_another_point(scene: Scene, asked: Asked, frame: Frame | None, peer: Frame | None) -> bool:
    """The row is meant to differ: a round value that sets it, such as its nominal, is several times its peer's."""
    while frame and peer and frame is not peer:
        if frame.scope in scene.program.point_keys and frame.number != peer.number:
            return True
        for symbol in scene.program.settings(frame.scope, asked.symbol):
            own, other = frame.slots[symbol.slot], peer.slots[symbol.slot]
            if type(own) is Decimal and type(other) is Decimal:
                offset = parse_unit(symbol.unit or "").offset
                low, high = sorted((abs(own - offset), abs(other - offset)))
                if high and high >= 2 * low and _is_round(low) and _is_round(high):
                    return True
        frame, peer = frame.parent, peer.parent
    return False


def _is_round(number: Decimal) -> bool:
    return len(number.normalize().as_tuple().digits) <= 2
