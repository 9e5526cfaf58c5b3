"""Each formula with its numbers and its result. Of many rows, one is worked out."""

from collections.abc import Sequence
from functools import partial

from poverka.builtins import BUILTINS
from poverka.record.formula import Call, Corrected, Expression, Index, Items, Name, Number, Words, parts
from poverka.record.outline import Step
from poverka.reports.definitions import definition, lead_in, side_by_side, then
from poverka.reports.document import Block, Equation, Heading, Paragraph, Styled
from poverka.reports.formulas.breaking import ROOM
from poverka.reports.formulas.expansion import as_used
from poverka.reports.formulas.notation import EQUALS, Atom, Fraction, Math, Row, Script, linear, row, width
from poverka.reports.formulas.substitution import Substitution
from poverka.reports.formulas.symbols import uncapitalised
from poverka.reports.presenter import Presenter

_LONGEST_SUBSTITUTION = 7 * ROOM


def calculation(presenter: Presenter, lets: Sequence[Step]) -> list[Block]:
    reading, blocks, shown_row = presenter.reading, list[Block](), ""
    rows_by_path: dict[str, int] = {}
    for step in lets:
        rows_by_path[step.path] = rows_by_path.get(step.path, 0) + len(reading.rows_with(step))
    joinable = False
    for step in lets:
        address = presenter.example(reading.rows_with(step))
        if not _is_shown(presenter, step, address):
            continue
        equation = Equation(_equation(presenter, step, address), step.formula_number)
        if address != shown_row:
            blocks.append(_whose(presenter, address, rows_by_path[step.path] > 1))
            shown_row, joinable = address, False
        erratum = any(isinstance(part, Corrected) for part in parts(step.expression))
        mark = presenter.say("an erratum: see the remarks", "опечатка: см. примечания") * erratum
        if step.label or erratum:
            title = step.label(presenter.language) if step.label else ""
            lead = lead_in([title], reading.clause(step.clause).replace(" ", "\u00a0"), mark)
            blocks += _captioned(lead, equation)
        else:
            blocks += side_by_side(blocks.pop(), equation) if joinable else [equation]
        joinable = not step.label
    return blocks


def _captioned(lead: Paragraph, equation: Equation) -> list[Block]:
    """A formula that is little more than its result goes on the line of its label."""
    terms = equation.formula.parts if isinstance(equation.formula, Row) else ()
    is_plain = len(terms) <= 5 and all(isinstance(part, Atom | Script) or width(part) < 9 for part in terms)
    if equation.number or not is_plain or any(isinstance(part, Fraction) for part in terms):
        return [lead, equation]
    return [Paragraph([*lead.line, ":\u2002", equation.formula])]


def _whose(presenter: Presenter, address: str, one_of_many: bool) -> Paragraph:
    title = presenter.reading.row_title(address)
    if not address:
        words = presenter.say("Calculation", "Расчёт")
    elif one_of_many:
        words = presenter.say(f"Calculation for one row: {title}", f"Расчёт на примере одной строки: {title}")
    else:
        words = presenter.say(f"Calculation: {title}", f"Расчёт: {title}")
    return Paragraph([Styled(words, "emphasis")], "caption")


def _is_shown(presenter: Presenter, step: Step, address: str) -> bool:
    """Not so an unlabelled helper that leads to no result, or is no arithmetic, such as a list of names."""
    is_needed = step.path in presenter.in_formulas and presenter.is_numeric(step, address)
    return bool(step.label or step.formula_number or is_needed)


def _equation(presenter: Presenter, step: Step, address: str) -> Math:
    reading, value = presenter.reading, presenter.reading.value(step.path, address)
    assert step.expression
    substitution, name = Substitution(reading, address), presenter.symbols(step.name, step.path)
    formula = substitution.taken(step.expression)
    if isinstance(value, bool) and not step.formula_number:
        return presenter.typeset(substitution.result(step))
    # A part of a budget or of a fit has no symbol of its own.
    if isinstance(formula, Name) and formula.path and formula.path not in reading.by_path:
        return _chain(presenter, name, None, None, substitution.result(step))
    if not isinstance(value, list) or isinstance(formula, Items):
        return _chain(presenter, name, formula, substitution(formula), substitution.result(step))
    if len(value) < 2 or substitution.length(formula) != len(value) or isinstance(formula, Name | Index):
        return _chain(presenter, name, formula, None, substitution.result(step))
    first = presenter.symbols(step.name, step.path, [Atom("1", "number")])
    worked = _chain(presenter, first, None, substitution(formula, 0), substitution.result(step, 0))
    return then(_chain(presenter, name, formula, None, None), worked)


def _unrounded(stage: Expression | None) -> Expression | None:
    """What a formula rounds to the nearest, if that is its last step."""
    if isinstance(stage, Call) and stage.name in BUILTINS and BUILTINS[stage.name].shape == "nearest":
        return stage.arguments[0]
    return None


def _chain(presenter: Presenter, name: Math, *stages: Expression | None) -> Math:
    """A stage that says no more than another is left out, and a last rounding to the nearest is written as ≈."""
    formula, substituted, result = stages
    rounded = _unrounded(formula) or _unrounded(substituted)
    if rounded and result:
        formula, substituted = _unrounded(formula) or formula, _unrounded(substituted) or substituted
    nodes = [presenter.typeset.side(formula)] if formula and not isinstance(formula, Number) else []
    if substituted and not isinstance(substituted, Number | Words) and not isinstance(formula, Name):
        numbers = presenter.typeset.side(substituted)
        nodes += [numbers] * (width(numbers) <= _LONGEST_SUBSTITUTION)
    last = [presenter.typeset(result)] if result else []
    distinct = {linear(node): node for node in nodes}
    kept = [node for words, node in distinct.items() if words not in map(linear, [name, *last])]
    terms = [name, *(part for node in kept for part in (EQUALS, node))]
    return row(*terms, *([Atom("≈", "operator") if rounded else EQUALS, *last] if last else []))


def functions_used(presenter: Presenter) -> list[Block]:
    """The functions that the calculations call, unless a calculation has written them out."""
    reading, record = presenter.reading, presenter.record
    functions = {function.name: function for function in reading.outline.functions if function.parameters is not None}
    waiting: list[Expression] = []
    for step in reading.steps.values():
        if step.kind == "let" and step.expression and (rows := reading.rows_with(step)):
            address = presenter.example(rows)
            waiting += [Substitution(reading, address).taken(step.expression)] * _is_shown(presenter, step, address)
    blocks: list[Block] = []
    used = partial(as_used, record=record)
    for each in waiting:
        for part in parts(each):
            if isinstance(part, Call) and (function := functions.pop(part.name, None)):
                blocks += definition(function, presenter.typeset, used)
                waiting += [used(step.expression) for step in function.steps if step.expression]
    title = presenter.say("Functions used in the calculation", "Функции, использованные в расчёте")
    return [Heading([title], 1), *blocks] if blocks else []


def coined_symbols(presenter: Presenter) -> list[Block]:
    """What the symbols that had to be made up stand for. It is asked for last, when all formulas are set."""
    reading, symbols, lines = presenter.reading, presenter.symbols, list[Block]()
    lets = {step.name: step for step in reading.steps.values() if step.kind == "let" and reading.rows_at(step)}
    told: set[str] = set()
    while name := next((name for name in symbols.coined if name not in told), ""):
        told.add(name)
        step = lets.get(name)
        rows = reading.rows_with(step) if step else []
        if label := symbols.label(name):
            lines.append(Paragraph([symbols.coined[name], f"\u00a0— {uncapitalised(label)}"], "small"))
        elif step and step.expression and not (rows and _is_shown(presenter, step, presenter.example(rows))):
            formula = presenter.typeset.side(as_used(step.expression, presenter.record))
            lines.append(Equation(row(symbols.coined[name], EQUALS, formula)))
    return [Heading([presenter.say("Symbols", "Обозначения")], 1), *lines] if lines else []
