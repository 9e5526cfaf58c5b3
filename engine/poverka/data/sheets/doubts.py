"""The doubts about a file's sheets. Each cause is told once, with all the cells that it is true of."""

import itertools
import re
import zlib
from collections.abc import Collection, Iterable, Iterator

from poverka.data.sheets.cells import Cell, Flaw
from poverka.errors import Problem
from poverka.text import Text, joined

_MOST_QUOTED = 8
FLAWS: dict[Flaw, Text] = {
    "hidden sheet": Text("values on a hidden sheet are used", "использованы значения со скрытого листа"),
    "hidden row": Text("values in hidden rows are used", "использованы значения из скрытых строк"),
    "hidden column": Text("values in hidden columns are used", "использованы значения из скрытых столбцов"),
    "covered": Text(
        "values that lie under a merged cell are used", "использованы значения, закрытые объединённой ячейкой"
    ),
    "invisible": Text(
        "values that their colour or format makes invisible are used",
        "использованы значения, невидимые из-за цвета или формата",
    ),
    "struck": Text(
        "struck-out values are used; to leave them out, delete them or put # before the line",
        "использованы зачёркнутые значения; чтобы исключить их, удалите их или поставьте # в начале строки",
    ),
    "corrected": Text(
        "a part of the cell is struck out, and the rest is used", "часть ячейки зачёркнута, использовано остальное"
    ),
    "unseen source": Text(
        "a formula takes values from hidden or struck-out cells",
        "формула берёт значения из скрытых или зачёркнутых ячеек",
    ),
    "empty source": Text("a formula takes an empty cell for zero", "формула принимает пустую ячейку за ноль"),
    "manual": Text(
        "the workbook computes its formulas only on request, so their results may be old",
        "в книге отключён автоматический пересчёт, и результаты формул могли устареть",
    ),
}


class Doubts:
    def __init__(self) -> None:
        self._cells: dict[tuple[Text, str], dict[Cell, str]] = {}

    def add(self, cause: Text, cell: Cell, address: str = "") -> None:
        self._cells.setdefault((cause, cell.sheet), {}).setdefault(cell, address)

    def add_flaws(self, cell: Cell, address: str) -> None:
        for flaw in cell.flaws:
            self.add(FLAWS[flaw], cell, address)

    def add_struck(self, names: Iterable[Cell]) -> None:
        """To strike out a line's number or a heading is to strike out its values."""
        for cell in names:
            if "struck" in cell.flaws:
                self.add(FLAWS["struck"], cell)

    def problems(self) -> Iterator[Problem]:
        """A cause names no cell, so that a confirmation holds when lines are put in above."""
        for (cause, _), cells in self._cells.items():
            first, *others = quoted = list(cells)[:_MOST_QUOTED]
            values = joined(", ", [Text(f"'{cell.text[:80]}'", f"«{cell.text[:80]}»") for cell in quoted])
            place = first.place + "".join(f", {cell.name}" for cell in others)
            if len(cells) > _MOST_QUOTED:
                count = Text(f"…, {len(cells)} in all", f"…, всего {len(cells)}")
                values, place = values + count + checksum(cells), place + "…"
            yield Problem(_shared(set(cells.values()) - {""}), cause + ": " + values, place)


def checksum(cells: Iterable[Cell]) -> Text:
    """For a doubt that cannot quote all its values: its confirmation is to lapse when any of them changes."""
    digest = zlib.crc32("\n".join(cell.text for cell in cells).encode(errors="replace"))
    return Text(f" (checksum of the values {digest:08x})", f" (контрольная сумма значений {digest:08x})")


def _shared(addresses: Collection[str]) -> str:
    """The innermost row, repeat or list that has them all."""
    parts = zip(*(re.findall(r"\.?[^.\[]+|\[[0-9]+\]", address) for address in addresses), strict=False)
    return "".join(same[0] for same in itertools.takewhile(lambda each: len(set(each)) == 1, parts))
