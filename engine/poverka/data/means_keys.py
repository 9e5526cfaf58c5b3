"""The keys that the shipped methodologies ask of each means, by which a slip is told from another's key."""

import functools
import re

from poverka.shipped import METHODOLOGIES, SUFFIX
from poverka.support.patterns import deferred_pattern

# The text is scanned, since loading every methodology would cost each run several seconds.
_MEANS = deferred_pattern(r"^( *)means (\w+).*\n((?:\1 .*\n|\n)*)", re.MULTILINE)
_TABLE = deferred_pattern(r"^( +)repeat (\w+).*\n((?:\1 .*\n|\n)*)", re.MULTILINE)
_KEY = deferred_pattern(r"^ +(?:input|detail|checklist) (\w+)", re.MULTILINE)
_PROCEDURE = deferred_pattern(r"^procedure (\w+).*\n((?: .*\n|\n)*)", re.MULTILINE)
_INCLUDE = deferred_pattern(r"^ +include (\w+) *$", re.MULTILINE)


def shipped_keys(means: str, table: str = "") -> set[str]:
    """Those of a means, or the columns of one of its tables."""
    return _scanned().get((means, table), set())


@functools.cache
def _scanned() -> dict[tuple[str, str], set[str]]:
    keys: dict[tuple[str, str], set[str]] = {}
    for path in (*METHODOLOGIES.glob(f"*{SUFFIX}"), *METHODOLOGIES.glob(f"lib/*{SUFFIX}")):
        text = path.read_text("utf-8")
        procedures = dict(_PROCEDURE.findall(text))
        for _, means, body in _MEANS.findall(text):
            keys.setdefault((means, ""), set()).update(_keys_in(_TABLE.sub("", body), procedures))
            for _, table, columns in _TABLE.findall(body):
                keys[means, ""].add(table)
                keys.setdefault((means, table), set()).update(_keys_in(columns, procedures))
    return keys


def _keys_in(body: str, procedures: dict[str, str]) -> list[str]:
    return _KEY.findall(body + "".join(procedures.get(name, "") for name in _INCLUDE.findall(body)))
