"""`poverka run METHOD [DATA…]`"""

import argparse
import sys
from pathlib import Path

from poverka.cli.arguments import add_method
from poverka.cli.batch import add_batch_arguments, is_batch, run_batch
from poverka.cli.outcome import add_bench_arguments, add_outcome_arguments, conclude, may_prompt
from poverka.console.charset import tell
from poverka.errors import PoverkaError
from poverka.loading.sources import locate
from poverka.method import load
from poverka.support.files import require_apart
from poverka.text import Language, Text

_NOT_GUIDED = Text(
    "{option} is for a guided run: one data file at most, in a terminal without --no-prompt, or with --unattended",
    "{option} — для пошаговой поверки: не более одного файла данных, в терминале без --no-prompt или с --unattended",
)


def add_arguments(parser: argparse.ArgumentParser, language: Language) -> None:
    add_method(parser, language)
    data = Text(
        "data files, or a folder; in a terminal, what one file lacks is asked",
        "файлы данных или папка; в терминале запрашивается то, чего нет в единственном файле",
    )
    # With nargs="*", argparse would refuse a file that follows an option.
    parser.add_argument("data", metavar="DATA", type=Path, nargs="+", default=[], help=data(language)).required = False
    parser.usage = "%(prog)s METHOD [DATA ...] " + Text("[options]", "[параметры]")(language)
    printed = Text("use the document's printed forms, errata and all", "считать по напечатанному тексту, с опечатками")
    parser.add_argument("--as-printed", action="store_true", help=printed(language))
    previous = Text(
        "take inputs from the record of an earlier verification", "взять данные из записи предыдущей поверки"
    )
    parser.add_argument("--previous", metavar="RECORD", type=Path, help=previous(language))
    lab = Text("the lab's details, standards and instruments", "реквизиты, эталоны и приборы лаборатории")
    parser.add_argument("--lab", metavar="FILE", type=Path, help=lab(language))
    add_outcome_arguments(parser, language)
    guided = add_bench_arguments(parser, language)
    journal = Text(
        "where to keep the answers (default: a new file in this folder)",
        "где хранить ответы (по умолчанию — новый файл в текущей папке)",
    )
    guided.add_argument("--journal", metavar="FILE", type=Path, help=journal(language))
    simulate = Text(
        "try it out on a simulated balance or bench, with DATA or the methodology's example",
        "пробный запуск на имитаторе весов или стенда, с данными из DATA или из примера к методике",
    )
    guided.add_argument("--simulate", action="store_true", help=simulate(language))
    add_batch_arguments(parser, language)


def main(arguments: argparse.Namespace, language: Language) -> int:
    guided = (may_prompt(arguments) or arguments.unattended) and not is_batch(arguments)
    for option in ("unattended", "protocol"):
        if getattr(arguments, option) and is_batch(arguments):
            raise PoverkaError(f"--{option}" + Text(" takes one data file at most", " — не более одного файла данных"))
    if arguments.simulate and not guided:
        raise PoverkaError(_NOT_GUIDED.format(option="--simulate"))
    for option in ("instrument", "journal"):
        if getattr(arguments, option) and not guided:
            tell(_NOT_GUIDED.format(option=f"--{option}")(language), sys.stderr)
    if is_batch(arguments):
        return run_batch(arguments, language)
    read = (locate(arguments.method), *arguments.data, arguments.previous, arguments.lab)
    require_apart(arguments.record, *read)
    require_apart(arguments.protocol, arguments.record, *read)
    method, data = load(arguments.method), arguments.data[0] if arguments.data else None
    if not guided or (data and not arguments.simulate):
        record = method.run(data or {}, as_printed=arguments.as_printed, previous=arguments.previous, lab=arguments.lab)
        if not guided or record.verdict != "incomplete":
            return conclude(record, arguments, language)
    from poverka.cli.guided_run import begin

    return begin(method, data, arguments, language)
