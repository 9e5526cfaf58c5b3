"""Each file in bad/ is named for the one diagnostic that it gives; beside it are its rendered messages.

POVERKA_UPDATE_SNAPSHOTS=1 writes the messages anew, to be read in the diff.
"""

import os
import re
from pathlib import Path

import pytest

from poverka.loading.plans import analyse_file
from support import ROOT, analysis_of

BAD = Path(__file__).parent / "bad"
WARNINGS = {
    "bare-number",
    "unused",
    "never-applies",
    "table-gap",
    "table-overlap",
    "look-alike",
    "untranslated",
    "no-requirement",
}


@pytest.mark.parametrize("path", sorted(BAD.glob("*.method")), ids=lambda path: path.stem)
def test_a_bad_methodology_gets_its_message(path, monkeypatch):
    monkeypatch.chdir(BAD)
    diagnostics = analyse_file(Path(path.name)).diagnostics
    code = path.stem.partition(".")[0]
    assert {(d.code, d.severity) for d in diagnostics} == {(code, "warning" if code in WARNINGS else "error")}
    rendered = "".join(d.render(language) + "\n\n" for language in ("en", "ru") for d in diagnostics)
    rendered = rendered.replace(f"lib{os.sep}", "lib/").removesuffix("\n")
    snapshot = path.with_suffix(".txt")
    if os.environ.get("POVERKA_UPDATE_SNAPSHOTS"):
        snapshot.write_text(rendered, "utf-8")
    assert rendered == snapshot.read_text("utf-8")


def test_every_diagnostic_has_a_bad_methodology():
    sources = [path for stage in ("syntax", "checker") for path in (ROOT / "engine" / "poverka" / stage).glob("*.py")]
    calls = re.compile(r'(?:error|warn|report|Mistake)\(\s*"([a-z-]+)"')
    codes = {code for path in sources for code in calls.findall(path.read_text("utf-8"))}
    assert codes == {path.stem.partition(".")[0] for path in BAD.glob("*.method")}


def test_faults_of_every_kind_are_found_in_one_pass():
    analysis = analysis_of("""
        table limits
          | a | b |
          | 1 |
        input m [g]
        input m [g]
        input t [°C]
        let broken = m +
        let unknown = mass
        let mixed = m + 1 s
        let hot = t + t
        let egg = hen
        let hen = egg
        require early: late > 0 g
        input late [g]
        let quiet = broken * 2
    """)
    assert [(d.marks[0].line, d.code) for d in analysis.errors] == [
        (5, "ragged-table"),
        (7, "duplicate-name"),
        (9, "syntax"),
        (10, "unknown-name"),
        (11, "dimension"),
        (12, "temperature"),
        (13, "circular-definition"),
        (15, "use-before-measurement"),
    ]


def test_a_text_with_only_its_title_translated_has_one_warning(tmp_path):
    steps = "".join(f'require r{number} "Требование": 1 g < {number + 2} g\n' for number in range(5))
    for first, lines in (("", [1]), ('note "Note" / "Примечание"\n', [3, 4, 5, 6, 7])):
        found = analyse_file(tmp_path / "m.method", f'methodology m "Title" / "Заголовок"\n{first}{steps}').diagnostics
        assert [each.marks[0].line for each in found if each.code == "untranslated"] == lines
