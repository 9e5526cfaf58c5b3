"""The file of a journal: one writer, and each line synced before it takes effect."""

import contextlib
import io
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Self

from poverka.errors import PoverkaError
from poverka.journal.lines import NOT_A_JOURNAL, Aside, Lines
from poverka.runtime.history import Event
from poverka.support import limits
from poverka.support.files import file_error, write_whole
from poverka.text import Text

if TYPE_CHECKING:
    from filelock import BaseFileLock

_IN_USE = Text("another run has this journal open", "этот журнал открыт в другой поверке")
_CHANGED = Text("another program has changed the journal", "журнал изменён другой программой")


class JournalFile:
    """It has two locks: one on the name, which outlasts a rewriting, and one on the file, which outlasts a renaming."""

    def __init__(self, path: Path, *, existing: bool = False) -> None:
        try:
            (path if existing else path.parent).stat()
            self.path, self._real = path, path.resolve()
        except (OSError, ValueError, RuntimeError) as error:
            raise file_error(path, error) from None
        self._lock = _name_lock(self._real)
        self._handles: list[io.FileIO] = []
        """The last is the journal. Those before it were moved away during the run, and stay locked."""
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
            raise PoverkaError(f"{self.path}: " + _IN_USE) from None
        except OSError as error:
            raise file_error(self.path, error) from None
        try:
            yield self
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        while self._handles:
            self._handles.pop().close()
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

    def read(self) -> bytes:
        """Open what has the name now, and lock it."""
        try:
            file = self._open()
            if os.fstat(file.fileno()).st_size > limits.RECORD_BYTES.most:
                raise PoverkaError(f"{self.path}: " + limits.RECORD_BYTES.refusal)
            return file.readall()
        except OSError as error:
            raise file_error(self.path, error) from None

    def follow(self, lines: Lines, found: bytes) -> None:
        self._lines, self._size, self._exact = lines, len(found), found == lines.content

    @property
    def folder(self) -> Path:
        return self._real.parent

    def require_open(self) -> None:
        if not self._lock.is_locked:
            raise PoverkaError(f"{self.path}: " + Text("the journal is closed", "журнал закрыт"))

    def append(self, item: Event | Aside) -> None:
        self.require_open()
        line = self._lines.line_for(item)
        try:
            if self._find() and self._exact:
                self._extend(line)
            else:
                self._rewrite(line)
        except OSError as error:
            raise file_error(self.path, error) from None
        self._lines.add(line)

    def _open(self) -> io.FileIO:
        if self._real.exists() and not self._real.is_file() and not self._real.is_dir():
            raise PoverkaError(f"{self.path}: " + NOT_A_JOURNAL)
        try:
            file = io.FileIO(self._real, "r+")
        except OSError:
            file = io.FileIO(self._real, "r")
        if _is_locked_by_another(file):
            file.close()
            raise PoverkaError(f"{self.path}: " + _IN_USE)
        self._handles.append(file)
        return file

    def _find(self) -> bool:
        """Follow a journal that was renamed. False if it was deleted or left its folder, and is to be written again."""
        file = self._handles[-1] if self._handles else None
        if file is None or not _is_named(self._real, file):
            renamed = (each for each in self._real.parent.iterdir() if file and _is_named(each, file))
            # An editor that saves a file may rename it to a backup first.
            if not self._real.exists():
                if (found := next(renamed, None)) is None:
                    return False
                self.path, self._real = found, found
            elif self.read() != self._lines.content:
                self._handles.pop().close()
                raise PoverkaError(f"{self.path}: " + _CHANGED)
        if os.fstat(self._handles[-1].fileno()).st_size != self._size:
            raise PoverkaError(f"{self.path}: " + _CHANGED)
        return True

    def discard(self) -> None:
        self._find()
        while self._handles:
            self._handles.pop().close()
        self._real.unlink()

    def _require_room(self, line: bytes) -> None:
        if len(self._lines.content) + len(line) > limits.RECORD_BYTES.most:
            raise PoverkaError(f"{self.path}: " + limits.RECORD_BYTES.refusal)

    def _extend(self, line: bytes) -> None:
        self._require_room(line)
        if not self._handles[-1].writable():
            self._handles.pop().close()
            if not self._open().writable():
                raise PermissionError
        file = self._handles[-1]
        try:
            file.seek(self._size)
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
        if self._handles and _is_named(self._real, self._handles[-1]):
            # Windows does not replace a file that is open.
            self._handles.pop().close()
        try:
            write_whole(self._real, bytes(self._lines.content + line), over_journal=True)
        finally:
            with contextlib.suppress(OSError):
                self._open()
        self._size, self._exact = len(self._lines.content) + len(line), True
        if sys.platform != "win32":
            # The name is on disk only once its folder is. Some file systems cannot sync a folder.
            with contextlib.suppress(OSError):
                folder = os.open(self._real.parent, os.O_RDONLY)
                try:
                    os.fsync(folder)
                finally:
                    os.close(folder)


def _name_lock(real: Path) -> "BaseFileLock":
    from filelock import FileLock

    return FileLock(real.parent / f".{real.name}.lock", thread_local=False)


def _is_locked_by_another(file: io.FileIO) -> bool:
    """Takes the lock if it is free. Windows needs none, since it does not rename a file that is open."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            # Any other error says that the file system has no such locks.
            return isinstance(error, BlockingIOError)
    return False


def _is_named(path: Path, file: io.FileIO) -> bool:
    try:
        return os.path.samestat(path.lstat(), os.fstat(file.fileno()))
    except OSError:
        return False
