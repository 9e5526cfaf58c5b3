"""The expanded uncertainty of a budget, where the methodology does not take it as k times u."""

from decimal import Decimal
from typing import cast

from poverka.maths.decimals import Fault
from poverka.plan.code import Budget
from poverka.runtime.formulas import Compiler
from poverka.runtime.frames import Formula, Frame, Value
from poverka.runtime.sources import Result
from poverka.text import Text


def with_expansion(compiler: Compiler, budget: Budget, propagated: Formula) -> Formula:
    stated, least, factor = (
        compiler.typed(Decimal, budget.settings[name]) if name in budget.settings else None
        for name in ("stated", "floor", "factor")
    )
    by_trials = "by_trials" in budget.settings
    if not (stated or least or by_trials):
        return propagated

    def expanded(frame: Frame) -> Value:
        result = cast(Result, propagated(frame))
        if by_trials and result["u"]:
            result["U"], result["probability"] = (result["high"] - result["low"]) / 2, result["mc_probability"]
            result["k"] = result["U"] / result["u"]
        if stated:
            result["U"], result["k"] = stated(frame), factor(frame) if factor else result["k"]
            if result["U"] < 0 or result["k"] <= 0:
                raise Fault(Text("U is negative, or k is not above zero", "U отрицательна либо k не больше нуля"))
        if least and (floor := least(frame)) > result["U"]:
            result["U"], result["computed_U"] = floor, result["U"]
        if stated or "computed_U" in result:
            result["u"] = result["U"] / result["k"]
        return result

    return expanded
