"""Reading a data file of any format."""

from pathlib import Path
from typing import Any

from poverka.data.answers import Answers
from poverka.data.form import Form
from poverka.data.trees import read_tree
from poverka.errors import DataError, Problem
from poverka.support import limits
from poverka.support.files import read_bytes, read_text
from poverka.text import Text

_DELIMITED = (".csv", ".tsv", ".txt")
_WORKBOOKS = (".xlsx", ".xlsm")
_OTHER_WORKBOOKS = (".xls", ".xlsb", ".ods", ".numbers")
SUFFIXES = (".toml", ".json", ".csv", ".tsv", *_WORKBOOKS)
"""Those by which data files are found in a folder."""


def read_data(path: Path, form: Form) -> dict[str, Any]:
    """The file's values as a tree, keyed by the names of the inputs."""
    if path.suffix.lower() not in (*_DELIMITED, *_WORKBOOKS, *_OTHER_WORKBOOKS):
        return read_tree(path)
    try:
        return _read_spreadsheet(path, form)
    except DataError as error:
        raise DataError(error.problems, str(path)) from None


def _read_spreadsheet(path: Path, form: Form) -> dict[str, Any]:
    from poverka.data.sheets.delimited import read_delimited
    from poverka.data.sheets.headings import vocabulary_of
    from poverka.data.sheets.reader import read_sheets
    from poverka.data.sheets.workbook import read_workbook

    if path.suffix.lower() in _OTHER_WORKBOOKS:
        cause = Text(
            "this format is not read; save it as XLSX or CSV", "этот формат не читается; сохраните как XLSX или CSV"
        )
        raise DataError([Problem("", cause)])
    if path.suffix.lower() in _WORKBOOKS:
        sheets = read_workbook(read_bytes(path, limits.DATA_BYTES))
    else:
        sheets = [read_delimited(read_text(path, limits.DATA_BYTES), vocabulary_of(form).is_heading)]
    tree, problems = read_sheets(sheets, form)
    if problems:
        # The faults of the values that could be placed belong in the same message.
        try:
            Answers(form).load(tree, "data")
        except DataError as error:
            problems += error.problems
        raise DataError(problems)
    return tree
