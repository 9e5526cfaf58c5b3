"""The sources and the meters of one run, worked together. A console or an unattended run says when."""

import contextlib
from collections.abc import Collection, Iterator, Mapping

from poverka import PoverkaError, Prompt, Run
from poverka.bench.meters import DrivenMeter, Meter, ProfiledMeter
from poverka.bench.signals import Signals
from poverka.bench.sources import Move, Sources, Unsafe, require_same_profile
from poverka.bench.witness import Witness
from poverka.instruments import Binding, Reading
from poverka.instruments.opening import device_of, has_profile
from poverka.instruments.source import Source
from poverka.text import Language, Text, joined

_SET_METER = Text("Set the instrument: ", "Установите на приборе: ")


class Bench:
    """Making one sends no command."""

    def __init__(
        self,
        run: Run,
        sources: Mapping[str, Binding],
        meters: Mapping[str, Binding],
        language: Language,
        *,
        allow_hazardous: bool = False,
    ) -> None:
        self.run, self.sources, self.witness = run, Sources(run, sources), Witness(run, language)
        self._allow_hazardous, self._signals = allow_hazardous, Signals()
        self._serials = {role: str(each.settings.get("serial", "")) for role, each in {**sources, **meters}.items()}
        for role, source in reversed(self.sources.by_role.items()):
            self.witness.listen(role, source.device)
        self.meters: dict[str, Meter] = {role: self._meter(role, binding) for role, binding in meters.items()}
        self._wiring: str | None = None
        """The connection under which the sources were last made safe; None before the first prompt and at the end."""
        self._held_through = ""
        """The last wait, if no source has been switched off since it began."""
        self._flag_is_noted = False

    def _meter(self, role: str, binding: Binding) -> Meter:
        source = next((each for each in self.sources.all if each.device.port == binding.port), None)
        if not has_profile(binding):
            if source:
                cause = Text("{port} is the port of a source", "порт {port} занят источником")
                raise PoverkaError(f"{role}: " + cause.format(port=binding.port))
            return DrivenMeter(binding)
        device = device_of(binding)
        if source:
            require_same_profile(source.device, device)
        else:
            self.witness.listen(role, device)
        return ProfiledMeter(source.device if source else device, device.settings.function, is_source=bool(source))

    # ---- The safe state

    @contextlib.contextmanager
    def guarded(self) -> Iterator[None]:
        """However the block ends, the sources are left safe, or Unsafe is raised."""
        with self._signals.caught() if self.sources.all else contextlib.nullcontext():
            try:
                yield
            finally:
                with self._signals.held():
                    try:
                        self._make_safe([source for source in self.sources.all if not source.is_safe])
                    finally:
                        self._hang_up()
                        with contextlib.suppress(PoverkaError):
                            self.witness.flush()

    def make_safe(self, sources: Collection[Source] | None = None) -> None:
        """Raises Unsafe."""
        with self._signals.held():
            self._make_safe(self.sources.all if sources is None else sources)

    def _make_safe(self, sources: Collection[Source]) -> None:
        if any(not source.is_safe for source in sources):
            self._held_through = ""
        try:
            self.sources.make_safe(sources)
        except Unsafe as alarm:
            self.witness.note(alarm.message)
            raise

    def take_as_safe(self, prompt: Prompt | None) -> None:
        """On the verifier's word."""
        for source in self.sources.all:
            source.giving, source.is_safe = None, True
        self._wiring = wiring_of(prompt)
        self.witness.note(Text("The source was switched off by hand", "Источник отключён вручную"))

    def come_to(self, prompt: Prompt | None) -> None:
        """Make safe all that this prompt does not need: everything, for other wiring or at the end. Raises Unsafe."""
        self.witness.address = prompt.address if prompt else ""
        if wiring_of(prompt) != self._wiring:
            # Somebody may have pressed a key on the panel, so even a safe source is asked.
            self.make_safe()
            self._wiring = wiring_of(prompt)
        unknown = [source for source in self.sources.all if not (source.is_safe or source.giving)]
        if due := unknown + (self.sources.idle(prompt) if prompt else []):
            self.make_safe(due)
        if prompt is None:
            self._hang_up()
            self.witness.flush()

    def pause(self) -> None:
        """While a person thinks. A pressure is held, as letting it go would spoil the stroke."""
        self.make_safe([source for source in self.sources.live if not source.output.continuous])

    def _hang_up(self) -> None:
        for meter in self.meters.values():
            meter.close()
        for source in self.sources.all:
            source.device.close()

    @contextlib.contextmanager
    def _at_a_point(self) -> Iterator[None]:
        """What goes wrong stops the point, and is recorded."""
        try:
            yield
        except BaseException as error:
            if isinstance(error, PoverkaError) and not all(source.is_safe for source in self.sources.all):
                self.witness.note(Text("The point was stopped: ", "Измерение в точке прервано: ") + error.message)
            self.make_safe([source for source in self.sources.all if not source.is_safe])
            raise

    # ---- A point

    def drives(self, prompt: Prompt) -> bool:
        """Something is applied at this prompt, and none of it by hand."""
        return bool(prompt.applied) and all(each.role in self.sources.by_role for each in prompt.applied)

    def left_to_a_person(self, prompt: Prompt) -> tuple[Text, ...]:
        """Its instructions, less those that the bench carries out, and how to set a meter that the bench cannot."""
        own = {each.words for each in prompt.approach if each.role in self.sources.by_role}
        by_hand = prompt.meter and not isinstance(self.meters.get(prompt.role), ProfiledMeter)
        meter = [_SET_METER + prompt.meter.words] if prompt.meter and by_hand and prompt.meter.words.en else []
        return (*(each for each in prompt.instructions if each not in own), *meter)

    def hazards(self, route: list[Move]) -> list[Move]:
        """Those that need the verifier's word."""
        return [] if self._allow_hazardous else self.sources.hazards(route)

    def allow(self, hazards: list[Move]) -> None:
        self.sources.allow(hazards)
        words = Text("A hazardous level was confirmed: ", "Опасный уровень подтверждён: ")
        self.witness.note(words + joined("; ", [move.words for move in hazards]))

    def must_wait_again(self, prompt: Prompt) -> bool:
        """The wait before this prompt was made at a level that has been let go since."""
        last = self.run.last_address
        if prompt.kind == "wait" or "wait-" not in last or last == self._held_through:
            return False
        return any(
            each.role in self.sources.by_role and each not in prompt.approach for each in self.run.settings_behind()
        )

    def apply(self, prompt: Prompt, route: list[Move], *, by_eye: bool = False) -> None:
        """Raises PoverkaError, with the sources safe."""
        assert not self.hazards(route)
        if self.sources.hazards(route) and not self._flag_is_noted:
            self._flag_is_noted = True
            self.witness.note(Text("Hazardous levels were allowed in advance", "Опасные уровни разрешены заранее"))
        with self._at_a_point():
            for move in route:
                if not (move.source.is_safe or move.source.output.continuous):
                    move.source.make_safe()
                move.source.set(move.request)
                if prompt.role in self.meters and not by_eye:
                    # The meter is on its range before the level reaches it.
                    self._meter_of(prompt).prepare(prompt)
                self.sources.switch_on(move)
                self._meet(move.setting.role, move.source.device.serial)
        if prompt.kind == "wait":
            self._held_through = prompt.address
            if route and prompt.began:
                self.run.begin()

    def read(self, prompt: Prompt) -> Reading:
        """Raises PoverkaError, with the sources safe."""
        meter = self._meter_of(prompt)
        with self._at_a_point():
            reading = meter.read(prompt)
        told = meter.device.serial if isinstance(meter, ProfiledMeter) else reading.identity.rpartition(",")[2].strip()
        self._meet(prompt.role, told)
        return reading

    def vouch(self, prompt: Prompt | None) -> None:
        """Comes between every answer and its saving. Raises PoverkaError unless the sources still give their levels."""
        with self._at_a_point():
            for setting in prompt.applied if prompt else ():
                if source := self.sources.by_role.get(setting.role):
                    if self.sources.given(source) != setting:
                        raise PoverkaError(Text("the source is not on", "источник не включён"))
                    source.verify()

    def _meet(self, role: str, told: str) -> None:
        self.witness.meet(role, told, self._serials.get(role, ""))

    def _meter_of(self, prompt: Prompt) -> Meter:
        """One instrument can give temperature, humidity and pressure, but its port can be open only once."""
        meter = self.meters[prompt.role]
        for other in self.meters.values():
            if other is not meter and other.port == meter.port:
                other.close()
        return meter


def wiring_of(prompt: Prompt | None) -> str | None:
    return None if prompt is None else prompt.connection.address if prompt.connection else ""


def is_single(prompt: Prompt) -> bool:
    """Not an item of a list that only a person can end."""
    return prompt.kind == "input" and not (prompt.optional and prompt.address.endswith("]"))
