"""A record's values, dates and formulas as a printed page has them."""

import datetime
import functools

from poverka.errors import PoverkaError
from poverka.maths.statistics import flat
from poverka.record import Record
from poverka.record.decision import STATEMENTS
from poverka.record.formula import named_paths
from poverka.record.model import Check
from poverka.record.numbers import is_number, unit_symbol
from poverka.record.outline import NUMERIC, InputStep, LetStep, RepeatStep, ShownStep, Step
from poverka.record.particulars import KINDS, Particulars
from poverka.record.reading import subject_path
from poverka.record.wording import date_words
from poverka.reports.document import Span
from poverka.reports.formulas.notation import printed
from poverka.reports.formulas.symbols import is_quotation
from poverka.reports.formulas.typesetting import Typesetter
from poverka.text import Language, Text

BLANK = "__________"
CARRIED = "†"
_HELD = Text("conforms", "соответствует")
_FAILED = {
    "require": Text("does not conform", "не соответствует"),
    "condition": Text("not met", "не соблюдено"),
    "need": Text("not enough", "недостаточно"),
    "advise": Text("advice not followed", "рекомендация не выполнена"),
}


class Presenter:
    def __init__(self, record: Record, language: Language) -> None:
        _require_coherence(record)
        self.record, self.language = record, language
        self.particulars = Particulars(record, language)
        self.reading = self.particulars.reading
        self.say, self.detail = self.reading.say, self.particulars.text
        self.typeset = Typesetter(self.reading.outline, language)
        self.symbols = self.typeset.symbols
        kinds = self.reading.by_path.get("kind")
        offered = kinds.options if isinstance(kinds, InputStep) and not kinds.optional else ()
        asks_kind = any(option.value in KINDS for option in offered)
        is_claimed = self.particulars.kind or asks_kind or self.reading.outline.interval_months
        self.is_verification = bool(is_claimed) and not self.particulars.is_partial
        """If not, it is a measurement, a comparison or a control, which declares nothing fit or unfit."""
        self._failed_rows = {check.row.partition(".")[0] for check in self.reading.failed("require")}
        self.carried = {entry.address for entry in record.inputs if entry.source == "carried"}
        """The addresses of readings that were kept from an earlier row, and not taken again."""
        self.in_formulas = self._traced()
        """The keys of the results, and of all the values that results and checks are computed from."""

    @functools.cached_property
    def failed_by_a_hair(self) -> dict[tuple[str, str], Check]:
        """By path and row, the checks whose value is beyond its limit only in digits that a record's value lacks."""
        failed = (check for check in self.record.checks if check.passed is False and check.margin and not check.item)
        return {
            (subject_path(self.reading.steps[check.step]), check.row): check
            for check in failed
            if check.value in (check.lower, check.upper)
        }

    def _traced(self) -> set[str]:
        steps = self.reading.steps.values()
        lets: dict[str, list[Step]] = {}
        for step in (step for step in steps if step.kind == "let"):
            lets.setdefault(step.path, []).append(step)
        checks = (step for step in steps if step.kind in ("condition", "advise", "need"))
        paths = [step.path for step in steps if step.kind == "let" and (step.label or step.formula_number)]
        paths += [path for step in checks for path in named_paths(step.expression) if path in lets]
        paths += [
            p for step in steps if step.kind in ("budget", "source", "require") for p in named_paths(step.expression)
        ]
        traced: set[str] = set()
        while paths:
            if (path := paths.pop()) not in traced:
                traced.add(path)
                paths += [inner for step in lets.get(path, ()) for inner in named_paths(step.expression)]
                paths += [path.rpartition(".")[0]] * (path not in self.reading.by_path)
        return traced

    def value(self, step: Step, row: str = "", *, unit: bool = True) -> str:
        words = self.reading.shown(step.path, row, unit=unit, step=step)
        return printed(words) if self.is_numeric(step, row) else words

    def is_numeric(self, step: Step, row: str) -> bool:
        return all(item is None or is_number(item) for item in flat(self.reading.value(step.path, row)))

    def name(self, step: ShownStep, *, unit: bool = False, label: bool = True) -> list[Span]:
        """Its label, and its symbol if a formula has it: `Mass, full m_full, g`."""
        spans: list[Span] = [step.label(self.language)] if step.label and label else []
        if not spans or (step.type in NUMERIC and step.path in self.in_formulas):
            symbol = self.symbols(step.name, step.path)
            spans += [] if spans and is_quotation(symbol) else [*[" "] * len(spans), symbol]
        has_unit = unit and step.unit and not self.reading.has_own_units(step.path)
        return [*spans, ", " + printed(unit_symbol(step.unit, self.language))] if has_unit else spans

    def itemised_by(self, step: Step, path: str) -> str:
        """The outermost repeat for whose rows a list has one item each, if there is one."""
        reading, waiting, seen = self.reading, list[Step]([step]), {step.path}
        lists = [items for row in reading.rows_at(step) if (items := reading.value(path, row)) is not None]
        for each in waiting:
            per = each.per if isinstance(each, InputStep | RepeatStep) else ""
            repeat = reading.by_path.get(per or each.path.rpartition(".")[0])
            if isinstance(repeat, RepeatStep) and "." not in repeat.path and not path.startswith(repeat.path + "."):
                count = len(reading.rows(repeat))
                if all(len(items) == count and not any(isinstance(item, list) for item in items) for items in lists):
                    return repeat.path
            named = [key for key in named_paths(each.expression) if key not in seen and key in reading.by_path]
            seen.update(named)
            waiting += [reading.by_path[key] for key in named] if isinstance(each, LetStep) and each.listed else []
        return ""

    def outcome(self, check: Check) -> str:
        if check.passed is None:
            return self.say("not checked", "не проверено")
        if check.statement and check.statement.startswith("conditional"):
            return STATEMENTS[check.statement](self.language)
        return (_HELD if check.passed else _FAILED.get(check.kind, _FAILED["condition"]))(self.language)

    def cited(self, title: str, clause: str) -> str:
        return f"{title} ({self.reading.clause(clause).replace(' ', chr(0xA0))})" if clause else title

    def groups(self, path: str) -> str:
        """The labels of the groups that a value is in, such as a pass or a function of the instrument."""
        parts = path.split(".")
        around = (self.reading.by_path.get(".".join(parts[:end])) for end in range(1, len(parts)))
        return ". ".join(self.reading.title(each) for each in around if each and each.kind == "group" and each.label)

    def example(self, rows: list[str]) -> str:
        """The row to work out in full: one that failed, if there is one."""
        return next((row for row in rows if row.partition(".")[0] in self._failed_rows), rows[0])

    def day(self, date: datetime.date | None) -> str:
        return date_words(date.isoformat(), self.language) if date else ""


def _require_coherence(record: Record) -> None:
    """A protocol is made without computing anything, so it can only refuse a verdict that its own checks deny."""
    unmet = any(not check.passed for check in record.checks if check.kind != "advise" and not check.superseded)
    failed = any(check.passed is False and check.kind == "require" for check in record.checks)
    if (record.verdict == "pass" and (unmet or record.missing)) or (record.verdict == "fail" and not failed):
        raise PoverkaError(
            Text(
                "the record's verdict does not follow from its checks; `poverka replay` tells what was changed",
                "итог записи не следует из её проверок; что изменено, покажет `poverka replay`",
            )
        )
