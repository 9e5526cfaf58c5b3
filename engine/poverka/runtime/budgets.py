"""Uncertainty from the model equation: the law of propagation (JCGM 100), by automatic differentiation."""

import functools
from decimal import MAX_EMAX, MIN_EMIN, ROUND_FLOOR, Context, Decimal
from typing import cast

from poverka.maths.decimals import INFINITY, ZERO, Fault, Number, settled
from poverka.maths.dual import KINK, Dual
from poverka.maths.least_squares import Matrix, cholesky
from poverka.maths.quantiles import coverage_factor
from poverka.plan import code as nodes
from poverka.plan.code import Code
from poverka.plan.model import Definition
from poverka.runtime.formulas import Compiler
from poverka.runtime.frames import Errors, Formula, Frame, Value
from poverka.runtime.linearity import Neighbourhood, Slopes, probes_for
from poverka.runtime.sources import Line, Result, Source
from poverka.support import limits
from poverka.text import Text, as_text
from poverka.units import parse_unit

_ONE = Decimal(1)
_SHARE = Context(prec=15, Emin=MIN_EMIN, Emax=MAX_EMAX).divide
"""A share is only shown, and decides nothing."""
_Offsets = list[Number]
Correlations = list[tuple[int, int, Decimal]]


def _disturbed(plain: Compiler, budget: nodes.Budget) -> Compiler:
    """A compiler with which what depends on a source is computed aside, with the sources' errors added."""
    compiler = Compiler(plain.plan, list(plain.getters), plain.lookups, plain.bodies)
    compiler.computed_aside = set(budget.affected)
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

    def formula_of(symbol: int, definition: Definition) -> Formula | None:
        if definition.step not in budget.defaults or definition.default is None:
            is_fixed = isinstance(definition.code, nodes.Const)
            return None if is_fixed else compiler.optional(cast("Code | None", definition.code))
        default, given, name = compiler.compile(definition.default), plain.getters[symbol], symbols[symbol].name
        return lambda frame: default(frame) if frame.run.takes_default(frame.prefix + name) else given(frame)

    symbols = plain.plan.symbols
    for symbol in budget.affected:
        compiler.getters[symbol] = getter(symbol, plain.getters[symbol])
    for symbol in budget.affected:
        definitions[symbol] = [(plain.optional(d.guard), formula_of(symbol, d)) for d in symbols[symbol].definitions]
    return compiler


def compile_budget(plain: Compiler, budget: nodes.Budget) -> Formula:
    nominal, disturbed = (each.typed(Decimal, budget.model) for each in (plain, _disturbed(plain, budget)))
    lines = [Line(plain, line) for line in budget.sources]
    pairs = [(a, b, plain.typed(Decimal, code)) for a, b, code in budget.correlations]
    stated = {name: plain.typed(Decimal, code) for name, code in budget.settings.items()}
    coverage, factor, trials, seed = map(stated.get, ("coverage", "factor", "monte_carlo", "seed"))
    unit, probes = parse_unit(budget.unit), probes_for(plain.plan, budget)

    def evaluate(frame: Frame) -> Value:
        value = nominal(frame)
        sources = [source for line in lines for source in line.sources(frame)]

        def model(errors: _Offsets) -> Number:
            by_place: Errors = {}
            for source, error in zip(sources, errors, strict=True):
                by_place.setdefault(source.place, []).append((source.item, error))
            run, before = frame.run, frame.run.disturbance
            run.disturbance = (by_place, {})
            try:
                return disturbed(frame)
            finally:
                run.disturbance = before

        def probe(errors: _Offsets) -> Number:
            """Looking around the values does not count towards the limit on work."""
            work = frame.run.work
            try:
                return model(errors)
            finally:
                frame.run.work = work

        def tried(errors: _Offsets, count: int, remaining: int) -> Number:
            """A batch of `count` trials. The first shows what all of them will take."""
            run, work = frame.run, frame.run.work
            result = model(errors)
            each, run.work = len(sources) + 1 + work - run.work, work
            if each * remaining > run.draws:
                run.draws = 0
                raise Fault(limits.DRAWS.refusal)
            run.draws -= each * count
            return result

        numbers = {source.name: number for number, source in enumerate(sources)} if pairs else {}
        correlations = [(numbers[a], numbers[b], r(frame)) for a, b, r in pairs if a in numbers and b in numbers]
        correlations = [correlation for correlation in correlations if correlation[2]]
        mixing = _mixing(sources, correlations) if correlations else ([], [])
        tangent, around = model(_unit_errors(len(sources))), Neighbourhood(probe, value, sources, mixing, probes)
        u, dof, departure = _uncertainty(tangent, around, correlations, first_order=bool(trials))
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
            "departure": departure,
        }
        if trials and not frame.run.draws:
            raise Fault(limits.DRAWS.refusal)
        if trials:
            from poverka.runtime.monte_carlo import monte_carlo

            level = probability or Decimal("0.95")
            linear = (value, _factor_at(level, dof) * u)
            settings = (trials(frame), seed(frame) if seed else _ONE, budget.digits)
            result |= monte_carlo(tried, sources, mixing, level, linear, unit, *settings)
        return result

    return evaluate


def _factor_at(probability: Decimal, dof: Decimal) -> Decimal:
    """JCGM 100, G.6.4: the effective degrees of freedom are truncated."""
    return coverage_factor(probability, settled(dof).to_integral_value(ROUND_FLOOR) if dof >= 1 else dof)


@functools.lru_cache(maxsize=16)
def _unit_errors(count: int) -> list[Number]:
    """For each source, an error of zero whose slope is one by that source alone."""
    return [Dual(ZERO, {number: _ONE}) for number in range(count)]


def _uncertainty(
    tangent: Number, around: Neighbourhood, correlations: Correlations, *, first_order: bool
) -> tuple[Decimal, Decimal, str]:
    """The standard uncertainty, its degrees of freedom, and why it is only an estimate, if it is.

    What Monte Carlo trials are to validate stays `first_order`.
    """
    sources = around.sources
    slopes: Slopes | None = tangent.slopes if type(tangent) is Dual else {}
    if slopes and KINK in slopes:
        slopes = around.steepest_side(slopes)
    u, dof = _propagated(slopes or {}, sources, correlations)
    if slopes is not None and around.is_flat(u * u):
        return u, dof, ""
    departure = around.departure(u * u)
    if departure is None:
        return u, dof, "steepness" if slopes is None else ""
    if first_order or not departure.variances:
        return u, dof, departure.cause
    variance = sum(departure.variances, ZERO)
    for source, part in zip(sources, departure.variances, strict=True):
        source.share = float(_SHARE(part, variance))
    return variance.sqrt(), min(source.dof for source in sources if source.share), departure.cause


def _propagated(slopes: Slopes, sources: list[Source], correlations: Correlations) -> tuple[Decimal, Decimal]:
    """The combined standard uncertainty and its effective degrees of freedom; fills in the sources' parts."""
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
