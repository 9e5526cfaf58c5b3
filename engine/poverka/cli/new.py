"""`poverka new NAME`"""

import argparse
import contextlib
import os
import re
import shlex
import sys
import unicodedata
from importlib import resources
from pathlib import Path
from string import Template

from poverka.console.charset import tell
from poverka.errors import PoverkaError
from poverka.shipped import METHODOLOGIES, SUFFIX
from poverka.support.files import file_error
from poverka.text import Language, Text

_LONGEST = 80
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|(?:com|lpt)[0-9¹²³]", re.IGNORECASE)


def add_arguments(parser: argparse.ArgumentParser, language: Language) -> None:
    words = Text(
        "letters, digits, '-' and '_', as in mp-12-2026; a folder may stand before it",
        "буквы, цифры, «-» и «_», например мп-12-2026; перед именем можно указать папку",
    )
    parser.add_argument("name", metavar="NAME", help=words(language))


def main(arguments: argparse.Namespace, language: Language) -> int:
    folder, file = os.path.split(arguments.name)
    name = unicodedata.normalize("NFC", file).removesuffix(SUFFIX)
    if cause := _fault_of(name):
        raise PoverkaError(Text(f"'{name}' cannot name a methodology: ", f"методику нельзя назвать «{name}»: ") + cause)
    method = Path(folder, f"{name}{SUFFIX}")
    data = Path(folder, "examples", name, "passing.toml")
    _create({method: _starter("methodology.txt", name), data: _starter("data.txt", name)})
    tell(_next_steps(method, data, language), sys.stdout)
    return 0


def _fault_of(name: str) -> Text | None:
    if len(name) > _LONGEST:
        return Text(f"it is longer than {_LONGEST} characters", f"имя длиннее {_LONGEST} знаков")
    if not re.fullmatch(r"\w[\w-]*", name):
        meant = "-".join(re.findall(r"\w+", name)) or "mp-12-2026"
        return Text(
            f"use letters, digits, '-' and '_', as in {meant}", f"допустимы буквы, цифры, «-» и «_», например {meant}"
        )
    if _WINDOWS_DEVICES.fullmatch(name):
        return Text("Windows keeps this name for a device", "в Windows это имя занято устройством")
    if any(path.stem == name.lower() for path in METHODOLOGIES.rglob(f"*{SUFFIX}")):
        return Text(
            "a shipped methodology or library has this name, and one would hide the other",
            "так называется поставляемая методика или библиотека, и одна заслонила бы другую",
        )
    return None


def _starter(file: str, name: str) -> bytes:
    text = (resources.files("poverka.authoring") / "starter" / file).read_text(encoding="utf-8")
    return Template(text).substitute(name=name).encode("utf-8")


def _create(contents: dict[Path, bytes]) -> None:
    """All the files or none, and never in place of one that is there."""
    for path in contents:
        if os.path.lexists(path):
            cause = Text(
                "this file exists, so nothing is written; choose another name",
                "такой файл уже есть, поэтому ничего не записано; выберите другое имя",
            )
            raise PoverkaError(f"{path}: " + cause)
    made: list[Path] = []
    try:
        for path, content in contents.items():
            for folder in reversed(path.parents):
                if not folder.exists():
                    folder.mkdir()
                    made.append(folder)
                elif not folder.is_dir():
                    raise PoverkaError(f"{folder}: " + Text("this is a file, not a folder", "это файл, а не папка"))
            with path.open("xb") as file:
                made.append(path)
                file.write(content)
    except (OSError, PoverkaError) as error:
        for own in reversed(made):
            with contextlib.suppress(OSError):
                (own.rmdir if own.is_dir() else own.unlink)()
        raise (error if isinstance(error, PoverkaError) else file_error(path, error)) from None


def _next_steps(method: Path, data: Path, language: Language) -> str:
    own, given = _typed(method), _typed(data)
    steps = {
        f"check {own}": Text("find the faults in the text", "найти ошибки в тексте"),
        f"test {own}": Text("run the examples", "выполнить примеры"),
        f"run {own} {given}": Text("get a verdict from the data file", "получить заключение по файлу данных"),
        f"run {own}": Text("be asked for each value in turn", "ввести значения по одному"),
    }
    lines = [Text("written: ", "записано: ") + str(path) for path in (method, data)]
    lines.append(Text("\nEdit the methodology, and then:", "\nОтредактируйте методику, а затем:"))
    lines += ["  " + purpose + f":\n    poverka {command}" for command, purpose in steps.items()]
    return "\n".join(line(language) for line in lines)


def _typed(path: Path) -> str:
    """As one word of a command."""
    if re.fullmatch(r"[\w.:/-]+", path.as_posix().replace("\\", " ")):
        return str(path)
    return f'"{path}"' if os.name == "nt" else shlex.quote(str(path))
