"""`poverka fmt [--check] FILE…`"""

import argparse
import os
import sys
from itertools import zip_longest
from pathlib import Path

from poverka.authoring.formatting import formatted
from poverka.cli import BAD_INPUT
from poverka.cli.arguments import with_folders
from poverka.console.charset import tell
from poverka.errors import PoverkaError
from poverka.shipped import SUFFIX
from poverka.support import limits
from poverka.support.files import code_page, file_error, read_bytes, read_text, write_whole
from poverka.text import Language, Text

NOT_LAID_OUT = 1


def add_arguments(parser: argparse.ArgumentParser, language: Language) -> None:
    words = Text(
        "a .method or .examples file, or a folder to search for them",
        "файл .method или .examples либо папка, в которой их искать",
    )
    parser.add_argument("files", metavar="FILE", type=Path, nargs="+", help=words(language))
    check = Text(
        "change nothing; exit with 1 if a file is not laid out",
        "ничего не менять; завершиться с кодом 1, если файл не оформлен",
    )
    parser.add_argument("--check", action="store_true", help=check(language))


def main(arguments: argparse.Namespace, language: Language) -> int:
    changed = kept = refused = 0
    for path in map(Path, with_folders(arguments.files, SUFFIX, ".examples")):
        try:
            outcome = _lay_out(path, check=arguments.check)
        except PoverkaError as error:
            tell(error.message(language) + "\n", sys.stderr)
            refused += 1
            continue
        if outcome:
            tell(outcome(language), sys.stdout)
        changed, kept = changed + bool(outcome), kept + (not outcome)
    summary = Text("to lay out: ", "нужно оформить: ") if arguments.check else Text("laid out: ", "оформлено: ")
    summary += Text(f"{changed}, already so: {kept}", f"{changed}, уже в порядке: {kept}")
    if refused:
        summary += Text(f", left untouched for errors: {refused}", f", не тронуто из-за ошибок: {refused}")
    tell(summary(language), sys.stdout)
    return BAD_INPUT if refused else NOT_LAID_OUT if changed and arguments.check else 0


def _lay_out(path: Path, *, check: bool) -> Text | None:
    """What there is to say of a file; None if it is laid out already."""
    old = read_bytes(path, limits.METHOD_BYTES)
    text = read_text(path, limits.METHOD_BYTES)
    laid_out = formatted(text, str(path))
    new = laid_out.encode(_encoding(old))
    if new == old:
        return None
    if len(new) > limits.METHOD_BYTES.most:
        raise PoverkaError(f"{path}: " + limits.METHOD_BYTES.refusal)
    if not check:
        _replace(path, new)
        return f"{path}: " + Text("laid out", "оформлен")
    pairs = enumerate(zip_longest(text.split("\n"), laid_out.split("\n")), 1)
    if line := next((number for number, (was, becomes) in pairs if was != becomes), None):
        return f"{path}:{line}: " + Text("not laid out from this line on", "с этой строки оформление отличается")
    return f"{path}: " + Text("its line ends or its encoding would change", "изменятся концы строк или кодировка")


def _encoding(content: bytes) -> str:
    """A code page is only a guess, so such a file keeps its bytes; any form of Unicode becomes UTF-8."""
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return "utf-8" if b"\0" in content else code_page(content)
    return "utf-8"


def _replace(path: Path, content: bytes) -> None:
    """The file behind a link is the one replaced, and it keeps its permissions."""
    try:
        target = path.resolve()
        mode = target.stat().st_mode
        if not mode & 0o222 or not os.access(target, os.W_OK):
            raise PermissionError
        write_whole(target, content)
        target.chmod(mode)
    except OSError as error:
        raise file_error(path, error) from None
