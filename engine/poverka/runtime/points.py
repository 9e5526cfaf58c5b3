"""Matching the rows of the data to prescribed points, by the keys that they state."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import cast

from poverka.data.answers import Answers
from poverka.data.fields import Field
from poverka.data.form import Form
from poverka.errors import Problem
from poverka.maths.decimals import settled
from poverka.record.reading import path_of
from poverka.text import Text, joined

Keys = Mapping[str, object]
_UNKNOWN = Text("no prescribed point has {keys}", "среди заданных точек нет такой: {keys}")
_TWICE = Text("this point is given twice: {keys}", "эта точка указана дважды: {keys}")
_SEVERAL = Text(
    "several points have {keys}; give all their keys", "под {keys} подходят несколько точек; укажите все ключи"
)
_UNNAMED = Text(
    "this row does not say which point it is, and its place is taken by another",
    "в строке не указана точка, а её место занято другой строкой",
)
_PAIRED = Text(
    "these go by their places among {points}, so give those in the prescribed order",
    "эти значения сопоставляются с {points} по порядку, поэтому укажите точки в заданном порядке",
)


def match_points(answers: Answers, address: str, points: Sequence[Keys], paired: Sequence[str]) -> list[Problem]:
    """Move each row's answers to the number of its point. A row that states no key is matched by its place.

    `paired` are the paths of the lists and repeats that have one item `per` point.
    """
    rows = range(1, answers.counts.get(address, 0) + 1)
    addresses = {row: {name: f"{address}[{row}].{name}" for name in (points[0] if points else ())} for row in rows}
    stated = {
        row: {name: settled(answers.values[at]) for name, at in names.items() if at in answers.values}
        for row, names in addresses.items()
    }
    if not any(stated.values()):
        return []
    points = [{name: settled(value) for name, value in point.items()} for point in points]

    def fits(row: int, number: int) -> bool:
        return number <= len(points) and stated[row].items() <= points[number - 1].items()

    moves: dict[int, int] = {}
    taken: set[int] = set()
    problems = []
    # Rows that state more keys choose first: "10 V" alone may be any point of 10 V.
    for size in sorted({len(keys) for keys in stated.values() if keys}, reverse=True):
        alike = [row for row in rows if len(stated[row]) == size]
        moves |= {row: row for row in alike if fits(row, row) and row not in taken}
        taken.update(moves.values())
        for row in (row for row in alike if row not in moves):
            fitting = [number for number in range(1, len(points) + 1) if fits(row, number)]
            free = [number for number in fitting if number not in taken]
            is_whole = len(free) == 1 and size == sum(value is not None for value in points[free[0] - 1].values())
            if is_whole or (free and all(points[number - 1] == points[free[0] - 1] for number in fitting)):
                moves[row] = free[0]
                taken.add(free[0])
            else:
                keys = joined(", ", (str(answers.entries[addresses[row][name]].entered) for name in stated[row]))
                cause = _SEVERAL if free else _TWICE if fitting else _UNKNOWN
                problems.append(Problem(f"{address}[{row}]", cause.format(keys=keys)))
    is_shuffled = any(row != number for row, number in moves.items())
    filled = {_number(address, each) for each in answers.entries} if is_shuffled else set()
    problems += [Problem(f"{address}[{row}]", _UNNAMED) for row in rows if not stated[row] and row in filled & taken]
    given = (each for each in answers.counts if is_shuffled and path_of(each) in paired and answers.counts[each])
    problems += [Problem(each, _PAIRED.format(points=address)) for each in given]
    if is_shuffled and not problems:
        _renumber(answers, address, moves)
        # In such data the row above is not that of the point before, so it is not clear which a blank repeats.
        form = cast(Form, (answers.form.at(address) or [None])[0])
        carried = [name for name, each in form.entries.items() if isinstance(each, Field) and each.step.carry]
        answers.declined |= {f"{address}[{number}].{name}" for number in taken for name in carried}
        answers.counts[address] = max(*taken, *(row for row in filled if row and row not in moves), 0)
    return problems


def _number(repeat: str, address: str) -> int | None:
    return int(address[len(repeat) + 1 :].partition("]")[0]) if address.startswith(repeat + "[") else None


def _renumber(answers: Answers, repeat: str, moves: Mapping[int, int]) -> None:
    def moved(address: str) -> str:
        row = _number(repeat, address)
        return f"{repeat}[{moves[row]}{address[address.index(']', len(repeat)) :]}" if row and row in moves else address

    for table in (answers.values, answers.counts, answers.entries):
        items = [(moved(address), value) for address, value in table.items()]
        table.clear()
        table.update(items)  # type: ignore[arg-type]
    answers.entries.update({at: replace(entry, address=at) for at, entry in answers.entries.items()})
    for marks in (answers.supplied, answers.open, answers.skipped, answers.declined):
        renamed = set(map(moved, marks))
        marks.clear()
        marks.update(renamed)
    answers.doubts = [replace(doubt, address=moved(doubt.address)) for doubt in answers.doubts]
