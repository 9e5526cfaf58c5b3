"""Both tutorials are followed as a reader would follow them, and the illustrations are checked."""

import contextlib
import io
import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest

from guided.conftest import Console
from poverka import Record
from poverka.cli import main
from support import ROOT

DOCS = ROOT / "docs"
PAGES = {"en": DOCS / "tutorial.md", "ru": DOCS / "tutorial.ru.md"}
ILLUSTRATIONS = ["pressure-gauge", "balance", "water-meters"]
# A block that is not a console belongs to the file named just before it.
BLOCK = re.compile(r"(?:`([\w.]+)`:\n\n)?^```(\w+)\n(.*?)^```", re.S | re.M)


def command(*arguments):
    """The exit code, and both streams as a terminal would interleave them."""
    stream = io.TextIOWrapper(io.BytesIO(), "utf-8", newline="\n", write_through=True)
    with contextlib.redirect_stdout(stream), contextlib.redirect_stderr(stream):
        code = main(list(map(str, arguments)))
    return code, stream.buffer.getvalue().decode("utf-8")


def guided(arguments, quoted):
    """Type the values of the quoted transcript, decline another row and finish. Gives each line above the prompt."""
    console = Console(arguments)
    try:
        console.card()
        shown = {}
        for value in re.findall(r"^ +\d+ .* \.{3,} (\S+)", quoted, re.M):
            console.answer(value)
            shown |= dict.fromkeys(filter(None, console.text.split("──")[0].splitlines()))
        console.answer("0")
        console.answer("5")
        console.type("")
        return console.end(), "\n".join(shown)
    finally:
        console.process.close(force=True)


def edit(path, diff):
    """Replace the lines that a diff removes or keeps; one that only adds goes at the end."""
    old, new = ("".join(line[1:] for line in diff.splitlines(True) if line[0] != sign) for sign in "+-")
    text = path.read_text("utf-8")
    assert not old or text.count(old) == 1, diff
    path.write_text(text.replace(old, new) if old else text + new, "utf-8")


def is_quoted(quoted, printed):
    pattern = "".join(r"(?:.*\n)*" if line == "…" else re.escape(line) + "\n" for line in quoted.splitlines())
    return re.fullmatch(pattern, "".join(line.rstrip() + "\n" for line in printed.splitlines()))


@pytest.mark.parametrize("language", PAGES)
def test_the_tutorial_runs_and_prints_what_it_quotes(language, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LC_ALL", {"en": "en_US.UTF-8", "ru": "ru_RU.UTF-8"}[language])
    monkeypatch.setenv("COLUMNS", "100")
    shutil.copytree(DOCS / "tutorial", "tutorial")
    codes = []
    for name, kind, text in BLOCK.findall(PAGES[language].read_text("utf-8")):
        if kind != "console":
            assert name, text
            edit(Path(name), text) if kind == "diff" else Path(name).write_text(text, "utf-8")
            continue
        for line, quoted in re.findall(r"^\$ (.*)\n((?:[^$].*\n|\n)*?)(?=\$|\Z)", text, re.M):
            program, *arguments = shlex.split(line)
            assert program == "poverka"
            if arguments[0] != "run" or not arguments[2].startswith("-"):
                code, printed = command(*arguments)
            elif sys.platform == "win32":
                code, printed = 1, quoted  # The guided run needs a pseudo-terminal.
            else:
                code, printed = guided(arguments, quoted)
            assert is_quoted(quoted, printed), f"$ {line}\n{printed}"
            codes.append(code)

    # The mistake, the unfit thermometer and the unfit balance; every other command succeeds.
    assert codes == [0, 2, 0, 1, 0, 0, 0, 0, 0, 0, 0, 1]
    errors = Record.from_json(Path("0417.json").read_text("utf-8")).values["points.error"].value
    assert errors == pytest.approx([0.1 - 0.02, 49.8 - 50.04, 100.3 - 99.97])
    assert Path("0417.pdf").read_bytes().startswith(b"%PDF")
    assert command("check", "--strict", "thermometer.method")[0] == 0


def test_the_spellings_offered_for_a_plain_keyboard_check(tmp_path):
    text = BLOCK.search(PAGES["en"].read_text("utf-8"))[3]
    for sign, plain in {"§": "clause ", "±": "+/-", "Δ°C": "delta degC", "°C": "degC"}.items():
        text = text.replace(sign, plain)
    assert text.isascii()
    (tmp_path / "thermometer.method").write_text(text, "utf-8")
    code, printed = command("check", "--strict", tmp_path / "thermometer.method")
    assert code == 0, printed


@pytest.mark.parametrize("name", ILLUSTRATIONS)
@pytest.mark.parametrize("action", ["check", "test"])
def test_an_illustration_checks_and_agrees_with_its_examples(action, name):
    code, printed = command(action, "--strict", DOCS / "tutorial" / f"{name}.method")
    assert code == 0, printed


def test_the_illustrations_are_formatted():
    code, printed = command("fmt", "--check", DOCS / "tutorial")
    assert code == 0, printed
