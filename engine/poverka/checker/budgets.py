"""Checking an uncertainty budget: its model, and the sources that it lists."""

from collections.abc import Iterable
from decimal import Decimal

from poverka.checker.arithmetic import numeric
from poverka.checker.decisions import yes_no
from poverka.checker.names import Declaration, Symbol
from poverka.checker.outline_steps import unit_of
from poverka.checker.visibility import Site
from poverka.plan.code import Budget, Code, Const, Read, Source
from poverka.plan.types import NUMBER, UNKNOWN, YES_NO, ListOf, Parts, Quantity, Type, depth, describe
from poverka.support import limits
from poverka.syntax.tree import Node, Statement
from poverka.text import Text

_Users = dict[Declaration, list[Declaration]]
"""For each value, those that are computed from it."""
_FACTORS = {"coverage", "factor"}


def check_budget(site: Site, declaration: Declaration) -> None:
    statement = declaration.statement
    assert statement.formula
    first_use = len(declaration.uses)
    model = site.formula(statement.formula)
    kind = numeric(site, model, temperature=True)
    site.expect(model, kind or UNKNOWN)
    direct = [use.declaration for use in declaration.uses[first_use:]]
    stated, with_defaults = _influences(direct, ("let", "budget")), _influences(direct, ("let", "input", "detail"))
    declaration.outline |= {"formula": site.written(statement.formula), "unit": unit_of(model.type).pint}
    budget = Budget(model.code, unit_of(model.type).key, [], [], {}, [], [])
    listed: list[Symbol] = []
    for line in sorted(statement.children, key=lambda line: (line.kind != "source", line.kind != "stated")):
        site.statement = line
        if line.kind == "source":
            symbol = _source(site, declaration, budget.sources)
            if symbol and kind and not any(d in stated or d in with_defaults for d in symbol.declarations):
                message = Text(f"the model does not depend on '{line.name}'", f"модель не зависит от «{line.name}»")
                hint = Text("a source is a value in the model's formulas", "источник — величина из формул модели")
                site.error("budget", line.head, message, hint)
            listed += [symbol] if symbol else []
        elif not line.broken:
            _setting(site, line, budget, listed, kind)
            declaration.outline.setdefault("settings", {})[_setting_name(line)] = site.written(line.formula) or ["true"]
    site.statement = statement
    _require_consistent(site, statement)
    if not any(line.kind in ("source", "stated") or line.broken for line in statement.children):
        message = Text("the budget has no sources", "в бюджете нет источников")
        hint = Text("list them below it: ", "перечислите их ниже: ") + "- x: normal u_x"
        site.error("budget", statement.head, message, hint)
    sources = [each for symbol in listed for each in symbol.declarations]
    _require_no_budget(site, _computed_from(sources, stated))
    reached = _computed_from(sources, with_defaults)
    budget.affected = sorted({each.symbol.id for each in (*sources, *reached) if each.symbol})
    budget.defaults = sorted(each.id for each in reached if each.kind != "let")
    declaration.code = budget
    if kind:
        declaration.type = _result(kind, "monte_carlo" in budget.settings)


def _require_consistent(site: Site, budget: Statement) -> None:
    lines = {line.kind: line for line in budget.children if not line.broken}
    if "stated" in lines and lines.keys() & {"source", "correlation", "monte_carlo", "by_trials"}:
        message = Text("U is both stated and computed from sources", "U и задана, и вычисляется по источникам")
        hint = Text("keep one; for a floor, write 'U at least …'", "оставьте одно; нижняя граница: «U at least …»")
        site.session.error("budget", lines["stated"], lines["stated"].node, message, hint)
    elif "by_trials" in lines and ("monte_carlo" not in lines or "factor" in lines):
        message = Text("k cannot come from the trials", "k нельзя взять из испытаний")
        hint = Text("give 'monte carlo N trials', and no 'k = …'", "укажите «monte carlo N trials» и уберите «k = …»")
        site.session.error("budget", lines["by_trials"], lines["by_trials"].node, message, hint)


def _result(kind: Quantity, monte_carlo: bool) -> Parts:
    value, spread = Quantity(kind.dimension, kind.point, kind.unit), kind.difference
    parts: dict[str, Type] = {"value": value, "u": spread, "dof": NUMBER, "k": NUMBER, "U": spread}
    if monte_carlo:
        parts |= {"mc_value": value, "mc_u": spread, "low": value, "high": value}
        parts |= {"d_low": spread, "d_high": spread, "validated": YES_NO}
    return Parts(tuple(parts.items()))


def _influences(direct: list[Declaration], through: tuple[str, ...]) -> _Users:
    """All that the model is computed from, by way of steps of these kinds."""
    users: _Users = {declaration: [] for declaration in direct}
    waiting = list(users)
    while waiting:
        user = waiting.pop()
        for use in user.uses if user.kind in through and user.code else ():
            if use.node is None and use.declaration is not user.points:
                continue
            if use.declaration not in users:
                waiting.append(use.declaration)
            users.setdefault(use.declaration, []).append(user)
    return users


def _computed_from(sources: list[Declaration], users: _Users) -> dict[Declaration, None]:
    reached: dict[Declaration, None] = {}
    waiting = [*sources]
    for each in waiting:
        further = [user for user in users.get(each, ()) if user not in reached]
        reached |= dict.fromkeys(further)
        waiting += (user for user in further if user.kind != "budget")
    return reached


def _require_no_budget(site: Site, reached: Iterable[Declaration]) -> None:
    for name in (each.statement.name for each in reached if each.kind == "budget"):
        message = Text(
            f"the model uses budget '{name}', which depends on a source listed here",
            f"модель использует бюджет «{name}», который зависит от указанного здесь источника",
        )
        hint = Text("use that budget's model, not its result", "используйте его модель, а не результат")
        site.error("budget", site.statement.head, message, hint)


def _source(site: Site, budget: Declaration, sources: list[Source]) -> Symbol | None:
    line, head = site.statement, site.statement.head
    assert line.formula
    when = line.node.inner("when")
    applies = yes_no(site, when).code if when else None
    # A source that only some branches have is left out in the others.
    with site.allowing_absence():
        value = site.formula(Node("name", head.text, head.start, head.end, (head,)))
        size = site.formula(line.formula)
        dof, divisor = (_number(site, line.node.inner(name)) for name in ("dof", "divisor"))
    kind = numeric(site, value, temperature=True)
    if kind is None:
        return None
    if not isinstance(value.code, Read) or depth(value.type) > 1:
        message = Text("this cannot be a source: ", "это не может быть источником: ") + describe(value.type)
        hint = Text(
            "a source is an input or a 'let': a number, or one list", "источник — вход или «let»: число или список"
        )
        site.error("budget", head, message, hint)
        return None
    distribution = " ".join(line.node.children[1].text.split())
    if distribution == "type A":
        site.expect(value, kind)
        size = site.expect(size, ListOf(kind))
    else:
        size = site.expect(size, ListOf(kind.difference) if depth(value.type) and depth(size.type) else kind.difference)
    step = site.session.new_declaration("source", line, budget.place)
    symbol = site.session.symbols[value.code.symbol]
    step.type, step.checked = value.type, True
    stated = {"dof": line.node.inner("dof"), "k": line.node.inner("divisor"), "when": when}
    written = {"distribution": ["text", distribution]} | {word: site.written(n) for word, n in stated.items() if n}
    step.outline = {"formula": site.written(line.formula), "path": symbol.path, "settings": written}
    budget.body.append(step)
    unit = unit_of(kind).key
    sources.append(Source(step.id, line.name, value.code, unit, distribution, size.code, applies, dof, divisor))
    return symbol


def _number(site: Site, node: Node | None) -> Code | None:
    return site.expect(site.formula(node), NUMBER).code if node else None


def _setting_name(line: Statement) -> str:
    """`coverage`, `k`, `trials` or `correlation a b`."""
    word = {"factor": "k", "monte_carlo": "trials", "stated": "U", "floor": "least"}.get(line.kind, line.kind)
    return " ".join((word, *(name.text for name in line.node.every("NAME"))))


def _setting(site: Site, line: Statement, budget: Budget, listed: list[Symbol], kind: Quantity | None) -> None:
    wanted = (kind.difference if kind else UNKNOWN) if line.kind in ("stated", "floor") else NUMBER
    code = site.expect(site.formula(line.formula), wanted).code if line.formula else Const(True)
    settings = budget.settings
    if line.kind == "correlation":
        names = [name.text for name in line.node.every("NAME")]
        counts = [[symbol.name for symbol in listed].count(name) for name in names]
        lists = any(depth(s.declarations[0].type) for s in listed if s.name in names)
        if counts != [1, 1] or names[0] == names[1] or lists:
            message = Text("these cannot be correlated", "для них нельзя задать корреляцию")
            hint = Text(
                "name two single values that are each listed once in this budget",
                "укажите две одиночные величины, каждая из которых входит в бюджет один раз",
            )
            site.error("budget", line.node, message, hint)
        budget.correlations.append((names[0], names[1], code))
        return
    if line.kind in settings or (line.kind in _FACTORS and _FACTORS & settings.keys() and "stated" not in settings):
        message = Text("this is already set for the budget", "это уже задано для бюджета")
        hint = Text(
            "keep one of 'coverage' and 'k', and one 'monte carlo'",
            "оставьте одно из «coverage» и «k» и одно «monte carlo»",
        )
        site.error("budget", line.node, message, hint)
    settings[line.kind] = code
    if line.kind == "monte_carlo":
        if isinstance(code, Const) and isinstance(code.value, Decimal) and code.value > limits.TRIALS.most:
            site.error("limit", line.node, limits.TRIALS.refusal, Text("10^6 is usual", "обычно берут 10^6"))
        digits = line.node.inner("tolerance")
        settings["seed"] = _number(site, line.node.inner("seed")) or Const(Decimal(1))
        budget.digits = 1 if digits and digits.text == "1" else 2
        if digits and digits.text not in ("1", "2"):
            message = Text("the validation takes 1 or 2 digits", "проверка ведётся по 1 или 2 цифрам")
            site.error("budget", digits, message, Text("see JCGM 101, 7.9.2", "см. JCGM 101, п. 7.9.2"))
