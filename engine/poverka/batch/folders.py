"""The data files of a batch, and the folder for its records."""

import os
from collections.abc import Iterable
from pathlib import Path

from poverka.data.files import SUFFIXES
from poverka.errors import PoverkaError
from poverka.support.files import file_error
from poverka.text import Text

RECORD_SUFFIX = ".record.json"


def data_files(paths: Iterable[Path], besides: Iterable[Path] = ()) -> list[Path]:
    """The files, and the data files directly inside the folders, each once. `besides` are not data."""
    others = {os.path.realpath(path) for path in besides}
    files: dict[str, Path] = {}
    for path in paths:
        if not os.path.isdir(path):  # noqa: PTH112 (it never raises, so a bad name is that file's own error)
            files.setdefault(os.path.realpath(path), path)
            continue
        try:
            with os.scandir(path) as entries:
                names = sorted(entry.name for entry in entries if _is_data(entry.name.lower()) and not entry.is_dir())
        except OSError as error:
            raise file_error(path, error) from None
        folder = os.path.realpath(path)
        names = [name for name in names if f"{folder}{os.sep}{name}" not in others]
        if not names:
            cause = Text("the folder has no data files", "в папке нет файлов данных")
            raise PoverkaError(f"{path}: " + cause + f" ({' '.join(SUFFIXES)})")
        for name in names:
            files.setdefault(f"{folder}{os.sep}{name}", path / name)
    return list(files.values())


def _is_data(name: str) -> bool:
    """Not a record of an earlier batch, nor the lock file of an open workbook."""
    return name.endswith(SUFFIXES) and not name.endswith(RECORD_SUFFIX) and not name.startswith((".", "~$"))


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
