"""Judging a record again, before a document is made of it."""

import dataclasses
import hashlib
from collections.abc import Mapping

from poverka.data.answers import Answers
from poverka.data.details import with_details
from poverka.data.fields import as_entered
from poverka.errors import DataError, PoverkaError
from poverka.loading.plans import plan_of_file
from poverka.loading.released import files_unlike_today, unreleased_files
from poverka.loading.sources import locate
from poverka.record import Record
from poverka.record.edits import is_edited
from poverka.record.model import Doubt, Entry
from poverka.record.outline import GroupStep, InputStep
from poverka.record.reading import Reading, path_of
from poverka.record.reviewed import Refusal, Review, Reviewed
from poverka.record.wording import VERDICTS
from poverka.replay import answers_of, disagreement, judged_again, program_of, replayed
from poverka.runtime.program import Program
from poverka.runtime.recorder import judge
from poverka.runtime.refusals import refusals_of
from poverka.runtime.twins import require_same_facts
from poverka.text import Text

_ENGINE = Text("the program's calculation", "расчёт в программе")
_TEXT = Text("the shipped text of the methodology", "поставляемый текст методики")


def reviewed(record: Record, details: Mapping[str, object]) -> Reviewed:
    """With the details that are given later. Raises PoverkaError for a record that was edited, and for a bad detail."""
    today, faults = replayed(record)
    if faults and (is_edited(record) or _contradicts_its_sources(record, today)):
        raise PoverkaError(disagreement(faults))
    detailed, changed = with_details(record, details), tuple(unreleased_files(record.methodology))
    review, doubts = Review(changed_files=changed), record.doubts
    if faults or today is None:
        review = dataclasses.replace(review, outdated=_outdated(_ENGINE, record, today))
    elif changed or not files_unlike_today(record.methodology):
        review, doubts = _review(today, program_of(record), details, changed), today.doubts
    else:
        # The text of an earlier release lacks the guards that were added since, so today's has its say.
        program = Program(plan_of_file(locate(record.methodology.id)))
        try:
            today = judged_again(record, program)
        except DataError:
            today = None
        if today is None or today.verdict != record.verdict:
            review = Review(outdated=_outdated(_TEXT, record, today))
        else:
            review, doubts = _review(today, program, details, ()), today.doubts
    if today and details.get("date") and not review.outdated:
        doubts = [*doubts, *_doubts_of_date(record, details)]
    contents = {field.name: getattr(detailed, field.name) for field in dataclasses.fields(Record)}
    contents["doubts"] = list({doubt.key: doubt for doubt in (*doubts, *record.doubts)}.values())
    return Reviewed(**contents, review=review)


def refusals(record: Record) -> dict[str, Refusal]:
    """The `certifiable` checks of its own methodology that do not hold, by id."""
    program = program_of(record)
    return refusals_of(program, answers_of(record, program), record.as_printed)


def _review(record: Record, program: Program, details: Mapping[str, object], changed: tuple[str, ...]) -> Review:
    require_same_facts(program, answers_of(record, program), details, record.as_printed)
    refused = refusals_of(program, _with_later(answers_of(record, program), details), record.as_printed)
    return Review(tuple(refused.values()), None, changed, _switched_off(record))


def _doubts_of_date(record: Record, details: Mapping[str, object]) -> list[Doubt]:
    """A date that is given later is held against the others, and against today, as one in the data would be."""
    program = program_of(record)
    try:
        later = judge(program, _with_later(answers_of(record, program), {"date": details["date"]}), record.as_printed)
    except DataError as error:
        raise PoverkaError("date: " + error.message) from None
    return [doubt for doubt in later.doubts if doubt.rule == "date"]


def _with_later(answers: Answers, details: Mapping[str, object]) -> Answers:
    for key, given in details.items():
        if (entered := as_entered(given)) is None:
            answers.remove(key)
        else:
            entry = Entry(key, entered, "data")
            answers.put(entry, answers.read(entry))
    return answers


def _switched_off(record: Record) -> tuple[Text, ...]:
    reading = Reading(record, "en")
    roles = {s.role for s in reading.steps.values() if isinstance(s, InputStep) and s.role and s.path in record.values}
    absent = (reading.by_path.get(path_of(address)) for address, count in record.rows.items() if not count)
    means = (step for step in absent if isinstance(step, GroupStep) and step.kind == "means" and reading.rows_at(step))
    return tuple(dict.fromkeys(step.title for step in means if roles & {step.name, *step.roles}))


def _contradicts_its_sources(record: Record, today: Record | None) -> bool:
    """No correction of the engine changes the hash of a text, or an answer that is read as it was."""
    sources = sorted(record.methodology.sources.items())
    digest = hashlib.sha256("".join(f"{name}\0{text}\0" for name, text in sources).encode(errors="replace"))
    if digest.hexdigest() != record.methodology.sha256:
        return True
    if record.digest or today is None:
        return False
    answered = {path_of(entry.address) for entry in record.inputs if entry.source != "default"}
    old, new = Reading(record, "en"), Reading(today, "en")
    rows = ((entry.address.rpartition(".")[0], path_of(entry.address)) for entry in record.inputs)
    pairs = ((old.value(path, row), new.value(path, row)) for row, path in rows if path in answered)
    unentered = (path for path, step in old.by_path.items() if step.kind == "detail" and path not in answered)
    return any(None not in pair and pair[0] != pair[1] for pair in pairs) or any(
        path in record.values and path not in today.values for path in unentered
    )


def _outdated(what: Text, record: Record, today: Record | None) -> Text:
    if today is None:
        outcome = Text("today its data give no result", "сейчас её данные не дают результата")
    elif today.verdict == record.verdict:
        outcome = Text(
            "today some values differ, and the verdict is the same", "сейчас часть значений иная, итог тот же"
        )
    else:
        outcome = Text("today the verdict is ", "сейчас итог — ") + VERDICTS[today.verdict]
    words = Text(
        "{what} has been corrected since this record was made: {outcome}; run the data again",
        "после создания этой записи исправлен {what}: {outcome}; повторите расчёт",
    )
    return words.format(what=what, outcome=outcome)
