"""What a methodology asks of the instruments at a prompt, and its words with the values that they quote."""

from decimal import Decimal

from poverka.maths.decimals import ZERO, Fault, settled
from poverka.record.outline import QUOTED, ApplyStep, InputStep, Step
from poverka.record.quoting import quoted
from poverka.runtime.frames import Frame
from poverka.runtime.gaps import Absent, Unmeasured
from poverka.runtime.own_units import own_unit
from poverka.runtime.rig import Rig
from poverka.runtime.tasks import Task
from poverka.runtime.walk import Walk
from poverka.support.frozen import Frozen
from poverka.text import Text, as_text, joined
from poverka.units import parse_unit


class Setting(Frozen):
    """What a source must give, or how a meter must be set. It names no model and no command."""

    role: str
    level: Decimal | None
    """None for a meter."""
    unit: str
    """Of the level and the range, in a spelling that stock pint reads."""
    function: str = ""
    frequency: Decimal | None = None
    """In hertz."""
    range: Decimal | None = None
    row: str = ""
    words: Text = Text("", "")
    """The same as an instruction to the verifier."""
    address: str = ""
    """Tells it from the same level applied at another place of the run."""


class Connection(Frozen):
    """A way of wiring the bench. Another `address` means that the wiring must be changed."""

    address: str
    words: Text


def setting_of(task: Task[Step], frame: Frame, walk: Walk) -> Setting:
    """Raises Fault or Unmeasured if the level has no value."""
    step, program = task.step, walk.program
    assert isinstance(step, ApplyStep | InputStep)
    own = task.symbol if isinstance(step, InputStep) else task.settings[0][0].symbol
    unit = own_unit(program, walk.answers, own, frame) if own >= 0 else parse_unit(task.settings[0][0].unit)
    values, words = {}, {}
    for setting, formula in task.settings:
        try:
            values[setting.name] = formula(frame)
        except Absent:
            if setting.name == "level":
                raise
            continue
        shown = own_unit(program, walk.answers, setting.symbol, frame).key if setting.symbol >= 0 else setting.unit
        words[setting.name] = quoted(values[setting.name], shown)
    level, hertz, span = (value if type(value) is Decimal else None for value in map(values.get, _NUMBERS))
    said = [lead + words[name] for name, lead in _LEADS.items() if name in words]
    return Setting(
        step.role,
        level if level is None else settled(unit.from_si(level)),
        unit.pint,
        str(values.get("function", "")),
        hertz and settled(hertz),
        span if span is None else settled(unit.from_si(span)),
        frame.row,
        phrase(step, frame, walk) if step.kind == "apply" and step.label else joined(", ", said),
        f"{frame.prefix}{step.kind}-{step.id}",
    )


_NUMBERS = ("level", "frequency", "range")
_LEADS = {"level": Text("Apply ", "Подайте "), "frequency": as_text(""), "range": Text("range ", "предел ")}


def phrase(step: Step, frame: Frame, walk: Walk) -> Text:
    """A step's title, with the values that it quotes."""
    if step.phrase is None:
        return step.title
    values = {path: _quoted(path, frame, walk) for path in QUOTED.findall(step.phrase.en + step.phrase.ru)}
    return Text(
        QUOTED.sub(lambda match: values[match[1]].en, step.phrase.en),
        QUOTED.sub(lambda match: values[match[1]].ru, step.phrase.ru),
    )


def shown_value(symbol: int, frame: Frame, walk: Walk) -> Text | None:
    """In its own unit, or by the label of its option; None if it has no value yet."""
    program, state = walk.program, walk.state
    before, state.out_of_turn = state.out_of_turn, True
    try:
        value = program.getters[symbol](frame.around(program.plan.symbols[symbol].scope))
    except (Fault, Unmeasured):
        return None
    finally:
        state.out_of_turn = before
    options = program.asked[symbol].step.options if symbol in program.asked else ()
    label = next((option.label for option in options if option.value == value), None)
    return label or quoted(value, own_unit(program, walk.answers, symbol, frame).key)


def _quoted(path: str, frame: Frame, walk: Walk) -> Text:
    return shown_value(walk.program.numbers_by_path[path], frame, walk) or as_text("—")


def levels_under(rig: Rig, frame: Frame, walk: Walk) -> str:
    """What the sources give, as a journal keeps it with an answer: the same text for the same levels."""
    settings = (setting_of(*each, walk) for each in rig.applied_in(frame))
    numbers = (
        (each.role, parse_unit(each.unit).to_si(each.level or ZERO), each.frequency or ZERO) for each in settings
    )
    return "; ".join(f"{role} {settled(si).normalize():f} {hertz.normalize():f}" for role, si, hertz in numbers)
