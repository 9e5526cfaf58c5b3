"""Reading a table: by keys, by column, and by interpolation."""

from poverka.checker.branches import certain_case, chosen, describe_case, variable
from poverka.checker.scales import as_key
from poverka.checker.table_types import Column, Table, TableRow
from poverka.checker.typed import Typed, failed
from poverka.checker.visibility import Site
from poverka.plan import code
from poverka.plan.model import Cell, Range, Values
from poverka.plan.types import Quantity, Type, Words, common, depth, innermost, nested
from poverka.support.spelling import suggestion
from poverka.syntax.tree import Node
from poverka.text import Text


def find_row(site: Site, table: Table, keys: list[Typed], node: Node) -> Typed:
    """`table[key, …]`: the keys are matched with the first columns."""
    if len(keys) > len(table.columns):
        message = Text("there are more keys than columns", "ключей больше, чем столбцов")
        hint = Text("the keys match the table's first columns", "ключи сверяются с первыми столбцами таблицы")
        return site.error("type", node, message, hint)
    table.key_counts.add(len(keys))
    keys = [site.expect(key, c.type, any_depth=True) for key, c in zip(keys, table.columns, strict=False)]
    if any(key.unknown for key in keys):
        return failed(node)
    for index, key in enumerate(keys):
        site.mixed(key.node, as_key(key, table.columns[index].type))
        _require_covered(site, table, key, [row[index] for row in table.cells])
    levels = [depth(key.type) for key in keys]
    found = code.Find(table.id, levels, [key.code for key in keys])
    return Typed(nested(TableRow(table, len(keys)), max(levels)), found, node)


def read_column(site: Site, rows: Typed, table: Table, name: Node, node: Node, end: str = "") -> Typed:
    """`row.column`, or `table.column` for all the rows. `end` is the `.lower` or `.upper` that follows it."""
    names = [column.name for column in table.columns]
    if name.text not in names:
        message = Text(
            f"table {table.name} has no column '{name.text}'", f"в таблице {table.name} нет столбца «{name.text}»"
        )
        hint = suggestion(name.text, names) or Text("it has: ", "есть: ") + ", ".join(filter(None, names))
        return site.error("unknown-name", name, message, hint)
    index = names.index(name.text)
    column, levels = table.columns[index], depth(rows.type)
    if end and not column.plain and isinstance(column.type, Quantity):
        return Typed(nested(column.type, levels), code.Column(table.id, index, levels, rows.code, end), node)
    kind = _readable(site, [column], name)
    if kind is None:
        return failed(node)
    site.session.refer(site.statement, name, table.statement, kind)
    return Typed(nested(kind, levels), code.Column(table.id, index, levels, rows.code), node)


def pick_column(site: Site, rows: Typed, row: TableRow, key: Typed, node: Node) -> Typed:
    """`table[key][heading]`, in a two-way table."""
    columns = row.table.columns[max(row.keys, 1) :]
    wanted = innermost(key.type)
    if isinstance(wanted, Words):
        columns = [c for c in columns if isinstance(c.key_type, Words) and _may_head(c, wanted)]
    else:
        columns = [c for c in columns if not isinstance(c.key_type, Words)]
    if not columns:
        message = Text("no column has such a heading", "нет столбца с таким заголовком")
        hint = Text("a second [key] picks a column by its heading", "второй [ключ] выбирает столбец по заголовку")
        return site.error("type", key.node, message, hint)
    for column in columns:
        key = site.expect(key, column.key_type, any_depth=True)
    kind = _readable(site, columns, node)
    if kind is None or key.unknown:
        return failed(node)
    site.mixed(key.node, as_key(key, columns[-1].key_type))
    _require_covered(site, row.table, key, [column.key for column in columns])
    levels = [depth(rows.type), depth(key.type)]
    indices = [row.table.columns.index(column) for column in columns]
    return Typed(nested(kind, max(levels)), code.Pick(row.table.id, indices, levels, rows.code, key.code), node)


def interpolate_two_ways(site: Site, extend: bool, table: Table, keys: list[Typed], node: Node) -> Typed:
    """`interpolate(table, row key, column key)`."""
    first, *columns = table.columns
    kind = _readable(site, columns, node) if columns else None
    single = all(len(_values(column.key)) == 1 for column in columns)
    kinds = [first.type, kind, *(column.key_type for column in columns)]
    if not (single and first.plain and all(isinstance(each, Quantity) for each in kinds)) or kind is None:
        message = Text("this table cannot be interpolated both ways", "эту таблицу нельзя интерполировать по двум осям")
        hint = Text(
            "its first column, its other headings and its cells must be single numbers",
            "её первый столбец, остальные заголовки и ячейки должны быть одиночными числами",
        )
        return site.error("type", node, message, hint)
    down, across = site.expect(keys[0], first.type, any_depth=True), keys[1]
    for column in columns:
        across = site.expect(across, column.key_type, any_depth=True)
    if down.unknown or across.unknown:
        return failed(node)
    for key, among in ((down, first.type), (across, columns[-1].key_type)):
        site.mixed(key.node, as_key(key, among))
    levels = [depth(down.type), depth(across.type)]
    return Typed(nested(kind, max(levels)), code.Surface(table.id, extend, levels, down.code, across.code), node)


def curve(extend: bool, x: Typed, xs: Typed, ys: Typed) -> code.Curve | None:
    """`interpolate(x, table.a, table.b)`, if it is along whole columns of one table."""
    match xs.code, ys.code:
        case code.Column(table, a, _, code.Rows(), ""), code.Column(same, b, _, code.Rows(), "") if same == table:
            return code.Curve(table, a, b, extend, depth(x.type), x.code)
    return None


def _values(cell: Cell) -> list[code.Constant]:
    return cell.values if isinstance(cell, Values) else []


def _may_head(column: Column, key: Words) -> bool:
    return key.options is None or any(text in key.options for text in _values(column.key))


def _readable(site: Site, columns: list[Column], node: Node) -> Type | None:
    if not all(column.plain for column in columns):
        message = Text(
            "a column of ranges or alternatives has no single value", "у столбца диапазонов нет одного значения"
        )
        hint = Text(
            "such a column is a key: table[key].other; the ends of its ranges are .lower and .upper",
            "такой столбец служит ключом: таблица[ключ].другой; границы его диапазонов — .lower и .upper",
        )
        site.error("type", node, message, hint)
        return None
    kind = columns[0].type
    for column in columns[1:]:
        if column.type != kind:
            message = Text("the columns to pick from differ in type", "столбцы, из которых идёт выбор, разного типа")
            hint = Text("give them one dimension", "у них должна быть одна размерность")
            site.error("dimension", node, message, hint)
            return None
        kind = common(kind, column.type)
    return kind


def _require_covered(site: Site, table: Table, key: Typed, cells: list[Cell]) -> None:
    """Report an option that can reach the lookup, and that the table does not have."""
    kind = innermost(key.type)
    if not isinstance(kind, Words) or not kind.options or any(isinstance(cell, Range) for cell in cells):
        return
    lacking = [o for o in kind.options if not any(o in _values(cell) for cell in cells)]
    symbol = variable(key.node, site.place, site.locals)
    case = certain_case(site.context & chosen(symbol, lacking)) if symbol and lacking else None
    if case or (lacking and key.constant):
        message = Text("table {table} has nothing for {case}", "в таблице {table} ничего нет для {case}")
        hint = Text(
            "add it to the table, with empty cells if the document has none, or look it up in a branch",
            "добавьте его в таблицу (с пустыми ячейками, если в документе их нет) или ищите внутри ветви",
        )
        what = describe_case(case) if case else key.node.text
        site.error("uncovered-choice", key.node, message.format(table=table.name, case=what), hint)
