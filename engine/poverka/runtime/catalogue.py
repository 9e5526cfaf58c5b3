"""The inputs of a plan and what depends on them, as the rules of doubt look them up."""

from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from poverka.plan import code
from poverka.plan.model import Plan, Symbol
from poverka.record.formula import Call, named_paths, parts
from poverka.record.outline import Bounds, InputStep, RepeatStep, Step
from poverka.record.twins import Twin, twins_of
from poverka.runtime.needed_rows import needs_by_path
from poverka.units import Unit, parse_unit


class Asked(NamedTuple):
    symbol: int
    scope: int
    slot: int
    step: InputStep
    unit: Unit


class Catalogue:
    def __init__(self, plan: Plan, steps: dict[int, Step]) -> None:
        self.plan, self.steps = plan, steps
        self._needs: dict[int, dict[int, None]] = {}
        self.asked: dict[int, Asked] = {}
        self.check_symbols: dict[int, int] = {}
        """By their steps, the symbols that have no name."""
        self.plausible: list[tuple[int, int, Step]] = []
        self.certifiable: list[tuple[int, int, Step]] = []
        for number, symbol in enumerate(plan.symbols):
            if symbol.unit is not None:
                for each in symbol.definitions:
                    if type(own := steps.get(each.step)) is InputStep:
                        self.asked[number] = Asked(number, symbol.scope, symbol.slot, own, parse_unit(symbol.unit))
                        break
            elif not symbol.name and (first := steps.get(symbol.definitions[0].step)):
                self.check_symbols[first.id] = number
                if first.kind == "plausible":
                    self.plausible.append((number, symbol.scope, first))
                elif first.kind == "certifiable":
                    self.certifiable.append((number, symbol.scope, first))
        years = ("year_made", "integer")
        self.dates = [a for a in self.asked.values() if a.step.type == "date" or (a.step.name, a.step.type) == years]
        self.usual = [(a, a.step.usual, *ends_in_si(a.step.usual, a.unit)) for a in self.asked.values() if a.step.usual]
        blocks = [step for step in steps.values() if step.steps]
        titles = {f"{step.path}.{step.by}" for step in blocks if isinstance(step, RepeatStep)}
        self.row_names = [a for a in self.asked.values() if a.step.path in titles and a.step.type in ("text", "choice")]
        self.means = tuple(step.path + "." for step in blocks if step.kind == "means")
        """What the paths inside each means start with."""
        self.means_scopes = [number for number, scope in enumerate(plan.scopes) if scope.path + "." in self.means]
        self.tables = tuple(s.path + "." for s in blocks if s.kind == "repeat" and s.path.startswith(self.means))
        """The same for the tables of the means."""
        self.second_passes = {s.path for s in blocks if s.kind == "group" and s.replacing}
        self.point_keys: dict[int, list[Asked]] = {}
        """By the scope of prescribed points."""
        self.readings: dict[int, list[Asked]] = {}
        """By scope, the inputs that are measured: not chosen, and not the title of their row."""
        for asked in self.asked.values():
            step = asked.step
            is_measured = step.kind == "input" and step.type in ("quantity", "temperature", "number")
            if step.prescribed:
                self.point_keys.setdefault(asked.scope, []).append(asked)
            elif is_measured and not step.options and step.path not in titles and not step.path.startswith(self.tables):
                self.readings.setdefault(asked.scope, []).append(asked)

    def needs(self, symbol: int) -> dict[int, None]:
        """All the symbols that one is computed from, the nearest first."""
        if symbol not in self._needs:
            found = list(self.plan.symbols[symbol].needs)
            seen = set(found)
            for each in found:
                further = [needed for needed in self.plan.symbols[each].needs if needed not in seen]
                found += further
                seen.update(further)
            self._needs[symbol] = dict.fromkeys(found)
        return self._needs[symbol]

    def naming(self, word: str) -> list[Step]:
        """The steps whose formula may have this name or path. It spares the parsing of all the others."""
        return [step for step, text in self._formula_texts if word in text]

    @cached_property
    def _formula_texts(self) -> list[tuple[Step, str]]:
        return [(step, str(step.formula)) for step in self.steps.values() if step.formula]

    def is_computed(self, symbol: int) -> bool:
        """It can be computed again, at no great cost."""
        codes = (each.code for each in self.plan.symbols[symbol].definitions)
        return all(own and not (isinstance(own, code.Budget) and "monte_carlo" in own.settings) for own in codes)

    def settings(self, scope: int, reading: int) -> list[Symbol]:
        """The values of a row that do not follow from its readings: other inputs, and what tables give for it."""
        readings = {asked.symbol for asked in self.readings.get(scope, ())}
        return [
            symbol
            for number, symbol in enumerate(self.plan.symbols)
            if symbol.scope == scope and symbol.name and number != reading
            if not readings & self.needs(number).keys()
        ]

    @cached_property
    def paired(self) -> dict[str, list[str]]:
        """By the path of a repeat, those of the lists and repeats that have one item for each of its rows."""
        found: dict[str, list[str]] = {}
        for step in self.steps.values():
            if isinstance(step, InputStep | RepeatStep) and step.per:
                found.setdefault(step.per, []).append(step.path)
        return found

    @cached_property
    def row_needs(self) -> dict[str, set[int]]:
        return needs_by_path(self.steps)

    @cached_property
    def twins(self) -> dict[str, Twin]:
        return twins_of(self.plan.methodology.outline)

    def is_kept_apart(self, path: str) -> bool:
        """The methodology itself sees to it that the values differ."""
        calls = (part for step in self.naming(path) for part in parts(step.expression) if isinstance(part, Call))
        return any(call.name in ("all_different", "unique") and path in named_paths(call) for call in calls)

    @cached_property
    def due_dates(self) -> set[int]:
        """The dates that a check compares with that of the verification: the methodology itself gives their order."""
        own = next((number for number, asked in self.asked.items() if asked.step.path == "date"), None)
        checks = (self.needs(number) for number in self.check_symbols.values())
        return {each for needs in checks if own in needs for each in needs}


def ends_in_si(bounds: Bounds, unit: Unit) -> tuple[Decimal | None, Decimal | None]:
    lower, upper = (None if end is None else unit.to_si(Decimal(end)) for end in (bounds.lower, bounds.upper))
    return lower, upper
