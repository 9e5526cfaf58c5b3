"""Arguments that several commands share."""

import argparse
import glob
import os
from collections.abc import Iterable
from pathlib import Path

from poverka.errors import PoverkaError
from poverka.shipped import shipped_ids
from poverka.support import limits
from poverka.support.files import read_text
from poverka.text import Language, Text


def add_method(parser: argparse.ArgumentParser, language: Language, nargs: str | None = None) -> None:
    words = Text("a shipped id, or the path of a .method file", "имя поставляемой методики или путь к файлу .method")
    parser.add_argument("method", metavar="METHOD", nargs=nargs, help=words(language))


def add_records(parser: argparse.ArgumentParser, language: Language) -> None:
    words = Text(
        "a record saved by run --record, a folder of records, or a wildcard such as 2026-*.json",
        "запись, сохранённая через run --record, папка с записями или маска вида 2026-*.json",
    )
    parser.add_argument("records", metavar="RECORD", type=Path, nargs="+", help=words(language))


def record_files(paths: Iterable[Path]) -> list[Path]:
    """With the records of a folder or a wildcard in its place, since Windows shells expand none."""
    found: dict[str, Path] = {}
    for path in paths:
        is_wildcard = not os.path.lexists(path) and any(sign in str(path) for sign in "*?")
        # As in Windows, brackets are letters of a name.
        names = sorted(glob.glob(str(path).replace("[", "[[]"))) if is_wildcard else [str(path)]  # noqa: PTH207
        if not names:
            raise PoverkaError(f"{path}: " + Text("no file has such a name", "нет файлов с таким именем"))
        for name in names:
            files = _records_in(Path(name)) if os.path.isdir(name) else [Path(name)]  # noqa: PTH112
            found |= {key: file for file in files if (key := os.path.realpath(file)) not in found}
    return list(found.values())


def _records_in(folder: Path) -> list[Path]:
    """Data files may stand beside the records. A record that is damaged is still taken, to be refused by name."""
    files = map(Path, with_folders([folder], ".json"))
    if records := [file for file in files if _is_record(file)]:
        return records
    raise PoverkaError(f"{folder}: " + Text("this folder has no records", "в этой папке нет записей поверки"))


def _is_record(file: Path) -> bool:
    try:
        text = read_text(file, limits.RECORD_BYTES)
    except PoverkaError:
        return True
    return file.name.endswith(".record.json") or not text.strip() or ('"format"' in text and '"verdict"' in text)


def with_folders(names: Iterable[str | Path], *suffixes: str) -> list[str | Path]:
    """The names, each once, with the files at any depth of a folder in its place. A shipped id is no folder."""
    found: list[str | Path] = []
    for name in names:
        if name in shipped_ids() or not os.path.isdir(name):  # noqa: PTH112 (Path.is_dir raises for a long name)
            found.append(name)
            continue
        files = sorted(
            path
            for suffix in suffixes
            for path in Path(name).rglob(f"*{suffix}")
            if not any(part.startswith(".") for part in path.relative_to(name).parts) and path.is_file()
        )
        if not files:
            kinds = ", ".join(suffixes)
            raise PoverkaError(
                f"{name}: " + Text(f"this folder has no {kinds} file", f"в этой папке нет файлов {kinds}")
            )
        found += files
    return list(dict.fromkeys(found))
