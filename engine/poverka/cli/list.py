"""`poverka list`"""

import argparse
import re
import sys

from poverka.console.screen import Screen
from poverka.shipped import METHODOLOGIES, SUFFIX, shipped_ids
from poverka.text import Language

# The shipped files are laid out by `fmt`, so their titles are found without waiting for the parser.
_LABEL = re.compile(r'^(?:methodology \S+|  document)\s+"(.*?)"(?:\s+/ "(.*?)")?$', re.MULTILINE)


def add_arguments(parser: argparse.ArgumentParser, language: Language) -> None:
    """It takes none."""


def main(arguments: argparse.Namespace, language: Language) -> int:
    rows = []
    for name in shipped_ids():
        labels = _LABEL.findall((METHODOLOGIES / f"{name}{SUFFIX}").read_text("utf-8"))
        rows.append(((name, "bold"), ". ".join((language == "ru" and ru) or en for en, ru in labels)))
    Screen(sys.stdout).table(rows, "lw")
    return 0
