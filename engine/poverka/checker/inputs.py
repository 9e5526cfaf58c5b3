"""What an input declares about itself: its type, options, range and source."""

from decimal import Decimal
from weakref import WeakKeyDictionary

from poverka.checker.literals import Literals
from poverka.checker.names import Declaration, Module
from poverka.checker.session import Session
from poverka.checker.tables import checked_table
from poverka.maths.decimals import settled
from poverka.plan.code import Code, Const, Constant
from poverka.plan.model import Expectation
from poverka.plan.types import DATE, NUMBER, UNKNOWN, VERSION, YES_NO, ListOf, Quantity, Type, Words, innermost
from poverka.record.outline import Bounds, Option
from poverka.syntax.tree import Node, Statement, label_of
from poverka.text import Text
from poverka.units import ONE

NAMED_TYPES: dict[str, Type] = {
    "number": NUMBER,
    "integer": NUMBER,
    "yes/no": YES_NO,
    "checklist": YES_NO,
    "text": Words(),
    "choice": Words(),
    "date": DATE,
    "version": VERSION,
}
_SOUND: WeakKeyDictionary[Statement, tuple[tuple[str, ...], Type, dict[str, object]]] = WeakKeyDictionary()
"""Inputs that depend only on their text and on the units defined: one may be included many times, and at each check."""


def declare_input(session: Session, declaration: Declaration) -> None:
    """Settle all that needs no formula, so that branches on a choice can be compared before any is checked."""
    statement, node = declaration.statement, declaration.statement.node
    if statement.broken or (statement.children and any(child.broken for child in statement.children)):
        return
    reader, key = Literals(session, statement), session.own_units
    if (known := _SOUND.get(statement)) and known[0] == key:
        declaration.type, declaration.outline = known[1], declaration.outline | known[2]
    else:
        faults = len(session.diagnostics)
        if not _read_traits(reader, declaration):
            return
        may_name_a_table = node.first("one_of") and not node.first("option")
        if len(session.diagnostics) == faults and statement not in session.remarks and not may_name_a_table:
            _SOUND[statement] = key, declaration.type, {**declaration.outline}
    _require_not_a_reading(reader, declaration)


def _read_traits(reader: Literals, declaration: Declaration) -> bool:
    """Whether it has a type."""
    statement, node = declaration.statement, declaration.statement.node
    named = ["checklist"] if statement.kind == "checklist" else [n.text for n in node.every("type")]
    kind = reader.declared(node) or (NAMED_TYPES[named[0]] if named else None)
    if node.first("like"):
        # Its type is known only once the other value is checked.
        kind = UNKNOWN
        if extra := node.first("type", "one_of", "above", "below", "at_least", "at_most", "range", "usual"):
            message = Text("this cannot stand with 'like'", "это несовместимо с «like»")
            reader.error("type", extra, message, Text("write a check below", "напишите ниже проверку"))
    elif len(named) + len(node.every("unit")) > 1:
        message = Text("the input has two types", "у входа указаны два типа")
        reader.error("type", node.every("type")[-1], message, Text("keep one", "оставьте один"))
    if named == ["checklist"]:
        options = _items(reader, declaration)
    else:
        kind, options = _options(reader, declaration, kind)
    if kind is None or (named in (["choice"], ["checklist"]) and not options):
        message = Text("the input lacks its type or its items", "у входа не указан тип или перечень")
        hint = Text(
            "give a [unit], or number, integer, yes/no, text, date, version, 'one of …', or '- item' lines below",
            "укажите [единицу] либо number, integer, yes/no, text, date, version, «one of …» или строки «- пункт»",
        )
        reader.error("type", statement.head, message, hint)
        return False
    listed = bool(node.first("listed", "per"))
    if listed and named == ["checklist"]:
        message = Text("a checklist cannot be a list", "контрольный перечень не может быть списком")
        reader.error("type", statement.head, message, Text("put it in a 'repeat'", "поместите его в «repeat»"))
    declaration.type = ListOf(kind) if listed else kind
    role, previous = node.inner("role"), node.first("previous")
    match_by = previous.inner("by") if previous else None
    declaration.outline |= {
        "options": options,
        "bounds": _bounds(reader, kind, node),
        "usual": _bounds(reader, kind, usual) if (usual := node.first("usual")) else None,
        "optional": bool(node.first("optional")) or statement.kind == "detail",
        "overload": bool(node.first("overload")),
        "carry": bool(node.first("carry")),
        "may_be_usual": bool(node.first("may_be_usual")),
        "role": role.text if role else "",
        "previous": previous.word() if previous else "",
        "by": match_by.text if match_by else "",
    }
    if named and named[0] in ("integer", "checklist"):
        declaration.outline["type"] = named[0]
    return True


def _require_not_a_reading(reader: Literals, declaration: Declaration) -> None:
    """What is given once for several rows, or for all runs, cannot be something that each one must observe."""
    node, outline = declaration.statement.node, declaration.outline
    if not (outline["carry"] or outline["may_be_usual"]):
        return
    is_observed = node.first("like", "overload", "listed", "per") or innermost(declaration.type) == YES_NO
    in_rows = any(scope.passes and scope.passes[0].kind == "repeat" for scope in declaration.place.scope.outwards())
    if (carry := node.first("carry")) and (is_observed or node.first("default", "optional")):
        message = Text("this input cannot be carried over", "этот вход нельзя переносить из строки в строку")
        hint = Text(
            "'may carry' is for one slow quantity that every row needs: no list, yes/no, default or 'like'",
            "«may carry» — для одной медленной величины, нужной в каждой строке: без списка, да/нет, default и like",
        )
        reader.error("misplaced", carry, message, hint)
    # A procedure may be included both in rows and outside them.
    outline["carry"] = outline["carry"] and in_rows
    if (usual := node.first("may_be_usual")) and (is_observed or node.first("role", "carry")):
        message = Text("this input cannot have a usual answer", "у этого входа не может быть обычного ответа")
        hint = Text(
            "'may be usual' is for one number that is known beforehand, not for a reading, a list or a yes/no",
            "«may be usual» — для одного заранее известного числа, а не для показания, списка или да/нет",
        )
        reader.error("misplaced", usual, message, hint)


def _items(reader: Literals, declaration: Declaration) -> tuple[Option, ...]:
    items: dict[str, Option] = {}
    for number, child in enumerate(declaration.statement.children, 1):
        name = _item_name(child.node) or str(number)
        if name in items:
            reader.session.duplicate(name, child, declaration.statement)
        items[name] = Option(name, child.label)
    return tuple(items.values())


def _item_name(item: Node) -> str:
    quoted = item.inner("named")
    return quoted.string if quoted else item.word()


def _options(reader: Literals, declaration: Declaration, kind: Type | None) -> tuple[Type | None, tuple[Option, ...]]:
    statement = declaration.statement
    first = statement.node.inner("one_of")
    written = [option.children[0] for option in [*([first] if first else []), *statement.node.every("option")]]
    if written and first is None:
        message = Text(f"'{written[0].text}' is not expected here", f"здесь не ожидается «{written[0].text}»")
        hint = Text("options follow 'one of'", "варианты перечисляются после «one of»")
        return reader.error("syntax", written[0], message, hint).type, ()
    labels = {_item_name(child.node): label_of(child.node) for child in statement.children}
    if not written and not labels:
        return kind, ()
    if first and len(written) == 1 and (table := _table_named(reader, declaration.place.module, first)):
        item, values = table
    elif written and written[0].kind == "number":
        numbers = [n if n.kind == "number" else Node("text", n.text, n.start, n.end, (n,)) for n in written]
        unit = kind.unit if isinstance(kind, Quantity) and kind.unit else ONE
        listed = reader.list_of([reader.literal(number, unit) for number in numbers], statement.head)
        item, values = innermost(listed.type), [each.constant for each in listed.items or ()]
    else:
        item, values = Words(), [n.string if n.kind == "STRING" else n.text for n in written] or [*labels]
    if item is UNKNOWN or kind is UNKNOWN:
        return UNKNOWN, ()
    strays = [name for name in labels if name not in values or not name]
    if strays or kind not in (None, item) or not isinstance(item, Words | Quantity) or not values:
        message = Text("the options do not fit the input", "варианты не подходят к этому входу")
        hint = Text(
            'the options are all names or all numbers; a line below labels one: - name "Label"',
            'варианты — либо все имена, либо все числа; строка ниже даёт подпись: - имя "Подпись"',
        )
        return reader.error("type", statement.head, message, hint).type, ()
    if isinstance(item, Words):
        words = tuple(dict.fromkeys(map(str, values)))
        return Words(words), tuple(Option(word, labels.get(word)) for word in words)
    allowed = dict.fromkeys(value for value in values if isinstance(value, Decimal))
    shown = kind if isinstance(kind, Quantity) else item
    return shown, tuple(Option(f"{settled((shown.unit or ONE).from_si(value)):f}") for value in allowed)


def _table_named(reader: Literals, within: Module, option: Node) -> tuple[Type, list[Constant]] | None:
    """The options of `one of table` or `one of library.table`; None if the name is only an option."""
    name, module = option.children[0], within
    if part := option.inner("part"):
        library = within.used.get(name.text)
        table = library.statics.get(part.text) if library else None
        if library is None or table is None or table.kind != "table":
            message = Text(f"there is no table '{option.text}'", f"нет таблицы «{option.text}»")
            hint = Text("name a table of a library that this file uses", "укажите таблицу подключённой библиотеки")
            return reader.error("unknown-name", option, message, hint).type, []
        reader.session.refer(reader.statement, name, within.statics[name.text])
        name, module = part, library
    table = module.statics.get(name.text)
    if table is None or table.kind != "table":
        return None
    reader.session.refer(reader.statement, name, table)
    return checked_table(reader.session, module, table).options()


def _bounds(reader: Literals, kind: Type, node: Node) -> Bounds | None:
    ends = node.every("above", "below", "at_least", "at_most")
    ends += [end for within in node.every("range") for end in within.children]
    if not ends or kind is UNKNOWN:
        return None
    if not isinstance(kind, Quantity) or kind.unit is None:
        message = Text("only a number can have a range", "диапазон бывает только у числа")
        reader.error("type", ends[0], message, Text("remove the range", "уберите диапазон"))
        return None
    lower = upper = None
    lower_open = upper_open = False
    for end in ends:
        value = reader.expect(reader.literal(end.children[0], kind.unit), kind)
        if not isinstance(value.constant, Decimal):
            continue
        text = f"{settled(kind.unit.from_si(value.constant)):f}"
        if end.kind in ("above", "at_least", "from_value"):
            lower, lower_open = text, end.kind == "above"
        else:
            upper, upper_open = text, end.kind == "below"
    return Bounds(lower, upper, lower_open, upper_open)


def note_expectation(session: Session, declaration: Declaration, formula: Code) -> None:
    """A constant is left alone: outside the range, it is the author's way to say "none"."""
    outline = declaration.outline
    least, most = (
        end.value if isinstance(end, Const) and isinstance(end.value, Decimal) else None
        for end in (declaration.least, declaration.most)
    )
    bounds, options, is_whole = outline.get("bounds"), outline.get("options", ()), outline.get("type") == "integer"
    is_held = bounds or options or is_whole or least or most
    if declaration.symbol and is_held and not isinstance(formula, Const):
        session.expectations.append(
            Expectation(declaration.symbol.id, declaration.id, bounds, options, is_whole, (least, most))
        )
