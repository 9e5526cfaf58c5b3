"""A disk cache of plain data, keyed by content and by the engine's own code.

It only saves time: an entry that is absent, damaged or unwritable is computed again.
"""

import contextlib
import functools
import hashlib
import io
import os
import sys
from pathlib import Path

from poverka.errors import PoverkaError
from poverka.shipped import GRAMMAR
from poverka.support.files import write_whole
from poverka.version import __version__

_MOST_ENTRIES = 500


def fetch(*key: str) -> bytes | None:
    try:
        path = _entry(key)
        checksum, _, content = path.read_bytes().partition(b"\n")
    except (OSError, RuntimeError):
        return None
    return content if checksum == _checksum(path, content) else None


def store(content: bytes, *key: str) -> None:
    with contextlib.suppress(OSError, RuntimeError, PoverkaError):
        path = _entry(key)
        path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        write_whole(path, _checksum(path, content) + b"\n" + content, durable=False)
        entries = list(path.parent.glob("*.poverka-cache"))
        if len(entries) > _MOST_ENTRIES:
            for old in sorted(entries, key=lambda entry: entry.stat().st_mtime)[: _MOST_ENTRIES // 2]:
                old.unlink()


def _checksum(path: Path, content: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + content).hexdigest().encode()


def _entry(key: tuple[str, ...]) -> Path:
    name = hashlib.sha256("\0".join((_engine(), *key)).encode(errors="replace")).hexdigest()
    return _folder() / f"{name}.poverka-cache"


def _folder() -> Path:
    if chosen := os.environ.get("POVERKA_CACHE"):
        return Path(chosen)
    base = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    return (Path(base) if base else Path.home() / ".cache") / "poverka"


@functools.cache
def _engine() -> str:
    """A digest of the code that makes plans, so that no other build's entry is ever taken."""
    package = Path(__file__).parents[1]
    digest = hashlib.sha256(f"{__version__} {sys.version_info[:2]}".encode())
    folders = [package / name for name in ("units", "syntax", "checker", "plan", "builtins")]
    paths = sorted(
        each.path for folder in folders for each in os.scandir(folder) if each.name.endswith((".py", ".json"))
    )
    others = ("record/outline.py", "record/model.py", "support/limits.py", "support/frozen.py", "text.py")
    for path in (str(GRAMMAR), *paths, *(str(package / name) for name in others)):
        with io.FileIO(path) as file:
            digest.update(file.readall())
    return digest.hexdigest()
