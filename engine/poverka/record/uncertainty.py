"""What a certificate says of a budget, on paper or in XML."""

import math

from poverka.record.formula import lone_path
from poverka.record.model import Budget
from poverka.record.outline import Step
from poverka.record.reading import Reading
from poverka.text import Text


def model_of(reading: Reading, budget: Budget) -> Step | None:
    """The value that a budget is of, if its model is one name."""
    return reading.by_path.get(lone_path(reading.steps[budget.step].expression))


def measurand(reading: Reading, budget: Budget) -> Text:
    model = model_of(reading, budget)
    return (model and model.label) or reading.steps[budget.step].title


def coverage_of(budget: Budget) -> float:
    """If a budget states only k: by Student's distribution at its degrees of freedom (JCGM 100, G.3, G.4)."""
    if budget.probability:
        return budget.probability
    if budget.dof is None:
        return round(math.erf(budget.k / math.sqrt(2)), 4)
    from scipy.special import stdtr

    return round(2 * float(stdtr(budget.dof, budget.k)) - 1, 4)
