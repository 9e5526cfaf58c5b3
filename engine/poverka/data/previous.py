"""Inputs that the record of an earlier verification can supply, such as a hydrometer's corrections."""

from collections import Counter

from poverka.data.answers import Answers
from poverka.errors import DataError, Problem
from poverka.maths.statistics import flat
from poverka.record import Record
from poverka.record.outline import InputStep, Outline, every_step
from poverka.text import Text


def offer_previous(answers: Answers, outline: Outline, record: Record, file: str = "") -> None:
    """The run takes an offer when it reaches the input unanswered. The serial numbers must agree."""
    if cause := _objection(answers, outline, record):
        raise _refusal(cause, file)
    if "serial" in record.values:
        answers.load({"serial": record.values["serial"].value}, "previous", file)
    for step in every_step(outline.steps):
        level = step.path.removesuffix(step.name)
        if isinstance(step, InputStep) and step.previous and (earlier := record.values.get(level + step.previous)):
            keys = record.values.get(level + step.by) if step.by else None
            values = flat(earlier.value)
            named = flat(keys.value) if keys else [""] * len(values)
            counts = Counter(map(str, named))
            answers.offers[step.path] = {
                str(key): f"{value} {earlier.unit}".strip()
                for key, value in zip(named, values, strict=False)
                if value is not None and counts[str(key)] == 1
            }
    if not any(answers.offers.values()):
        raise _refusal(Text("this methodology takes nothing from it", "эта методика ничего из неё не берёт"), file)


def _objection(answers: Answers, outline: Outline, record: Record) -> Text | None:
    serial, date = (record.values[key].value if key in record.values else None for key in ("serial", "date"))
    if record.methodology.id != outline.id:
        return Text(f"it is a record of {record.methodology.id}", f"это запись по методике {record.methodology.id}")
    if record.verdict != "pass":
        return Text(f"its verdict is {record.verdict}, not pass", f"её итог — {record.verdict}, а не pass")
    if any(use.form == "printed" for use in record.errata):
        return Text("it was computed with the document's errata", "она вычислена по тексту с опечатками")
    if serial is not None and str(answers.values.get("serial", serial)) != str(serial):
        return Text(f"it is of serial number {serial}", f"она относится к заводскому номеру {serial}")
    if date is not None and str(answers.values.get("date", date)) < str(date):
        return Text(f"its date, {date}, is later than this one's", f"её дата, {date}, позже даты этой поверки")
    return None


def _refusal(cause: Text, file: str) -> DataError:
    refused = Text("the previous record cannot be used: ", "предыдущая запись не подходит: ")
    return DataError([Problem("", refused + cause)], file)
