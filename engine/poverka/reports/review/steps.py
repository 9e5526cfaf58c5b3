"""A methodology's steps, in their order, as words and formulas."""

from collections.abc import Iterator, Sequence
from typing import assert_never

from poverka.record import outline as shapes
from poverka.record.decision import decision_rule
from poverka.record.formula import Corrected, Name, parse, parts
from poverka.record.numbers import unit_symbol
from poverka.record.outline import Formula, InputStep, Outline, RepeatStep, SettingsStep, SourceStep, Step, is_standard
from poverka.record.wording import DISTRIBUTIONS, clause_words, range_words
from poverka.reports.definitions import lead_in
from poverka.reports.document import Block, Equation, Group, Heading, Line, Paragraph, Span, Styled, Table
from poverka.reports.formulas.notation import EQUALS, printed, row
from poverka.reports.formulas.symbols import symbol
from poverka.reports.formulas.typesetting import Typesetter
from poverka.text import Text

_TITLES = {
    "if": Text("If", "Если"),
    "else": Text("Otherwise, if", "Иначе, если"),
    "require": Text("Requirement", "Требование"),
    "condition": Text("Condition", "Условие"),
    "advise": Text("Advice", "Рекомендация"),
    "need": Text("Enough data", "Достаточность данных"),
    "certifiable": Text("No certificate, unless", "Свидетельство выдают, только если"),
    "plausible": Text("Doubt, unless", "Сомнение, если не выполнено"),
    "valid": Text("Guard against bad data", "Защита от ошибки в данных"),
    "repeat": Text("Repeat", "Повтор"),
    "each": Text("For each row", "Для каждой строки"),
    "group": Text("Group", "Группа"),
    "means": Text("Means of verification", "Средство поверки"),
    "budget": Text("Uncertainty budget", "Бюджет неопределённости"),
    "chart": Text("Chart", "График"),
    "apply": Text("Apply", "Подать"),
    "wait": Text("Wait", "Выдержка"),
    "show": Text("Shown in documents", "Приводится в документах"),
}
_DOCUMENTS = {
    "protocol": Text("protocol", "протокол"),
    "certificate": Text("certificate", "свидетельство"),
    "calibration": Text("calibration certificate", "сертификат калибровки"),
}
_ASPECTS = {
    "value": Text("value of", "значение в проверке"),
    "limit": Text("limit of", "норма в проверке"),
    "margin": Text("margin of", "запас в проверке"),
    "verdict": Text("verdict of", "итог проверки"),
}
_TYPES = {
    "number": Text("number", "число"),
    "integer": Text("whole number", "целое число"),
    "yes/no": Text("yes or no", "да или нет"),
    "checklist": Text("yes or no to each", "да или нет по каждому пункту"),
    "text": Text("text", "текст"),
    "date": Text("date", "дата"),
    "version": Text("version", "версия"),
}
_SETTINGS = {
    "coverage": Text("coverage probability", "вероятность охвата"),
    "trials": Text("Monte Carlo trials", "испытаний Монте-Карло"),
    "least": Text("U is at least", "U не менее"),
    "by_trials": Text("k from the trials", "k по результатам испытаний"),
    "correlation": Text("correlation", "корреляция"),
    "dof": Text("degrees of freedom", "степеней свободы"),
    "function": Text("function", "функция"),
    "frequency": Text("frequency", "частота"),
    "range": Text("range", "предел"),
    "when": Text("only if", "только если"),
    "values": Text("values", "значения"),
    "x": Text("x axis", "ось абсцисс"),
    "bars": Text("bars", "интервалы"),
    "names": Text("names", "подписи"),
    "centre": Text("centre line", "средняя линия"),
    "lower": Text("lower limit", "нижняя граница"),
    "upper": Text("upper limit", "верхняя граница"),
}


class Steps:
    def __init__(self, outline: Outline, typeset: Typesetter) -> None:
        self.typeset, self.language = typeset, typeset.language
        self._errata = {erratum.id: erratum for erratum in outline.errata}

    def _say(self, english: str, russian: str) -> str:
        return Text(english, russian)(self.language)

    def blocks(self, steps: Sequence[Step], level: int) -> list[Block]:
        return [block for step in steps if not is_standard(step) for block in self._step(step, level)]

    def errata(self, step: Step) -> Iterator[Block]:
        for part in (part for part in parts(step.expression) if isinstance(part, Corrected)):
            name = part.erratum
            reason = self._errata[name].reason(self.language).rstrip(".") if name in self._errata else name
            words: list[Span] = [Styled(self._say("Erratum. ", "Опечатка. "), "alarm"), reason + "."]
            yield Paragraph(words, "caption" if part.printed else "plain")
            if part.printed:
                yield Paragraph([self._say("As printed: ", "Напечатано: "), self.typeset(part.printed)], "item")
                yield Paragraph([self._say("Corrected: ", "Исправлено: "), self.typeset(part.corrected)], "item")

    def _step(self, step: Step, level: int) -> list[Block]:
        clause, label = clause_words(step.clause, self.language), step.label(self.language) if step.label else ""
        own = [each for each in step.steps if step.kind != "means" or each.name not in ("due", "in_date")]
        inner = self.blocks(own, level + (step.kind == "operation"))
        formula: Line = [" ", self.typeset(step.expression)] if step.expression else []
        kind = Styled(_TITLES[step.kind](self.language) if step.kind in _TITLES else "", "strong")
        lead = lead_in([kind, label and f". {label[0].upper()}{label[1:]}"], clause, step.name or step.path)
        match step:
            case InputStep():
                return self._input(step)
            case shapes.OperationStep():
                only: list[Block] = [lead_in([self._say("Only if", "Только если")])] if formula else []
                heading = Heading([f"{clause}  {step.title(self.language)}".strip()], min(level, 3))
                return [heading, *only, *self._formula(step), *inner]
            case shapes.WordsStep():
                start = self._say("Note: ", "Примечание: ") if step.kind == "note" else ""
                return [Paragraph([Styled(start + label, "emphasis"), Styled(clause and f" ({clause})", "quiet")])]
            case shapes.LetStep():
                assert step.expression
                unit = unit_symbol(step.unit, self.language)
                remarks = (clause, unit and self._say("in ", "в ") + unit) if label or clause else ()
                equation = row(symbol(step.name), EQUALS, self.typeset.side(step.expression))
                above = [lead_in([label] if label else [], *remarks)] if remarks else []
                return [*above, Equation(equation, step.formula_number), *self.errata(step)]
            case shapes.BranchStep():
                word = kind if formula else Styled(self._say("Otherwise", "Иначе"), "strong")
                return [Paragraph([word, *formula, ":"], "caption"), *self.errata(step), Group(inner, "indented")]
            case shapes.ApplyStep():
                said = lead_in([kind, *formula, label and f": {label}"], clause, step.role)
                return [Paragraph(said.line), *(Paragraph(line, "item") for line in self._settings(step))]
            case shapes.WaitStep():
                return [Paragraph(lead_in([kind, *formula, label and f": {label}"], clause).line)]
            case shapes.CheckStep():
                if isinstance(step.expression, Name) and step.expression.name == step.name:
                    return [Paragraph([*lead.line, self._say(": the answer is yes", ": ответ «да»")])]
                rule: Line = (
                    [decision_rule(step)(self.language), ": ", self.typeset(parse(step.guard))] if step.guard else []
                )
                return [lead, *self._formula(step), *([Paragraph([*rule], "item")] if rule else [])]
            case shapes.BudgetStep() | shapes.ChartStep():
                settings: list[Block] = [Paragraph(line, "item") for line in self._settings(step)]
                return [lead, *self._formula(step), *self._sources(step), *settings]
            case shapes.ShowStep():
                documents = ", ".join(_DOCUMENTS[name](self.language) for name in step.documents)
                return [Paragraph([*lead.line, f": {documents}"], "caption"), *self._columns(step.columns)]
            case SourceStep():
                return []
            case RepeatStep() | shapes.EachStep() | shapes.GroupStep():
                about: list[Block] = [Paragraph(rules, "caption")] if any(rules := self._rules(step)) else []
                return [lead, Group([*about, *inner], "indented")]
        assert_never(step)

    def _columns(self, columns: Sequence[shapes.ShowColumn]) -> list[Block]:
        blocks: list[Block] = []
        for column in columns:
            named = f"{_ASPECTS[column.aspect](self.language)} {column.path}" if column.aspect else column.path
            blocks.append(Paragraph(lead_in([column.label(self.language)] if column.label else [], named).line, "item"))
            blocks += [Group(self._columns(column.columns), "indented")] if column.columns else []
        return blocks

    def _rules(self, step: RepeatStep | shapes.EachStep | shapes.GroupStep) -> Line:
        say = self._say
        if step.kind == "each":
            return ["", say("From the last row to the first", "От последней строки к первой")] * step.reverse
        if step.kind == "means" and step.optional:
            return [
                say("If it is described, it must be in date.", "Если оно описано, срок его поверки не должен истечь.")
            ]
        if step.kind == "means":
            return [
                say("It must be described, and in date.", "Оно должно быть описано, а срок его поверки — не истечь.")
            ]
        counts = self._counts(step) if step.kind == "repeat" else []
        optional: list[Line] = [[say("optional", "необязательно")]] * step.optional
        return [say("Rows: ", "Строк: ") * bool(counts), *_joined(counts + optional)]

    def _cited(self, step: Step) -> str:
        number = step.formula_number and self._say("formula", "формула") + f" ({step.formula_number})"
        return ", ".join(filter(None, (clause_words(step.clause, self.language), number)))

    def _formula(self, step: Step) -> list[Block]:
        formula = step.expression
        return [Equation(self.typeset(formula), step.formula_number), *self.errata(step)] if formula else []

    def _counts(self, step: InputStep | RepeatStep) -> list[Line]:
        def count(words: str, formula: Formula | None) -> list[Line]:
            return [[words, self.typeset(parse(formula))]] if formula else []

        if step.at_least and step.at_least == step.at_most:
            return count(self._say("exactly ", "ровно "), step.at_least)
        return count(self._say("at least ", "не менее "), step.at_least) + count(
            self._say("at most ", "не более "), step.at_most
        )

    def _input(self, step: InputStep) -> list[Block]:
        kind = self._say("Input", "Ввод") if step.kind == "input" else self._say("Detail", "Реквизит")
        label = f". {step.label(self.language)}" if step.label else ""
        taken = self._taken(step)
        line = [
            *lead_in([Styled(kind, "strong"), label], self._cited(step), step.name).line,
            ": " * bool(taken),
            *taken,
        ]
        blocks: list[Block] = [Paragraph(line)]
        for option in step.options if any(option.label for option in step.options) else ():
            key = f" ({option.value})" if option.label and step.type != "checklist" else ""
            words = option.label(self.language) if option.label else option.value
            blocks.append(Paragraph([words, Styled(key, "quiet")], "item"))
        return [*blocks, *self.errata(step)]

    def _taken(self, step: InputStep) -> Line:
        say, language = self._say, self.language
        kind = _TYPES[step.type](language) if step.type in _TYPES else unit_symbol(step.unit, language)
        traits: list[Line] = [[kind]] * (not step.bounds or step.type == "integer")
        traits += [[printed(range_words(step.bounds, step.unit)(language))]] if step.bounds else []
        labelled = any(option.label for option in step.options)
        if step.options and not labelled:
            traits.append([say("one of: ", "одно из: ") + say(", ", "; ").join(o.value for o in step.options)])
        traits += [[say("a list", "список")], *self._counts(step)] if step.listed else []
        traits += [[say("by default ", "по умолчанию "), self.typeset(step.expression)]] if step.expression else []
        flags = {
            say("optional", "необязательно"): step.optional and step.kind == "input",
            say("from the instrument ", "с прибора ") + step.role: step.role,
            say("or from the previous record", "или из предыдущей записи"): step.previous,
            say("may be carried over from the row before", "можно перенести из предыдущей строки"): step.carry,
            say("may be the lab's usual answer", "может быть обычным ответом лаборатории"): step.may_be_usual,
        }
        return _joined([*traits, *([words] for words, holds in flags.items() if holds)])

    def _settings(self, step: SettingsStep) -> list[Line]:
        lines: list[Line] = []
        for name, formula in (step.settings or {}).items():
            word, *names = name.split()
            if word != "distribution":
                title = _SETTINGS[word](self.language) if word in _SETTINGS else word
                lines.append([title + f" ({', '.join(names)})" * bool(names) + ": ", self.typeset(parse(formula))])
        return lines

    def _sources(self, budget: Step) -> list[Block]:
        head = (Text("Source", "Источник"), Text("Law", "Закон"), Text("Size", "Размер"))
        rows: list[list[Line]] = [
            [
                lead_in(
                    [f"{source.label(self.language)} " if source.label else "", symbol(source.name)],
                    self._cited(source),
                ).line,
                [DISTRIBUTIONS[(source.settings or {})["distribution"][1]](self.language)],
                _joined([[self.typeset(source.expression)], *self._settings(source)]),
            ]
            for source in budget.steps
            if isinstance(source, SourceStep) and source.expression
        ]
        errata = [block for source in budget.steps for block in self.errata(source)]
        return [Table([[words(self.language)] for words in head], rows, "lcl"), *errata] if rows else []


def _joined(lines: list[Line]) -> list[Span]:
    return [span for line in lines if any(line) for span in ("; ", *line)][1:]
