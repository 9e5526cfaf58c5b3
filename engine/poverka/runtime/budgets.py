"""Uncertainty from the model equation: the law of propagation (JCGM 100), by automatic differentiation."""

import contextlib
import functools
from collections.abc import Callable
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, ROUND_FLOOR, Context, Decimal, localcontext
from typing import Any, cast

from poverka.maths import statistics
from poverka.maths.decimals import CONTEXT, INFINITY, ZERO, Fault, Number, settled
from poverka.maths.dual import Dual
from poverka.maths.least_squares import Matrix, cholesky
from poverka.maths.quantiles import coverage_factor
from poverka.plan import code as nodes
from poverka.plan.code import Code
from poverka.record.quoting import recorder
from poverka.runtime.formulas import Compiler
from poverka.runtime.frames import Errors, Formula, Frame, Place, RunState, Value
from poverka.runtime.gaps import Absent
from poverka.text import Text, as_text
from poverka.units import parse_unit

_ONE = Decimal(1)
_SHARE = Context(prec=15, Emin=MIN_EMIN, Emax=MAX_EMAX).divide
"""A share is only shown, and decides nothing."""
_DIVISORS = {
    "rectangular": Decimal("1.732050807568877293527446341505872366943"),
    "triangular": Decimal("2.449489742783178098197284074705891391966"),
    "arcsine": Decimal("1.414213562373095048801688724209698078570"),
}


@dataclass(slots=True)
class Source:
    """One uncertain value of the model."""

    line: "Line"
    name: str
    place: Place
    item: int | None
    value: Decimal
    u: Decimal
    dof: Decimal
    sensitivity: Decimal = ZERO
    share: float = 0.0


_Numbers = Callable[[Frame], Decimal | list[Decimal]]
Correlations = list[tuple[int, int, Decimal]]
Model = Callable[[list[Number]], Number]
"""The model's value when each source is off by the given error."""


def _disturbed(plain: Compiler, affected: list[int]) -> Compiler:
    """A compiler with which what depends on a source is computed aside, with the sources' errors added."""
    compiler = Compiler(plain.plan, list(plain.getters), plain.lookups, plain.bodies)
    definitions: dict[int, list[tuple[Formula | None, Formula | None]]] = {}

    def getter(symbol: int, undisturbed: Formula) -> Formula:
        def get(frame: Frame) -> Value:
            assert frame.run.disturbance
            (errors, known), place = frame.run.disturbance, (id(frame), symbol)
            if place not in known:
                value = undisturbed(frame)
                for guard, formula in definitions[symbol]:
                    if guard is None or guard(frame):
                        value = formula(frame) if formula else value
                        break
                for item, error in errors.get(place, ()):
                    if item is not None and type(value) is list:
                        value = [*value[:item], error + value[item], *value[item + 1 :]]
                    else:
                        value = error + value
                known[place] = value
            return known[place]

        return get

    for symbol in affected:
        compiler.getters[symbol] = getter(symbol, plain.getters[symbol])
    for symbol in affected:
        codes = ((d.guard, d.code) for d in plain.plan.symbols[symbol].definitions)
        definitions[symbol] = [(plain.optional(g), compiler.optional(cast("Code | None", c))) for g, c in codes]
    return compiler


Result = dict[str, Any]
"""The parts of a budget that formulas read, and those that only the record takes."""


class Line:
    """One line of the budget, compiled."""

    def __init__(self, compiler: Compiler, line: nodes.Source) -> None:
        self.name, self.step, self.distribution = line.name, line.step, line.distribution
        self.symbol, self.hops = line.value.symbol, line.value.hops
        self.unit, self.own_divisor = parse_unit(line.unit), _DIVISORS.get(self.distribution, _ONE)
        self.size_of_unit = float(self.unit.factor)
        self.recorded, self.recorded_spread = recorder(self.unit), recorder(self.unit.difference)
        self.value, self.size = (cast(_Numbers, compiler.compile(code)) for code in (line.value, line.size))
        self.when = compiler.optional(line.when)
        self.dof, self.divisor = (compiler.typed(Decimal, c) if c else None for c in (line.dof, line.divisor))
        self.stated: tuple[Decimal, Decimal] | None = None
        """The standard uncertainty and the degrees of freedom, if the line has them as constants."""
        self.recorded_stated: tuple[float, float | None] | None = None
        if all(not code or isinstance(code, nodes.Const) for code in (line.size, line.dof, line.divisor)):
            with contextlib.suppress(Fault, ArithmeticError), localcontext(CONTEXT):
                u, dof = self._spread(Frame(RunState(bool, 0), []))
                if type(u) is Decimal:
                    self.stated, self.recorded_stated = (u, dof), self.in_record(u, dof)

    def in_record(self, u: Decimal, dof: Decimal) -> tuple[float, float | None]:
        return self.recorded_spread(u), float(dof) if dof.is_finite() else None

    def _spread(self, frame: Frame) -> tuple[Decimal | list[Decimal], Decimal]:
        """The standard uncertainty, or one for each item, and the degrees of freedom."""
        size, dof, divisor = self.size(frame), INFINITY, self.divisor(frame) if self.divisor else self.own_divisor
        if self.distribution == "type A" and isinstance(size, list):
            dof, divisor = Decimal(len(size) - 1), Decimal(len(size)).sqrt()
            size = statistics.stdev(size)
        dof = self.dof(frame) if self.dof else dof
        if divisor <= ZERO or dof <= ZERO or (min(size, default=ZERO) if isinstance(size, list) else size) < ZERO:
            raise Fault(
                Text(
                    f"the uncertainty of '{self.name}' is negative, or its k or degrees of freedom are not positive",
                    f"неопределённость «{self.name}» отрицательна либо её k или число степеней свободы не больше нуля",
                )
            )
        return [each / divisor for each in size] if isinstance(size, list) else size / divisor, dof

    def sources(self, frame: Frame) -> list[Source]:
        if self.when and not self.when(frame):
            return []
        try:
            value = self.value(frame)
        except Absent:
            return []
        u, dof = self.stated or self._spread(frame)
        place = (id(frame.outer(self.hops) if self.hops else frame), self.symbol)
        if not isinstance(value, list):
            assert not isinstance(u, list)
            return [Source(self, self.name, place, None, value, u, dof)]
        sizes = u if isinstance(u, list) else [u] * len(value)
        statistics.same_length(value, sizes)
        return [
            Source(self, f"{self.name}[{item + 1}]", place, item, each, sizes[item], dof)
            for item, each in enumerate(value)
        ]


def compile_budget(plain: Compiler, budget: nodes.Budget) -> Formula:
    nominal, disturbed = (each.typed(Decimal, budget.model) for each in (plain, _disturbed(plain, budget.affected)))
    lines = [Line(plain, line) for line in budget.sources]
    pairs = [(a, b, plain.typed(Decimal, code)) for a, b, code in budget.correlations]
    stated = {name: plain.typed(Decimal, code) for name, code in budget.settings.items()}
    coverage, factor, trials, seed = map(stated.get, ("coverage", "factor", "monte_carlo", "seed"))
    unit = parse_unit(budget.unit)

    def evaluate(frame: Frame) -> Value:
        value = nominal(frame)
        sources = [source for line in lines for source in line.sources(frame)]

        def model(errors: list[Number]) -> Number:
            by_place: Errors = {}
            for source, error in zip(sources, errors, strict=True):
                by_place.setdefault(source.place, []).append((source.item, error))
            run, before = frame.run, frame.run.disturbance
            run.disturbance = (by_place, {})
            try:
                return disturbed(frame)
            finally:
                run.disturbance = before

        numbers = {source.name: number for number, source in enumerate(sources)} if pairs else {}
        correlations = [(numbers[a], numbers[b], r(frame)) for a, b, r in pairs if a in numbers and b in numbers]
        correlations = [correlation for correlation in correlations if correlation[2]]
        mixing = _mixing(sources, correlations) if correlations else ([], [])
        u, dof = _propagated(model, sources, correlations)
        probability = coverage(frame) if coverage else None
        if probability is not None:
            _require_effective_dof(sources, correlations)
        k = _factor_at(probability, dof) if probability is not None else factor(frame) if factor else Decimal(2)
        if k <= 0:
            raise Fault(Text("the coverage factor must be above zero", "коэффициент охвата должен быть больше нуля"))
        result: Result = {
            "value": value,
            "u": u,
            "dof": dof,
            "k": k,
            "U": k * u,
            "unit": unit,
            "probability": probability,
            "sources": sources,
            "correlations": correlations,
        }
        if trials:
            from poverka.runtime.monte_carlo import monte_carlo

            level = probability or Decimal("0.95")
            linear = (value, _factor_at(level, dof) * u)
            settings = (trials(frame), seed(frame) if seed else _ONE, budget.digits)
            result |= monte_carlo(model, sources, mixing, level, linear, unit, *settings)
        return result

    return evaluate


def _factor_at(probability: Decimal, dof: Decimal) -> Decimal:
    """JCGM 100, G.6.4: the effective degrees of freedom are truncated."""
    return coverage_factor(probability, settled(dof).to_integral_value(ROUND_FLOOR) if dof >= 1 else dof)


@functools.lru_cache(maxsize=16)
def _unit_errors(count: int) -> list[Number]:
    """For each source, an error of zero whose slope is one by that source alone."""
    return [Dual(ZERO, {number: _ONE}) for number in range(count)]


def _propagated(model: Model, sources: list[Source], correlations: Correlations) -> tuple[Decimal, Decimal]:
    """The combined standard uncertainty and its effective degrees of freedom; fills in the sources' parts."""
    result = model(_unit_errors(len(sources)))
    slopes = result.slopes if type(result) is Dual else {}
    terms, parts, spread = [], [], ZERO
    for number, source in enumerate(sources):
        source.sensitivity = slopes.get(number, ZERO)
        terms.append(term := source.sensitivity * source.u)
        parts.append(part := term * term)
        if part and source.dof.is_finite():
            spread += part * part / source.dof
    for a, b, r in correlations:
        parts[a] += r * terms[a] * terms[b]
        parts[b] += r * terms[a] * terms[b]
    variance = max(sum(parts, ZERO), ZERO)
    for source, part in zip(sources, parts, strict=True):
        if part and variance:
            source.share = float(_SHARE(part, variance))
    return variance.sqrt(), variance * variance / spread if spread and variance else INFINITY


def _mixing(sources: list[Source], correlations: Correlations) -> tuple[list[int], Matrix]:
    """The correlated sources, and the factor of their correlation matrix."""
    tied = sorted({number for a, b, _ in correlations for number in (a, b)})
    matrix = [[Decimal(a == b) for b in tied] for a in tied]
    for a, b, r in correlations:
        matrix[tied.index(a)][tied.index(b)] = matrix[tied.index(b)][tied.index(a)] = r
    lower = cholesky(matrix, allow_singular=True)
    if lower is None or len({frozenset(pair[:2]) for pair in correlations}) < len(correlations):
        listed = ", ".join(f"r({sources[a].name}, {sources[b].name}) = {settled(r)}" for a, b, r in correlations)
        cause = Text(
            "these correlations cannot all hold, for their matrix is not positive definite: ",
            "эти корреляции несовместимы, их матрица не является положительно определённой: ",
        )
        raise Fault(cause + as_text(listed))
    return tied, lower


def _require_effective_dof(sources: list[Source], correlations: Correlations) -> None:
    for source in (sources[number] for a, b, _ in correlations for number in (a, b)):
        if source.dof.is_finite():
            raise Fault(
                Text(
                    f"the Welch–Satterthwaite formula does not hold for '{source.name}', which is correlated and has "
                    "finite degrees of freedom; give k instead of a coverage",
                    f"формула Уэлча — Саттертуэйта неприменима: «{source.name}» коррелирована и имеет конечное число "
                    "степеней свободы; задайте k вместо вероятности охвата",
                )
            )
