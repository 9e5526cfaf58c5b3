"""What an official document says of a verification, from the record alone. docs/exports.md has the conventions."""

import calendar
import datetime
import math
from dataclasses import fields, replace
from typing import Literal

from poverka.errors import PoverkaError
from poverka.record.numbers import exact, localised, shown_number, with_unit
from poverka.record.outline import InputStep, LetStep, Step, forbids_certificate
from poverka.record.parts import listed, parts_of
from poverka.record.reading import Reading, numbers_in
from poverka.record.reviewed import Review, Reviewed
from poverka.record.simulation import is_simulated
from poverka.record.storage import Record
from poverka.record.wording import VERDICTS
from poverka.support.frozen import Frozen
from poverka.text import Language, Text, joined
from poverka.units import parse_unit

Kind = Literal["primary", "periodic"]
KINDS: dict[Kind, Text] = {"primary": Text("primary", "первичная"), "periodic": Text("periodic", "периодическая")}

# The role of the inputs that measure each condition, its title, and the unit of its detail.
_AMBIENT = {
    "temperature": ("air_thermometer", Text("Air temperature", "Температура воздуха"), "degC"),
    "humidity": ("hygrometer", Text("Relative humidity", "Относительная влажность"), "%"),
    "pressure": ("barometer", Text("Air pressure", "Атмосферное давление"), "kPa"),
}


class Means(Frozen):
    """A means of verification that the run had described. A text that is not stated is empty."""

    address: str
    title: str
    """What the methodology calls it."""
    name: str
    type: str
    type_number: str
    serial: str
    standard_number: str
    year_made: str
    certificate: str
    due: datetime.date | None
    characteristics: tuple[tuple[str, str], ...]
    """The label and the value of all else that the methodology asks of it."""


class Ambient(Frozen):
    """The least and the greatest reading of one condition."""

    title: str
    low: float
    high: float
    unit: str
    words: str
    """`20.1 … 20.4 °C`"""


class Particulars:
    """The details of a record in one language. A text that is not stated is empty; anything else is None."""

    def __init__(self, record: Record, language: Language) -> None:
        self.record, self.language = record, language
        self.reading = Reading(record, language)
        outline = self.reading.outline
        self.review = record.review if isinstance(record, Reviewed) else Review()
        self.fit = record.verdict == "pass"
        self.instrument = self.text("instrument_name") or (outline.instrument(language) if outline.instrument else "")
        self.modification = self.text("modification") or self.text("model")
        self.document = (outline.document or outline.title)(language)
        self.date = _date(self.reading.value("date"))
        stated = (self.reading.value(key) for key in ("kind", "verification_kind"))
        self.kind: Kind | None = next((kind for kind in stated if kind in tuple(KINDS)), None)
        self.parts = parts_of(self.reading)
        self.reduced = bool(self.text("reduced_scope") or self.flag("scope_reduced"))
        self.reduced_scope = self.text("reduced_scope") or listed(self.parts) * self.reduced
        """What was verified, if that is not all. An official document needs it."""
        self.composition = self.text("composition") or listed(self.parts)
        self.is_partial = any(map(forbids_certificate, self.reading.steps.values()))
        """No run of this methodology is a verification: it is one test, a part, or other work."""
        months = self.reading.value("interval_months") or outline.interval_months
        known = isinstance(months, int | float) and months >= 1 and not self.flag("primary_only")
        self.interval_months: int | None = int(months or 0) if known else None
        self.means = [
            self._means(step, row)
            for step in self.reading.steps.values()
            if step.kind == "means"
            for outer in self.reading.rows_at(step)
            for row in self.reading.rows(step, outer)
        ]
        self.ambient = {name: found for name in _AMBIENT if (found := self._ambient(name))}
        """By `temperature`, `humidity` and `pressure`: those that are known."""
        self.reasons = self.reading.reasons() if record.verdict == "fail" else []
        """Why the instrument is unfit."""

    def text(self, key: str) -> str:
        """A detail as a reader sees it."""
        return self.reading.shown(key)

    def flag(self, key: str) -> bool | None:
        value = self.reading.value(key)
        return value if isinstance(value, bool) else None

    @property
    def valid_until(self) -> datetime.date | None:
        """The last day on which a fit instrument may be used."""
        if self.fit and self.date and self.interval_months and not self.is_partial:
            return last_valid_day(self.date, self.interval_months)
        return None

    def lacking(self, *keys: str) -> list[str]:
        """Those of these details that are not known. The record may have one in another way, as `kind` or `model`."""
        otherwise = {
            "instrument_name": self.instrument,
            "modification": self.modification,
            "verification_kind": self.kind,
            "serial": self.text("inventory_number"),
            "type_number": self.text("type_basis"),
            "reduced_scope": not self.reduced or self.reduced_scope,
            "interval_months": self.interval_months or self.flag("primary_only") or not self.fit,
            **{f"ambient_{name}": True for name in self.ambient},
        }
        return [key for key in keys if not self.text(key) and not otherwise.get(key)]

    def lack(self, keys: list[str]) -> Text:
        """The words that name missing details."""
        steps = self.reading.by_path
        names = [key + (" (" + steps[key].title + ")" if key in steps else "") for key in keys]
        how = Text(
            "these details are missing; give them in the data, in the lab file or with --detail KEY=VALUE:",
            "не хватает реквизитов; укажите их в данных, в файле лаборатории или через --detail КЛЮЧ=ЗНАЧЕНИЕ:",
        )
        return joined("\n  ", [how, *names])

    def require(self, *keys: str) -> None:
        """Raise PoverkaError unless the record can have a certificate or a notice, and has these details for it."""
        if refusal := self.refusal():
            raise PoverkaError(refusal)
        if lacking := self.lacking(*keys):
            raise PoverkaError(self.lack(lacking))

    def refusal(self, *, states_fitness: bool = True) -> Text | None:
        """Why there can be no certificate, notice or export; a protocol can always be made."""
        none = Text("no official document can be issued: ", "официальный документ выдать нельзя: ")
        verdict = self.record.verdict
        if verdict not in ("pass", "fail"):
            return none + Text("the verdict is ", "итог — ") + VERDICTS[verdict]
        if self.review.outdated:
            return none + self.review.outdated
        if states_fitness and (objection := self.objection()):
            return none + objection
        if states_fitness and all(check.kind != "require" for check in self.record.checks):
            return none + Text("the run judged no requirement", "в поверке не проверено ни одно требование")
        if any(use.form == "printed" for use in self.record.errata):
            return none + Text(
                "the run used a printed form that is known to be wrong; run it without --as-printed",
                "расчёт выполнен по заведомо ошибочному тексту; повторите его без --as-printed",
            )
        # The date may have been given after the run, which then could not hold it against the means.
        if overdue := [means.address for means in self.means if means.due and self.date and means.due < self.date]:
            words = Text(
                "on {date} these means of verification were overdue: {means}",
                "на {date} истёк срок поверки средств поверки: {means}",
            )
            return none + words.format(date=self.text("date"), means=", ".join(overdue))
        return None

    @property
    def standards(self) -> list[Means]:
        """The means, but each numbered thing once, although it may serve as several."""
        found: dict[object, Means] = {}
        for each in self.means:
            numbers = each.type, each.type_number, each.serial, each.standard_number, each.certificate, each.due
            key = (each.name or each.title, numbers) if each.serial or each.standard_number else each.address
            first = found.setdefault(key, each)
            found[key] = replace(first, characteristics=(*dict.fromkeys(first.characteristics + each.characteristics),))
        return [*found.values()]

    def objection(self) -> Text | None:
        """What in the run or its details contradicts the methodology, as a statement of verification."""
        causes, allowed = [each.cause for each in self.review.refusals], self.reading.outline.interval_months
        if self.fit and allowed and (self.interval_months or math.inf) > allowed:
            words = Text(
                "the methodology sets an interval of {allowed} months, and the details give {given}",
                "методика устанавливает интервал между поверками {allowed} мес., а в реквизитах — {given}",
            )
            given = self.interval_months or Text("no expiry", "бессрочная поверка")
            causes.append(words.format(allowed=allowed, given=given))
        if self.fit and not allowed and self.kind == "periodic" and self.flag("primary_only") and not causes:
            causes.append(Text("a periodic verification must expire", "периодическая поверка не бывает бессрочной"))
        is_computed = isinstance(self.reading.by_path.get("scope_reduced"), LetStep)
        if is_computed and self.flag("scope_reduced") is False and self.text("reduced_scope"):
            causes.append(
                Text(
                    "the verification was made in full, and the details give a reduced scope",
                    "поверка выполнена в полном объёме, а в реквизитах указан сокращённый",
                )
            )
        if self.kind and self.reading.value("verification_kind") not in (None, self.kind):
            words = Text(
                "the verification was {kind}, and the details give another kind",
                "выполнена {kind} поверка, а в реквизитах указан другой её вид",
            )
            causes.append(words.format(kind=KINDS[self.kind]))
        return joined(". ", causes) if causes else None

    def unsettled(self) -> list[Text]:
        """Why the results are not to be relied on yet. Such a record has no export."""
        doubts = len(self.record.doubts)
        causes = {
            Text("the readings are simulated", "показания получены от имитатора"): is_simulated(self.record),
            Text(f"doubts are not confirmed ({doubts})", f"не подтверждены сомнения ({doubts})"): doubts,
        }
        return [cause for cause, holds in causes.items() if holds]

    def draft_reasons(self) -> list[Text]:
        """Why a certificate or a notice is only a draft; none for one that can be signed."""
        causes = self.unsettled()
        if not self.text("lab_name"):
            causes.append(Text("no laboratory is named", "не указана лаборатория"))
        if not (self.means or self.text("other_standards") or self.text("other_method") or self._measured_nothing()):
            causes.append(Text("no standard is named", "не указаны эталоны"))
        elif self.review.switched_off and not any(map(self.text, ("other_standards", "other_instruments"))):
            words = Text("nothing is named in place of: ", "не указано, что применено вместо средства поверки: ")
            causes.append(words + joined(", ", self.review.switched_off))
        return causes

    def _measured_nothing(self) -> bool:
        """The instrument was rejected by its inspection or trial, which need no standard."""
        judged = (check for check in self.record.checks if check.kind == "require")
        return not self.fit and all(check.value is None for check in judged)

    def changed_text(self) -> Text | None:
        """The mark of every document, if the methodology has a shipped id and a text that no release shipped."""
        words = Text(
            "The text of the methodology is changed: it is not the one shipped with the program",
            "Текст методики изменён: он не совпадает с поставляемым в составе программы",
        )
        return words if self.review.changed_files else None

    def _means(self, step: Step, row: str) -> Means:
        reading = self.reading
        texts = [field.name for field in fields(Means)][2:-2]
        asked = {
            inner.path: inner
            for inner in reading.steps.values()
            if isinstance(inner, InputStep) and inner.path == f"{step.path}.{inner.name}"
        }
        shown = (
            (inner.title(self.language), reading.shown(path, row))
            for path, inner in asked.items()
            if inner.name not in (*texts, "due")
        )
        return Means(
            address=row,
            title=step.title(self.language),
            due=_date(reading.value(f"{step.path}.due", row)),
            characteristics=tuple((label, value) for label, value in shown if value),
            **{name: reading.shown(f"{step.path}.{name}", row) for name in texts},
        )

    def _ambient(self, name: str) -> Ambient | None:
        role, title, spelling = _AMBIENT[name]
        paths = [step.path for step in self.reading.steps.values() if isinstance(step, InputStep) and step.role == role]
        values = [self.record.values[path] for path in (*paths, f"ambient_{name}") if path in self.record.values]
        like = parse_unit(spelling)
        units = [(parse_unit(value.unit), value) for value in values]
        readings = [
            (unit, unit.to_si(exact(number)))
            for unit, value in units
            if (unit.dimension, unit.point) == (like.dimension, like.point)
            for number in numbers_in(value.value)
        ]
        if not readings:
            return None
        unit = readings[0][0]
        low, high = (float(unit.from_si(end(number for _, number in readings))) for end in (min, max))
        ends = [shown_number(end) for end in (low, high)]
        places = max(len(end.partition(".")[2]) for end in ends)
        first, last = (shown_number(end, places=places) for end in (low, high))
        words = f"{localised(first, self.language)} … " * (first != last) + with_unit(last, unit.pint, self.language)
        return Ambient(title(self.language), low, high, unit.pint, words)


def last_valid_day(date: datetime.date, months: int) -> datetime.date:
    """The day before the same date `months` later; the last day of that month if it has no such date."""
    year, month = divmod(date.year * 12 + date.month - 1 + months, 12)
    if year > datetime.MAXYEAR:
        raise PoverkaError(Text("the interval ends after the year 9999", "интервал кончается позже 9999 года"))
    days = calendar.monthrange(year, month + 1)[1]
    return datetime.date(year, month + 1, 1) + datetime.timedelta(min(date.day - 1, days) - 1)


def _date(value: object) -> datetime.date | None:
    try:
        return datetime.date.fromisoformat(value) if isinstance(value, str) else None
    except ValueError:
        return None
