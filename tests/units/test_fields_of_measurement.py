"""Decibels, Fahrenheit, angles and times in sixties, and a methodology's own units, from the text to the documents."""

import datetime
import json
from decimal import Decimal

import openpyxl
import pytest

import poverka
from poverka.cli import main
from poverka.units import UnitError, is_same_kind, parse_unit
from support import analysis_of, method_of


def value(formula, unit=""):
    unit = f"[{unit}]" if unit else ""
    return method_of(f"let x {unit} = {formula}\nrequire r: true").run({}).values["x"].value


@pytest.mark.parametrize(
    ("en", "ru", "size", "si"),
    [
        ("kVA", "кВ·А", "1000", "W"), ("VA", "ВА", "1", "W"), ("Mvar", "Мвар", "1e6", "W"),
        ("kvarh", "квар·ч", "3.6e6", "J"), ("GJ", "ГДж", "1e9", "J"), ("Gcal/h", "Гкал/ч", "1163000", "W"),
        ("ppb", "млрд⁻¹", "1e-9", ""), ("ppm", "млн-1", "1e-6", ""), ("uSv/s", "мкЗв/с", "1e-6", "J/(kg·s)"),
        ("mGy", "мГр", "1e-3", "J/kg"), ("kBq", "кБк", "1000", "1/s"), ("mF", "мФ", "1e-3", "F"),
        ("mHz", "мГц", "1e-3", "Hz"), ("inch", "дюйм", "0.0254", "m"), ("rpm·min", "об/мин·мин", "1", ""),
    ],
)  # fmt: skip
def test_sizes(en, ru, size, si):
    for unit in map(parse_unit, (en, ru)):
        assert (unit.factor, unit.dimension) == (Decimal(size), parse_unit(si).dimension)


@pytest.mark.parametrize(
    ("formula", "unit", "expected"),
    [
        ("212 °F", "°C", 100), ("-40 °C", "°F", -40), ("0 °C", "°F", 32), ("68 °F - 50 °F", "ΔK", 10),
        ("20 °C + 5 K", "°F", 77), ("-10 dBm - (-13 dBm)", "dB", 3), ("-10 dBm + 3 дБ", "dBm", -7),
        ("(10 * log10(1 W / 1 mW)) as dBm", "dBm", 30), ("10^((20 dBm in dBm) / 10) * 1 mW", "W", 0.1),
        ("3000 об/мин", "Hz", 50), ("15°10′30″", "°", 15.175), ("-0°30'", "°", -0.5), ("1:00:03", "s", 3603),
        ("0:01:30.5", "s", 90.5), ("mean([-10 dBm, -12 dBm])", "dBm", -11),
    ],
)  # fmt: skip
def test_formulas(formula, unit, expected):
    assert value(formula, unit) == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize(
    "line",
    [
        "let x [W] = 10 dBm", "let x = 3 dB + 1", "let x = 1 dBm + 1 dBm", "let x = 2 * 1 dBm", "let x [%] = 3 dB",
        "let x = 3 dB in dBm", "let x = 3 dBm in dB", "let x [dBm] = 3 dB", "let x = 1 dBm/Hz", "let x = 15°70′",
        "let x = 1:60:00", "let x = 5 °′″", "unit g = 2 kg", "unit a = 0 m", "unit a = 5 °C", "unit a2 = 5 m",
        "unit a = 1 m\nunit a = 2 m", "unit a = 1 m\nunit b = 2 a", "unit a = 1e-90 m\nlet x = 1 a^9",
    ],
)  # fmt: skip
def test_refused(line):
    assert analysis_of(line + "\nrequire r: true").errors


@pytest.mark.parametrize(
    ("unit", "answer"),
    [
        ("dB", "3 dBm"), ("dBm", "3 dB"), ("dBm", "1 mW"), ("W", "30 dBm"), ("%", "3 dB"), ("kW", "5 квар"),
        ("В·А", "5 Вт"), ("kWh", "1 kvarh"), ("uSv/h", "1 мкГр/ч"), ("Bq", "1 Hz"), ("rpm", "1 rad/s"),
        ("°′″", "15.175"), ("h:min:s", "90"), ("h:min:s", "6:30"), ("s", "0:61:00"), ("°F", "-460"),
    ],
)  # fmt: skip
def test_an_answer_of_another_kind_is_refused(unit, answer):
    with pytest.raises(poverka.DataError):
        method_of(f"input x [{unit}]\nrequire r: x == x").run({"x": answer})


@pytest.mark.parametrize(
    ("unit", "answer", "limit"),
    [
        ("°F", "20 °C", "68 °F"), ("°C", "98,6 °F", "37 °C"), ("dBm", "-30,5 дБм", "-30.5 dBm"),
        ("°′″", "15,175°", "15°10′30″"), ("°", "15°10'30\"", "15°10′30″"), ("min", "1:00:03", "3603 s"),
        ("h:min:s", datetime.timedelta(hours=25, seconds=1.5), "25:00:01.5"), ("s", datetime.time(0, 2), "2 min"),
    ],
)  # fmt: skip
def test_an_answer_is_exactly_on_its_limit(unit, answer, limit):
    assert method_of(f"input x [{unit}]\nrequire r: x == {limit}").run({"x": answer}).verdict == "pass"


def test_rounding_in_fahrenheit():
    record = method_of("input t [°F]\nlet x [°F] = round_to(t, 0.1 °F)\nrequire r: true").run({"t": "98.64"})
    assert record.values["x"].value == 98.6


def test_turns_are_not_radians():
    found = method_of("input n [rpm]\nlet w = n in rad/s\nrequire r: w > 0").run({"n": 60})
    assert "turns" in found.doubts[0].message.en


@pytest.mark.parametrize("word", ["Mg", "MV", "Nm", "mhz", "G", "варр", "lm", "Ci", "Кл", "PS", "dam", "mpa", "lb"])
def test_no_hint_names_another_unit(word):
    with pytest.raises(UnitError) as error:
        parse_unit(word)
    assert "did you mean" not in error.value.message.en


@pytest.mark.parametrize(("word", "meant"), [("KG", "kg"), ("Kg", "kg"), ("кпа", "кПа"), ("khz", "kHz")])
def test_a_hint_mends_the_letter_case(word, meant):
    with pytest.raises(UnitError, match=f"did you mean '{meant}'"):
        parse_unit(word)


OWN = """
unit ft, фут = 0.3048 m
unit gon = 0.9°
unit imp, имп
input length [ft] "Length" / "Длина"
input width [m] "Width" / "Ширина"
input count [imp/kWh] "Constant" / "Постоянная"
input angle [°′″] "Angle" / "Угол"
input time [h:min:s] "Time" / "Время"
let area [ft²] = length * width "Area" / "Площадь"
let turned [°′″] = angle + 100 gon "Turned" / "После поворота"
require large: area >= 6 фут² "Large" / "Велика"
require aimed: turned within 105°10′ to 105°11′ "Aimed" / "Наведено"
require timed: time <= 1:00:05 and count > 0 "Timed" / "В срок"
"""
DATA = {"length": "3", "width": "2 фут", "count": "6,4 имп/Втч", "angle": "15°10′30,5″", "time": "1:00:03"}


def test_own_units_reach_the_record_and_need_nothing_else(tmp_path):
    record = method_of(OWN).run(DATA)
    assert record.verdict == "pass"
    assert [record.values[name].value for name in ("area", "width", "count")] == [6, 0.6096, 6400]
    (tmp_path / "r.json").write_text(record.to_json(), "utf-8")
    assert json.loads((tmp_path / "r.json").read_text("utf-8"))["values"]["length"]["unit"] == "{ft|фут=0.3048 m}"
    assert main(["replay", str(tmp_path / "r.json")]) == 0
    for kind in ("protocol", "calculation"):
        assert (
            main(["report", str(tmp_path / "r.json"), "--as", kind, "--lang", "ru", "-o", str(tmp_path / "p.html")])
            == 0
        )
        page = (tmp_path / "p.html").read_text("utf-8").replace("\xa0", " ")
        assert all(words in page for words in ("6 фут²", "105°10′30,5″", "105°10′00″ … 105°11′00″", "1:00:03"))
        assert "0.3048" not in page and "378630" not in page


def test_a_count_is_of_its_own_kind():
    own = ("{imp|имп=1}",)
    assert not is_same_kind(parse_unit("imp", own), parse_unit("%"))
    assert is_same_kind(parse_unit("imp/s", own), parse_unit("имп/мин", own))


@pytest.mark.parametrize("suffix", ["xlsx", "csv", "toml"])
def test_a_filled_form_reads_back(tmp_path, suffix):
    text, data, form = tmp_path / "m.method", tmp_path / "d.json", tmp_path / f"form.{suffix}"
    text.write_text('methodology m "M"' + OWN, "utf-8")
    data.write_text(json.dumps(DATA), "utf-8")
    assert main(["template", str(text), "--from", str(data), "--lang", "ru", "-o", str(form)]) == 0
    assert main(["run", str(text), str(form), "--record", str(tmp_path / "r.json")]) == 0
    assert json.loads((tmp_path / "r.json").read_text("utf-8"))["values"]["turned"]["value"] == 378630.5


@pytest.mark.parametrize(
    ("time", "pattern", "seconds"),
    [((1, 0, 3), "h:mm:ss", 3603), ((1, 0), "h:mm:ss", 3600), ((6, 30), "h:mm", None)],
)
def test_a_time_in_a_cell_must_show_its_seconds(tmp_path, time, pattern, seconds):
    book = openpyxl.Workbook()
    book.active.append(["x", datetime.time(*time)])
    book.active["B1"].number_format = pattern
    book.save(tmp_path / "d.xlsx")
    timing = method_of("input x [s]\nrequire r: x > 0")
    if seconds is None:
        with pytest.raises(poverka.DataError, match="minutes and seconds"):
            timing.run(tmp_path / "d.xlsx")
    else:
        assert timing.run(tmp_path / "d.xlsx").values["x"].value == seconds


def test_examples_and_fmt(tmp_path):
    lines = ["length = 3 ft", "width = 2 ft", "count = 1 imp/kWh", "angle = 15°10′30″", "time = 1:00:03"]
    expected = ["area = 6 ft²", "turned = 105°10′30″", "time = 1:00:03"]
    example = [f"    set {each}" for each in lines] + [f"    expect {each}" for each in expected]
    file = tmp_path / "m.method"
    file.write_text('methodology m "M"' + OWN + "\nexample one\n" + "\n".join(example) + "\n", "utf-8")
    assert main(["fmt", str(file)]) == 0
    assert "unit gon = 0.9°\n" in file.read_text("utf-8")
    assert main(["test", str(file)]) == 0
    file.write_text(
        file.read_text("utf-8").replace("expect turned = 105°10′30″", "expect turned = 105°10′31″"), "utf-8"
    )
    assert main(["test", str(file)]) == 1
