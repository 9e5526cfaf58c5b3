"""Checking a table: its shape, and one type for each column."""

from decimal import Decimal
from weakref import WeakKeyDictionary

from poverka.checker.literals import Literals
from poverka.checker.names import Module
from poverka.checker.scales import as_key
from poverka.checker.session import Session
from poverka.checker.table_types import Column, Table, cell_unit
from poverka.checker.typed import Typed
from poverka.maths.decimals import INFINITY
from poverka.plan.code import Constant
from poverka.plan.model import Cell, Range, Values
from poverka.plan.types import NUMBER, UNKNOWN, Quantity, Type, Words, common, depth, nested
from poverka.record import outline
from poverka.support.spelling import suggestion
from poverka.syntax.tree import Node, Statement
from poverka.text import Text, as_text
from poverka.units import ONE, Unit

_SOUND: WeakKeyDictionary[Statement, tuple[list[Column], list[Statement], list[list[Cell]]]] = WeakKeyDictionary()
"""Tables that depend on nothing but their own text, so that an editor does not read a library's after each key."""


def checked_table(session: Session, module: Module, statement: Statement) -> Table:
    if statement not in session.tables:
        table = Table(len(session.tables), module.qualified(statement.name), statement)
        session.tables[statement] = table
        if statement in _SOUND:
            table.columns, table.rows, table.cells = _SOUND[statement]
            return table
        faults = len(session.diagnostics)
        table.broken = not _has_shape(session, statement)
        if not table.broken:
            _read(session, module, table)
            if len(session.diagnostics) == faults and not table.errata and statement not in session.remarks:
                _SOUND[statement] = table.columns, table.rows, table.cells
    return session.tables[statement]


def _has_shape(session: Session, statement: Statement) -> bool:
    if statement.broken or (statement.children and statement.children[0].broken):
        return False
    if len(statement.children) < 2:
        message = Text("the table has no rows", "в таблице нет строк")
        hint = Text(
            "below it, indented, write a heading | a | b | and the rows",
            "под ней, с отступом, напишите заголовок | a | b | и строки",
        )
        session.error("ragged-table", statement, statement.head, message, hint)
        return False
    return rows_match_heading(session, statement)


def rows_match_heading(session: Session, statement: Statement) -> bool:
    heading, *rows = statement.children
    wanted = len(heading.node.children)
    ragged = [row for row in rows if not row.broken and len(row.node.children) != wanted]
    for row in ragged:
        found = len(row.node.children)
        message = Text(
            f"the heading has {wanted} cells, and this row has {found}",
            f"ячеек в заголовке: {wanted}, а в этой строке: {found}",
        )
        hint = Text("an empty cell keeps its bars: | |", "у пустой ячейки остаются обе черты: | |")
        session.error("ragged-table", row, row.node, message, hint)
    return not ragged and not any(row.broken for row in rows)


def _read(session: Session, module: Module, table: Table) -> None:
    heading, *table.rows = table.statement.children
    table.cells = [[] for _ in table.rows]
    shared_type = Literals(session, table.statement).declared(table.statement.node)
    for index, node in enumerate(heading.node.children):
        reader = _CellReader(session, module, table, heading, None)
        if name := node.word():
            column = Column(node, name, Values([name]), Words())
        else:
            key = reader.cell(node)
            only = key.values[0] if isinstance(key, Values) and len(key.values) == 1 else ""
            column = Column(node, only if isinstance(only, str) else "", key, reader.type or UNKNOWN)
        if column.name and any(other.name == column.name for other in table.columns):
            session.duplicate(column.name, heading, heading, node.children[0])
        table.columns.append(column)
        declared = reader.declared(node)
        reader = _CellReader(session, module, table, heading, declared)
        for row, cells in zip(table.rows, table.cells, strict=True):
            reader.statement = row
            content = row.node.children[index]
            if reader.type is None and index and not content.first("text", "true", "false", "any"):
                reader.type = shared_type if content.children else None
                reader.bare = cell_unit(reader.type) if reader.type else ONE
            cells.append(reader.cell(content))
        column.type, column.plain = reader.type or shared_type or UNKNOWN, reader.plain
        if reader.type is None and shared_type is None:
            message = Text("this column has no values", "в этом столбце нет значений")
            hint = Text("fill it in, or give its [unit]", "заполните его или укажите [единицу]")
            session.error("type", heading, node, message, hint)


class _CellReader(Literals):
    """Reads one column's cells. The first value sets the type, unless the heading has."""

    def __init__(self, session: Session, module: Module, table: Table, row: Statement, kind: Type | None) -> None:
        super().__init__(session, row)
        self.module, self.table, self.holder = module, table, table.statement
        self.type = kind
        self.bare = cell_unit(kind) if kind else ONE
        self.plain = self.first = True
        self.written: Unit | None = None
        self.seen_number = False

    def cell(self, node: Node) -> Cell:
        content = [part for part in node.children if part.kind not in ("unit", "label", "cell_erratum")]
        if not content:
            return None
        if content[0].kind == "infinity":
            if self.type is not UNKNOWN and not isinstance(self.type or NUMBER, Quantity):
                message = Text("only a column of numbers can hold infinity", "бесконечность — лишь в столбце чисел")
                self.error("type", content[0], message, Text("leave the cell empty", "оставьте ячейку пустой"))
            self.type, self.first = self.type or NUMBER, False
            return Values([INFINITY])
        erratum = node.first("cell_erratum")
        if content[0].kind in ("any", "range"):
            self.plain, ends = False, self._range(content[0])
            if erratum:
                self._mark(ends, erratum)
            return ends
        self.plain = self.plain and len(content) == 1
        values = [self._value(part) for part in content]
        if erratum is None:
            cell = Values(values)
            if content[0].kind in ("number", "negative") and self.written and self.written != self.bare:
                cell.unit = self.written.key
            return cell
        name = erratum_id(self.session, self.module, self.statement, erratum.children[0])
        self.table.errata |= self.session.erratum_bit(name)
        return Values(values, name, self._value(erratum.children[1]) if erratum.children[1:] else None)

    def _mark(self, cell: Range, erratum: Node) -> None:
        name = erratum.children[0]
        if name.text in self.module.errata:
            cell.erratum = erratum_id(self.session, self.module, self.statement, name)
            self.table.errata |= self.session.erratum_bit(cell.erratum)
        if erratum.children[1:] or not cell.erratum:
            message = Text("this range is the same in both forms", "этот диапазон одинаков в обеих записях")
            hint = Text(
                "a range takes only the mark of a declared erratum; to compute the printed form, use a formula",
                "у диапазона бывает лишь отметка объявленной опечатки; напечатанную запись задайте формулой",
            )
            self.session.warn("never-applies", self.statement, erratum, message, hint)

    def _range(self, node: Node) -> Range:
        cell = Range()
        for end in node.children:
            number = value if isinstance(value := self._value(end.children[0]), Decimal) else None
            if end.kind in ("from_value", "above", "at_least"):
                cell.lower, cell.lower_open = number, end.kind == "above"
            else:
                cell.upper, cell.upper_open = number, end.kind == "below"
        hint = Text("write numbers, the lower end first", "укажите числа, начиная с нижней границы")
        numeric = isinstance(self.type, Quantity)
        if node.children and self.type is not UNKNOWN and not numeric:
            self.error("type", node, Text("a range must be of numbers", "диапазон задаётся числами"), hint)
        elif cell.lower is not None and cell.upper is not None and cell.lower > cell.upper:
            self.error("type", node, Text("this range is empty", "этот диапазон пуст"), hint)
        return cell

    def _value(self, node: Node) -> Constant:
        value: Typed = self.literal(node, self.bare)
        self.written = value.literal[1] if value.literal else None
        if self.type is None:
            self.type, self.first, self.seen_number = value.type, False, bool(value.constant)
            return value.constant
        if self.first and isinstance(self.type, Quantity):
            self.type = nested(self.type, depth(value.type))
        self.first = False
        self.mixed(node, as_key(value, self.type, is_cell=True) if self.seen_number else None)
        self.seen_number = True
        value = self.expect(value, self.type)
        if not value.unknown:
            self.type = common(self.type, value.type)
        return value.constant


def erratum_id(session: Session, module: Module, statement: Statement, node: Node) -> str:
    """Note that an erratum is applied here, and give its id in the record."""
    declared = module.errata.get(node.text)
    name = module.qualified(node.text)
    if declared is None:
        message = Text(f"there is no erratum '{node.text}'", f"нет исправления «{node.text}»")
        declare = Text("declare it with its reason: ", "объявите его с обоснованием: ")
        hint = suggestion(node.text, module.errata) or declare + f'erratum {node.text} "…"'
        session.error("unknown-name", statement, node, message, hint)
    else:
        session.refer(statement, node, declared)
        reason = declared.label or as_text(node.text)
        session.errata[name] = outline.Erratum(name, reason, declared.clause, declared.formula_number)
    return name
