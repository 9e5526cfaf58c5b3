"""Decision rules (ILAC-G8, JCGM 106) in words."""

from poverka.record.model import Check, RecordContents, Statement
from poverka.record.outline import CheckStep
from poverka.text import Text

STATEMENTS: dict[Statement, Text] = {
    "pass": Text("pass", "соответствует"),
    "conditional pass": Text("conditional pass", "условно соответствует"),
    "conditional fail": Text("conditional fail", "условно не соответствует"),
    "fail": Text("fail", "не соответствует"),
}
OVERLOAD = Text("overload", "перегрузка")
CONDITIONALLY = Text(
    "conditional pass: a result is within its limit by less than the guard band",
    "условное соответствие: запас до предела меньше защитной полосы",
)


def decision_rule(step: CheckStep) -> Text:
    if step.guard is None:
        return Text("simple acceptance (ILAC-G8:09/2019, 4.2.1)", "простая приёмка (ILAC-G8:09/2019, п. 4.2.1)")
    if step.conditional:
        return Text(
            "non-binary statement with a guard band (ILAC-G8:09/2019, 4.2.3)",
            "небинарное заявление с защитной полосой (ILAC-G8:09/2019, п. 4.2.3)",
        )
    return Text(
        "binary statement with a guard band (ILAC-G8:09/2019, 4.2.2)",
        "бинарное заявление с защитной полосой (ILAC-G8:09/2019, п. 4.2.2)",
    )


def conditional_passes(record: RecordContents) -> list[Check]:
    """If there are any, a pass must not be shown as a plain one."""
    return [check for check in record.checks if check.statement == "conditional pass" and not check.superseded]


def tolerance_limits(check: Check) -> tuple[float | str | None, float | str | None]:
    """A check's own limits are those that decide: under a binary rule with a guard band, the acceptance limits."""
    guard = 0 if check.statement else check.guard or 0
    lower, upper = check.lower, check.upper
    return (
        float(f"{lower - guard:.14e}") if isinstance(lower, float | int) else lower,
        float(f"{upper + guard:.14e}") if isinstance(upper, float | int) else upper,
    )
