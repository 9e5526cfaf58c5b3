"""`poverka check FILE…`"""

import argparse
import sys

from poverka.cli import BAD_INPUT
from poverka.cli.arguments import with_folders
from poverka.console.charset import tell
from poverka.errors import PoverkaError
from poverka.instruments.profiles import is_profile, load_profile
from poverka.loading.plans import analyse_file
from poverka.loading.sources import locate
from poverka.shipped import SUFFIX, shipped_ids
from poverka.text import Language, Text


def add_arguments(parser: argparse.ArgumentParser, language: Language) -> None:
    words = Text(
        "methodologies, libraries or instruments' profiles: files, folders or shipped ids",
        "методики, библиотеки или профили приборов: файлы, папки или имена поставляемых",
    )
    parser.add_argument("files", metavar="FILE", nargs="+", help=words(language))
    strict = Text("exit with 2 on a warning too", "завершаться с кодом 2 и при предупреждении")
    parser.add_argument("--strict", action="store_true", help=strict(language))


def main(arguments: argparse.Namespace, language: Language) -> int:
    code = 0
    for name in with_folders(arguments.files, SUFFIX):
        try:
            if is_profile(str(name)):
                load_profile(str(name))
                tell(f"{name}: " + Text("no faults in the profile", "в профиле ошибок нет")(language), sys.stdout)
                if name not in shipped_ids():
                    continue
            analysis = analyse_file(locate(name))
        except PoverkaError as error:
            tell(error.message(language), sys.stderr)
            code = BAD_INPUT
            continue
        for diagnostic in analysis.diagnostics:
            tell(diagnostic.render(language) + "\n", sys.stderr)
        errors, warnings = len(analysis.errors), len(analysis.diagnostics) - len(analysis.errors)
        summary = Text(f"errors: {errors}, warnings: {warnings}", f"ошибок: {errors}, предупреждений: {warnings}")
        tell(
            f"{name}: " + (summary if analysis.diagnostics else Text("no faults", "ошибок нет"))(language),
            sys.stdout,
        )
        if errors or (warnings and arguments.strict):
            code = BAD_INPUT
    return code
