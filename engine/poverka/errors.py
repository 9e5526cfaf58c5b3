"""The errors that the product raises. Each can be told in either language."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from poverka.text import Language, Text, as_text, joined


class PoverkaError(Exception):
    """Bad methodology, data or call. `message` has both languages; `str()` gives the English."""

    def __init__(self, message: Text) -> None:
        super().__init__(message)
        self.message = message


@dataclass(frozen=True, slots=True)
class Problem:
    """One fault in the data: the input's address (empty for a whole file) and the cause."""

    address: str
    cause: Text
    place: Text | None = None
    """Where the value stands in its file, if the format can tell: a sheet and a cell, or a line."""

    @property
    def message(self) -> Text:
        return joined(": ", [part for part in (self.place, self.address, self.cause) if part])


_QUOTED = re.compile(r"(?<!\w)'.*?'(?!\w)|\(.*?\)|[0-9]+", re.DOTALL)
_TOLD_APART, _NAMED = 3, 12


def _each_cause_once(problems: Sequence[Problem]) -> Iterator[Text]:
    """Many faults that differ only in their values are told as the first, with the places of the rest."""
    causes = [_QUOTED.sub("", problem.cause.en) for problem in problems]
    alike: dict[str, list[Problem]] = {}
    for cause, problem in zip(causes, problems, strict=True):
        alike.setdefault(cause, []).append(problem)
    for cause, problem in zip(causes, problems, strict=True):
        if len(alike[cause]) <= _TOLD_APART:
            yield problem.message
        elif problem is alike[cause][0]:
            places = [each.place or each.address for each in alike[cause][1 : _NAMED + 1]]
            count = len(alike[cause]) - 1
            words = Text(f". Likewise in {count} more: ", f". То же ещё в {count}: ")
            yield problem.message + words + _shortened(places) + ("…" if count > _NAMED else "")


def _shortened(places: Sequence[Text | str]) -> Text:
    """The words that a place shares with the one before it are not repeated: cell A2, A3."""

    def listed(names: list[str]) -> str:
        heads = [name[: name.rfind(" ") + 1] for name in names]
        shared = (head if head == before else "" for head, before in zip(heads, ["", *heads], strict=False))
        return ", ".join(map(str.removeprefix, names, shared))

    return Text(listed([as_text(each).en for each in places]), listed([as_text(each).ru for each in places]))


class DataError(PoverkaError):
    """Data that cannot be taken, with every fault found."""

    def __init__(self, problems: Sequence[Problem], file: str = "") -> None:
        self.problems = tuple(problems)
        self.file = file
        prefix = as_text(f"{file}: " if file else "")
        super().__init__(joined("\n", [prefix + message for message in _each_cause_once(problems)]))

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.problems, self.file)


class EvaluationError(DataError):
    """A calculation that has no result for these data, such as a lookup outside a table."""


@dataclass(frozen=True, slots=True)
class Mark:
    """An underlined stretch of one source line. Lines and columns count from 1."""

    line: int
    column: int
    length: int
    source: str
    note: Text | None = None


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """A fault or a doubt in a methodology's text. The first mark is its place."""

    code: str
    file: str
    marks: tuple[Mark, ...]
    message: Text
    hint: Text
    severity: Literal["error", "warning"] = "error"

    def render(self, language: Language) -> str:
        first = self.marks[0]
        word = Text("error", "ошибка") if self.severity == "error" else Text("warning", "предупреждение")
        lines = [f"{self.file}:{first.line}:{first.column}: {word(language)}: {self.message(language)}"]
        width = max(len(str(mark.line)) for mark in self.marks) + 2
        shown = None
        for mark in self.marks:
            source, indent, length = _excerpt(mark)
            if (mark.line, source) != shown:
                lines.append(f"{mark.line:>{width}} | {source}")
            shown = (mark.line, source)
            note = f" {mark.note(language)}" if mark.note else ""
            lines.append(f"{'':>{width}} | {' ' * indent}{'^' * length}{note}")
        lines.append(f"{'':>{width}} = {Text('hint', 'подсказка')(language)}: {self.hint(language)}")
        return "\n".join(lines)


def _excerpt(mark: Mark, widest: int = 160) -> tuple[str, int, int]:
    """The part of a long line around its mark, with the mark's offset and length in it."""
    start = 0 if mark.column < widest - 20 else mark.column - widest // 2
    source = "".join(c if c.isprintable() else " " for c in mark.source[start : start + widest])
    indent = mark.column - 1 - start
    return source, indent, max(1, min(mark.length, widest - indent))


class MethodError(PoverkaError):
    """A methodology that does not pass its check, with every fault found."""

    def __init__(self, diagnostics: Sequence[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__(joined("\n\n", [Text(d.render("en"), d.render("ru")) for d in diagnostics]))

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.diagnostics,)
