"""Recomputing a record from the methodology and the inputs that it holds."""

import datetime

from poverka.data.answers import Answers
from poverka.errors import DataError, PoverkaError
from poverka.loading.plans import plan_of_sources
from poverka.loading.sources import finder_beside
from poverka.record import Record
from poverka.record.differences import differences
from poverka.record.model import Doubt
from poverka.record.outline import every_step
from poverka.runtime.program import Program
from poverka.runtime.recorder import judge
from poverka.shipped import METHODOLOGIES, SUFFIX, shipped_ids
from poverka.text import Text, joined

_MOST_TOLD = 20


def replay(record: Record) -> list[Text]:
    """All that does not agree; nothing for a sound record. No file is read but the cache."""
    try:
        program = Program(plan_of_sources(record.methodology.main, record.methodology.sources))
    except PoverkaError as error:
        return [Text("the methodology in it has faults:\n", "в сохранённой методике есть ошибки:\n") + error.message]
    try:
        answers = Answers(program.form)
        answers.restore(record.inputs, record.rows, record.open_rows)
        answers.confirmations = {each.key: each for each in record.confirmations}
        answers.doubts = [doubt for doubt in _raised(record) if doubt.carried]
        recomputed = judge(program, answers, record.as_printed, _moment(record))
    except DataError as error:
        return [Text("its inputs give no result: ", "по сохранённым данным нет результата: ") + error.message]
    return [difference.message for difference in differences(record, recomputed)] + _other_doubts(record, recomputed)


def _raised(record: Record) -> list[Doubt]:
    return [*record.doubts, *(each.doubt for each in record.confirmations if each.doubt)]


def _moment(record: Record) -> str:
    """What is in the future depends on when the record was made."""
    try:
        return datetime.date.fromisoformat(record.created[:10]).isoformat()
    except ValueError:
        return ""


def _other_doubts(record: Record, recomputed: Record) -> list[Text]:
    """A doubt that the record has lost. The general rules of another edition cannot be held against it."""
    stated = {
        "usual",
        *(step.name for step in every_step(record.methodology.outline.steps) if step.kind == "plausible"),
    }
    keys, same_rules = {doubt.key for doubt in record.doubts}, record.doubt_rules == recomputed.doubt_rules
    lost = (each for each in recomputed.doubts if each.key not in keys and (same_rules or each.rule in stated))
    words = Text("doubts: the record lacks this one: ", "doubts: в записи нет этого сомнения: ")
    return [words + f"{doubt.address}: " + doubt.message for doubt in lost]


def disagreement(faults: list[Text], *, everything: bool = False) -> Text:
    told = faults if everything else faults[:_MOST_TOLD]
    more = len(faults) - len(told)
    heading = Text(
        "the record does not agree with its own methodology and inputs:",
        "запись не сходится с пересчётом по её методике и данным:",
    )
    return joined("\n  ", [heading, *told, *([Text(f"and {more} more", f"и ещё {more}")] if more else [])])


def require_agreement(record: Record) -> None:
    """Raise PoverkaError for a record that was changed after its run, before a document is issued on it."""
    if faults := replay(record):
        raise PoverkaError(disagreement(faults))


def unlike_shipped(record: Record) -> list[str]:
    """If the record is of a shipped methodology: those of its files whose text is not the one shipped now."""
    methodology = record.methodology
    if methodology.id not in shipped_ids():
        return []
    find = finder_beside(METHODOLOGIES / f"{methodology.id}{SUFFIX}")
    return [
        name + SUFFIX
        for name, text in methodology.sources.items()
        if (shipped := find(methodology.id if name == methodology.main else name)) is None or shipped.text != text
    ]
