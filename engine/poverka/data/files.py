"""Reading a data file of any format."""

import re
from pathlib import Path

from poverka.data.answers import Answers
from poverka.data.form import Form
from poverka.data.row_titles import Title
from poverka.data.tree_loader import load_tree
from poverka.data.trees import read_tree, tree_doubts
from poverka.errors import DataError, Problem
from poverka.support import limits
from poverka.support.files import read_bytes, text_of
from poverka.text import Text

_DELIMITED = (".csv", ".tsv")
_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
_NOT_READ = (".xlsb", ".fods", ".numbers")
SUFFIXES = (".toml", ".json", *_DELIMITED, *_WORKBOOKS)
"""Those by which data files are found in a folder."""


def read_data(
    path: Path, form: Form, doubts: list[Problem] | None = None, titles: list[Title] | None = None
) -> dict[str, object]:
    """The file's values as a tree, keyed by the names of the inputs.

    Adds to `doubts` those about the file, and to `titles` what it says of prescribed rows, for `hold_titles`.
    """
    doubts = [] if doubts is None else doubts
    if path.suffix.lower() not in (".txt", *_DELIMITED, *_WORKBOOKS, *_NOT_READ):
        tree = read_tree(path)
        doubts += tree_doubts(tree, form)
        return tree
    try:
        return _read_spreadsheet(path, form, doubts, [] if titles is None else titles)
    except DataError as error:
        raise DataError(error.problems, str(path)) from None


def _read_spreadsheet(path: Path, form: Form, doubts: list[Problem], titles: list[Title]) -> dict[str, object]:
    from poverka.data.sheets.delimited import read_delimited
    from poverka.data.sheets.doubts import checksum
    from poverka.data.sheets.headings import vocabulary_of
    from poverka.data.sheets.reader import read_sheets
    from poverka.data.sheets.workbook import UNSEEN_IN_XLS, is_workbook, is_xls, read_workbook

    content, suffix = read_bytes(path, limits.DATA_BYTES), path.suffix.lower()
    if suffix in _NOT_READ or re.match(rb"(?:\xef\xbb\xbf)?\s*<[?!a-zA-Z]", content):
        cause = Text(
            "this format is not read; save it as XLSX or CSV", "этот формат не читается; сохраните как XLSX или CSV"
        )
        raise DataError([Problem("", cause)])
    # The programs of instruments give the suffix .xls to plain text.
    if is_workbook(content) or (suffix in _WORKBOOKS and suffix != ".xls"):
        sheets = read_workbook(content)
    else:
        sheets = [read_delimited(text_of(path, content), vocabulary_of(form).is_heading)]
    gathered = read_sheets(sheets, form)
    tree, problems = gathered.tree(), gathered.problems
    if problems:
        # The faults of the values that could be placed belong in the same message.
        try:
            load_tree(Answers(form), tree, "data")
        except DataError as error:
            problems += error.problems
        raise DataError(problems)
    if is_xls(content):
        doubts.append(Problem("", UNSEEN_IN_XLS + checksum(each.cell for each in gathered.taken)))
    doubts += gathered.doubts.problems()
    titles += gathered.titles
    return tree
