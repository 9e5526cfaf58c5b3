"""What verifiers really type, and what must not be guessed at."""

import re

import pytest

import poverka
from poverka import PoverkaError
from poverka.data.fields import Field
from poverka.record.outline import InputStep, every_step
from support import ROOT, doubts_about, method_of

SHIPPED = sorted(path.stem for path in (ROOT / "methodologies").glob("*.method"))

METHOD = method_of("""
    input sound yes/no, default true
    input damaged yes/no, default false
    input adjusted yes/no, default false
    input d [g] above 0 g, optional
    input band [g] default 1 g
    input e [g] default 0 g
    input soak [h] optional
    input t [°C] optional
    input V [cm³] optional
    input angle [°] optional
    input f [Hz] optional
    input spin [rad/s] optional
    input h [%] optional
    input share [mg/kg] optional
    input n integer, optional
    input model one of "ПН-100", "ПН-50", "M1-2", "M12", "0.5", optional
    input alloy choice, optional
      - steel "stainless steel" / "нержавеющая сталь"
      - iron "grey cast iron" / "серый чугун"
      - white_iron "white cast iron" / "белый чугун"
      - methanol "methanol" / "метанол"
      - brass "brass" / "латунь (ЛС59)"
    input kind choice, optional
      - primary "primary" / "первичная"
      - periodic "periodic" / "периодическая"
    let whole = not damaged
    require look: sound and whole
    if adjusted
      require error: e within ± band
""")


@pytest.mark.parametrize(
    ("key", "typed", "meant"),
    [
        *(("sound", word, True) for word in ("соответствует", "Соотв.", "годен", "в норме", "OK", "удовл.", "✓")),
        *(("sound", word, False) for word in ("не соответствует", "Не соотв.", "непригоден", "неуд.", "failed")),
        ("d", "±0,010", 0.01),
        ("d", "+/- 10 мг", 0.01),
        ("band", "± 2", 2),
        ("d", "20 гр", 20),
        ("d", "20гр.", 20),
        ("d", "2 кг.", 2000),
        ("d", "10⁻³ кг", 1),
        ("year_made", "2025 г.", 2025),
        ("year_made", "2025г", 2025),
        ("year_made", "2025 года", 2025),
        ("n", "5 шт.", 5),
        ("soak", "6 ч 30 мин", 6.5),
        ("soak", "6ч30мин", 6.5),
        ("soak", "1 сут. 2 часа 15 минут", 26.25),
        ("soak", "0 h 4 min 30 s", 0.075),
        ("angle", "-30°15′", -30.25),
        ("angle", "30° 0' 36\"", 30.01),
        ("angle", "30 гр.", 30),
        ("t", "20 гр. С", 20),
        ("t", "20 град", 20),
        ("t", "20,5°", 20.5),
        ("V", "100 куб. см", 100),
        ("f", "120 1/min", 2),
        ("h", "5 ‰", 0.5),
        ("share", "3 ppm", 3),
        ("model", "ПН 100", "ПН-100"),
        ("model", "пн100", "ПН-100"),
        ("model", "М 1-2", "M1-2"),
        ("model", "м 12", "M12"),
        ("model", "0,5", "0.5"),
        ("alloy", "Сталь нержавеющая", "steel"),
        ("alloy", "нерж. сталь", "steel"),
        ("alloy", "white iron", "white_iron"),
        ("alloy", "латунь", "brass"),
        ("kind", "первичный", "primary"),
        ("kind", "период.", "periodic"),
    ],
)
def test_a_value_is_read_as_it_was_meant(key, typed, meant):
    assert METHOD.run({key: typed}).values[key].value == pytest.approx(meant)


@pytest.mark.parametrize(
    ("key", "typed", "cause"),
    [
        ("damaged", "не соответствует", "could mean either"),
        ("adjusted", "соответствует", "could mean either"),
        ("sound", "частично соответствует", "neither yes nor no"),
        ("e", "±0,010", "is a limit, but a value is needed"),
        ("t", "±2", "is a limit"),
        ("soak", "30 мин 6 ч", "from larger to smaller"),
        ("soak", "6 ч 90 мин", "from larger to smaller"),
        ("soak", "6:30", "write 6:30:00"),
        ("soak", "6 ч 30", "unknown unit"),
        ("f", "360 °/s", "different kinds"),
        ("f", "1 rad/s", "different kinds"),
        ("f", "1 %/s", "different kinds"),
        ("spin", "5 Hz", "different kinds"),
        ("h", "30°", "different kinds"),
        ("angle", "52 %", "different kinds"),
        ("angle", "1 mm/m", "different kinds"),
        ("share", "1 mL/L", "different kinds"),
        ("alloy", "чугун", "not one of: steel (stainless steel)"),
        ("alloy", "метан", "not one of"),
        ("kind", "пер.", "not one of"),
        ("model", "ПН 10 0", "not one of"),
    ],
)
def test_what_could_mean_something_else_is_refused(key, typed, cause):
    with pytest.raises(PoverkaError, match=re.escape(cause)):
        METHOD.run({key: typed})


@pytest.mark.parametrize(
    ("content", "encoding", "owner"),
    [
        ("owner;Müller Prüftechnik\nV;100 cm³", "cp1252", "Müller Prüftechnik"),
        ("owner;Société Générale\nV;100", "cp1252", "Société Générale"),
        ("owner;Lab\nV;100 cm³", "cp1252", "Lab"),
        ("owner;ООО «Прибор» – Mettler\nV;100 см3", "cp1251", "ООО «Прибор» – Mettler"),
        ("owner;Labы\nV;100 мл", "cp1251", "Labы"),
        ("owner;Завод приборов\nV;100", "cp866", "Завод приборов"),
    ],
)
def test_code_pages(text, content, encoding, owner):
    values = METHOD.run(text(content, encoding)).values
    assert (values["owner"].value, values["V"].value) == (owner, 100)


@pytest.mark.parametrize(
    ("name", "content", "told"),
    [
        ("export.xml", '<Export Step="A" />', "this is XML or HTML"),
        ("notes.rtf", "Dear colleague", "the format is not known"),
        ("export.xls", "<html><table></table></html>", "this format is not read"),
    ],
)
def test_another_format_is_not_called_bad_toml(tmp_path, name, content, told):
    (tmp_path / name).write_text(content, "utf-8")
    with pytest.raises(PoverkaError, match=told):
        METHOD.run(tmp_path / name)


@pytest.mark.parametrize(("line", "told"), [('sound = "—"', "taken as no"), ("serial = 1.23457e11", "lost its digits")])
def test_what_came_from_a_spreadsheet_into_toml(tmp_path, line, told):
    (tmp_path / "data.toml").write_text(line, "utf-8")
    assert told in doubts_about(METHOD, tmp_path / "data.toml")[0]


@pytest.mark.parametrize("name", SHIPPED)
def test_every_shipped_option_is_taken_by_its_label_and_every_word_has_a_russian_one(name):
    for step in every_step(poverka.load(name).outline.steps):
        for option in step.options if isinstance(step, InputStep) and step.type == "choice" else ():
            if re.search("[a-z]{3}", option.value):
                assert option.label and re.search("[А-я]", option.label.ru), f"{step.path}: {option.value}"
            for words in (option.label.en, option.label.ru.upper()) if option.label else ():
                assert Field(step).read(words) == option.value
