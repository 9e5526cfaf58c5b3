"""One sitting at a run, in a terminal or with nobody there, and how it ends."""

import argparse
import sys

from poverka import Journal, PoverkaError, Prompt, Record
from poverka.bench.bench import Bench
from poverka.bench.bindings import Bindings
from poverka.bench.signals import Terminated
from poverka.bench.sources import Unsafe
from poverka.bench.unattended import Unattended
from poverka.cli import BAD_INPUT, EXIT_CODES, INTERRUPTED
from poverka.cli.outcome import conclude, write_protocol
from poverka.console.charset import tell
from poverka.console.progress import Progress
from poverka.console.screen import Cell, Screen
from poverka.data.lab import read_lab
from poverka.instruments import Reading
from poverka.text import Language, Text

_UNUSED = Text("Nothing was entered; no journal is kept.", "Ничего не введено; журнал не нужен.")


def sit(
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
        return code or unfinished(journal, arguments, language, kept=False)
    if code:
        _tell_how_to_resume(journal, language)
    return code or unfinished(journal, arguments, language)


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


def unfinished(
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
