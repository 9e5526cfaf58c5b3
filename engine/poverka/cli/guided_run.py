"""What surrounds the console of a guided run: its journal, its instruments and where its record goes."""

import argparse
import contextlib
import datetime
import os
import sys
from itertools import count
from pathlib import Path

from poverka import Journal, Method, PoverkaError
from poverka.cli import BAD_INPUT, EXIT_CODES, INTERRUPTED
from poverka.cli.outcome import conclude, may_prompt
from poverka.console.charset import tell
from poverka.data.lab import Lab, read_lab
from poverka.guided.bench import Bench
from poverka.guided.simulated_run import Rehearsal, example_of
from poverka.loading.sources import locate
from poverka.record.simulation import TRIAL_RUN
from poverka.support.files import require_apart
from poverka.text import Language, Text

_TORN = Text(
    "The last line of the journal was cut short, so what was being saved then is asked again.",
    "Последняя строка журнала оборвана, поэтому то, что тогда сохранялось, будет запрошено снова.",
)


def begin(method: Method, file: Path | None, arguments: argparse.Namespace, language: Language) -> int:
    lab = read_lab(arguments.lab) if arguments.lab else None
    bench = Bench(method.outline)
    data: dict[str, object] | Path | None = file
    if arguments.simulate:
        example = file or example_of(locate(arguments.method))
        rehearsal = Rehearsal(method.run(example, lab=lab, previous=arguments.previous))
        bench.simulated, data = rehearsal.loads, rehearsal.data
    _bind(bench, lab, arguments)
    run = method.start(data, as_printed=arguments.as_printed, previous=arguments.previous, lab=lab)
    if arguments.simulate:
        run.note(TRIAL_RUN(language))
    path = arguments.journal or _new_name(method.id)
    _require_record_place(path, arguments.record)
    with Journal.create(path, run, bench.as_extras()) as journal:
        return _guide(journal, bench, arguments, language, None if arguments.journal else path.stat().st_size)


def resume(arguments: argparse.Namespace, language: Language) -> int:
    _require_record_place(arguments.journal, arguments.record)
    with Journal.open(arguments.journal) as journal:
        if journal.torn:
            tell(_TORN(language), sys.stderr)
        if not may_prompt(arguments):
            if journal.run.prompt is None:
                return conclude(journal.run.record(), arguments, language)
            return _unfinished(journal, arguments, language, shown=True)
        bench = Bench.of_extras(journal.run.outline, journal.extras)
        _bind(bench, read_lab(arguments.lab) if arguments.lab else None, arguments)
        return _guide(journal, bench, arguments, language)


def _bind(bench: Bench, lab: Lab | None, arguments: argparse.Namespace) -> None:
    if lab:
        bench.bind_tables(lab.instruments, lab.file)
    bench.bind_options(arguments.instrument)


def _new_name(method: str) -> Path:
    stem = f"{method}-{datetime.datetime.now():%Y%m%d-%H%M%S}"
    names = (Path(f"{stem}{f'-{number}' * (number > 1)}.journal") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _require_record_place(journal: Path, record: Path | None) -> None:
    """Found now, a bad place for the record does not spoil the end of a day's work."""
    require_apart(record, journal)
    if record and (record.is_dir() or not record.parent.is_dir()):
        cause = Text("the record needs a file name in an existing folder", "нужно имя файла в существующей папке")
        raise PoverkaError(f"{record}: " + cause)


def _guide(
    journal: Journal, bench: Bench, arguments: argparse.Namespace, language: Language, fresh_size: int | None = None
) -> int:
    """A journal that was named by default and still has `fresh_size` holds no answer, and is not kept."""
    from poverka.guided.documents import make
    from poverka.guided.session import Session
    from poverka.guided.terminal import Terminal

    run, terminal = journal.run, Terminal(sys.stderr)
    screen, outline = terminal.screen, run.outline
    record, code = None, None
    with bench.opened(run) as instruments:
        screen.line((outline.title(language), "bold"), "  ", ((outline.document or Text("", ""))(language), "dim"))
        screen.line((Text("Every answer is saved in ", "Ответы сохраняются в ")(language), "dim"), str(journal.path))
        for words in bench.described():
            screen.line((words(language), "dim"))
        session = Session(run, terminal, instruments, language)
        try:
            record = session.conduct()
        except KeyboardInterrupt:
            code = INTERRUPTED
    screen.line()
    if record:
        arguments.record = arguments.record or journal.path.with_name(journal.path.stem + ".record.json")
        try:
            code = conclude(record, arguments, language)
        except PoverkaError as error:
            again = Text(
                "\nThe answers are safe. To save the record: poverka resume {journal} --record FILE",
                "\nОтветы целы. Сохранить запись: poverka resume {journal} --record ФАЙЛ",
            )
            raise PoverkaError(error.message + again.format(journal=journal.path)) from None
        sys.stdout.flush()
        tell(
            (Text("\nThe record is saved in ", "\nЗапись поверки сохранена в ") + str(arguments.record))(language),
            sys.stderr,
        )
        make(session.order, record, arguments.record, language, lambda words: tell(words(language), sys.stderr))
        return code
    with contextlib.suppress(OSError):
        if journal.path.stat().st_size == fresh_size:
            journal.path.unlink()
            tell(
                Text("Nothing was entered; no journal is kept.", "Ничего не введено; журнал не нужен.")(language),
                sys.stderr,
            )
            return code or _unfinished(journal, arguments, language, kept=False)
    if code:
        _tell_how_to_resume(journal, arguments, language)
    return code or _unfinished(journal, arguments, language)


def _unfinished(
    journal: Journal, arguments: argparse.Namespace, language: Language, *, shown: bool = False, kept: bool = True
) -> int:
    """Only the verifier's last word gives a verdict, even if all that is left to ask is optional."""
    if kept:
        _tell_how_to_resume(journal, arguments, language)
    if problem := journal.run.problem:
        tell(problem.message(language), sys.stderr)
        return BAD_INPUT
    if shown or arguments.json or arguments.record:
        record = journal.run.record()
        if record.verdict == "incomplete":
            conclude(record, arguments, language)
    return EXIT_CODES["incomplete"]


def _tell_how_to_resume(journal: Journal, arguments: argparse.Namespace, language: Language) -> None:
    words = ["poverka", "resume", journal.path, *(["--record", arguments.record] if arguments.record else [])]
    command = " ".join(f'"{word}"' if " " in str(word) else str(word) for word in words)
    told = Text(
        "The run is not finished; its answers are saved. To go on:",
        "Поверка не завершена; ответы сохранены. Продолжить:",
    )
    tell(f"{told(language)}\n  {command}", sys.stderr)
