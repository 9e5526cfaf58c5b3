"""The journal of a run: every answer on disk before the next prompt (docs/guided-runs.md)."""

from poverka.journal.file import Journal

__all__ = ["Journal"]
