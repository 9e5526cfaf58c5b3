"""Reading a TOML or JSON file into a tree of values. Numbers keep the digits that were written."""

import json
import re
import tomllib
from collections.abc import Iterator
from pathlib import Path

from poverka.data.fields import Field
from poverka.data.form import Form
from poverka.data.quantities import is_float
from poverka.errors import DataError, Problem
from poverka.support import limits
from poverka.support.files import read_text
from poverka.support.patterns import deferred_pattern
from poverka.text import Text

_SPLIT_NUMBERS = deferred_pattern(r"""[\w"] ?[=:] ?\[\s*+(?=[-\d,\s]*?\d,\d)[-\d,\s]*?\d,\s+[-\d][-\d,\s]*+\]""")
"""`[1,5, 2,5]` is valid, and four numbers."""
_ONE_LINE = deferred_pattern(r"\s*[\w.-]+\s*=\s*[^\s\[{]")
_FORMATS = Text(
    "data are read from .toml, .json, .csv, .xlsx, .xls and .ods files",
    "данные читаются из файлов .toml, .json, .csv, .xlsx, .xls и .ods",
)
_QUOTES = Text(
    '; a unit, a decimal comma, a date with points or any text needs straight quotes: "20,5 °C"',
    '; значение с единицей или запятой, дату с точками и любой текст берите в прямые кавычки: "20,5 °C"',
)


def read_tree(path: Path) -> dict[str, object]:
    text = read_text(path, limits.DATA_BYTES)
    if text.lstrip().startswith("<"):
        raise DataError([Problem("", Text("this is XML or HTML; ", "это XML или HTML; ") + _FORMATS)], str(path))
    is_json = path.suffix.lower() == ".json" or (path.suffix.lower() != ".toml" and text.lstrip().startswith("{"))
    try:
        tree = _json(text) if is_json else tomllib.loads(text, parse_float=str)
    except RecursionError:
        raise DataError([Problem("", limits.NESTING.refusal)], str(path)) from None
    except DataError as error:
        raise DataError(error.problems, str(path)) from None
    except ValueError as error:
        if not is_json and path.suffix.lower() != ".toml" and not re.search(r"^\s*[\w\"]+\s*=", text, re.MULTILINE):
            unknown = Text("the format is not known; ", "формат не распознан; ")
            raise DataError([Problem("", unknown + _FORMATS)], str(path)) from None
        raise DataError(_syntax_problems(error, text, is_json), str(path)) from None
    if not isinstance(tree, dict):
        cause = Text("the file must hold keys and values", "в файле должны быть ключи и значения")
        raise DataError([Problem("", cause)], str(path))
    for split in _SPLIT_NUMBERS.finditer(text):
        before = text[max(text.rfind("\n", 0, split.start()) + 1, split.start() - 200) : split.start() + 1]
        if "#" in before or before.count('"') % 2:
            continue
        cause = Text(
            'these commas may be decimal or part the items; quote each number, as in ["1,5", "2,5"]',
            'запятые здесь могут быть и десятичными, и разделителями; возьмите числа в кавычки: ["1,5", "2,5"]',
        )
        raise DataError([_at_line(text.split("\n"), text.count("\n", 0, split.start()) + 1, cause)], str(path))
    return tree


def tree_doubts(row: object, form: Form, prefix: str = "") -> Iterator[Problem]:
    """What a program may have carried over from a spreadsheet."""
    for key, value in row.items() if isinstance(row, dict) else ():
        entry = form.entries.get(key)
        if isinstance(entry, Form) and isinstance(value, list):
            for number, inner in enumerate(value, 1):
                yield from tree_doubts(inner, entry, f"{prefix}{key}[{number}].")
        elif isinstance(entry, Form):
            yield from tree_doubts(value, entry, f"{prefix}{key}.")
        elif entry and not entry.is_numeric and (cause := _doubt(value, entry)):
            yield Problem(prefix + key, cause)


def _doubt(value: object, field: Field) -> Text | None:
    if field.step.type == "text" and isinstance(value, str) and is_float(value):
        return Text(
            f"'{value}' looks like a number that lost its digits", f"«{value}» похоже на число, потерявшее цифры"
        )
    answers = value.values() if isinstance(value, dict) else value if isinstance(value, list) else [value]
    if field.step.type in ("yes/no", "checklist") and any(each in ("—", "–") for each in answers):
        return Text(
            "a dash is taken as no, but may mean that this was not done",
            "прочерк принят за «нет», но может значить «не проводилось»",
        )
    return None


def _json(text: str) -> object:
    def table(pairs: list[tuple[str, object]]) -> dict[str, object]:
        seen: dict[str, object] = {}
        for key, value in pairs:
            if key.startswith("#"):
                continue
            if key in seen:
                raise DataError([Problem(key, Text("this key is given twice", "этот ключ указан дважды"))])
            seen[key] = value
        return seen

    return json.loads(text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=table)


def _syntax_problems(error: ValueError, text: str, is_json: bool) -> list[Problem]:
    """The parser stops at the first fault. In TOML, each later `key = value` line can be tried by itself."""
    lines, found = text.split("\n"), re.search(r"line (\d+)", str(error))
    first = min(int(found[1]), len(lines)) if found else len(text.rstrip().split("\n"))
    problems = [_at_line(lines, first, _syntax_cause(error, lines[first - 1], "JSON" if is_json else "TOML"))]
    if is_json or '"""' in text or "'''" in text:
        return problems
    for number, line in enumerate(lines[first : first + 2000], first + 1):
        try:
            if _ONE_LINE.match(line):
                tomllib.loads(line)
        except ValueError as later:
            problems.append(_at_line(lines, number, _syntax_cause(later, line, "TOML")))
    return problems


def _syntax_cause(error: ValueError, line: str, language: str) -> Text:
    if re.search("overwrite|twice", str(error)):
        return Text("this key is given twice", "этот ключ указан дважды")
    told = re.sub(r" \(at (?:line|end).*|: line \d+ column.*", "", str(error))
    cause = Text(f"not valid {language} ({told})", f"ошибка в записи {language} ({told})")
    if hidden := re.search("[\u00a0\u2000-\u200f\u202f\u2060\ufeff]", re.sub(r'"[^"]*"', "", line)):
        code = f"U+{ord(hidden[0]):04X}"
        return cause + Text(f"; it has an invisible character ({code})", f"; в строке невидимый знак ({code})")
    if language == "JSON" and line.lstrip().startswith(("}", "]")):
        return cause + Text("; no comma may follow the last value", "; после последнего значения запятая не ставится")
    if "\\" in line:
        return cause + Text("; inside quotes, write \\ twice", "; внутри кавычек знак \\ пишите дважды")
    if not line.partition("=")[0].isascii() and language == "TOML" and "=" in line and line.strip()[0] not in "\"'":
        return cause + Text("; a key that is not in Latin letters needs quotes", "; ключ не латиницей берите в кавычки")
    if re.search(r"""[=:]\s*[^\s"'\[{]|\[\s*[^\s"'\[\]]*\d""", line):
        return cause + _QUOTES
    if line.count('"') > 2 and language == "TOML" and "[" not in line:
        return cause + Text(
            "; put text that has \" in single quotes: '…'", "; текст со знаком \" берите в апострофы: '…'"
        )
    return cause


def _at_line(lines: list[str], number: int, cause: Text) -> Problem:
    return Problem(lines[number - 1].strip()[:120], cause, Text(f"line {number}", f"строка {number}"))
