"""A formula as its readers see it: typed nodes, made from the lists that a record keeps."""

from collections.abc import Callable, Iterator, Sequence
from typing import Literal, Self

from poverka.support.frozen import Frozen

_PLAIN = str | bool | None


class _Node(Frozen):
    @property
    def operands(self) -> list["Expression"]:
        groups = (value if type(value) is tuple else [value] for value in vars(self).values())
        return [item for group in groups for item in group if not isinstance(item, _PLAIN)]

    def mapped(self, change: Callable[["Expression"], "Expression"]) -> Self:
        """The same node with each operand changed."""
        node = object.__new__(type(self))
        for name, value in vars(self).items():
            items = [i if isinstance(i, _PLAIN) else change(i) for i in (value if type(value) is tuple else [value])]
            vars(node)[name] = tuple(items) if type(value) is tuple else items[0]
        return node


class Number(_Node):
    digits: str
    unit: str = ""


class Name(_Node):
    name: str
    path: str | None = None
    """Its key among a record's values, if it has one."""


class Constant(_Node):
    name: str
    digits: str
    unit: str


class Quoted(_Node):
    text: str


class Words(_Node):
    """Never in a record: a report puts it in place of a value that is not a number."""

    text: str


class Truth(_Node):
    value: bool


class Unary(_Node):
    sign: Literal["neg", "not"]
    inner: "Expression"


class Binary(_Node):
    sign: Literal["+", "-", "*", "/", "^"]
    left: "Expression"
    right: "Expression"


class Connective(_Node):
    word: Literal["and", "or", "otherwise", "where", "is in", "is not in"]
    left: "Expression"
    right: "Expression"


class Conversion(_Node):
    word: Literal["in", "as"]
    inner: "Expression"
    unit: str


class Compare(_Node):
    subject: "Expression"
    signs: tuple[str, ...]
    others: tuple["Expression", ...]


class Within(_Node):
    subject: "Expression"
    lower: "Expression"
    upper: "Expression"


class About(_Node):
    subject: "Expression"
    centre: "Expression | None"
    spread: "Expression"


class If(_Node):
    condition: "Expression"
    value: "Expression"
    otherwise: "Expression | None" = None


class Call(_Node):
    name: str
    arguments: tuple["Expression", ...]


class Index(_Node):
    base: "Expression"
    keys: tuple["Expression", ...]


class Part(_Node):
    base: "Expression"
    name: str


class Items(_Node):
    items: tuple["Expression", ...]


class For(_Node):
    body: "Expression"
    variable: str
    source: "Expression"
    condition: "Expression | None" = None


class Equation(_Node):
    """What `solve` is called with."""

    equality: "Expression"
    variable: str
    lower: "Expression"
    upper: "Expression"


class Corrected(_Node):
    erratum: str
    corrected: "Expression"
    printed: "Expression | None" = None


Comparison = Compare | Within | About
Expression = (
    Number | Name | Constant | Quoted | Words | Truth | Unary | Binary | Connective | Conversion
    | Comparison | If | Call | Index | Part | Items | For | Equation | Corrected
)  # fmt: skip


def parse(formula: object) -> Expression:
    """Of `[operator, operand, …]` (docs/records.md). Raises ValueError if it is damaged."""
    match formula:
        case ["number", str(digits), str(unit)]:
            return Number(digits, unit)
        case ["name", str(name), str() | None as path]:
            return Name(name, path)
        case ["constant", str(name), str(digits), str(unit)]:
            return Constant(name, digits, unit)
        case ["text", str(text)]:
            return Quoted(text)
        case ["true" | "false" as truth]:
            return Truth(truth == "true")
        case ["neg" | "not" as prefix, inner]:
            return Unary(prefix, parse(inner))
        case ["+" | "-" | "*" | "/" | "^" as sign, left, right]:
            return Binary(sign, parse(left), parse(right))
        case ["and" | "or" | "otherwise" | "where" | "is in" | "is not in" as word, left, right]:
            return Connective(word, parse(left), parse(right))
        case ["in" | "as" as way, inner, str(unit)]:
            return Conversion(way, parse(inner), unit)
        case ["compare", subject, *rest] if len(rest) in (2, 4) and all(sign in _RELATIONS for sign in rest[::2]):
            return Compare(parse(subject), tuple(map(str, rest[::2])), _each(rest[1::2]))
        case ["within", subject, lower, upper]:
            return Within(parse(subject), parse(lower), parse(upper))
        case ["about", subject, centre, spread]:
            return About(parse(subject), None if centre is None else parse(centre), parse(spread))
        case ["if", *rest] if len(rest) in (2, 3):
            return If(*_each(rest))
        case ["call", str(name), *rest]:
            return Call(name, _each(rest))
        case ["index", base, *rest]:
            return Index(parse(base), _each(rest))
        case ["field", base, str(name)]:
            return Part(parse(base), name)
        case ["list", *rest]:
            return Items(_each(rest))
        case ["for", body, str(name), *rest] if len(rest) in (1, 2):
            return For(parse(body), name, *_each(rest))
        case ["equation", equality, str(name), lower, upper]:
            return Equation(parse(equality), name, parse(lower), parse(upper))
        case ["erratum", str(name), *rest] if len(rest) in (1, 2):
            return Corrected(name, *_each(rest))
    raise ValueError(formula)


_RELATIONS = ("<", "<=", "==", "!=", ">=", ">")


def _each(formulas: Sequence[object]) -> tuple[Expression, ...]:
    return tuple(map(parse, formulas))


def parts(*formulas: Expression | None) -> Iterator[Expression]:
    """The formulas and all those inside them, in the order of the text."""
    for formula in filter(None, formulas):
        yield formula
        yield from parts(*formula.operands)


def names(*formulas: Expression | None) -> list[Name]:
    """Those that stand for values of a record."""
    return [part for part in parts(*formulas) if isinstance(part, Name) and part.path]


def named_paths(*formulas: Expression | None) -> list[str]:
    return [name.path for name in names(*formulas) if name.path]


def lone_path(formula: Expression | None) -> str:
    """The key of the value that a formula is the name of; empty if it is anything else."""
    return (formula.path or "") if isinstance(formula, Name) else ""
