"""With the example lab file, the verifier types little but readings."""

import re
from pathlib import Path

import pytest

import poverka
from poverka.record.outline import InputStep, every_step
from poverka.record.reading import path_of
from support import EXAMPLES, example_data
from verifier import Verifier

LAB = f"--lab {EXAMPLES / 'lab.toml'}"


def weights():
    data = example_data("r111-verification", "passing")
    kept = ("nominal", "density", "u_density", "cycles")
    return data | {"weights": [{key: each[key] for key in kept} for each in data["weights"][:2]]}


def hydrometer():
    """With the marks of the main solution alone."""
    data = example_data("mp-rt-923-2019", "passing")
    marks = [{key: value for key, value in each.items() if "extra" not in key} for each in data["marks"]]
    return {key: value for key, value in data.items() if key != "characteristics"} | {"marks": marks}


@pytest.mark.parametrize(
    ("name", "data", "sets", "most"),
    [
        ("r111-verification", weights, {"weights": "1 kg, 200 g"}, 20),
        ("mp-rt-923-2019", hydrometer, {"marks": "{marks}"}, 30),
        ("mp-51-223-2025", lambda: example_data("mp-51-223-2025", "passing"), {}, 12),
    ],
)
def test_the_prompts_besides_readings_and_waits(typing, name, data, sets, most):
    method, data = poverka.load(name), data()
    marks = "; ".join(str(each["mark"]) for each in data.get("marks", ()))
    Path("day.toml").write_text(f"date = {data['date']}", "utf-8")
    verifier = Verifier(method, data, **{key: text.format(marks=marks) for key, text in sets.items()})
    done = typing(f"run {name} day.toml {LAB}", verifier, "")
    readings = {step.path for step in every_step(method.outline.steps) if isinstance(step, InputStep) and step.role}
    asked = [path_of((card.partition("\n")[0].split() or [""])[-1]) for card in done.cards if "countdown" not in card]
    assert (done.code, done.record.doubts) == (0, [])
    assert len([path for path in asked if path not in readings]) <= most


def test_the_record_keeps_what_was_looked_up_and_what_was_carried(typing):
    method, data = poverka.load("r111-verification"), weights()
    for cycle in data["weights"][1]["cycles"]:
        del cycle["pressure"]
    Path("day.toml").write_text(f"date = {data['date']}", "utf-8")
    record = typing(f"run r111-verification day.toml {LAB}", Verifier(method, data, weights="1 kg, 200 g"), "").record
    assert record.values["weights.ref_deviation"].value == [0.31, -0.052]
    assert record.values["weights.cycles.pressure"].value == [[996.4, 996.0], [996.0, 996.0]]
    sources = {entry.address: (entry.source, entry.origin) for entry in record.inputs}
    assert sources["weights[2].cycles[2].pressure"] == ("carried", "weights[1].cycles[2].pressure")
    assert sources["scheme"] == ("lab", "usual")
    assert sources["weights[2].ref_deviation"][1] == "reference_weights.weights[3].deviation"


def test_a_usual_answer_can_be_changed_for_one_run(typing):
    done = typing(f"run mp-51-223-2025 {LAB} --json", "1", "23", "", "2", "/stop")
    assert "20 °C" in done.cards[0] and "23 °C" in done.cards[2]


def test_a_wrong_entry_in_a_menu_gets_a_message(typing):
    done = typing(f"run mp-51-223-2025 {LAB}", "7", "/stop")
    assert "'7' is not in the menu" in done.cards[1]


def test_several_ranges_are_shown_as_one(typing):
    data = example_data("mp-51-223-2025", "passing")
    done = typing(f"run mp-51-223-2025 {LAB}", Verifier(poverka.load("mp-51-223-2025"), data), "/stop")
    water = next(card for card in done.cards if "t_water" in card)
    assert re.search("allowed: (.*)", water)[1] == "19.5 … 20.5 °C"


def test_the_run_ends_by_asking_for_details_and_making_the_documents(typing):
    data = example_data("mp-51-223-2025", "passing")
    verifier = Verifier(poverka.load("mp-51-223-2025"), data)
    last = typing(f"run mp-51-223-2025 {LAB} --journal a.journal", verifier, "/stop").cards[-1]
    number = re.search(r"(\d+) Interval, months", last)[1]
    done = typing("resume a.journal", f"{number} 12", "1")
    assert done.record.values["interval_months"].value == 12
    assert sorted(path.name for path in Path().glob("*.pdf")) == ["a.certificate.pdf", "a.protocol.pdf"]


@pytest.mark.parametrize("typed", ["/c", "/с"])
def test_a_letter_that_looks_the_same_in_both_layouts_does_not_stop_the_run(typing, typed):
    assert len(typing("run bench.method", "1", typed, "", "/stop").cards) == 4
