"""Checking an editor's text, with every fault placed in that text."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from poverka.authoring.examples import EXAMPLES_SUFFIX
from poverka.checker import Analysis, analyse
from poverka.checker.modules import every_statement
from poverka.checker.names import Module
from poverka.editor.vouching import vouched
from poverka.errors import Diagnostic, Mark, PoverkaError
from poverka.loading.sources import Finder, finder_beside
from poverka.shipped import SUFFIX
from poverka.support import limits
from poverka.syntax.parser import parse
from poverka.syntax.tree import Source, Statement
from poverka.text import Text


@dataclass(frozen=True, slots=True)
class Fault:
    diagnostic: Diagnostic
    mark: Mark
    """Its place in the editor's text: for a fault of another file, the `use` that brings that file in."""


@dataclass(frozen=True, slots=True)
class Checked:
    path: Path
    source: Source
    statements: list[Statement]
    analysis: Analysis
    """For a file of examples, that of its methodology."""
    faults: list[Fault]
    consulted: dict[str, tuple[str, str] | None] = field(default_factory=dict)
    """The file and the text that each name of a library stood for."""

    def is_current(self, unsaved: Mapping[Path, Source]) -> bool:
        """Whether the other files are still as this check saw them."""
        find = finder_beside(methodology_of(self.path), unsaved)
        return all(_identity(readable(find, name)) == seen for name, seen in self.consulted.items())


def source_of(path: Path, text: str) -> Source:
    """Line ends are made `\\n`, which moves no line and no column."""
    return Source(str(path), text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n"), is_saved=False)


def methodology_of(path: Path) -> Path:
    """The file itself or, for `examples/ID/*.examples`, `ID.method`."""
    return path.parent.parent.parent / f"{path.parent.name}{SUFFIX}" if path.suffix == EXAMPLES_SUFFIX else path


def check_text(path: Path, text: str, unsaved: Mapping[Path, Source] | None = None) -> Checked:
    """All that the server does for a changed text. Unchanged libraries and statements are not parsed again."""
    source, main = source_of(path, text), methodology_of(path)
    beside = finder_beside(main, unsaved)
    consulted: dict[str, tuple[str, str] | None] = {}

    def find(name: str) -> Source | None:
        consulted[name] = None
        found = beside(name)
        consulted[name] = _identity(found)
        return found

    if len(text) > limits.METHOD_BYTES.most:
        hint = Text("move a part of it into a library", "вынесите часть в библиотеку")
        refusal = source.error("limit", 0, 1, limits.METHOD_BYTES.refusal, hint)
        empty = source_of(path, "")
        return Checked(path, empty, [], analyse(main.stem, empty, find), [Fault(refusal, refusal.marks[0])])
    if main != path:
        faults: list[Diagnostic] = []
        statements = parse(source, faults)
        analysis = analyse(main.stem, readable(find, main.stem) or Source(str(main), ""), find)
        return Checked(path, source, statements, analysis, [Fault(d, d.marks[0]) for d in faults], consulted)
    analysis = analyse(path.stem, source, find, vouched)
    return Checked(path, source, analysis.module.statements, analysis, list(_placed(analysis)), consulted)


def readable(find: Finder, name: str) -> Source | None:
    try:
        return find(name)
    except PoverkaError:
        return None


def _identity(source: Source | None) -> tuple[str, str] | None:
    return (source.file, source.text) if source else None


def _placed(analysis: Analysis) -> Iterator[Fault]:
    source = analysis.module.source
    entrances: dict[str, Mark] = {}
    for diagnostic in analysis.diagnostics:
        first = diagnostic.marks[0]
        if diagnostic.file == source.file:
            yield Fault(diagnostic, first)
            continue
        entrances = entrances or _entrances(analysis.module)
        where = f"{Path(diagnostic.file).name}:{first.line}: "
        mark = entrances.get(diagnostic.file) or source.mark(0, len(source.text))
        yield Fault(replace(diagnostic, message=where + diagnostic.message), mark)


def _entrances(main: Module) -> dict[str, Mark]:
    """For each file, the `use` or `include` that names it, or else the first that leads to it."""
    waiting = [
        (module, statement.mark(statement.node.children[0]))
        for statement in every_statement(main.statements)
        if (module := _module_named(main, statement))
    ]
    entrances: dict[str, Mark] = {}
    for module, mark in waiting:
        if module.source.file not in entrances:
            entrances[module.source.file] = mark
            waiting += [(other, mark) for other in (*module.used.values(), *module.included.values()) if other]
    return entrances


def _module_named(within: Module, statement: Statement) -> Module | None:
    """The file that a `use`, or an `include` that needs no `use`, brings in."""
    if statement.kind == "use":
        return within.used.get(statement.name or statement.node.word("ID"))
    return within.included.get(statement.node.word("ID")) if statement.kind == "include" else None
