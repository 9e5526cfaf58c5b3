"""Uncertainty from the model equation: the law of propagation (JCGM 100), by automatic differentiation."""

import contextlib
import functools
from collections.abc import Callable
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, ROUND_FLOOR, Context, Decimal, localcontext
from typing import TYPE_CHECKING, Any

from poverka.maths import statistics
from poverka.maths.decimals import CONTEXT, INFINITY, ZERO, Fault, Number, settled
from poverka.maths.dual import Dual
from poverka.maths.least_squares import Matrix, cholesky
from poverka.maths.quantiles import coverage_factor
from poverka.plan.model import WALK, Code
from poverka.runtime.formulas import Compiler, Formula, Frame, Getter, outer
from poverka.runtime.gaps import Absent
from poverka.runtime.quoting import recorder
from poverka.text import Text, as_text
from poverka.units import parse_unit

if TYPE_CHECKING:
    from poverka.runtime.program import Program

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
    place: tuple[int, int]
    """The id of its frame, and its symbol."""
    item: int | None
    value: Decimal
    u: Decimal
    dof: Decimal
    sensitivity: Decimal = ZERO
    share: float = 0.0


Correlations = list[tuple[int, int, Decimal]]
Model = Callable[[list[Number]], Number]
"""The model's value when each source is off by the given error."""


class _Disturbed(Compiler):
    """Compiles the model so that what depends on a source is computed aside, with the sources' errors added."""

    def __init__(self, program: "Program", affected: list[int]) -> None:
        super().__init__(program)
        self.getters = {symbol: self._disturbed(symbol) for symbol in affected}
        plain = Compiler(program)
        self.definitions = {
            symbol: [(plain.optional(d.guard), self.optional(d.code)) for d in program.plan.symbols[symbol].definitions]
            for symbol in affected
        }

    def getter(self, symbol: int) -> Getter:
        return self.getters.get(symbol) or self.program.getters[symbol]

    def _disturbed(self, symbol: int) -> Getter:
        undisturbed = self.program.getters[symbol]

        def get(frame: Frame) -> Any:
            errors, known = frame[WALK].disturbance
            place = (id(frame), symbol)
            if place not in known:
                value = undisturbed(frame)
                for guard, formula in self.definitions[symbol]:
                    if guard is None or guard(frame):
                        value = formula(frame) if formula else value
                        break
                for item, error in errors.get(place, ()):
                    value = error + value if item is None else [*value[:item], error + value[item], *value[item + 1 :]]
                known[place] = value
            return known[place]

        return get


class Line:
    """One line of the budget, compiled."""

    def __init__(self, compiler: Compiler, line: dict[str, Any]) -> None:
        self.name, self.step, self.distribution = line["name"], line["step"], line["distribution"]
        _, self.symbol, self.hops = line["value"]
        self.unit, self.own_divisor = parse_unit(line["unit"]), _DIVISORS.get(self.distribution, _ONE)
        self.size_of_unit = float(self.unit.factor)
        self.recorded, self.recorded_spread = recorder(self.unit), recorder(self.unit.difference)
        self.value, self.size = compiler.compile(line["value"]), compiler.compile(line["size"])
        self.when, self.dof, self.divisor = (compiler.optional(line[key]) for key in ("when", "dof", "divisor"))
        self.stated: tuple[Decimal, Decimal] | None = None
        """The standard uncertainty and the degrees of freedom, if the line has them as constants."""
        self.recorded_stated: tuple[float, float | None] | None = None
        if all(not line[key] or line[key][0] == "const" for key in ("size", "dof", "divisor")):
            with contextlib.suppress(Fault, ArithmeticError), localcontext(CONTEXT):
                u, dof = self._spread([])
                if type(u) is Decimal:
                    self.stated, self.recorded_stated = (u, dof), self.in_record(u, dof)

    def in_record(self, u: Decimal, dof: Decimal) -> tuple[float, float | None]:
        return self.recorded_spread(u), float(dof) if dof.is_finite() else None

    def _spread(self, frame: Frame) -> tuple[Any, Decimal]:
        """The standard uncertainty, or one for each item, and the degrees of freedom."""
        size, dof, divisor = self.size(frame), INFINITY, self.divisor(frame) if self.divisor else self.own_divisor
        if self.distribution == "type A":
            size, dof, divisor = statistics.stdev(size), Decimal(len(size) - 1), Decimal(len(size)).sqrt()
        dof = self.dof(frame) if self.dof else dof
        if divisor <= ZERO or dof <= ZERO or (min(size, default=ZERO) if type(size) is list else size) < ZERO:
            raise Fault(
                Text(
                    f"the uncertainty of '{self.name}' is negative, or its k or degrees of freedom are not positive",
                    f"неопределённость «{self.name}» отрицательна либо её k или число степеней свободы не больше нуля",
                )
            )
        return [each / divisor for each in size] if type(size) is list else size / divisor, dof

    def sources(self, frame: Frame) -> list[Source]:
        if self.when and not self.when(frame):
            return []
        try:
            value = self.value(frame)
        except Absent:
            return []
        u: Any
        u, dof = self.stated or self._spread(frame)
        place = (id(outer(frame, self.hops) if self.hops else frame), self.symbol)
        if type(value) is not list:
            return [Source(self, self.name, place, None, value, u, dof)]
        sizes = u if type(u) is list else [u] * len(value)
        statistics.same_length(value, sizes)
        return [
            Source(self, f"{self.name}[{item + 1}]", place, item, each, sizes[item], dof)
            for item, each in enumerate(value)
        ]


def compile_budget(program: "Program", budget: dict[str, Any]) -> Formula:
    plain = Compiler(program)
    nominal, disturbed = (
        plain.compile(budget["model"]),
        _Disturbed(program, budget["affected"]).compile(budget["model"]),
    )
    lines = [Line(plain, line) for line in budget["sources"]]
    pairs = [(a, b, plain.compile(code)) for a, b, code in budget["correlations"]]
    codes: list[Code | None] = [budget.get(key) for key in ("coverage", "factor", "monte_carlo", "seed")]
    coverage, factor, trials, seed = map(plain.optional, codes)
    unit = parse_unit(budget["unit"])

    def evaluate(frame: Frame) -> dict[str, Any]:
        value = nominal(frame)
        sources = [source for line in lines for source in line.sources(frame)]

        def model(errors: list[Number]) -> Number:
            by_place: dict[tuple[int, int], list[tuple[int | None, Number]]] = {}
            for source, error in zip(sources, errors, strict=True):
                by_place.setdefault(source.place, []).append((source.item, error))
            walk, before = frame[WALK], frame[WALK].disturbance
            walk.disturbance = (by_place, {})
            try:
                return disturbed(frame)
            finally:
                walk.disturbance = before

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
        result = {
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
            settings = (trials(frame), seed(frame) if seed else _ONE, budget["digits"])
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
