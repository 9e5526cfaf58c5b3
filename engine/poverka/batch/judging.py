"""Judging many data files by one methodology, on every core, with memory that does not grow with their number."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from poverka.batch.folders import RECORD_SUFFIX
from poverka.batch.pool import each_result
from poverka.data.lab import Lab
from poverka.errors import PoverkaError
from poverka.method import Method
from poverka.record import Record
from poverka.record.decision import conditional_passes
from poverka.record.model import Verdict
from poverka.record.reading import Reading
from poverka.record.saving import save_record
from poverka.text import Language, Text


@dataclass(frozen=True, slots=True)
class Outcome:
    """What is kept of one file."""

    file: Path
    verdict: Verdict | None
    """None if the file could not be judged, or its record could not be saved."""
    serial: str = ""
    reasons: tuple[str, ...] = ()
    """Why it is not a pass."""
    record: str = ""
    """As JSON, if the batch keeps records."""
    doubts: tuple[str, ...] = ()
    conditional: bool = False
    notice: Text | None = None
    """Where the file that its record has replaced is kept."""

    @property
    def shown(self) -> str | None:
        return "conditional" if self.conditional else self.verdict


@dataclass(frozen=True, slots=True)
class Batch:
    method: Method
    language: Language
    as_printed: bool = False
    lab: Lab | None = None
    previous: Record | None = None
    folder: Path | None = None
    """Where to save the records."""
    keep_records: bool = False

    def outcomes(self, files: Sequence[Path]) -> Iterator[Outcome]:
        """In the order of the files."""
        return each_result(self.judge, files, None)

    def judge(self, file: Path) -> Outcome:
        try:
            record = self.method.run(file, as_printed=self.as_printed, previous=self.previous, lab=self.lab)
            text = record.to_json() if self.folder or self.keep_records else ""
            notice = save_record(self.folder / (file.name + RECORD_SUFFIX), text) if self.folder else None
            reasons: tuple[str, ...] = ()
            doubts = reasons
            conditional = record.verdict == "pass" and bool(conditional_passes(record))
            if record.verdict != "pass" or record.doubts:
                reading = Reading(record, self.language)
                reasons = tuple(reading.reasons())
                doubts = tuple(f"{reading.doubt(doubt)} [{doubt.key}]" for doubt in record.doubts)
        except PoverkaError as error:
            lines = error.message(self.language).split("\n")
            return Outcome(file, None, reasons=tuple(line.removeprefix(f"{file}: ") for line in lines))
        except Exception as error:
            if os.environ.get("POVERKA_DEBUG"):
                raise
            cause = Text("internal error", "внутренняя ошибка")(self.language)
            return Outcome(file, None, reasons=(f"{cause} ({error!r})",))
        serial = record.values["serial"].value if "serial" in record.values else ""
        return Outcome(
            file, record.verdict, str(serial), reasons, text if self.keep_records else "", doubts, conditional, notice
        )
