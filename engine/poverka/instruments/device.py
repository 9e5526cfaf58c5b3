"""An instrument that is spoken to by its profile: who it is, its errors, and its readings."""

import contextlib
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from poverka.errors import PoverkaError
from poverka.instruments import refusals
from poverka.instruments.conversation import Conversation, Values
from poverka.instruments.drivers.text import sent_unit
from poverka.instruments.levels import Level
from poverka.instruments.profiles.model import Function, Profile, Query
from poverka.instruments.profiles.replies import fitting, number_in
from poverka.instruments.reading import TIMEOUT, InstrumentError, Reading
from poverka.instruments.settings import Settings
from poverka.maths.decimals import UNBOUNDED
from poverka.support.spelling import suggestion
from poverka.text import Text
from poverka.units import Unit, parse_unit

_OVERLOAD = Decimal("9.9E+37")
"""SCPI's. A greater number stands for no value at all."""
_NO_VALUE = Text("it has no value; check the sensor and the range", "значения нет; проверьте датчик и диапазон")
_NOT_UNDERSTOOD = Text("the reply is not one that the profile describes", "ответ не соответствует профилю")


@dataclass(frozen=True, slots=True)
class Request:
    """A function of the instrument, with all that its commands need."""

    function: Function
    level: Level | None = None
    frequency: Decimal | None = None
    range: Level | None = None

    @property
    def values(self) -> Values:
        function = self.function
        values: dict[str, Decimal | str] = {"range": function.auto_range, "frequency": self.frequency or Decimal(0)}
        for name, level in (("level", self.level), ("range", self.range)):
            if level:
                values[name] = UNBOUNDED.divide(level.in_unit(function.unit), function.scale)
        return values


class Device:
    """It connects when it is first needed, and starts afresh after any failure."""

    def __init__(self, profile: Profile, port: str, settings: Settings) -> None:
        self.profile, self.port, self.settings = profile, port, settings
        self.sources, self.measures = self._on_panel(profile.sources), self._on_panel(profile.measures)
        self.talk = Conversation(port, profile.link, settings)
        self.identity, self.serial = settings.identity or profile.name, ""
        self._started = False
        if settings.function:
            self.function(self.measures | self.sources, settings.function, None)

    def _on_panel(self, functions: Mapping[str, Function]) -> dict[str, Function]:
        if not self.profile.unit_on_panel:
            return dict(functions)
        unit = parse_unit(self.settings.unit)
        for function in functions.values():
            if not self.settings.unit or function.unit.dimension != unit.dimension:
                cause = Text(
                    "{name} works in the unit that its display shows; state it, such as unit={unit}",
                    "{name} работает в единице, выбранной на его экране; укажите её, например unit={unit}",
                )
                raise PoverkaError(cause.format(name=self.profile.name, unit=function.unit.symbol))
        return {name: replace(function, unit=unit) for name, function in functions.items()}

    def function(
        self, among: Mapping[str, Function], name: str, unit: Unit | None, *, alternating: bool = False
    ) -> Function:
        """With no name, the first that has the unit's dimension, and is for AC or not."""
        fit = [each for each in among.values() if unit is None or each.unit.dimension == unit.dimension]
        name = name or (self.settings.function if any(each.name == self.settings.function for each in fit) else "")
        if name:
            found = [each for each in fit if each.name == name]
        else:
            found = [each for each in fit if (each.name.startswith("ac_") or bool(each.frequency)) == alternating]
        if found and (name or unit or len(among) == 1):
            return found[0]
        if name or unit:
            wanted = (f"'{name}'" if name else "") + (Text(" in ", " в ") + unit.symbol if unit else Text("", ""))
            cause = Text("it has no function {wanted}", "у него нет функции {wanted}").format(wanted=wanted)
        else:
            cause = Text("choose a function", "выберите функцию (function)")
        hint = suggestion(name, among) if name and name not in among else None
        hint = hint or Text("it has: ", "есть: ") + (", ".join(among) or "—")
        raise PoverkaError(f"{self.profile.name}: " + cause + "; " + hint)

    def measurement(self, function: Function, frequency: Decimal | None = None, span: Level | None = None) -> Request:
        """Raises PoverkaError if the profile cannot set what is asked, or needs what is not given."""
        if span and not function.takes("range"):
            cause = Text("the profile cannot set a range for {name}", "профиль не задаёт предел для {name}")
        elif not span and function.takes("range") and not function.auto_range:
            cause = Text("{name} needs a range, or an auto_range", "для {name} нужен предел или auto_range")
        elif not frequency and function.takes("frequency"):
            cause = Text("{name} needs a frequency", "для {name} нужна частота")
        else:
            return Request(function, None, frequency, span)
        raise PoverkaError(f"{self.profile.name}: " + cause.format(name=function.name))

    @contextlib.contextmanager
    def working(self) -> Iterator[None]:
        try:
            if not self._started:
                self._start()
            yield
        except BaseException as error:
            self._started = self.talk.in_step = False
            if isinstance(error, InstrumentError):
                raise InstrumentError(f"{self.port}: " + error.message) from error.__cause__
            raise

    def _start(self) -> None:
        profile, talk = self.profile, self.talk
        talk.tell(profile.start)
        if not talk.in_step:
            try:
                talk.catch_up(profile.identity)
            except InstrumentError:
                # A pulled network cable shows only as silence, and the old connection may never recover.
                talk.hang_up()
                raise
        if profile.identity:
            cause = Text("this is not a {name}", "это не {name}").format(name=profile.name)
            match = self.expect(profile.identity, cause)
            self.identity = refusals.visible(match[0].removeprefix(profile.identity.command.rstrip("?")).strip(), 200)
            self.serial = refusals.visible((match.groupdict().get("serial") or "").strip())
        # What is in the queue now is older than this run. The dialogue keeps it.
        self._errors()
        self._started = True

    def test(self, query: Query, values: Values | None = None, seconds: float | None = None) -> re.Match[str] | None:
        return fitting(query.reply, self.talk.ask(query.command, values, seconds), self.settings.address)

    def expect(
        self, query: Query, cause: Text, values: Values | None = None, seconds: float | None = None
    ) -> re.Match[str]:
        match = self.test(query, values, seconds)
        if match is None:
            raise InstrumentError(cause + refusals.quoted(self.talk.heard))
        return match

    def _errors(self) -> list[str]:
        errors: list[str] = []
        while self.profile.errors and len(errors) < self.profile.queue and not self.test(self.profile.errors):
            errors.append(self.talk.heard)
        return errors

    def require_no_error(self) -> None:
        if errors := self._errors():
            told = "; ".join(refusals.visible(error, 120) for error in dict.fromkeys(errors))
            raise InstrumentError(Text("the instrument reports an error: ", "прибор сообщает об ошибке: ") + told)

    def prepare(self, request: Request) -> None:
        """It is set anew for every reading: a command may have been lost, or a key pressed on its panel."""
        with self.working():
            if request.function.set:
                self.talk.tell(request.function.set, request.values)
                self.require_no_error()

    def measure(self, request: Request, seconds: float | None = None) -> Reading:
        self.prepare(request)
        function = request.function
        assert function.read
        with self.working():
            if function.check:
                self.expect(function.check, Text("the meter is not set as asked", "прибор настроен не так, как задано"))
            match = self.expect(function.read, _NOT_UNDERSTOOD, request.values, seconds)
            reading = self._reading(function, match, self.talk.heard)
            self.require_no_error()
        return reading

    def _reading(self, function: Function, match: re.Match[str], raw: str) -> Reading:
        number = number_in(match, "value", function.encoding)
        if number is None or abs(number) > _OVERLOAD:
            is_blank = number is not None or "*" in (match["value"] or "")
            raise InstrumentError((_NO_VALUE if is_blank else _NOT_UNDERSTOOD) + refusals.quoted(raw))
        sent, own = (match.groupdict().get("unit") or "").strip(), function.unit.symbol.en
        unit, expected = sent_unit(sent, own), self.settings.unit
        fits = unit is not None and parse_unit(unit).dimension == function.unit.dimension
        if unit is None or not fits or (expected and parse_unit(unit) != parse_unit(expected)):
            raise InstrumentError(refusals.unexpected_unit(sent or own, expected or own, raw))
        value = number if abs(number) == _OVERLOAD else UNBOUNDED.multiply(number, function.scale)
        return Reading(value, unit, raw, self.identity)

    def read(self, timeout: float = TIMEOUT) -> Reading:
        """As an Instrument: by the binding's function, on the automatic range."""
        return self.measure(self.measurement(self.function(self.measures, "", None)), timeout)

    def close(self) -> None:
        with contextlib.suppress(InstrumentError):
            if self._started:
                self.talk.tell(self.profile.end)
        self._started = False
        self.talk.hang_up()
