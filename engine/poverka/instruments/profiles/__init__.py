"""Profiles: an instrument's commands and replies as a TOML file (docs/profiles.md)."""

from pathlib import Path

from poverka.instruments.profiles.model import Profile
from poverka.shipped import METHODOLOGIES

SUFFIX = ".toml"
_SHIPPED = METHODOLOGIES / "instruments"


def shipped_profiles() -> list[str]:
    return sorted(path.stem for path in _SHIPPED.glob(f"*{SUFFIX}"))


def is_profile(name: str) -> bool:
    return name.lower().endswith(SUFFIX) or name in shipped_profiles()


def load_profile(name: str) -> Profile:
    """By a shipped id or a path. Raises DataError with every fault."""
    from poverka.instruments.profiles.parsing import read_profile

    return read_profile(Path(name) if name.lower().endswith(SUFFIX) else _SHIPPED / (name + SUFFIX))
