"""Reading a record as a person does: values in their rows, rows by their titles, the verdict with its reasons."""

import functools
import itertools
import math
import re
from decimal import Decimal
from typing import Any

from poverka.maths.statistics import flat
from poverka.record.decision import OVERLOAD
from poverka.record.formula import Comparison, lone_path, named_paths
from poverka.record.model import Check, Correction, Doubt, ErratumUse, Missing, Wait
from poverka.record.numbers import exact, is_number, shown_number, unit_symbol, with_unit, without_unit
from poverka.record.outline import (
    NUMERIC,
    QUOTED,
    BranchStep,
    EachStep,
    GroupStep,
    InputStep,
    LetStep,
    OperationStep,
    RepeatStep,
    Step,
    ValuedStep,
    every_step,
)
from poverka.record.storage import Record
from poverka.record.wording import (
    VERDICTS,
    YES_NO,
    CheckWords,
    check_limits,
    check_places,
    check_words,
    clause_words,
    date_words,
    duration,
    erratum_words,
    telling_places,
)
from poverka.support.patterns import deferred_pattern
from poverka.text import Language, Text, joined
from poverka.units import UnitError, parse_unit

_MOST_REASONS = 20
_ROW_NUMBER = re.compile(r"\[(\d+)\]")
_UNLABELLED = {
    "repeat": "Строка", "operation": "Операция", "means": "Средство поверки", "require": "Требование",
    "condition": "Условие", "need": "Достаточность данных", "advise": "Рекомендация",
}  # fmt: skip
_TYPED_ANSWERS = {"yes": True, "y": True, "true": True, "no": False, "n": False, "false": False}
_TYPED_QUANTITY = deferred_pattern(r"([-+−]?[0-9][0-9 ]*?(?:[.,][0-9]*)?(?:[eE][-+]?[0-9]+)?) *([^\d .,].*)?")
_TYPED_NUMBER = deferred_pattern(r"\W*([0-9]+)[.,]([0-9]{1,20})(?![0-9eEеЕ])")


def row_numbers(row: str) -> list[int]:
    return [*map(int, _ROW_NUMBER.findall(row))]


@functools.lru_cache(maxsize=4096)
def _shared_numbers(path: str, row: str) -> list[int]:
    """Those of a row, as far as it lies in the repeats of a path."""
    pairs = zip(path.split("."), row.split("."), strict=False)
    shared = itertools.takewhile(lambda pair: pair[1].partition("[")[0] == pair[0], pairs)
    return [number for _, part in shared for number in row_numbers(part)]


def path_of(address: str) -> str:
    return _ROW_NUMBER.sub("", address)


def numbers_in(value: object) -> list[float]:
    return [item for item in flat(value) if is_number(item)]


def subject_path(check: Step) -> str:
    """The key of the value that a check compares, if that is one name."""
    return lone_path(check.expression.subject) if isinstance(check.expression, Comparison) else ""


def shown_places(step: Step | None, unit: str) -> int | None:
    """The places that the methodology asks for a value, if it is in this unit."""
    return step.places if isinstance(step, LetStep) and step.unit == unit else None


def nearest(checks: list[Check]) -> Check:
    """The one with the least margin; before it, one that could not be made."""
    return min(checks, key=lambda check: (check.passed is not None, check.margin or 0))


def _converted(value: float, unit: str, own: str, step: Step | None) -> float:
    old, new = parse_unit(unit), parse_unit(own)
    if not (isinstance(step, ValuedStep) and step.type == "temperature"):
        old, new = old.meaning(point=False), new.meaning(point=False)
    return float(f"{new.from_si(old.to_si(exact(value))):.14e}")


def _as_read(entered: object, unit: str, value: float) -> str | None:
    """A reading with all its digits, though it came in another multiple of the unit: 1000.00 Ω is 1.00000 kΩ."""
    typed = _TYPED_QUANTITY.fullmatch(entered.strip()) if isinstance(entered, str) else None
    try:
        factor = parse_unit(typed[2] or unit).factor / parse_unit(unit).factor if typed else None
        number = Decimal(typed[1].replace(",", ".")) * factor.normalize() if typed and factor else None
    except (UnitError, ArithmeticError):
        return None
    return f"{number:f}" if number is not None and float(number) == value and abs(number.adjusted()) < 12 else None


class Reading:
    """A record in one language."""

    def __init__(self, record: Record, language: Language) -> None:
        self.record, self.language = record, language
        self.outline = record.methodology.outline
        self.steps = {step.id: step for step in every_step(self.outline.steps)}
        self.by_path: dict[str, Step] = {}
        self._makers: dict[str, list[Step]] = {}
        for step in self.steps.values():
            if step.path and step.kind not in ("each", "source"):
                self.by_path.setdefault(step.path, step)
                self._makers.setdefault(step.path, []).append(step)
        self.around = {inner.id: step for step in self.steps.values() for inner in step.steps}
        self.executed = {(each.step, each.row) for each in record.executed}
        self._entered: dict[int, dict[str, None]] = {}
        self.checks: dict[int, list[Check]] = {}
        for check in record.checks:
            self.checks.setdefault(check.step, []).append(check)

    def say(self, english: str, russian: str) -> str:
        return russian if self.language == "ru" else english

    def clause(self, clause: str) -> str:
        return clause_words(clause, self.language)

    def value(self, path: str, row: str = "", *, text: bool = False) -> Any:
        """The value as a formula in that row sees it: one value, or a column of the rows inside."""
        return self._at(path, row, "text" if text else "value")

    def _at(self, path: str, row: str, part: str) -> Any:
        value = getattr(self.record.values.get(path), part, None)
        for number in _shared_numbers(path.rpartition(".")[0], row) if row and value is not None else ():
            value = value[number - 1] if isinstance(value, list) and number <= len(value) else None
        return value

    def rows(self, step: Step, row: str = "") -> list[str]:
        """The addresses of the rows of a repeat, a `for each` or a group, inside `row`."""
        address = f"{row}.{step.path.rpartition('.')[2]}".lstrip(".")
        inside = step.path + "."
        columns = [self.value(path, row) for path in self.record.values if path.startswith(inside)]
        if self.by_path[step.path].kind != "repeat":
            return [address] if any(column is not None for column in columns) else []
        count = max((len(column) for column in columns if isinstance(column, list)), default=0)
        return [f"{address}[{number + 1}]" for number in range(count)]

    def rows_at(self, step: Step) -> list[str]:
        """The addresses of the rows in which the run went through a step (`""` outside any)."""
        return list(self._rows_at(step))

    def _rows_at(self, step: Step) -> dict[str, None]:
        outer = self.around.get(step.id)
        if outer is None:
            return {"": None}
        if outer.id not in self._entered:
            rows = self.rows_at(outer)
            if isinstance(outer, OperationStep | BranchStep):
                rows = [row for row in rows if (outer.id, row) in self.executed]
            elif isinstance(outer, RepeatStep | EachStep | GroupStep):
                rows = [inner for row in rows for inner in self.rows(outer, row)]
            self._entered[outer.id] = dict.fromkeys(rows)
        return self._entered[outer.id]

    def rows_with(self, step: Step) -> list[str]:
        """Those of them in which it has a value."""
        return [row for row in self.rows_at(step) if self.value(step.path, row) is not None]

    def maker(self, path: str, row: str) -> Step | None:
        """The step that gave a value: of several in different branches, the one that the run went through."""
        steps = self._makers.get(path, [])
        own_row = ".".join(row.split(".")[: path.count(".")])
        return next((step for step in steps[1:] if own_row in self._rows_at(step)), self.by_path.get(path))

    def shown(self, path: str, row: str = "", *, unit: bool = True, step: Step | None = None) -> str:
        """A value, rounded as the methodology asks or else sensibly; empty if there is none."""
        step = step or self.by_path.get(path)
        value = self.value(path, row)
        if value is None:
            return OVERLOAD(self.language) if self.is_overload(step, row) else ""
        if self.has_own_units(path):
            return self._in_own_units(value, self.record.values[path].unit, self._at(path, row, "units"), step)
        words = self.words(value, self.value(path, row, text=True), step)
        return f"{words} {unit_symbol(self.record.values[path].unit, self.language) if unit else ''}".rstrip()

    def with_own_unit(self, path: str, row: str, item: int | None = None) -> tuple[object, object, str]:
        """A value, or an item of its list, in the unit of its row; the record's spelling of it; and that unit."""
        unit, found = self.record.values[path].unit, (self._at(path, row, part) for part in ("value", "text", "units"))
        value, text, own = (each[item] if item is not None and isinstance(each, list) else each for each in found)
        if not is_number(value) or not isinstance(own, str):
            return value, text, unit
        address = f"{row}.{path.rpartition('.')[2]}".lstrip(".") + ("" if item is None else f"[{item + 1}]")
        if own != unit:
            value, text = _converted(value, unit, own, self.by_path.get(path)), None
        return value, _as_read(self._as_entered.get(address), own, value) or text, own

    @functools.cached_property
    def _as_entered(self) -> dict[str, object]:
        return {entry.address: entry.entered for entry in self.record.inputs}

    def title(self, step: Step, row: str = "") -> str:
        """Its label, with the values that it quotes as they are in that row.

        Without one, a Russian text has a value's symbol, or the kind of a step with an English name.
        """
        if step.phrase:
            return QUOTED.sub(lambda match: self.shown(match[1], row) or "—", step.phrase(self.language))
        if step.label or self.language == "en":
            return step.title(self.language)
        if isinstance(step, ValuedStep):
            return step.symbol("ru") if step.symbol else step.name
        return _UNLABELLED.get(step.kind, "") if re.search("[A-Za-z]{2}", step.name) else step.name

    def has_own_units(self, path: str) -> bool:
        """Its rows are shown each in its own unit, so `shown` always gives that."""
        return path in self.record.values and self.record.values[path].units is not None

    def _in_own_units(self, value: object, unit: str, own: object, step: Step | None) -> str:
        if isinstance(value, list):
            units = own if isinstance(own, list) else [own] * len(value)
            return "; ".join(self._in_own_units(each, unit, its, step) for each, its in zip(value, units, strict=False))
        if not is_number(value) or not isinstance(own, str):
            return self.words(value, None, step)
        number = _converted(value, unit, own, step)
        return with_unit(self.number(number, None, step), own, self.language)

    def is_overload(self, step: Step | None, row: str) -> bool:
        return isinstance(step, InputStep) and step.overload and f"{row}.{step.name}".lstrip(".") in self._given

    @functools.cached_property
    def _given(self) -> set[str]:
        return {entry.address for entry in self.record.inputs}

    def words(self, value: object, text: object, step: Step | None) -> str:
        """A value of a step, without its unit. `text` is the record's own spelling of it, if it has one."""
        if isinstance(value, list):
            texts = text if isinstance(text, list) else [None] * len(value)
            items = [self.words(item, digits, step) for item, digits in zip(value, texts, strict=False)]
            return "; ".join(
                f"({item})" if isinstance(v, list) else item for item, v in zip(items, value, strict=False)
            )
        if isinstance(value, bool):
            return YES_NO[value](self.language)
        if isinstance(value, float | int):
            unit = step.unit if isinstance(step, ValuedStep) else ""
            return without_unit(self.number(value, text, step), unit, self.language)
        if value is None:
            return "—"
        if isinstance(step, ValuedStep) and step.type == "date":
            return date_words(str(value), self.language)
        labels = (
            option.label for option in (step.options if isinstance(step, InputStep) else ()) if option.value == value
        )
        label = next(labels, None)
        return label(self.language) if label else str(value)

    def number(self, value: float, text: object, step: Step | None, spare_digits: int = 0) -> str:
        """With a decimal point. A reading keeps its zeros, and what failed a check has the digits that show it."""
        if step is None:
            return text if isinstance(text, str) else shown_number(value)
        if isinstance(step, InputStep):
            return (
                text
                if isinstance(text, str)
                else shown_number(value, places=self._typed_places.get((step.path, abs(value))), most_exact=12)
            )
        places, digits = (step.places, step.digits) if isinstance(step, LetStep) else (None, None)
        if isinstance(text, str) and places is digits is None:
            return text
        shown = shown_number(value, places=places, digits=digits)
        if spare_digits and float(shown) != value:
            places = None if places is None else places + spare_digits
            shown = shown_number(value, places=places, digits=digits and digits + spare_digits)
        least = self._disputed_places.get(step.path)
        if least is not None and float(shown) != value and -int(Decimal(shown).as_tuple().exponent) < least:
            return shown_number(value, places=least)
        return shown

    @functools.cached_property
    def _typed_places(self) -> dict[tuple[str, float], int]:
        typed = ((entry.address, _TYPED_NUMBER.match(str(entry.entered))) for entry in self.record.inputs)
        return {(path_of(address), float(f"{n[1]}.{n[2]}")): len(n[2]) for address, n in typed if n}

    @functools.cached_property
    def _disputed_places(self) -> dict[str, int]:
        """For each value that a failed check names, the places with which it does not seem to be within the limit."""
        failed: dict[tuple[str, str], list[Check]] = {}
        for check in self.record.checks:
            if check.passed is False and isinstance(check.value, float | int):
                for path in set(named_paths(self.steps[check.step].expression)) & self.record.values.keys():
                    failed.setdefault((path, check.unit), []).append(check)
        least: dict[str, int] = {}
        for (path, unit), checks in failed.items():
            own, checked = parse_unit(self.record.values[path].unit), parse_unit(unit)
            if own.dimension != checked.dimension:
                continue
            places = max(check_places(check, 0) for check in checks)
            for check in checks:
                # Of a list, the record's check has only the worst item; others may be just beyond the limit.
                if check.item and own == checked:
                    items = [abs(exact(n)) for n in numbers_in(self.value(path, check.row))]
                    places = telling_places(items, [abs(end) for end in check_limits(check)], places)
            places += math.ceil((own.factor / checked.factor).log10())
            least[path] = max(least.get(path, 0), places)
        return least

    def row_key(self, path: str) -> Step | None:
        """The value that titles the rows of a repeat: its `by`."""
        repeat = self.by_path.get(path)
        return self.by_path.get(f"{path}.{repeat.by}") if isinstance(repeat, RepeatStep) else None

    def row_name(self, row: str) -> str:
        """What tells a row from the others of its repeat: the value of its `by`, or else its number."""
        repeat = self.by_path.get(path_of(row))
        names = repeat.titles if isinstance(repeat, RepeatStep) else ()
        name = ", ".join(filter(None, (self.shown(f"{path_of(row)}.{each}", row) for each in names)))
        return name or "".join(map(str, row_numbers(row.rpartition(".")[2])))

    def row_title(self, row: str, *, short: bool = False) -> str:
        """`Weight 200 g, cycle 2`; if `short`, without the word for the outermost row."""
        titles, address = [], ""
        for part in filter(None, row.split(".")):
            address = f"{address}.{part}".lstrip(".")
            step = self.by_path.get(path_of(address))
            if step is None:
                titles.append(part)
                continue
            name = self.row_name(address)
            titles.append(name if short and name and not titles else f"{self.title(step)} {name}".strip())
        return ", ".join(filter(None, titles))

    def check_words(self, check: Check) -> CheckWords:
        step = self.maker(subject_path(self.steps[check.step]), check.row)
        return check_words(check, self.language, shown_places(step, check.unit))

    def check_title(self, check: Check) -> str:
        step = self.steps[check.step]
        named = self.by_path.get(lone_path(step.expression))
        if step.phrase:
            return self.title(step, check.row)
        subject = self.by_path.get(subject_path(step)) if self.language == "ru" else None
        return self.title(next((each for each in (step, named, subject) if each and each.label), step))

    def reason(self, check: Check) -> str:
        """A failed check, in one sentence."""
        where = ", ".join(filter(None, (self.clause(check.clause), self.row_title(check.row))))
        title = self.check_title(check) + (f" ({where})" if where else "")
        unmet = "не соответствует" if check.kind == "require" else "не выполнено"
        if check.failed_items:
            items = joined("; ", check.failed_items)(self.language)
            return f"{title}: " + self.say("not so: ", unmet + " требованию" * (check.kind == "require") + ": ") + items
        if check.value is None:
            return f"{title}: " + self.say("not met", unmet)
        words = self.check_words(check)
        return f"{title}: {words.value}, " + self.say("limit ", "норма ") + words.limit

    def lack(self, missing: Missing, *, by_label: bool = False) -> str:
        place = self.place(missing.address)
        title = place if by_label else missing.address + f" ({place})" * (place != missing.address)
        if missing.have is None:
            step, row = self.steps.get(missing.step), missing.address.rpartition(".")[0]
            unjudged = self.say(": an overload, which no requirement judges", ": перегрузка, не оценённая требованиями")
            return title + unjudged * self.is_overload(step, row)
        if missing.need is None:
            return title + self.say(f": not finished after {missing.have}", f": ввод не закончен после {missing.have}")
        return title + self.say(
            f": {missing.have} of {missing.need} needed", f": есть {missing.have}, нужно {missing.need}"
        )

    def failed(self, kind: str) -> list[Check]:
        return [
            check
            for check in self.record.checks
            if check.kind == kind and check.passed is False and not check.superseded
        ]

    def worst_of(self, unmet: int) -> str:
        return self.say(f"the worst of {unmet} not met", f"худшее из {unmet} нарушений")

    def unmet(self, kind: str) -> list[str]:
        """A sentence for each failed check of a kind; for one that failed in several rows, about the worst."""
        failed = ([c for c in checks if c.kind == kind and c.passed is False] for checks in self.checks.values())
        return [self.reason(nearest(f)) + f" ({self.worst_of(len(f))})" * (len(f) > 1) for f in failed if f]

    def reasons(self, *, by_label: bool = False) -> list[str]:
        """Why the verdict is what it is; empty for a pass. What is missing has its address, unless `by_label`."""
        kind = {"fail": "require", "void": "condition", "incomplete": "need"}.get(self.record.verdict, "")
        reasons = [self.reason(check) for check in self.failed(kind)]
        if self.record.verdict == "incomplete":
            missing = self.record.missing
            lead = self.say("missing: ", "не хватает: ")
            reasons += [lead + self.lack(each, by_label=by_label) for each in missing[:_MOST_REASONS]]
            if more := len(missing[_MOST_REASONS:]):
                reasons.append(self.say(f"and {more} more", f"и ещё {more}"))
        return reasons

    def erratum(self, use: ErratumUse) -> str:
        erratum = next(each for each in self.outline.errata if each.id == use.id)
        form = (
            self.say("Used as printed.", "Применено как напечатано.")
            if use.form == "printed"
            else self.say("The corrected form is used.", "Применена исправленная запись.")
        )
        words = f"{erratum_words(erratum, self.language).rstrip('.')}. {form}"
        changed = use.instruments or {}
        others = [
            Text("No. ", "№ ") + f"{each.serial} — " + VERDICTS[changed[each.row]]
            for each in self.record.instruments
            if each.row in changed
        ]
        if use.other_verdict and not others:
            others = [
                Text("no result", "нет результата") if use.other_verdict == "error" else VERDICTS[use.other_verdict]
            ]
        changes = self.say("The other form changes the verdict", "Другая запись меняет итог")
        return f"{words} {changes}: {joined('; ', others)(self.language)}." if others else words

    def place(self, address: str) -> str:
        """An answer or a row by its labels: `Filling 2, Mass of the full pycnometer`."""
        row, _, last = address.rpartition(".")
        step = self.by_path.get(path_of(address))
        if not isinstance(step, ValuedStep):
            return self.row_title(address if step else row)
        item = "".join(f" ({number})" for number in row_numbers(last))
        return ", ".join(filter(None, (self.row_title(row), self.title(step) + item)))

    def doubt(self, doubt: Doubt) -> str:
        return ": ".join(filter(None, (self.place(doubt.address), doubt.message(self.language))))

    def confirmed(self) -> list[str]:
        """A sentence for each doubt that was confirmed."""
        lead = self.say(". Confirmed: ", ". Подтверждено: ")
        return [self.doubt(each.doubt) + lead + each.reason for each in self.record.confirmations if each.doubt]

    def entered(self, address: str, typed: str | bool | None) -> str:
        """An answer as it was typed, but in this language: an option by its label, a number with its unit."""
        asking = (each for each in self.steps.values() if isinstance(each, InputStep) and each.path == path_of(address))
        if not isinstance(typed, str) or (step := next(asking, None)) is None:
            return "" if typed is None else self.words(typed, None, None)
        if step.type in ("yes/no", "checklist") and typed.lower() in _TYPED_ANSWERS:
            return self.words(_TYPED_ANSWERS[typed.lower()], None, None)
        if step.type not in NUMERIC or not (quantity := _TYPED_QUANTITY.fullmatch(typed.strip())):
            return self.words(typed, None, step)
        try:
            return with_unit(quantity[1].replace(",", "."), quantity[2] or step.unit, self.language)
        except UnitError:
            return typed

    def correction(self, correction: Correction) -> str:
        old, new = (self.entered(correction.address, each) for each in (correction.old, correction.new))
        change = f"{self.place(correction.address)}: {old or '—'} → {new or self.say('withdrawn', 'отозвано')}"
        return f"{change} ({'; '.join(filter(None, (self.moment(correction.time), correction.reason)))})"

    def wait(self, wait: Wait) -> str:
        step = self.steps[wait.step]
        title = step.label(self.language) if step.label else self.say("Wait", "Выдержка")
        where = ", ".join(filter(None, (self.clause(step.clause), self.row_title(wait.address.rpartition(".")[0]))))
        whole = duration(wait.seconds)
        lasted = whole if not wait.skipped else duration(wait.waited or 0) + self.say(" of ", " из ") + whole
        return f"{title}{f' ({where})' if where else ''}: {lasted}"

    def moment(self, time: str) -> str:
        return f"{date_words(time[:10], self.language)} {time[11:16]}"
