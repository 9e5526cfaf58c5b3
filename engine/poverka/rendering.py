"""Documents and exports of records, as bytes. `poverka report` is a thin layer over this."""

import logging
import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TypeVar

from poverka.data.details import with_details
from poverka.data.lab import Lab, read_lab
from poverka.errors import PoverkaError
from poverka.record import Record
from poverka.record.instruments import instrument_records
from poverka.record.outline import INSTRUMENT_DETAILS
from poverka.record.particulars import Particulars
from poverka.record.reading import Reading
from poverka.record.storage import read_record
from poverka.record.wording import VERDICTS
from poverka.reports.layouts import PAGE_KINDS, document_of, fill_word_form, is_word
from poverka.reports.marks import page_marks
from poverka.reports.writers import writer_for
from poverka.review import reviewed
from poverka.text import Language, Text, joined

Made = TypeVar("Made")
Source = TypeVar("Source")
_Templates = Mapping[str, Path | None]
"""By the name of the record."""
Given = Record | str | os.PathLike[str]

EXPORT_KINDS = ("arshin", "dcc")
KINDS = (*PAGE_KINDS, *EXPORT_KINDS)
_OF_ONE_RECORD = (
    *("serial", "inventory_number", "standard_number"),
    *("protocol_number", "certificate_number", "fund_record", "sticker_number"),
)


def render(
    record: Given | Iterable[Given],
    kind: str = "protocol",
    format: str = "pdf",
    lang: Language = "ru",
    *,
    details: Mapping[str, object] | None = None,
    template: str | os.PathLike[str] | None = None,
    lab: Lab | str | os.PathLike[str] | None = None,
    serial: str | None = None,
    attach_protocols: bool = False,
    warn: Callable[[Text], object] | None = None,
) -> bytes:
    """One file for a record or several, which may be given by their paths. An export is XML, and needs no `format`.

    `lab` is a lab file that names templates; `template` goes before them. `serial` picks one instrument of a run that
    has several. Raises PoverkaError with the fault of every record that has one.
    Each warning, such as that a certificate is a draft, goes to `warn`, or else to the logger `poverka`.
    """
    given = [record] if isinstance(record, Record | str | os.PathLike) else list(record)
    layout, details = Path(template) if template else None, details or {}
    _check_call(len(given), kind, format, lang, layout, attach_protocols)
    read = {
        _name(each, number, len(given)): each if isinstance(each, Record) else read_record(Path(each))
        for number, each in enumerate(given, 1)
    }
    records, warnings = _instruments(_each(read, lambda each: reviewed(each, details)), kind, serial)
    _check_count(len(records), kind, details)
    if serial or (len(records) == 1 and any(each.instruments for each in read.values())):
        records = _each(records, lambda each: with_details(each, details))
    elif hidden := [key for key in details if any(_has_own(each, key) for each in read.values())]:
        cause = Text(
            "an instrument has its own; name the one that this is for with --serial",
            "у средства измерений есть своё значение; укажите через --serial, к какому это относится",
        )
        raise PoverkaError(f"{', '.join(hidden)}: " + cause)
    templates: _Templates = dict.fromkeys(records, layout)
    if lab and not layout and (attach_protocols or kind not in EXPORT_KINDS):
        page = ("protocol", "pdf") if attach_protocols else (kind, format)
        templates, found = _lab_templates(lab if isinstance(lab, Lab) else read_lab(Path(lab)), records, *page)
        warnings += found
    if kind in EXPORT_KINDS:
        content, found = _export(records, kind, lang, templates, attach_protocols)
        warnings += found
    else:
        content, found = _pages(records, kind, format, lang, templates)
        warnings += found
        marks = _each(records, lambda each: page_marks(Particulars(each, lang), kind))
        warnings += [f"{name}: " + mark for name, own in marks.items() for mark in own]
    for warning in warnings:
        warn(warning) if warn else logging.getLogger("poverka").warning("%s", warning(lang))
    return content


def _name(given: Given, number: int, count: int) -> str:
    """What messages call a record, and the name of its attached protocol."""
    return str(given) if not isinstance(given, Record) else given.methodology.id + f"-{number}" * (count > 1)


def _check_call(count: int, kind: str, format: str, lang: str, template: Path | None, attach: bool) -> None:
    formats = ("xml", "pdf") if kind in EXPORT_KINDS else ("pdf", "docx", "html", "htm")
    one_of = Text("{name}: '{given}' is not one of: {known}", "{name}: «{given}» нет среди допустимых: {known}")
    faults = {
        one_of.format(name="kind", given=kind, known=", ".join(KINDS)): kind not in KINDS,
        one_of.format(name="format", given=format, known=", ".join(formats[:-1])): format not in formats,
        one_of.format(name="lang", given=lang, known="ru, en"): lang not in ("ru", "en"),
        Text("there are no records", "нет записей"): not count,
        Text("--attach-protocols goes with --as arshin", "--attach-protocols применяют с --as arshin"): (
            attach and kind != "arshin"
        ),
        Text(
            "a Word template gives only a .docx file; for a PDF, save that file as one in Word",
            "по шаблону Word создаётся только файл .docx; чтобы получить PDF, сохраните этот файл как PDF в Word",
        ): is_word(template) and (attach if kind in EXPORT_KINDS else format != "docx"),
        Text("an export has no template", "у выгрузки не бывает шаблона"): (
            template and kind in EXPORT_KINDS and not attach
        ),
    }
    if found := [fault for fault, holds in faults.items() if holds]:
        raise PoverkaError(joined("\n", found))


def _check_count(count: int, kind: str, details: Mapping[str, object]) -> None:
    if count > 1 and kind == "dcc":
        words = Text(
            "a DCC is of one record, and of one instrument (--serial)",
            "DCC создают по одной записи и на одно средство измерений (--serial)",
        )
        raise PoverkaError(words)
    if shared := [key for key in _OF_ONE_RECORD if count > 1 and details.get(key)]:
        cause = Text("several records cannot share this number", "этот номер не может быть общим у нескольких записей")
        raise PoverkaError(f"{', '.join(shared)}: " + cause)


def _instruments(records: Mapping[str, Record], kind: str, serial: str | None) -> tuple[dict[str, Record], list[Text]]:
    """A record for each instrument. One that has no verdict does not keep the others of its run from their papers."""
    found: dict[str, Record] = {}
    warnings: list[Text] = []
    for name, record in records.items():
        views = [(Reading(view, "en").shown("serial"), view) for view in instrument_records(record)]
        views = [(number, view) for number, view in views if serial in (None, number)]
        is_judged = any(view.verdict in ("pass", "fail") for _, view in views)
        for place, (number, view) in enumerate(views, 1):
            own = f"{name}, {number or place}" if record.instruments else name
            own += f" ({place})" * (own in found)
            if is_judged and view.verdict not in ("pass", "fail") and kind not in ("protocol", "calculation"):
                warnings.append(f"{own}: " + Text("it is left out: ", "пропущено: ") + VERDICTS[view.verdict])
            else:
                found[own] = view
    if not found:
        raise PoverkaError(Text(f"no instrument has the serial number {serial}", f"нет заводского номера {serial}"))
    return found, warnings


def _has_own(record: Record, key: str) -> bool:
    addresses = {f"{each.row}.{key}" for each in record.instruments} if key in INSTRUMENT_DETAILS else ()
    return any(entry.address in addresses for entry in record.inputs)


def _each(records: Mapping[str, Source], make: Callable[[Source], Made]) -> dict[str, Made]:
    """Raises PoverkaError with the fault of every record that has one."""
    made, faults = {}, []
    for name, record in records.items():
        try:
            made[name] = make(record)
        except PoverkaError as error:
            faults.append(f"{name}: " + error.message)
    if faults:
        raise PoverkaError(joined("\n", faults))
    return made


def _lab_templates(lab: Lab, records: Mapping[str, Record], kind: str, format: str) -> tuple[_Templates, list[Text]]:
    named = {name: lab.template(record.methodology.id, kind) for name, record in records.items()}
    unfit = [path for path in dict.fromkeys(named.values()) if is_word(path) and format != "docx"]
    words = Text(
        "a Word template gives only a .docx file, so the standard layout is used",
        "по шаблону Word создаётся только файл .docx, поэтому применена стандартная форма",
    )
    return {name: None if path in unfit else path for name, path in named.items()}, [f"{p}: " + words for p in unfit]


def _pages(
    records: Mapping[str, Record], kind: str, format: str, lang: Language, templates: _Templates
) -> tuple[bytes, list[Text]]:
    used = {templates[name] for name in records}
    if template := next(filter(is_word, used), None):
        from poverka.reports.template.word import WordForm

        if len(used) > 1:
            cause = Text(
                "only some of these records have this Word template; make a file for each methodology",
                "этот шаблон Word задан не для всех этих записей; создайте отдельный файл для каждой методики",
            )
            raise PoverkaError(f"{template}: " + cause)
        form = WordForm(template, lang)
        found = _each(records, lambda record: fill_word_form(form, record, kind, lang))
        return form.content(), list(dict.fromkeys(f"{template}: " + each for own in found.values() for each in own))
    paired = {name: (record, templates[name]) for name, record in records.items()}
    documents = _each(paired, lambda pair: document_of(pair[0], kind, lang, pair[1]))
    return writer_for(Path(f"{kind}.{format}"))(list(documents.values())), []


def _export(
    records: Mapping[str, Record], kind: str, lang: Language, templates: _Templates, attach: bool
) -> tuple[bytes, list[Text]]:
    from poverka.exports import arshin_xml, dcc_xml

    if kind == "dcc":
        [export] = _each(records, lambda record: dcc_xml(record, lang)).values()
    else:
        attached = records.items() if attach else ()
        protocols = {name: _pages({name: each}, "protocol", "pdf", "ru", templates)[0] for name, each in attached}
        export = arshin_xml(records, protocols)
    return export.content, list(export.warnings)
