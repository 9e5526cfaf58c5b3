"""The end of a run at the command line: its record, its result on the screen, and its exit code."""

import argparse
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from poverka.cli import EXIT_CODES
from poverka.console.charset import tell
from poverka.record import Record
from poverka.record.saving import save_record
from poverka.support.files import write_whole
from poverka.text import Language, Text

if TYPE_CHECKING:
    from poverka.journal import Journal


def add_outcome_arguments(parser: argparse.ArgumentParser, language: Language) -> None:
    parser.add_argument(
        "--json", action="store_true", help=Text("print the record", "вывести запись поверки")(language)
    )
    parser.add_argument(
        "--record",
        metavar="FILE",
        type=Path,
        help=Text("save the record", "сохранить запись поверки")(language),
    )
    protocol = Text("write the protocol, as .pdf, .html or .docx", "создать протокол: .pdf, .html или .docx")
    parser.add_argument("--protocol", metavar="FILE", type=_document, help=protocol(language))
    every = Text("show every row of every check and result", "показать все строки всех проверок и результатов")
    parser.add_argument("--all", action="store_true", help=every(language))


def _document(written: str) -> Path:
    """Found now, a bad name does not spoil the end of a run."""
    from poverka.reports.writers import writer_for

    path = Path(written)
    writer_for(path)
    return path


def add_bench_arguments(parser: argparse.ArgumentParser, language: Language) -> "argparse._ArgumentGroup":
    group = parser.add_argument_group(Text("guided runs", "пошаговая поверка")(language))
    never = Text("never ask; judge what there is", "ничего не спрашивать; оценить то, что есть")
    group.add_argument("--no-prompt", action="store_true", help=never(language))
    bind = Text(
        "give a role to an instrument, such as balance=mt-sics:COM3,baud=9600; ROLE=manual takes it back",
        "поручить роль прибору, например balance=mt-sics:COM3,baud=9600; РОЛЬ=manual — работать вручную",
    )
    group.add_argument("--instrument", metavar="ROLE=PROTOCOL:PORT", action="append", default=[], help=bind(language))
    alone = Text(
        "take all that the instruments can give, asking nothing",
        "снять всё, что могут дать приборы, ничего не спрашивая",
    )
    group.add_argument("--unattended", action="store_true", help=alone(language))
    hazardous = Text(
        "let sources give hazardous levels, such as 33 V or more, unasked",
        "разрешить источникам опасные уровни (например, от 33 В) без подтверждения",
    )
    group.add_argument("--allow-hazardous", action="store_true", help=hazardous(language))
    return group


def may_prompt(arguments: argparse.Namespace) -> bool:
    """Prompts go to standard error, which leaves standard output to the result."""
    return not arguments.no_prompt and all(stream and stream.isatty() for stream in (sys.stdin, sys.stderr))


def conclude(
    record: Record, arguments: argparse.Namespace, language: Language, journal: "Journal | None" = None
) -> int:
    try:
        _show(record, arguments, language)
    finally:
        # A result that cannot be shown is saved all the same.
        if arguments.record and journal:
            journal.related.save(record, arguments.record)
        elif arguments.record and (notice := save_record(arguments.record, record.to_json())):
            tell(notice(language), sys.stderr)
        if arguments.protocol:
            write_protocol(record, arguments.protocol, arguments.lab, language)
    return EXIT_CODES[record.verdict]


def _show(record: Record, arguments: argparse.Namespace, language: Language) -> None:
    if arguments.json:
        print_json(record.to_json())
    else:
        from poverka.console.result import show_result
        from poverka.console.screen import Screen

        show_result(Screen(sys.stdout), record, language, everything=arguments.all)
    sys.stdout.flush()


def write_protocol(record: Record, path: Path, lab: Path | None, language: Language) -> None:
    from poverka.rendering import render

    def say(words: Text) -> None:
        tell(words(language), sys.stderr)

    write_whole(path, render(record, "protocol", path.suffix.lower()[1:], language, lab=lab, warn=say))
    say(Text("The protocol is in ", "Протокол: ") + str(path))


def print_json(text: str) -> None:
    """Outside UTF-8, as ASCII with escapes, which reads the same in every code page."""
    if not (sys.stdout.encoding or "utf-8").lower().startswith("utf"):
        import json

        text = re.sub(r"[^\x00-\x7f]+", lambda match: json.dumps(match[0])[1:-1], text)
    sys.stdout.write(text)
