"""Rows that the methodology prescribes go by position. What a sheet says of them is held against the run."""

import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from poverka.data.fields import Field
from poverka.data.form import Form
from poverka.data.quantities import Unreadable, read_quantity
from poverka.data.words import find_option
from poverka.errors import DataError, Problem
from poverka.record.formula import Name, named_paths, parts
from poverka.record.model import Value
from poverka.record.outline import NUMERIC, InputStep, LetStep, Option, RepeatStep
from poverka.support.frozen import Frozen
from poverka.text import Text, joined

_MOST_LISTED = 30


class Title(Frozen):
    """What a sheet gives for a value that tells one row of a repeat from another."""

    field: Field
    row: str
    """The row's address."""
    text: str
    place: Text
    is_name: bool
    """It is the value that the repeat names with `by`."""


def title_fields(repeat: Form) -> Iterator[Field]:
    """For the computed values that title a row, or that follow from its number and from none of its readings.

    The one that `by` names comes first.
    """
    if not isinstance(repeat.step, RepeatStep):
        return
    own = {f"{repeat.path}.{name}" for name in repeat.entries}
    found: list[LetStep] = []
    for name, step in repeat.computed.items():
        paths = named_paths(step.expression)
        if any(path in own or path.rpartition(".")[0] in own for path in paths):
            own.add(step.path)
        by_number = step.path not in own and Name("row", None) in parts(step.expression)
        if (name == repeat.step.by or by_number) and not step.listed and step.type != "yes/no":
            found.insert(0 if name == repeat.step.by else len(found), step)
    yield from map(_field, found)


def _field(step: LetStep) -> Field:
    kind = step.type if step.type in NUMERIC or step.type == "date" else "text"
    return Field(InputStep(step.id, "input", step.name, step.path, step.label, type=kind, unit=step.unit))


def hold_titles(titles: Sequence[Title], values: Mapping[str, Value], doubts: list[Problem]) -> None:
    """Raises DataError where a line stands in another row's place. `values` are those of the run's record."""
    problems, differing = [], dict[str, Problem]()
    for title in titles:
        step = title.field.step
        *outer, number = map(int, re.findall(r"\[([0-9]+)\]", title.row))
        rows: object = values[step.path].value if step.path in values else None
        for each in outer:
            rows = rows[each - 1] if isinstance(rows, list) and each <= len(rows) else None
        if not isinstance(rows, list) or number > len(rows) or rows[number - 1] is None:
            continue
        try:
            meant = _rows_meant(title, rows, number)
        except Unreadable as error:
            problems.append(Problem(f"{title.row}.{step.name}", error.message, title.place))
            continue
        if number in meant:
            continue
        problem = Problem(title.row, _mismatch(title, rows, number), title.place)
        if meant or (title.is_name and title.field.is_numeric):
            problems.append(problem)
        else:
            differing.setdefault(step.path, problem)
    if problems:
        raise DataError(problems)
    doubts += differing.values()


def _rows_meant(title: Title, rows: list[object], own: int) -> list[int]:
    """A number may be rounded, so it means the rows that are nearest to it."""
    field = title.field
    if not field.is_numeric:
        options = [Option(each) for each in dict.fromkeys(map(str, rows))]
        found = find_option(str(field.read(title.text)), options)
        return [number for number, each in enumerate(rows, 1) if str(each) == found]
    digits, unit = read_quantity(title.text)
    value = field.unit.from_si(field.read(title.text))
    if value == Decimal(str(rows[own - 1])):
        return [own]
    step = Decimal(1).scaleb(min(int(digits.as_tuple().exponent), digits.adjusted() - 1))
    slack = abs(field.unit.from_si(field.read(f"{digits + step / 2} {unit}")) - value)
    gaps = {n: abs(Decimal(str(each)) - value) for n, each in enumerate(rows, 1) if isinstance(each, int | float)}
    nearest = min(slack, *gaps.values())
    return [number for number, gap in gaps.items() if gap == nearest]


def _mismatch(title: Title, rows: list[object], number: int) -> Text:
    cause = Text(
        "the sheet has {name} '{text}' here, but in this row it is {own}; the rows go in this order: {order}",
        "в таблице здесь {name} «{text}», а в этой строке должно быть {own}; порядок строк: {order}",
    )
    words = [_shown(each, title.field) for each in rows]
    order = joined("; ", words[:_MOST_LISTED]) + ("…" if words[_MOST_LISTED:] else "")
    return cause.format(name=title.field.step.title, text=title.text, own=words[number - 1], order=order)


def _shown(value: object, field: Field) -> Text:
    if not isinstance(value, int | float):
        return joined("", ["—" if value is None else str(value)])
    digits = f"{value:.10g}"
    return Text(digits, digits.replace(".", ",")) + (" " + field.unit.plain.symbol if field.unit.pint else "")
