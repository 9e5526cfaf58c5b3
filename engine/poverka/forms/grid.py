"""A form laid out on one sheet, so that it prints, and can be saved as CSV with nothing lost."""

import datetime
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Literal

from poverka.data.fields import Field
from poverka.data.form import Form
from poverka.data.quantities import read_quantity
from poverka.data.sheets.headings import HEADINGS, Target, role_of
from poverka.forms import wording
from poverka.forms.contents import FIRST, Contents, step_of, tier
from poverka.maths.decimals import INFINITY
from poverka.record.outline import InputStep
from poverka.record.wording import YES_NO
from poverka.text import Text
from poverka.units import parse_unit

_MOST_COLUMNS = 9
"""Of a table. A wider one is turned on its side if it has no more rows than this, and is otherwise cut in parts."""
_DIGITS = 15
"""All that a spreadsheet keeps of a number."""
Content = str | Decimal | datetime.date | None


@dataclass(frozen=True, slots=True)
class Box:
    """One cell of the form."""

    content: Content
    style: Literal["title", "remark", "header", "label", "number", "key", "unit", "hint", "answer", "optional"]
    entry: Field | Form | None = None
    """What an answer is for."""


Lines = Iterator[list[Box]]


@dataclass(slots=True)
class _Section:
    title: str
    targets: list[Target] = field(default_factory=list)


def grid(contents: Contents) -> list[list[Box]]:
    return list(_Grid(contents).lines())


class _Grid:
    def __init__(self, contents: Contents) -> None:
        self.contents, self.language = contents, contents.language

    def lines(self) -> Lines:
        name, document, advice = wording.heading(self.contents)
        yield [Box(f"# {name}", "title")]
        yield from ([Box(f"# {text}", "remark")] for text in (document, advice))
        for section in sorted(self._sections(self.contents.form, ()), key=self._turn):
            yield []
            yield from self._table(section) if section.targets[0].open else self._list(section)
        if omissions := wording.omissions(self.contents):
            yield []
            yield from ([Box(f"# {text}", "remark")] for text in omissions)

    def _turn(self, section: _Section) -> tuple[int, int]:
        """The cycles of a weight come after the choice of the scheme, though the weights are listed before it."""
        first = section.targets[0]
        return tier(first.chain[0], self.contents.form), self.contents.turn(first.entry)

    def _sections(self, form: Form, chain: tuple[Form, ...]) -> list[_Section]:
        """At the top, one for each operation; a repeat or a group keeps all its own inputs together."""
        sections: list[_Section] = []
        own: _Section | None = None
        for entry in self.contents.entries(form):
            if targets := self._targets(entry, chain):
                title = self._title(entry, chain)
                if own is None or (not chain and (own is not sections[-1] or own.title != title)):
                    sections.append(own := _Section(title))
                own.targets += targets
            if isinstance(entry, Form) and (not targets or self._is_described(entry, chain)):
                sections += self._sections(entry, (*chain, entry))
        return sections

    def _is_described(self, means: Form, chain: tuple[Form, ...]) -> bool:
        rows = self._rows(Target((*chain, means), (None,) * (len(chain) + 1)))
        return not all(self.contents.is_named(row.address) for row in rows)

    def _title(self, entry: Field | Form, chain: tuple[Form, ...]) -> str:
        operation = self.contents.operation(entry)
        if chain:
            return ": ".join(wording.title(step_of(link), self.language) for link in chain[-2:])
        if isinstance(entry, Form):
            return Text("Means of verification", "Средства поверки")(self.language)
        if entry.step.path in FIRST:
            return Text("General", "Общие сведения")(self.language)
        if entry.step.standard:
            return wording.DETAILS(self.language)
        return (
            wording.operation_title(operation, self.language)
            if operation
            else Text("General", "Общие сведения")(self.language)
        )

    def _targets(self, entry: Field | Form, chain: tuple[Form, ...]) -> list[Target]:
        """One for each line or column that the entry takes."""
        contents, target = self.contents, Target((*chain, entry), (None,) * (len(chain) + 1))
        if isinstance(entry, Form):
            named = entry.is_means and any(contents.is_named(row.address) for row in self._rows(target))
            return [target] * named
        if (step := entry.step).listed:
            return [target.numbered(-1, number) for number in contents.numbers(step, spare=True)]
        if step.type == "checklist":
            items = [target.numbered(-1, number + 1) for number in range(len(step.options))]
            return [target] * contents.is_whole(step) + items * contents.has_items(step)
        return [target]

    def _rows(self, target: Target, count: bool = False) -> Iterator[Target]:
        """The target in each row of the repeats around it."""
        if not target.open:
            yield target
            return
        link = target.open[0]
        step = step_of(target.chain[link])
        address = Target(target.chain[: link + 1], target.numbers[: link + 1]).address
        numbers = (
            self.contents.numbers(step, address, spare=True)
            if count
            else range(1, self.contents.size(step, address, spare=True) + 1)
        )
        for number in numbers:
            yield from self._rows(target.numbered(link, number), count)

    def _header(self, title: str, values: Sequence[str]) -> list[Box]:
        words = {role: text(self.language) for role, text in HEADINGS.items()}
        first = f"{title}:" if role_of(title) or title[-1].isdigit() else title
        return [Box(text, "header") for text in (first, words["key"], words["unit"], *values, words["note"])]

    def _line(self, target: Target, answers: Sequence[Target]) -> list[Box]:
        label = Box(self._label(target), "label")
        unit = wording.unit(target.entry, self.language)
        hint = wording.hint(target.entry, self.contents) if not target.listed or target.numbers[-1] == 1 else ""
        return [label, Box(_key(target), "key"), Box(unit, "unit"), *map(self._answer, answers), Box(hint, "hint")]

    def _list(self, section: _Section) -> Lines:
        yield self._header(section.title, [HEADINGS["value"](self.language)])
        yield from (self._line(target, [target]) for target in section.targets)

    def _table(self, section: _Section) -> Lines:
        targets, links = section.targets, section.targets[0].open
        rows = [row.numbers[:-1] for row in self._rows(targets[0], count=True)]

        def placed(target: Target, row: tuple[int | None, ...]) -> Target:
            return Target(target.chain, (*row, target.numbers[-1]))

        def serials(columns: Sequence[Target], row: tuple[int | None, ...]) -> list[Box]:
            boxes = (self._answer(Target(each.chain, (row[0], None))) for each in self._serial_beside(columns))
            return [replace(box, style="optional") for box in boxes]

        if len(links) == 1 and len(rows) <= _MOST_COLUMNS < len(targets):
            yield self._header(section.title, [str(number + 1) for number in range(len(rows))])
            for serial in self._serial_beside(targets):
                yield [*self._line(serial, [])[:-1], *(box for row in rows for box in serials(targets, row))]
            yield from (self._line(target, [placed(target, row) for row in rows]) for target in targets)
            return
        repeats = [step_of(targets[0].chain[link]) for link in links]
        width = math.ceil(len(targets) / math.ceil(len(targets) / _MOST_COLUMNS))
        for start in range(0, len(targets), width):
            columns = targets[start : start + width]
            if start:
                yield []
            if len(targets[0].chain) - 1 > len(links):
                yield [Box(f"# {section.title}", "remark")]
            yield from ([Box(f"# {text}", "remark")] for text in self._hints(columns))
            numbering = [Box(f"{wording.title(step, self.language)} ({step.path})", "header") for step in repeats]
            headings = map(self._heading, (*self._serial_beside(columns), *columns))
            yield [*numbering, *(Box(heading, "header") for heading in headings)]
            for row in rows:
                numbers = [Box(Decimal(number), "number") for number in row if number]
                yield [*numbers, *serials(columns, row), *(self._answer(placed(target, row)) for target in columns)]

    def _serial_beside(self, columns: Sequence[Target]) -> list[Target]:
        """Readings say whose they are, so that serial numbers put in another order are refused, not given to others."""
        rows = columns[0].chain[0]
        serial = self.contents.own_serial(rows) if isinstance(rows, Form) else None
        return [Target((rows, serial), (None, None))] if serial and all(c.entry is not serial for c in columns) else []

    def _hints(self, columns: Sequence[Target]) -> list[str]:
        """A table has no room for them beside its cells."""
        entries = {target.step.path: target.entry for target in columns}.values()
        hints = ((entry, wording.hint(entry, self.contents, brief=True)) for entry in entries)
        return [f"{wording.title(step_of(entry), self.language)}: {hint}" for entry, hint in hints if hint]

    def _label(self, target: Target) -> str:
        step, number = target.step, target.numbers[-1]
        if number and isinstance(step, InputStep) and step.type == "checklist":
            return wording.item_title(step, number, self.language)
        return wording.title(step, self.language) + (f" {number}" if number else "")

    def _heading(self, target: Target) -> str:
        unit = wording.unit(target.entry, self.language)
        return self._label(target) + (f", {unit}" if unit else "") + f" ({_key(target)})"

    def _answer(self, target: Target) -> Box:
        entry, address = target.entry, target.address
        if key := self.contents.key(address):
            return Box(key, "label")
        return Box(
            self._content(entry, address), "answer" if self.contents.is_needed(entry, address) else "optional", entry
        )

    def _content(self, entry: Field | Form, address: str) -> Content:
        entered, value = self.contents.entered(address), self.contents.answers.values.get(address)
        if isinstance(entered, bool) or isinstance(value, bool):
            return YES_NO[bool(entered if value is None else value)](self.language)
        if entered is None or isinstance(entry, Form):
            return entered
        if entry.is_numeric and value is INFINITY:
            return entered.strip()
        if entry.is_numeric:
            number, unit = read_quantity(entered)
            own = not unit or (
                not entry.step.like and parse_unit(unit, entry.own_units).difference == entry.unit.difference
            )
            fits = len(number.as_tuple().digits) <= _DIGITS and -20 < number.adjusted() < _DIGITS
            return number if own and fits else entered.strip()
        if entry.step.type == "choice":
            return next(wording.option_word(entry, o, self.language) for o in entry.step.options if o.value == value)
        if isinstance(value, datetime.date):
            return value if value.year > 1900 else value.isoformat()
        return str(value)


def _key(target: Target) -> str:
    step, number = target.step, target.numbers[-1]
    items = step.options if isinstance(step, InputStep) and step.type == "checklist" else ()
    if number and items and items[number - 1].value.isidentifier():
        return f"{step.path}.{items[number - 1].value}"
    return step.path + (f"[{number}]" if number else "")
