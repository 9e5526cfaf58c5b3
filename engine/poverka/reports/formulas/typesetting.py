"""A formula of the outline as notation."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from enum import IntEnum
from functools import reduce
from typing import NamedTuple, assert_never

from poverka.builtins import BUILTINS
from poverka.record import formula as f
from poverka.record.formula import Expression
from poverka.record.numbers import plain_symbol, unit_symbol, with_unit
from poverka.record.outline import Outline, every_step
from poverka.record.wording import YES_NO
from poverka.reports.formulas.notation import (
    SPACE,
    Atom,
    Bar,
    Cases,
    Fenced,
    Fraction,
    Math,
    Root,
    Row,
    Script,
    number,
    row,
    separated,
    word,
)
from poverka.reports.formulas.symbols import Symbols
from poverka.text import Language, Text
from poverka.units import parse_unit

_RELATIONS = {"<=": "≤", ">=": "≥", "!=": "≠", "==": "=", "is in": "∈", "is not in": "∉"}
_FENCES = {"bars": "||", "floor": "⌊⌋", "ceil": "⌈⌉"}
_CITED_TABLE = re.compile(r"(Table|Таблица) \w+(\.\w+)*(?=$|[.:] )")
_IN_RUSSIAN = {
    "sign": "знак", "trunc": "целая часть", "round": "округл.", "round_to": "округл.", "round_even": "округл.",
    "round_digits": "округл.", "round_to_uncertainty": "округл.", "round_up": "округл. вверх",
    "round_down": "округл. вниз", "sum": "сумма", "product": "произведение", "rss": "корень из суммы квадратов",
    "all": "все", "any": "хотя бы один", "grubbs": "критерий Граббса", "first": "первый", "last": "последний",
    "only": "единственный", "sorted": "по возрастанию", "reversed": "в обратном порядке", "unique": "различные",
    "all_different": "все различны", "join": "объединение", "flatten": "все элементы", "transpose": "трансп.",
    "sequence": "ряд", "position": "номер", "folded": "без регистра", "interpolate": "интерполяция",
    "extrapolate": "экстраполяция", "correlation": "корреляция", "normal_quantile": "нормальный квантиль",
    "t_quantile": "квантиль t", "chi2_quantile": "квантиль χ²", "f_quantile": "квантиль F",
    "grubbs_critical": "предел Граббса", "least_squares": "МНК", "weighted_mean": "средневзвешенное",
    "line_fit": "прямая МНК", "rank": "ранг", "normal_cdf": "Φ", "polynomial_fit": "многочлен МНК",
    "conformance_probability": "вероятность соответствия", "consumer_risk": "риск потребителя",
    "producer_risk": "риск изготовителя", "given": "задано",
}  # fmt: skip
"""A built-in without a notation of its own, in a document that has no English."""
LEFT_OUT = f.Words("…")
"""It stands for the items of a long list that are not shown."""


class _Binding(IntEnum):
    """How tightly a piece holds together; a looser one inside a tighter gets brackets."""

    CLAUSE, OR, AND, NOT, RELATION, SUM, NEGATIVE, PRODUCT, QUANTITY, POWER, ATOM = range(11)


class _Piece(NamedTuple):
    node: Math
    binding: _Binding = _Binding.ATOM


class Typesetter:
    def __init__(self, outline: Outline, language: Language, *, as_written: bool = False) -> None:
        """With `as_written`, names are not replaced by symbols or labels."""
        self.language, self.symbols = language, Symbols(outline, language, as_written=as_written)
        steps = [step for step in every_step(outline.steps) if step.path]
        self._repeats = {step.path for step in steps if step.kind == "repeat"}
        columns = {step.path for step in steps if step.path.rpartition(".")[0] in self._repeats}
        self._columns_named = Counter(path.rpartition(".")[2] for path in columns)
        self._functions_named = Counter(function.name.rpartition(".")[2] for function in outline.functions)
        self._functions = {function.name: function for function in outline.functions}
        self._tables = {table.name: table for table in outline.tables}

    def __call__(self, formula: Expression) -> Math:
        return self._piece(formula).node

    def side(self, formula: Expression) -> Math:
        """To stand after an equals sign, where a yes/no needs brackets."""
        piece = self._piece(formula)
        is_clause = piece.binding == _Binding.CLAUSE and not isinstance(formula, f.Corrected)
        return piece.node if is_clause or piece.binding >= _Binding.SUM else Fenced(piece.node)

    def _say(self, english: str, russian: str) -> Atom:
        return word(Text(english, russian)(self.language))

    def _within(self, formula: Expression, least: _Binding) -> Math:
        piece = self._piece(formula)
        return piece.node if piece.binding >= least else Fenced(piece.node)

    def _operand(self, formula: Expression, least: _Binding) -> Math:
        """After an operator, where a minus sign cannot stand bare."""
        piece = self._piece(formula)
        return piece.node if piece.binding >= least and not _starts_with_minus(piece.node) else Fenced(piece.node)

    def _listed(self, formulas: Sequence[Expression]) -> Math:
        separator = Atom(";" if self.language == "ru" else ",", "sign")
        return separated([self._within(formula, _Binding.OR) for formula in formulas] or [SPACE], separator, SPACE)

    def _piece(self, formula: Expression) -> _Piece:
        match formula:
            case f.Number(digits, unit):
                return self._quantity(digits, unit)
            case f.Name(name, path):
                return _Piece(self._name(name, path))
            case f.Constant(name):
                return _Piece(self.symbols(name.rpartition(".")[2]))
            case f.Quoted(text):
                return _Piece(self._say(f"“{text}”", f"«{self.symbols.option(text)}»"))
            case f.Words(text):
                return _Piece(word(text))
            case f.Truth(truth):
                return _Piece(word(YES_NO[truth](self.language)))
            case f.Corrected(_, corrected):
                return self._piece(corrected)
            case f.Call(name, arguments):
                return self._call(name, arguments)
            case f.Binary():
                return self._arithmetic(formula)
            case f.Unary(sign, inner):
                if sign == "neg":
                    return _Piece(row(Atom("−", "sign"), self._operand(inner, _Binding.PRODUCT)), _Binding.NEGATIVE)
                return _Piece(row(self._say("not", "не"), SPACE, self._within(inner, _Binding.SUM)), _Binding.NOT)
            case f.Conversion(way, inner, unit):
                unit = plain_symbol(unit, self.language)
                if way == "in":
                    # The numerical value of a quantity in a unit, as ISO 80000-1 writes it.
                    return _Piece(Script(Fenced(self(inner), "{", "}"), word(unit or "1")))
                return _Piece(row(self._within(inner, _Binding.NEGATIVE), word("\u00a0" + unit)), _Binding.PRODUCT)
            case f.Items(items):
                return _Piece(Fenced(self._listed(items), "[", "]"))
            case f.Index(base, keys):
                return _Piece(row(self._within(base, _Binding.POWER), Fenced(self._listed(keys), "[", "]")))
            case f.Part(base, name):
                if isinstance(base, f.Name):
                    return _Piece(self.symbols(name, "", [self._owner(base.name, base.path or "")]))
                return _Piece(row(self.symbols(name), Fenced(self(base))), _Binding.POWER)
            case f.For():
                return _Piece(Fenced(self._contents([formula]), "[", "]"))
            case f.Equation(equality, variable, lower, upper):
                interval = self(f.Within(f.Name(variable), lower, upper))
                return _Piece(row(self(equality), SPACE, self._say("for", "при"), SPACE, interval))
            case f.Compare(subject, signs, others):
                return self._relation(subject, *zip(signs, others, strict=True))
            case f.Within(subject, lower, upper):
                return self._relation(lower, ("<=", subject), ("<=", upper))
            case f.About(subject, centre, spread):
                distance = f.Call("abs", (f.Binary("-", subject, centre) if centre else subject,))
                return self._relation(distance, ("<=", spread))
            case f.Connective():
                return self._connective(formula)
            case f.If():
                return _Piece(self._cases(formula), _Binding.CLAUSE)
        assert_never(formula)

    def _quantity(self, digits: str, unit: str) -> _Piece:
        if parse_unit(unit).is_sexagesimal:
            binding = _Binding.NEGATIVE if digits.startswith("-") else _Binding.QUANTITY
            return _Piece(word(with_unit(digits, unit, self.language).replace("-", "−")), binding)
        node = number(digits, self.language)
        if unit:
            node = row(node, word("\u00a0" + unit_symbol(unit, self.language)))
        if digits.startswith("-"):
            return _Piece(node, _Binding.NEGATIVE)
        return _Piece(node, _Binding.ATOM if isinstance(node, Atom) else _Binding.QUANTITY)

    def _name(self, name: str, path: str | None) -> Math:
        if path is None and name in self._tables:
            return self._owner(name)
        *owners, own = name.split(".")
        if path is None:
            return self.symbols(own)
        # A column is indexed by i, unless the rows of two repeats have that name.
        if owners and path.rpartition(".")[0] in self._repeats and self._columns_named[own] == 1:
            return self.symbols(own, path, [Atom("ijklmn"[: len(owners)], "symbol")])
        paths = (path.rsplit(".", depth)[0] for depth in range(1, len(owners) + 1))
        return self.symbols(own, path, list(map(self._owner, reversed(owners), paths)))

    def _owner(self, name: str, path: str = "") -> Math:
        """A table, as the paper cites it if its label starts so; or rows, or a result that has parts."""
        table, own = self._tables.get(name), name.rpartition(".")[2]
        cited = table and table.label and _CITED_TABLE.match(table.label(self.language))
        if cited:
            return word(cited[0].replace(" ", "\u00a0"))
        return self.symbols.owner(own, path)

    def _arithmetic(self, formula: f.Binary) -> _Piece:
        left, right = formula.left, formula.right
        match formula.sign:
            case "+" | "-" as sign:
                term = self._operand(right, _Binding.SUM if sign == "+" else _Binding.PRODUCT)
                return _Piece(self._chain(left, _Binding.SUM, sign.replace("-", "−"), term), _Binding.SUM)
            case "*":
                factor = self._operand(right, _Binding.PRODUCT)
                return _Piece(self._chain(left, _Binding.NEGATIVE, "·", factor), _Binding.PRODUCT)
            case "/":
                return _Piece(Fraction(self(left), self(right)), _Binding.QUANTITY)
            case "^":
                node, upper = self._within(left, _Binding.ATOM), self(right)
                if isinstance(node, Script) and not node.upper:
                    return _Piece(replace(node, upper=upper), _Binding.POWER)
                return _Piece(Script(Fenced(node) if isinstance(node, Script) else node, upper=upper), _Binding.POWER)
        assert_never(formula.sign)

    def _chain(self, left: Expression, least: _Binding, sign: str, right: Math) -> Math:
        """`a + b + c` is one row, so that a line can break at any of its operators alike."""
        first = self._within(left, least)
        same = isinstance(left, f.Binary) and left.sign in (("*",) if sign == "·" else ("+", "-"))
        return Row((*(first.parts if same and isinstance(first, Row) else (first,)), Atom(sign, "operator"), right))

    def _call(self, name: str, arguments: Sequence[Expression]) -> _Piece:
        builtin = BUILTINS.get(name)
        match builtin and builtin.shape, arguments:
            case "root", [inner]:
                return _Piece(Root(self(inner)), _Binding.POWER)
            case "bars" | "floor" | "ceil" as shape, [inner]:
                return _Piece(Fenced(self(inner), *_FENCES[shape]))
            case "given", [inner]:
                given = row(self._within(inner, _Binding.SUM), SPACE, self._say("is given", "задано"))
                return _Piece(given, _Binding.RELATION)
            case "curve", [x, f.Part(f.Name(_, None) as table), f.Part(same) as ys] if same == table:
                return _Piece(row(self(ys), Fenced(self(x))), _Binding.POWER)
            case "mean", [f.Name() as column]:
                return _Piece(Bar(self(column)))
            case "mean", [_, _, *_]:
                return self._piece(f.Binary("/", total(arguments), f.Number(str(len(arguments)))))
            case "sum", [f.For(body, variable, source, None)]:
                over = row(self.symbols(variable), Atom("∈", "sign"), self._within(source, _Binding.SUM))
                return _Piece(row(Script(word("Σ"), over), SPACE, self._operand(body, _Binding.PRODUCT)), _Binding.SUM)
            case "sum", [inner]:
                return _Piece(row(Atom("∑", "sign"), self._operand(inner, _Binding.QUANTITY)), _Binding.NEGATIVE)
            case "sum", [_, _, *_]:
                return self._piece(total(arguments))
            case "rss", [first, *more] if more or not isinstance(first, f.For | f.Items):
                squares = [a if a == LEFT_OUT else f.Binary("^", a, f.Number("2")) for a in arguments]
                return self._call("sqrt", [total(squares) if more else f.Call("sum", tuple(squares))])
        return _Piece(row(self._function(name), Fenced(self._contents(arguments))), _Binding.POWER)

    def _function(self, name: str) -> Math:
        own = name.rpartition(".")[2]
        if name in self._functions:
            return self.symbols.function(self._functions[name], own if self._functions_named[own] == 1 else name)
        builtin = BUILTINS.get(name)
        if builtin and builtin.notation:
            return word(builtin.notation(self.language))
        return word(name if self.symbols.keeps_names else _IN_RUSSIAN.get(name, name).replace(" ", "\u00a0"))

    def _contents(self, formulas: Sequence[Expression]) -> Math:
        """What stands inside brackets: a list, or the rule that makes one."""
        condition: Expression | None
        match formulas:
            case [f.Connective("where", source, condition)]:
                items = self._within(source, _Binding.SUM)
            case [f.For(body, variable, source, condition)]:
                each = row(self.symbols(variable), Atom("∈", "operator"), self._within(source, _Binding.SUM))
                items = row(self._within(body, _Binding.OR), SPACE, self._say("for", "для"), SPACE, each)
            case _:
                return self._listed(formulas)
        if condition is None:
            return items
        return row(items, Atom(",", "sign"), SPACE, self._say("where", "где"), SPACE, self(condition))

    def _connective(self, formula: f.Connective) -> _Piece:
        match formula.word:
            case "where":
                return _Piece(Fenced(self._contents([formula]), "[", "]"))
            case "is in" | "is not in":
                return self._relation(formula.left, (formula.word, formula.right))
            case "and":
                words, least, binding = self._say("and", "и"), _Binding.AND, _Binding.AND
            case "or":
                words, least, binding = self._say("or", "или"), _Binding.OR, _Binding.OR
            case "otherwise":
                words, least, binding = (
                    self._say("or, without it,", "или, если его нет,"),
                    _Binding.SUM,
                    _Binding.CLAUSE,
                )
            case _:
                assert_never(formula.word)
        return _Piece(separated([self._within(side, least) for side in formula.operands], SPACE, words, SPACE), binding)

    def _relation(self, first: Expression, *rest: tuple[str, Expression]) -> _Piece:
        nodes = [self._within(first, _Binding.SUM)]
        for sign, side in rest:
            nodes += [Atom(_RELATIONS.get(sign, sign), "operator"), self._within(side, _Binding.SUM)]
        return _Piece(row(*nodes), _Binding.RELATION)

    def _cases(self, formula: f.If) -> Cases:
        first = (self._within(formula.value, _Binding.OR), row(self._say("if", "если"), SPACE, self(formula.condition)))
        if isinstance(rest := formula.otherwise, f.If):
            return Cases((first, *self._cases(rest).cases))
        return Cases((first, (self(rest), self._say("otherwise", "иначе"))) if rest else (first,))


def total(terms: Sequence[Expression]) -> Expression:
    return reduce(lambda left, right: f.Binary("+", left, right), terms)


def _starts_with_minus(node: Math) -> bool:
    if isinstance(node, Row):
        return _starts_with_minus(node.parts[0])
    return isinstance(node, Atom) and node.text.startswith("−")
