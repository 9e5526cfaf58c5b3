"""The record of a standard's own calibration, as the source of its table."""

from collections.abc import Callable
from pathlib import Path

from poverka.data.fields import Field
from poverka.data.form import Form
from poverka.data.quantities import Unreadable
from poverka.errors import PoverkaError
from poverka.record import Record
from poverka.record.storage import read_record
from poverka.text import Text

Replay = Callable[[Record], Record | Text]
"""Gives a record as its methodology and inputs make it today, or why it cannot be relied on."""


def sound_calibration(path: Path, day: object, replay: Replay) -> Record:
    """Raises Unreadable unless it is a clean pass, made by that day."""
    try:
        record = replay(read_record(path))
    except PoverkaError as error:
        raise Unreadable(error.message) from None
    if cause := record if isinstance(record, Text) else _objection(record, day):
        raise Unreadable(Text("this record cannot be used: ", "эта запись не подходит: ") + cause)
    assert isinstance(record, Record)
    return record


def _objection(record: Record, day: object) -> Text | None:
    date = record.values["date"].value if "date" in record.values else None
    if record.verdict != "pass":
        return Text(f"its verdict is {record.verdict}, not pass", f"её итог — {record.verdict}, а не pass")
    if record.simulated:
        return Text("its readings are simulated", "её показания получены от имитатора")
    if record.doubts:
        first = record.doubts[0]
        words = Text("it has a doubt that nobody has confirmed: ", "в ней есть неподтверждённое сомнение: ")
        return words + f"{first.address}: " * bool(first.address) + first.message
    if any(use.form == "printed" for use in record.errata):
        return Text("it was computed with the document's errata", "она вычислена по тексту с опечатками")
    if date is not None and str(day) < str(date):
        return Text(f"its date, {date}, is later than this run's", f"её дата, {date}, позже даты этой поверки")
    return None


def recorded_rows(record: Record, table: Form) -> list[dict[str, str]]:
    """The rows of the record's repeat that is named as the table, with the values that are named as its columns."""
    rows: list[dict[str, str]] = [{} for _ in range(record.rows.get(table.name, 0))]
    for name, column in table.entries.items():
        found = record.values.get(f"{table.name}.{name}")
        if found and isinstance(column, Field) and isinstance(found.value, list):
            for row, value in zip(rows, found.value, strict=False):
                if value is not None and not isinstance(value, list):
                    row[name] = as_written(value, found.unit)
    return [row for row in rows if row]


def as_written(value: object, unit: str) -> str:
    return f"{str(value).removesuffix('.0') if isinstance(value, float) else value} {unit}".strip()
