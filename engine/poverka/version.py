"""The engine's version."""

__version__ = "0.1.0"

CALCULATIONS = 1
"""The edition of the engine's calculations. Raise it with a correction that changes a result: a record of an earlier
edition may then differ from its replay, and still have its protocol."""
