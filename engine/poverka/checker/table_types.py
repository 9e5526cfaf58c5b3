"""A checked table, and the type of its rows."""

from dataclasses import dataclass, field

from poverka.plan import model as plan
from poverka.plan.code import Constant
from poverka.plan.model import Cell, Values
from poverka.plan.types import UNKNOWN, AnyRow, Quantity, Type, innermost
from poverka.record import outline
from poverka.syntax.tree import Node, Statement, label_of, symbol_of
from poverka.text import Text, as_text
from poverka.units import ONE, Unit


@dataclass(eq=False, slots=True)
class Column:
    node: Node
    name: str
    """Empty if its heading is a number or a range."""
    key: Cell = None
    key_type: Type = UNKNOWN
    type: Type = UNKNOWN
    plain: bool = True
    """Each cell holds one value or none, so it can be read as well as matched."""


@dataclass(eq=False, slots=True)
class Table:
    id: int
    name: str
    statement: Statement
    columns: list[Column] = field(default_factory=list)
    rows: list[Statement] = field(default_factory=list)
    cells: list[list[Cell]] = field(default_factory=list)
    broken: bool = False
    errata: int = 0
    """The bits of those in its cells."""
    key_counts: set[int] = field(default_factory=set)
    """How many keys its lookups give."""

    def options(self) -> tuple[Type, list[Constant]]:
        """The values of the first column, for `one of`."""
        if self.broken:
            return UNKNOWN, []
        cells = [row[0] for row in self.cells]
        return self.columns[0].type, [v for cell in cells if isinstance(cell, Values) for v in cell.values]

    def planned(self) -> plan.Table:
        label = self.statement.label
        title = as_text(self.name) + (" (" + label + ")" if label else "")
        return plan.Table(
            title + (f", §{self.statement.clause}" if self.statement.clause else ""),
            [_heading(column.node) for column in self.columns],
            [cell_unit(column.type).key for column in self.columns],
            [column.key for column in self.columns],
            [cell_unit(column.key_type).key for column in self.columns],
            self.cells,
            [list(row) for row in self._written()],
        )

    def outlined(self) -> outline.Table:
        columns = (
            outline.Column(_heading(c.node), cell_unit(c.type).pint, label_of(c.node), symbol_of(c.node))
            for c in self.columns
        )
        return outline.Table(self.name, tuple(columns), self._written(), self.statement.label, self.statement.clause)

    def _written(self) -> tuple[tuple[str, ...], ...]:
        return tuple(tuple(cell.text[:-1].strip() for cell in row.node.children) for row in self.rows)


@dataclass(frozen=True)
class TableRow(AnyRow):
    table: Table
    keys: int = field(default=0, compare=False)

    @property
    def name(self) -> Text:
        return Text(f"a row of table {self.table.name}", f"строка таблицы {self.table.name}")


def _heading(column: Node) -> str:
    parts = [part for part in column.children if part.kind not in ("unit", "symbol", "label")]
    return ", ".join(part.children[0].string if part.kind == "text" else part.text for part in parts)


def cell_unit(kind: Type) -> Unit:
    item = innermost(kind)
    return (item.unit if isinstance(item, Quantity) else None) or ONE
