"""Faults that show only when all is declared: a bad header, and names that are defined twice."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import combinations
from operator import attrgetter

from poverka.checker.branches import context_of, possible
from poverka.checker.names import Declaration, Module
from poverka.checker.outline_steps import outlined
from poverka.checker.session import Session
from poverka.errors import Diagnostic
from poverka.plan.types import UNKNOWN, describe, innermost
from poverka.text import Text

_input_shape = attrgetter("type", "unit", "options", "bounds", "usual", "listed")
_MOST_PAIRS = 40


def check_header(session: Session, module: Module) -> None:
    headers = [s for s in module.statements if s.kind in ("methodology", "library")]
    if not headers or headers[0] is not module.statements[0]:
        message = Text("the file does not start with its header", "файл не начинается с заголовка")
        hint = Text('start it with: methodology my-id "Title"', 'начните его так: methodology my-id "Название"')
        start = module.statements[0].offset if module.statements else 0
        session.diagnostics.append(module.source.error("header", start, start + 1, message, hint))
    for extra in headers[1:]:
        session.misplaced(extra, Text("a file has one header", "заголовок в файле один"))
    for fact in headers[0].children if headers else ():
        if fact.kind not in ("document", "instrument", "interval"):
            hint = Text(
                "under the header stand document, instrument and interval; the steps have no indentation",
                "под заголовком пишут document, instrument и interval; шаги идут без отступа",
            )
            session.misplaced(fact, hint)
        elif fact.kind == "interval" and not fact.broken and not _whole_months(fact.node.word("NUMBER")):
            message = Text("the interval must be a whole number from 1 to 999", "интервал — целое число от 1 до 999")
            session.error("header", fact, fact.node, message, Text("give it in months", "укажите его в месяцах"))
    for erratum in module.errata.values():
        if not erratum.label and not erratum.broken:
            message = Text("an erratum needs its reason", "у исправления должно быть обоснование")
            hint = Text("add it in quotes", "добавьте его в кавычках")
            session.error("syntax", erratum, erratum.head, message, hint)


def _whole_months(number: str) -> bool:
    return number.isdigit() and 1 <= Decimal(number) <= 999


def _rivals(session: Session) -> Iterator[tuple[str, list[Declaration]]]:
    for scope in session.scopes:
        yield from ((name, each.declarations) for name, each in scope.symbols.items() if len(each.declarations) > 1)
        yield from ((name, checks) for name, checks in scope.checks.items() if len(checks) > 1)


def check_duplicates(session: Session) -> None:
    for name, declarations in _rivals(session):
        if not any(each.checked for each in declarations):
            continue
        reported = set()
        for first, second in combinations(declarations[:_MOST_PAIRS], 2):
            both = context_of(session, first.place.branch) & context_of(session, second.place.branch)
            if second not in reported and (first.inner or second.inner or possible(both)):
                reported.add(second)
                session.duplicate(name, second.statement, first.statement)
        if len(declarations) > _MOST_PAIRS and not reported:
            session.duplicate(name, declarations[-1].statement, declarations[0].statement)
        elif declarations[1:] and not reported and declarations[0].symbol and declarations[0].symbol.name:
            _require_alike(session, name, declarations)


def _require_alike(session: Session, name: str, declarations: list[Declaration]) -> None:
    """A name has one type in the record, and one way of being read from a data file."""
    first = declarations[0]
    shapes = {d: _input_shape(outlined(d)) for d in declarations if d.kind in ("input", "detail")}
    for other in declarations[1:]:
        if UNKNOWN in (innermost(first.type), innermost(other.type)):
            continue
        if other.type != first.type:
            message = Text(
                "'{name}' is {a} in one branch and {b} in another", "«{name}» в одной ветви — {a}, в другой — {b}"
            )
            message = message.format(name=name, a=describe(first.type), b=describe(other.type))
        elif other in shapes and shapes[other] != next(iter(shapes.values())):
            message = Text(
                f"input '{name}' has another unit, range or options in another branch",
                f"у входа «{name}» в другой ветви иные единица, диапазон или варианты",
            )
        else:
            continue
        hint = Text("make the two alike, or rename one", "сделайте их одинаковыми или переименуйте одно")
        session.error("type", other.statement, other.statement.head, message, hint)


def in_order(diagnostics: list[Diagnostic], main_file: str) -> list[Diagnostic]:
    """Each once, though a function or a procedure may be checked several times."""
    return sorted(
        dict.fromkeys(diagnostics), key=lambda d: (d.file != main_file, d.file, d.marks[0].line, d.marks[0].column)
    )
