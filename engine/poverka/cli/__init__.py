"""The `poverka` command. Each subcommand is a module, imported only when it is called.

Such a module has `add_arguments(parser, language)` and `main(arguments, language) -> int`.
"""

import argparse
import atexit
import contextlib
import errno
import gc
import importlib
import io
import os
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from poverka.cli.language import chosen_language
from poverka.console.charset import tell
from poverka.errors import PoverkaError
from poverka.text import Language, Text
from poverka.version import __version__

_OBJECTS_BETWEEN_COLLECTIONS = 500_000
_UNWRITABLE = (errno.EPIPE, errno.ENOSPC, errno.EFBIG)
BAD_INPUT = 2
INTERRUPTED = 130
EXIT_CODES = {"pass": 0, "fail": 1, "void": 3, "incomplete": 4}

COMMANDS = {
    "list": Text("list the shipped methodologies", "перечислить поставляемые методики"),
    "show": Text("show a methodology as a document", "показать методику как документ"),
    "check": Text("find the faults in methodologies and profiles", "найти ошибки в методиках и профилях"),
    "fmt": Text("lay out methodology files", "выровнять оформление файлов методик"),
    "new": Text("start a new methodology", "создать заготовку методики"),
    "lsp": Text("serve an editor as a language server", "запустить языковой сервер для редактора"),
    "test": Text("run a methodology's examples", "выполнить примеры методики"),
    "run": Text("run a methodology to its verdict", "провести поверку по методике"),
    "resume": Text("go on with a guided run from its journal", "продолжить поверку по её журналу"),
    "template": Text("write a blank or filled form for the data", "создать пустой или заполненный бланк данных"),
    "report": Text("make a protocol, a certificate or an export", "создать протокол, свидетельство или выгрузку"),
    "replay": Text("recompute a record and compare", "пересчитать запись поверки и сверить"),
    "read": Text("take one stable reading from an instrument", "снять одно стабильное показание прибора"),
    "simulate": Text("run a simulated balance or bench", "запустить имитатор весов или стенда"),
}


def command() -> NoReturn:
    """The whole process. Nearly all that it makes lives to its end, so collecting or freeing that only costs time."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    codes: list[int] = []
    # It is registered first, and so is called after every other handler.
    atexit.register(_leave, codes)
    codes.append(main())
    sys.exit(codes[0])


def _leave(codes: list[int]) -> None:
    with contextlib.suppress(OSError, ValueError, AttributeError):
        sys.stdout.flush()
        sys.stderr.flush()
        for code in codes:
            os._exit(code)


def main(argv: Sequence[str] | None = None) -> int:
    words = sys.argv[1:] if argv is None else [*argv]
    language = chosen_language(words)
    # A stream that was closed before the start is None.
    sys.stdout, sys.stderr = (stream or io.StringIO() for stream in (sys.stdout, sys.stderr))
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        arguments = _parser(words, language).parse_args(words)
        code: int = arguments.main(arguments, language)
        sys.stdout.flush()
    except PoverkaError as error:
        tell(error.message(language), sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        if isinstance(error, OSError) and not error.filename and error.errno in _UNWRITABLE:
            return _give_up_output(error, language)
        # Python's own exit code for a crash is 1, which here would mean that the instrument failed.
        if os.environ.get("POVERKA_DEBUG"):
            raise
        crash = Text(
            "internal error ({error}); there is no verdict. Set POVERKA_DEBUG=1 to see where it arose",
            "внутренняя ошибка ({error}); заключения нет. Задайте POVERKA_DEBUG=1, чтобы увидеть её место",
        )
        tell(crash.format(error=repr(error))(language), sys.stderr)
        return BAD_INPUT
    return code


def _give_up_output(error: OSError, language: Language) -> int:
    # Python would report it again when it flushes at exit.
    with contextlib.suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            words = Text("the output cannot be written: ", "не удаётся записать вывод: ") + str(error.strerror)
            tell(words(language), sys.stderr)
    return BAD_INPUT


class _Formatter(argparse.HelpFormatter):
    def __init__(self, prog: str) -> None:
        """Its own way to find the width imports `shutil`, and with that the compression libraries."""
        columns = os.environ.get("COLUMNS", "")
        width = int(columns) if columns.isdecimal() else 0
        with contextlib.suppress(OSError):
            width = width or os.get_terminal_size().columns
        super().__init__(prog, width=(width or 80) - 2)


class _Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, description: str, **others: Any) -> None:
        super().__init__(prog, description=description, allow_abbrev=False, formatter_class=_Formatter, **others)


def _parser(words: list[str], language: Language) -> argparse.ArgumentParser:
    about = Text(
        "Metrological verification by methodologies written as text.",
        "Поверка средств измерений по методикам, записанным текстом.",
    )
    parser = _Parser(prog="poverka", description=about(language))
    parser.add_argument("--version", action="version", version=f"poverka {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    called = next((word for word in words if word in COMMANDS), None)
    parsers = [parser]
    for name in [called] if called and called == words[0] else COMMANDS:
        command = commands.add_parser(name, help=COMMANDS[name](language), description=COMMANDS[name](language))
        if name == called:
            module = importlib.import_module(f"poverka.cli.{name}")
            module.add_arguments(command, language)
            command.set_defaults(main=module.main)
            parsers.append(command)
    for each in parsers:
        words_for = Text(
            "the language of the output (default: the locale's)", "язык вывода (по умолчанию — язык системы)"
        )
        each.add_argument("--lang", choices=("en", "ru"), help=words_for(language))
    return parser
