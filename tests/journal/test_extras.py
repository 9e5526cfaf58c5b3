import copy
import json
import pickle

import pytest

from poverka import Journal, PoverkaError
from support import method_of


@pytest.fixture
def journal(tmp_path):
    with Journal.create(tmp_path / "j", method_of("input x number").start(), {"job": {"tags": ["a"]}}) as journal:
        yield journal


def on_disk(journal):
    """What a crash now would leave."""
    left = journal.path.with_name("left")
    left.write_bytes(journal.path.read_bytes())
    with Journal.open(left) as opened:
        return opened.extras


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda extras: extras.update(step=2), {"job": {"tags": ["a"]}, "step": 2}),
        (lambda extras: extras.pop("job"), {}),
        (lambda extras: extras["job"]["tags"].append("б"), {"job": {"tags": ["a", "б"]}}),
        (lambda extras: extras["job"].setdefault("seen", []).append(1), {"job": {"tags": ["a"], "seen": [1]}}),
        (lambda extras: (extras.update(job=[{}]), extras["job"][0].update(n=1)), {"job": [{"n": 1}]}),
    ],
)
def test_a_change_at_any_depth_is_on_disk_at_once(journal, change, expected):
    change(journal.extras)
    assert (journal.extras, on_disk(journal)) == (expected, expected)


def test_extras_can_be_replaced_between_answers(journal):
    journal.extras = {"a": 1}
    journal.run.answer(5)
    journal.extras["a"] += 1
    journal.close()
    with Journal.open(journal.path) as again:
        assert (again.extras, again.run.inputs[-1].entered) == ({"a": 2}, "5")


@pytest.mark.parametrize("value", [{1, 2}, float("nan"), object()])
def test_what_is_not_json_is_refused(journal, value, tmp_path):
    with pytest.raises(PoverkaError, match="JSON"):
        journal.extras["job"]["tags"].append(value)
    assert journal.extras == on_disk(journal) == {"job": {"tags": ["a"]}}
    with pytest.raises(PoverkaError, match="JSON"):
        Journal.create(tmp_path / "other", method_of("input x number").start(), {"bad": value})


def test_a_closed_journal_refuses_a_change(journal):
    journal.close()
    with pytest.raises(PoverkaError, match="closed"):
        journal.extras["late"] = True
    assert "late" not in journal.extras


def test_a_copy_is_plain_data(journal):
    extras = journal.extras
    for each in (copy.deepcopy(extras), pickle.loads(pickle.dumps(extras)), json.loads(json.dumps(extras))):
        each["job"]["tags"].clear()
    assert on_disk(journal) == {"job": {"tags": ["a"]}}
