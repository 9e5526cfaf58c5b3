"""The words for verdicts, ranges and checks that the console and the documents share."""

import re
from collections.abc import Sequence
from decimal import Context, Decimal

from poverka.maths.decimals import places_for, to_places
from poverka.record.decision import OVERLOAD
from poverka.record.model import Budget, Check, Verdict
from poverka.record.numbers import MOST_PLACES, exact, localised, sensible_places, shown_number, with_unit, without_unit
from poverka.record.outline import Bounds, Erratum
from poverka.support.frozen import Frozen
from poverka.text import Language, Text

VERDICTS: dict[Verdict, Text] = {
    "pass": Text("PASS", "ПРИГОДЕН"),
    "fail": Text("FAIL", "НЕПРИГОДЕН"),
    "void": Text("VOID", "ПОВЕРКА НЕДЕЙСТВИТЕЛЬНА"),
    "incomplete": Text("INCOMPLETE", "ПОВЕРКА НЕ ЗАВЕРШЕНА"),
}
YES_NO = {True: Text("yes", "да"), False: Text("no", "нет")}
_WIDE = Context(prec=60)


def clause_words(clause: str, language: Language) -> str:
    """A clause that is one letter is an annex."""
    word = Text("Annex ", "прил. ") if len(clause) <= 2 and clause.isalpha() else Text("§", "п. ")
    return clause and word(language) + clause


def erratum_words(erratum: Erratum, language: Language) -> str:
    place = (clause_words(erratum.clause, language), erratum.formula_number and f"({erratum.formula_number})")
    return ", ".join(filter(None, place)) + ": " * any(place) + erratum.reason(language)


def date_words(text: str, language: Language) -> str:
    """An ISO date as the language writes it; any other text as it is."""
    return re.sub(r"^([0-9]{4})-([0-9]{2})-([0-9]{2})$", r"\3.\2.\1", text) if language == "ru" else text


def range_words(bounds: Bounds, unit: str) -> Text:
    def words(language: Language) -> str:
        low, high = (end and shown_number(Decimal(end), most_exact=15) for end in (bounds.lower, bounds.upper))
        return _range(low, high, bounds.lower_open, bounds.upper_open, unit, language)

    return Text(words("en"), words("ru"))


def _range(low: str | None, high: str | None, low_open: bool, high_open: bool, unit: str, language: Language) -> str:
    if low is not None and high is not None and not low_open and not high_open:
        if low == high:
            return "= " + with_unit(high, unit, language)
        if low == "-" + high:
            return "± " + with_unit(high, unit, language)
        return f"{without_unit(low, unit, language)} … {with_unit(high, unit, language)}"
    ends = ((low, "> " if low_open else "≥ "), (high, "< " if high_open else "≤ "))
    return "; ".join(sign + with_unit(end, unit, language) for end, sign in ends if end is not None)


_NO_ROOM = Text(
    "undefined: a guard band of {width} takes up the whole tolerance",
    "не определена: защитная полоса {width} перекрывает весь допуск",
)


class CheckWords(Frozen):
    value: str
    limit: str
    margin: str


def check_words(check: Check, language: Language, places: int | None = None) -> CheckWords:
    """The value is given enough digits to show on which side of its limit it is."""
    if check.passed is None:
        return CheckWords("", "", "")
    if check.value is None and check.failed_items == (OVERLOAD,):
        return CheckWords(OVERLOAD(language), "", "")
    if check.value is None:
        return CheckWords(YES_NO[check.passed](language), "", "")
    if isinstance(check.value, str):
        ends = [(check.lower, "> " if check.lower_open else "≥ "), (check.upper, "< " if check.upper_open else "≤ ")]
        ends = [(check.lower, "= ")] if check.lower == check.upper else ends
        limits = (sign + date_words(str(end), language) for end, sign in ends if end is not None)
        return CheckWords(date_words(check.value, language), "; ".join(limits), "")
    margin, places = exact(check.margin or 0.0), check_places(check, places)

    def places_of(end: Decimal) -> int:
        own, least = min(sensible_places(end), MOST_PLACES), max(places, _limit_places(end, check_limits(check)))
        # Beside a value that is on it, a limit has no more digits than the value.
        return own if to_places(end, own) == end and own <= least + 3 * bool(margin) else least

    def shown(end: float | str | None) -> str | None:
        return _visible(exact(end), places_of(exact(end))) if isinstance(end, float | int) else None

    limit = _range(shown(check.lower), shown(check.upper), check.lower_open, check.upper_open, check.unit, language)
    if check.guard is not None and check.kind == "condition":
        width = with_unit(_visible(exact(check.guard), places_of(exact(check.guard))), check.unit, language)
        words = _NO_ROOM.format(width=width)(language)
        return CheckWords(with_unit(_visible(_checked_value(check), places), check.unit, language), words, "")
    margin_places = max(places, places_for(margin, 1), *map(places_of, check_limits(check)))
    spare = "" if check.margin is None or check.lower == check.upper else _visible(margin, margin_places)
    return CheckWords(
        with_unit(_visible(_checked_value(check), places), check.unit, language),
        limit,
        spare and with_unit(spare, check.unit, language),
    )


def check_limits(check: Check) -> list[Decimal]:
    return [exact(end) for end in (check.lower, check.upper) if isinstance(end, float | int)]


def _checked_value(check: Check) -> Decimal:
    """A value can be beyond its limit by less than the record's floats tell; the margin still has that."""
    assert isinstance(check.value, float | int)
    value = exact(check.value)
    if check.margin and check.margin < 0 and check.value in (check.lower, check.upper):
        return _WIDE.add(value, exact(-check.margin if check.value == check.upper else check.margin))
    return value


def check_places(check: Check, places: int | None = None) -> int:
    """The decimal places, at least `places`, that tell the numeric value of a check from its limits."""
    value, ends = _checked_value(check), check_limits(check)
    if places is None:
        computed = [n for n in (value, *ends) if len(n.normalize().as_tuple().digits) > 9]
        width = ends[-1] - ends[0] if ends[1:] else abs(ends[0]) if ends else value
        places = max(places_for(width or value, 3), places_for(value, 2), 0) if computed else 0
        places = places if value in computed else max(places, sensible_places(value))
    places = max(places, _limit_places(value, ends)) if value in ends else places
    return telling_places([value], ends, places)


def _limit_places(end: Decimal, ends: list[Decimal]) -> int:
    """Those without which a limit would look like zero, or like the other end of its range."""
    sizes = (size for size in (end, (ends[-1] - ends[0]) / 2) if size)
    return min(max((min(places_for(size, 2), sensible_places(size)) for size in sizes), default=0), MOST_PLACES)


def telling_places(values: list[Decimal], limits: list[Decimal], places: int) -> int:
    """At least `places`, and so many that no value rounds to a limit that it is not on."""
    pairs = [(value, limit) for value in values for limit in limits if value != limit]
    while places < MOST_PLACES and any(to_places(value, places) == to_places(limit, places) for value, limit in pairs):
        places += 1
    return places


def _visible(number: Decimal, places: int) -> str:
    """With an exponent, if that many places would be too many."""
    return shown_number(number, places=places if places < MOST_PLACES else None)


DISTRIBUTIONS = {
    "normal": Text("normal", "нормальный"),
    "rectangular": Text("rectangular", "равномерный"),
    "triangular": Text("triangular", "треугольный"),
    "arcsine": Text("arcsine", "арксинус"),
    "type A": Text("type A", "тип A"),
}


def budget_words(budget: Budget, language: Language) -> list[str]:
    """A budget's result to two digits of its uncertainty; and that of its Monte Carlo trials."""
    places = places_for(exact(budget.U), 2) if budget.U else None

    def shown(number: float, extra: int = 0) -> str:
        return with_unit(shown_number(number, places=None if places is None else places + extra), budget.unit, language)

    def plain(number: float, places: int) -> str:
        return localised(shown_number(number, places=places), language)

    parts = [
        f"{shown(budget.value)} ± {shown(budget.U)}",
        f"k = {plain(budget.k, 2)}",
        f"u = {shown(budget.u, 1)}",
    ]
    if budget.probability:
        parts.append("p = " + with_unit(shown_number(100 * budget.probability, most_exact=6), "%", language))
    if budget.dof is not None:
        parts.append(f"ν = {plain(budget.dof, 1 if budget.dof < 100 else 0)}")
    lines = ["; ".join(parts + [f"r({a}, {b}) = {plain(r, 2)}" for a, b, r in budget.correlations])]
    if trials := budget.monte_carlo:
        outcome = (
            Text("validates", "подтверждает") if trials.validated else Text("does not validate", "не подтверждает")
        )
        words = Text(
            "Monte Carlo, {n} trials: {value}; u = {u}; shortest {p} interval {low} … {high}. "
            "It {outcome} the linear result.",
            "Монте-Карло, испытаний {n}: {value}; u = {u}; кратчайший интервал ({p}) {low} … {high}. "
            "Он {outcome} линейную оценку.",
        )
        numbers = {name: shown(getattr(trials, name), 1) for name in ("value", "u", "low", "high")}
        level = with_unit(shown_number(100 * trials.probability, most_exact=6), "%", language)
        lines.append(words.format(n=trials.trials, p=level, outcome=outcome, **numbers)(language))
    return lines


def duration(seconds: float) -> str:
    """As a clock shows it: `29:58`, or `4:00:00`."""
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}" if minutes >= 60 else f"{minutes}:{rest:02}"


def narrowest(ranges: Sequence[Bounds]) -> Bounds:
    """What all of them allow."""
    lowers = [(Decimal(each.lower), each.lower_open, each.lower) for each in ranges if each.lower is not None]
    uppers = [(Decimal(each.upper), not each.upper_open, each.upper) for each in ranges if each.upper is not None]
    (_, lower_open, lower), (_, upper_closed, upper) = (
        max(lowers, default=(0, False, None)),
        min(uppers, default=(0, True, None)),
    )
    return Bounds(lower, upper, lower_open, not upper_closed)
