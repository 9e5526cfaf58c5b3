"""A methodology's functions and constants as formulas, for a protocol and for a review."""

from collections.abc import Callable, Sequence

from poverka.record.formula import Call, Expression, Name
from poverka.record.numbers import plain_symbol
from poverka.record.outline import Function
from poverka.record.wording import clause_words
from poverka.reports.document import Block, Equation, Paragraph, Span, Styled
from poverka.reports.formulas.breaking import ROOM
from poverka.reports.formulas.notation import EQUALS, SPACE, Atom, Math, row, width
from poverka.reports.formulas.typesetting import Typesetter
from poverka.text import Text


def lead_in(title: Sequence[Span], *remarks: str) -> Paragraph:
    """The line above a formula: what it gives, and in brackets its clause and the like."""
    words = "; ".join(filter(None, remarks))
    return Paragraph([*title, Styled(words and (f" ({words})" if any(title) else words), "quiet")], "caption")


def then(first: Math, second: Math) -> Math:
    return row(first, Atom(";", "sign"), *[SPACE] * 5, second)


def side_by_side(first: Block, second: Equation) -> list[Block]:
    """Two short formulas that have no numbers share a line."""
    if isinstance(first, Equation) and not first.number and not second.number:
        both = then(first.formula, second.formula)
        if width(both) < ROOM:
            return [Equation(both)]
    return [first, second]


def definition(
    function: Function, typeset: Typesetter, used: Callable[[Expression], Expression] = lambda formula: formula
) -> list[Block]:
    """`used` gives a formula the form to show."""
    language, formulas = typeset.language, [(step, used(step.expression)) for step in function.steps if step.expression]
    parameters = tuple(Name(each.heading) for each in function.parameters or ())
    head = typeset(Name(function.name) if function.parameters is None else Call(function.name, parameters))
    symbols, library = typeset.symbols, function.name.rpartition(".")[0] * typeset.symbols.keeps_names
    title = function.label(language) if function.label else function.name if symbols.keeps_names else "Функция"
    unit = plain_symbol(function.unit, language)
    clause = ", ".join(filter(None, (library, clause_words(function.clause, language))))
    blocks: list[Block] = [
        lead_in([title + f", {unit}" * bool(unit and parameters)], clause),
        Equation(row(head, EQUALS, typeset.side(formulas[-1][1])), function.formula_number),
    ]
    for step, formula in formulas:
        if step.kind == "let":
            equation = Equation(row(symbols(step.name), EQUALS, typeset.side(formula)), step.formula_number)
            blocks[-1:] = side_by_side(blocks[-1], equation) if blocks[2:] else [blocks[-1], equation]
    for step in function.steps:
        if step.kind == "valid" and step.expression:
            valid = Text("Valid for ", "Применимо при ")(language)
            blocks.append(Paragraph([valid, typeset(used(step.expression))], "small"))
        elif step.kind == "note" and step.label:
            blocks.append(Paragraph([step.label(language)], "small"))
    return blocks
