"""The unit that a value is typed and shown in within one row: 100 mV in one, 10 V in the next."""

import contextlib
from typing import cast

from poverka.data.answers import Answers
from poverka.data.fields import Entered, Field
from poverka.data.quantities import Unreadable, read_quantity
from poverka.maths.decimals import Fault
from poverka.record.reading import path_of
from poverka.runtime.frames import Frame
from poverka.runtime.gaps import Unmeasured
from poverka.runtime.program import Program
from poverka.units import Unit, UnitError, parse_unit


def own_unit(program: Program, answers: Answers, symbol: int, frame: Frame) -> Unit:
    """That of its cell in a table of points, or of the value that it is like, or that it was typed in."""
    planned = program.plan.symbols[symbol]
    declared, frame = parse_unit(planned.unit or ""), frame.around(planned.scope)
    try:
        if cell_unit := program.cell_units.get(symbol):
            unit = parse_unit(cast(str, cell_unit(frame)))
        elif planned.like >= 0:
            unit = own_unit(program, answers, planned.like, frame)
        else:
            entry = answers.entries.get(frame.prefix + planned.name)
            unit = (
                parse_unit(written, program.plan.methodology.outline.units)
                if entry and (written := typed_unit(entry.entered))
                else declared
            )
    except (Fault, Unmeasured, UnitError):
        return declared
    unit = unit.meaning(point=declared.point)
    return unit if (unit.dimension, unit.point) == (declared.dimension, declared.point) else declared


def take_bare_keys(program: Program, answers: Answers, symbol: int, row: Frame, repeat: str) -> None:
    """Computed points share one unit, and a bare number that names one of them is in it, as its readings are."""
    planned = program.plan.symbols[symbol]
    if planned.like < 0:
        return
    unit = own_unit(program, answers, symbol, row)
    for number in range(1, answers.counts.get(repeat, 0) + 1):
        entry = answers.entries.get(address := f"{repeat}[{number}].{planned.name}")
        if entry and address in answers.values and not typed_unit(entry.entered):
            answers.values[address] = unit.to_si(read_quantity(str(entry.entered))[0])


def typed_unit(entered: object) -> str:
    try:
        return read_quantity(entered)[1] if isinstance(entered, str) else ""
    except Unreadable:
        return ""


def with_its_unit(
    program: Program, answers: Answers, address: str, frame: Frame, entered: Entered | None
) -> Entered | None:
    """A bare answer with the unit that its prompt has shown, which a later correction must not change."""
    found, symbol = answers.form.at(address), program.numbers_by_path.get(path_of(address))
    if not (
        found and isinstance(found[0], Field) and found[0].step.like and symbol is not None and isinstance(entered, str)
    ):
        return entered
    with contextlib.suppress(Unreadable):
        (number, written), unit = read_quantity(entered), own_unit(program, answers, symbol, frame)
        whole = f"{entered.strip()} {unit.symbol.en}".strip()
        if not written and found[0].read(whole) == unit.to_si(number):
            return whole
    return entered
