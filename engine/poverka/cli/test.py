"""`poverka test [METHOD…]`"""

import argparse
import sys
from pathlib import Path

from poverka.authoring.example_runs import Trial, Untried, try_examples
from poverka.authoring.examples import EXAMPLES_SUFFIX
from poverka.authoring.slips import Slip, silent_slips
from poverka.cli import BAD_INPUT
from poverka.cli.arguments import add_method, with_folders
from poverka.console.charset import tell
from poverka.console.screen import Screen
from poverka.errors import PoverkaError
from poverka.loading.sources import is_library, locate
from poverka.record.reading import path_of
from poverka.shipped import SUFFIX, shipped_ids
from poverka.text import Language, Text


def add_arguments(parser: argparse.ArgumentParser, language: Language) -> None:
    add_method(parser, language, "*")
    parser.epilog = Text(
        "METHOD may be a folder. With none: the methodologies in this folder or, if it has none, the shipped ones.",
        "METHOD может быть папкой. Без него: методики из текущей папки, а если их нет — поставляемые.",
    )(language)
    strict = Text("fail also if a requirement is left untried", "считать неудачей и непроверенное требование")
    parser.add_argument("--strict", action="store_true", help=strict(language))
    slips = Text(
        "make gross slips in the examples, and list those that turn a verdict unremarked",
        "вносить в примеры грубые ошибки и перечислить те, что незаметно меняют итог",
    )
    parser.add_argument("--slips", action="store_true", help=slips(language))


def main(arguments: argparse.Namespace, language: Language) -> int:
    screen, code = Screen(sys.stdout), 0
    found = with_folders(arguments.method, SUFFIX) or sorted(Path().glob(f"*{SUFFIX}"))
    for name in [name for name in found if not _is_found_library(name)] or arguments.method or shipped_ids():
        try:
            path = locate(name)
            trials, untried = try_examples(path)
        except PoverkaError as error:
            tell(error.message(language), sys.stderr)
            code = BAD_INPUT
            continue
        if trials:
            _show(screen, str(name), trials, untried, language)
            if arguments.slips:
                _show_slips(screen, *silent_slips(path), language)
        else:
            none = Text(
                "no examples; add an `example` block to it, or to a file {files}",
                "примеров нет; добавьте блок `example` в методику или в файл {files}",
            )
            files = Path("examples", path.stem, f"*{EXAMPLES_SUFFIX}")
            screen.line((f"{name}: ", "bold"), (none.format(files=files)(language), "red"), hanging=2)
        lax = arguments.strict and any(check.step.kind == "require" for check in untried)
        if lax or not trials or any(trial.faults for trial in trials):
            code = code or 1
    return code


def _is_found_library(name: str | Path) -> bool:
    """A file that cannot be read is not one, so that its fault is told in its turn."""
    try:
        return isinstance(name, Path) and is_library(name)
    except PoverkaError:
        return False


def _show(screen: Screen, name: str, trials: list[Trial], untried: list[Untried], language: Language) -> None:
    bad = [trial for trial in trials if trial.faults]
    counts = Text("{good} of {all} examples agree", "сошлось примеров: {good} из {all}")
    summary = counts.format(good=len(trials) - len(bad), all=len(trials))(language)
    screen.line((f"{name}: ", "bold"), (summary, "red" if bad else "green"))
    for trial in bad:
        for fault in trial.faults:
            screen.line((f"{trial.example}: ", "red"), fault(language), indent=2, hanging=2)
    for check in untried:
        clause = f" §{check.step.clause}" if check.step.clause else ""
        screen.line((f"{check.step.kind} {check.step.name}{clause}: ", "yellow"), _never(check)(language), indent=2)


def _show_slips(screen: Screen, tried: int, slips: list[Slip], language: Language) -> None:
    """A line for each input and verdict, the passes first."""
    counts = Text(
        "{tried} slips tried; unremarked, {passes} give a pass and {fails} a fail",
        "внесено ошибок: {tried}; незаметно дают «пригоден»: {passes}, «непригоден»: {fails}",
    )
    passes = sum(slip.after == "pass" for slip in slips)
    summary = counts.format(tried=tried, passes=passes, fails=len(slips) - passes)(language)
    screen.line((summary, "yellow" if slips else "green"), indent=2)
    groups: dict[tuple[bool, str], list[Slip]] = {}
    for slip in slips:
        groups.setdefault((slip.after != "pass", path_of(slip.address)), []).append(slip)
    for (_, path), (first, *others) in sorted(groups.items(), key=lambda group: group[0][0]):
        changes = ", ".join(dict.fromkeys(slip.change(language) for slip in (first, *others)))
        where = f"({first.example}: {first.address} {first.change(language)}, {first.before} → {first.after})"
        style = "red" if first.after == "pass" else "yellow"
        screen.line((f"{first.after}: ", style), f"{path} {changes} ", (where, "dim"), indent=2, hanging=2)


def _never(check: Untried) -> Text:
    if check.held:
        return Text("no example sees it fail", "ни в одном примере не нарушается")
    if check.failed:
        return Text("no example sees it hold", "ни в одном примере не выполняется")
    return Text("no example reaches it", "ни один пример до неё не доходит")
