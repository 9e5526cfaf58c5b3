"""The files that belong with a journal: its methodology's, and the records and documents that were made from it."""

import contextlib
import hashlib
import json
import os
from collections.abc import Iterable
from itertools import count
from pathlib import Path
from typing import Any

from poverka.errors import PoverkaError
from poverka.journal.disk import JournalFile
from poverka.journal.lines import Aside
from poverka.loading.sources import finder_beside, locate, read_source
from poverka.record import Record
from poverka.record.digest import digest_of
from poverka.record.saving import is_same_verification, save_record, stored_tree
from poverka.runtime.run import Run
from poverka.shipped import SUFFIX, shipped_ids
from poverka.support import limits
from poverka.support.files import file_error, read_bytes, write_whole
from poverka.text import Text

_HEADING = (
    "OUTDATED: the run was changed after this record was saved.\n"
    "УСТАРЕЛО: после сохранения этой записи поверка изменена.\n"
).encode()
_WITHDRAWN = Text(
    "The run has changed, so {path} no longer holds. It is set aside as {kept}.",
    "Поверка изменена, поэтому файл {path} устарел. Он переименован в {kept}.",
)
_LEFT = Text(
    "The run has changed, so {path} no longer holds. Delete it: it cannot be set aside, as it may be open.",
    "Поверка изменена, поэтому файл {path} устарел. Удалите его: переименовать не удалось (возможно, он открыт).",
)
_NOT_WITHDRAWN = Text(
    "the saved record would no longer hold, and cannot be set aside: ",
    "сохранённая запись стала бы неверной, а убрать её не удаётся: ",
)
_CHANGED = Text(
    "The methodology has changed since this run began ({files}). The run goes on with the text that it began with; "
    "for the new text, start a new run.",
    "С начала этой поверки методика изменилась ({files}). Поверка продолжается по прежнему тексту; "
    "чтобы работать по новому, начните её заново.",
)


class RelatedFiles:
    def __init__(self, file: JournalFile, run: Run, asides: list[Aside]) -> None:
        self._file, self._run = file, run
        self._asides = [aside for aside in asides if aside.path]
        self._saved = {self._path(aside): aside.digest for aside in self._asides if aside.aside == "record"}
        """The records that may be on disk, each with its digest."""
        self._documents = {self._path(aside): aside.digest for aside in self._asides if aside.aside == "document"}
        self._events = len(run._history.events)
        self._set_aside: dict[Path, tuple[dict[str, Any], Text]] = {}
        self.notices: list[Text] = []
        """What has happened to records, for the verifier."""

    @property
    def destination(self) -> Path | None:
        """Where the record was asked to go."""
        return self._last("destination")

    @property
    def default_destination(self) -> Path:
        return self._file.path.with_name(self._file.path.stem + ".record.json")

    def set_destination(self, path: Path) -> None:
        if self._stored(path) != self._stored(self.destination):
            self._keep(Aside("destination", path=self._stored(path)))

    def set_methodology(self, path: Path) -> None:
        self._keep(Aside("methodology", path=self._stored(path)))

    def discard_if_unused(self) -> bool:
        """Remove the journal if nothing has happened in the run since it was opened."""
        if len(self._run._history.events) == self._events:
            with contextlib.suppress(OSError, PoverkaError):
                self._file.discard()
                return True
        return False

    # ---- Records

    def save(self, record: Record, path: Path) -> None:
        """The journal is told first, so that no record is on disk which it does not know."""
        is_own, digest, text = self.holds(path), digest_of(record), record.to_json()
        with contextlib.suppress(PoverkaError):
            self._keep(Aside("record", path=self._stored(path), digest=digest))
        if is_own:
            write_whole(path, text.encode())
        elif notice := save_record(path, text):
            self.notices.append(notice)
        self._saved[self._path(Aside("record", path=self._stored(path)))] = digest
        if record.verdict != "incomplete":
            self._drop_replaced(json.loads(text))

    def _drop_replaced(self, tree: dict[str, Any]) -> None:
        """What this sitting has set aside goes once the same instrument has a new record of that day."""
        for kept, (old, notice) in [*self._set_aside.items()]:
            if is_same_verification(old, tree):
                with contextlib.suppress(OSError):
                    kept.unlink()
                    self.notices.remove(notice)
                    del self._set_aside[kept]

    def holds(self, path: Path) -> bool:
        """Whether the file is a record of this run."""
        tree = stored_tree(path)
        digests = {aside.digest for aside in self._asides if aside.aside == "record"}
        return bool(tree) and (str(tree.get("digest")) in digests or self._has_own_answers(tree.get("inputs")))

    def _has_own_answers(self, inputs: object) -> bool:
        """A record that the journal was not told of is known by the answers in it, and their times."""
        history = self._run._history
        own = [(each.address, each.entered, each.time) for each in history.events]
        own += [(each.address, each.entered, each.time) for each in history.opening.inputs]
        entries = [each for each in inputs if isinstance(each, dict)] if isinstance(inputs, list) else []
        given = [each for each in entries if each.get("source") in ("typed", "instrument", "data")]
        keys = [(each.get("address"), each.get("entered"), each.get("time", "")) for each in given]
        return any(time for _, _, time in keys) and all(key in own for key in keys)

    def look_for_records(self, *paths: Path | None) -> None:
        """Also where the journal does not say that there is one, as one of the first release never does."""
        self._saved |= {path: "" for path in (self.default_destination, *paths) if path and path not in self._saved}

    def withdraw_records(self) -> None:
        """Before the run changes. Raises PoverkaError if a record of it would stay on disk."""
        for path in [*self._saved]:
            tree = stored_tree(path)
            if (tree.get("verdict") != "incomplete" or tree.get("instruments")) and self.holds(path):
                try:
                    kept = _set_aside(path)
                except PoverkaError as error:
                    raise PoverkaError(_NOT_WITHDRAWN + error.message) from None
                self.notices.append(_WITHDRAWN.format(path=path, kept=kept))
                self._set_aside[kept] = tree, self.notices[-1]
            del self._saved[path]
        self._withdraw_documents()

    # ---- Documents

    def add_documents(self, paths: Iterable[Path]) -> None:
        for path in paths:
            with contextlib.suppress(PoverkaError):
                self._keep(Aside("document", path=self._stored(path), digest=_file_digest(path)))

    def _withdraw_documents(self) -> None:
        """One that somebody has changed or replaced is theirs. One that a viewer holds open must not stop the run."""
        for path, digest in self._documents.items():
            if _file_digest(path) == digest:
                try:
                    self.notices.append(_WITHDRAWN.format(path=path, kept=path.rename(_outdated_name(path))))
                except OSError:
                    self.notices.append(_LEFT.format(path=path))
        self._documents.clear()

    # ---- The methodology

    def methodology_notice(self) -> Text | None:
        methodology = self._run._program.plan.methodology
        path = self._last("methodology")
        if path is None:
            beside = self._file.path.with_name(methodology.main + SUFFIX)
            is_shipped = methodology.id in shipped_ids() and not os.path.isfile(beside)  # noqa: PTH113
            path = locate(methodology.id) if is_shipped else beside
            if not os.path.isfile(path):  # noqa: PTH113
                return None
        find, changed = finder_beside(path), []
        for name, text in methodology.sources.items():
            try:
                today = read_source(path) if name == methodology.main else find(name)
            except PoverkaError:
                today = None
            if today is None or today.text != text:
                changed.append(path.name if name == methodology.main else name + SUFFIX)
        return _CHANGED.format(files=", ".join(changed)) if changed else None

    # ---- Paths

    def _keep(self, aside: Aside) -> None:
        self._file.append(aside)
        self._asides.append(aside)

    def _last(self, kind: str) -> Path | None:
        return next((self._path(aside) for aside in reversed(self._asides) if aside.aside == kind), None)

    def _stored(self, path: Path | None) -> str:
        """A folder can be moved with its journal and records."""
        if path is None:
            return ""
        whole, folder = Path(os.path.realpath(path.parent), path.name), self._file.folder
        return (whole.relative_to(folder) if whole.is_relative_to(folder) else whole).as_posix()

    def _path(self, aside: Aside) -> Path:
        """As short as the journal's own path, for messages."""
        named = self._file.path.parent
        return (named if Path(os.path.realpath(named)) == self._file.folder else self._file.folder) / aside.path


def _file_digest(path: Path) -> str:
    try:
        return hashlib.sha256(read_bytes(path, limits.RECORD_BYTES)).hexdigest()
    except PoverkaError:
        return "-"


def _outdated_name(path: Path) -> Path:
    names = (path.with_name(path.name + ".outdated" + f"-{number}" * (number > 1)) for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _set_aside(path: Path) -> Path:
    """Under a heading that keeps any program from reading it as a record."""
    kept = _outdated_name(path)
    write_whole(kept, _HEADING + read_bytes(path, limits.RECORD_BYTES))
    try:
        path.unlink()
    except OSError as error:
        with contextlib.suppress(OSError):
            kept.unlink()
        raise file_error(path, error) from None
    return kept
