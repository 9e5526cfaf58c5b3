"""What a run asks next, in terms that an application can show."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from poverka.maths.decimals import Fault, settled
from poverka.plan.model import PARENT, PREFIX, ROW_NUMBER
from poverka.record.outline import Bounds, Option, Step, ValueType
from poverka.runtime.formulas import Frame
from poverka.runtime.gaps import Unmeasured
from poverka.runtime.inputs import Question
from poverka.runtime.program import Task
from poverka.runtime.quoting import quoted
from poverka.runtime.walk import Walk
from poverka.text import Text, as_text
from poverka.units import parse_unit


@dataclass(frozen=True, slots=True)
class Position:
    """One level of where the verifier is: weight 3 of 12."""

    label: Text
    number: int | None
    """None for a group, which has no rows."""
    total: int | None
    title: Text | None
    address: str


@dataclass(frozen=True, slots=True)
class Prompt:
    kind: Literal["input", "more", "wait"]
    """`input` takes a value; `more` takes a yes or a no, for another row; `wait` is ended or skipped."""
    address: str
    label: Text
    type: ValueType
    unit: str
    options: tuple[Option, ...]
    optional: bool
    """It can be skipped. That takes the default, leaves the input out, or ends its list."""
    default: Text | None
    possible: Bounds | None
    """Outside this range an answer is refused."""
    allowed: tuple[Bounds, ...]
    """Outside these ranges, the limits of its conditions, an answer voids the run."""
    role: str
    """The kind of instrument that can give the reading."""
    seconds: float
    began: datetime.datetime | None
    """When `Run.begin` started this wait."""
    operation: Text | None
    clause: str
    instructions: tuple[Text, ...]
    position: tuple[Position, ...]
    """The rows around it, outermost first; last, its item of a list, or the row that `more` asks about."""


def prompt_for(question: Question, walk: Walk, began: str | None = None, *, in_turn: bool = True) -> Prompt:
    step, is_input = question.task.step, question.kind == "input"
    position = rows_around(question.frame, walk)
    label = step.title if step.label or step.name else Text("Wait", "Выдержка")
    if question.item:
        address = question.address if is_input else f"{question.address}[{question.item}]"
        position.append(Position(step.title, question.item, question.total, _item_title(question, walk), address))
    if step.type == "checklist" and question.item and question.item <= len(step.options):
        label = step.options[question.item - 1].label or label
    unit = parse_unit(step.unit)
    key = (unit if step.type == "temperature" else unit.difference).key
    operations = walk.operations if in_turn else []
    clauses = (step, *reversed(question.instructions), *reversed(operations))
    return Prompt(
        kind=question.kind,
        address=question.address,
        label=label,
        type=step.type if is_input and step.type != "checklist" else "yes/no",
        unit=step.unit if is_input else "",
        options=step.options if step.type != "checklist" else (),
        optional=question.optional,
        default=_labelled(question.default, step) or quoted(question.default, key)
        if is_input and question.default is not None
        else None,
        possible=step.bounds,
        allowed=_allowed(question, key),
        role=step.role,
        seconds=max(float(question.default), 0.0) if question.kind == "wait" else 0.0,
        began=datetime.datetime.fromisoformat(began) if began else None,
        operation=operations[-1].title if operations else None,
        clause=next((each.clause for each in clauses if each.clause), ""),
        instructions=tuple(said.title for said in question.instructions),
        position=tuple(position),
    )


def _labelled(value: object, step: Step) -> Text | None:
    return next((option.label for option in step.options if option.value == value), None)


def prompt_at(address: str, walk: Walk) -> Prompt | None:
    """The prompt of an input out of its turn, if the walk has come to its row."""
    found, frame = walk.answers.form.at(address), walk.frames.get(address[: address.rfind(".") + 1])
    step = found[0].step if found else None
    if found is None or frame is None or step is None or step.kind not in ("input", "detail"):
        return None
    tasks = [task for task in _inputs(walk.program.tasks) if task.step.path == step.path]
    task = next((task for task in tasks if _applies(task, frame)), tasks[0])
    question = Question("input", task, frame, address, item=found[1])
    if step.type == "checklist" and found[1]:
        question.total = len(task.step.options)
    return prompt_for(question, walk, in_turn=False)


def _inputs(tasks: list[Task]) -> Iterator[Task]:
    for task in tasks:
        yield from [task] if task.kind in ("input", "detail") else _inputs(task.body)


def _applies(task: Task, frame: Frame) -> bool:
    try:
        return not task.guard or bool(task.guard(frame))
    except (Fault, Unmeasured, ArithmeticError):
        return False


def rows_around(frame: Frame, walk: Walk) -> list[Position]:
    positions: list[Position] = []
    while frame[PARENT] is not None:
        address = frame[PREFIX][:-1]
        found = walk.answers.form.at(address)
        assert found and found[0].step
        step, number = found[0].step, found[1]
        owner = address.rpartition("[")[0]
        settled_count = None if owner in walk.answers.open else walk.answers.counts.get(owner)
        total = walk.totals.get(owner) or settled_count if number else None
        if total and owner not in walk.totals and total < (number or 0):
            total = None
        positions.insert(
            0, Position(step.title, number and frame[ROW_NUMBER], total, _title(step, frame, walk), address)
        )
        frame = frame[PARENT]
    return positions


def _title(rows: Step, frame: Frame, walk: Walk) -> Text | None:
    symbol = walk.program.symbols_by_path.get(f"{rows.path}.{rows.by}")
    return quoted(frame[symbol.slot], symbol.unit or "") if symbol and frame[symbol.slot] is not None else None


def _item_title(question: Question, walk: Walk) -> Text | None:
    """For a list with one item per row of a repeat, that row's title."""
    per, frame = question.task.step.per, question.frame
    while per and frame:
        address = f"{frame[PREFIX]}{per.rpartition('.')[2]}[{question.item}]"
        found = walk.answers.form.at(address)
        if found and found[0].step and address + "." in walk.frames:
            title = _title(found[0].step, walk.frames[address + "."], walk)
            return title and found[0].step.title + as_text(" ") + title
        frame = frame[PARENT]
    return None


def _allowed(question: Question, unit_key: str) -> tuple[Bounds, ...]:
    unit, ranges = parse_unit(unit_key), []
    for guard, lower, upper, code in question.task.limits:
        try:
            if guard and not guard(question.frame):
                continue
            ends = [end(question.frame) if end else None for end in (lower, upper)]
        except (Fault, Unmeasured, ArithmeticError):
            continue
        if all(end is None or (type(end) is Decimal and end.is_finite()) for end in ends):
            low, high = (None if end is None else f"{settled(unit.from_si(end)):f}" for end in ends)
            ranges.append(Bounds(low, high, code[4], code[5]))
    return tuple(ranges)
