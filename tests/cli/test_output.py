"""An output that cannot be written loses no record, and gives a documented exit code."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from poverka import Record
from support import EXAMPLES

pytestmark = pytest.mark.skipif(not Path("/dev/full").exists(), reason="it needs the streams of Linux")


def run(tmp_path, *flags, **streams):
    words = ["run", "mp-51-223-2025", EXAMPLES / "mp-51-223-2025" / "passing.toml", "--record", tmp_path / "r.json"]
    done = subprocess.run(
        [sys.executable, "-m", "poverka", *words, "--lang", "en", *flags], stderr=subprocess.PIPE, text=True, **streams
    )
    assert Record.from_json((tmp_path / "r.json").read_text("utf-8")).verdict == "pass"
    return done.returncode, done.stderr


@pytest.mark.parametrize("flag", ["--all", "--json"])
def test_a_reader_that_has_gone(tmp_path, flag):
    reading, writing = os.pipe()
    os.close(reading)
    assert run(tmp_path, flag, stdout=writing) == (2, "")
    os.close(writing)


def test_a_full_disk(tmp_path):
    with Path("/dev/full").open("wb") as full:
        code, error = run(tmp_path, stdout=full)
    assert (code, error.partition(": ")[0]) == (2, "the output cannot be written")


def test_no_output_at_all(tmp_path):
    assert run(tmp_path, preexec_fn=lambda: os.close(1)) == (0, "")
