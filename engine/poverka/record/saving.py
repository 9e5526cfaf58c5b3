"""Saving a record without losing the file that had its name."""

import contextlib
import json
import os
from itertools import count
from pathlib import Path
from typing import Any

from poverka.errors import PoverkaError
from poverka.support import limits
from poverka.support.files import file_error, read_text, require_apart, write_whole
from poverka.support.spelling import folded
from poverka.text import Text

_KEPT = Text(
    "{path} held something other than today's record of this instrument; that is kept as {kept}",
    "В {path} была не запись этого средства измерений за тот же день; прежнее содержимое сохранено как {kept}",
)


def save_record(path: Path, text: str) -> Text | None:
    """Gives a notice if what the file held is kept beside it. A journal is refused."""
    require_apart(path)
    kept = None
    try:
        if path.is_file() and path.stat().st_size and not is_same_verification(stored_tree(path), json.loads(text)):
            kept = _copy_beside(path)
    except (OSError, ValueError) as error:
        raise file_error(path, error) from None
    try:
        write_whole(path, text.encode())
    except PoverkaError:
        if kept:
            with contextlib.suppress(OSError):
                kept.unlink()
        raise
    return _KEPT.format(path=path, kept=kept) if kept else None


def stored_tree(path: Path) -> dict[str, Any]:
    """The JSON of a record, unchecked; empty for any other file."""
    try:
        tree = json.loads(read_text(path, limits.RECORD_BYTES)) if os.path.isfile(path) else None  # noqa: PTH113
    except (PoverkaError, ValueError, RecursionError):
        return {}
    return tree if isinstance(tree, dict) and "verdict" in tree else {}


def is_same_verification(old: dict[str, Any], new: dict[str, Any]) -> bool:
    try:
        return _verification(old) == _verification(new)
    except (LookupError, TypeError, AttributeError):
        return False


def _verification(tree: dict[str, Any]) -> tuple[object, ...]:
    """With no serial number, only the same answers show that it is the same instrument."""
    values = {path: each["value"] for path, each in tree["values"].items()}
    rows = (each["row"].partition("[")[0] for each in tree.get("instruments", ()))
    serials = [values.get(f"{name}.serial") for name in dict.fromkeys(rows)] or values.get("serial")
    answers = [(each["address"], each.get("entered")) for each in tree["inputs"] if each["source"] != "clock"]
    named = [folded(str(each)) for each in (serials, values.get("type_number"), values.get("manufacturer"))]
    day = values.get("date") or tree["created"][:10]
    return tree["methodology"]["id"], tree.get("simulated", False), day, named if serials else answers


def _copy_beside(path: Path) -> Path:
    """The copy ends as the name does, so `a.record.json` is still known as a record."""
    ending = ".record.json" if path.name.lower().endswith(".record.json") else path.suffix
    stem = path.name[: len(path.name) - len(ending)]
    names = (path.with_name(f"{stem}.replaced-{number}{ending}") for number in count(1))
    kept = next(name for name in names if not os.path.lexists(name))
    with path.open("rb") as old, kept.open("xb") as copy:
        try:
            copy.writelines(old)
            copy.flush()
            os.fsync(copy.fileno())
        except OSError:
            copy.close()
            kept.unlink()
            raise
    return kept
