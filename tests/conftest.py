import os
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

# Seeded and quick by default; POVERKA_FUZZ_EXAMPLES=20000 runs the property tests and fuzzers at length.
_LENGTH = int(os.environ.get("POVERKA_FUZZ_EXAMPLES", "0"))
settings.register_profile(
    "poverka",
    max_examples=_LENGTH or 100,
    derandomize=not _LENGTH,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("poverka")


@pytest.fixture(scope="session", autouse=True)
def _own_surroundings(tmp_path_factory):
    """The tests neither read the user's cache nor depend on the user's locale."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("POVERKA_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("POVERKA_DEBUG", "1")
        patch.setenv("LC_ALL", "C.UTF-8")
        yield


@pytest.fixture
def rig(tmp_path, monkeypatch):
    """In a folder with `volts.method`."""
    from serial.urlhandler import protocol_socket

    from rig import VOLTS, Rig

    # pyserial sleeps after closing a socket, for the sake of slow servers.
    monkeypatch.setattr(protocol_socket, "time", SimpleNamespace(sleep=lambda seconds: None))
    (tmp_path / "volts.method").write_text(VOLTS, "utf-8")
    monkeypatch.chdir(tmp_path)
    with Rig().wired() as wired:
        yield wired
