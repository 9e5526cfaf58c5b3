"""The types of what the interface returns, for annotations and `isinstance` (docs/embedding.md)."""

from poverka.batch.records import Judged
from poverka.errors import Diagnostic, Mark, Problem
from poverka.method import Data
from poverka.record.model import (
    Budget,
    Chart,
    Check,
    Confirmation,
    Contribution,
    Correction,
    Entry,
    ErratumUse,
    Exchange,
    Executed,
    Instrument,
    Methodology,
    Missing,
    MonteCarlo,
    Note,
    Value,
    Verdict,
    Wait,
)
from poverka.record.outline import Bounds, Column, Erratum, Function, Option, Outline, ShowColumn, Step, Table
from poverka.runtime.usual import UsualAnswer
from poverka.text import Language

__all__ = [
    "Bounds",
    "Budget",
    "Chart",
    "Check",
    "Column",
    "Confirmation",
    "Contribution",
    "Correction",
    "Data",
    "Diagnostic",
    "Entry",
    "Erratum",
    "ErratumUse",
    "Exchange",
    "Executed",
    "Function",
    "Instrument",
    "Judged",
    "Language",
    "Mark",
    "Methodology",
    "Missing",
    "MonteCarlo",
    "Note",
    "Option",
    "Outline",
    "Problem",
    "ShowColumn",
    "Step",
    "Table",
    "UsualAnswer",
    "Value",
    "Verdict",
    "Wait",
]
