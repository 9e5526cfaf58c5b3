"""The documents that a guided run ends with: which it can have, what they lack, and their files."""

import glob
import os
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import poverka
from poverka import PoverkaError, Record
from poverka.data.lab import Lab
from poverka.record.instruments import instrument_records
from poverka.record.particulars import Particulars
from poverka.support.files import write_whole
from poverka.text import Language, Text, joined

FORMATS = ("pdf", "docx", "html")
_KINDS = ("protocol", "certificate")
_OF_PROTOCOL = ("instrument_name", "serial", "type_number", "owner", "verifier", "lab_name", "protocol_number")
_OF_CERTIFICATE = ("verification_kind", "reduced_scope", "interval_months", "certificate_number")
_OF_EACH_INSTRUMENT = ("protocol_number", "certificate_number")
_FINISH = Text("Finish, and make the protocol", "Завершить и создать протокол")
_SECOND = {
    frozenset(["pass"]): Text(" and the certificate", " и свидетельство о поверке"),
    frozenset(["fail"]): Text(" and the notice of unfitness", " и извещение о непригодности"),
    frozenset(["pass", "fail"]): Text(", the certificates and the notices", ", свидетельства и извещения"),
}


@dataclass(frozen=True, slots=True)
class Order:
    kinds: tuple[str, ...] = ()
    format: str = ""
    """If none is asked for, the first; or Word, for a document that has a Word template."""


def _certifiable(record: Record) -> list[Particulars]:
    each = (Particulars(own, "en") for own in instrument_records(record))
    return [particulars for particulars in each if not particulars.refusal()]


def offered(record: Record) -> list[tuple[Text, tuple[str, ...]]]:
    """The words of each offer, and the kinds of document in it."""
    verdicts = frozenset(particulars.record.verdict for particulars in _certifiable(record))
    both = [(_FINISH + _SECOND[verdicts], _KINDS)] if verdicts else []
    return [*both, (_FINISH, _KINDS[:1])]


def lacking_details(record: Record) -> list[str]:
    """Their addresses."""
    lacking, rows = [], [f"{each.row}." for each in record.instruments] or [""]
    for row, own in zip(rows, instrument_records(record), strict=True):
        particulars = Particulars(own, "en")
        keys = [*_OF_PROTOCOL, *(() if particulars.refusal() else _OF_CERTIFICATE)]
        if not (particulars.refusal() or particulars.means or particulars.text("other_method")):
            keys.append("other_standards")
        lacking += [row * (key in _OF_EACH_INSTRUMENT) + key for key in particulars.lacking(*keys)]
    return sorted(dict.fromkeys(lacking), key=lambda address: "." in address)


def remarks(record: Record) -> list[Text]:
    """Why its certificate would be a draft."""
    causes = dict.fromkeys(cause for each in _certifiable(record) for cause in each.draft_reasons())
    return (
        [Text("A certificate is a draft: ", "Свидетельство будет проектом: ") + joined("; ", causes)] if causes else []
    )


def make(
    order: Order,
    record: Record,
    saved: Path,
    language: Language,
    tell: Callable[[Text], object],
    lab: Lab | None = None,
) -> list[Path]:
    """Write the documents beside the saved record. None replaces a file, and one that fails stops no other."""
    stem = saved.name.removesuffix(".json").removesuffix(".record")
    earlier = [path for kind in _KINDS for path in sorted(saved.parent.glob(f"{glob.escape(stem)}.{kind}*.*"))]
    earlier = [path for path in earlier if path.suffix[1:] in FORMATS]
    made = []
    for kind in order.kinds:
        template = lab.template(record.methodology.id, kind) if lab else None
        format = order.format or ("docx" if template and template.suffix.lower() == ".docx" else FORMATS[0])
        names = (saved.with_name(f"{stem}.{kind}{f'-{number}' * (number > 1)}.{format}") for number in count(1))
        path = next(name for name in names if not os.path.lexists(name))
        try:
            write_whole(path, poverka.render(record, kind, format, language, lab=lab, warn=tell))
        except PoverkaError as error:
            tell(Text("{path} is not made: ", "{path} не создан: ").format(path=path) + error.message)
        else:
            made.append(path)
            tell(Text("Written: ", "Создан файл ") + str(path))
    if earlier:
        words = Text(
            "These were made before this record, and may disagree with it: ",
            "Эти документы созданы раньше и могут расходиться с новой записью: ",
        )
        tell(words + ", ".join(map(str, earlier)))
    return made
