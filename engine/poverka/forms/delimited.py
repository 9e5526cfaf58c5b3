"""A form as CSV, which a spreadsheet in the form's language opens with a double click."""

import csv
import datetime
import io
import re
from decimal import Decimal

from poverka.data.sheets.cells import guarded
from poverka.forms.contents import Contents
from poverka.forms.grid import Box, grid
from poverka.record.numbers import localised
from poverka.text import Language

_AT_RISK = re.compile(r"[-=+@].*|#\S*|(?![1-9][0-9]{0,10}$)[0-9.,][-+0-9.,/:eE %]*", re.DOTALL)
"""Text that a spreadsheet would take for a formula, or change as a number or a date."""


def csv_form(contents: Contents) -> bytes:
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=";" if contents.language == "ru" else ",")
    writer.writerows([_text(box, contents.language) for box in line] for line in grid(contents))
    return stream.getvalue().encode("utf-8-sig")


def _text(box: Box, language: Language) -> str:
    content = box.content
    if isinstance(content, Decimal):
        return localised(f"{content:f}", language)
    if isinstance(content, datetime.date):
        return f"{content:%d.%m.%Y}" if language == "ru" else content.isoformat()
    return guarded(content or "", always=bool(_AT_RISK.fullmatch(content or "")))
