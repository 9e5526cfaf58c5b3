"""Knowing a table's header, and the repeat that it is about."""

from poverka.data.fields import Field
from poverka.data.form import Form
from poverka.data.sheets.cells import Line
from poverka.data.sheets.headings import Chain, Target, Vocabulary, role_of
from poverka.data.sheets.values import is_number, is_unit


def columns_of(text: str, vocabulary: Vocabulary) -> list[Target]:
    """A group is no column, and a repeat is the column of its rows' numbers."""
    found = vocabulary.find(text)
    return [
        t for t in found if isinstance(t.entry, Field) or t.entry.is_means or (t.entry.repeated and not t.numbers[-1])
    ]


def is_header(line: Line, vocabulary: Vocabulary) -> bool:
    """Most of its cells name inputs, and none is a number."""
    texts = [cell.text for cell in line.cells.values()]
    if len(texts) < 2 or any(cell.kind != "text" for cell in line.cells.values()) or any(map(is_number, texts)):
        return False
    named = [found for text in texts if (found := columns_of(text, vocabulary))]
    many = any(target.open for found in named for target in found)
    helpers = sum(role_of(text) in ("number", "note", "unit") or vocabulary.is_computed(text) for text in texts)
    if len(named) == 1:
        is_entry = columns_of(texts[0], vocabulary) and any(map(is_unit, texts[1:]))
        return many and helpers >= len(texts) - 1 and not is_entry
    inputs = sum(isinstance(found[0].entry, Field) for found in named)
    if named[1:] and _is_label_and_key(named[0], named[1]) and texts[0] != texts[1]:
        return False
    return len(named) > 1 and (many or inputs > 1) and 2 * (len(named) + helpers) >= len(texts)


def _is_label_and_key(one: list[Target], other: list[Target]) -> bool:
    return bool({target.address for target in one} & {target.address for target in other}) and not (
        one[1:] and other[1:]
    )


def home_of(found: list[list[Target]], within: Chain) -> Chain:
    """The repeat or group that accounts for most of the headings."""
    homes = dict.fromkeys([(), within, *(target.chain[:-1] for targets in found for target in targets)])

    def merit(home: Chain) -> tuple[int, int, bool, bool, int]:
        owners = [
            {t.chain if isinstance(t.entry, Form) and t.entry.repeated else t.chain[:-1] for t in ts} for ts in found
        ]
        reached = sum(any(owner == home[: len(owner)] for owner in each) for each in owners)
        inside = sum(home in each for each in owners)
        in_rows = any(isinstance(link, Form) and link.repeated for link in home)
        return reached, inside, home == within and bool(home), in_rows, -len(home)

    return max(homes, key=merit)
