"""`poverka replay RECORD…`"""

import argparse
import sys
from pathlib import Path

from poverka.cli import BAD_INPUT
from poverka.console.charset import tell
from poverka.errors import PoverkaError
from poverka.record import Record
from poverka.record.storage import read_record
from poverka.record.wording import VERDICTS
from poverka.replay import disagreement, replay, unlike_shipped
from poverka.text import Language, Text, joined
from poverka.version import __version__

DIFFERS = 1


def add_arguments(parser: argparse.ArgumentParser, language: Language) -> None:
    words = Text("a record saved by run --record", "запись поверки, сохранённая через run --record")
    parser.add_argument("records", metavar="RECORD", type=Path, nargs="+", help=words(language))
    every = Text("list every difference, however many", "перечислить все расхождения")
    parser.add_argument("--all", action="store_true", help=every(language))


def main(arguments: argparse.Namespace, language: Language) -> int:
    code = 0
    for path in arguments.records:
        try:
            record = read_record(path)
        except PoverkaError as error:
            tell(error.message(language), sys.stderr)
            code = BAD_INPUT
            continue
        if faults := replay(record):
            lines = [disagreement(faults, everything=arguments.all), *_other_release(record)]
            code = max(code, DIFFERS)
        else:
            lines = _agreement(record)
        tell(f"{path}: " + joined("\n  ", lines)(language), sys.stdout)
    return code


def _agreement(record: Record) -> list[Text]:
    words = Text(
        "all agrees. Verdict: {verdict}; values: {values}; checks: {checks}\n  methodology {id}, SHA-256 {hash}",
        "всё сходится. Итог: {verdict}; величин: {values}; проверок: {checks}\n  методика {id}, SHA-256 {hash}",
    )
    methodology = record.methodology
    counts = {"values": len(record.values), "checks": len(record.checks)}
    lines = [words.format(verdict=VERDICTS[record.verdict], id=methodology.id, hash=methodology.sha256, **counts)]
    if others := unlike_shipped(record):
        note = Text(
            "note: the record's text of these files is not the one that this release ships: ",
            "примечание: текст этих файлов в записи не тот, что поставляется с этой версией: ",
        )
        lines.append(note + ", ".join(others))
    return lines


def _other_release(record: Record) -> list[Text]:
    words = Text("it was made by Poverka {old}, and this is {new}", "запись сделана Poverka {old}, а это версия {new}")
    return [words.format(old=record.engine, new=__version__)] if record.engine != __version__ else []
