"""Reading text as labs save it, and writing a file whole or not at all."""

import codecs
import contextlib
import os
import re
from pathlib import Path

from poverka.errors import PoverkaError
from poverka.support.limits import Limit
from poverka.text import Text

_MARKED_ENCODINGS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BLOCK = 1 << 20


def read_bytes(path: Path, limit: Limit) -> bytes:
    content = bytearray()
    try:
        with path.open("rb") as file:
            while len(content) <= limit.most and (block := file.read(_BLOCK)):
                content += block
    except (OSError, ValueError) as error:
        raise file_error(path, error) from None
    if len(content) > limit.most:
        raise PoverkaError(f"{path}: " + limit.refusal)
    return bytes(content)


def read_text(path: Path, limit: Limit) -> str:
    return text_of(path, read_bytes(path, limit))


def text_of(path: Path, content: bytes) -> str:
    try:
        return decode(content)
    except UnicodeError:
        cause = Text(
            "not text in UTF-8, UTF-16 or Windows-1251; save it as UTF-8",
            "это не текст в UTF-8, UTF-16 или Windows-1251; сохраните файл в UTF-8",
        )
        raise PoverkaError(f"{path}: " + cause) from None


def decode(content: bytes) -> str:
    """Text with `\\n` line ends, from UTF-8, UTF-16, UTF-32 or a code page. Raises UnicodeError."""
    encoding = next((name for mark, name in _MARKED_ENCODINGS if content.startswith(mark)), None)
    if encoding is None and b"\0" in content[:200]:
        encoding = "utf-16-be" if content[:200:2].count(0) > content[1:200:2].count(0) else "utf-16-le"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        # UTF-8 with a damaged byte would read as nonsense in Windows-1251.
        mended = content.decode("utf-8", "replace")
        if encoding or len(mended) - len(mended.encode("ascii", "ignore")) > 4 * mended.count("\ufffd"):
            raise
        text = content.decode(code_page(content))
    return text.replace("\r\n", "\n").replace("\r", "\n")


def code_page(content: bytes) -> str:
    """Windows-1251, unless the words make sense only in that of DOS or in the Western one."""
    content = content[:_BLOCK]

    def russian_letters(page: str) -> int:
        words = re.findall("[А-яЁё]{3,}", content.decode(page, "replace"))
        return sum(len(word) for word in words if len(set(word)) > 2)

    if russian_letters("cp866") > russian_letters("cp1251"):
        return "cp866"
    # As Windows-1251, Müller has one Cyrillic letter among Latin ones, and cm³ ends in a Ukrainian і.
    words = re.findall(rb"[A-Za-z\xb2\xb3\xc0-\xff]+", content)
    latin = {word: len(re.findall(rb"[A-Za-z]", word)) for word in words if not word.isascii()}
    western = sum(bool(re.search(rb"[a-z]", word)) and 2 * count >= len(word) for word, count in latin.items())
    russian = sum(not count and len(word) > 1 for word, count in latin.items())
    russian += bool(re.search(rb"[0-9,] ?[\xe3\xec\xf1\xf7](?![A-Za-z\xc0-\xff])", content))
    return "cp1252" if western > 2 * russian and not re.search(rb"[\x81\x8d\x8f\x90\x9d]", content) else "cp1251"


def write_whole(path: Path, content: bytes, *, durable: bool = True, over_journal: bool = False) -> None:
    """Replace `path` in one step, so that a failure leaves the old file, or none."""
    if not over_journal:
        _require_no_journal(path)
    draft = path.parent / f".{path.name}.{os.urandom(6).hex()}.part"
    try:
        if path.is_char_device() or path.is_fifo():
            path.write_bytes(content)
            return
        try:
            with draft.open("xb") as file:
                file.write(content)
                if durable:
                    file.flush()
                    os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except (OSError, ValueError) as error:
        raise file_error(path, error) from None


def require_apart(output: Path | None, *inputs: Path | None) -> None:
    """Refuse to write over a file that the command reads, or over a journal."""
    if output and any(each and os.path.realpath(each) == os.path.realpath(output) for each in inputs):
        cause = Text(
            "this file is an input of the command, or another of its outputs; write to another",
            "этот файл — исходный для команды или другой её результат; укажите для записи другой",
        )
        raise PoverkaError(f"{output}: " + cause)
    if output:
        _require_no_journal(output)


def _require_no_journal(path: Path) -> None:
    head = b""
    with contextlib.suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as file:
                head = file.read(200).replace(b"\0", b"")
    if b'{"poverka_journal":' in head:
        cause = Text(
            "this is the journal of a run, and is never replaced; write to another file",
            "это журнал поверки, его нельзя заменить; укажите для записи другой файл",
        )
        raise PoverkaError(f"{path}: " + cause)


def file_error(path: Path, error: Exception) -> PoverkaError:
    if isinstance(error, FileNotFoundError):
        cause = Text("no such file or folder", "нет такого файла или папки")
    elif isinstance(error, IsADirectoryError):
        cause = Text("this is a folder, not a file", "это папка, а не файл")
    elif isinstance(error, PermissionError):
        cause = Text(
            "access is denied, or another program holds the file",
            "нет доступа, или файл занят другой программой",
        )
    else:
        reason = getattr(error, "strerror", None) or error
        cause = Text(f"the system says: {reason}", f"сообщение системы: {reason}")
    return PoverkaError(f"{path}: " + cause)
