"""`poverka resume JOURNAL`"""

import argparse
from pathlib import Path

from poverka.cli.outcome import add_bench_arguments, add_outcome_arguments
from poverka.support.files import require_apart
from poverka.text import Language, Text


def add_arguments(parser: argparse.ArgumentParser, language: Language) -> None:
    journal = Text("the journal of a guided run", "журнал пошаговой поверки")
    parser.add_argument("journal", metavar="JOURNAL", type=Path, help=journal(language))
    add_outcome_arguments(parser, language)
    lab = Text(
        "take the instruments of this lab file; the standards stay those that the run began with",
        "взять приборы из этого файла лаборатории; эталоны остаются прежними",
    )
    add_bench_arguments(parser, language).add_argument("--lab", metavar="FILE", type=Path, help=lab(language))


def main(arguments: argparse.Namespace, language: Language) -> int:
    from poverka.cli.guided_run import resume

    require_apart(arguments.record, arguments.lab)
    return resume(arguments, language)
