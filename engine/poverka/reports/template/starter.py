"""A Word form for a lab to start from: the standard parts, tables of the methodology's results, and its names."""

import io
from collections.abc import Iterator, Sequence
from itertools import groupby

import docx
from docx.shared import Emu
from docx.table import Table as WordTable

from poverka.record.numbers import unit_symbol
from poverka.record.outline import (
    BudgetStep,
    CheckStep,
    InputStep,
    LetStep,
    Outline,
    ShowColumn,
    ShowStep,
    Step,
    every_step,
    is_standard,
)
from poverka.reports.columns import ASPECTS
from poverka.reports.document import LEFT, Block, Document, Facts, Heading, Line, Paragraph, Styled, Table
from poverka.reports.writers.docx import write
from poverka.support.frozen import Frozen
from poverka.text import Language, Text

_MOST_COLUMNS = 7
_BEFORE = ("letterhead", "title", "instrument", "conditions", "means")
_AFTER = ("remarks", "conclusion", "signatures")
_GUIDE = Text(
    "From here to the end nothing is printed. Write a name in double braces to put its value; add .number to leave out "
    "the unit. Any part above can be replaced with your own text and tables, and parts.results gives the standard "
    "tables of results. A check has value, limit, margin and outcome; a budget has value, U and k.",
    "Отсюда и до конца ничего не печатается. Имя в двойных фигурных скобках даёт значение; с .number — без единицы. "
    "Любую готовую часть выше можно заменить своим текстом и таблицами, а parts.results даёт стандартные таблицы "
    "результатов. У проверки есть value, limit, margin и outcome; у бюджета — value, U и k.",
)


class _Column(Frozen):
    level: str
    """The path of the innermost repeat around it."""
    key: str
    """Its name in a row of that repeat."""
    title: str
    unit: str = ""


def starter_form(outline: Outline, language: Language) -> bytes:
    starter = _Starter(outline, language)
    blocks = [*map(_part, _BEFORE), *starter.results(), *map(_part, _AFTER), *starter.guide()]
    footer = Text("Serial No. ", "Зав. № ")(language) + "{{ data.serial }}" if "serial" in starter.steps else ""
    file = docx.Document(io.BytesIO(write([Document(outline.title(language), language, footer, blocks)])))
    for table in file.tables:
        _even_out(table)
    stream = io.BytesIO()
    file.save(stream)
    return stream.getvalue()


def _even_out(table: WordTable) -> None:
    """The widths of a loop's columns followed its placeholders, which say nothing of the values."""
    columns = list(table.columns)
    if "{%tr for" not in table.rows[min(1, len(table.rows) - 1)].cells[0].text:
        return
    weights = [max(9, *map(len, cell.text.split() or [""])) for cell in table.rows[0].cells]
    weights[0] *= 3 if "check.title" in table.rows[2].cells[0].text else 1
    whole = sum(column.width or 0 for column in columns)
    for column, weight in zip(columns, weights, strict=True):
        column.width = Emu(whole * weight // sum(weights))
    for row in table._tbl.tr_lst:
        for cell, column in zip(row.tc_lst, columns, strict=False):
            cell.width = column.width if row.tc_lst[1:] else Emu(whole)


def _part(name: str) -> Block:
    return Paragraph([f"{{{{ parts.{name} }}}}"])


def _tag(words: str, prefix: str = "p") -> Line:
    return [Styled(f"{{%{prefix} {words} %}}", "quiet")]


def _line(words: str) -> Block:
    return Paragraph(_tag(words), "small")


def _loop(rows: str, head: Sequence[str], cells: Sequence[str], align: str) -> Table:
    opening, closing = ([_tag(words, "tr"), *[LEFT] * (len(head) - 1)] for words in (f"for {rows}", "endfor"))
    return Table([[words] for words in head], [opening, [[f"{{{{ {cell} }}}}"] for cell in cells], closing], align)


def _literal(words: str) -> str:
    """A label is text, also if it has braces."""
    return "".join(sign + "\u2060" * (sign in "{%#}") if "{" in words or "}" in words else sign for sign in words)


def _row_name(path: str) -> str:
    return "row" + (str(path.count(".") + 1) if "." in path else "")


class _Starter:
    def __init__(self, outline: Outline, language: Language) -> None:
        self.language, self.all = language, list(every_step(outline.steps))
        kinds = ("input", "detail", "let", "repeat", "group", "means")
        self.steps = {step.path: step for step in reversed(self.all) if step.kind in kinds}

    def say(self, english: str, russian: str) -> str:
        return Text(english, russian)(self.language)

    def results(self) -> Iterator[Block]:
        yield Heading([self.say("Results", "Результаты")], 1)
        head = [
            self.say("Check", "Проверка"),
            *(ASPECTS[each](self.language) for each in ("value", "limit", "verdict")),
        ]
        rows = 'check in checks if check.kind == "require" and not check.row'
        yield _line('if checks | selectattr("kind", "eq", "require") | rejectattr("row") | list')
        yield _loop(rows, head, ["check.title", "check.value", "check.limit", "check.outcome"], "lccc")
        yield _line("endif")
        shows = [step for step in self.all if isinstance(step, ShowStep) and "protocol" in step.documents]
        lists = [list(self._shown(step.columns)) for step in shows] or [self._usual()]
        for columns in lists:
            for level in dict.fromkeys(column.level for column in columns):
                own = [column for column in columns if column.level == level]
                yield from self._tables(level, own) if level else self._lines(own)

    def _level(self, path: str) -> str:
        outer = path.rpartition(".")[0]
        return (
            outer if not outer or (outer in self.steps and self.steps[outer].kind == "repeat") else self._level(outer)
        )

    def _column(self, path: str, title: str, unit: str = "", key: str = "") -> _Column:
        level = self._level(path)
        return _Column(level, (key or path)[len(level) :].lstrip("."), _literal(title), unit)

    def _value(self, step: InputStep | LetStep, label: Text | None = None) -> _Column:
        unit = "" if step.like else unit_symbol(step.unit, self.language)
        return self._column(step.path, (label or step.title)(self.language), unit)

    def _check(self, path: str, aspect: str, title: str) -> _Column:
        outer, _, name = path.rpartition(".")
        return self._column(path, title, key=f"{outer}.checks.{name}.{aspect.replace('verdict', 'outcome')}")

    def _shown(self, columns: Sequence[ShowColumn], over: str = "") -> Iterator[_Column]:
        for column in columns:
            step, label = self.steps.get(column.path), column.label(self.language) if column.label else ""
            if column.columns:
                yield from self._shown(column.columns, label)
            elif column.aspect and self._level(column.path):
                yield self._check(column.path, column.aspect, label or ASPECTS[column.aspect](self.language))
            elif not column.aspect and isinstance(step, InputStep | LetStep):
                is_bare = over and label[:1].islower()
                yield self._value(step, Text(f"{over}: {label}", f"{over}: {label}") if is_bare else column.label)

    def _usual(self) -> list[_Column]:
        """With nothing said, all that has a label, and the requirements in rows."""
        means = tuple(f"{path}." for path, step in self.steps.items() if step.kind == "means")
        columns = []
        for step, outer in self._placed():
            if isinstance(step, InputStep | LetStep) and step.label and step.kind != "detail":
                columns += [self._value(step)] * (not step.path.startswith(means) and not is_standard(step))
            elif step.kind == "require" and self._level(path := f"{outer}.{step.name}"):
                columns += [self._check(path, each, ASPECTS[each](self.language)) for each in ("limit", "verdict")]
        return list({(column.level, column.key): column for column in columns}.values())

    def _placed(self) -> Iterator[tuple[Step, str]]:
        """Each step, with the path of the rows or the group that it stands in."""
        outer: dict[int, str] = {}
        for step in self.all:
            own = step.path if step.kind in ("repeat", "each", "group", "means") else outer.get(step.id, "")
            outer |= dict.fromkeys((inner.id for inner in step.steps), own)
            yield step, outer.get(step.id, "")

    def _lines(self, columns: Sequence[_Column]) -> Iterator[Block]:
        yield _line("if " + " or ".join(f"data.{column.key}" for column in columns))
        yield Facts([(column.title, [f'{{{{ data.{column.key} or "—" }}}}']) for column in columns])
        yield _line("endif")

    def _rows(self, level: str) -> str:
        outer = self._level(level)
        return (_row_name(outer) if outer else "data") + "." + level[len(outer) :].lstrip(".")

    def _tables(self, level: str, columns: Sequence[_Column]) -> Iterator[Block]:
        row, outer, repeat = _row_name(level), self._level(level), self.steps[level]
        loops: list[str] = []
        while outer:
            loops.insert(0, f"for {_row_name(outer)} in {self._rows(outer)}")
            outer = self._level(outer)
        yield from map(_line, loops)
        names = repeat.titles if repeat.kind == "repeat" else ()
        titles = [column for column in columns if column.key in names]
        others = [column for column in columns if column not in titles] or titles
        size = -(-len(others) // -(-len(others) // (_MOST_COLUMNS - max(len(titles), 1))))
        for start in range(0, len(others), size):
            telling = others[start : start + size]
            own = list(dict.fromkeys([*titles, *telling]))
            keys = ", ".join(f'"{column.key}"' for column in telling)
            rows = f"{self._rows(level)} | having({keys})"
            head = [column.title + (column.unit and f", {column.unit}") for column in own]
            cells = [f'{row}.{column.key}{".number" * bool(column.unit)} or "—"' for column in own]
            if not titles:
                head, cells = [_literal(repeat.title(self.language)), *head], [f"{row}.name", *cells]
            yield _line(f"if {rows}")
            yield from self._caption(level)
            yield _loop(f"{row} in {rows}", head, cells, "c" * len(head))
            yield _line("endif")
        yield from [_line("endfor")] * len(loops)

    def _caption(self, level: str) -> Iterator[Block]:
        outer, group = self._level(level), self.steps.get(level.rpartition(".")[0])
        words = [f"{{{{ {_row_name(outer)}.title }}}}"] * bool(outer)
        words += [_literal(group.title(self.language))] if group and group.kind == "group" and group.label else []
        yield from [Paragraph([Styled(". ".join(words), "emphasis")], "caption")] * bool(words)

    def guide(self) -> Iterator[Block]:
        yield _line("if false")
        yield Heading([self.say("The names of this methodology", "Имена этой методики")], 1)
        yield Paragraph([_GUIDE(self.language)])
        names = {}
        for step, outer in self._placed():
            if isinstance(step, InputStep | LetStep) and step.label:
                names[step.path] = self._value(step)
            elif isinstance(step, BudgetStep) or (isinstance(step, CheckStep) and step.kind == "require"):
                key = f"{outer}.{'budgets' if isinstance(step, BudgetStep) else 'checks'}.{step.name}"
                names[key] = self._column(f"{outer}.{step.name}", step.title(self.language), key=key)
        for level, alike in groupby(sorted(names.values(), key=lambda each: each.level), lambda each: each.level):
            row = _row_name(level) if level else "data"
            yield from [Paragraph([Styled(f"for {row} in {self._rows(level)}", "strong")], "caption")] if level else ()
            yield Table([], [[[f"{row}.{column.key}"], [column.title]] for column in alike], "ll")
        yield _line("endif")
