"""Distributions: their quantiles, and the probabilities behind decision rules."""

import functools
from collections.abc import Callable
from decimal import Decimal

from poverka.builtins.definition import Builtin, Call, pure
from poverka.maths import quantiles, risks
from poverka.maths.decimals import settled
from poverka.plan.types import NUMBER, Type
from poverka.text import Text


def _exact(function: Callable[..., Decimal]) -> Callable[..., Decimal]:
    return lambda *values: function(*map(settled, values))


def _quantile(usage: str, function: Callable[..., Decimal], en: str, ru: str, notation: Text | None = None) -> Builtin:
    return Builtin(usage, pure, _exact(function), en, ru, notation=notation)


QUANTILES = (
    _quantile("normal_quantile(p)", quantiles.normal_quantile, "A quantile of the normal distribution",
              "Квантиль нормального распределения"),
    _quantile("t_quantile(p, dof)", quantiles.t_quantile, "A quantile of Student's distribution",
              "Квантиль распределения Стьюдента"),
    _quantile("chi2_quantile(p, dof)", quantiles.chi2_quantile, "A quantile of the χ² distribution",
              "Квантиль распределения χ²"),
    _quantile("f_quantile(p, dof1, dof2)", quantiles.f_quantile, "A quantile of the F distribution",
              "Квантиль распределения Фишера"),
    _quantile("coverage_factor(p, dof)", quantiles.coverage_factor,
              "Student's two-sided coefficient: 4.303 for 95 % and 2", "Двусторонний коэффициент Стьюдента",
              Text("coverage_factor", "коэф.\u00a0Стьюдента")),
    _quantile("grubbs_critical(n, q)", quantiles.grubbs_critical,
              "The two-sided critical value of grubbs for n results at significance q",
              "Двустороннее критическое значение Граббса"),
)  # fmt: skip


def _of_one_quantity(*spreads: int) -> Callable[[Call], Type | None]:
    def rule(call: Call) -> Type | None:
        if kind := call.numeric(0):
            for index in range(1, len(call.types)):
                call.fit(index, kind.difference if index in spreads else kind, any_depth=True)
        return kind and NUMBER

    return rule


PROBABILITIES = (
    Builtin("normal_cdf(z)", pure, risks.normal_cdf, "The probability that a standard normal value is below z",
            "Функция стандартного нормального распределения", notation=Text("Φ", "Φ")),
    Builtin("conformance_probability(y, u, lower, upper)", _of_one_quantity(1), _exact(risks.conformance_probability),
            "That the true value is within the limits, for a result y with standard uncertainty u (JCGM 106, 7.4)",
            "Вероятность соответствия пределам (JCGM 106, 7.4)",
            notation=Text("conformance_probability", "вероятность\u00a0соответствия")),
    Builtin("consumer_risk(mean, sd, u, lower, upper, guard)", _of_one_quantity(1, 2, 5),
            _exact(functools.partial(risks.global_risk, consumer=True)),
            "That an item of a normal process is outside the limits and is accepted (JCGM 106, 9.5)",
            "Риск потребителя: негодное принято (JCGM 106, 9.5)",
            notation=Text("consumer_risk", "риск\u00a0потребителя"), effort=lambda *values: 1000),
    Builtin("producer_risk(mean, sd, u, lower, upper, guard)", _of_one_quantity(1, 2, 5),
            _exact(functools.partial(risks.global_risk, consumer=False)),
            "That it is within them and is rejected", "Риск производителя: годное забраковано (JCGM 106, 9.5)",
            notation=Text("producer_risk", "риск\u00a0производителя"), effort=lambda *values: 1000),
)  # fmt: skip
