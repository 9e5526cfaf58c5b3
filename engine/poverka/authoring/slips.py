"""Making gross slips in a methodology's examples, one at a time, to see which turn a verdict unremarked."""

import copy
import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from poverka.authoring.examples import example_files, read_examples
from poverka.data.answers import Placed
from poverka.data.form import form_of
from poverka.errors import PoverkaError
from poverka.maths.statistics import flat
from poverka.method import Method, load
from poverka.record import Record
from poverka.record.reading import path_of
from poverka.text import Text, as_text

LEFT_OUT = Text("left out", "пропущено")
_FACTORS = {"×10": "10", "÷10": "0.1", "×1000": "1000", "÷1000": "0.001"}
_NUMBER = re.compile(r"([-+−]?[0-9]+(?:[.,][0-9]+)?(?:[eE][-+]?[0-9]{1,2})?)( .+)?")
_MOST_OF_ONE_INPUT = 3
"""In one example: further rows tell little more."""


@dataclass(frozen=True, slots=True)
class Slip:
    example: str
    address: str
    change: Text
    before: str
    after: str


def silent_slips(path: Path) -> tuple[int, list[Slip]]:
    """How many were tried; and those that make a pass, or turn one into a fail, with no new doubt or advice."""
    method = load(path)
    tried, found, seen = 0, [], set[str]()
    for example in (each for file in example_files(path) for each in read_examples(file, form_of(method.outline))):
        clean = _judged(method, example.data, example.as_printed)
        if clean is None or clean.verdict == "incomplete" or repr(example.data) in seen:
            continue
        seen.add(repr(example.data))
        data, numeric = copy.deepcopy(example.data), _numeric(clean)
        for address, change in _each_slip(data, "", numeric, {}):
            tried += 1
            record = _judged(method, data, example.as_printed)
            turned = record and record.verdict != clean.verdict and record.verdict in ("pass", "fail")
            if record and turned and "pass" in (clean.verdict, record.verdict) and _remarks(record) <= _remarks(clean):
                found.append(Slip(example.name, address, change, clean.verdict, record.verdict))
    return tried, found


def _judged(method: Method, data: dict[str, object], as_printed: bool) -> Record | None:
    try:
        return method.run(data, as_printed=as_printed)
    except PoverkaError:
        return None


def _numeric(record: Record) -> set[str]:
    """The paths of the answers that are numbers; a serial number is not one."""
    return {path for path, value in record.values.items() if any(type(n) is float for n in flat(value.value))}


def _remarks(record: Record) -> set[str]:
    advice = {check.id for check in record.checks if check.kind == "advise" and check.passed is False}
    return advice | {f"{doubt.address} {doubt.rule}" for doubt in record.doubts}


def _each_slip(tree: object, at: str, numeric: set[str], counts: dict[str, int]) -> Iterator[tuple[str, Text]]:
    """While each is yielded, the tree has that slip in it."""
    if not isinstance(tree, dict | list):
        return
    for key, value in [*tree.items()] if isinstance(tree, dict) else [*enumerate(tree)]:
        address = f"{at}.{key}".lstrip(".") if isinstance(tree, dict) else f"{at}[{key + 1}]"
        path = path_of(address) + "[]" * isinstance(tree, list)
        counts[path] = counts.get(path, 0) + 1
        if counts[path] <= _MOST_OF_ONE_INPUT:
            others = _shifted(value) if path_of(address) in numeric else []
            for change, other in [*([(LEFT_OUT, None)] if isinstance(tree, dict) else []), *others]:
                tree[key] = other
                yield address, change
            tree[key] = value
        yield from _each_slip(value, address, numeric, counts)


def _shifted(value: object) -> list[tuple[Text, str]]:
    written = _NUMBER.fullmatch(str(value.value if isinstance(value, Placed) else value).strip())
    number = Decimal(written[1].replace(",", ".").replace("−", "-")) if written else None
    if not written or not number:
        return []
    return [(as_text(name), f"{number * Decimal(by):f}{written[2] or ''}") for name, by in _FACTORS.items()]
