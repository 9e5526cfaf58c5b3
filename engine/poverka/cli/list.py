"""`poverka list`"""

import argparse
import sys

from poverka.console.screen import Screen
from poverka.loading.sources import locate, read_source
from poverka.shipped import shipped_ids
from poverka.syntax.parser import parse_header
from poverka.text import Language


def add_arguments(parser: argparse.ArgumentParser, language: Language) -> None:
    """It takes none."""


def main(arguments: argparse.Namespace, language: Language) -> int:
    rows = []
    for name in shipped_ids():
        header = parse_header(read_source(locate(name)))
        labels = [header.label, *(fact.label for fact in header.children if fact.kind == "document")]
        rows.append(((name, "bold"), ". ".join(label(language) for label in labels if label)))
    Screen(sys.stdout).table(rows, "lw")
    return 0
