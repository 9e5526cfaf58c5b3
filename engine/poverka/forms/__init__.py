"""Writing a form for a methodology's data, blank or filled (docs/data-files.md)."""

from collections.abc import Callable
from pathlib import Path

from poverka.errors import PoverkaError
from poverka.forms.contents import Contents
from poverka.forms.delimited import csv_form
from poverka.forms.trees import json_form, toml_form
from poverka.forms.workbook import xlsx_form
from poverka.support.files import write_whole
from poverka.text import Text

_WRITERS: dict[str, Callable[[Contents], bytes]] = {
    ".toml": toml_form,
    ".json": json_form,
    ".csv": csv_form,
    ".xlsx": xlsx_form,
}


def write_form(contents: Contents, path: Path) -> None:
    """In the format that the suffix names."""
    writer = _WRITERS.get(path.suffix.lower())
    if writer is None:
        cause = Text("the name of a form ends in one of: ", "имя бланка должно оканчиваться на одно из: ")
        raise PoverkaError(f"{path}: " + cause + " ".join(_WRITERS))
    write_whole(path, writer(contents))
