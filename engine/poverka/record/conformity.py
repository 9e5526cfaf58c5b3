"""A statement of conformity with its decision rules (ISO/IEC 17025:2017, 7.8.6), on paper or in XML."""

from poverka.record.decision import conditional_passes, decision_rule
from poverka.record.model import RecordContents
from poverka.record.outline import CheckStep
from poverka.record.reading import Reading
from poverka.text import Text


def conformity_words(record: RecordContents) -> Text:
    """Of a run that judged a requirement. They have a place for the `{document}`."""
    if record.verdict != "pass":
        return Text(
            "The item does not meet the requirements of {document}", "Объект не соответствует требованиям: {document}"
        )
    if conditional_passes(record):
        return Text(
            "The item conditionally meets the requirements of {document}",
            "Объект условно соответствует требованиям: {document}",
        )
    return Text("The item meets the requirements of {document}", "Объект соответствует требованиям: {document}")


def decision_rules(reading: Reading) -> list[str]:
    """A sentence for each rule by which a number was judged, with the requirements that it was used for."""
    titles: dict[Text, dict[str, None]] = {}
    for check in reading.record.checks:
        step = reading.steps[check.step]
        if isinstance(step, CheckStep) and check.kind == "require" and isinstance(check.value, float | int):
            clause = f" ({reading.clause(check.clause)})" if check.clause else ""
            titles.setdefault(decision_rule(step), {})[reading.check_title(check) + clause] = None
    return [f"{'; '.join(named)} — {rule(reading.language)}" for rule, named in titles.items()]
