"""The examples that live with a methodology: their data, and what is expected of them."""

import copy
import re
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from typing import Any

from poverka.checker.session import Session
from poverka.checker.tables import rows_match_heading
from poverka.data.fields import Field
from poverka.data.files import read_data
from poverka.data.form import Form
from poverka.errors import MethodError, PoverkaError
from poverka.loading.sources import read_source
from poverka.support import limits
from poverka.syntax.parser import parse
from poverka.syntax.tree import Node, Statement
from poverka.text import Text

EXAMPLES_SUFFIX = ".examples"
EVERY = "*"

Key = int | str
"""A name, the index of a row or an item (from 0), or EVERY."""

_PART = re.compile(r"(\w+)((?:\[(?:[1-9][0-9]{0,8}|\*)\])*)")


@dataclass(slots=True)
class Example:
    name: str
    data: dict[str, object] = field(default_factory=dict)
    as_printed: bool = False
    expectations: list[Statement] = field(default_factory=list)


def example_files(method: Path) -> list[Path]:
    """The methodology itself, and `examples/ITS-NAME/*.examples` beside it."""
    return [method, *sorted((method.parent / "examples" / method.stem).glob(f"*{EXAMPLES_SUFFIX}"))]


def read_examples(path: Path, form: Form) -> list[Example]:
    """Raises MethodError with every fault."""
    source = read_source(path)
    session = Session(source, lambda name: None)
    examples: dict[str, Example] = {}
    statements: dict[str, Statement] = {}
    for statement in parse(source, session.diagnostics):
        if statement.kind != "example":
            if path.suffix == EXAMPLES_SUFFIX:
                session.misplaced(statement, Text("this file holds only examples", "в этом файле — только примеры"))
        elif statement.name in statements:
            session.duplicate(statement.name, statement, statements[statement.name])
        else:
            statements[statement.name] = statement
            examples[statement.name] = _example(session, statement, examples, path.parent, form)
    if session.diagnostics:
        raise MethodError(session.diagnostics)
    return list(examples.values())


def _example(session: Session, statement: Statement, earlier: dict[str, Example], folder: Path, form: Form) -> Example:
    example = Example(statement.name)
    if like := statement.node.inner("like"):
        if like.text in earlier:
            example.data = copy.deepcopy(earlier[like.text].data)
        else:
            message = Text(f"no example '{like.text}' stands above", f"выше нет примера «{like.text}»")
            session.error("unknown-name", statement, like, message, Text("it has: ", "есть: ") + ", ".join(earlier))
    for line in statement.children:
        try:
            if not line.broken:
                _take(session, line, example, folder, form)
        except PoverkaError as error:
            session.error("example", line, line.node, error.message, _HINTS[line.kind])
    if not any(line.kind.startswith("expect") or line.broken for line in statement.children):
        message = Text("the example expects nothing", "пример ничего не ожидает")
        session.error("example", statement, statement.head, message, Text("add: expect pass", "добавьте: expect pass"))
    return example


def _take(session: Session, line: Statement, example: Example, folder: Path, form: Form) -> None:
    address = line.node.word("ADDRESS")
    if line.kind == "data":
        example.data |= read_data(_beneath(folder, line.node.children[0].string), form)
    elif line.kind == "set":
        _assign(example.data, form, address, _typed(line.node.children[1]))
    elif line.kind == "unset":
        _assign(example.data, form, address, None)
    elif line.kind == "rows":
        if not line.children:
            raise PoverkaError(Text("no table stands below", "ниже нет таблицы"))
        if not line.children[0].broken and rows_match_heading(session, line):
            _assign(example.data, form, address, _rows(session, *line.children))
    elif line.kind == "as_printed":
        example.as_printed = True
    else:
        _require_testable(line.node)
        example.expectations.append(line)


def _beneath(folder: Path, name: str) -> Path:
    """By the rules of Windows, which are the stricter, so that a file reads the same on every system."""
    path = PureWindowsPath(name)
    if path.anchor or ".." in path.parts:
        raise PoverkaError(
            Text("the data file must be in this folder or below it", "файл данных должен лежать в этой папке или ниже")
        )
    return folder.joinpath(*path.parts)


def _require_testable(line: Node) -> None:
    if line.kind == "expect_error" and not line.children[0].string.strip():
        raise PoverkaError(Text("an empty text fits every error", "пустой текст подходит к любой ошибке"))
    if line.kind == "expect_value":
        address, wanted, *tolerance = line.children
        address_parts(address.text)
        if tolerance and (tolerance[0].kind != "number" or not _is_numeric(wanted)):
            message = Text(
                "a tolerance is one number, not negative, and only numbers have one",
                "допуск — одно неотрицательное число, и бывает он только у чисел",
            )
            raise PoverkaError(message)


def _is_numeric(literal: Node) -> bool:
    if literal.kind == "literal_list":
        return all(map(_is_numeric, literal.children))
    return literal.kind in ("number", "negative")


def address_parts(address: str) -> list[tuple[str, list[Key]]]:
    """Each name of an address, with what stands in the brackets after it."""
    parts = [_PART.fullmatch(part) for part in address.split(".")]
    if not all(parts):
        message = Text(
            f"'{address}' is not an address; rows and items count from 1, as in loads[1].reading",
            f"«{address}» — не адрес; строки и элементы считают с 1, например loads[1].reading",
        )
        raise PoverkaError(message)
    if address.count(".") + address.count("[") > limits.NESTING.most:
        raise PoverkaError(limits.NESTING.refusal)
    return [
        (part[1], [key if key == EVERY else int(key) - 1 for key in re.findall(r"[0-9]+|\*", part[2])])
        for part in filter(None, parts)
    ]


def number_and_unit(literal: Node) -> tuple[str, str]:
    number = literal if literal.kind == "number" else literal.children[0]
    return "-" * (number is not literal) + number.children[0].text.replace("_", ""), number.word("UNIT")


def _typed(literal: Node, unit: str = "") -> object:
    """A literal as a data file would give it."""
    if literal.kind == "literal_list":
        return [_typed(item, unit) for item in literal.children]
    if literal.kind == "text":
        return literal.children[0].string
    if literal.kind in ("true", "false"):
        return literal.kind == "true"
    digits, own = number_and_unit(literal)
    return f"{digits} {own or unit}".strip()


def _rows(session: Session, heading: Statement, *rows: Statement) -> list[dict[str, object]]:
    units: dict[str, str] = {}
    for column in heading.node.children:
        name, unit = column.word(), column.inner("unit")
        if not name or name in units:
            message = Text("each column needs a name of its own", "каждому столбцу нужно своё имя")
            session.error("example", heading, column, message, _HINTS["set"])
            return []
        units[name] = unit.text if unit else ""
    found: list[dict[str, object]] = []
    for row in rows:
        found.append({})
        for name, cell in zip(units, row.node.children, strict=True):
            if len(cell.children) > 1 or cell.first("range", "any"):
                message = Text("a cell of data holds one value", "в ячейке данных — одно значение")
                hint = Text("write a decimal point, and a list as [1, 2]", "пишите десятичную точку, а список — [1, 2]")
                session.error("example", row, cell, message, hint)
            elif cell.children:
                found[-1][name] = _typed(cell.children[0], units[name])
    return found


def _assign(data: dict[str, object], form: Form, address: str, value: object) -> None:
    """None removes a value or a row."""
    keys = [key for name, brackets in address_parts(address) for key in (name, *brackets)]
    if not _assign_inside(data, form, keys, value):
        raise PoverkaError(Text(f"the data have nothing at {address}", f"в данных ничего нет по адресу {address}"))


def _assign_inside(holder: Any, shape: Form | Field | None, keys: list[Key], value: object) -> bool:
    """Whether the address led to anything."""
    key, *rest = keys
    if key == EVERY:
        indexes = range(len(holder)) if isinstance(holder, list) else range(0)
        return sum(_assign_inside(holder, shape, [index, *rest], value) for index in reversed(indexes)) > 0
    if isinstance(key, int):
        fits, present = isinstance(holder, list) and key <= len(holder), isinstance(holder, list) and key < len(holder)
    else:
        fits, present = isinstance(holder, dict), isinstance(holder, dict) and key in holder
        shape = shape.entries.get(key) if isinstance(shape, Form) else None
    if not fits or (value is None and not present):
        return False
    if not present:
        empty: object = {} if rest and isinstance(rest[0], str) and rest[0] != EVERY else []
        holder.append(empty) if isinstance(holder, list) else holder.update({key: empty})
    if rest and isinstance(shape, Field) and shape.step.type == "checklist":
        return _assign_item(holder, key, [option.value for option in shape.step.options], rest, value)
    if rest:
        return _assign_inside(holder[key], shape, rest, value)
    if value is None:
        del holder[key]
    else:
        holder[key] = copy.deepcopy(value)
    return True


def _assign_item(holder: Any, key: Key, names: list[str], keys: list[Key], value: object) -> bool:
    """One item of a checklist, by its name or its number, however the data have answered the others."""
    answers = holder[key]
    if not isinstance(answers, dict | list):
        answers = [answers] * len(names)
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    if isinstance(answers, list):
        answers = {str(number): answer for number, answer in enumerate(answers, 1)}
    holder[key] = {numbered.get(item, item): answer for item, answer in answers.items()}
    item, *rest = keys
    name = numbered.get(str(item + 1)) if isinstance(item, int) else item
    return name in names and _assign_inside(holder[key], None, [str(name), *rest], value)


_HINTS = {
    **dict.fromkeys(("set", "unset"), Text("check it against the methodology's inputs", "сверьте с входами методики")),
    "data": Text("the path starts from the folder of this file", "путь отсчитывается от папки этого файла"),
    "rows": Text("write: rows NAME, and indent a table below it", "пишите: rows ИМЯ, а ниже с отступом — таблицу"),
    "expect_value": Text("write: expect NAME = 1.5 g ± 0.1 g", "пишите: expect ИМЯ = 1.5 g ± 0.1 g"),
    "expect_error": Text("quote some words of the message", "приведите несколько слов из сообщения"),
}
