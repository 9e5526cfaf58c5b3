"""The numbers by which the console shows answers. An answer keeps its number in every sitting."""

import contextlib
from collections.abc import Callable, Iterable

from poverka.errors import PoverkaError
from poverka.journal.lines import Aside
from poverka.runtime.run import Run


class Numbering:
    """Most numbers follow from the order of the events. One that does not, such as a default's, is written down."""

    def __init__(self, run: Run, asides: Iterable[Aside] = (), keep: Callable[[Aside], None] | None = None) -> None:
        self._events, self._counted, self._keep = run._history.events, 0, keep
        self._addresses = {aside.number: aside.address for aside in asides if aside.aside == "number"}
        self._numbers = {address: number for number, address in self._addresses.items()}
        self._lowest = 1
        for entry in run._history.opening.inputs:
            if entry.source != "clock":
                self._give(entry.address)

    def number(self, address: str) -> int:
        self._count_events()
        if address not in self._numbers:
            self._give(address)
            # A full disk is told at the next answer, and must not stop the screen from being drawn.
            with contextlib.suppress(PoverkaError):
                if self._keep:
                    self._keep(Aside("number", address=address, number=self._numbers[address]))
        return self._numbers[address]

    def address(self, typed: str) -> str:
        """What the verifier names by a number or by an address."""
        self._count_events()
        return next((address for number, address in self._addresses.items() if str(number) == typed), typed)

    def _count_events(self) -> None:
        for event in self._events[self._counted :]:
            if event.action in ("answer", "correct"):
                self._give(event.address)
        self._counted = len(self._events)

    def _give(self, address: str) -> None:
        if address not in self._numbers:
            while self._lowest in self._addresses:
                self._lowest += 1
            self._numbers[address], self._addresses[self._lowest] = self._lowest, address
