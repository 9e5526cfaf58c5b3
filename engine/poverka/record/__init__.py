"""The record of a run, the outline of its methodology, and how their numbers are shown."""

from poverka.record.storage import Record

__all__ = ["Record"]
