"""The instruments of a guided run: which port gives which role's readings."""

import contextlib
from collections.abc import Iterable, Iterator, Mapping
from typing import Self

from poverka import PoverkaError, Run
from poverka.guided.simulated_run import ROLE, SimulatedBalance
from poverka.instruments import Binding, Instrument, Reading, open_instrument, parse_binding
from poverka.instruments.reading import TIMEOUT
from poverka.record.outline import InputStep, Outline, every_step
from poverka.text import Text


class Bench:
    def __init__(self, outline: Outline) -> None:
        self._roles = sorted(
            {step.role for step in every_step(outline.steps) if isinstance(step, InputStep) and step.role}
        )
        self._bindings: dict[str, Binding] = {}
        self.simulated: dict[str, str] = {}
        """For a trial run, the load in grams at each address."""

    @classmethod
    def of_extras(cls, outline: Outline, extras: Mapping[str, object]) -> Self:
        """As a journal keeps it. Another application's journal has other extras, and so no instruments."""
        bench, tables, loads = cls(outline), extras.get("instruments"), extras.get("simulated")
        if isinstance(tables, dict):
            for role, table in tables.items():
                with contextlib.suppress(PoverkaError):
                    bench.bind_tables({role: table}, "")
        if isinstance(loads, dict):
            bench.simulated = {address: str(load) for address, load in loads.items()}
        return bench

    def as_extras(self) -> dict[str, object]:
        tables = {role: {"protocol": b.protocol, "port": b.port, **_plain(b)} for role, b in self._bindings.items()}
        return {"instruments": tables, "simulated": self.simulated}

    def bind_tables(self, tables: Mapping[str, Mapping[str, object]], file: str) -> None:
        """A lab file serves many methodologies, so a role that this one lacks is passed over."""
        for role in self._roles:
            try:
                if role in tables:
                    self._bind(role, Binding.from_table(tables[role]))
            except PoverkaError as error:
                raise PoverkaError(f"{file}: instruments.{role}: " + error.message) from None

    def bind_options(self, options: Iterable[str]) -> None:
        for role, binding in map(parse_binding, options):
            if role not in self._roles:
                words = Text(
                    "the methodology reads nothing from '{role}'; its roles are: {roles}",
                    "методика ничего не снимает с «{role}»; её приборы: {roles}",
                )
                raise PoverkaError(words.format(role=role, roles=", ".join(self._roles) or "—"))
            self._bind(role, binding)

    def _bind(self, role: str, binding: Binding) -> None:
        # Opening checks the settings; the port is not touched until the first reading.
        with open_instrument(binding):
            self._bindings[role] = binding

    def described(self) -> Iterator[Text]:
        if self.simulated:
            yield Text(
                "A trial run: the balance is simulated, and the other answers come from a file",
                "Пробный запуск: весы имитируются, остальные ответы взяты из файла",
            )
        for role, binding in self._real().items():
            yield Text("Instrument ", "Прибор ") + f"{role}: {binding.protocol}, {binding.port}"

    @contextlib.contextmanager
    def opened(self, run: Run) -> Iterator[dict[str, Instrument]]:
        with contextlib.ExitStack() as stack:
            instruments: dict[str, Instrument] = {ROLE: SimulatedBalance(run, self.simulated)} if self.simulated else {}
            ports = {role: _Sharer(binding) for role, binding in self._real().items()}
            for role, sharer in ports.items():
                sharer.others = [other for other in ports.values() if other is not sharer and other.port == sharer.port]
                instruments[role] = stack.enter_context(contextlib.closing(sharer))
            yield instruments

    def _real(self) -> dict[str, Binding]:
        return {role: binding for role, binding in self._bindings.items() if not (self.simulated and role == ROLE)}


class _Sharer:
    """One meter can give temperature, humidity and pressure, but its port can be open only once."""

    def __init__(self, binding: Binding) -> None:
        self._binding, self.port = binding, binding.port
        self.others: list[_Sharer] = []
        self._stack = contextlib.ExitStack()
        self._instrument: Instrument | None = None

    def read(self, timeout: float = TIMEOUT) -> Reading:
        for other in self.others:
            other.close()
        self._instrument = self._instrument or self._stack.enter_context(open_instrument(self._binding))
        return self._instrument.read(timeout)

    def close(self) -> None:
        self._instrument = None
        self._stack.close()


def _plain(binding: Binding) -> dict[str, object]:
    """A lab file can hold a date, which JSON cannot."""
    return {k: v if isinstance(v, str | int | float) else str(v) for k, v in binding.settings.items()}
