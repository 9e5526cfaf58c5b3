"""The result of a run, as a verifier reads it: each operation, its results and checks, and the verdict."""

from poverka.console.screen import Cell, Screen
from poverka.record import Record
from poverka.record.decision import CONDITIONALLY, conditional_passes, decision_rule
from poverka.record.instruments import instrument_records
from poverka.record.model import Budget, Check, Contribution
from poverka.record.numbers import localised, plain_symbol, shown_number, unit_symbol, with_unit
from poverka.record.outline import CheckStep, InputStep, LetStep, Step, every_step
from poverka.record.reading import Reading, nearest
from poverka.record.wording import DISTRIBUTIONS, VERDICTS, budget_words
from poverka.text import Language, Text

STYLES = {"pass": "bold green", "fail": "bold red", "void": "bold yellow", "incomplete": "bold yellow"}
_FAILED_MARKS = {
    "require": (Text("FAIL", "НЕТ"), "bold red"),
    "condition": (Text("VOID", "НАРУШ."), "bold yellow"),
    "need": (Text("SHORT", "МАЛО"), "bold yellow"),
    "advise": (Text("warn", "вним."), "yellow"),
}
_CONDITIONAL: dict[str | None, Text] = {
    "conditional pass": Text("COND. OK", "УСЛ. ДА"),
    "conditional fail": Text("COND. FAIL", "УСЛ. НЕТ"),
}
_CONDITIONAL_MARK = Text(" (CONDITIONAL)", " (УСЛОВНО)")
_MEANINGS = {
    "pass": Text("every requirement holds", "все требования выполнены"),
    "fail": Text("a requirement is not met", "требование не выполнено"),
    "void": Text(
        "a condition is not met, so the run says nothing about the instrument",
        "условие поверки нарушено, вывод о средстве измерений сделать нельзя",
    ),
    "incomplete": Text("the data are not enough for a verdict", "данных недостаточно для заключения"),
}
_NOTHING_REQUIRED = (
    Text("PASS", "ВЫПОЛНЕНО"),
    Text("the calculation is complete; it has no requirement to judge", "расчёт завершён; требований в нём нет"),
)


_IN_DOUBT = Text(
    "until each is corrected or confirmed, a certificate is a draft",
    "пока данные не исправлены или не подтверждены, свидетельство остаётся проектом",
)
_TO_CONFIRM = Text(
    'To confirm one, give its key and a reason at the top of the data file: confirmed.{key} = "reason"',
    'Чтобы подтвердить, укажите в начале файла данных код и причину: confirmed.{key} = "причина"',
)


def check_mark(check: Check, language: Language) -> Cell:
    if check.passed is None:
        return "?", "yellow"
    if check.superseded and not check.passed:
        return Text("found", "было")(language), "yellow"
    if check.statement in _CONDITIONAL:
        return _CONDITIONAL[check.statement](language), "bold yellow"
    word, style = (Text("ok", "да"), "green") if check.passed else _FAILED_MARKS[check.kind]
    return word(language), style


def verdict_words(record: Record) -> tuple[Text, Text]:
    """The verdict, and what it means."""
    verdict = record.verdict
    if verdict == "pass" and all(check.kind != "require" for check in record.checks):
        return _NOTHING_REQUIRED
    if verdict == "pass" and conditional_passes(record):
        return VERDICTS[verdict] + _CONDITIONAL_MARK, CONDITIONALLY
    return VERDICTS[verdict], _MEANINGS[verdict]


def show_result(screen: Screen, record: Record, language: Language, *, everything: bool = False) -> None:
    """Unless `everything` is asked, a condition that holds in all its rows shows only the row nearest its limit."""
    _Result(screen, Reading(record, language), everything).show()


class _Result:
    def __init__(self, screen: Screen, reading: Reading, everything: bool) -> None:
        self.screen, self.reading, self.everything = screen, reading, everything
        self.record, self.language, self.say = reading.record, reading.language, reading.say

    def show(self) -> None:
        outline = self.reading.outline
        self.screen.line((outline.title(self.language), "bold"))
        self.screen.line((outline.document(self.language) if outline.document else outline.id, "dim"))
        self._identity()
        self._sections(outline.steps)
        self._remarks()
        verdict, (word, meaning) = self.record.verdict, verdict_words(self.record)
        self.screen.line()
        near = conditional_passes(self.record) if verdict == "pass" else []
        self.screen.line(
            (word(self.language), "bold yellow" if near else STYLES[verdict]), ": " + meaning(self.language)
        )
        for reason in (*self.reading.reasons(), *map(self.reading.reason, near)):
            self.screen.line("- " + reason, indent=2, hanging=2)
        for one, own in zip(self.record.instruments, instrument_records(self.record), strict=False):
            word, _ = verdict_words(own)
            self.screen.line(
                self.say("No. ", "№ ") + f"{one.serial}: ", (word(self.language), STYLES[one.verdict]), indent=2
            )
        if self.record.doubts:
            self._doubts()

    def _doubts(self) -> None:
        self.screen.line(
            (self.say("IN DOUBT", "ЕСТЬ СОМНЕНИЯ"), "bold yellow"), ": " + _IN_DOUBT(self.language), hanging=2
        )
        for doubt in self.record.doubts:
            self.screen.line(
                "- " + self.reading.doubt(doubt), (f"  {doubt.address}", "dim"), f"  [{doubt.key}]", indent=2, hanging=2
            )
        self.screen.line((_TO_CONFIRM.format(key=self.record.doubts[0].key)(self.language), "dim"), indent=2)

    def _identity(self) -> None:
        top = [s for s in self.reading.outline.steps if isinstance(s, InputStep) and s.type != "checklist"]
        top.sort(key=lambda step: step.standard)
        rows = [(step.title(self.language), self.reading.shown(step.path)) for step in top if not step.listed]
        self.screen.table([row for row in rows if row[1]], "ww", indent=2)

    def _sections(self, steps: tuple[Step, ...]) -> None:
        loose: list[Step] = []
        for step in steps:
            opens = step.kind in ("if", "else") and any(inner.kind == "operation" for inner in every_step(step.steps))
            if step.kind != "operation" and not opens:
                loose.append(step)
                continue
            self._section(None, tuple(loose))
            loose.clear()
            if (step.id, "") in self.reading.executed:
                self._sections(step.steps) if opens else self._section(step, step.steps)
        self._section(None, tuple(loose))

    def _section(self, operation: Step | None, steps: tuple[Step, ...]) -> None:
        inside = list(every_step(steps))
        results = [s for s in inside if s.kind == "let" and s.label and s.path in self.record.values]
        results = [step for step in results if self.reading.rows_with(step)]
        checks = [step for step in inside if isinstance(step, CheckStep) and step.id in self.reading.checks]
        own = (step for step in inside if step.kind == "budget")
        budgets = [budget for step in own for budget in self.record.budgets if budget.step == step.id]
        if not (results or checks or budgets or any(self.reading.rows_with(s) for s in inside if s.kind == "input")):
            return
        if operation or results or checks or budgets:
            self.screen.line()
        if operation:
            title = f"{self.reading.clause(operation.clause)} {operation.title(self.language)}".strip()
            self.screen.line((title, "bold"))
        levels: dict[str, list[LetStep]] = {}
        for step in results:
            levels.setdefault(step.path.rpartition(".")[0], []).append(step)
        for level in levels.values():
            self._results(level)
        for budget in budgets:
            self._budget(budget)
        if results and checks:
            self.screen.line()
        self._checks(checks)

    def _results(self, steps: list[LetStep]) -> None:
        reading = self.reading
        rows = list(dict.fromkeys(row for step in steps for row in reading.rows_with(step)))
        if len(rows) == 1:
            if rows[0]:
                self.screen.line((reading.row_title(rows[0]), "dim"), indent=2)
            lines = [(s.title(self.language), s.name, "= " + reading.shown(s.path, rows[0], step=s)) for s in steps]
            self.screen.table(lines, "wrw" if any(step.listed for step in steps) else "wrl", indent=2)
        elif self.everything or rows[0].count("[") == 1:
            key = reading.row_key(steps[0].path.rpartition(".")[0]) if rows[0].count("[") == 1 else None
            if columns := {step.path: step for step in steps if not (key and key.path == step.path)}:
                self._columns(list(columns.values()), rows)

    def _columns(self, steps: list[LetStep], rows: list[str]) -> None:
        reading = self.reading
        first = reading.by_path[rows[0].partition("[")[0]].title(self.language)
        titles = [first, *(reading.row_title(row, short=True) for row in rows)]
        room = self.screen.width - 4 - max(map(len, titles))
        tables: list[list[list[str]]] = [[]]
        for step in steps:
            unit = "" if reading.has_own_units(step.path) else unit_symbol(step.unit, self.language)
            column = [f"{step.name}, {unit}" if unit else step.name]
            column += [reading.shown(step.path, row, unit=False, step=step) for row in rows]
            if tables[-1] and sum(max(map(len, each)) + 2 for each in (*tables[-1], column)) > room:
                tables.append([])
            tables[-1].append(column)
        for columns in tables:
            heading, *lines = zip(titles, *columns, strict=True)
            self.screen.table(lines, "l" + "r" * len(columns), heading=heading, indent=2)
        legend = "; ".join(f"{step.name}: {step.title(self.language)}" for step in steps)
        self.screen.line((legend, "dim"), indent=2)

    def _budget(self, budget: Budget) -> None:
        names = self.reading.steps[budget.step].title(self.language), self.reading.row_title(budget.row)
        title = ", ".join(filter(None, names))
        self.screen.line()
        self.screen.line((title, "dim"), indent=2)
        lines = [
            (
                self._source_title(part),
                with_unit(shown_number(part.u, digits=3), part.unit, self.language),
                DISTRIBUTIONS[part.distribution](self.language),
                localised(shown_number(part.sensitivity, digits=3), self.language),
                localised(shown_number(part.contribution, digits=3), self.language),
                with_unit(shown_number(100 * part.share, places=1), "%", self.language),
            )
            for part in budget.contributions
            if part.u or self.everything
        ]
        unit = plain_symbol(budget.unit, self.language)
        heading = (
            self.say("Source", "Источник"),
            "u",
            self.say("Law", "Закон"),
            "c",
            f"|c|·u, {unit}".rstrip(", "),
            self.say("Share", "Доля"),
        )
        if budget.contributions:
            self.screen.table(lines, "wrlrrr", heading=heading, indent=2)
        for words in budget_words(budget, self.language):
            self.screen.line(words, indent=2, hanging=2)

    def _source_title(self, part: Contribution) -> str:
        label = self.reading.steps[part.step].label
        return f"{part.name}: {label(self.language)}" if label else part.name

    def _checks(self, steps: list[CheckStep]) -> None:
        lines: list[tuple[Cell, ...]] = []
        for step in steps:
            checks = self.reading.checks[step.id]
            clause = self.reading.clause(step.clause).replace(" ", "\u00a0")
            title = f"{self.reading.check_title(checks[0])} {clause}".rstrip()
            shown = checks
            if step.kind != "require" and not self.everything and len(checks) > 1:
                shown = [check for check in checks if check.passed is False]
                shown = shown or [nearest(checks)]
            unmet = len(shown)
            if step.kind == "advise" and not self.everything:
                shown = [nearest(shown)]
            if len(shown) > 1:
                lines.append(("", title, "", "", ""))
            for check in shown:
                row = self.reading.row_title(check.row)
                if len(shown) > 1:
                    row = "  " + row
                elif unmet > 1:
                    row = f"{title} ({self.reading.worst_of(unmet)})"
                elif len(checks) > 1 and check.passed:
                    among = self.say(f"nearest of {len(checks)}", f"худшее из {len(checks)}")
                    row = f"{title} ({among if check.margin is not None else len(checks)})"
                else:
                    row = f"{title} ({row})" if row else title
                words = self.reading.check_words(check)
                lines.append((check_mark(check, self.language), row, words.value, words.limit, words.margin))
        if any(line[3] for line in lines):
            heading = (
                "",
                self.say("Check", "Проверка"),
                self.say("Value", "Значение"),
                self.say("Limit", "Норма"),
                self.say("Margin", "Запас"),
            )
            self.screen.table(lines, "lwrrr", heading=heading, indent=2)
        else:
            self.screen.table([line[:2] for line in lines], "lw", indent=2)

    def _remarks(self) -> None:
        reading, record = self.reading, self.record
        unused = ", ".join(record.unused[:12]) + (", …" if record.unused[12:] else "")
        guarded = (step for step in reading.steps.values() if isinstance(step, CheckStep) and step.guard)
        groups = {
            self.say("Errata", "Исправления опечаток"): [reading.erratum(use) for use in record.errata],
            self.say("Decision rule", "Правило принятия решения"): [
                *dict.fromkeys(decision_rule(step)(self.language) for step in guarded if step.id in reading.checks)
            ],
            self.say("Advice not followed", "Не выполнены рекомендации"): reading.unmet("advise"),
            self.say("Given, but not used in this run", "Задано, но в этой поверке не использовано"): [unused]
            * bool(unused),
            self.say("Doubts that were confirmed", "Подтверждённые сомнения"): reading.confirmed(),
            self.say("Confirmations that have lapsed, for no such doubt stands", "Подтверждения, утратившие силу"): [
                f"{each.key}: {each.reason}" for each in record.confirmations if not each.doubt and not each.time
            ],
            self.say("Corrections", "Исправления ввода"): [reading.correction(each) for each in record.corrections],
            self.say("Waits cut short", "Сокращённые выдержки"): [reading.wait(w) for w in record.waits if w.skipped],
            self.say("Notes", "Примечания"): [note.text for note in record.notes],
        }
        for title, remarks in groups.items():
            if remarks:
                self.screen.line()
                self.screen.line((title, "bold"))
            for remark in remarks:
                self.screen.line("- " + remark, indent=2, hanging=2)
