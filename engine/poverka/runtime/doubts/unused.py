"""An answer that goes unused only because another input took its default, or that is of a second pass."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from poverka.record.doubt import doubt
from poverka.record.model import Doubt, Entry
from poverka.record.outline import InputStep
from poverka.record.quoting import quoted
from poverka.record.reading import path_of
from poverka.runtime.catalogue import Asked
from poverka.runtime.doubts.scene import Scene
from poverka.runtime.frames import Formula, Frame, Value
from poverka.text import Text

_UNUSED = Text(
    "this is given but not used, because “{other}” is not given, and is taken as: {default}",
    "задано, но не использовано, так как не указано «{other}» и принято: {default}",
)
_AS_LEFT = Text(
    "readings as left are given, but the methodology does not come to them, so they are not judged",
    "заданы показания после регулировки, но методика до них не доходит, и они не оценены",
)
_NOT_REPEATED = Text("this was not measured again after the adjustment", "после регулировки это не измерено заново")
_STANDS = Text(
    "“{check}” was not judged again in full after the adjustment, so this failure stands",
    "после регулировки не проверено заново в том же объёме: «{check}»; несоответствие остаётся в силе",
)


def doubts(scene: Scene) -> Iterator[Doubt]:
    if scene.walk.findings.defaults:
        yield from _behind_defaults(scene)
    if scene.program.second_passes:
        yield from _second_passes(scene)


def _second_passes(scene: Scene) -> Iterator[Doubt]:
    """Readings as left show that the instrument was adjusted, so those as found no longer describe it."""
    walk, findings = scene.walk, scene.walk.findings
    for address in walk.answers.counts if not walk.may_ask else ():
        is_passed_by = path_of(address) in scene.program.second_passes and address + "." not in walk.frames
        if is_passed_by and not findings.is_stopped(address):
            given = (each for each in walk.answers.entries if each.startswith(address + "."))
            if first := next(given, None):
                yield doubt(first, "unused", _AS_LEFT, _unjudged(scene, first))
    for address, failed in findings.unrepeated:
        if not findings.is_stopped(address):
            words = _STANDS.format(check=failed.title) if failed else _NOT_REPEATED
            yield doubt(address, "repeated", words, failed and failed.name)


def _unjudged(scene: Scene, address: str) -> object:
    """The basis of a doubt about an answer that the walk has not come to, and so has not given the unit of its row."""
    answers, found = scene.walk.answers, scene.walk.answers.form.at(address)
    is_bare = found and isinstance(found[0].step, InputStep) and found[0].step.like
    return answers.entries[address].entered if is_bare else answers.values.get(address)


def _behind_defaults(scene: Scene) -> Iterator[Doubt]:
    walk, plan = scene.walk, scene.program.plan
    defaults, told = set(walk.findings.defaults), set()
    first: dict[str, Entry] = {}
    for gate, ways in scene.program.gates:
        symbol = plan.symbols[gate.symbol]
        for frame in scene.frames[symbol.scope]:
            address = frame.prefix + symbol.name
            if address not in walk.answers.values and address not in walk.answers.counts:
                continue
            first = first or _first_entries(walk.answers.entries.values())
            given = first.get(address)
            if given is None or given.source in ("lab", "previous"):
                continue

            def is_used(_: Frame, frame: Frame = frame, ways: list[tuple[int, Formula]] = ways) -> bool:
                return any(way(row) for scope, way in ways for row in scene.related(scope, frame))

            symbols = [each for needed in gate.needs for each in (needed, *scene.program.needs(needed))]
            for asked, at in _defaulted(scene, symbols, frame, defaults):
                stale, default = scene.between(asked, symbols, frame), at.slots[asked.slot]
                if default is None or (id(at), asked.symbol) in told:
                    continue
                if scene.with_other(asked, at, default, is_used, stale) is not False:
                    break
                if any(scene.with_other(asked, at, other, is_used, stale) for other in _others(asked, default)):
                    told.add((id(at), asked.symbol))
                    label = next((option.label for option in asked.step.options if option.value == default), None)
                    words = _UNUSED.format(other=asked.step.title, default=label or quoted(default, asked.unit.key))
                    yield doubt(given.address, "unused", words, _unjudged(scene, given.address), default)


def _first_entries(entries: Iterable[Entry]) -> dict[str, Entry]:
    """For each address, the first entry that is at it or inside it."""
    first: dict[str, Entry] = {}
    for entry in entries:
        address = entry.address
        while address and address not in first:
            first[address] = entry
            address = address[: max(address.rfind("."), address.rfind("["), 0)]
    return first


def _defaulted(scene: Scene, symbols: list[int], frame: Frame, defaults: set[str]) -> Iterator[tuple[Asked, Frame]]:
    for asked in filter(None, map(scene.program.asked.get, symbols)):
        rows = scene.related(asked.scope, frame)
        yield from ((asked, row) for row in rows if row.prefix + asked.step.name in defaults)


def _others(asked: Asked, default: Value) -> list[Value]:
    """What could have been answered. Of a number, only its kinds are tried: none, more and less."""
    if type(default) is bool:
        return [not default]
    if type(default) is Decimal:
        options = [asked.unit.to_si(Decimal(option.value)) for option in asked.step.options]
        return [*options] or [default * 0, default * 1000 + asked.unit.factor, default / 1000]
    return [] if asked.step.listed else [option.value for option in asked.step.options]
