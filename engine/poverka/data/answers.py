"""All that has been answered in a run, by address."""

import copy
import datetime
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from poverka.data.fields import Field
from poverka.data.form import Form
from poverka.data.quantities import Unreadable
from poverka.errors import DataError, Problem
from poverka.record.doubt import doubt
from poverka.record.model import Confirmation, Doubt, Entry
from poverka.support import limits
from poverka.support.frozen import Fields, Frozen
from poverka.text import Text, joined

CONFIRMED = ("confirmed", "confirmed doubts")
"""The key of a data file's confirmations. The second serves where a methodology has an input of the first name."""


class Placed(Frozen):
    """A value of a data file with its place there, such as a sheet and a cell, for messages."""

    value: object
    place: Text


@dataclass(slots=True, eq=False, repr=False)
class Answers(Fields):
    form: Form
    entries: dict[str, Entry] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    counts: dict[str, int] = field(default_factory=dict)
    """The length of each list and repeat; 1 for a group that is there."""
    open: set[str] = field(default_factory=set)
    """The lists and repeats that the verifier is still adding to."""
    skipped: set[str] = field(default_factory=set)
    supplied: set[str] = field(default_factory=set)
    """The rows that came from a data file, as prefixes (`""`, `weights[1].`): there, only what is needed is asked."""
    offers: dict[str, dict[str, str]] = field(default_factory=dict)
    """What an earlier record has for an input: by the input's path, then by the row's key. Under `PATH[]`,
    how many rows it has with each value of the input that its rows are matched by.

    And what the lab file has for a means: by its path or its address, then by the key of each input.
    """
    standards: dict[str, str | bool] = field(default_factory=dict)
    """The standards of the lab file that the data name, by the address of their means."""
    doubts: list[Doubt] = field(default_factory=list)
    """Those that arose where the answers came from."""
    confirmations: dict[str, Confirmation] = field(default_factory=dict)
    matched: set[str] = field(default_factory=set)
    """The repeats whose rows have been matched to their prescribed points."""
    usual: dict[str, Entry] = field(default_factory=dict)
    """The lab's usual answers, by path, as `usual_answer` gives them."""
    declined: set[str] = field(default_factory=set)
    """The addresses that the verifier wants to be asked, although the run could answer them itself."""

    def copy(self) -> "Answers":
        """For a trial walk, which takes offers into the answers that it is given."""
        return Answers(self.form, *(copy.copy(getattr(self, each.name)) for each in fields(self)[1:]))

    def read(self, entry: Entry) -> Any:
        """The value of an entry, which is not stored. Raises DataError."""
        found = self.form.at(entry.address)
        try:
            if found is None or isinstance(found[0], Form) or (found[0].step.listed and found[1] is None):
                raise Unreadable(Text("no single input has this address", "по этому адресу нет одиночного входа"))
            if entry.entered is None:
                raise Unreadable(Text("an answer is needed", "нужен ответ"))
            return found[0].read(entry.entered)
        except Unreadable as error:
            raise DataError([Problem(entry.address, error.message)]) from None

    def put(self, entry: Entry, value: object) -> None:
        self.entries[entry.address] = entry
        self.values[entry.address] = value

    def doubt(self, rule: str, problem: Problem) -> None:
        """A doubt about a source of answers, which stands until it is confirmed or that answer is corrected."""
        message = joined(": ", [part for part in (problem.place, problem.cause) if part])
        value = self.values.get(problem.address)
        self.doubts.append(doubt(problem.address, rule, message, problem.cause.en, value, carried=True))

    def remove(self, address: str) -> Entry | None:
        self.values.pop(address, None)
        return self.entries.pop(address, None)

    def date_by_clock(self, day: datetime.date, time: str = "") -> None:
        """The date of the verification, unless it is given, or the methodology asks for it in its own way."""
        asked, entry = self.form.entries.get("date"), self.entries.get("date")
        is_detail = isinstance(asked, Field) and (asked.step.kind, asked.step.type) == ("detail", "date")
        if is_detail and (entry is None or (entry.source == "clock" and self.values["date"] != day)):
            self.put(Entry("date", day.isoformat(), "clock", time=time), day)

    def reach(self, address: str) -> None:
        """Make the rows, items and groups on the way to an address exist."""
        for match in re.finditer(r"\[(\d+)\]|(?<!\])\.", address):
            owner, number = address[: match.start()], int(match[1] or 1)
            found = self.form.at(owner)
            if found and self.counts.get(owner, 0) < number and _is_counted(found[0]):
                self.counts[owner] = number
                if match[1]:
                    self.open.add(owner)

    def take_standard(self, path: str, address: str) -> None:
        """Describe a means that the run has reached as the lab file does, unless the data have settled it."""
        offer = self.offers.get(address, self.offers.get(path))
        if offer is not None and address not in self.counts:
            self.counts[address] = 1
            self.supplied.update([address + "."] if offer else [])
            for key, entered in offer.items():
                self.put_described(Entry(f"{address}.{key}", entered, "lab"))

    def put_described(self, entry: Entry) -> None:
        """An entry of the lab file. A list or a table that it is in ends with the last such entry."""
        self.put(entry, self.read(entry))
        for item in re.finditer(r"\[(\d+)\]", entry.address):
            owner = entry.address[: item.start()]
            found = self.form.at(owner.rpartition(".")[0])
            if item.end() == len(entry.address) or (found and isinstance(found[0], Form) and found[0].is_means):
                self.counts[owner] = max(int(item[1]), self.counts.get(owner, 0))
                self.supplied.update([entry.address[: item.end() + 1]] if item.end() < len(entry.address) else [])

    def takes_default(self, address: str) -> bool:
        """Of an input that has a value. The key of a prescribed point is never taken from the data."""
        found = self.form.at(address)
        is_prescribed = bool(found and isinstance(found[0], Field) and found[0].step.prescribed)
        return is_prescribed or not (address in self.values or self.counts.get(address))

    def usual_for(self, path: str, address: str) -> Entry | None:
        return self.usual.get(path) if self.usual and address not in self.declined else None

    def restore(self, entries: Iterable[Entry], counts: Mapping[str, int], open_rows: Iterable[str] = ()) -> None:
        """Take the answers that a record or a journal kept."""
        if sum(counts.values()) > limits.ROWS.most or any(count < 0 for count in counts.values()):
            raise DataError([Problem("", limits.ROWS.refusal)])
        for entry in entries:
            if entry.source != "default":
                self.put(entry, self.read(entry))
        self.counts.update(counts)
        self.open.update(open_rows)


def _is_counted(entry: Field | Form) -> bool:
    return isinstance(entry, Form) or entry.step.listed
