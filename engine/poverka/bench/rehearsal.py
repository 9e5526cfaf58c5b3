"""A trial run with no hardware: the weighings of a data file come from the simulated balance, over loopback."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from poverka import PoverkaError, Prompt, Record
from poverka.data.quantities import read_quantity
from poverka.instruments import Binding, InstrumentError, Reading, open_instrument, simulated_balance
from poverka.record.outline import InputStep, every_step
from poverka.record.reading import path_of
from poverka.text import Text
from poverka.units import parse_unit

ROLE = "balance"
_PROTOCOL = "mt-sics"
_SETTLING = 0.5


def example_of(methodology: Path, name: str) -> Path:
    path = methodology.parent / "examples" / methodology.stem / f"{name}.toml"
    if not path.is_file():
        cause = Text(
            f"--simulate needs a data file, or the example {path}",
            f"для --simulate нужен файл данных или пример {path}",
        )
        raise PoverkaError(cause)
    return path


class Rehearsal:
    """The inputs of a record, parted into the balance's loads in grams and the data that are left."""

    def __init__(self, record: Record) -> None:
        gram = parse_unit("g")
        steps = (step for step in every_step(record.methodology.outline.steps) if isinstance(step, InputStep))
        weighed = {s.path: s.unit for s in steps if s.role == ROLE and parse_unit(s.unit).dimension == gram.dimension}
        self.loads: dict[str, str] = {}
        self.data: dict[str, object] = {}
        for entry in record.inputs:
            if unit := weighed.get(path_of(entry.address)):
                if isinstance(entry.entered, str):
                    number, written = read_quantity(entry.entered)
                    factor = (parse_unit(written or unit).factor / gram.factor).normalize()
                    self.loads[entry.address] = f"{number * factor:f}"
            elif entry.source == "data":
                _put(self.data, entry.address, entry.entered)
        if not self.loads:
            raise PoverkaError(Text("the data have no readings of a balance", "в данных нет показаний весов"))


def _put(tree: Any, address: str, value: object) -> None:
    keys = [int(number) - 1 if number else name for name, number in re.findall(r"([^.\[\]]+)|\[(\d+)\]", address)]
    for key, following in zip(keys, [*keys[1:], None], strict=True):
        if isinstance(key, int):
            tree += [{} if isinstance(following, str) else None for _ in range(key + 1 - len(tree))]
        elif following is not None:
            tree.setdefault(key, [] if isinstance(following, int) else {})
        if following is None:
            tree[key] = value
        tree = tree[key]


class SimulatedBalance:
    """Puts on the pan what the run is asking for, and reads it by the real protocol."""

    port = "simulated balance"

    def __init__(self, loads: Mapping[str, str]) -> None:
        self._loads = loads

    def prepare(self, prompt: Prompt) -> None:
        """A balance is not set."""

    def read(self, prompt: Prompt) -> Reading:
        if (load := self._loads.get(prompt.address)) is None:
            raise InstrumentError(Text("the data have no load for this reading", "в данных нет такого взвешивания"))
        with (
            simulated_balance(_PROTOCOL, [load], settling=_SETTLING) as url,
            open_instrument(Binding(_PROTOCOL, url)) as balance,
        ):
            return balance.read()

    def close(self) -> None:
        """Each reading has a balance of its own."""
