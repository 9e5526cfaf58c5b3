import itertools
import os
import re

import pytest

from poverka.authoring.example_runs import try_examples
from poverka.builtins import GROUPS
from poverka.loading.plans import analyse_file
from poverka.units.symbols import SYMBOLS
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCKS = {
    f"{page.name}:{number}": block
    for page in PAGES
    for number, block in enumerate(re.findall(r"^```method\n(.*?)^```", page.read_text("utf-8"), re.S | re.M), 1)
}


@pytest.mark.parametrize("name", BLOCKS)
def test_each_piece_of_a_methodology_checks_and_its_examples_agree(name, tmp_path):
    text, path = BLOCKS[name], tmp_path / "piece.method"
    path.write_text(text if text.startswith("methodology") else "methodology piece\n" + text, "utf-8")
    assert [diagnostic.render("en") for diagnostic in analyse_file(path).diagnostics] == []
    assert [trial for trial in try_examples(path)[0] if trial.faults] == []


def test_the_tables_of_functions_are_those_of_their_definitions():
    path = ROOT / "docs" / "functions.md"

    def table(match):
        rows = itertools.groupby(GROUPS[match[1]], lambda builtin: builtin.en)
        lines = [f"| {', '.join(f'`{builtin.usage}`' for builtin in same)} | {words} |\n" for words, same in rows]
        return f"<!-- functions: {match[1]} -->\n| Function | Gives |\n|---|---|\n" + "".join(lines)

    page, count = re.subn(r"<!-- functions: (.*) -->\n(?:\|.*\n)*", table, path.read_text("utf-8"))
    if os.environ.get("POVERKA_UPDATE_SNAPSHOTS"):
        path.write_text(page, "utf-8")
    assert (path.read_text("utf-8"), count) == (page, len(GROUPS))


def test_the_reference_has_every_unit():
    page = (ROOT / "docs" / "functions.md").read_text("utf-8")
    assert [name for symbol in SYMBOLS for name in (symbol.en, symbol.ru) if f"`{name}`" not in page] == []


def test_the_page_of_details_has_every_key():
    keys = re.findall(
        r"^ +(?:detail|input) (\w+)", (ROOT / "methodologies/lib/details.method").read_text("utf-8"), re.M
    )
    assert re.findall(r"^\| `(\w+)`", (ROOT / "docs" / "details.md").read_text("utf-8"), re.M) == keys


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_link_leads_to_a_file(page):
    prose = re.sub(r"^```.*?^```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.S | re.M)
    assert [link for link in re.findall(r"\]\((?!http)([^)#]+)", prose) if not (page.parent / link).exists()] == []
