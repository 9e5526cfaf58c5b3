"""`poverka simulate`: serve a simulated balance or bench until Ctrl-C."""

import argparse
import contextlib
import sys
import time
from collections.abc import Iterator

from poverka.errors import PoverkaError
from poverka.instruments import simulated_balance
from poverka.instruments.levels import read_level
from poverka.instruments.simulated_bench import CALIBRATOR, CONTROLLER, MULTIMETER, PANEL_UNIT, SimulatedBench
from poverka.instruments.simulated_protocols import SPEECH
from poverka.instruments.simulator import LOADS, SETTLING
from poverka.text import Language, Text
from poverka.units import parse_unit

_BENCH = "bench"


def add_arguments(parser: argparse.ArgumentParser, language: Language) -> None:
    parser.add_argument("protocol", metavar="PROTOCOL", help=", ".join((*SPEECH, _BENCH)))
    loads = Text(
        "loads in the order of weighing: grams, 'overload' or 'underload'; the last one stays",
        "нагрузки в порядке взвешивания: граммы, «overload» или «underload»; последняя остаётся",
    )
    parser.add_argument("--loads", nargs="+", default=LOADS, metavar="LOAD", help=loads(language))
    settling = Text(
        f"the time that each load takes to settle (default: {SETTLING:g})",
        f"время стабилизации каждой нагрузки (по умолчанию {SETTLING:g})",
    )
    parser.add_argument("--settling", type=float, default=SETTLING, metavar="SECONDS", help=settling(language))
    streaming = Text("send lines all the time, unasked", "передавать строки непрерывно, без запроса")
    parser.add_argument("--streaming", action="store_true", help=streaming(language))
    port = Text(
        "TCP port on 127.0.0.1, for the bench the first of three (default: any free one)",
        "TCP-порт на 127.0.0.1, для стенда — первый из трёх (по умолчанию любой свободный)",
    )
    parser.add_argument("--port", type=int, default=0, metavar="NUMBER", help=port(language))
    error = Text(
        "the error of the bench's multimeter, such as '50 ppm'", "погрешность мультиметра стенда, например '50 ppm'"
    )
    parser.add_argument("--error", default="0 ppm", metavar="PART", help=error(language))


def main(arguments: argparse.Namespace, language: Language) -> int:
    serving = _bench if arguments.protocol == _BENCH else _balance
    with contextlib.suppress(KeyboardInterrupt), serving(arguments) as (lines, command):
        print(lines, flush=True)
        advice = Text(
            "The simulator is on; Ctrl-C stops it. In another terminal:",
            "Имитатор запущен; остановка — Ctrl-C. В другом терминале:",
        )
        print(f"{advice(language)}\n  poverka {command}", file=sys.stderr)
        while True:
            time.sleep(3600)
    return 0


@contextlib.contextmanager
def _balance(arguments: argparse.Namespace) -> Iterator[tuple[str, str]]:
    with simulated_balance(
        arguments.protocol,
        arguments.loads,
        settling=arguments.settling,
        streaming=arguments.streaming,
        port=arguments.port,
    ) as url:
        yield url, f"read {arguments.protocol} {url}"


@contextlib.contextmanager
def _bench(arguments: argparse.Namespace) -> Iterator[tuple[str, str]]:
    error = read_level(arguments.error)
    if not error.is_like(parse_unit("%")):
        raise PoverkaError(
            Text("--error is a part of the reading, in % or ppm", "--error — доля показания, в % или ppm")
        )
    with SimulatedBench(error.si).served(arguments.port) as urls:
        bound = {name: f"{name}:{url}" + f",unit={PANEL_UNIT}" * (name == CONTROLLER) for name, url in urls.items()}
        options = f"--instrument calibrator={bound[CALIBRATOR]} --instrument meter={bound[MULTIMETER]}"
        yield "\n".join(bound.values()), f"run METHOD {options}"
