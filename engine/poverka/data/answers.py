"""All that has been answered in a run, by address."""

import copy
import datetime
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from poverka.data.compositions import rows_of_set, set_field
from poverka.data.fields import Field, as_entered
from poverka.data.foreign import listed
from poverka.data.form import Form
from poverka.data.quantities import Unreadable
from poverka.errors import DataError, Problem
from poverka.record.doubt import doubt, is_key
from poverka.record.model import Confirmation, Doubt, Entry
from poverka.support import limits
from poverka.support.spelling import folded, suggestion
from poverka.text import Text, joined

CONFIRMED = ("confirmed", "confirmed doubts")
"""The key of a data file's confirmations. The second serves where a methodology has an input of the first name."""


@dataclass(frozen=True, slots=True)
class Placed:
    """A value of a data file with its place there, such as a sheet and a cell, for messages."""

    value: object
    place: Text


@dataclass(slots=True)
class Answers:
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

    def load(self, data: Mapping[str, object], source: str, file: str = "") -> None:
        """Take a tree of values; what is answered already stays. Raises DataError with every fault."""
        loader = _Loader(self, source)
        loader.row(self.form, data, "")
        if loader.problems:
            raise DataError(loader.problems, file)


def _is_counted(entry: Field | Form) -> bool:
    return isinstance(entry, Form) or entry.step.listed


def _is_blank(value: object, depth: int = 0) -> bool:
    if isinstance(value, str):
        return not value.strip()
    if isinstance(value, Placed):
        return _is_blank(value.value, depth)
    if isinstance(value, Mapping | list | tuple) and depth < limits.NESTING.most:
        return all(_is_blank(item, depth + 1) for item in (value.values() if isinstance(value, Mapping) else value))
    return value is None


class _Loader:
    def __init__(self, answers: Answers, source: str) -> None:
        self.answers, self.source = answers, source
        self.problems: list[Problem] = []
        self.rows = 0

    def refuse(self, address: str, cause: Text, value: object = None) -> None:
        self.problems.append(Problem(address, cause, value.place if isinstance(value, Placed) else None))

    def row(self, form: Form, data: object, prefix: str) -> None:
        if type(data) is not dict and not isinstance(data, Mapping):
            self.refuse(
                prefix[:-1],
                Text("a table of keys and values is needed here", "здесь нужна таблица «ключ = значение»"),
                data,
            )
            return
        if self.source == "data":
            self.answers.supplied.add(prefix)
        entries, values = self.answers.entries, self.answers.values
        for key, value in data.items():
            entry = form.entries.get(key)
            if type(entry) is Field and (plain := entry.plainly(value)) is not None and prefix + key not in entries:
                address = prefix + key
                entries[address] = Entry(address, value if type(value) is str else repr(value), self.source)
                values[address] = plain
            elif entry is None and not prefix and key in CONFIRMED:
                self.confirmations(key, value)
            elif entry is None:
                self.refuse(f"{prefix}{key}", self._unknown(form, str(key)), value)
            elif isinstance(entry, Form):
                self.inner(entry, value, prefix + key)
            elif entry.step.listed:
                for number, item in enumerate(self.items(value, prefix + key), 1):
                    self.one(entry, item, f"{prefix}{key}[{number}]")
            elif entry.step.type == "checklist":
                self.checklist(entry, value, prefix + key)
            else:
                self.one(entry, value, prefix + key)

    def confirmations(self, name: str, table: object) -> None:
        needed = Text("give each doubt's key with a reason in words", "укажите код каждого сомнения и причину словами")
        if not isinstance(table, Mapping):
            self.refuse(name, needed, table)
            return
        for key, given in table.items():
            reason = given.value if isinstance(given, Placed) else given
            if isinstance(reason, str) and reason.strip() and is_key(code := str(key).strip().lower()):
                try:
                    self.answers.confirmations[code] = Confirmation(code, str(as_entered(reason)).strip())
                except Unreadable as error:
                    self.refuse(f"{name}.{key}", error.message, given)
            else:
                self.refuse(f"{name}.{key}", needed, given)

    def inner(self, form: Form, value: object, address: str) -> None:
        written = value.value if type(value) is Placed else value
        if set_field(form) and isinstance(written, str):
            try:
                self.inner(form, rows_of_set(form, written) if written.strip() else [], address)
            except Unreadable as error:
                self.refuse(address, error.message, value)
        elif written is False and form.step and form.step.optional and not form.is_means:
            self.answers.counts[address] = 0
        elif form.repeated:
            for number, row in enumerate(self.items(value, address), 1):
                self.row(form, {} if row is None else row, f"{address}[{number}].")
        elif form.is_means and isinstance(key := written, str | int):
            if not _is_blank(key):
                self.answers.standards[address] = key if isinstance(key, bool) else str(key).strip()
        elif value is not None:
            if not _is_blank(value):
                self.answers.counts[address] = 1
            self.row(form, value, address + ".")

    def items(self, value: object, address: str) -> list[object]:
        """The rows or items, less the blank ones at the end that a form leaves."""
        value = listed(value)
        items = list(value) if isinstance(value, list | tuple) else [value]
        while items and _is_blank(items[-1]):
            items.pop()
        self.rows += len(items)
        if self.rows > limits.ROWS.most:
            raise DataError([Problem(address, limits.ROWS.refusal)])
        if items:
            self.answers.counts[address] = max(len(items), self.answers.counts.get(address, 0))
        return items

    def one(self, entry: Field, value: object, address: str) -> None:
        try:
            entered = as_entered(value.value if type(value) is Placed else value, entry)
            if entered is not None and address not in self.answers.entries:
                self.answers.put(Entry(address, entered, self.source), entry.read(entered))
        except Unreadable as error:
            self.refuse(address, error.message, value)

    def checklist(self, entry: Field, value: object, address: str) -> None:
        names = [option.value for option in entry.step.options]
        if isinstance(value := listed(value), list | tuple):
            value = {str(number): item for number, item in enumerate(value, 1)}
        if not isinstance(value, Mapping):
            self.one(entry, value, address)
            return
        numbers = {str(n): n for n in range(1, len(names) + 1)} | {name: n for n, name in enumerate(names, 1)}
        for key, item in value.items():
            if str(key) not in numbers:
                cause = Text("no such item; the items are: ", "нет такого пункта; есть: ") + ", ".join(names)
                self.refuse(f"{address}.{key}", cause, item)
            elif f"{address}[{numbers[str(key)]}]" in self.answers.entries:
                self.refuse(f"{address}.{key}", Text("this item is answered twice", "на этот пункт два ответа"), item)
            else:
                self.one(entry, item, f"{address}[{numbers[str(key)]}]")

    def _unknown(self, form: Form, key: str) -> Text:
        unknown = Text("unknown key", "неизвестный ключ")
        if key in form.computed:
            return Text("this value is computed, not entered", "эта величина вычисляется, а не вводится")
        if homes := _homes(self.answers.form, key):
            if carried := [home for home in homes if _carries(self.answers.form, f"{home}.{key}")]:
                words = Text(
                    " here; give it in the first row of {homes}, and the rows after it carry it over",
                    " здесь; укажите его в первой строке {homes}, и он перенесётся в следующие",
                )
                return unknown + words.format(homes=Text(" or ".join(carried), " или ".join(carried)))
            if homes[0]:
                return unknown + Text(f" here; it belongs in {homes[0]}", f" здесь; его место — в {homes[0]}")
            return unknown + Text(
                " here; it belongs at the top level (in TOML, above the first [[table]])",
                " здесь; его место — на верхнем уровне (в TOML — выше первой [[таблицы]])",
            )
        hint = suggestion(key, form.entries) if len(self.problems) < 100 and folded(key) else None
        return unknown + "; " + hint if hint else unknown


def _carries(form: Form, path: str) -> bool:
    name, _, rest = path.partition(".")
    entry = form.entries.get(name)
    return _carries(entry, rest) if isinstance(entry, Form) else bool(entry and entry.step.carry)


def _homes(form: Form, key: str) -> list[str]:
    own = [form.path] if key in form.entries else []
    return own + [home for entry in form.entries.values() if isinstance(entry, Form) for home in _homes(entry, key)]
