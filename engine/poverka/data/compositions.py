"""A set of rows in one line, as people write it: `1, 2, 2*, 5, 10 g`, `1 mg - 500 mg`, `860 - 900 step 10`."""

import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from poverka.data.fields import Field
from poverka.data.form import Form
from poverka.data.quantities import Unreadable, read_quantity
from poverka.maths.decimals import settled
from poverka.record.outline import RepeatStep
from poverka.support.patterns import deferred_pattern
from poverka.text import Text

_MOST = 200
_RANGE = deferred_pattern(r"(?<=[^\s\-–—eEеЕ^])\s*(?:\.{2,3}|…|[-–—])\s*(?=[-−+]?\d)|\s+(?:to|до)\s+")
_STEP = deferred_pattern(r"\s*(?:\bstep|\b(?:с )?шаг(?:ом)?|\bчерез)\s*", re.IGNORECASE)
_BRACKETED = deferred_pattern(r"\((.*)\)\s*([^\d()]*)")
_FROM = deferred_pattern(r"(?:from|от)\s+", re.IGNORECASE)
_GAP = deferred_pattern(r"\s+(?=\d)")
_NOT_CLEAR = Text(
    "'{text}' is not clear: put a space after each comma that parts two values, or part them with semicolons",
    "запись «{text}» неясна: ставьте пробел после запятой между значениями или разделяйте их точкой с запятой",
)
_NO_STEP = Text(
    "'{text}' needs its step, as in 10 - 50 step 10; or list the values",
    "для «{text}» нужен шаг, например 10 - 50 шаг 10; или перечислите значения",
)
_OFF_SERIES = Text(
    "the ends of '{text}' are not both in the series; list the values",
    "не оба конца «{text}» принадлежат ряду; перечислите значения",
)
_TOO_MANY = Text(f"a set has at most {_MOST} rows", f"в наборе не больше {_MOST} строк")


class _Item(NamedTuple):
    number: Decimal
    unit: str
    stars: int = 0

    def __str__(self) -> str:
        return f"{self.number:f} {self.unit}".strip()


def set_field(form: Form) -> Field | None:
    """The input whose values can be listed for all the rows of a repeat."""
    field = form.entries.get(form.step.set_of) if isinstance(form.step, RepeatStep) else None
    return field if isinstance(field, Field) else None


def rows_of_set(form: Form, text: str) -> list[dict[str, str]]:
    """The answers of each row: its value and, if a text titles the rows, its name. Raises Unreadable."""
    field, step = set_field(form), form.step
    assert field and isinstance(step, RepeatStep)
    items = _Set(field, step.decade, text).items()
    title = form.entries.get(step.by)
    if not (isinstance(title, Field) and title.step.type == "text"):
        if any(item.stars for item in items):
            raise Unreadable(Text("these rows have no names to take a star", "у этих строк нет обозначений с «*»"))
        return [{step.set_of: str(item)} for item in items]
    rows, taken = [], {(field.read(str(item)), item.stars) for item in items if item.stars}
    for item in items:
        value, stars = field.read(str(item)), item.stars
        while not item.stars and (value, stars) in taken:
            stars += 1
        taken.add((value, stars))
        rows.append({step.set_of: str(item), step.by: str(item) + "*" * stars})
    if twice := [name for name, count in Counter(row[step.by] for row in rows).items() if count > 1]:
        raise Unreadable(Text(f"'{twice[0]}' is listed twice", f"«{twice[0]}» указано дважды"))
    return rows


def set_example(form: Form) -> Text:
    field, step = set_field(form), form.step
    assert field and isinstance(step, RepeatStep)
    unit = " " + field.unit.symbol if field.unit.symbol.en else Text("", "")
    if not step.decade:
        return Text("10, 20, 30{unit} or 10 - 50{unit} step 10", "10, 20, 30{unit} или 10 - 50{unit} шаг 10").format(
            unit=unit
        )
    listed = ", ".join(each + "*" * step.decade[:at].count(each) for at, each in enumerate(step.decade))
    return Text("{listed}{unit} or {low}{unit} - {high}{unit}", "{listed}{unit} или {low}{unit} - {high}{unit}").format(
        listed=listed, low=step.decade[0], high=f"{(Decimal(step.decade[-1]) * 100).normalize():f}", unit=unit
    )


def _pieces(text: str) -> list[str]:
    """A comma between digits is decimal, unless the line has several and no other way to part its values."""
    if ";" in text:
        return text.split(";")
    pieces = re.split(r",(?!\d)|(?<!\d),", text)
    if len(pieces) == 1 and text.count(",") > 1 and not _STEP.search(text) and not re.search(r"\d\s+\d", text):
        pieces = text.split(",")
        if any(re.match(r"\s*0(?![.])", piece) for piece in pieces) and re.search(r",0\d|(?<!\d)0,", text):
            raise Unreadable(_NOT_CLEAR.format(text=text))
    elif len(pieces) > 1 and "*," in text and not re.search(r",\s", text):
        pieces = text.split(",")
    if len(pieces) == 1 and not (_RANGE.search(text) or _FROM.match(text)):
        if re.search(r"(?<![\d.,])\d{1,3} 000(?!\d)", text):
            return pieces
        return _GAP.split(text)
    return pieces


class _Set:
    def __init__(self, field: Field, decade: tuple[str, ...], text: str) -> None:
        self.field, self.decade = field, [Decimal(each) for each in decade]
        self.text = " ".join(text.split()).rstrip(".,; ") if not text.rstrip().endswith("..") else text
        self.is_russian = bool(re.search("[а-я]", text, re.IGNORECASE))
        self.unit = ""
        """That of the value to the right: a unit is written once, after the values that it is for."""

    def items(self) -> list[_Item]:
        bracketed = _BRACKETED.fullmatch(self.text)
        pieces = _pieces(f"{bracketed[1]} {bracketed[2]}" if bracketed else self.text)
        found: list[_Item] = []
        for piece in reversed([piece.strip() for piece in pieces if piece.strip()]):
            found[:0] = self._piece(piece)
            if len(found) > _MOST:
                raise Unreadable(_TOO_MANY)
        if not found:
            raise Unreadable(Text("an answer is needed", "нужен ответ"))
        return found

    def _piece(self, piece: str) -> list[_Item]:
        span, *steps = _STEP.split(_FROM.sub("", piece, count=1), maxsplit=1)
        ends = _RANGE.split(span, maxsplit=1)
        if len(ends) == 1:
            return [self._item(piece)]
        step = self._item(steps[0], is_value=False) if steps else None
        last, first = self._item(ends[1]), self._item(ends[0])
        low, high = sorted((first, last), key=self._si)
        if step:
            items = self._stepped(low, high, step._replace(unit=step.unit or last.unit), piece)
        elif self.decade:
            items = self._in_decades(low, high, piece)
        else:
            raise Unreadable(_NO_STEP.format(text=piece))
        return items if low is first else sorted(items, key=self._si, reverse=True)

    def _item(self, text: str, *, is_value: bool = True) -> _Item:
        number, unit = read_quantity(text.replace("*", "").strip())
        if not is_value:
            self.unit = unit or self.unit
            return _Item(number, unit)
        self.unit = unit or self.unit or self.field.unit.symbol("ru" if self.is_russian else "en")
        item = _Item(number, self.unit, text.count("*"))
        self.field.read(str(item))
        return item

    def _si(self, item: _Item) -> Decimal:
        return self.field.unit_of(item.unit, str(item)).to_si(item.number)

    def _stepped(self, low: _Item, high: _Item, step: _Item, piece: str) -> list[_Item]:
        unit = self.field.unit_of(low.unit, piece)
        size = abs(step.number) * self.field.unit_of(step.unit, piece).factor
        count = settled((self._si(high) - self._si(low)) / size) if size else None
        if count is None or count != count.to_integral_value():
            raise Unreadable(_OFF_SERIES.format(text=piece))
        if count > _MOST:
            raise Unreadable(_TOO_MANY)
        stride = settled(size / unit.factor).normalize()
        return [_Item(low.number + stride * each, low.unit) for each in range(int(count) + 1)]

    def _in_decades(self, low: _Item, high: _Item, piece: str) -> list[_Item]:
        own = self.field.unit.symbol("ru" if self.is_russian else "en")
        units = sorted({own, low.unit, high.unit}, key=lambda unit: -self._si(_Item(Decimal(1), unit)))
        if low.unit == high.unit:
            units = [low.unit]
        least, most = (settled(self._si(each)) for each in (low, high))
        values = [each for each in self._series(least, most) if least <= each <= most] if least > 0 else []
        if not values or (values[0], values[-1]) != (least, most):
            raise Unreadable(_OFF_SERIES.format(text=piece))
        written = ([(value / self._si(_Item(Decimal(1), unit)), unit) for unit in units] for value in values)
        return [
            _Item(number.normalize(), unit)
            for ways in written
            for number, unit in [next((way for way in ways if way[0] >= 1), ways[-1])]
        ]

    def _series(self, least: Decimal, most: Decimal) -> Iterator[Decimal]:
        factor = self.field.unit.factor
        for power in range((least / factor).adjusted(), (most / factor).adjusted() + 1):
            yield from (settled(step.scaleb(power) * factor) for step in self.decade)
