"""A loaded methodology: the entry point of the Python interface."""

import contextlib
import os
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any

from poverka.data.answers import Answers
from poverka.data.files import read_data
from poverka.data.lab import Lab, read_lab, require_no_lab
from poverka.data.previous import offer_previous
from poverka.data.row_titles import Title, hold_titles
from poverka.data.tree_loader import load_tree
from poverka.errors import DataError, PoverkaError, Problem
from poverka.loading.plans import plan_of_file
from poverka.loading.sources import locate
from poverka.plan.model import Plan
from poverka.record import Record
from poverka.record.outline import Outline
from poverka.record.storage import read_record
from poverka.runtime.program import Program
from poverka.runtime.recorder import judge
from poverka.runtime.run import Run
from poverka.runtime.twins import contradictions, take_lone_twins
from poverka.text import Language, Text

FilePath = str | os.PathLike[str]
_PATHS = (str, os.PathLike)
Data = Mapping[str, object] | FilePath


class Method:
    """Made by `load`. It can be run any number of times, shared by threads, and sent to other processes."""

    def __init__(self, plan: Plan) -> None:
        self._program = Program(plan)

    def __reduce__(self) -> tuple[object, ...]:
        return Method, (self._program.plan,)

    def __repr__(self) -> str:
        return f"<Method {self.id}>"

    @property
    def id(self) -> str:
        return self.outline.id

    @property
    def outline(self) -> Outline:
        return self._program.plan.methodology.outline

    def run(
        self,
        data: Data,
        *,
        as_printed: bool = False,
        previous: Record | FilePath | None = None,
        lab: Lab | FilePath | None = None,
    ) -> Record:
        """Judge a dict or a data file. Raises DataError for data that cannot be judged."""
        answers = self._answers(data, previous, lab)
        try:
            return judge(self._program, answers, as_printed)
        except DataError as error:
            raise type(error)(error.problems, _file_name(data)) from None

    def start(
        self,
        data: Data | None = None,
        *,
        as_printed: bool = False,
        previous: Record | FilePath | None = None,
        lab: Lab | FilePath | None = None,
    ) -> Run:
        """Begin a run that goes step by step, and asks for what `data` does not have."""
        return Run(self._program, self._answers(data, previous, lab), as_printed)

    def schema(self, lang: Language = "en") -> dict[str, Any]:
        """The JSON Schema of the data that `run` takes, with titles in `lang`."""
        from poverka.forms.schema import data_schema

        _require_one_of("lang", lang, ("en", "ru"))
        return data_schema(self.outline, self._program.form, lang)

    def form(
        self,
        format: str = "xlsx",
        lang: Language = "ru",
        *,
        data: Data | None = None,
        rows: Mapping[str, int] | None = None,
        lab: Lab | FilePath | None = None,
        warn: Callable[[Text], object] | None = None,
    ) -> bytes:
        """A form for its data: blank, or filled from `data`. `rows` asks for room, as in `{"weights": 12}`.

        A doubt about the file `data` goes to `warn`, or else to the logger `poverka`.
        """
        import logging

        from poverka.forms import WRITERS
        from poverka.forms.contents import Contents
        from poverka.forms.outlook import Outlook

        _require_one_of("format", format, WRITERS)
        _require_one_of("lang", lang, ("en", "ru"))
        answers, doubts, titles = self._read(data)
        lab = lab if lab is None or isinstance(lab, Lab) else read_lab(Path(lab))
        if titles:
            # A form has its rows by position alone, so a run must first find each in its place.
            self.start(data, lab=lab)
        equipped = answers.copy()
        if lab:
            # A blank form need not say yet which of several standards serves.
            with contextlib.suppress(DataError):
                self._equip(equipped, lab)
        outlook = Outlook(self._program, answers, equipped, lang)
        content = WRITERS[format](Contents(self.outline, outlook, lang, rows or {}, lab))
        for doubt in doubts:
            (warn or logging.getLogger("poverka").warning)(f"{_file_name(data)}: " + doubt.message)
        return content

    def _read(self, data: Data | None) -> tuple[Answers, list[Problem], list[Title]]:
        """With the doubts about its file, and what that says of prescribed rows."""
        answers = Answers(self._program.form)
        doubts: list[Problem] = []
        titles: list[Title] = []
        if data is not None:
            tree = read_data(Path(data), answers.form, doubts, titles) if isinstance(data, _PATHS) else data
            load_tree(answers, tree, "data", _file_name(data) if tree is not data else "")
        return answers, doubts, titles

    def _answers(self, data: Data | None, previous: Record | FilePath | None, lab: Lab | FilePath | None) -> Answers:
        answers, doubts, titles = self._read(data)
        take_lone_twins(self._program, answers)
        if previous is not None:
            self._offer(answers, previous)
        if lab is not None:
            self._equip(answers, lab)
        elif answers.standards:
            require_no_lab(answers, _file_name(data))
        if titles:
            try:
                hold_titles(titles, judge(self._program, answers, False).values, doubts)
            except DataError as error:
                raise type(error)(error.problems, _file_name(data)) from None
        for problem in doubts:
            answers.doubt("file", problem)
        if problems := contradictions(self._program, answers):
            raise DataError(problems, _file_name(data))
        return answers

    def _offer(self, answers: Answers, previous: Record | FilePath) -> None:
        from poverka.replay import as_of_today

        if isinstance(previous, Record):
            offer_previous(answers, self.outline, previous, as_of_today)
        else:
            offer_previous(answers, self.outline, read_record(Path(previous)), as_of_today, _file_name(previous))

    def _equip(self, answers: Answers, lab: Lab | FilePath) -> None:
        from poverka.data.lab_standards import equip
        from poverka.replay import as_of_today

        equip(answers, self.id, lab if isinstance(lab, Lab) else read_lab(Path(lab)), as_of_today)


def _file_name(data: Data | None) -> str:
    return str(Path(data)) if isinstance(data, _PATHS) else ""


def _require_one_of(name: str, given: str, known: Collection[str]) -> None:
    if given not in known:
        words = Text("{name}: '{given}' is not one of: ", "{name}: «{given}» нет среди допустимых: ")
        raise PoverkaError(words.format(name=name, given=given) + ", ".join(known))


def load(method: FilePath) -> Method:
    """Load a shipped methodology by its id, or any by its path. Raises MethodError if it has faults."""
    return Method(plan_of_file(locate(method)))
