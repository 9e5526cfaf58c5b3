"""One fact under two keys: a standard detail is held against the methodology's own value, or taken for it."""

import decimal
from collections.abc import Iterator, Mapping
from decimal import Decimal

from poverka.data.answers import Answers
from poverka.data.form import Form
from poverka.data.quantities import read_quantity
from poverka.data.tree_loader import load_tree
from poverka.errors import DataError, Problem
from poverka.maths.decimals import CONTEXT
from poverka.record.model import Entry
from poverka.record.outline import InputStep, ShownStep
from poverka.record.quoting import quoted
from poverka.record.reading import path_of
from poverka.record.twins import Twin
from poverka.runtime.findings import Findings
from poverka.runtime.frames import Frame
from poverka.runtime.program import Program
from poverka.runtime.recorder import judge
from poverka.runtime.walk import Walk
from poverka.text import Text
from poverka.units import parse_unit

_DIFFERS = Text(
    "it is '{stated}', but {own} ({title}) is {value}. These are one fact: correct {own}, or leave {key} out",
    "здесь «{stated}», а {own} ({title}) — {value}. Это одно и то же: исправьте {own} или не указывайте {key}",
)
_BREAKS = Text(
    "'{stated}' stands for {own}, and breaks a condition of the verification: {title}",
    "«{stated}» заменяет {own} и нарушает условие поверки: {title}",
)
_OTHER_VERDICT = Text(
    "with this as {own}, the run has another verdict; put it in the data and run again",
    "если принять это за {own}, итог поверки другой; укажите это в данных и повторите расчёт",
)


def take_lone_twins(program: Program, answers: Answers) -> None:
    for twin in _given(program, answers):
        if entry := as_own(twin, answers):
            answers.put(entry, answers.read(entry))


def as_own(twin: Twin, answers: Answers) -> Entry | None:
    """The twin's value as an answer to the methodology's own input, if that has none and can take it."""
    step, given = twin.input, answers.entries[twin.detail.name]
    if step is None or step.path in answers.entries:
        return None
    written = str(answers.values[given.address])
    if twin.is_air:
        written = f"{given.entered} {'' if read_quantity(str(given.entered))[1] else twin.detail.unit}".strip()
    for entered in filter(None, (written, twin.named(written))):
        entry = Entry(step.path, entered, given.source, time=given.time)
        try:
            answers.read(entry)
        except DataError:
            continue
        return entry
    return None


def contradictions(program: Program, answers: Answers) -> list[Problem]:
    """Each has the address of its twin. The answers stay as they are."""
    twins = _given(program, answers)
    if not twins:
        return []
    with decimal.localcontext(CONTEXT):
        walk = Walk(program, answers.copy(), lambda erratum: False).finish()
        causes = ((twin, _air(twin, walk) if twin.is_air else _name(twin, walk)) for twin in twins)
        return [Problem(twin.detail.name, cause) for twin, cause in causes if cause]


def require_same_facts(program: Program, answers: Answers, later: Mapping[str, object], as_printed: bool) -> None:
    """Raise DataError if details that are given after a run contradict it, or would have changed its verdict."""
    twins = {key: later[key] for key in program.twins if key in later}
    if not twins:
        return
    trial = answers.copy()
    for key in program.twins:
        trial.remove(key)
    load_tree(trial, twins, "data")
    if problems := contradictions(program, trial):
        raise DataError(problems)
    take_lone_twins(program, trial)
    own = sorted(trial.entries.keys() - answers.entries.keys() - twins.keys())
    if own and judge(program, trial, as_printed).verdict != judge(program, answers.copy(), as_printed).verdict:
        raise DataError([Problem(", ".join(twins), _OTHER_VERDICT.format(own=", ".join(own)))])


def _given(program: Program, answers: Answers) -> list[Twin]:
    return [twin for key, twin in program.twins.items() if key in answers.values]


def _taken(step: ShownStep, walk: Walk) -> Iterator[object]:
    """The values that the run has for a step, in every row."""
    if symbol := walk.program.symbols_by_path.get(step.path):
        for value in (frame.slots[symbol.slot] for frame in walk.frames_by_scope[symbol.scope]):
            yield from value if isinstance(value, list) else [] if value is None else [value]


def _differs(twin: Twin, step: ShownStep, value: Text, answers: Answers) -> Text:
    key = twin.detail.name
    stated = answers.entries[key].entered
    return _DIFFERS.format(stated=stated, own=step.path, title=step.title, value=value, key=key)


def _name(twin: Twin, walk: Walk) -> Text | None:
    answers, step = walk.answers, twin.own[0]
    stated, own = answers.values[twin.detail.name], answers.values.get(step.path)
    if own is None and twin.input and step.path in answers.skipped:
        return _differs(twin, step, Text("not given", "не указано"), answers)
    if own is None and (twin.is_spare or step.path not in walk.findings.defaults):
        own = next(_taken(step, walk), None)
    if own is None:
        return None
    words = quoted(own, step.unit)
    differs = twin.differs(stated, words.en.split()[0] if type(own) is Decimal else own)
    return _differs(twin, step, words, answers) if differs else None


def _air(twin: Twin, walk: Walk) -> Text | None:
    """It must lie among the readings, to its own last digit; or, before any, meet their conditions."""
    answers, key = walk.answers, twin.detail.name
    steps = {step.path: step for step in twin.own}
    taken = [(value, step) for step in steps.values() for value in _taken(step, walk) if type(value) is Decimal]
    typed = [(value, steps[path]) for address, value in answers.values.items() if (path := path_of(address)) in steps]
    if readings := taken or typed:
        number, unit = read_quantity(str(answers.entries[key].entered))
        slack = (
            Decimal("0.5").scaleb(min(int(number.as_tuple().exponent), 0)) * parse_unit(unit or twin.detail.unit).factor
        )
        low, high = (end(value for value, _ in readings) for end in (min, max))
        if not low - slack <= answers.values[key] <= high + slack:
            step = readings[0][1]
            words = quoted(low, step.unit) + " … " + quoted(high, step.unit) if low < high else quoted(low, step.unit)
            return _differs(twin, step, words, answers)
    return None if taken else _broken_condition(twin, walk)


class _ConditionsOnly(Findings):
    """So that a walk goes on past a failed requirement."""

    def judges(self, kind: str, frame: Frame) -> bool:
        return kind == "condition"


def _broken_condition(twin: Twin, walk: Walk) -> Text | None:
    program, answers, key = walk.program, walk.answers.copy(), twin.detail.name
    for step in twin.own:
        if isinstance(step, InputStep) and (address := _first_address(step, answers)):
            answers.reach(address)
            answers.put(Entry(address, answers.entries[key].entered, "data"), answers.values[key])
    trial = Walk(program, answers, lambda erratum: False)
    trial.findings = _ConditionsOnly(program, answers)
    paths = {step.path for step in twin.own}
    for check, outcome in trial.finish().findings.checks.values():
        behind = (program.plan.symbols[each].path for each in program.needs(program.check_symbols[check.id]))
        if outcome and not outcome.passed and (own := next((path for path in behind if path in paths), None)):
            where = Text(f" (§{check.clause})", f" (п. {check.clause})") if check.clause else ""
            title = check.title + where + (": " + told if (told := outcome.told()) else "")
            return _BREAKS.format(stated=answers.entries[key].entered, own=own, title=title)
    return None


def _first_address(step: InputStep, answers: Answers) -> str:
    """Empty for an input of an optional part that the data do not have."""
    form, prefix = answers.form, ""
    for name in step.path.split(".")[:-1]:
        inner = form.entries[name]
        if not isinstance(inner, Form) or (
            inner.step and inner.step.optional and not answers.counts.get(prefix + name)
        ):
            return ""
        form, prefix = inner, prefix + name + ("[1]." if inner.repeated else ".")
    return prefix + step.name + "[1]" * step.listed
