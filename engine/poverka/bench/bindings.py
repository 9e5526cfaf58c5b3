"""Which instrument plays which role: from the lab file, the command line or a journal."""

import contextlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Self

from poverka import PoverkaError
from poverka.data.lab import Lab
from poverka.instruments import Binding, open_instrument, parse_binding
from poverka.instruments.opening import device_of, has_profile
from poverka.instruments.profiles import SUFFIX
from poverka.instruments.source import Source
from poverka.record.outline import ApplyStep, InputStep, Outline, every_step
from poverka.support.spelling import nearest
from poverka.text import Text

MANUAL = "manual"
"""In place of a binding: the verifier does this role's work."""
_GUARDS = ("ceiling", "serial")
"""What the lab says of a role holds wherever its instrument is plugged in."""


class Bindings:
    def __init__(self, outline: Outline) -> None:
        steps = list(every_step(outline.steps))
        self.sources = {step.role for step in steps if isinstance(step, ApplyStep)}
        self.meters = {step.role for step in steps if isinstance(step, InputStep) and step.role}
        self._roles = sorted(self.sources | self.meters)
        self._bound: dict[str, Binding] = {}
        self._guards: dict[str, dict[str, object]] = {}
        self.loads: dict[str, str] = {}
        """For a trial run on the simulated balance, the load in grams at each address."""
        self.simulated: dict[str, str] = {}
        """For a trial run on the simulated bench, the profile of each role."""

    @classmethod
    def of_extras(cls, outline: Outline, extras: Mapping[str, object]) -> Self:
        """As a journal keeps them. Another application's journal has other extras, and so no instruments."""

        def table(key: str) -> dict[str, object]:
            found = extras.get(key)
            return found if isinstance(found, dict) else {}

        bindings = cls(outline)
        for role, each in table("instruments").items():
            with contextlib.suppress(PoverkaError):
                if role in bindings._roles and isinstance(each, dict):
                    bindings._take_table(role, each)
        bindings.loads = {address: str(load) for address, load in table("simulated").items()}
        bindings.simulated = {role: str(profile) for role, profile in table("simulated_bench").items()}
        return bindings

    def as_extras(self) -> dict[str, object]:
        tables = {role: _plain(guards) for role, guards in self._guards.items() if guards}
        for role, each in self._bound.items():
            tables[role] = {"protocol": each.protocol, "port": each.port, **_plain(each.settings)}
        extras: dict[str, object] = {"instruments": tables, "simulated": self.loads}
        return extras | {"simulated_bench": self.simulated} if self.simulated else extras

    def take_lab(self, lab: Lab) -> None:
        """A lab file serves many methodologies, so a role that this one lacks is passed over."""
        others = [name for name, table in lab.instruments.items() if "ceiling" in table and name not in self._roles]
        for role in sorted(self.sources - lab.instruments.keys()):
            if slip := nearest(role, others):
                words = Text(
                    "this ceiling does not hold for the source '{role}'; correct the name, or add [instruments.{role}]",
                    "этот предел не действует для источника «{role}»; исправьте имя или добавьте [instruments.{role}]",
                )
                raise PoverkaError(f"{lab.file}: instruments.{slip}: " + words.format(role=role))
        for role in (role for role in self._roles if role in lab.instruments):
            table = dict(lab.instruments[role])
            for key in ("profile", "protocol"):
                if isinstance(name := table.get(key), str) and name.lower().endswith(SUFFIX):
                    table[key] = str(lab.path_of(name))
            try:
                self._take_table(role, table)
                if role in self._bound:
                    self._check(role)
            except PoverkaError as error:
                raise PoverkaError(f"{lab.file}: instruments.{role}: " + error.message) from None

    def take_options(self, options: Iterable[str]) -> None:
        for option in options:
            role, _, rest = option.partition("=")
            role, binding = (role, None) if rest == MANUAL else parse_binding(option)
            if role not in self._roles:
                words = Text(
                    "the methodology has no instrument '{role}'; its roles are: {roles}",
                    "в методике нет прибора «{role}»; её приборы: {roles}",
                )
                raise PoverkaError(words.format(role=role, roles=", ".join(self._roles) or "—"))
            self._bound.pop(role, None)
            if binding:
                self._bound[role] = _absolute(self.guarded(role, binding))
                self._check(role)

    def guarded(self, role: str, binding: Binding) -> Binding:
        """A binding can lower the lab's ceiling, but not raise it."""
        guards = self._guards.get(role, {})
        settings = {**guards, **binding.settings}
        if "ceiling" in guards and "ceiling" in binding.settings:
            settings["ceiling"] = [*_listed(guards["ceiling"]), *_listed(binding.settings["ceiling"])]
        return replace(binding, settings=settings)

    @property
    def real(self) -> dict[str, Binding]:
        """A trial run touches no real source, nor any meter that it simulates."""
        played = {*self.simulated, *(("balance", *self.sources) if self.loads else ())}
        return {role: binding for role, binding in self._bound.items() if role not in played}

    def described(self) -> Iterator[Text]:
        if self.loads:
            yield Text(
                "A trial run: the balance is simulated, and the other answers come from a file",
                "Пробный запуск: весы имитируются, остальные ответы взяты из файла",
            )
        if self.simulated:
            played = ", ".join(f"{role} ({profile})" for role, profile in self.simulated.items())
            yield Text("A trial run on simulated instruments: ", "Пробный запуск на имитаторах приборов: ") + played
        for role, binding in self.real.items():
            yield Text("Instrument ", "Прибор ") + f"{role}: {binding.protocol}, {binding.port}"

    def _take_table(self, role: str, table: Mapping[str, object]) -> None:
        """On resuming, a ceiling stays until another is stated."""
        kept = {key: value for key, value in self._guards.get(role, {}).items() if key == "ceiling"}
        table = {**kept, **table} if table else table
        self._guards[role] = {key: table[key] for key in _GUARDS if key in table}
        if not table or len(table) > len(self._guards[role]):
            self._bound[role] = _absolute(Binding.from_table(table))
        elif role in self._bound:
            self._bound[role] = replace(self._bound[role], settings={**self._bound[role].settings, **table})

    def _check(self, role: str) -> None:
        """The port is not touched."""
        binding = self._bound[role]
        with open_instrument(binding):
            pass
        if role in self.sources:
            source_of(role, binding)


def source_of(role: str, binding: Binding) -> Source:
    if not has_profile(binding):
        cause = Text(
            "'{role}' is a source, so it needs a profile, such as fluke-5522a; '{protocol}' only reads",
            "«{role}» — источник, ему нужен профиль, например fluke-5522a; «{protocol}» только снимает показания",
        )
        raise PoverkaError(cause.format(role=role, protocol=binding.protocol))
    return Source(device_of(binding))


def _absolute(binding: Binding) -> Binding:
    """A run may be resumed from another folder."""
    is_file = binding.protocol.lower().endswith(SUFFIX)
    return replace(binding, protocol=str(Path(binding.protocol).absolute())) if is_file else binding


def _listed(value: object) -> list[object]:
    return value if isinstance(value, list) else [value]


def _plain(settings: Mapping[str, object]) -> dict[str, object]:
    """A lab file can hold a date, which JSON cannot."""

    def plain(value: object) -> object:
        return value if isinstance(value, str | int | float) else str(value)

    return {key: [*map(plain, value)] if isinstance(value, list) else plain(value) for key, value in settings.items()}
