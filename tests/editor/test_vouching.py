"""The editor passes over an included methodology only where the whole check would find nothing in it."""

import pytest

from poverka.editor.checking import check_text
from poverka.loading.plans import analyse_file
from poverka.loading.sources import locate
from poverka.shipped import shipped_ids

PART = """methodology part
detail batch text
input m [g]
input kind one of a, b
let twice = 2 * m
let half = m / 2
let is_old = batch == "old"
require light: twice <= 5 g or is_old or kind == "a"
"""


@pytest.mark.parametrize(
    ("part", "steps", "codes"),
    [
        (PART, "include part as p\nrequire r: p.twice <= 1 g", []),
        (PART, "include part as p\nrequire r: p.twice <= 1 s", ["dimension"]),
        (PART, "include part as p with m = 1 s", ["dimension"]),
        (PART, "input kind one of a, c\ninclude part as p with kind", ["uncovered-choice"]),
        (PART, "input batch [g]\ninclude part as p", ["type"]),
        (PART, "input batch text\ninclude part as p", []),
        (PART + "let bad = m + 1 s", "include part as p", ["dimension"]),
        (PART + "require outer: m <= most", "input most [g]\ninclude part as p", []),
        (PART + "require outer: m <= most", "input most [s]\ninclude part as p", ["dimension"]),
    ],
)
def test_it_finds_what_the_whole_check_finds(tmp_path, part, steps, codes):
    (tmp_path / "part.method").write_text(part, "utf-8")
    path, text = tmp_path / "whole.method", f"methodology whole\n{steps}\n"
    found = check_text(path, text).analysis.diagnostics
    assert [each.code for each in found] == codes
    assert found == analyse_file(path, text).diagnostics


def test_a_sound_part_is_passed_over_until_its_file_changes(tmp_path):
    path, text = tmp_path / "whole.method", "methodology whole\ninclude part as p\n"
    (tmp_path / "part.method").write_text(PART, "utf-8")
    steps = check_text(path, text).analysis.session.declarations
    assert [each.checked for each in steps if each.statement.name == "half"] == [False]
    (tmp_path / "part.method").write_text(PART.replace("m / 2", "m + 2"), "utf-8")
    assert [fault.diagnostic.code for fault in check_text(path, text).faults] == ["dimension"]


@pytest.mark.parametrize("name", shipped_ids())
def test_the_names_of_a_shipped_file_mean_the_same(name):
    def meanings(analysis):
        return sorted({(r.start, r.target.source.file, r.target.offset) for r in analysis.references})

    path = locate(name)
    assert meanings(check_text(path, path.read_text("utf-8")).analysis) == meanings(analyse_file(path))


def test_the_values_of_a_part_are_offered_with_their_units(editor, tmp_path):
    (tmp_path / "part.method").write_text(PART, "utf-8")
    items = editor.completions(
        (tmp_path / "whole.method").as_uri(), "methodology whole\ninclude part as p\nlet x = p.▮"
    )
    assert "g" in items["half"].detail
