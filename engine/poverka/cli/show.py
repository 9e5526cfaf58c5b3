"""`poverka show METHOD [-o FILE]`"""

import argparse
import sys
from pathlib import Path

from poverka.cli.arguments import add_method
from poverka.console.document import show_blocks
from poverka.console.screen import Screen
from poverka.errors import MethodError
from poverka.loading.plans import analyse_file
from poverka.loading.sources import locate
from poverka.reports.review import review
from poverka.reports.writers import writer_for
from poverka.support.files import write_whole
from poverka.text import Language, Text


def add_arguments(parser: argparse.ArgumentParser, language: Language) -> None:
    add_method(parser, language)
    output = Text(
        "write it with typeset formulas, as .html, .pdf or .docx",
        "записать с набранными формулами в файл .html, .pdf или .docx",
    )
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, help=output(language))


def main(arguments: argparse.Namespace, language: Language) -> int:
    analysis = analyse_file(locate(arguments.method))
    if analysis.errors:
        raise MethodError(analysis.errors)
    document = review(analysis.plan().methodology, language)
    if arguments.output:
        write_whole(arguments.output, writer_for(arguments.output)([document]))
    else:
        show_blocks(Screen(sys.stdout), document.blocks)
    return 0
