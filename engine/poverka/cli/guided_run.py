"""Beginning or resuming a run: its journal, its instruments and where its record goes."""

import argparse
import contextlib
import datetime
import os
import sys
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from poverka import Journal, Method, PoverkaError
from poverka.bench.assembly import assembled, simulated_cast
from poverka.bench.bindings import Bindings
from poverka.bench.rehearsal import Rehearsal, example_of
from poverka.bench.unattended import survey_meters
from poverka.cli.outcome import conclude, may_prompt
from poverka.cli.sitting import sit, unfinished
from poverka.console.charset import tell
from poverka.data.lab import Lab, read_lab
from poverka.loading.sources import locate
from poverka.record.simulation import TRIAL_BENCH, TRIAL_RUN
from poverka.shipped import shipped_ids
from poverka.support.files import require_apart
from poverka.text import Language, Text

_TORN = Text(
    "The last line of the journal was cut short, so what was being saved then is asked again.",
    "Последняя строка журнала оборвана, поэтому то, что тогда сохранялось, будет запрошено снова.",
)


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
            return sit(journal, bindings, bench, arguments, language, is_scratch=not arguments.journal)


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
            return unfinished(journal, arguments, language, shown=True)
        bindings = Bindings.of_extras(journal.run.outline, journal.extras)
        _bind(bindings, read_lab(arguments.lab) if arguments.lab else None, arguments)
        with assembled(journal.run, bindings, language, allow_hazardous=arguments.allow_hazardous) as bench:
            return sit(journal, bindings, bench, arguments, language)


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
