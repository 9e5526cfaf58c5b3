"""`poverka report RECORD… -o FILE [--as protocol|certificate|arshin|dcc]`"""

import argparse
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TypeVar

from poverka.console.charset import tell
from poverka.data.details import with_details
from poverka.errors import PoverkaError
from poverka.record import Record
from poverka.record.storage import read_record
from poverka.reports.layouts import document_of
from poverka.reports.writers import writer_for
from poverka.support.files import require_apart, write_whole
from poverka.text import Language, Text, joined

Made = TypeVar("Made")

_OF_ONE_RECORD = (
    *("serial", "inventory_number", "standard_number"),
    *("protocol_number", "certificate_number", "fund_record", "sticker_number"),
)


def add_arguments(parser: argparse.ArgumentParser, language: Language) -> None:
    records = Text("records saved by `poverka run --record`", "записи, сохранённые через `poverka run --record`")
    parser.add_argument("records", metavar="RECORD", type=Path, nargs="+", help=records(language))
    output = Text(
        "the file to write: .html, .pdf or .docx; .xml for arshin and dcc",
        "создаваемый файл: .html, .pdf или .docx; для arshin и dcc — .xml",
    )
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, required=True, help=output(language))
    kind = Text(
        "what to make (default: protocol); `certificate` gives an unfit instrument its notice",
        "что создать (по умолчанию — протокол); `certificate` для непригодного прибора даёт извещение",
    )
    kinds = ("protocol", "certificate", "arshin", "dcc")
    parser.add_argument("--as", dest="kind", choices=kinds, default="protocol", help=kind(language))
    detail = Text("state a detail, such as fund_record=123456789", "задать реквизит, например fund_record=123456789")
    parser.add_argument("--detail", metavar="KEY=VALUE", action="append", default=[], help=detail(language))
    template = Text("the lab's own template of the document", "собственный шаблон документа")
    parser.add_argument("--template", metavar="FILE", type=Path, help=template(language))
    attach = Text("with --as arshin, attach each protocol as a PDF", "с --as arshin: приложить протоколы в PDF")
    parser.add_argument("--attach-protocols", action="store_true", help=attach(language))


def main(arguments: argparse.Namespace, language: Language) -> int:
    _check_call(arguments)
    require_apart(arguments.output, *arguments.records, arguments.template)
    is_export = arguments.kind in ("arshin", "dcc")
    write = None if is_export else writer_for(arguments.output)
    details = _details(arguments.detail, len(arguments.records))
    records = {str(path): read_record(path) for path in arguments.records}
    if arguments.kind != "protocol":
        from poverka.replay import require_agreement

        _each(records, require_agreement)
    records = _each(records, lambda record: with_details(record, details))
    if write:
        documents = _each(records, lambda record: document_of(record, arguments.kind, language, arguments.template))
        content = write(list(documents.values()))
    else:
        content = _export(records, arguments, language)
    write_whole(arguments.output, content)
    return 0


def _check_call(arguments: argparse.Namespace) -> None:
    kind, output, paths = arguments.kind, arguments.output, [path.resolve() for path in arguments.records]
    faults = {
        Text("--attach-protocols goes with --as arshin", "--attach-protocols применяют с --as arshin"): (
            arguments.attach_protocols and kind != "arshin"
        ),
        Text("an export has no template", "у выгрузки не бывает шаблона"): (
            arguments.template and kind in ("arshin", "dcc") and not arguments.attach_protocols
        ),
        Text("a DCC is of one record", "DCC создают по одной записи"): kind == "dcc" and paths[1:],
        Text("a record is named twice", "одна запись указана дважды"): len(set(paths)) < len(paths),
        f"{output}: " + Text("the file's name must end in .xml", "имя файла должно оканчиваться на .xml"): (
            kind in ("arshin", "dcc") and output.suffix.lower() != ".xml"
        ),
    }
    if found := [fault for fault, holds in faults.items() if holds]:
        raise PoverkaError(joined("\n", found))


def _details(pairs: list[str], records: int) -> dict[str, str]:
    details: dict[str, str] = {}
    for pair in pairs:
        key, equals, value = (part.strip() for part in pair.partition("="))
        if not key or not equals:
            cause = Text("write it as KEY=VALUE", "пишите КЛЮЧ=ЗНАЧЕНИЕ")
        elif key in details:
            cause = Text("this detail is given twice", "этот реквизит задан дважды")
        elif key in _OF_ONE_RECORD and records > 1 and value:
            cause = Text(
                "several records cannot share this number", "этот номер не может быть общим у нескольких записей"
            )
        else:
            details[key] = value
            continue
        raise PoverkaError(f"--detail {pair}: " + cause)
    return details


def _each(records: Mapping[str, Record], make: Callable[[Record], Made]) -> dict[str, Made]:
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


def _export(records: dict[str, Record], arguments: argparse.Namespace, language: Language) -> bytes:
    from poverka.exports import arshin_xml, dcc_xml

    if arguments.kind == "dcc":
        [export] = _each(records, lambda record: dcc_xml(record, language)).values()
    elif arguments.attach_protocols:
        write = writer_for(Path("protocol.pdf"))
        protocols = _each(records, lambda record: write([document_of(record, "protocol", "ru", arguments.template)]))
        export = arshin_xml(records, protocols)
    else:
        export = arshin_xml(records)
    for warning in export.warnings:
        tell((Text("warning: ", "предупреждение: ") + warning)(language), sys.stderr)
    return export.content
