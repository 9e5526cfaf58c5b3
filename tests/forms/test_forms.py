"""`poverka template`, and reading its forms back."""

import csv
import functools
import json
import re

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import poverka
from poverka import DataError
from poverka.cli import main
from support import EXAMPLES, doubts_about, example_data, method_of

FORMATS = ["toml", "json", "csv", "xlsx"]
PYCNOMETER = "mp-51-223-2025"
PASSING = EXAMPLES / PYCNOMETER / "passing.toml"
loaded = functools.cache(poverka.load)
METHOD = method_of("""
    input kind choice, default "primary" "Kind" / "Вид"
      - primary "first" / "первичная"
      - periodic "primary" / "периодическая"
    input масса [g] optional "=Mass" / "#Масса"
    input g [m/s²] optional "Value" / "Значение"
    input nominal one of 1 kg, 2 kg, optional
    input tags text, list, optional
    if kind == "primary"
      input rho [kg/m³] optional
    else
      input drift [mg] optional
    procedure weighing
      input reading [g] list of 2
    include weighing as empty optional "Reading"
    repeat weights optional "Weight"
      input name text, optional
      input look checklist, optional
        - "Whole"
        - clean "Clean"
      include weighing as extra optional "Extra"
      means balance "Balance"
      repeat cycles optional "Cycle"
        input A [mg] list
""")


def result(record):
    return record.verdict, record.values, record.checks, record.missing, sorted(record.unused)


def filled(method, data, path, language="en"):
    path.write_bytes(method.form(path.suffix[1:], language, data=data))
    assert doubts_about(method, path) == []
    return path


def template(path, *options, method=PYCNOMETER):
    return main(["template", method, "-o", str(path), *map(str, options)])


@pytest.mark.parametrize(
    "source", sorted(EXAMPLES.glob("*/*.toml")), ids=lambda path: f"{path.parent.name}/{path.stem}"
)
def test_a_filled_form_gives_the_result_of_its_source(tmp_path, source):
    method, language = loaded(source.parent.name), "ru" if source.stem == "passing" else "en"
    data, expected = example_data(source.parent.name, source.stem), result(method.run(source))
    for suffix in FORMATS:
        assert result(method.run(filled(method, data, tmp_path / f"form.{suffix}", language))) == expected, suffix


@pytest.mark.parametrize("name", sorted(path.name for path in EXAMPLES.iterdir() if path.is_dir()))
def test_an_untouched_form_answers_nothing(tmp_path, name):
    for suffix in FORMATS:
        record = loaded(name).run(filled(loaded(name), {}, tmp_path / f"form.{suffix}", "ru"))
        assert (record.verdict, record.rows) == ("incomplete", {})
        assert [entry for entry in record.inputs if entry.source != "default"] == []


@pytest.mark.parametrize("language", ["en", "ru"])
@pytest.mark.parametrize("suffix", FORMATS)
def test_every_kind_of_input_comes_back(tmp_path, suffix, language):
    data = {
        "kind": "periodic",
        "масса": "-1,234567890123456789 кг",
        "g": "9.80",
        "rho": 8000,
        "nominal": "2000 g",
        "serial": "0012",
        "date": "02.03.2026",
        "remarks": 'two\nlines; "quoted", \\ \x01',
        "tags": ["1,5", "a;b", "#1", "1E3"],
        "empty": {"reading": ["", "2 mg"]},
        "weights": [
            {"name": "Key", "look": False, "cycles": [{"A": [1]}, {"A": ["-2 g", 3]}]},
            {},
            {"name": "# x", "look": [True, False], "extra": {"reading": [1, 2]}, "balance": {"due": "2027-01-01"}},
            {"name": "total", "balance": False},
        ],
    }
    assert result(METHOD.run(filled(METHOD, data, tmp_path / f"form.{suffix}", language))) == result(METHOD.run(data))


@given(
    st.text(st.sampled_from("=+-@'\"#;,:01 .eм\\") | st.characters(categories=("L", "N", "P", "S")), min_size=1),
    st.sampled_from(FORMATS[:3]),
)
def test_any_text_comes_back(tmp_path_factory, text, suffix):
    data = {"remarks": text, "tags": [text], "weights": [{"name": text}]}
    path = filled(METHOD, data, tmp_path_factory.getbasetemp() / f"text.{suffix}")
    assert METHOD.run(path).values == METHOD.run(data).values


@pytest.mark.parametrize("text", ["=1+1", "+7 900", "-x", "@SUM(A1)", "'=1", '="0"', "#N/A"])
def test_text_is_never_a_formula(tmp_path, text):
    data = {"owner": text}
    book = openpyxl.load_workbook(filled(METHOD, data, tmp_path / "form.xlsx"))
    assert {cell.data_type for sheet in book for row in sheet for cell in row if isinstance(cell.value, str)} == {"s"}
    with filled(METHOD, data, tmp_path / "form.csv").open(encoding="utf-8-sig", newline="") as file:
        assert [cell for row in csv.reader(file) for cell in row if cell.startswith(tuple("=+-@"))] == []
    assert [METHOD.run(tmp_path / name).values["owner"].value for name in ("form.xlsx", "form.csv")] == [text, text]


def test_a_blank_workbook_filled_in_by_a_person(tmp_path):
    path, data = tmp_path / "form.xlsx", example_data(PYCNOMETER, "passing")
    assert template(path, "--lang", "ru") == 0
    book, rows = openpyxl.load_workbook(path), data.pop("fillings")
    sheet, offered = book.active, {}
    for rule in sheet.data_validations.dataValidation:
        title, area = rule.formula1.split("!")
        words = [row[0].value for row in book[title.strip("'")][area.replace("$", "")]]
        offered |= {cell.coord: words for cell in rule.sqref.ranges}
    for row in sheet.iter_rows():
        key = str(row[1].value)
        if key.partition(".")[0] in ("inspection", "trial", "no_vibration", "kind"):
            row[3].value = offered[row[3].coordinate][key == "kind"]
        elif key in data:
            row[3].value = data[key]
        for cell in row:
            if column := re.search(r"\(fillings\.(\w+)\)", str(cell.value)):
                for number, filling in enumerate(rows, 1):
                    cell.offset(number).value = float(filling[column[1]].split()[0])
    book.save(path)
    assert ["первичная", "периодическая"] in offered.values()
    assert loaded(PYCNOMETER).run(path).values == loaded(PYCNOMETER).run(PASSING).values


def test_a_form_is_read_in_another_column_order_and_case_or_by_its_labels_alone(tmp_path):
    path, expected = tmp_path / "form.csv", loaded(PYCNOMETER).run(PASSING).values["V_mean"]
    assert template(path, "--from", PASSING, "--lang", "ru") == 0
    rows = list(csv.reader(path.read_text("utf-8-sig").splitlines(), delimiter=";"))
    turned = [[cell if cell[:1].isdigit() else cell.upper() for cell in row[::-1]] for row in rows]
    unkeyed = [[re.sub(r" \([\w.]+\)$", "", c) for c in (row[:1] + row[2:] if len(row) == 5 else row)] for row in rows]
    for changed in (turned, unkeyed):
        with path.open("w", encoding="utf-16", newline="") as file:
            csv.writer(file, delimiter="\t").writerows(changed)
        assert loaded(PYCNOMETER).run(path).values["V_mean"] == expected


@pytest.mark.parametrize("name", ["mp-rt-923-2019", "r111-verification"])
def test_a_form_survives_being_saved_in_windows_1251(tmp_path, name):
    path = filled(loaded(name), example_data(name, "passing"), tmp_path / "form.csv", "ru")
    path.write_bytes(path.read_bytes().decode("utf-8-sig").encode("cp1251", "replace"))
    assert "м?".encode("cp1251") in path.read_bytes()
    saved, source = result(loaded(name).run(path)), result(loaded(name).run(EXAMPLES / name / "passing.toml"))
    for each in (saved, source):
        each[1].pop("characteristics", None)  # Free text keeps the question marks that the code page gave it.
    assert saved == source


def test_labels_units_and_options_are_in_each_text_format(tmp_path):
    for suffix in FORMATS[:3]:
        assert template(tmp_path / f"form.{suffix}", "--lang", "ru") == 0
        text = (tmp_path / f"form.{suffix}").read_text("utf-8")
        assert [words for words in ("Атмосферное давление, кПа", "ПН-50 | ПА-50") if words not in text] == []


def test_a_form_has_the_branches_that_can_apply_and_names_what_it_leaves_out(tmp_path):
    def keys(data):
        return json.loads(filled(METHOD, data, tmp_path / "form.json").read_text("utf-8"))

    assert {"rho", "drift"} <= keys({}).keys()
    assert {"rho", "drift"} & keys({"kind": "periodic"}).keys() == {"drift"}
    assert "extra" not in keys({})["weights"][0]
    assert any("--rows weights.extra=1" in line for line in keys({})["#"])


def test_rows_and_lab(tmp_path, capsys):
    path = tmp_path / "form.json"
    assert template(path, "--rows", "fillings=7", "--lab", EXAMPLES / "lab.toml") == 0
    form = json.loads(path.read_text("utf-8"))
    assert (len(form["fillings"]), form["balance"], "lab_name" in form) == (7, "", False)
    assert "balance-1 | balance-2" in form["# balance"]
    for bad, told in (("filings=7", "did you mean 'fillings'"), ("7", "NAME=N"), ("fillings=999999", "limit")):
        assert template(path, "--rows", bad) == 2
        assert told in capsys.readouterr().err


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_chosen_standard_stays_chosen(tmp_path, suffix):
    data = example_data(PYCNOMETER, "passing") | {"balance": "balance-2"}
    path = filled(loaded(PYCNOMETER), data, tmp_path / f"form.{suffix}")
    assert loaded(PYCNOMETER).run(path, lab=EXAMPLES / "lab.toml").values["balance.class"].value == "II"


def test_a_form_never_replaces_readings_that_it_does_not_hold(tmp_path, capsys):
    path = tmp_path / "form.csv"
    assert [template(path), template(path, "--from", PASSING), template(path, "--from", path)] == [0, 0, 0]
    before = path.read_bytes()
    assert (template(path), path.read_bytes()) == (2, before)
    assert "holds data" in capsys.readouterr().err
    assert (template(tmp_path / "form.pdf"), list(tmp_path.iterdir())) == (2, [path])


def cells_to_fill(sheet):
    """By its key and the numbers of its row, each empty cell that the form highlights."""
    cells, keys = {}, None
    for row in sheet.iter_rows():
        if row[0].style == "Poverka header":
            keys = [(re.findall(r"\((\S+)\)$", str(cell.value)) or [""])[0] for cell in row]
        numbers = tuple(cell.value for cell in row if cell.style == "Poverka number")
        for cell, key in zip(row, keys or (), strict=False):
            if cell.style == "Poverka answer" and cell.value is None:
                cells[key if numbers else row[1].value, *numbers] = cell
    return cells


def test_twelve_m1_weights_take_at_most_80_cells_with_the_lab_file(tmp_path):
    path, lab, method = tmp_path / "form.xlsx", EXAMPLES / "lab.toml", loaded("r111-verification")
    path.write_bytes(method.form("xlsx", "en", data={"class": "M1"}, rows={"weights": 12}, lab=lab))
    book = openpyxl.load_workbook(path)
    cells = cells_to_fill(book.active)
    assert len(cells) <= 80
    assert [key for key, *_ in list(cells)[:3]] == ["date", "serial", "owner"]
    nominals = [1000, 500, 200, 200, 100, 50, 20, 20, 10, 5, 2, 1]
    typed = {"date": "2026-03-02", "serial": "7", "owner": "A", "kind": "periodic", "t_change_1h": "0.5",
             "t_change_12h": "1", "t_air": "20.4", "pressure": "1001", "humidity": "45"}  # fmt: skip
    for (key, *numbers), cell in cells.items():
        name, weight = key.rpartition(".")[2], int(numbers[0]) if numbers else 0
        if name == "nominal":
            cell.value = str(nominals[weight - 1])
        else:
            cell.value = (
                f"0.{weight:02}{'AB'.index(name[0]) * 2}" if re.fullmatch(r"[AB]\d", name) else typed.get(name, "yes")
            )
    # Twin weights are told apart by their names.
    for weight, name in ((3, "200 g"), (4, "200 g*"), (7, "20 g"), (8, "20 g*"), (11, "2 g")):
        cells["weights.nominal", weight].offset(column=1).value = name
    book.save(path)
    record = method.run(path, lab=lab)
    assert (record.verdict, record.missing, record.rows["weights"]) == ("pass", [], 12)
    assert "0.010" in [str(entry.entered).split()[0] for entry in record.inputs]


def test_a_form_shows_the_allowed_range_and_the_default():
    text = loaded(PYCNOMETER).form("csv", "en").decode()
    assert "allowed: ≥ 4 h" in text and "Air temperature: allowed: 18 … 25 °C" in text
    assert "default: only dust was removed" in loaded("r111-verification").form("toml", "en").decode()


def test_what_the_lab_answers_is_left_out_and_can_be_asked_for():
    method, lab = loaded("r111-verification"), EXAMPLES / "lab.toml"
    form = json.loads(method.form("json", "en", lab=lab))
    assert "scheme" not in form and "ref_U" not in form["weights"][0] and "Weighing cycle (scheme)" in form["#"]
    assert "ref_U" in json.loads(method.form("json", "en", lab=lab, rows={"weights.ref_U": 1}))["weights"][0]


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_form_lists_the_prescribed_points_and_its_readings_find_them(tmp_path, suffix):
    method, data = loaded("keysight-34401a"), example_data("keysight-34401a", "passing")
    blank = json.loads(method.form("json", "en"))
    assert [point["applied"] for point in blank["ohm"]["points"]] == [p["applied"] for p in data["ohm"]["points"]]
    shuffled = data | {"dcv": {"points": data["dcv"]["points"][:0:-1]}}
    record = method.run(filled(method, shuffled, tmp_path / f"form.{suffix}", "ru"))
    assert [each.address for each in record.missing] == ["dcv.points[1].reading"]
    assert record.values["dcv.points.reading"].value[1:3] == [1.000012, 10.00007]


def test_computed_points_are_listed_and_a_spare_instrument_stays_blank(tmp_path):
    method = method_of("""
        input top [kPa]
        repeat gauges of instruments
          input serial text
          repeat points for p in top * steps(0 %, 100 %, 50 %)
            input reading like p
            require close: reading - p within ± 10 kPa
    """)
    data = {"top": "1.6 MPa", "gauges": [{"serial": "1", "points": [{"reading": r} for r in (0, 0.8, 1.6)]}]}
    path = tmp_path / "form.csv"
    path.write_bytes(method.form("csv", "en", data=data, rows={"gauges": 3}))
    assert path.read_text("utf-8").count("0.8 MPa") == 3
    assert (method.run(path).verdict, method.run(path).rows["gauges"]) == ("pass", 1)


@pytest.mark.parametrize("columns", [1, 12])
def test_serial_numbers_in_another_order_are_not_given_the_others_readings(tmp_path, columns):
    more = "".join(f"\n            input x{number} [V] optional" for number in range(1, columns))
    method = method_of(f"""
        repeat meters of instruments
          repeat points exactly 2 times
            input reading [V]{more}
            require close: reading <= 1 V
    """)
    meters = [{"serial": serial, "points": [{"reading": r}] * 2} for serial, r in (("GOOD", 1), ("BAD", 2))]
    text, path = method.form("csv", "en", data={"meters": meters}).decode(), tmp_path / "form.csv"
    path.write_bytes(text.encode())
    assert [(each.serial, each.verdict) for each in method.run(path).instruments] == [("GOOD", "pass"), ("BAD", "fail")]
    path.write_bytes(text.replace("\n1,GOOD", "\n1,BAD", 1).replace("\n2,BAD", "\n2,GOOD", 1).encode())
    with pytest.raises(DataError, match=r"meters\[1\]\.serial"):
        method.run(path)
    assert method.form("csv", "en").decode().count("(meters.serial)") == 2 + (columns > 1)
