from pathlib import Path

import pytest

from poverka.authoring.example_runs import try_examples
from poverka.loading.plans import analyse_file

METHODS = sorted(Path(__file__).parent.glob("*.method"))


@pytest.mark.parametrize("path", METHODS, ids=lambda path: path.stem)
def test_its_examples_give_the_published_figures(path):
    trials, _ = try_examples(path)
    assert trials
    assert [f"{trial.example}: {fault}" for trial in trials for fault in trial.faults] == []


@pytest.mark.parametrize("path", METHODS, ids=lambda path: path.stem)
def test_it_checks_without_a_warning(path):
    assert [diagnostic.render("en") for diagnostic in analyse_file(path).diagnostics] == []
