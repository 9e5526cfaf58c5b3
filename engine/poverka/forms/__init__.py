"""Writing a form for a methodology's data, blank or filled (docs/data-files.md)."""

from collections.abc import Callable

from poverka.forms.contents import Contents
from poverka.forms.delimited import csv_form
from poverka.forms.trees import json_form, toml_form
from poverka.forms.workbook import xlsx_form

WRITERS: dict[str, Callable[[Contents], bytes]] = {
    "toml": toml_form,
    "json": json_form,
    "csv": csv_form,
    "xlsx": xlsx_form,
}
