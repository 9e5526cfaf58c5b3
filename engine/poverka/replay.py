"""Recomputing a record from the methodology and the inputs that it holds."""

import datetime
import functools
import os
from pathlib import Path

from poverka.data.answers import Answers
from poverka.errors import DataError, PoverkaError
from poverka.loading.plans import plan_of_sources
from poverka.record import Record
from poverka.record.differences import differences
from poverka.record.digest import is_unsealed
from poverka.record.edits import is_edited
from poverka.record.model import Doubt
from poverka.record.outline import every_step
from poverka.record.storage import read_record
from poverka.runtime.program import Program
from poverka.runtime.recorder import judge
from poverka.text import Text, joined

_MOST_TOLD = 20
_UNSEALED = Text("digest: the record was changed after it was saved", "digest: запись изменена после сохранения")


def recompute(record: Record | str | os.PathLike[str]) -> list[Text]:
    """What `poverka replay` finds in a record or its file: all that does not agree, and nothing for a sound one."""
    return replay(record if isinstance(record, Record) else read_record(Path(record)))


def replay(record: Record) -> list[Text]:
    return replayed(record)[1]


def replayed(record: Record) -> tuple[Record | None, list[Text]]:
    """The record that its methodology and inputs give now, if any; and the faults. No file is read but the cache."""
    try:
        program = program_of(record)
    except PoverkaError as error:
        faulty = Text("the methodology in it has faults:\n", "в сохранённой методике есть ошибки:\n")
        return None, [faulty + error.message]
    try:
        recomputed = judged_again(record, program)
    except DataError as error:
        return None, [Text("its inputs give no result: ", "по сохранённым данным нет результата: ") + error.message]
    faults = [difference.message for difference in differences(record, recomputed)] + _other_doubts(record, recomputed)
    return recomputed, faults or [_UNSEALED] * is_unsealed(record)


def as_of_today(record: Record) -> Record | Text:
    """The record, judged again if an earlier engine computed it in another way; or why it cannot be relied on."""
    today, faults = replayed(record)
    if faults and (today is None or is_edited(record)):
        return (
            Text("it does not agree with its own inputs: ", "она не сходится с пересчётом по её данным: ") + faults[0]
        )
    return today if faults and today else record


def program_of(record: Record) -> Program:
    return _program(record.methodology.main, tuple(record.methodology.sources.items()))


@functools.lru_cache(maxsize=4)
def _program(main: str, sources: tuple[tuple[str, str], ...]) -> Program:
    return Program(plan_of_sources(main, dict(sources)))


def answers_of(record: Record, program: Program) -> Answers:
    answers = Answers(program.form)
    answers.restore(record.inputs, record.rows, record.open_rows)
    answers.confirmations = {each.key: each for each in record.confirmations}
    answers.doubts = [doubt for doubt in _raised(record) if doubt.carried]
    return answers


def judged_again(record: Record, program: Program) -> Record:
    """Raises DataError."""
    return judge(program, answers_of(record, program), record.as_printed, _moment(record))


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
