"""Whether the text of a methodology with a shipped id is one that a release has shipped."""

import functools
import hashlib
import json

from poverka.loading.sources import finder_beside
from poverka.record.model import Methodology
from poverka.shipped import METHODOLOGIES, SUFFIX, shipped_ids

RELEASED = METHODOLOGIES / "released.json"
"""The hashes of the first release's files. The records of later ones say themselves that their texts were shipped."""


def text_hash(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


@functools.cache
def _released() -> set[tuple[str, str]]:
    return {pair for files in json.loads(RELEASED.read_text("utf-8")).values() for pair in files.items()}


def files_unlike_today(methodology: Methodology) -> dict[str, str]:
    """Of a shipped methodology, the files whose text is not that of this release, each with its shipped name."""
    if methodology.id not in shipped_ids():
        return {}
    find = finder_beside(METHODOLOGIES / f"{methodology.id}{SUFFIX}")
    names = {name: methodology.id if name == methodology.main else name for name in methodology.sources}
    return {
        name: shipped
        for name, shipped in names.items()
        if (today := find(shipped)) is None or today.text != methodology.sources[name]
    }


def is_shipped_today(methodology: Methodology) -> bool:
    return methodology.id in shipped_ids() and not files_unlike_today(methodology)


def unreleased_files(methodology: Methodology) -> list[str]:
    if methodology.shipped:
        return []
    return [
        name + SUFFIX
        for name, shipped in files_unlike_today(methodology).items()
        if (shipped, text_hash(methodology.sources[name])) not in _released()
    ]
