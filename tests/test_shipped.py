"""Every shipped methodology: its text, its examples and its page."""

import pytest

import poverka
from poverka.authoring.example_runs import try_examples
from poverka.cli import main
from poverka.loading.plans import analyse_file
from poverka.loading.sources import locate
from poverka.record.outline import every_step
from poverka.shipped import METHODOLOGIES, shipped_ids
from support import EXAMPLES, ROOT


@pytest.mark.parametrize("path", sorted(METHODOLOGIES.rglob("*.method")), ids=lambda path: path.stem)
def test_a_shipped_file_has_no_fault_and_no_warning(path):
    assert [diagnostic.render("en") for diagnostic in analyse_file(path).diagnostics] == []


@pytest.mark.parametrize("name", shipped_ids())
def test_the_examples_agree_and_see_each_check_hold_and_fail(name):
    trials, untried = try_examples(locate(name))
    assert trials
    assert [fault.en for trial in trials for fault in trial.faults] == []
    assert [each.step.name for each in untried] == []


@pytest.mark.parametrize("name", shipped_ids())
def test_there_is_a_passing_and_a_failing_data_file(name):
    method = poverka.load(name)
    can_fail = any(step.kind == "require" for step in every_step(method.outline.steps))
    verdicts = [method.run(EXAMPLES / name / f"{file}.toml").verdict for file in ("passing", "failing")]
    assert verdicts == ["pass", "fail" if can_fail else "incomplete"]


@pytest.mark.parametrize("name", shipped_ids())
def test_the_page_names_each_requirement_of_the_file(name):
    page = (ROOT / "docs" / "methodologies" / f"{name}.md").read_text("utf-8")
    steps = analyse_file(locate(name)).session.declarations
    own = {step.statement.name for step in steps if step.kind == "require" and step.place.module.main}
    assert [check for check in own if f"`{check}`" not in page] == []


def test_the_shipped_files_are_laid_out():
    assert main(["fmt", "--check", str(METHODOLOGIES)]) == 0
