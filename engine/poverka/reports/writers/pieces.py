"""Cutting a long document into pieces that can be typeset one at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from poverka.reports.document import ABOVE, Block, Facts, Group, Heading, Paragraph, Table

MOST_CELLS = 4000
"""Typst holds about 16 kB for each until it has set the last page."""


def weight(blocks: Sequence[Block]) -> int:
    """In cells of a table."""
    return sum(map(_weight, blocks))


def pieces(blocks: Sequence[Block]) -> list[list[Block]]:
    """Each begins a new page. A long table is cut between rows, and has its heading in each piece."""
    found: list[list[Block]] = [[]]
    size = 0
    for block in (part for whole in blocks for part in _parts(whole)):
        # A heading or a few lines stay with the table that follows them, and a conclusion with the one before it.
        if size > MOST_CELLS // 2 and size + _weight(block) > MOST_CELLS and not isinstance(block, Group):
            leading: list[Block] = []
            while len(leading) < 4 and _leads(found[-1][-1]):
                leading.insert(0, found[-1].pop())
            found.append(leading)
            size = 0
        found[-1].append(block)
        size += _weight(block)
    return found


def _leads(block: Block) -> bool:
    return isinstance(block, Heading) or (isinstance(block, Paragraph) and block.style in ("plain", "caption"))


def _weight(block: Block) -> int:
    if isinstance(block, Table):
        return len(block.align) * len(block.rows)
    if isinstance(block, Group):
        return weight(block.blocks)
    return 2 * len(block.facts) if isinstance(block, Facts) else 4


def _parts(block: Block) -> Iterator[Block]:
    if not isinstance(block, Table) or _weight(block) <= MOST_CELLS:
        yield block
        return
    start, most = 0, MOST_CELLS * 9 // 10 // len(block.align)
    for number, row in enumerate(block.rows):
        if number - start >= most and not any(cell is ABOVE for cell in row):
            yield replace(block, rows=block.rows[start:number])
            start = number
    yield replace(block, rows=block.rows[start:])
