"""A run that is kept in a journal, with what its application and the console keep beside it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

from poverka.errors import DataError, PoverkaError
from poverka.journal.disk import JournalFile
from poverka.journal.extras import Extras, plain_extras
from poverka.journal.lines import Aside, Header, Lines, Parsed, damaged, parse_journal
from poverka.journal.numbering import Numbering
from poverka.journal.related import RelatedFiles
from poverka.loading.plans import plan_of_sources
from poverka.method import FilePath
from poverka.runtime.history import Event
from poverka.runtime.program import Program
from poverka.runtime.recorder import now
from poverka.runtime.run import Run
from poverka.text import Text
from poverka.version import __version__


class Journal:
    """Made by `create` or `open`. While it is open, an action of `run` that cannot be saved is not taken."""

    def __init__(
        self, file: JournalFile, run: Run, extras: dict[str, Any], asides: list[Aside], torn: bool = False
    ) -> None:
        self._file, self.run = file, run
        self.torn = torn
        """The file ended in half a line: the action that was being saved then is not in the run."""
        changed = (aside.extras for aside in reversed(asides) if aside.extras is not None)
        self._extras = Extras(next(changed, extras), lambda new: file.append(Aside("extras", new)))
        # These two are the console's, and no part of the Python interface.
        self.related, self.numbering = RelatedFiles(file, run, asides), Numbering(run, asides, file.append)
        run._keep = self._keep

    @property
    def path(self) -> Path:
        return self._file.path

    @property
    def extras(self) -> dict[str, Any]:
        """The caller's own JSON data. A change, at any depth, is on disk at once, or is refused with PoverkaError."""
        return self._extras.tree

    @extras.setter
    def extras(self, extras: Mapping[str, object]) -> None:
        self._extras.replace(extras)

    @classmethod
    def create(cls, path: FilePath, run: Run, extras: Mapping[str, object] | None = None) -> Self:
        """Keep a run, with all that it has so far, in a new file. `extras` is the caller's own JSON data."""
        if run._keep:
            raise PoverkaError(Text("this run has a journal already", "у этой поверки уже есть журнал"))
        methodology, history, lines = run._program.plan.methodology, run._history, Lines()
        plain = plain_extras(extras or {})
        header = Header(
            1, __version__, now(), methodology.main, run._as_printed, plain, history.opening, methodology.sources
        )
        for item in (header, *history.events):
            lines.add(lines.line_for(item))  # type: ignore[arg-type]
        with JournalFile(Path(path)).held() as file:
            file.begin(lines)
            return cls(file, run, plain, [])

    @classmethod
    def open(cls, path: FilePath) -> Self:
        """The run where it stopped, under the methodology's text that it began with."""
        with JournalFile(Path(path), existing=True).held() as file:
            content = file.read()
            try:
                parsed = parse_journal(content)
                run = _run_of(parsed)
            except PoverkaError as error:
                raise PoverkaError(f"{path}: " + error.message) from None
            file.follow(parsed.lines, content)
            return cls(file, run, parsed.header.extras, parsed.asides, parsed.torn)

    def _keep(self, event: Event) -> None:
        self._file.require_open()
        self.related.withdraw_records()
        self._file.append(event)

    def close(self) -> None:
        """Free the file for another process. The run can still be read, but takes no more actions."""
        self._file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()


def _run_of(parsed: Parsed) -> Run:
    header = parsed.header
    program = Program(plan_of_sources(header.main, header.sources))
    run = Run(program, header.opening.answers(program.form), header.as_printed)
    for number, event in parsed.events.items():
        try:
            run._play(event)
        except DataError as error:
            raise damaged(number, error.message) from None
    run._restart()
    return run
