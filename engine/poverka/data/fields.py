"""Reading one answer for one input."""

import datetime
import numbers
import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from poverka.data.foreign import plain
from poverka.data.overload import is_overload
from poverka.data.quantities import Unreadable, clock_text, has_both_signs, read_quantity
from poverka.data.uses import Uses
from poverka.data.words import find_option, read_yes_no, spellings
from poverka.maths.decimals import DECIDING, INFINITY, ZERO, settled
from poverka.record.outline import NUMERIC, InputStep
from poverka.record.wording import range_words
from poverka.support import limits
from poverka.support.patterns import deferred_pattern
from poverka.support.spelling import suggestion
from poverka.support.versions import Version
from poverka.text import Text, as_text, joined
from poverka.units import ONE, Unit, UnitError, dimension_name, is_same_kind, parse_unit
from poverka.units.unit import angles_in

Entered = str | bool
_ORDINARY = (str, float, int)

_LIMIT = deferred_pattern(r"limit|toleran|uncertaint|mpe|accuracy|предел|допус|неопредел|точност", re.IGNORECASE)
_DEGREES = ("°", "гр", "гр.", "град", "град.", "градус", "градуса", "градусов")
"""Of temperature or of angle, as the input has it."""
_USUAL_NUMBER = deferred_pattern(r"-?[0-9]{1,12}(?:\.[0-9]{1,12})?(?:e-?[0-9])?").fullmatch
_DATES = (
    deferred_pattern(r"(?P<year>\d{4})-(?P<month>\d\d?)-(?P<day>\d\d?)(?:[T ]\d\d:\d\d[\d:.+Z-]*)?", re.ASCII),
    deferred_pattern(r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{4})(?: ?г\.?| \d\d?:\d\d(?::\d\d)?)?", re.ASCII),
    deferred_pattern(r"(?P<year>\d{4})[./](?P<month>\d\d?)[./](?P<day>\d\d?)", re.ASCII),
    deferred_pattern(r"«?(?P<day>[0-9]{1,2})»?[ -](?P<month>[^\W\d_]{3,9})\.?[ -](?P<year>[0-9]{4})(?: ?г\.?| года)?"),
)
_MONTHS = (
    "january february march april may june july august september october november december",
    "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
)


def as_entered(value: object, field: "Field | None" = None) -> Entered | None:
    """What the record keeps of a value from a file or a program; None for a blank."""
    if not isinstance(value, _ORDINARY):
        value = plain(value, field.unit if field and field.is_numeric else None)
    if isinstance(value, str):
        if len(value) > limits.TEXT_LENGTH.most:
            raise Unreadable(limits.TEXT_LENGTH.refusal)
        if not value.isascii() and re.search("[\ud800-\udfff]", value):
            raise Unreadable(Text("the text is not valid Unicode", "текст содержит недопустимые символы"))
        return str(value) if value and not value.isspace() else None
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, float):
        return float.__repr__(value)
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, numbers.Integral) and int(value).bit_length() > 400:
        raise Unreadable(limits.DIGITS.refusal)
    if isinstance(value, numbers.Real | Decimal):
        return as_entered(str(value))
    if isinstance(value, datetime.time | datetime.timedelta):
        return clock_text(value)
    raise Unreadable(
        Text(
            "one value is needed here, not a list or a table",
            "здесь нужно одно значение, а не список или таблица",
        )
    )


class Field:
    """One input of a methodology, ready to read answers."""

    def __init__(self, step: InputStep, uses: Uses | None = None) -> None:
        self.step, self.uses = step, uses or Uses()
        self.own_units = self.uses.units
        self.unit = parse_unit(step.unit).meaning(point=step.type == "temperature")
        self._is_absolute = step.type == "temperature"
        bounds = step.bounds
        ends = (bounds.lower, bounds.upper) if bounds else ()
        self._ends = [None if end is None else settled(self.unit.to_si(Decimal(end))) for end in ends]
        self._units: dict[str, Unit] = {} if self.unit.is_sexagesimal else {"": self.unit}
        readers: dict[str, Callable[[str], object]] = {
            "choice": self._choice,
            "text": str.strip,
            "date": _date,
            "version": _version,
        }
        self._reader = readers.get(step.type, self._quantity)
        self.is_numeric = step.type in NUMERIC
        self._is_plain = self.is_numeric and not (step.type == "integer" or step.listed or step.options)
        lower, upper = self._ends or (None, None)
        # A hair inside the ends, so that guard digits cannot matter.
        self._above = max(
            ZERO if self._is_absolute else -INFINITY, -INFINITY if lower is None else DECIDING.next_plus(lower)
        )
        self._below = INFINITY if upper is None else DECIDING.next_minus(upper)
        self._yes_no = step.type in ("yes/no", "checklist")

    def plainly(self, value: object) -> Decimal | None:
        """The value of a single number that is written in the usual way and is possible; for all else, `read`."""
        kind = type(value)
        if not self._is_plain or not (kind is str or kind is float):
            return None
        digits, _, written = str(value).partition(" ")
        unit = self._units.get(written)
        if unit is None or not _USUAL_NUMBER(digits):
            return None
        number = unit.to_si(Decimal(digits))
        return number if self._above < number < self._below else None

    def read(self, entered: Entered) -> Any:
        """The value in SI units. Raises Unreadable."""
        if self.step.overload and is_overload(entered):
            return INFINITY
        if self._yes_no:
            return read_yes_no(entered, lambda: self.uses.yes_conforms(self.step))
        if isinstance(entered, bool):
            raise Unreadable(Text("yes/no is not an answer to this", "«да/нет» здесь не подходит"))
        return self._reader(entered)

    def _quantity(self, text: str) -> Decimal:
        number, written = read_quantity(text)
        if has_both_signs(text) and not self._is_magnitude():
            cause = Text(
                "'{text}' is a limit, but a value is needed here; write it without ±, and with its sign if it has one",
                "«{text}» — это предел, а здесь нужно значение; запишите его без ± и со знаком, если он есть",
            )
            raise Unreadable(cause.format(text=text))
        if self.step.type == "integer" and written in ("г", "г.") and 1000 < number < 3000:
            written = ""
        value = self.unit_of(written, text).to_si(number)
        if self.step.type == "integer" and value != value.to_integral_value():
            raise Unreadable(Text(f"'{text}' is not a whole number", f"«{text}» — не целое число"))
        if self._is_absolute and value < 0:
            raise Unreadable(Text(f"'{text}' is below absolute zero", f"«{text}» ниже абсолютного нуля"))
        if self.step.bounds:
            self._require_possible(settled(value), text)
        if self.step.options and all(
            settled(self.unit.to_si(Decimal(option.value))) != settled(value) for option in self.step.options
        ):
            raise self._not_an_option(text, " " + self.unit.symbol)
        return value

    def _is_magnitude(self) -> bool:
        """It has no sign of its own, so `±0.01` can only mean 0.01."""
        step, lower = self.step, (self._ends or [None])[0]
        is_limit = _LIMIT.search(f"{step.name} {step.title.en} {step.title.ru}") or self.uses.is_half_width(step)
        return not self.unit.point and bool(is_limit or (lower is not None and lower >= 0))

    def unit_of(self, written: str, text: str) -> Unit:
        """The unit that an answer is written in. Raises Unreadable if it does not fit."""
        if written in self._units:
            return self._units[written]
        degree = self.unit.symbol.en if self.unit.pint.endswith(("degC", "degF")) else "°" * angles_in(self.unit)
        try:
            unit = parse_unit(degree if degree and written in _DEGREES else written, self.own_units)
        except UnitError as error:
            raise Unreadable(error.message) from None
        if not self.unit.point:
            unit = unit.meaning(point=False)
        if unit.is_sexagesimal or not written:
            example = "15°10′30″, 15.5°" if degree else "1:00:03, 35 s"
            message = Text(
                f"'{text}' needs its units, as in {example}", f"«{text}»: укажите единицы, например {example}"
            )
            raise Unreadable(message)
        if self.unit is ONE:
            raise Unreadable(
                Text(f"'{text}' must be a bare number, with no unit", f"«{text}»: нужно число без единицы")
            )
        if (unit.dimension, unit.point) != (self.unit.dimension, self.unit.point):
            message = Text(
                "'{text}' is {found}, but {wanted} ({unit}) is needed",
                "«{text}» — это {found}, а нужно: {wanted} ({unit})",
            )
            found, wanted = (dimension_name(each.dimension, each.point) for each in (unit, self.unit))
            raise Unreadable(message.format(text=text, found=found, wanted=wanted, unit=self.unit.symbol))
        if not is_same_kind(unit, self.unit):
            message = Text(
                "'{text}' cannot be turned into {unit}: the quantities are of different kinds",
                "«{text}» нельзя перевести в {unit}: это величины разного рода",
            )
            raise Unreadable(message.format(text=text, unit=self.unit.symbol))
        if len(self._units) < 100:
            self._units[written] = unit
        return unit

    def _require_possible(self, value: Decimal, text: str) -> None:
        bounds, (lower, upper) = self.step.bounds, self._ends
        assert bounds
        low = lower is not None and (value <= lower if bounds.lower_open else value < lower)
        if low or (upper is not None and (value >= upper if bounds.upper_open else value > upper)):
            message = Text("'{text}' is not possible: it must be {range}", "«{text}» невозможно: допустимо {range}")
            raise Unreadable(message.format(text=text, range=range_words(bounds, self.step.unit)))

    def _choice(self, text: str) -> str:
        if (found := find_option(text, self.step.options)) is None:
            raise self._not_an_option(text, "")
        return found

    def _not_an_option(self, text: str, unit: Text | str) -> Unreadable:
        options = self.step.options
        names = [f"{each.value} (" + each.label + ")" if each.label else as_text(each.value) for each in options]
        names = names if len(options) <= 12 else [as_text(each.value) for each in options]
        message = Text(f"'{text}' is not one of: ", f"«{text}» нет среди вариантов: ") + joined("; ", names) + unit
        hint = None if unit else suggestion(text, (word for each in options for word in spellings(each)))
        return Unreadable(message + " (" + hint + ")" if hint and len(options) > 6 else message)


def _date(text: str) -> datetime.date:
    for pattern in _DATES:
        if match := pattern.fullmatch(" ".join(text.split())):
            try:
                return datetime.date(int(match["year"]), _month(match["month"].lower()), int(match["day"]))
            except ValueError:
                raise Unreadable(Text(f"there is no such day as '{text}'", f"даты «{text}» не существует")) from None
    raise Unreadable(
        Text(
            f"'{text}' is not a clear date: write 2026-03-02 or 02.03.2026",
            f"«{text}» — не однозначная дата: пишите 02.03.2026 или 2026-03-02",
        )
    )


def _month(written: str) -> int:
    """By its number, its name or the start of its name. Raises ValueError."""
    named = (n for names in _MONTHS for n, name in enumerate(names.split(), 1) if name.startswith(written))
    return next(named, None) or int(written)


def _version(text: str) -> Version:
    match = re.fullmatch(r"[vV]?\.? ?([0-9]{1,18}(?:[.,][0-9]{1,18})*)", text.strip())
    if match is None:
        raise Unreadable(Text(f"'{text}' is not a version such as 1.2.3", f"«{text}» — не номер версии вида 1.2.3"))
    return Version(match[1].replace(",", "."))
