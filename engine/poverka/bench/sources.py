"""The sources of a run: what each may give, the way to a prompt's levels, and the safe state."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from poverka import PoverkaError, Prompt, Run, Setting
from poverka.bench.bindings import source_of
from poverka.instruments import Binding, InstrumentError
from poverka.instruments.device import Device, Request
from poverka.instruments.levels import Level
from poverka.instruments.source import Source, is_hazardous
from poverka.text import Text, joined
from poverka.units import parse_unit

_MOST_REFUSALS = 8


class Unsafe(PoverkaError):
    """A source may still be on."""


@dataclass(frozen=True, slots=True)
class Move:
    source: Source
    setting: Setting
    request: Request

    @property
    def words(self) -> Text:
        level, hertz = self.request.level, self.request.frequency
        assert level
        return level.words + ", " + Level(hertz, parse_unit("Hz")).words if hertz else level.words

    @property
    def size(self) -> Decimal:
        assert self.request.level
        return abs(self.request.level.si)


class Sources:
    def __init__(self, run: Run, bindings: Mapping[str, Binding]) -> None:
        self._run = run
        self.by_role: dict[str, Source] = {}
        for role, binding in bindings.items():
            source = source_of(role, binding)
            if first := next((each for each in self.by_role.values() if each.device.port == binding.port), None):
                require_same_profile(first.device, source.device)
                ceiling = first.device.settings.ceiling + source.device.settings.ceiling
                first.device.settings = replace(first.device.settings, ceiling=ceiling)
            self.by_role[role] = first or source
        self.all = list(dict.fromkeys(self.by_role.values()))
        self.surveyed: dict[Setting, Move] = {}
        """All that the run is known to apply with them, in its order."""
        self._given: dict[Source, Setting] = {}
        self._allowed: dict[tuple[Source, str], Decimal] = {}
        """By function, the hazardous level up to which the verifier has agreed since the source was last safe."""

    def survey(self) -> None:
        """Raises PoverkaError with every point that a source cannot give, or the lab does not allow."""
        moves, refusals = {}, []
        for setting in self._own(self._run.settings_ahead()) if self.all else ():
            try:
                moves[setting] = self._move(setting)
            except PoverkaError as error:
                refusals.append(f"{setting.row or setting.role}: " + error.message)
        if refusals:
            lead = Text("The run cannot be made on these sources:", "С этими источниками поверку выполнить нельзя:")
            more = ["…"] * bool(refusals[_MOST_REFUSALS:])
            raise PoverkaError(joined("\n  ", [lead, *refusals[:_MOST_REFUSALS], *more]))
        self.surveyed = moves

    def route(self, prompt: Prompt) -> list[Move]:
        """What is still to be set for this prompt, in order. No command is sent."""
        wanted = {self.by_role[each.role]: each for each in self._own(prompt.applied)}
        if len(wanted) < len(self._own(prompt.applied)):
            cause = Text("one source cannot play two roles at once: ", "один источник не может играть две роли сразу: ")
            raise PoverkaError(cause + ", ".join(each.role for each in prompt.applied))
        due = {each.role for source, each in wanted.items() if self.given(source) != each}
        settings = [each for each in prompt.approach if each.role in due]
        settings += [each for each in wanted.values() if each.role in due and each not in settings]
        settings = [each for role in sorted(due) for each in self._run_up(role, settings)] + settings
        if any(each not in self.surveyed for each in settings):
            self.survey()
        return [self.surveyed.get(each) or self._move(each) for each in settings]

    def _run_up(self, role: str, settings: list[Setting]) -> list[Setting]:
        """A pressure must be reached from the side that the methodology comes from."""
        source, first = self.by_role[role], next(each for each in settings if each.role == role)
        if not source.output.continuous:
            return []
        behind = [each for each in self._run.settings_behind() if each.role == role]
        before = behind[: behind.index(first)][-1:]
        given = self.given(source)
        if not before and given and first.level:
            return [replace(first, level=Decimal(0))]
        return [each for each in before if each != given]

    def given(self, source: Source) -> Setting | None:
        return self._given.get(source) if source.giving else None

    @property
    def live(self) -> list[Source]:
        return [source for source in self.all if source.giving]

    def idle(self, prompt: Prompt) -> list[Source]:
        """Those that are on although this prompt has no use for them. A pressure is held from row to row."""
        needed = {self.by_role[each.role] for each in self._own(prompt.applied)}
        idle = [source for source in self.live if source not in needed]
        held = {self.by_role[each.role] for each in self._own(self._run.settings_behind())} if idle else set()
        return [source for source in idle if not (source.output.continuous and source in held)]

    def hazards(self, route: Iterable[Move]) -> list[Move]:
        """Those that nobody has agreed to."""
        return [
            move
            for move in route
            if is_hazardous(move.request)
            and move.size > self._allowed.get((move.source, move.request.function.name), -1)
        ]

    def allow(self, hazards: Iterable[Move]) -> None:
        for move in sorted(hazards, key=lambda move: move.size):
            self._allowed[move.source, move.request.function.name] = move.size

    def switch_on(self, move: Move) -> None:
        move.source.switch_on(move.request)
        self._given[move.source] = move.setting
        move.source.verify()

    def make_safe(self, sources: Collection[Source]) -> None:
        """Raises Unsafe, once all have been tried."""
        self._allowed = {key: size for key, size in self._allowed.items() if key[0] not in sources}
        for source in sources if len(sources) > 1 else ():
            source.switch_off()
        failures = []
        for source in sources:
            try:
                source.make_safe()
            except InstrumentError as error:
                failures.append(f"{source.device.profile.name}, " + error.message)
        if failures:
            alarm = Text(
                "DANGER: THE SOURCE MAY STILL BE ON. Its safe state is not confirmed. "
                "Switch it off by hand before you touch the wiring.",
                "ОПАСНО: ИСТОЧНИК МОЖЕТ БЫТЬ ВКЛЮЧЁН. Безопасное состояние не подтверждено. "
                "Отключите его вручную, прежде чем касаться соединений.",
            )
            raise Unsafe(joined("\n  ", [alarm, *failures]))

    def _own(self, settings: Iterable[Setting]) -> list[Setting]:
        return [each for each in settings if each.role in self.by_role]

    def _move(self, setting: Setting) -> Move:
        assert setting.level is not None
        source, unit = self.by_role[setting.role], parse_unit(setting.unit)
        span = None if setting.range is None else Level(setting.range, unit)
        return Move(
            source, setting, source.request(Level(setting.level, unit), setting.function, setting.frequency, span)
        )


def require_same_profile(one: Device, other: Device) -> None:
    if one.profile.name != other.profile.name:
        cause = Text("{port} is given to both {one} and {other}", "порт {port} указан и для {one}, и для {other}")
        raise PoverkaError(cause.format(port=one.port, one=one.profile.name, other=other.profile.name))
