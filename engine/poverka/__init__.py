"""Poverka runs verification methodologies that are written as text.

    method = poverka.load("mp-51-223-2025")
    record = method.run("readings.toml")

The names below and those of `poverka.types` are the public interface (docs/embedding.md). Other modules may change.
"""

import importlib
from typing import TYPE_CHECKING

from poverka.errors import DataError, EvaluationError, MethodError, PoverkaError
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
    from poverka.journal import Journal
    from poverka.method import Method, load
    from poverka.record import Record
    from poverka.record.model import Doubt
    from poverka.rendering import render
    from poverka.replay import recompute
    from poverka.runtime.prompts import Position, Prompt
    from poverka.runtime.run import Run
    from poverka.runtime.settings import Connection, Setting
else:
    _HOMES = {
        "run_batch": "batch.records", "Journal": "journal", "Method": "method", "load": "method", "Record": "record",
        "Doubt": "record.model", "render": "rendering", "recompute": "replay", "Position": "runtime.prompts",
        "Prompt": "runtime.prompts", "Run": "runtime.run", "Connection": "runtime.settings",
        "Setting": "runtime.settings",
    }  # fmt: skip

    def __getattr__(name):
        """A command waits only for what it uses."""
        if name in _HOMES:
            return globals().setdefault(name, getattr(importlib.import_module(f"poverka.{_HOMES[name]}"), name))
        if name in _HOMES.values():
            return importlib.import_module(f"poverka.{name}")
        raise AttributeError(f"module 'poverka' has no attribute {name!r}")

    def __dir__():
        return sorted({*globals(), *__all__})
