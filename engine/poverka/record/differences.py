"""Where a stored record differs from the one that its methodology and inputs give now."""

import dataclasses
import functools
import json
import math
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from poverka.record.formula import Call, Part, named_paths, parts
from poverka.record.model import Budget, Chart, Check, Entry, ErratumUse, Executed, Missing
from poverka.record.numbers import is_number
from poverka.record.outline import STEP_CLASSES, Erratum, Function, Outline, Step, Table, every_step
from poverka.record.storage import Record, plain_fields
from poverka.support.frozen import Frozen
from poverka.text import Text

# Decimal arithmetic is the same everywhere. Quantiles and Monte Carlo trials are floating point, and may differ in
# their last digits; what the trials give as a small difference of large numbers, in many more.
_LAST_DIGITS = 1e-12
_CANCELLED = 1e-4
_CANCELLING_PARTS = ("mc_u", "d_low", "d_high")
# The first release computed these in floating point, and kept the guard digits of terms that cancel.
_CIRCULAR = ("sin", "cos", "tan", "asin", "acos", "atan")
_NOISE = {_LAST_DIGITS: 1e-20, _CANCELLED: 1e-9}

# Every record has these, so one that lacks any has lost it. A field that came later counts only where it is stated.
_FIRST_FIELDS = frozenset(
    """
    U address as_printed at_least at_most bars bounds budgets by centre charts checks clause columns contribution
    contributions corrections correlations created d_high d_low digits distribution document dof en engine entered
    errata executed failed_items form format formula formula_number functions have heading high id inputs instrument
    interval_months item k kind label listed low lower lower_open main margin methodology missing
    monte_carlo name names need new notes old open_rows optional options other_verdict outline parameters passed path
    per places previous probability raw reason reverse role row rows ru seconds seed sensitivity settings sha256 share
    skipped source sources standard step steps tables text time title tolerance trials type u unit unused upper
    upper_open validated value values verdict waited waits
    """.split()  # noqa: SIM905
)
_NOT_COMPUTED = (
    *("corrections", "notes", "waits", "engine", "created", "doubts", "confirmations", "doubt_rules"),
    *("dialogue", "simulated", "edition", "digest", "methodology.shipped"),
)
_ABSENT = object()
_LONGEST = 80

_COMPARED_WHOLE = ("values", "checks", "inputs", "executed", "budgets", "charts", "methodology.outline")


class Difference(Frozen):
    place: str
    """Its keys in the record, with names in place of positions: `checks.volume.upper`."""
    recorded: object
    recomputed: object

    @property
    def message(self) -> Text:
        words = Text("{place}: recorded {old}, recomputed {new}", "{place}: в записи {old}, при пересчёте {new}")
        return words.format(place=self.place, old=_quoted(self.recorded), new=_quoted(self.recomputed))


def _quoted(value: object) -> Text | str:
    if value is _ABSENT:
        return Text("nothing", "нет")
    text = json.dumps(value, ensure_ascii=False, default=plain_fields)
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"


def differences(recorded: Record, recomputed: Record) -> list[Difference]:
    """The methodology's hash comes first, then the verdict, then the rest in the order of the record."""
    found = _Comparison(recorded, recomputed).between(recorded, recomputed, "", _LAST_DIGITS)
    return sorted(found, key=lambda difference: difference.place != "methodology.sha256")


class _Comparison:
    def __init__(self, recorded: Record, recomputed: Record) -> None:
        # Another release may number the steps in another way, so a step is known by its name.
        self.names = [_step_names(record.methodology.outline) for record in (recorded, recomputed)]
        self.is_early, self._outline = not recorded.doubt_rules, recomputed.methodology.outline
        self.paths = {step.path for step in every_step(self._outline.steps)}
        self._same_names = self.names[0] == self.names[1]

    @functools.cached_property
    def rough(self) -> set[int | str]:
        return _cancelling(self._outline, _CIRCULAR if self.is_early else ())

    def between(self, old: object, new: object, place: str, tolerance: float) -> Iterator[Difference]:
        if (
            place in _COMPARED_WHOLE
            and self._same_names
            and old == new
            and (place != "values" or repr(old) == repr(new))
        ):
            # Nearly every record agrees to the last digit. Among values, `==` alone would take a 1 for a yes.
            return
        are_steps = isinstance(old, Step) and isinstance(new, Step)
        if are_steps or (dataclasses.is_dataclass(old) and type(old) is type(new)):
            yield from self._fields(old, new, place, tolerance)
        elif isinstance(old, dict) and isinstance(new, dict):
            for key in old | new:
                # A later release may record more parts of a budget or a fit.
                if place != "values" or key in old or key in self.paths:
                    rough = place == "values" and (key in self.rough or key.rpartition(".")[2] in _CANCELLING_PARTS)
                    pair = old.get(key, _ABSENT), new.get(key, _ABSENT)
                    yield from self.between(*pair, f"{place}.{key}", _CANCELLED if rough else tolerance)
        elif isinstance(old, list | tuple) and isinstance(new, list | tuple):
            if type(next(iter(old or new), None)) in _KEYS:
                yield from self.between(self._keyed(old, 0), self._keyed(new, 1), place, tolerance)
            elif len(old) != len(new) or place.endswith(".formula"):
                yield from [] if list(old) == list(new) else [Difference(place, old, new)]
            else:
                for number, pair in enumerate(zip(old, new, strict=True), 1):
                    yield from self.between(*pair, f"{place}[{number}]", tolerance)
        elif not _agree(old, new, tolerance, _NOISE[tolerance] if self.is_early and new == 0 else 0):
            yield Difference(place, old, new)

    def _fields(self, old: Any, new: Any, place: str, tolerance: float) -> Iterator[Difference]:
        if isinstance(new, Check | Budget | Chart) and new.step in self.rough:
            tolerance = _CANCELLED
        stated = plain_fields(old)
        for name in dict.fromkeys(field.name for item in (old, new) for field in dataclasses.fields(item)):
            before, now = getattr(old, name), getattr(new, name)
            is_later = name not in _FIRST_FIELDS and not (name in stated and before not in ([], {}))
            is_history = f"{place}.{name}".lstrip(".") in _NOT_COMPUTED
            if is_later or is_history or (name == "id" and isinstance(old, Step)):
                continue
            if name == "digits" and self.is_early and place.startswith("values.") and _same_numbers(before, new.value):
                continue
            if name == "step":
                before, now = self.names[0].get(before), self.names[1].get(now)
            if name == "margin" and _agree(before, now, 0, tolerance * _size(new.value, new.lower, new.upper)):
                continue
            is_value = name == "value" and place.startswith("values.")
            inner = place if is_value or name == "steps" else f"{place}.{name}".lstrip(".")
            rough = place.endswith(".monte_carlo") and name in ("u", *_CANCELLING_PARTS)
            yield from self.between(before, now, inner, _CANCELLED if rough else tolerance)

    def _keyed(self, items: Sequence[object], side: int) -> dict[str, object]:
        keys = (_KEYS[type(item)](item, self.names[side]) for item in items)
        return dict(zip(_distinct(keys), items, strict=True))


def _in_row(name: str, row: str) -> str:
    return f"{row}.{name}" if row else name


def _step_name(step: Step) -> str:
    return step.name or step.kind


_KEYS: dict[type, Callable[[Any, dict[int, str]], str]] = {
    Check: lambda check, names: _in_row(check.id, check.row),
    Budget: lambda budget, names: _in_row(budget.name, budget.row),
    Chart: lambda chart, names: _in_row(chart.name, chart.row),
    Executed: lambda executed, names: _in_row(names.get(executed.step, ""), executed.row),
    Entry: lambda entry, names: entry.address,
    Missing: lambda missing, names: missing.address,
    ErratumUse: lambda use, names: use.id,
    Erratum: lambda erratum, names: erratum.id,
    **dict.fromkeys(STEP_CLASSES.values(), lambda step, names: _step_name(step)),
    Table: lambda table, names: table.name,
    Function: lambda function, names: function.name,
}


def _distinct(names: Iterator[str]) -> Iterator[str]:
    """`if`, `if#2`, `if#3`"""
    seen: dict[str, int] = {}
    for name in names:
        seen[name] = seen.get(name, 0) + 1
        yield name if seen[name] == 1 else f"{name}#{seen[name]}"


def _step_names(outline: Outline) -> dict[int, str]:
    steps = list(every_step(outline.steps))
    return dict(zip((step.id for step in steps), _distinct(map(_step_name, steps)), strict=True))


def _same_numbers(digits: object, value: object) -> bool:
    """Whether these are the value's digits, but for trailing zeros: a rounded temperature had too many."""
    if isinstance(digits, list) and isinstance(value, list):
        return len(digits) == len(value) and all(map(_same_numbers, digits, value))
    if isinstance(digits, str) and re.fullmatch(r"-?[0-9]+\.[0-9]{2,}", digits):
        return float(digits) == value
    return digits is value is None


def _calls(steps: Sequence[Step], functions: set[str]) -> bool:
    return any(isinstance(part, Call) and part.name in functions for s in steps for part in parts(*s.expressions))


def _cancelling(outline: Outline, builtins: Sequence[str]) -> set[int | str]:
    """The ids and paths of the steps that depend on a cancelling part of a budget, or on one of these functions."""
    functions = set(builtins)
    while more := {f.name for f in outline.functions if f.name not in functions and _calls(f.steps, functions)}:
        functions |= more
    calling = [step for step in every_step(outline.steps) if functions and _calls([step], functions)]
    found: set[int | str] = {key for step in calling for key in (step.id, step.path)}
    size, formulas = -1, {step.id: step.expressions for step in every_step(outline.steps)}
    while size < len(found):
        size = len(found)
        for step in every_step(outline.steps):
            paths = named_paths(*formulas[step.id])
            ends = [part.name for part in parts(*formulas[step.id]) if isinstance(part, Part)]
            ends += [path.rpartition(".")[2] for path in paths if "." in path]
            paths += [path.rpartition(".")[0] for path in paths if "." in path]
            if found.intersection(paths) or any(end in _CANCELLING_PARTS for end in ends):
                found |= {step.id, step.path}
    return found


def _size(*values: object) -> float:
    return max((abs(value) for value in values if is_number(value)), default=0)


def _agree(old: object, new: object, relative: float, absolute: float = 0) -> bool:
    if is_number(old) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=relative, abs_tol=absolute)
    return is_number(old) == is_number(new) and bool(old == new)
