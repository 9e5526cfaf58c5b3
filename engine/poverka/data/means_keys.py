"""The keys that the shipped methodologies ask of each means, by which a slip is told from another's key."""

import functools
import re

from poverka.shipped import METHODOLOGIES, SUFFIX

# The text is scanned, since loading every methodology would cost each run several seconds.
_MEANS = re.compile(r"^( *)means (\w+).*\n((?:\1 .*\n|\n)*)", re.MULTILINE)
_TABLE = re.compile(r"^( +)repeat (\w+).*\n((?:\1 .*\n|\n)*)", re.MULTILINE)
_KEY = re.compile(r"^ +(?:input|detail|checklist) (\w+)", re.MULTILINE)


def shipped_keys(means: str, table: str = "") -> set[str]:
    """Those of a means, or the columns of one of its tables."""
    return _scanned().get((means, table), set())


@functools.cache
def _scanned() -> dict[tuple[str, str], set[str]]:
    keys: dict[tuple[str, str], set[str]] = {}
    for path in (*METHODOLOGIES.glob(f"*{SUFFIX}"), *METHODOLOGIES.glob(f"lib/*{SUFFIX}")):
        for _, means, body in _MEANS.findall(path.read_text("utf-8")):
            keys.setdefault((means, ""), set()).update(_KEY.findall(_TABLE.sub("", body)))
            for _, table, columns in _TABLE.findall(body):
                keys[means, ""].add(table)
                keys.setdefault((means, table), set()).update(_KEY.findall(columns))
    return keys
