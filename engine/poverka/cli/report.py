"""`poverka report RECORD… -o FILE [--as KIND]`"""

import argparse
import sys
from pathlib import Path

from poverka.cli.arguments import add_records, record_files
from poverka.console.charset import tell
from poverka.data.lab import read_lab
from poverka.errors import PoverkaError
from poverka.rendering import EXPORT_KINDS, KINDS, render
from poverka.reports.writers import writer_for
from poverka.support.files import require_apart, write_whole
from poverka.text import Language, Text


def add_arguments(parser: argparse.ArgumentParser, language: Language) -> None:
    add_records(parser, language)
    output = Text(
        "the file to write: .html, .pdf or .docx; .xml for arshin and dcc",
        "создаваемый файл: .html, .pdf или .docx; для arshin и dcc — .xml",
    )
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, required=True, help=output(language))
    kind = Text(
        "what to make (default: protocol); `certificate` gives an unfit instrument its notice",
        "что создать (по умолчанию — протокол); `certificate` для непригодного прибора даёт извещение",
    )
    parser.add_argument("--as", dest="kind", choices=KINDS, default="protocol", help=kind(language))
    detail = Text("state a detail, such as fund_record=123456789", "задать реквизит, например fund_record=123456789")
    parser.add_argument("--detail", metavar="KEY=VALUE", action="append", default=[], help=detail(language))
    template = Text("the lab's own template of the document", "собственный шаблон документа")
    parser.add_argument("--template", metavar="FILE", type=Path, help=template(language))
    lab = Text("a lab file that names the templates", "файл лаборатории, в котором указаны шаблоны")
    parser.add_argument("--lab", metavar="FILE", type=Path, help=lab(language))
    serial = Text("of a run of several instruments, only this one", "из поверки нескольких приборов — только этот")
    parser.add_argument("--serial", metavar="NUMBER", help=serial(language))
    attach = Text("with --as arshin, attach each protocol as a PDF", "с --as arshin: приложить протоколы в PDF")
    parser.add_argument("--attach-protocols", action="store_true", help=attach(language))


def main(arguments: argparse.Namespace, language: Language) -> int:
    output, named = arguments.output, [path.resolve() for path in arguments.records]
    if len(set(named)) < len(named):
        raise PoverkaError(Text("a record is named twice", "одна запись указана дважды"))
    if arguments.kind not in EXPORT_KINDS:
        writer_for(output)
    elif output.suffix.lower() != ".xml":
        cause = Text("the file's name must end in .xml", "имя файла должно оканчиваться на .xml")
        raise PoverkaError(f"{output}: " + cause)
    files = record_files(arguments.records)
    lab = read_lab(arguments.lab) if arguments.lab else None
    require_apart(output, *files, arguments.template, *(map(lab.path_of, lab.templates.values()) if lab else ()))
    content = render(
        files,
        arguments.kind,
        output.suffix.lower()[1:],
        language,
        details=_details(arguments.detail),
        template=arguments.template,
        lab=lab,
        serial=arguments.serial,
        attach_protocols=arguments.attach_protocols,
        warn=lambda warning: tell((Text("warning: ", "предупреждение: ") + warning)(language), sys.stderr),
    )
    write_whole(output, content)
    return 0


def _details(pairs: list[str]) -> dict[str, str]:
    details: dict[str, str] = {}
    for pair in pairs:
        key, equals, value = (part.strip() for part in pair.partition("="))
        if not key or not equals:
            raise PoverkaError(f"--detail {pair}: " + Text("write it as KEY=VALUE", "пишите КЛЮЧ=ЗНАЧЕНИЕ"))
        if key in details:
            raise PoverkaError(f"--detail {pair}: " + Text("this detail is given twice", "этот реквизит задан дважды"))
        details[key] = value
    return details
