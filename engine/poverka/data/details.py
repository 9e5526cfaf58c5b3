"""Details that are given after the run, when a document is made."""

import datetime
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from poverka.data.fields import Field, as_entered
from poverka.data.quantities import Unreadable
from poverka.errors import DataError, Problem
from poverka.record import Record
from poverka.record.formula import named_paths
from poverka.record.model import Value
from poverka.record.outline import InputStep
from poverka.record.reading import Reading
from poverka.support.spelling import suggestion
from poverka.text import Text


def with_details(record: Record, details: Mapping[str, object]) -> Record:
    """A copy whose `values` have these details; a blank removes one. Raises DataError with every fault.

    The copy is for making documents. It is not the record of the run, and is not to be saved or replayed.
    """
    if not details:
        return record
    reading = Reading(record, "en")
    values, problems = dict(record.values), []
    for key, given in details.items():
        try:
            field = Field(_detail(reading, key))
            entered = as_entered(given)
            if entered is None:
                values.pop(key, None)
            else:
                values[key] = Value(_plain(field.read(entered), field), field.unit.pint)
        except Unreadable as error:
            problems.append(Problem(key, error.message))
    if problems:
        raise DataError(problems)
    return replace(record, values=values)


def _plain(value: object, field: Field) -> float | str | bool:
    if isinstance(value, Decimal):
        return float(field.unit.from_si(value))
    if isinstance(value, datetime.date):
        return value.isoformat()
    return value if isinstance(value, bool) else str(value)


def _detail(reading: Reading, key: str) -> InputStep:
    step = reading.by_path.get(key)
    if step is None:
        hint = suggestion(key, [path for path, each in reading.by_path.items() if each.kind == "detail"])
        raise Unreadable(Text("there is no such detail", "такого реквизита нет") + ("; " + hint if hint else ""))
    if step.kind != "detail" or key in _used(reading):
        raise Unreadable(
            Text(
                "the run depends on this; to change it, correct the data and run again",
                "от этого зависит расчёт; чтобы изменить, исправьте данные и повторите его",
            )
        )
    parts = key.split(".")
    around = [reading.by_path[".".join(parts[:count])] for count in range(1, len(parts))]
    if step.listed or any(outer.kind == "repeat" for outer in around):
        raise Unreadable(
            Text("this detail has many values; give them in the data", "значений несколько; укажите их в данных")
        )
    if around and not reading.rows(around[-1]):
        raise Unreadable(
            Text(f"the run had no description of {around[-1].path}", f"при поверке не было описания {around[-1].path}")
        )
    return step


def _used(reading: Reading) -> set[str]:
    """What the formulas name. Due dates and `certifiable` checks are left out: a document tries them again."""
    steps = (step for step in reading.steps.values() if step.name != "in_date" and step.kind != "certifiable")
    return {path for step in steps for path in named_paths(*step.expressions)}
