"""Standards with tables, usual answers and sets."""

import pytest

from poverka import DataError
from support import method_of

METHOD = method_of("""
    input scheme one of ABBA, ABA
    input g [m/s²] may be usual
    means masses
      repeat weights optional, by nominal
        input nominal [g]
        input deviation [mg]
        input drift [mg] optional
    repeat weights by name, set of nominal in decades of [1, 2, 2, 5]
      input nominal [g]
      input name text, optional
      let own optional = only([w for w in masses.weights where w.nominal == nominal])
      input deviation [mg] default own.deviation
      input t [°C] from thermometer, may carry
    require small: weights.deviation within ± 1 mg
""")
CALIBRATION = method_of(
    "repeat weights\n  input nominal [g]\n  input deviation [mg]\nrequire small: weights.deviation < 1 mg"
)
ROWS = 'weights = [{ nominal = "1 kg", deviation = "0.3 mg" }, { nominal = "5 g", deviation = "0.02 mg" }]'
DATA = {"date": "2026-03-02", "weights": [{"nominal": 5, "t": 20}, {"nominal": "1 kg"}]}


@pytest.fixture
def run(tmp_path):
    def with_lab(standard=ROWS, answers='scheme = "ABA"\ng = "9.81 m/s²"', data=DATA):
        text = f'[standards.set]\nserves = "masses"\nserial = "7"\ndue = 2027-01-01\n{standard}\n'
        (tmp_path / "lab.toml").write_text(f"{text}[methodologies.trial.answers]\n{answers}\n", "utf-8")
        return METHOD.run(data, lab=tmp_path / "lab.toml")

    return with_lab


def test_rows_are_looked_up_usual_answers_taken_and_a_slow_value_carried(run):
    record = run()
    assert (record.verdict, record.doubts, record.values["scheme"].value) == ("pass", [], "ABA")
    assert record.values["weights.deviation"].value == [0.02, 0.3]
    assert [entry.source for entry in record.inputs if entry.address.endswith(".t")] == ["data", "carried"]
    assert run(data=DATA | {"scheme": "ABBA"}).values["scheme"].value == "ABBA"


def test_a_typed_value_that_hides_the_standard_s_is_a_doubt(run):
    record = run(data=DATA | {"weights": [{"nominal": 5, "t": 20, "deviation": 0.5}]})
    assert [doubt.address for doubt in record.doubts] == ["weights[1].deviation"]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"standard": ROWS.replace("deviation", "deviaton", 1)}, "did you mean 'deviation'"),
        ({"standard": ROWS.replace("5 g", "1000 g")}, "nothing tells this row from row 1"),
        ({"standard": ROWS.replace('"0.3 mg"', "0.3")}, "needs its unit"),
        ({"answers": 'weights.t = "20 °C"'}, "never a usual answer"),
        ({"answers": 'serial = "1"'}, "each verification has its own"),
        ({"answers": 'sheme = "ABA"'}, "did you mean 'scheme'"),
    ],
)
def test_a_slip_in_the_lab_file_is_refused(run, changes, cause):
    with pytest.raises(DataError, match=cause):
        run(**changes)


def test_a_key_that_no_methodology_asks_for_is_a_doubt(run):
    assert ["standards.set.colour" in doubt.message.en for doubt in run(ROWS + '\ncolour = "red"').doubts] == [True]
    assert run(ROWS + '\ncolour = "red"\nother_keys = ["colour"]').doubts == []


@pytest.mark.parametrize(
    ("changes", "cause"),
    [({}, ""), ({"serial": "8"}, "the calibration record has '8'"), ({"date": "2026-04-01"}, "later than this run's"),
     ({"weights": [{"nominal": 5, "deviation": 2}]}, "its verdict is fail")],
)  # fmt: skip
def test_a_table_comes_from_the_record_of_the_set_s_own_calibration(run, tmp_path, changes, cause):
    rows = [{"nominal": 1000, "deviation": 0.4}, {"nominal": 5, "deviation": -0.01}]
    record = CALIBRATION.run({"serial": "7", "date": "2026-01-20", "weights": rows} | changes)
    (tmp_path / "set.json").write_text(record.to_json(), "utf-8")
    standard = 'calibration_record = "set.json"\nweights = [{ nominal = "5 g", drift = "0.001 mg" }]'
    if cause:
        with pytest.raises(DataError, match=cause):
            run(standard)
    else:
        values = run(standard).values
        assert (values["weights.deviation"].value, values["masses.weights.drift"].value) == (
            [-0.01, 0.4],
            [None, 0.001],
        )


@pytest.mark.parametrize(
    ("written", "nominals"),
    [("1, 2, 2*, 5 g", [1, 2, 2, 5]), ("500 mg - 10 g", [0.5, 1, 2, 2, 5, 10]), ("0,5; 1 кг", [500, 1000]),
     ("10 - 30 step 10", [10, 20, 30])],
)  # fmt: skip
def test_a_set_is_given_as_its_composition(written, nominals):
    assert METHOD.run({"weights": written}).values["weights.nominal"].value == nominals


@pytest.mark.parametrize("written", ["3 g - 10 g", "1 - 1e9 step 1", "1 m, 2 m"])
def test_a_composition_that_is_not_clear_is_refused(written):
    with pytest.raises(DataError, match="weights"):
        METHOD.run({"weights": written})
