"""A journal on disk: one writer, and each event synced before it takes effect."""

import contextlib
import os
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Self

from poverka.errors import DataError, PoverkaError
from poverka.journal.lines import Header, Lines, Parsed, damaged, parse_journal
from poverka.loading.plans import plan_of_sources
from poverka.method import FilePath
from poverka.runtime.history import Event
from poverka.runtime.program import Program
from poverka.runtime.recorder import now
from poverka.runtime.run import Run
from poverka.support import limits
from poverka.support.files import file_error, read_bytes, write_whole
from poverka.text import Text
from poverka.version import __version__


class Journal:
    """Made by `create` or `open`. While it is open, an action of `run` that cannot be saved is not taken."""

    def __init__(self, file: "_File", run: Run, extras: Mapping[str, object], torn: bool = False) -> None:
        self._file = file
        self.path, self.run, self.extras = file.path, run, extras
        self.torn = torn
        """The file ended in half a line: the action that was being saved then is not in the run."""
        run._keep = file.append

    @classmethod
    def create(cls, path: FilePath, run: Run, extras: Mapping[str, object] | None = None) -> Self:
        """Keep a run, with all that it has so far, in a new file. `extras` is the caller's own JSON data."""
        if run._keep:
            raise PoverkaError(Text("this run has a journal already", "у этой поверки уже есть журнал"))
        methodology, history, lines = run._program.plan.methodology, run._history, Lines()
        extras = dict(extras or {})
        header = Header(
            1, __version__, now(), methodology.main, run._as_printed, extras, history.opening, methodology.sources
        )
        for item in (header, *history.events):
            lines.add(lines.line_for(item))  # type: ignore[arg-type]
        with _File(Path(path)).held() as file:
            file.begin(lines)
            return cls(file, run, extras)

    @classmethod
    def open(cls, path: FilePath) -> Self:
        """The run where it stopped, under the methodology's text that it began with."""
        with _File(Path(path), existing=True).held() as file:
            content = read_bytes(file.path, limits.RECORD_BYTES)
            try:
                parsed = parse_journal(content)
                run = _run_of(parsed)
            except PoverkaError as error:
                raise PoverkaError(f"{path}: " + error.message) from None
            file.follow(parsed.lines, content)
            return cls(file, run, parsed.header.extras, parsed.torn)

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


class _File:
    def __init__(self, path: Path, *, existing: bool = False) -> None:
        from filelock import FileLock

        try:
            (path if existing else path.parent).stat()
            self.path, self._real = path, path.resolve()
        except (OSError, ValueError, RuntimeError) as error:
            raise file_error(path, error) from None
        self._lock = FileLock(self._real.parent / f".{self._real.name}.lock", thread_local=False)
        self._lines = Lines()
        self._size = 0
        """As this process left the file."""
        self._exact = True
        """The file holds `_lines` and nothing else, so a line can be added to its end."""

    @contextlib.contextmanager
    def held(self) -> Iterator[Self]:
        """Take the lock, and keep it unless the block fails. The system frees it when the process dies."""
        try:
            self._lock.acquire(timeout=0)
        except TimeoutError:
            cause = Text("another run has this journal open", "этот журнал открыт в другой поверке")
            raise PoverkaError(f"{self.path}: " + cause) from None
        except OSError as error:
            raise file_error(self.path, error) from None
        try:
            yield self
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        if self._lock.is_locked:
            with contextlib.suppress(OSError):
                Path(self._lock.lock_file).unlink()
            self._lock.release()

    def begin(self, lines: Lines) -> None:
        if os.path.lexists(self._real):
            cause = Text(
                "the file exists; choose another name, or go on with it by poverka resume",
                "файл уже есть; выберите другое имя или продолжите поверку командой poverka resume",
            )
            raise PoverkaError(f"{self.path}: " + cause)
        self._lines = lines
        self._rewrite(b"")

    def follow(self, lines: Lines, found: bytes) -> None:
        self._lines, self._size, self._exact = lines, len(found), found == lines.content

    def append(self, event: Event) -> None:
        if not self._lock.is_locked:
            raise PoverkaError(f"{self.path}: " + Text("the journal is closed", "журнал закрыт"))
        line = self._lines.line_for(event)
        try:
            # A journal that was deleted under a running verification is written again.
            size = self._real.stat().st_size if self._real.exists() else None
            if size not in (None, self._size):
                cause = Text("another program has changed the journal", "журнал изменён другой программой")
                raise PoverkaError(f"{self.path}: " + cause)
            if self._exact and size:
                self._extend(line)
            else:
                self._rewrite(line)
        except OSError as error:
            raise file_error(self.path, error) from None
        self._lines.add(line)

    def _require_room(self, line: bytes) -> None:
        if len(self._lines.content) + len(line) > limits.RECORD_BYTES.most:
            raise PoverkaError(f"{self.path}: " + limits.RECORD_BYTES.refusal)

    def _extend(self, line: bytes) -> None:
        self._require_room(line)
        with self._real.open("ab", buffering=0) as file:
            try:
                written = 0
                while written < len(line):
                    written += file.write(line[written:])
                os.fsync(file.fileno())
            except OSError:
                with contextlib.suppress(OSError):
                    file.truncate(self._size)
                raise
            finally:
                self._size = os.fstat(file.fileno()).st_size
                self._exact = self._size == len(self._lines.content)
        self._exact = True

    def _rewrite(self, line: bytes) -> None:
        self._require_room(line)
        write_whole(self._real, bytes(self._lines.content + line))
        self._size, self._exact = len(self._lines.content) + len(line), True
        if sys.platform != "win32":
            # The name is on disk only once its folder is. Some file systems cannot sync a folder.
            with contextlib.suppress(OSError):
                folder = os.open(self._real.parent, os.O_RDONLY)
                try:
                    os.fsync(folder)
                finally:
                    os.close(folder)
