"""`poverka read`: take one stable reading, for setting up a bench."""

import argparse
import json

from poverka.data.overload import is_overload
from poverka.instruments import Binding, InstrumentError, Reading, open_instrument
from poverka.instruments.opening import PROTOCOLS
from poverka.instruments.profiles import shipped_profiles
from poverka.instruments.reading import TIMEOUT
from poverka.instruments.settings import COMMON, PROFILE_ONLY, TEXT_ONLY
from poverka.record.numbers import localised
from poverka.text import Language, Text
from poverka.units import parse_unit

_OF_PROFILES = {name: PROFILE_ONLY[name] for name in ("function", "address")}


def add_arguments(parser: argparse.ArgumentParser, language: Language) -> None:
    names = ", ".join((*PROTOCOLS, *shipped_profiles()))
    protocols = names + Text(", a profile's file or an installed driver", ", файл профиля или драйвер")
    parser.add_argument("protocol", metavar="PROTOCOL", help=protocols(language))
    ports = Text(
        "COM3, /dev/ttyUSB0, socket://HOST:PORT or, for a profile, a VISA resource",
        "COM3, /dev/ttyUSB0, socket://УЗЕЛ:ПОРТ или, для профиля, ресурс VISA",
    )
    parser.add_argument("port", metavar="PORT", help=ports(language))
    as_json = Text("print the reading as JSON", "вывести показание в формате JSON")
    parser.add_argument("--json", action="store_true", help=as_json(language))
    wait = Text(
        f"the longest wait for a stable reading (default: {TIMEOUT:g})",
        f"наибольшее время ожидания стабильного показания (по умолчанию {TIMEOUT:g})",
    )
    parser.add_argument("--timeout", type=float, default=TIMEOUT, metavar="SECONDS", help=wait(language))
    for title, settings in (
        (Text("settings of every protocol", "настройки всех протоколов"), COMMON),
        (Text("settings of the protocol 'text'", "настройки протокола «text»"), TEXT_ONLY),
        (Text("settings of a profile", "настройки профиля"), _OF_PROFILES),
    ):
        group = parser.add_argument_group(title(language))
        for name, setting in settings.items():
            group.add_argument("--" + name.replace("_", "-"), help=setting.meaning(language))


def main(arguments: argparse.Namespace, language: Language) -> int:
    given = {
        name: value for name in COMMON | TEXT_ONLY | _OF_PROFILES if (value := getattr(arguments, name)) is not None
    }
    with open_instrument(Binding(arguments.protocol, arguments.port, given)) as instrument:
        reading = instrument.read(arguments.timeout)
    if is_overload(str(reading.value)):
        raise InstrumentError(f"{arguments.port}: " + Text("overload", "перегрузка"))
    print(_as_json(reading) if arguments.json else _as_text(reading, language))
    return 0


def _as_json(reading: Reading) -> str:
    """The value is written by hand, since a float would lose its trailing zeros."""
    rest = {"unit": parse_unit(reading.unit).pint, "raw": reading.raw, "identity": reading.identity}
    return f'{{"value": {reading.value:f}, {json.dumps(rest).removeprefix("{")}'


def _as_text(reading: Reading, language: Language) -> str:
    number = localised(f"{reading.value:f}", language)
    quantity = f"{number} {parse_unit(reading.unit).symbol(language)}".rstrip()
    return f"{quantity}  ({reading.identity})" if reading.identity else quantity
