"""What surrounds the console of a guided run: its journal, its instruments and where its record goes."""

import argparse
import contextlib
import datetime
import os
import sys
from collections.abc import Iterator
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
from poverka.shipped import shipped_ids
from poverka.support.files import require_apart
from poverka.text import Language, Text

_TORN = Text(
    "The last line of the journal was cut short, so what was being saved then is asked again.",
    "Последняя строка журнала оборвана, поэтому то, что тогда сохранялось, будет запрошено снова.",
)
_UNUSED = Text("Nothing was entered; no journal is kept.", "Ничего не введено; журнал не нужен.")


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
    with Journal.create(path, run, bench.as_extras()) as journal, _keeping_records(journal, arguments, language):
        if arguments.method not in shipped_ids():
            journal.related.set_methodology(locate(arguments.method))
        return _guide(journal, bench, arguments, language, is_scratch=not arguments.journal)


def resume(arguments: argparse.Namespace, language: Language) -> int:
    _require_record_place(arguments.journal, arguments.record)
    with Journal.open(arguments.journal) as journal, _keeping_records(journal, arguments, language):
        if journal.torn:
            tell(_TORN(language), sys.stderr)
        if changed := journal.related.methodology_notice():
            tell(changed(language), sys.stderr)
        if not may_prompt(arguments):
            if journal.run.prompt is None:
                return conclude(journal.run.record(), arguments, language, journal)
            return _unfinished(journal, arguments, language, shown=True)
        bench = Bench.of_extras(journal.run.outline, journal.extras)
        _bind(bench, read_lab(arguments.lab) if arguments.lab else None, arguments)
        return _guide(journal, bench, arguments, language)


@contextlib.contextmanager
def _keeping_records(journal: Journal, arguments: argparse.Namespace, language: Language) -> Iterator[None]:
    """Settles where the record goes; and, however the sitting ends, tells what has become of earlier ones."""
    related = journal.related
    if arguments.record:
        # A journal that cannot be written to can still be judged.
        with contextlib.suppress(PoverkaError):
            related.set_destination(arguments.record)
    elif related.destination:
        try:
            _require_record_place(journal.path, related.destination)
            arguments.record = related.destination
        except PoverkaError as error:
            arguments.record = related.default_destination
            instead = Text(". The record will be saved in ", ". Запись будет сохранена в ") + str(arguments.record)
            tell((error.message + instead)(language), sys.stderr)
    related.look_for_records(arguments.record)
    try:
        yield
    finally:
        sys.stdout.flush()
        for notice in related.notices:
            tell(notice(language), sys.stderr)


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
    journal: Journal, bench: Bench, arguments: argparse.Namespace, language: Language, *, is_scratch: bool = False
) -> int:
    """`is_scratch`: nobody has named the journal, so it is not kept unless it gets an answer."""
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
        session = Session(run, terminal, instruments, language, journal.numbering)
        try:
            record = session.conduct()
        except KeyboardInterrupt:
            code = INTERRUPTED
    screen.line()
    if record:
        arguments.record = arguments.record or journal.related.default_destination
        try:
            code = conclude(record, arguments, language, journal)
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
        made = make(session.order, record, arguments.record, language, lambda words: tell(words(language), sys.stderr))
        journal.related.add_documents(made)
        return code
    if is_scratch and journal.related.discard_if_unused():
        tell(_UNUSED(language), sys.stderr)
        return code or _unfinished(journal, arguments, language, kept=False)
    if code:
        _tell_how_to_resume(journal, language)
    return code or _unfinished(journal, arguments, language)


def _unfinished(
    journal: Journal, arguments: argparse.Namespace, language: Language, *, shown: bool = False, kept: bool = True
) -> int:
    """Only the verifier's last word gives a verdict, even if all that is left to ask is optional."""
    if kept:
        _tell_how_to_resume(journal, language)
    if problem := journal.run.problem:
        tell(problem.message(language), sys.stderr)
        return BAD_INPUT
    if shown or arguments.json or arguments.record:
        record = journal.run.record()
        if record.verdict == "incomplete":
            conclude(record, arguments, language, journal if kept else None)
    return EXIT_CODES["incomplete"]


def _tell_how_to_resume(journal: Journal, language: Language) -> None:
    command = "poverka resume " + (f'"{journal.path}"' if " " in str(journal.path) else str(journal.path))
    told = Text(
        "The run is not finished; its answers are saved. To go on:",
        "Поверка не завершена; ответы сохранены. Продолжить:",
    )
    tell(f"{told(language)}\n  {command}", sys.stderr)
