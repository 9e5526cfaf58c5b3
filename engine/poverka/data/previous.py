"""Inputs that the record of an earlier verification can supply, such as a hydrometer's corrections."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import cast

from poverka.data.answers import Answers
from poverka.data.fields import Field
from poverka.data.form import Form
from poverka.data.tree_loader import load_tree
from poverka.errors import DataError, Problem
from poverka.maths.statistics import flat
from poverka.record import Record
from poverka.record.outline import InputStep, Outline, RepeatStep, every_step
from poverka.record.quoting import recorder
from poverka.record.reading import path_of
from poverka.record.simulation import is_simulated
from poverka.support.spelling import folded
from poverka.text import Text, joined
from poverka.units import parse_unit

_ROWS = "[]"
EARLIER_DAY = "[date]"
"""Among the offers: the date of the earlier record."""
_LEFT_OUT = Text(
    "the previous record has rows that these data lack ({title}: {keys}). Add them, or state the reduced_scope",
    "в предыдущей записи есть строки, которых нет в данных ({title}: {keys}). "
    "Добавьте их или укажите сокращённый объём поверки (reduced_scope)",
)
_IN_DOUBT = Text(
    "the previous record has doubts that nobody has confirmed: ", "в предыдущей записи есть неподтверждённые сомнения: "
)


def offer_previous(
    answers: Answers, outline: Outline, stored: Record, judged: Callable[[Record], Record | Text], file: str = ""
) -> None:
    """The run takes an offer when it reaches the input unanswered. The serial numbers must agree."""
    record = _objection(answers, outline, stored) or judged(stored)
    if isinstance(record, Text):
        raise _refusal(record, file)
    if cause := _objection(answers, outline, record):
        raise _refusal(cause, file)
    if record.doubts:
        told = joined("; ", [f"{each.address}: " * bool(each.address) + each.message for each in record.doubts])
        answers.doubt("previous", Problem("", _IN_DOUBT + told))
    if "serial" in record.values:
        load_tree(answers, {"serial": record.values["serial"].value}, "previous", file)
    for step in every_step(outline.steps):
        level = step.path.removesuffix(step.name)
        if isinstance(step, InputStep) and step.previous and (earlier := record.values.get(level + step.previous)):
            keys = record.values.get(level + step.by) if step.by else None
            unit, offers = parse_unit(earlier.unit).plain.pint, answers.offers.setdefault(step.path, {})
            for owner, values, named in _by_instrument(record, step, earlier.value, keys and keys.value):
                counts = Counter(map(str, named))
                offers |= {
                    owner + str(key): f"{value} {unit}".strip()
                    for key, value in zip(named, values, strict=False)
                    if value is not None and counts[str(key)] == 1
                }
    if not any(answers.offers.values()):
        raise _refusal(Text("this methodology takes nothing from it", "эта методика ничего из неё не берёт"), file)
    if "date" in record.values:
        answers.offers[EARLIER_DAY] = {"": str(record.values["date"].value)}
    for step in every_step(outline.steps) if not record.instruments else ():
        if isinstance(step, InputStep) and step.previous and step.by:
            path = step.path.removesuffix(step.name) + step.by
            keys = record.values[path].value if path in record.values else None
            # Rows inside rows have no one list of keys.
            if isinstance(keys, list) and not any(isinstance(key, list) for key in keys):
                counts = Counter(str(key) for key in keys if key is not None)
                answers.offers[path + _ROWS] = {key: str(count) for key, count in counts.items()}


def _by_instrument(
    record: Record, step: InputStep, values: object, keys: object
) -> Iterator[tuple[str, list[object], list[object]]]:
    """The earlier values and their keys, under what the keys of one instrument's offers start with."""
    own = [(of_instrument(each.serial), int(each.row[:-1].partition("[")[2]) - 1) for each in record.instruments]
    if own and step.path.startswith(record.instruments[0].row.partition("[")[0] + "."):
        parts = [(owner, cast(list[object], values)[at], keys and cast(list[object], keys)[at]) for owner, at in own]
    else:
        serial = record.values.get("serial")
        parts = [(owner, values, keys) for owner in ("", *([of_instrument(serial.value)] if serial else []))]
    for owner, value, key in parts:
        yield owner, flat(value), flat(key) if step.by and keys else [""] * len(flat(value))


def of_instrument(serial: object) -> str:
    return f"{folded(str(serial))}\t"


def row_key(answers: Answers, address: str) -> str:
    """The answer by which a row is matched, as a record writes it."""
    found = answers.form.at(address)
    return str(recorder(found[0].unit)(answers.values.get(address))) if found and isinstance(found[0], Field) else ""


def rows_left_out(answers: Answers, repeat: RepeatStep, address: str, count: int) -> Text | None:
    """Why a finished repeat does not cover the rows of the previous record, unless a reduced scope is stated."""
    found = answers.form.at(address)
    if "reduced_scope" in answers.values or answers.values.get("scope_reduced") is True or not found:
        return None
    for name, field in found[0].entries.items() if isinstance(found[0], Form) else ():
        earlier = answers.offers.get(f"{repeat.path}.{name}{_ROWS}")
        addresses = [f"{address}[{number + 1}].{name}" for number in range(count if earlier else 0)]
        if earlier and isinstance(field, Field) and all(each in answers.values for each in addresses):
            keys = Counter(row_key(answers, each) for each in addresses)
            if lacking := [key for key, rows in earlier.items() if keys[key] < int(rows)]:
                shown = [key.removesuffix(".0") if field.is_numeric else key for key in lacking]
                return _LEFT_OUT.format(title=field.step.title, keys="; ".join(shown))
    return None


def _objection(answers: Answers, outline: Outline, record: Record) -> Text | None:
    serial, date = (record.values[key].value if key in record.values else None for key in ("serial", "date"))
    if record.methodology.id != outline.id:
        return Text(f"it is a record of {record.methodology.id}", f"это запись по методике {record.methodology.id}")
    if record.verdict != "pass":
        return Text(f"its verdict is {record.verdict}, not pass", f"её итог — {record.verdict}, а не pass")
    if is_simulated(record):
        return Text("it is of a run with a simulated instrument", "это запись пробного запуска с имитатором")
    if any(use.form == "printed" for use in record.errata):
        return Text("it was computed with the document's errata", "она вычислена по тексту с опечатками")
    if serial is not None and str(answers.values.get("serial", serial)) != str(serial):
        return Text(f"it is of serial number {serial}", f"она относится к заводскому номеру {serial}")
    benches = (step.path for step in every_step(outline.steps) if step.kind == "repeat" and step.instruments)
    paths = {"serial", *(f"{path}.serial" for path in benches)}
    own = {str(value) for address, value in answers.values.items() if path_of(address) in paths}
    earlier = {each.serial for each in record.instruments} or {str(each) for each in [serial] if each is not None}
    if own and earlier and not {*map(folded, own)} & {*map(folded, earlier)}:
        listed = ", ".join(sorted(earlier))
        return Text(f"it is of serial number {listed}", f"она относится к заводскому номеру {listed}")
    number = record.values["inventory_number"].value if "inventory_number" in record.values else None
    if (
        number
        and not earlier
        and (own or "inventory_number" in answers.values)
        and answers.values.get("inventory_number") != number
    ):
        return Text(f"it is of inventory number {number}", f"она относится к инвентарному номеру {number}")
    if date is not None and str(answers.values.get("date", date)) < str(date):
        return Text(f"its date, {date}, is later than this one's", f"её дата, {date}, позже даты этой поверки")
    return None


def _refusal(cause: Text, file: str) -> DataError:
    refused = Text("the previous record cannot be used: ", "предыдущая запись не подходит: ")
    return DataError([Problem("", refused + cause)], file)
