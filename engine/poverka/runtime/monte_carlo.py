"""Propagating distributions through a budget's model (JCGM 101), and validating its linear result."""

from collections.abc import Callable
from decimal import Decimal

import numpy as np

from poverka.maths.decimals import Fault, Number, from_float, places_for, whole
from poverka.maths.least_squares import Matrix
from poverka.maths.samples import Array, Samples, draw, plain, shortest_interval
from poverka.runtime.sources import Result, Source
from poverka.support import limits
from poverka.text import Text
from poverka.units import Unit

_Batch = Callable[[list[Number], int, int], Number]
"""The model's values for these errors of the sources, in so many trials of so many that remain."""
_BATCH = 1 << 15
"""Trials are drawn and computed in batches that fit the processor's cache. A seed's results depend on it."""


def monte_carlo(
    model: _Batch,
    sources: list[Source],
    mixing: tuple[list[int], Matrix],
    probability: Decimal,
    linear: tuple[Decimal, Decimal],
    unit: Unit,
    trials: Decimal,
    seed: Decimal,
    digits: int,
) -> Result:
    """`linear` is the law of propagation's value and expanded uncertainty at the same probability."""
    count = whole(trials)
    if count > limits.TRIALS.most:
        raise Fault(limits.TRIALS.refusal)
    if count * min(probability, 1 - probability) < 10 or whole(seed) < 0:
        raise Fault(
            Text(
                "too few trials for this coverage, or a negative seed", "слишком мало испытаний или отрицательное зерно"
            )
        )
    results = _trials(model, sources, mixing, count, whole(seed))
    value, u = from_float(results.mean()), from_float(results.std(ddof=1))
    low, high = map(from_float, shortest_interval(results, float(probability)))
    centre, expanded = linear
    d_low, d_high = abs(centre - expanded - low), abs(centre + expanded - high)
    tolerance = Decimal(5).scaleb(-1 - places_for(u / unit.factor, digits)) * unit.factor
    return {
        "trials": count, "seed": whole(seed), "mc_probability": probability,
        "mc_value": value, "mc_u": u, "low": low, "high": high,
        "d_low": d_low, "d_high": d_high, "tolerance": tolerance, "validated": max(d_low, d_high) <= tolerance,
    }  # fmt: skip


def _trials(model: _Batch, sources: list[Source], mixing: tuple[list[int], Matrix], count: int, seed: int) -> Array:
    tied, lower = mixing
    for source in (sources[number] for number in tied):
        if source.line.distribution != "normal" or source.dof.is_finite():
            raise Fault(
                Text(
                    f"Monte Carlo can correlate only normal sources without degrees of freedom, not '{source.name}'",
                    f"Монте-Карло коррелирует лишь нормальные величины без степеней свободы, а не «{source.name}»",
                )
            )
    generator = np.random.Generator(np.random.PCG64(seed))
    results = np.empty(count)
    batch = _BATCH if len(sources) < 256 else _BATCH // 64
    for start in range(0, count, batch):
        size = min(batch, count - start)
        errors = [
            draw(generator, s.line.distribution, 1.0 if number in tied else float(s.u), float(s.dof), size)
            for number, s in enumerate(sources)
        ]
        independent = np.array([errors[number] for number in tied])
        for number, row in zip(tied, lower, strict=True):
            errors[number] = float(sources[number].u) * (np.array(row, dtype=float) @ independent[: len(row)])
        try:
            with np.errstate(all="ignore"):
                results[start : start + size] = plain(model([Samples(error) for error in errors], size, count - start))
        except (TypeError, ValueError, AttributeError):
            raise Fault(
                Text(
                    "Monte Carlo cannot pass an uncertain value through a sorting, a fit, a quantile or a table key",
                    "Монте-Карло не проводит неопределённость через сортировку, МНК, квантиль или ключ таблицы",
                )
            ) from None
    if not np.isfinite(results).all():
        raise Fault(Text("the model has no value in some of the trials", "в части испытаний модель не имеет значения"))
    return results
