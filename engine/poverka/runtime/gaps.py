"""Why a value is not there."""

from poverka.maths.decimals import Fault
from poverka.text import Text


class Unmeasured(Exception):
    """It depends on an input that is missing. The run is incomplete."""


class Absent(Fault):
    """An optional input that was not given, an empty cell, or a value of a branch that does not apply.

    `given` and `otherwise` catch it. Uncaught, it makes the optional input a missing one, and is otherwise
    a fault like any other.
    """

    def __init__(self, cause: Text, optional_input: tuple[str, int] | None = None) -> None:
        super().__init__(cause)
        self.optional_input = optional_input
        """Its address and step."""


class Overloaded(Unmeasured):
    """It depends on a reading that is beyond the instrument's range. A requirement that meets it fails."""

    def __init__(self, address: str) -> None:
        self.address = address
