"""Where an instrument is and how to talk to it, as a lab file or a command line says."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

from poverka.errors import PoverkaError
from poverka.text import Text

_OPTION = re.compile(r"(?P<role>\w+)=(?P<protocol>[^=,]+?\.(?i:toml)|[\w.-]+):(?P<rest>.+)", re.DOTALL)
_NEXT_SETTING = re.compile(r", ?([a-z][a-z_]+)=")


@dataclass(frozen=True, slots=True)
class Binding:
    """A protocol or a profile, a port and settings. The driver checks the settings when the binding is opened."""

    protocol: str
    port: str
    settings: Mapping[str, object] = field(default_factory=dict)

    @classmethod
    def from_table(cls, table: Mapping[str, object]) -> Self:
        """From a lab file's table: `protocol` or `profile`, `port`, and any other key as a setting."""
        if not isinstance(table, Mapping):
            raise PoverkaError(
                Text(
                    "an instrument is described by a table with the keys 'protocol' and 'port'",
                    "прибор описывается таблицей с ключами «protocol» и «port»",
                )
            )
        settings = dict(table)
        key, example = ("profile", "fluke-5522a") if "profile" in settings else ("protocol", "mt-sics")
        return cls(_take(settings, key, example), _take(settings, "port", "COM3"), settings)


def _take(table: dict[str, object], key: str, example: str) -> str:
    value = table.pop(key, None)
    if not isinstance(value, str) or not value.strip():
        raise PoverkaError(
            Text(
                f'an instrument needs its {key} as text, such as {key} = "{example}"',
                f'для прибора нужен ключ {key} с текстовым значением, например {key} = "{example}"',
            )
        )
    return value.strip()


def parse_binding(written: str) -> tuple[str, Binding]:
    """The role and the binding in `ROLE=PROTOCOL:PORT[,SETTING=VALUE…]`."""
    match = _OPTION.fullmatch(written)
    port, *parts = _NEXT_SETTING.split(match["rest"] if match else "")
    if match is None or not port.strip():
        example = "balance=mt-sics:COM3,baud=9600"
        raise PoverkaError(
            Text(
                f"'{written}' is not ROLE=PROTOCOL:PORT[,SETTING=VALUE…], such as {example}",
                f"«{written}»: ожидается РОЛЬ=ПРОТОКОЛ:ПОРТ[,НАСТРОЙКА=ЗНАЧЕНИЕ…], например {example}",
            )
        )
    settings: dict[str, str] = {}
    for name, value in zip(parts[::2], parts[1::2], strict=True):
        if name in settings:
            raise PoverkaError(Text(f"the setting '{name}' is given twice", f"настройка «{name}» задана дважды"))
        settings[name] = value
    return match["role"], Binding(match["protocol"], port.strip(), settings)
