"""What a template can name. It is all text, lists and dicts, and none of it leads back to the program."""

from collections.abc import Iterator

from poverka.record.model import Budget, Check
from poverka.record.outline import BudgetStep, CheckStep, DataStep, GroupStep, LetStep, Step
from poverka.record.reading import nearest
from poverka.record.uncertainty import measurand
from poverka.record.wording import budget_words
from poverka.reports.document import plain
from poverka.reports.formulas.notation import printed
from poverka.reports.presenter import Presenter
from poverka.reports.protocol.budgets import contribution_line
from poverka.reports.results import budget_line
from poverka.reports.template.sandbox import Listed

_OF_CHECK = ("id", "kind", "clause", "title", "row", "value", "limit", "margin", "outcome", "passed", "superseded")
_OF_BUDGET = ("id", "title", "row", "value", "U", "k", "result", "sources")
_OF_SOURCE = ("title", "value", "u", "distribution", "dof", "sensitivity", "contribution", "share")
_Entry = dict[str, object]


class Shown(str):
    """A value with its unit."""

    number = ""
    """The same without it."""


class Row(dict[str, object]):
    """The values of a row or a group. One of them that has the name of an attribute hides it."""

    title: str
    name: str
    checks: Listed
    budgets: Listed


def variables(presenter: Presenter) -> dict[str, object]:
    particulars, data = presenter.particulars, _Rows(presenter).row("", "")
    return {
        "language": presenter.language,
        "verdict": presenter.record.verdict,
        "instrument": particulars.instrument,
        "document": particulars.document,
        "valid_until": "" if particulars.refusal() else presenter.day(particulars.valid_until),
        "data": data,
        "checks": data.checks,
        "budgets": data.budgets,
    }


class _Rows:
    def __init__(self, presenter: Presenter) -> None:
        self.presenter, self.reading = presenter, presenter.reading
        self.levels: dict[str, list[DataStep | LetStep]] = {}
        steps = self.reading.steps.values()
        for step in steps:
            if isinstance(step, DataStep | LetStep):
                self.levels.setdefault(step.path.rpartition(".")[0], []).append(step)
        self.no_checks = {s.name: _blank(_OF_CHECK) for s in steps if isinstance(s, CheckStep)}
        self.no_budgets = {s.name: _blank(_OF_BUDGET) for s in steps if isinstance(s, BudgetStep)}
        self.checks: dict[str, list[tuple[Check, _Entry]]] = {}
        """For each row, its own and those of the rows inside it."""
        self.budgets: dict[str, list[tuple[Budget, _Entry]]] = {}
        for check in presenter.record.checks:
            entry = _check(presenter, check)
            for row in _around(check.row):
                self.checks.setdefault(row, []).append((check, entry))
        for budget in presenter.record.budgets:
            entry = _budget(presenter, budget)
            for row in _around(budget.row):
                self.budgets.setdefault(row, []).append((budget, entry))

    def row(self, path: str, address: str) -> Row:
        row = Row()
        row.title = self.reading.row_title(address)
        row.name = self.reading.row_name(address) if address.endswith("]") else ""
        row.checks, row.budgets = self._checks(address), self._budgets(address)
        for step in self.levels.get(path, ()):
            if step.kind == "repeat":
                row[step.name] = [self.row(step.path, inner) for inner in self.reading.rows(step, address)]
            elif isinstance(step, GroupStep):
                row[step.name] = self.row(step.path, f"{address}.{step.name}".lstrip("."))
            elif step.name not in row or address in self.reading.rows_at(step):
                row[step.name] = self._shown(step, address)
        return row

    def _shown(self, step: Step, address: str) -> Shown:
        shown = Shown(self.presenter.value(step, address))
        shown.number = self.presenter.value(step, address, unit=False)
        return shown

    def _checks(self, address: str) -> Listed:
        """Of several with one name, the name gives the worst that still counts."""
        found, alike = self.checks.get(address, []), dict[str, list[Check]]()
        for check, _ in found:
            alike.setdefault(check.id, []).append(check)
        entries = {id(check): entry for check, entry in found}
        worst = {name: entries[id(_worst(checks))] for name, checks in alike.items()}
        return Listed(entries.values(), self.no_checks | worst)

    def _budgets(self, address: str) -> Listed:
        """A name gives only the row's own."""
        found = self.budgets.get(address, [])
        own = {budget.name: entry for budget, entry in found if budget.row == address}
        return Listed((entry for _, entry in found), self.no_budgets | own)


def _around(row: str) -> Iterator[str]:
    links = row.split(".") if row else []
    return (".".join(links[:count]) for count in range(len(links) + 1))


def _worst(checks: list[Check]) -> Check:
    counting = [check for check in checks if not check.superseded] or checks
    return nearest([check for check in counting if check.passed is False] or counting)


def _blank(keys: tuple[str, ...]) -> _Entry:
    """What a name gives where the run did not make that check or budget."""
    return dict.fromkeys(keys, "")


def _check(presenter: Presenter, check: Check) -> _Entry:
    reading = presenter.reading
    words = reading.check_words(check)
    names = (check.id, check.kind, check.clause, reading.check_title(check), reading.row_title(check.row))
    outcome = (presenter.outcome(check), check.passed, check.superseded)
    return dict(zip(_OF_CHECK, (*names, words.value, words.limit, words.margin, *outcome), strict=True))


def _budget(presenter: Presenter, budget: Budget) -> _Entry:
    reading, language = presenter.reading, presenter.language
    names = (budget.name, measurand(reading, budget)(language), reading.row_title(budget.row))
    numbers = map(plain, budget_line(presenter, budget)[1:])
    lines = (map(plain, contribution_line(presenter, part)) for part in budget.contributions)
    sources = [dict(zip(_OF_SOURCE, line, strict=True)) for line in lines]
    return dict(zip(_OF_BUDGET, (*names, *numbers, printed(budget_words(budget, language)[0]), sources), strict=True))
