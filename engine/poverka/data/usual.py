"""A lab's usual answers to a methodology: what a run takes without asking, unless the data say otherwise."""

import re
from collections.abc import Iterator, Mapping

from poverka.data.fields import Entered, Field, as_entered
from poverka.data.form import Form
from poverka.data.quantities import Unreadable
from poverka.data.words import read_yes_no
from poverka.record.outline import INSTRUMENT_DETAILS, NUMERIC
from poverka.support import limits
from poverka.support.spelling import suggestion
from poverka.text import Text

USUAL = "usual"
"""The `origin` of an entry that is a usual answer."""

_OWN = {*INSTRUMENT_DETAILS, "date"} - {"owner", "owner_address", "manufacturer", "modification"}
_OBSERVED = Text(
    "a reading or the result of an inspection is never a usual answer",
    "показание или результат осмотра не может быть обычным ответом",
)
_UNMARKED = Text(
    "this may be a reading. If it is known beforehand, mark its input 'may be usual' in the methodology",
    "это может быть показанием. Если величина известна заранее, пометьте её вход в методике «may be usual»",
)
_OF_A_RUN = Text("each verification has its own", "у каждой поверки это своё")
_OF_A_MEANS = Text(
    "this describes a means of verification; its place is under [standards]",
    "это описание средства поверки; его место — в [standards]",
)
_NEEDED = Text(
    "this input has no default and cannot be left out", "у этого входа нет значения по умолчанию, и он обязателен"
)
_A_COUNT = Text(
    "give the usual number of rows, or false for only those that are required",
    "укажите обычное число строк или false, если нужны только обязательные",
)


def by_path(table: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, object]]:
    """TOML reads `weights.alloy` as a table in a table."""
    for key, value in table.items():
        if isinstance(value, Mapping) and prefix.count(".") < limits.NESTING.most:
            yield from by_path(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def usual_answer(form: Form, path: str, written: object) -> str:
    """As a run keeps it: empty to take the default, and for rows or an optional part how many there are.

    Raises Unreadable.
    """
    entry, entered = _entry(form, path), as_entered(written)
    if isinstance(entry, Form):
        return _for_rows(entry, entered) if entry.repeated else _for_a_part(entry, entered)
    if entered is None:
        if not any(step.optional or step.formula is not None for step in entry.uses.inputs(path)):
            raise Unreadable(_NEEDED)
        return ""
    if objection := _objection(entry):
        raise Unreadable(objection)
    entry.read(entered)
    return str(entered).lower() if isinstance(entered, bool) else entered


def _entry(form: Form, path: str) -> Field | Form:
    found: Field | Form = form
    for name in path.split("."):
        known = found.entries if isinstance(found, Form) else {}
        if name not in known:
            homes = [each for each in form.paths() if each.rpartition(".")[2] == name]
            hint = Text("write ", "пишите ") + homes[0] if homes else suggestion(name, known)
            hint = hint or suggestion(re.sub(r"\[\d*\]", "", path), form.paths())
            unknown = Text("unknown key", "неизвестный ключ")
            raise Unreadable(unknown + "; " + hint if hint else unknown)
        found = known[name]
        if isinstance(found, Form) and found.is_means:
            raise Unreadable(_OF_A_MEANS)
    return found


def _for_a_part(part: Form, entered: Entered | None) -> str:
    if not (part.step and part.step.optional):
        raise Unreadable(Text("this part is not optional", "эта часть обязательна"))
    return str(int(entered is not None and read_yes_no(entered)))


def _for_rows(rows: Form, entered: Entered | None) -> str:
    if rows.step and rows.step.formula:
        raise Unreadable(Text("the methodology prescribes these rows", "эти строки заданы методикой"))
    if not entered:
        return "0"
    if not re.fullmatch("[0-9]{1,3}", str(entered).strip()):
        raise Unreadable(_A_COUNT)
    return str(int(entered))


def _objection(field: Field) -> Text | None:
    """Why it cannot be the same from one verification to the next."""
    steps = field.uses.inputs(field.step.path)
    step = steps[0]
    if step.name in _OWN or step.prescribed or step.type == "date":
        return _OF_A_RUN
    if any(each.role or each.carry or each.listed or each.like or each.overload for each in steps):
        return _OBSERVED
    if step.type in ("checklist", "version") or (step.kind == "detail" and step.name.startswith("ambient_")):
        return _OBSERVED
    if any(each.may_be_usual for each in steps):
        return None
    if field.uses.is_judged(step, ("require", "condition") if step.type == "yes/no" else ("require",)):
        return _OBSERVED
    is_free = step.kind == "input" and step.type in (*NUMERIC, "yes/no") and not step.options
    return _UNMARKED if is_free and all(each.formula is None for each in steps) else None
