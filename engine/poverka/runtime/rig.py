"""How the bench stands at one place of a walk: its wiring, and what its sources give."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from poverka.runtime.frames import Frame
from poverka.runtime.inputs import Placed


class Rig(NamedTuple):
    connection: Placed | None = None
    applied: Mapping[str, Placed] = MappingProxyType({})
    """By role, what its source was last told to give."""
    start: int = 0
    end: int = 0
    """The part of the walk's `every_applied` since the sources were last let go."""

    def applied_in(self, frame: Frame) -> list[Placed]:
        """A level ends with its row."""
        return [each for each in self.applied.values() if frame.prefix.startswith(each[1].prefix)]

    def giving(self, role: str, setting: Placed) -> "Rig":
        return self._replace(applied={**self.applied, role: setting}, end=self.end + 1)

    def without(self, role: str) -> "Rig":
        return self._replace(applied={each: setting for each, setting in self.applied.items() if each != role})

    def released(self, connection: Placed | None = None) -> "Rig":
        return Rig(connection or self.connection, {}, self.end, self.end)
