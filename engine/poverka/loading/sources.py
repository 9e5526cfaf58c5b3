"""Finding a methodology's files."""

import functools
import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path

from poverka.errors import PoverkaError
from poverka.shipped import METHODOLOGIES, SUFFIX, shipped_ids
from poverka.support import limits
from poverka.support.files import read_text
from poverka.support.spelling import suggestion
from poverka.syntax.tree import Source
from poverka.text import Text

Finder = Callable[[str], Source | None]


def locate(method: str | os.PathLike[str]) -> Path:
    """The file of a shipped id, or of a path."""
    shipped = shipped_ids()
    if isinstance(method, str) and method in shipped:
        return METHODOLOGIES / f"{method}{SUFFIX}"
    path = Path(method)
    named = Path(f"{path}{SUFFIX}")
    if _is_file(path) or path.suffix == SUFFIX:
        return path
    if _is_file(named):
        return named
    message = Text(
        f"'{method}' is neither a shipped methodology nor a file; ",
        f"«{method}» — не поставляемая методика и не файл; ",
    )
    raise PoverkaError(message + (suggestion(str(method), shipped) or Text("see: poverka list", "см.: poverka list")))


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False


def read_source(path: Path) -> Source:
    return _source(str(path), read_text(path, limits.METHOD_BYTES))


_source = functools.lru_cache(maxsize=64)(Source)
"""An unchanged file is the same object, and so is not parsed again."""


def is_library(path: Path) -> bool:
    return bool(re.search(r"^library\s", read_source(path).text, re.MULTILINE))


def folders_beside(path: Path) -> tuple[Path, ...]:
    """Where the files that a methodology uses are looked for, in order."""
    return path.parent, path.parent / "lib", METHODOLOGIES, METHODOLOGIES / "lib"


def finder_beside(path: Path, unsaved: Mapping[Path, Source] | None = None) -> Finder:
    """A name is a word, never a path, so a methodology reaches no file outside these folders.

    An editor's `unsaved` texts are taken in place of their files.
    """
    folders = folders_beside(path)

    def find(name: str) -> Source | None:
        for folder in folders:
            candidate = folder / f"{name}{SUFFIX}"
            if unsaved and candidate in unsaved:
                return unsaved[candidate]
            if _is_file(candidate):
                return read_source(candidate)
        return None

    return find
