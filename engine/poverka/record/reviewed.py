"""A record as documents get it: with what was found by judging it again."""

from dataclasses import dataclass
from typing import NamedTuple

from poverka.record.storage import Record
from poverka.support.frozen import Frozen
from poverka.text import Text


class Refusal(NamedTuple):
    cause: Text
    rows: tuple[str, ...]
    """Those in which it does not hold."""


class Review(Frozen):
    refusals: tuple[Refusal, ...] = ()
    """The methodology's `certifiable` checks that do not hold."""
    outdated: Text | None = None
    """How today's calculation differs, if the engine or the shipped text has been corrected since the run."""
    changed_files: tuple[str, ...] = ()
    """Of a shipped methodology, the files whose text no release has shipped."""
    switched_off: tuple[Text, ...] = ()
    """The titles of the means that readings rest on, and that the run was told to go without."""


@dataclass(slots=True, repr=False)
class Reviewed(Record):
    """It has the details that were given later. It is not the record of the run, and is not to be saved."""

    review: Review
