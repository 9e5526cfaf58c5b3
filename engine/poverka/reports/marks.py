"""What stands at the top of every page of a document that cannot be taken at its word."""

from poverka.record.particulars import Particulars
from poverka.record.simulation import is_simulated
from poverka.text import Text, joined

_SIMULATED = Text("TRIAL RUN: the readings are simulated", "ПРОБНЫЙ ЗАПУСК: показания получены от имитатора")


def page_marks(particulars: Particulars, kind: str) -> list[Text]:
    marks: list[Text | None] = []
    if kind not in ("certificate", "calibration"):
        outdated = particulars.review.outdated
        marks.append(_SIMULATED if is_simulated(particulars.record) else None)
        marks.append(outdated and Text("Remark: ", "Примечание: ") + outdated)
    elif reasons := particulars.draft_reasons():
        marks.append(Text("DRAFT: ", "ПРОЕКТ: ") + joined("; ", reasons))
    return [mark for mark in (*marks, particulars.changed_text()) if mark]
