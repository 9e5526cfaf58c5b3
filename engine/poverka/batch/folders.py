"""The data files of a batch, and the folder for its records."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from poverka.data.files import SUFFIXES
from poverka.errors import PoverkaError
from poverka.support.files import file_error
from poverka.text import Text

RECORD_SUFFIX = ".record.json"
_MOST_NAMED = 20


def data_files(paths: Iterable[Path], besides: Iterable[Path] = ()) -> tuple[list[Path], list[Path]]:
    """The files, and the data files directly inside the folders, each once; and what else the folders hold.

    `besides` are neither.
    """
    others = {os.path.realpath(path) for path in besides}
    files: dict[str, Path] = {}
    unread: dict[str, Path] = {}
    for path in paths:
        if not os.path.isdir(path):  # noqa: PTH112 (it never raises, so a bad name is that file's own error)
            files.setdefault(os.path.realpath(path), path)
            continue
        try:
            with os.scandir(path) as entries:
                found = {entry.name: _is_data(entry) for entry in entries if not _is_by_product(entry.name.lower())}
        except OSError as error:
            raise file_error(path, error) from None
        folder = os.path.realpath(path)
        names = [name for name in sorted(found) if f"{folder}{os.sep}{name}" not in others]
        if not any(found[name] for name in names):
            cause = Text("the folder has no data files", "в папке нет файлов данных")
            raise PoverkaError(f"{path}: " + cause + f" ({' '.join(SUFFIXES)})")
        for name in names:
            (files if found[name] else unread).setdefault(f"{folder}{os.sep}{name}", path / name)
        others.add(folder)
    return list(files.values()), [path for key, path in unread.items() if key not in files and key not in others]


def _is_data(entry: os.DirEntry[str]) -> bool:
    return entry.name.lower().endswith(SUFFIXES) and not entry.is_dir()


def _is_by_product(name: str) -> bool:
    """A record of an earlier batch, the lock file of an open workbook, or what the system keeps for itself."""
    return name.endswith(RECORD_SUFFIX) or name.startswith((".", "~$")) or name in ("thumbs.db", "desktop.ini")


def unread_notice(paths: Sequence[Path]) -> Text:
    words = Text(
        "not read, being folders or no data files ({suffixes}): ",
        "не прочитаны папки и файлы не тех типов ({suffixes}): ",
    )
    names = ", ".join(map(str, paths[:_MOST_NAMED]))
    return words.format(suffixes=" ".join(SUFFIXES)) + names + (f"… ({len(paths)})" if paths[_MOST_NAMED:] else "")


def prepare_folder(folder: Path, files: Iterable[Path]) -> None:
    """Make the folder for the records, unless one record would replace another."""
    seen: dict[str, Path] = {}
    for file in files:
        if (twin := seen.setdefault(file.name.lower(), file)) is not file:
            cause = Text(
                "{one} and {other} have the same name, so one record would replace the other; run them apart",
                "у {one} и {other} одно имя, и одна запись заменила бы другую; обработайте их по отдельности",
            )
            raise PoverkaError(cause.format(one=twin, other=file))
    if folder.suffix.lower() == ".json" or os.path.isfile(folder):  # noqa: PTH113
        raise PoverkaError(f"{folder}: " + Text("a batch saves its records in a folder", "для пакета нужна папка"))
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError) as error:
        raise file_error(folder, error) from None
