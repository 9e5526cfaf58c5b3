"""`poverka replay RECORD…`"""

import argparse
import sys

from poverka.cli import BAD_INPUT
from poverka.cli.arguments import add_records, record_files
from poverka.console.charset import tell
from poverka.errors import PoverkaError
from poverka.loading.released import unreleased_files
from poverka.record import Record
from poverka.record.edits import is_edited
from poverka.record.storage import read_record
from poverka.record.wording import VERDICTS
from poverka.replay import disagreement, replay
from poverka.text import Language, Text, joined
from poverka.version import __version__

DIFFERS = 1
_CORRECTED = Text(
    "it shows no sign of editing, so the engine has been corrected since; run the data again",
    "признаков правки нет: после её создания исправлен расчёт в программе; повторите расчёт",
)


def add_arguments(parser: argparse.ArgumentParser, language: Language) -> None:
    add_records(parser, language)
    every = Text("list every difference, however many", "перечислить все расхождения")
    parser.add_argument("--all", action="store_true", help=every(language))


def main(arguments: argparse.Namespace, language: Language) -> int:
    code = 0
    for path in record_files(arguments.records):
        try:
            record = read_record(path)
        except PoverkaError as error:
            tell(error.message(language), sys.stderr)
            code = BAD_INPUT
            continue
        if faults := replay(record):
            lines = [
                disagreement(faults, everything=arguments.all),
                *_other_release(record),
                *[_CORRECTED] * (not is_edited(record)),
            ]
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
    if others := unreleased_files(record.methodology):
        note = Text(
            "note: the record's text of these files is not one that a release has shipped: ",
            "примечание: текст этих файлов в записи не совпадает ни с одним из поставлявшихся: ",
        )
        lines.append(note + ", ".join(others))
    return lines


def _other_release(record: Record) -> list[Text]:
    words = Text("it was made by Poverka {old}, and this is {new}", "запись сделана Poverka {old}, а это версия {new}")
    return [words.format(old=record.engine, new=__version__)] if record.engine != __version__ else []
