"""The results of any record as the quantities of a Digital Calibration Certificate."""

from collections.abc import Iterator, Mapping, Sequence
from typing import assert_never

from poverka.exports.dsi import real, reals
from poverka.exports.markup import Element, branch, if_any, leaf
from poverka.record import outline as shapes
from poverka.record.decision import decision_rule, tolerance_limits
from poverka.record.model import Budget, Check, Recorded, Statement
from poverka.record.numbers import is_number
from poverka.record.outline import LetStep, Step
from poverka.record.reading import Reading, numbers_in
from poverka.record.uncertainty import measurand, model_of
from poverka.record.wording import budget_words
from poverka.text import Language, Text

_LIMITS = {
    "toleranceLimitLower": Text("Lower tolerance limit", "Нижняя граница поля допуска"),
    "toleranceLimitUpper": Text("Upper tolerance limit", "Верхняя граница поля допуска"),
    "acceptanceLimitLower": Text("Lower acceptance limit", "Нижняя приёмочная граница"),
    "acceptanceLimitUpper": Text("Upper acceptance limit", "Верхняя приёмочная граница"),
}


def content(tag: str, words: Text | str, language: Language) -> Element | None:
    """A name or a description. A certificate has one language, so every text is in all that it declares."""
    return if_any(tag, leaf("content", words(language) if isinstance(words, Text) else words, lang=language))


def conformity(statement: Statement) -> Element | None:
    return leaf("conformity", statement.replace(" pass", "Pass").replace(" fail", "Fail"))


class Results:
    """Labelled values, budgets and requirements, by operation and by row."""

    def __init__(self, reading: Reading, items: Mapping[str, str]) -> None:
        """`items` has the id of the item that a row is about."""
        self.reading, self._items = reading, items
        record = reading.record
        self._checks = {(check.step, check.row): check for check in record.checks}
        self._budgets = {(budget.step, budget.row): budget for budget in record.budgets}
        self._with_budget = {(model.path, b.row) for b in record.budgets if (model := model_of(reading, b))}
        self._rows_with_budget = {budget.row for budget in record.budgets}

    def elements(self) -> Iterator[Element]:
        """One result for each operation, and one for all that stands outside them."""
        loose: list[Element] = []
        for step in self.reading.outline.steps:
            found = list(self._data([step], ""))
            if step.kind != "operation":
                loose += found
            elif found:
                yield self._result(step.title, self.reading.clause(step.clause), found)
        if loose:
            yield self._result(Text("Results", "Результаты"), "", loose)

    def _words(self, tag: str, words: Text | str) -> Element | None:
        return content(tag, words, self.reading.language)

    def _result(self, name: Text, about: str, data: list[Element]) -> Element:
        return branch("result", self._words("name", name), self._words("description", about), branch("data", *data))

    def _data(self, steps: Sequence[Step], row: str) -> Iterator[Element]:
        reading = self.reading
        for step in steps:
            match step:
                case shapes.OperationStep() | shapes.BranchStep():
                    yield from self._data(step.steps, row) if (step.id, row) in reading.executed else ()
                case shapes.RepeatStep() | shapes.EachStep() | shapes.GroupStep():
                    for inner in reading.rows(step, row) if step.kind != "means" else ():
                        if found := list(self._data(step.steps, inner)):
                            name = self._words("name", reading.row_title(inner))
                            item = {"refId": self._items[inner]} if inner in self._items else {}
                            yield branch("list", name, *self._row_key(step, inner), *found, **item)
                case LetStep():
                    yield from (
                        self._values(step, row) if step.label and (step.path, row) not in self._with_budget else ()
                    )
                case shapes.ValuedStep() | shapes.WordsStep() | shapes.ShowStep():
                    yield from [self._budget(budget)] if (budget := self._budgets.get((step.id, row))) else ()
                case shapes.CheckStep():
                    check = self._checks.get((step.id, row))
                    if step.kind == "require" and check and check.passed is not None:
                        yield self._check(check)
                case _:
                    assert_never(step)

    def _row_key(self, step: Step, row: str) -> Iterator[Element]:
        """The value that titles a row, such as a weight's nominal mass, for a program to find the row by."""
        key = self.reading.row_key(step.path)
        if key and not (key.kind == "let" and key.label and key in step.steps):
            yield from self._values(key, row)

    def _values(self, step: Step, row: str) -> Iterator[Element]:
        """The step's value or, for such as a fit, each of its parts."""
        reading = self.reading
        for path, recorded in reading.record.values.items():
            if path == step.path or path.startswith(step.path + "."):
                name = f"{step.title(reading.language)} {path.removeprefix(step.path)[1:]}".strip()
                value, digits = reading.value(path, row), reading.value(path, row, text=True)
                if numbers_in(value):
                    yield from self._numbers(name, digits if isinstance(digits, str) else value, recorded.unit, step)
                elif words := reading.shown(path, row, step=step):
                    yield branch("quantity", self._words("name", name), self._words("noQuantity", words))

    def _numbers(self, name: str, value: float | str | list[Recorded], unit: str, step: Step) -> Iterator[Element]:
        title = self._words("name", name)
        if not isinstance(value, list):
            yield branch(
                "quantity", title, real(value, unit, places=step.places if isinstance(step, LetStep) else None)
            )
        elif any(isinstance(item, list) for item in value):
            numbered = (
                (f"{name} {n}", item) for n, item in enumerate(value, 1) if item is not None and numbers_in(item)
            )
            yield branch("list", title, *(each for pair in numbered for each in self._numbers(*pair, unit, step)))
        else:
            yield branch("quantity", title, reals([item if is_number(item) else None for item in value], unit))

    def _budget(self, budget: Budget) -> Element:
        return branch(
            "quantity",
            self._words("name", measurand(self.reading, budget)),
            self._words("description", " ".join(budget_words(budget, self.reading.language))),
            real(budget.value, budget.unit, budget=budget),
            refType="basic_measuredValue",
        )

    def _check(self, check: Check) -> Element:
        reading = self.reading
        words = reading.check_words(check)
        step = reading.steps[check.step]
        measured = check.value if isinstance(check.value, float | int) else None
        rule = decision_rule(step) if isinstance(step, shapes.CheckStep) and measured is not None else None
        judgement = branch(
            "metaData",
            self._words("description", Text("As found", "До регулировки") if check.superseded else ""),
            leaf("convention", rule and rule(reading.language)),
            leaf("norm", reading.outline.document and reading.outline.document(reading.language)),
            leaf("reference", reading.clause(check.clause)),
            self._words("declaration", words.limit if check.passed else reading.reason(check)),
            conformity(check.statement or ("pass" if check.passed else "fail")),
            if_any("data", *self._limits(check)),
            refType="basic_conformity",
        )
        # Where a budget gives the result with its uncertainty, a program must find that one.
        is_result = measured is not None and check.row not in self._rows_with_budget and not check.superseded
        return branch(
            "quantity",
            self._words("name", reading.check_title(check)),
            self._words("noQuantity", words.value or "—") if measured is None else real(measured, check.unit),
            branch("measurementMetaData", judgement),
            **({"refType": "basic_measuredValue"} if is_result else {}),
        )

    def _limits(self, check: Check) -> Iterator[Element]:
        """A guard band lies between the limits of acceptance and those of tolerance (JCGM 106, 3.3.4 and 3.3.8)."""
        ends = dict(zip(("toleranceLimitLower", "toleranceLimitUpper"), tolerance_limits(check), strict=True))
        if check.guard is not None and not check.statement:
            ends |= {"acceptanceLimitLower": check.lower, "acceptanceLimitUpper": check.upper}
        for kind, end in ends.items():
            if isinstance(end, float | int):
                yield branch(
                    "quantity", self._words("name", _LIMITS[kind]), real(end, check.unit), refType=f"basic_{kind}"
                )
