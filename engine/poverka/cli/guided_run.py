"""What surrounds the console of a guided run: its journal, its instruments and where its record goes."""

import argparse
import contextlib
import datetime
import os
import sys
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from poverka import Journal, Method, PoverkaError, Prompt, Record
from poverka.bench.assembly import assembled, simulated_cast
from poverka.bench.bench import Bench
from poverka.bench.bindings import Bindings
from poverka.bench.rehearsal import Rehearsal, example_of
from poverka.bench.signals import Terminated
from poverka.bench.sources import Unsafe
from poverka.bench.unattended import Unattended, survey_meters
from poverka.cli import BAD_INPUT, EXIT_CODES, INTERRUPTED
from poverka.cli.outcome import conclude, may_prompt, write_protocol
from poverka.console.charset import tell
from poverka.console.progress import Progress
from poverka.console.screen import Cell, Screen
from poverka.data.lab import Lab, read_lab
from poverka.instruments import Reading
from poverka.loading.sources import locate
from poverka.record.simulation import TRIAL_BENCH, TRIAL_RUN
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
    bindings = Bindings(method.outline)
    data: dict[str, object] | Path | None = file
    if arguments.simulate:
        data = file or example_of(locate(arguments.method), "bench" if bindings.sources else "passing")
        if not bindings.sources:
            rehearsal = Rehearsal(method.run(data, lab=lab, previous=arguments.previous))
            bindings.loads, data = rehearsal.loads, rehearsal.data
    _bind(bindings, lab, arguments)
    run = method.start(data, as_printed=arguments.as_printed, previous=arguments.previous, lab=lab)
    if arguments.simulate:
        bindings.simulated = simulated_cast(run) if bindings.sources else {}
        run.note((TRIAL_BENCH if bindings.sources else TRIAL_RUN)(language))
    path = arguments.journal or _new_name(method.id)
    _require_record_place(path, arguments.record)
    with assembled(run, bindings, language, allow_hazardous=arguments.allow_hazardous) as bench:
        bench.sources.survey()
        if arguments.unattended:
            survey_meters(bench)
        with Journal.create(path, run, bindings.as_extras()) as journal, _keeping_records(journal, arguments, language):
            if arguments.method not in shipped_ids():
                journal.related.set_methodology(locate(arguments.method))
            return _sit(journal, bindings, bench, arguments, language, is_scratch=not arguments.journal)


def resume(arguments: argparse.Namespace, language: Language) -> int:
    _require_record_place(arguments.journal, arguments.record)
    with Journal.open(arguments.journal) as journal, _keeping_records(journal, arguments, language):
        if journal.torn:
            tell(_TORN(language), sys.stderr)
        if changed := journal.related.methodology_notice():
            tell(changed(language), sys.stderr)
        if not (may_prompt(arguments) or arguments.unattended):
            if journal.run.prompt is None:
                return conclude(journal.run.record(), arguments, language, journal)
            return _unfinished(journal, arguments, language, shown=True)
        bindings = Bindings.of_extras(journal.run.outline, journal.extras)
        _bind(bindings, read_lab(arguments.lab) if arguments.lab else None, arguments)
        with assembled(journal.run, bindings, language, allow_hazardous=arguments.allow_hazardous) as bench:
            return _sit(journal, bindings, bench, arguments, language)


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


def _bind(bindings: Bindings, lab: Lab | None, arguments: argparse.Namespace) -> None:
    if lab:
        bindings.take_lab(lab)
    bindings.take_options(arguments.instrument)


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


def _sit(
    journal: Journal,
    bindings: Bindings,
    bench: Bench,
    arguments: argparse.Namespace,
    language: Language,
    *,
    is_scratch: bool = False,
) -> int:
    """`is_scratch`: nobody has named the journal, so it is not kept unless it gets an answer."""
    outline = journal.run.outline
    heading: list[tuple[Cell, ...]] = [
        ((outline.title(language), "bold"), "  ", ((outline.document or Text("", ""))(language), "dim")),
        ((Text("Every answer is saved in ", "Ответы сохраняются в ")(language), "dim"), str(journal.path)),
        *(((words(language), "dim"),) for words in bindings.described()),
    ]
    code: int | None = None
    try:
        if arguments.unattended:
            return _alone(
                journal, bench, heading, arguments, language, hurried=bool(bindings.simulated or bindings.loads)
            )
        code = _guide(journal, bench, heading, arguments, language)
    except (KeyboardInterrupt, Terminated) as ending:
        code = ending.code if isinstance(ending, Terminated) and isinstance(ending.code, int) else INTERRUPTED
        tell("", sys.stderr)
    except Unsafe:
        _tell_how_to_resume(journal, language)
        raise
    else:
        if code is not None:
            return code
    if is_scratch and journal.related.discard_if_unused():
        tell(_UNUSED(language), sys.stderr)
        return code or _unfinished(journal, arguments, language, kept=False)
    if code:
        _tell_how_to_resume(journal, language)
    return code or _unfinished(journal, arguments, language)


def _guide(
    journal: Journal, bench: Bench, heading: list[tuple[Cell, ...]], arguments: argparse.Namespace, language: Language
) -> int | None:
    """None if the verifier stops before the end."""
    from poverka.guided.documents import make
    from poverka.guided.session import Session
    from poverka.guided.terminal import Terminal

    terminal = Terminal(sys.stderr)
    with bench.guarded():
        for line in heading:
            terminal.screen.line(*line)
        session = Session(bench, terminal, language, journal.numbering)
        record = session.conduct()
    terminal.screen.line()
    if record is None:
        return None
    code = _finish(record, journal, arguments, language)
    lab = read_lab(arguments.lab) if arguments.lab and session.order.kinds else None
    made = make(session.order, record, arguments.record, language, lambda words: tell(words(language), sys.stderr), lab)
    journal.related.add_documents(made)
    return code


def _alone(
    journal: Journal,
    bench: Bench,
    heading: list[tuple[Cell, ...]],
    arguments: argparse.Namespace,
    language: Language,
    *,
    hurried: bool,
) -> int:
    run, screen = journal.run, Screen(sys.stderr)
    progress, alarm = Progress(screen, run, language), None

    def show(prompt: Prompt, reading: Reading) -> None:
        progress.point(prompt, reading, list(bench.sources.surveyed))

    try:
        with bench.guarded():
            for line in heading:
                screen.line(*line)
            Unattended(bench, show, lambda words: screen.line(words(language)), hurried=hurried).conduct()
    except Unsafe as error:
        alarm = error
    except PoverkaError as error:
        screen.line(((Text("The run is stopped. ", "Поверка остановлена. ") + error.message)(language), "bold red"))
    screen.line()
    try:
        record = run.record()
        code = _finish(record, journal, arguments, language)
        if record.verdict == "incomplete" and not alarm:
            _tell_how_to_resume(journal, language)
        return code
    finally:
        # It is the last thing on the screen, whatever else has gone wrong.
        if alarm:
            raise alarm


def _finish(record: Record, journal: Journal, arguments: argparse.Namespace, language: Language) -> int:
    arguments.record = arguments.record or journal.related.default_destination
    protocol, arguments.protocol = arguments.protocol, None
    try:
        code = conclude(record, arguments, language, journal)
    except PoverkaError as error:
        again = Text(
            "\nThe answers are safe. To save the record: poverka resume {journal} --record FILE",
            "\nОтветы целы. Сохранить запись: poverka resume {journal} --record ФАЙЛ",
        )
        raise PoverkaError(error.message + again.format(journal=journal.path)) from None
    sys.stdout.flush()
    saved = Text("\nThe record is saved in ", "\nЗапись поверки сохранена в ") + str(arguments.record)
    tell(saved(language), sys.stderr)
    if protocol:
        write_protocol(record, protocol, arguments.lab, language)
        journal.related.add_documents([protocol])
    return code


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
