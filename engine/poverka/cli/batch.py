"""`poverka run METHOD DATA…` with several files or a folder."""

import argparse
import json
import os
import sys
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

from poverka.cli import BAD_INPUT, EXIT_CODES
from poverka.cli.outcome import print_json
from poverka.console.charset import tell
from poverka.text import Language, Text

if TYPE_CHECKING:
    from poverka.batch.judging import Outcome


def add_batch_arguments(parser: argparse.ArgumentParser, language: Language) -> None:
    """A batch has no flags of its own, and gives two of the others a wider meaning."""
    words = Text(
        "Several files or a folder run as a batch: --record then names a folder, and --json prints a list of records.",
        "Несколько файлов или папка обрабатываются пакетом: --record задаёт папку, а --json выводит список записей.",
    )
    parser.epilog = f"{parser.epilog or ''} {words(language)}".strip()


def is_batch(arguments: argparse.Namespace) -> bool:
    return len(arguments.data) > 1 or any(map(os.path.isdir, arguments.data))


def run_batch(arguments: argparse.Namespace, language: Language) -> int:
    from poverka.batch.folders import data_files, prepare_folder, unread_notice
    from poverka.batch.judging import Batch
    from poverka.console.summary import Summary
    from poverka.data.lab import read_lab
    from poverka.method import load
    from poverka.record.storage import read_record

    batch = Batch(
        load(arguments.method),
        language,
        arguments.as_printed,
        arguments.lab and read_lab(arguments.lab),
        arguments.previous and read_record(arguments.previous),
        arguments.record,
        arguments.json,
    )
    own = (arguments.lab, arguments.previous, arguments.record, Path(arguments.method))
    files, unread = data_files(arguments.data, filter(None, own))
    if arguments.record:
        prepare_folder(arguments.record, files)
    counts: Counter[str | None] = Counter()
    in_doubt, notices = 0, list[Text]()
    with Summary(sys.stderr if arguments.json else sys.stdout, files, language) as summary:
        for outcome in batch.outcomes(files):
            if arguments.json:
                print_json((",\n" if counts else "[\n") + _as_json(outcome))
            counts[outcome.shown] += 1
            notices += filter(None, [outcome.notice])
            in_doubt += bool(outcome.doubts)
            if outcome.verdict is None or not arguments.json:
                summary.row(outcome.file, outcome.serial, outcome.shown, outcome.reasons, outcome.doubts)
            summary.advance()
    if arguments.json:
        print_json("\n]\n")
    summary.totals(counts, in_doubt)
    for notice in (*notices, *([unread_notice(unread)] if unread else [])):
        tell(notice(language), sys.stderr)
    worst = next(
        verdict for verdict in (None, "void", "incomplete", "fail", "pass") if counts[verdict] or verdict == "pass"
    )
    return EXIT_CODES[worst] if worst else BAD_INPUT


def _as_json(outcome: "Outcome") -> str:
    """One line: the record with its file's name, or the faults."""
    if outcome.verdict is None:
        return json.dumps({"file": str(outcome.file), "verdict": None, "errors": outcome.reasons})
    return f'{{"file": {json.dumps(str(outcome.file))},' + outcome.record.replace("\n", "")[1:]
