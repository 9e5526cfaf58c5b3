"""What many tests need: a methodology from a few lines of text, and the command as a user calls it."""

import os
import subprocess
import sys
import textwrap
import tomllib
from pathlib import Path

from poverka import Method
from poverka.checker import analyse
from poverka.data.files import read_data
from poverka.data.form import form_of
from poverka.loading.sources import finder_beside
from poverka.syntax.tree import Source

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "methodologies" / "examples"


def analysis_of(steps, **libraries):
    shipped = finder_beside(ROOT / "methodologies" / "trial.method")

    def find(name):
        return Source(name, textwrap.dedent(libraries[name])) if name in libraries else shipped(name)

    return analyse("trial", Source("trial.method", 'methodology trial "Trial"\n' + textwrap.dedent(steps)), find)


def method_of(steps, **libraries):
    """A methodology from its steps; the header is added. Keywords give the texts of libraries."""
    analysis = analysis_of(steps, **libraries)
    assert not analysis.errors, "\n".join(error.render("en") for error in analysis.errors)
    return Method(analysis.plan())


def values_of(steps, data=None, **libraries):
    record = method_of(steps, **libraries).run(data or {})
    return {name: value.value for name, value in record.values.items()}


def doubts_about(method, path):
    """Those that reading a data file raises, in English."""
    doubts = []
    read_data(path, form_of(method.outline), doubts)
    return [doubt.message.en for doubt in doubts]


def example_data(method, name):
    return tomllib.loads((EXAMPLES / method / f"{name}.toml").read_text("utf-8"))


def poverka(*arguments, cwd=None, **environment):
    """Run the command with no terminal; its output is bytes."""
    return subprocess.run(
        [sys.executable, "-m", "poverka", *map(str, arguments)],
        capture_output=True,
        stdin=subprocess.DEVNULL,
        cwd=cwd,
        env=os.environ | environment,
        timeout=120,
        check=False,
    )
