"""What a run asks next, in terms that an application can show."""

import datetime
from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import Literal, cast

from poverka.data.compositions import set_example, set_field
from poverka.data.form import Form
from poverka.maths.decimals import Fault, settled
from poverka.record.outline import Bounds, InputStep, Option, RepeatStep, Step, ValueType
from poverka.record.quoting import quoted
from poverka.runtime.frames import Frame
from poverka.runtime.gaps import Absent, Unmeasured
from poverka.runtime.inputs import Question
from poverka.runtime.own_units import own_unit
from poverka.runtime.rig import Rig
from poverka.runtime.settings import Connection, Setting, phrase, setting_of, shown_value
from poverka.runtime.tasks import Task
from poverka.runtime.walk import Walk
from poverka.support.frozen import Frozen
from poverka.text import Text, as_text, joined
from poverka.units import parse_unit

_SHORT = 8
"""A limit of so many digits may be one that the methodology states, and is shown as it is."""


class Position(Frozen):
    """One level of where the verifier is: weight 3 of 12."""

    label: Text
    number: int | None
    """None for a group, which has no rows."""
    total: int | None
    title: Text | None
    address: str


class Prompt(Frozen):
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
    usual: Bounds | None = None
    """Outside this range an answer raises a doubt."""
    applied: tuple[Setting, ...] = ()
    """What the sources must be giving at this prompt. The words of a new one are among the `instructions` too."""
    meter: Setting | None = None
    """How the instrument of `role` must be set, if the methodology says."""
    connection: Connection | None = None
    """The wiring in force. The words of a new one are among the `instructions` too."""
    carry: Text | None = None
    """The value of the row before, which `Run.carry` keeps for this one."""
    set_of: Text | None = None
    """The label of the rows, if `Run.answer_set` can now give them all in one line."""
    set_example: Text | None = None
    approach: tuple[Setting, ...] = ()
    """What the sources go through, in order, between the prompt before and this one."""


def prompt_for(question: Question, walk: Walk, began: str | None = None, *, in_turn: bool = True) -> Prompt:
    about, is_input = question.task.step, question.kind == "input"
    # Any other question takes a yes or a no.
    step = about if isinstance(about, InputStep) else InputStep(about.id, "input", type="yes/no")
    position = rows_around(question.frame, walk)
    label = phrase(about, question.frame, walk) if about.label or about.name else Text("Wait", "Выдержка")
    if question.item:
        address = question.address if is_input else f"{question.address}[{question.item}]"
        position.append(Position(about.title, question.item, question.total, _item_title(question, walk), address))
    if step.type == "checklist" and question.item and question.item <= len(step.options):
        label = step.options[question.item - 1].label or label
    frame, task = question.frame, question.task
    unit = own_unit(walk.program, walk.answers, task.symbol, frame) if step.like else parse_unit(step.unit)
    key = unit.meaning(point=step.type == "temperature").key
    operations = walk.operations if in_turn else []
    clauses = (about, *(task.step for task, _ in reversed(question.instructions)), *reversed(operations))
    listed = set_at(question, walk) if in_turn else None
    rig = walk.rig_at(question) if in_turn else Rig()
    # The latest settings are among the instructions; those before the sources were last let go do not count.
    told = min(sum(each.kind == "apply" for each, _ in question.instructions), rig.end - rig.start)
    return Prompt(
        kind=question.kind,
        address=question.address,
        label=label,
        type=step.type if step.type != "checklist" else "yes/no",
        unit=unit.pint if step.like else step.unit,
        options=step.options if step.type != "checklist" else (),
        optional=question.optional,
        default=_labelled(question.default, step) or quoted(question.default, key)
        if is_input and question.default is not None
        else None,
        possible=step.bounds,
        allowed=_allowed(question, key),
        role=step.role,
        seconds=question.seconds,
        began=datetime.datetime.fromisoformat(began) if began else None,
        operation=operations[-1].title if operations else None,
        clause=next((each.clause for each in clauses if each.clause), ""),
        instructions=tuple(_said(*each, walk) for each in question.instructions),
        position=tuple(position),
        usual=step.usual,
        applied=tuple(setting_of(*each, walk) for each in rig.applied_in(frame)),
        approach=tuple(setting_of(*each, walk) for each in walk.every_applied[rig.end - told : rig.end]),
        meter=setting_of(task, frame, walk) if task.settings and _has_settings(task, frame) else None,
        connection=_connection(*rig.connection, walk) if rig.connection else None,
        carry=None if question.carry is None else _labelled(question.carry, step) or quoted(question.carry, key),
        set_of=listed[1].step.title if listed and listed[1].step else None,
        set_example=set_example(listed[1]) if listed else None,
    )


def set_at(question: Question, walk: Walk) -> tuple[str, Form] | None:
    """The repeat, with its address, whose rows can be listed in place of this answer."""
    address = question.address if question.kind == "more" else question.frame.row.removesuffix("[1]")
    found = walk.answers.form.at(address) if question.kind != "wait" else None
    if found and isinstance(found[0], Form) and set_field(found[0]) and not found[1]:
        return None if walk.answers.counts.get(address) else (address, found[0])
    return None


def _has_settings(task: Task[Step], frame: Frame) -> bool:
    for _, formula in task.settings:
        try:
            formula(frame)
        except Absent:
            pass
        except (Fault, Unmeasured, ArithmeticError):
            return False
    return True


def _said(task: Task[Step], frame: Frame, walk: Walk) -> Text:
    return setting_of(task, frame, walk).words if task.kind == "apply" else phrase(task.step, frame, walk)


def _connection(task: Task[Step], frame: Frame, walk: Walk) -> Connection:
    return Connection(f"{frame.prefix}connect-{task.step.id}", phrase(task.step, frame, walk))


def _labelled(value: object, step: InputStep) -> Text | None:
    return next((option.label for option in step.options if option.value == value), None)


def prompt_at(address: str, walk: Walk) -> Prompt | None:
    """The prompt of an input out of its turn, if the walk has come to its row."""
    found, frame = walk.answers.form.at(address), walk.frames.get(address[: address.rfind(".") + 1])
    step = found[0].step if found else None
    if found is None or frame is None or not isinstance(step, InputStep):
        return None
    tasks = [task for task in _inputs(walk.program.tasks) if task.step.path == step.path]
    task = next((task for task in tasks if _applies(task, frame)), tasks[0])
    question = Question("input", task, frame, address, item=found[1])
    if step.type == "checklist" and found[1]:
        question.total = len(task.step.options)
    return prompt_for(question, walk, in_turn=False)


def _inputs(tasks: list[Task[Step]]) -> Iterator[Task[InputStep]]:
    for task in tasks:
        yield from [cast(Task[InputStep], task)] if task.kind in ("input", "detail") else _inputs(task.body)


def _applies(task: Task[Step], frame: Frame) -> bool:
    try:
        return not task.guard or bool(task.guard(frame))
    except (Fault, Unmeasured, ArithmeticError):
        return False


def rows_around(frame: Frame, walk: Walk) -> list[Position]:
    positions: list[Position] = []
    while frame.parent is not None:
        address = frame.row
        found = walk.answers.form.at(address)
        assert found and found[0].step
        step, number = found[0].step, found[1]
        owner = address.rpartition("[")[0]
        settled_count = None if owner in walk.answers.open else walk.answers.counts.get(owner)
        total = walk.totals.get(owner) or settled_count if number else None
        if total and owner not in walk.totals and total < (number or 0):
            total = None
        positions.insert(0, Position(step.title, number and frame.number, total, _title(step, frame, walk), address))
        frame = frame.parent
    return positions


def _title(rows: Step, frame: Frame, walk: Walk) -> Text | None:
    symbols = (
        walk.program.numbers_by_path.get(f"{rows.path}.{name}")
        for name in (rows.titles if rows.kind == "repeat" else ())
    )
    known = (
        each for each in symbols if each is not None and frame.slots[walk.program.plan.symbols[each].slot] is not None
    )
    titles = [title for each in known if (title := shown_value(each, frame, walk))]
    return joined(", ", titles) if titles else None


def _item_title(question: Question, walk: Walk) -> Text | None:
    """For a list with one item per row of a repeat, that row's title."""
    step, frame = question.task.step, cast("Frame | None", question.frame)
    per = step.per if isinstance(step, InputStep | RepeatStep) else ""
    while per and frame:
        address = f"{frame.prefix}{per.rpartition('.')[2]}[{question.item}]"
        found = walk.answers.form.at(address)
        if found and found[0].step and address + "." in walk.frames:
            title = _title(found[0].step, walk.frames[address + "."], walk)
            return title and found[0].step.title + as_text(" ") + title
        frame = frame.parent
    return None


def _allowed(question: Question, unit_key: str) -> tuple[Bounds, ...]:
    unit, ranges = parse_unit(unit_key), []
    for guard, lower, upper, part in question.task.limits:
        try:
            if guard and not guard(question.frame):
                continue
            ends = [end(question.frame) if end else None for end in (lower, upper)]
        except (Fault, Unmeasured, ArithmeticError):
            continue
        if all(end is None or (type(end) is Decimal and end.is_finite()) for end in ends):
            low, high = _inward(*(settled(unit.from_si(end)) if type(end) is Decimal else None for end in ends))
            ranges.append(Bounds(low, high, part.lower_open, part.upper_open))
    return tuple(ranges)


def _inward(lower: Decimal | None, upper: Decimal | None) -> tuple[str | None, str | None]:
    """Long limits are cut towards each other, to a hundredth of the range or to four digits, whichever is finer."""
    width = upper - lower if lower is not None and upper is not None else None

    def cut(end: Decimal | None, rounding: str) -> str | None:
        if end is not None and len(end.normalize().as_tuple().digits) > _SHORT and (width is None or width > 0):
            place = min(end.adjusted() - 3, width.adjusted() - 2 if width else end.adjusted(), 0)
            end = end.scaleb(-place).to_integral_value(rounding).scaleb(place).normalize()
        return None if end is None else f"{end:f}"

    return cut(lower, ROUND_CEILING), cut(upper, ROUND_FLOOR)
