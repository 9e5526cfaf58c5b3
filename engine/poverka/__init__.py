"""Poverka runs verification methodologies that are written as text.

    method = poverka.load("mp-51-223-2025")
    record = method.run("readings.toml")

The names below and those of `poverka.types` are the public interface (docs/embedding.md). Other modules may change.
"""

from typing import TYPE_CHECKING

from poverka.errors import DataError, EvaluationError, MethodError, PoverkaError
from poverka.journal import Journal
from poverka.method import Method, load
from poverka.record import Record
from poverka.record.model import Doubt
from poverka.runtime.prompts import Position, Prompt
from poverka.runtime.run import Run
from poverka.runtime.settings import Connection, Setting
from poverka.shipped import shipped_ids as methodologies
from poverka.text import Text
from poverka.version import __version__

__all__ = [
    "Connection",
    "DataError",
    "Doubt",
    "EvaluationError",
    "Journal",
    "Method",
    "MethodError",
    "Position",
    "PoverkaError",
    "Prompt",
    "Record",
    "Run",
    "Setting",
    "Text",
    "__version__",
    "load",
    "methodologies",
    "recompute",
    "render",
    "run_batch",
]

if TYPE_CHECKING:
    from poverka.batch.records import run_batch
    from poverka.rendering import render
    from poverka.replay import recompute
else:

    def __getattr__(name):
        """Most runs make no document, and would only wait for these."""
        if name == "render":
            from poverka.rendering import render as found
        elif name == "recompute":
            from poverka.replay import recompute as found
        elif name == "run_batch":
            from poverka.batch.records import run_batch as found
        else:
            raise AttributeError(f"module 'poverka' has no attribute {name!r}")
        return found
