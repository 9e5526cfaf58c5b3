"""Taking typed values out of a profile's tables, and noting each fault with its key and line."""

import re
import warnings
from collections.abc import Callable, Collection, Mapping
from decimal import Decimal
from typing import TypeVar

from poverka.data.quantities import read_quantity
from poverka.errors import PoverkaError, Problem
from poverka.instruments.levels import Level, read_level
from poverka.instruments.profiles.model import PLACEHOLDER, Query
from poverka.instruments.settings import as_command
from poverka.support.spelling import suggestion
from poverka.text import Text
from poverka.units import Unit

_Value = TypeVar("_Value")
_HEADER = re.compile(r"\s*\[\s*([^\[\]\"']+?)\s*\]\s*(?:#.*)?")
_ADDRESS_FORMAT = re.compile(r"0?[1-9]?[dXx]")
_NUMBER_FORMAT = re.compile(r"\+?(?:0?[1-9][0-9]?)?\.[0-9]{1,2}[fE]")
_MISSING = Text("this key is needed", "этот ключ обязателен")


class Faults:
    def __init__(self, text: str) -> None:
        self.problems: list[Problem] = []
        self._lines: dict[str, int] = {}
        table = ""
        for number, line in enumerate(text.split("\n"), 1):
            if header := _HEADER.fullmatch(line):
                table = header[1] + "."
                self._lines.setdefault(header[1], number)
            elif "=" in line:
                self._lines.setdefault(table + line.partition("=")[0].strip(), number)

    def add(self, key: str, cause: Text) -> None:
        """A key that is not there is placed at its table."""
        near = key
        while near and near not in self._lines:
            near = near.rpartition(".")[0]
        place = Text("line ", "строка ") + str(self._lines[near]) if near else None
        self.problems.append(Problem(key, cause, place))


class Table:
    def __init__(self, path: str, content: object, faults: Faults, known: Collection[str] | None = None) -> None:
        self.path, self.faults = path, faults
        self.content: Mapping[str, object] = content if isinstance(content, dict) else {}
        if not isinstance(content, dict):
            faults.add(path, Text("a table of keys and values is needed here", "здесь нужна таблица «ключ = значение»"))
        for key in self.content:
            if known is not None and key not in known:
                hint = suggestion(key, known) or Text("the keys are: ", "допустимые ключи: ") + ", ".join(known)
                self.refuse(key, Text("unknown key; ", "неизвестный ключ; ") + hint)

    def __contains__(self, key: str) -> bool:
        return key in self.content

    def refuse(self, key: str, cause: Text) -> None:
        self.faults.add(".".join(filter(None, (self.path, key))), cause)

    def require(self, *keys: str) -> None:
        for key in keys:
            if self.content.get(key) in (None, "", []):
                self.refuse(key, _MISSING)

    def table(self, key: str, known: Collection[str] | None = None) -> "Table":
        return Table(f"{self.path}.{key}".lstrip("."), self.content.get(key, {}), self.faults, known)

    def value(self, key: str, convert: Callable[[object], _Value], default: _Value) -> _Value:
        try:
            return convert(self.content[key]) if key in self.content else default
        except PoverkaError as error:
            self.refuse(key, error.message)
            return default

    def text(self, key: str) -> str:
        return self.value(key, as_text, "")

    def choice(self, key: str, options: Collection[str], default: str) -> str:
        def chosen(value: object) -> str:
            if not isinstance(value, str) or value not in options:
                raise PoverkaError(Text("it must be one of: ", "допустимо одно из: ") + ", ".join(options))
            return value

        return self.value(key, chosen, default)

    def flag(self, key: str) -> bool:
        def flag(value: object) -> bool:
            if not isinstance(value, bool):
                raise PoverkaError(Text("true or false is needed", "нужно true или false"))
            return value

        return self.value(key, flag, False)

    def number(self, key: str, least: str, most: str, default: str) -> Decimal:
        def bounded(value: object) -> Decimal:
            number, unit = read_quantity(str(value))
            if unit or not Decimal(least) <= number <= Decimal(most):
                cause = Text(f"a number from {least} to {most} is needed", f"нужно число от {least} до {most}")
                raise PoverkaError(cause)
            return number

        return self.value(key, bounded, Decimal(default))

    def level(self, key: str, unit: Unit) -> Level | None:
        return self.value(key, lambda value: _level(value, unit), None)

    def span(self, key: str, unit: Unit) -> tuple[Level, Level] | None:
        def ends(value: object) -> tuple[Level, Level]:
            levels = [_level(each, unit) for each in value] if isinstance(value, list) else []
            if len(levels) != 2 or levels[0].si > levels[1].si:
                cause = Text("the lower and the upper end are needed: ", "нужны нижняя и верхняя границы: ")
                raise PoverkaError(cause + '["0 ' + unit.symbol + '", "10 ' + unit.symbol + '"]')
            return levels[0], levels[1]

        return self.value(key, ends, None)

    def commands(self, key: str, check: Callable[[str], None], *names: str) -> tuple[str, ...]:
        def each(value: object) -> tuple[str, ...]:
            return tuple(_command(one, check, names) for one in (value if isinstance(value, list) else [value]))

        return self.value(key, each, ())

    def query(self, check: Callable[[str], None], groups: Collection[str], *names: str, reply: str = "reply") -> Query:
        self.require("query", reply)
        command = self.value("query", lambda value: _command(value, check, names) if value != "" else "", "")
        return Query(command, self.pattern(reply, groups))

    def pattern(self, key: str, groups: Collection[str] = ()) -> str:
        return self.value(key, lambda value: _pattern(as_text(value), groups), "")


def as_text(value: object) -> str:
    if not isinstance(value, str):
        raise PoverkaError(Text("text in quotes is needed", "нужен текст в кавычках"))
    return value


def _level(value: object, unit: Unit) -> Level:
    level = read_level(str(value))
    if not level.is_like(unit):
        cause = Text("'{value}' cannot be given in {unit}", "«{value}» нельзя выразить в {unit}")
        raise PoverkaError(cause.format(value=value, unit=unit.symbol))
    return level


def _command(value: object, check: Callable[[str], None], names: Collection[str]) -> str:
    command = as_text(value)
    _require_placeholders(command, (*names, "address"))
    plain = PLACEHOLDER.sub("0", command)
    if "{" in plain or "}" in plain:
        cause = Text(
            r"a brace is no part of a {name}; for the sign itself, write \x7b or \x7d",
            r"фигурная скобка вне {имени}; сам знак записывается как \x7b или \x7d",
        )
        raise PoverkaError(cause)
    try:
        if not as_command(plain) or not plain.isprintable():
            raise ValueError(plain)
    except ValueError:
        cause = Text(
            r"a command is one line of ASCII, with \xNN for other bytes",
            r"команда — одна строка из знаков ASCII, прочие байты в виде \xNN",
        )
        raise PoverkaError(cause) from None
    check(command)
    return command


def _require_placeholders(text: str, names: Collection[str]) -> None:
    for match in PLACEHOLDER.finditer(text):
        if match["name"] not in names:
            cause = Text(f"{match[0]} has no value here; there are: ", f"{match[0]} здесь не задано; допустимы: ")
            raise PoverkaError(cause + ", ".join(f"{{{name}}}" for name in names))
        form, example = (_ADDRESS_FORMAT, "04X") if match["name"] == "address" else (_NUMBER_FORMAT, ".4f")
        if match["format"] is not None and not form.fullmatch(match["format"]):
            cause = Text(f"{match[0]} has an unknown format; write ", f"у {match[0]} неизвестный формат; пример: ")
            raise PoverkaError(cause + f"{{{match['name']}:{example}}}")


def _pattern(text: str, groups: Collection[str]) -> str:
    _require_placeholders(text, ("address",))
    try:
        with warnings.catch_warnings(action="error"):
            named = re.compile(PLACEHOLDER.sub("(?:0)", text)).groupindex
    except (re.error, OverflowError, RecursionError, Warning, ValueError) as error:
        raise PoverkaError(Text("not a regular expression: ", "ошибка в регулярном выражении: ") + str(error)) from None
    for name in named:
        if name not in groups:
            cause = Text(f"the group '{name}' means nothing here", f"группа «{name}» здесь не используется")
            raise PoverkaError(cause + Text("; there are: ", "; допустимы: ") + ", ".join(groups) if groups else cause)
    if "value" in groups and "value" not in named:
        raise PoverkaError(Text("the group (?P<value>...) is needed", "нужна группа (?P<value>...)"))
    return text
