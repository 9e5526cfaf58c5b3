import io
import re
import zipfile
from dataclasses import replace

import docx
import pypdf
import pytest

from poverka import load
from poverka.cli import main
from poverka.record.model import Correction, Note, Wait
from poverka.record.outline import every_step
from poverka.reports.document import Equation
from poverka.reports.formulas.breaking import ROOM, broken
from poverka.reports.formulas.notation import width
from poverka.reports.layouts import document_of
from support import EXAMPLES, example_data, method_of

WORKED = "--as=calculation"
FORMATS = ("html", "pdf", "docx")
HOSTILE = '<b>&amp;</b> "]#panic("x")[ $x$ *a* _b_ \\ // {{7*7}} </style><script>alert(1)</script> @r `c`'
RULER = """
    input kind one of primary, periodic
    repeat marks by name "Mark" / "Отметка"
      input name text
      input nominal [mm] "Nominal" / "Номинал"
      input actual [mm] "Actual" / "Действительная"
      let error [mm] shown to 2 places = actual - nominal "Error" / "Погрешность"
      require scale §5.2 "Error of the scale" / "Погрешность шкалы": error within ± 0.1 mm
"""


def ruler(*errors, name="M"):
    marks = [{"name": f"{name}{n}", "nominal": "0", "actual": error} for n, error in enumerate(errors, 1)]
    return method_of(RULER).run({"kind": "primary", "marks": marks})


@pytest.mark.parametrize("to", FORMATS)
def test_a_protocol_has_the_instrument_readings_checks_errata_and_signatures(report, pycnometer, to):
    text = report(pycnometer(), to=to, lang="ru").text
    for words in (
        "ПРОТОКОЛ ПОВЕРКИ № 26-0312-1 от 12.03.2026",
        "Заводской номер 0417",
        "Температура воздуха 20,4 … 20,7 °C",
        "1. Внешний осмотр (п. 8): соответствует",
        "2 303,371 20,0 20,5 46,5 99,80",
        "98 … 102 см³ соответствует",
        "применена исправленная запись — п. 11.2.3, формула (8)",
        "признано пригодным к применению",
        "подпись",
        "Поверитель А",
    ):
        assert words in text


@pytest.mark.parametrize("to", FORMATS)
def test_a_calculation_has_them_too_and_tells_each_erratum(report, pycnometer, to):
    text = report(pycnometer(), WORKED, to=to, lang="ru").text
    for words in (
        "РАСЧЁТ К ПРОТОКОЛУ ПОВЕРКИ № 26-0312-1 от 12.03.2026",
        "Заводской номер 0417",
        "303,362 303,371 303,355",
        "99,82 99,80 99,77",
        "98 … 102 см³ соответствует",
        "пропущен множитель",
        "признано пригодным к применению",
        "подпись",
    ):
        assert words in text
    assert "Поверитель А" in text


def test_each_shipped_example_has_a_protocol_without_formulas_and_a_calculation_whose_formulas_fit(
    report, shipped_records
):
    assert report(shipped_records[0], WORKED, to="pdf").content.startswith(b"%PDF")
    fit, unfit = report(shipped_records[0], lang="ru").text, report(shipped_records[1]).text
    is_judged = any(check.kind == "require" for check in shipped_records[0].checks)
    assert re.search("признано пригодным|ВСЕ ТРЕБОВАНИЯ" if is_judged else "требований в нём нет", fit)
    assert not re.search("found fit|ALL REQUIREMENTS", unfit)
    short, worked = (document_of(shipped_records[0], kind, "ru").blocks for kind in ("protocol", "calculation"))
    assert not any(isinstance(block, Equation) for block in short)
    equations = [block for block in worked if isinstance(block, Equation)]
    assert max(width(line) for each in equations for line in broken(each.formula)) <= ROOM + 1.5


@pytest.mark.parametrize("lang", ["ru", "en"])
@pytest.mark.parametrize(
    ("name", "example", "most"),
    [
        ("mp-51-223-2025", "passing", 2),
        ("mp-51-223-2025", "failing", 2),
        ("mp-rt-923-2019", "passing", 2),
        ("mp-rt-923-2019", "failing", 2),
        ("mp-77-251-2022", "passing", 3),
        ("r111-verification", "real-f1-set", 3),
    ],
)
def test_a_protocol_with_all_the_lab_s_means_is_short(report, tmp_path, name, example, most, lang):
    data, record = EXAMPLES / name / f"{example}.toml", tmp_path / "record.json"
    main(["run", name, str(data), "--lab", str(EXAMPLES / "lab.toml"), "--record", str(record)])
    assert len(pypdf.PdfReader(io.BytesIO(report(record, to="pdf", lang=lang).content)).pages) <= most


def test_pages_are_a4_and_each_record_has_its_own_numbers(report, pycnometer):
    made = report(ruler("0"), pycnometer(), to="pdf")
    pages = pypdf.PdfReader(io.BytesIO(made.content)).pages
    assert {(round(page.mediabox.width), round(page.mediabox.height)) for page in pages} == {(595, 842)}
    rest = len(pages) - 1
    assert re.findall(r"Page (\d+) of (\d+)", made.text) == [
        ("1", "1"),
        *((f"{n + 1}", f"{rest}") for n in range(rest)),
    ]
    sections = docx.Document(report(ruler("0"), ruler("1"), to="docx").path).sections
    assert [(round(each.page_width.mm), round(each.page_height.mm)) for each in sections] == [(210, 297)] * 2
    assert re.findall('instr="(.*?)"', sections[1].footer._element.xml) == ["PAGE"]
    [section] = docx.Document(report(ruler("0"), to="docx").path).sections
    assert re.findall('instr="(.*?)"', section.footer._element.xml) == ["PAGE", "NUMPAGES"]


def test_formulas_are_each_format_s_own_and_html_stands_alone(report):
    record = method_of('input m [g]\ninput V [mL]\nlet rho_x formula 1 = m / V "Density"').run({"m": 3, "V": 2})
    page = report(record, WORKED).content.decode()
    assert "<msub><mi>ρ</mi><mi>x</mi></msub>" in page
    assert "<mfrac><mi>m</mi><mi>V</mi></mfrac>" in page
    assert not re.search(r"<script|<link|url\(|src=|href=", page)
    word = zipfile.ZipFile(report(record, WORKED, to="docx").path).read("word/document.xml").decode()
    assert word.count("<m:f>") == 2
    fonts = pypdf.PdfReader(report(record, WORKED, to="pdf").path).pages[0]["/Resources"]["/Font"].values()
    assert any("Math" in font.get_object()["/BaseFont"] for font in fonts)


def test_charts_of_checks_budgets_and_the_chart_statement_are_in_every_format(report):
    steps = """
        repeat labs by name
          input name text
          input d [mg]
          require near "Near": d within ± 5 mg
        chart degrees "Degrees" with values = labs.d, bars = 1 mg, names = labs.name, centre = 0 mg
        input a [g]
        input b [g]
        budget B of a + b "Budget"
          - a: normal 3 g
          - b: normal 4 g
    """
    labs = [{"name": f"Lab{n}", "d": d} for n, d in enumerate((1, -2, 7))]
    record = method_of(steps).run({"labs": labs, "a": 1, "b": 2})
    made = report(record, WORKED)
    shares, checks, degrees = re.findall("<svg.*?</svg>", made.content.decode())
    long, short = map(float, re.findall(r'<rect[^>]* width="([\d.]+)"', shares))
    assert long / short == pytest.approx(16 / 9, rel=0.01)
    assert (checks.count("<circle"), checks.count("<path"), degrees.count("<circle")) == (2, 1, 3)
    limit = min(map(float, re.findall(r'y1="([\d.]+)"[^>]*dasharray', checks)))
    assert (
        float(re.search(r'<path d="M[\d.]+ ([\d.]+)', checks)[1]) + 3
        < limit
        < float(re.search('cy="(.*?)"', checks)[1])
    )
    assert ["a", "1 g", "3.0 g", "normal", "∞", "1.00", "3.0", "36.0"] in made.rows
    assert "3 g ± 10 g; k = 2.00; u = 5.0 g" in made.text
    assert "64.0 % a 36.0 %" in report(record, WORKED, to="pdf").text.replace("\U0001d44e", "a")
    pictures = zipfile.ZipFile(report(record, WORKED, to="docx").path).namelist()
    assert len([name for name in pictures if name.endswith(".png")]) == 3


@pytest.mark.parametrize(
    ("actual", "shown"),
    [("0.1004", "0.1004"), ("-0.1000001", "−0.1000001"), ("0.100000000000000000001", "0.100000000000000000001")],
)
def test_a_failed_value_is_never_rounded_onto_its_limit(report, actual, shown):
    assert [shown, "± 0.1", "does not conform"] in [row[-3:] for row in report(ruler("0.031", actual)).rows]
    rows = report(ruler("0.031", actual), WORKED).rows
    assert ["M2", f"{shown} mm", "± 0.1 mm", "does not conform"] in rows
    assert ["M1", "0.03 mm", "± 0.1 mm", "conforms"] in rows
    assert ["M2", shown if len(shown) < 12 else "0.10"] in rows


def test_every_item_of_a_list_that_failed_differs_from_the_limit(report):
    steps = 'input x number, list\nlet y shown to 1 place = x / 1 "Y"\nrequire small: y <= 5'
    record = method_of(steps).run({"x": [5.004, 9.0001, 1.2341]})
    assert ["Y y", "5.004; 9.000; 1.234"] in report(record, WORKED).rows
    assert "5.004; 9.000; 1.234" in report(record).text


def test_a_limit_is_not_shown_as_less_than_a_value_that_is_on_it(report):
    steps = 'input x number\nlet y shown to 2 places = x "Y"\nrequire small: y <= 0.125'
    assert report(method_of(steps).run({"x": 0.125})).rows[-5][1:] == ["0.13", "≤ 0.13", "conforms"]


@pytest.mark.parametrize(
    ("changes", "verdict", "reason"),
    [
        ({"soak": "1 h"}, "VOID", "1 h, limit ≥ 4 h"),
        ({"m_empty": None}, "INCOMPLETE", "missing: Mass, empty"),
    ],
)
def test_a_run_without_a_verdict_says_so_on_every_page(report, pycnometer, changes, verdict, reason):
    made = report(pycnometer(**changes), to="pdf")
    assert all(verdict in page.extract_text() for page in pypdf.PdfReader(made.path).pages)
    text = report(pycnometer(**changes)).text
    assert text.index(verdict) < text.index("Serial number")
    assert reason in text
    assert not re.search("fit for use|Annex to", text)


def test_an_erratum_that_decides_the_verdict_is_told_and_a_printed_form_is_warned_of(report):
    method = method_of('erratum slip "A slip"\ninput x number\nrequire small: x <= (5 erratum slip printed 0.5)')
    assert (
        "A slip. The corrected form is used. The other form changes the verdict: FAIL"
        in report(method.run({"x": 1})).text
    )
    printed = report(method.run({"x": 1}, as_printed=True)).text
    assert "Used as printed. The other form changes the verdict: PASS" in printed
    assert printed.index("No official document can be issued") < printed.index("Methodology")


def test_corrections_notes_and_skipped_waits_are_listed(report, pycnometer):
    record, time = pycnometer(), "2026-03-12T10:15:00+03:00"
    wait = next(step for step in every_step(record.methodology.outline.steps) if step.kind == "wait")
    record.corrections = [Correction("m_empty", "203.481", "203.418", "digits swapped", time)]
    record.notes = [Note("A door was opened", "fillings[1].m_full", time)]
    record.waits = [
        Wait("fillings[2].wait", wait.id, 1800, True, time, 754),
        Wait("fillings[3].wait", wait.id, 1800, False, time),
    ]
    text = report(record).text
    assert "Mass, empty: 203.481 g → 203.418 g (2026-03-12 10:15; digits swapped)" in text
    assert "A door was opened (2026-03-12 10:15)" in text
    assert "Filling 2): 12:34 of 30:00" in text
    assert "Filling 3): 30:00" not in text


def test_a_failed_checklist_names_its_item_and_the_operations_not_reached(report, pycnometer):
    made = report(pycnometer(inspection=[True, False, True, True, True]))
    assert [row[0] for row in made.rows if row[-1] == "does not conform"] == [
        "Visual inspection (§8.1)",
        "– No damage or dirt can be seen",
    ]
    assert "Not performed: Preparation and trial (§9)" in made.text


def test_operations_without_entries_are_named_in_one_line(report):
    made = report(load("r111-verification").run(example_data("r111-verification", "passing")), WORKED)
    assert "Without entries: Roughness by stylus (§B.5.3.3); Magnetic properties (§ДА.6.4)" in made.text
    assert "3. Preparation and conditions" in made.text


@pytest.mark.parametrize("is_verification", [False, True])
def test_a_run_that_judged_no_requirement_declares_nothing_fit_or_met(report, is_verification):
    kind = {"kind": "primary"} if is_verification else {}
    method = method_of("input x [mm]" + "\ninput kind one of primary, periodic" * is_verification)
    text = report(method.run({"x": "1 mm"} | kind)).text
    assert "it has no requirement to judge" in text
    assert "fit for use" not in text and "ARE MET" not in text
    assert ("No official document can be issued" in text) == is_verification


def test_a_verdict_that_its_checks_deny_gets_no_protocol(report, pycnometer):
    assert "does not agree" in report(replace(pycnometer("failing"), verdict="pass")).refusal


@pytest.mark.parametrize("to", FORMATS)
def test_users_text_stays_text(report, to):
    made = report(
        ruler("0", "0.01", "0.02", name="<i>&$#"),
        f"--detail=owner={HOSTILE}\x01\u202e",
        "--detail=serial=</style>\"'",
        to=to,
    )
    assert HOSTILE.replace(" ", "") in made.text.replace(" ", "")
    assert not re.search("[\x01\u202e]", made.text)
    assert "<i>&$#2" in made.text
    if to == "html":
        assert not re.search("<script|<b>|<i>", made.content.decode())
        assert made.content.count(b"</style>") == 1


@pytest.mark.parametrize("to", FORMATS)
def test_a_methodology_s_text_stays_text(report, to):
    label = HOSTILE.replace("\\", "\\\\").replace('"', '\\"')
    steps = f'operation o §<b>$x "{label}"\n  input a text\n  let y formula <i>$ = a == "<u>$#x" "{label}"'
    text = report(method_of(steps).run({"a": "<s>]$"}), WORKED, to=to).text.replace(" ", "")
    assert [
        words for words in (HOSTILE.replace(" ", ""), "§<b>$x", "(<i>$)", "<u>$#x", "<s>]$") if words not in text
    ] == []


def test_the_hydrometer_s_protocol_has_all_of_annex_k(report):
    data = example_data("mp-rt-923-2019", "passing")
    details = {"type_number": "00000-19", "certificate_number": "C-1", "other_standards": "3.1.ZZZ.0001.2020"}
    made = report(load("mp-rt-923-2019").run(data | details), lang="ru")
    for words in (
        "Приложение к свидетельству о поверке № C-1",
        "Регистрационный номер типа 00000-19",
        "Основные метрологические характеристики",
        "Заводской номер",
        "МП РТ 923-2019",
        "Температура воздуха",
        "Относительная влажность",
        "Температура поверочной жидкости",
        "3.1.ZZZ.0001.2020",
        "Внешний осмотр",
        "Плотность поверочной жидкости",
        "Диаметр стержня",
        "Масса ареометра в воздухе",
        "признано пригодным к применению",
        "Начальник подразделения",
    ):
        assert words in made.text
    assert re.search(r"Атмосферное давление [\d, …]+ кПа", made.text)
    marks = [str(mark["mark"]).replace(".", ",") for mark in data["marks"]]
    for columns in (["по дополнительному раствору", "по основному раствору"], ["по основному раствору", "допускаемая"]):
        head = made.rows.index(columns)
        assert [row[0] for row in made.rows[head + 1 :][: len(marks)]] == marks


def test_a_set_of_25_weights_has_every_reading_and_stays_short(report):
    data = example_data("r111-verification", "real-f1-set")
    data["weights"] = [weight | {"name": f"W{n}"} for n, weight in enumerate((data["weights"] * 3)[:25], 1)]
    record = load("r111-verification").run(data)
    assert record.verdict == "pass"
    assert len(pypdf.PdfReader(report(record, to="pdf").path).pages) <= 4
    rows = report(record).rows
    assert len([row for row in rows if row[0].startswith("W") and row[-1] == "conforms"]) == 25
    assert len([row for row in rows if len(row) in (8, 9) and row[-8] in ("1", "2")]) == 50


def test_the_means_are_listed_with_their_numbers_and_checks(report, tmp_path):
    data, record = EXAMPLES / "mp-51-223-2025" / "passing.toml", tmp_path / "record.json"
    main(["run", "mp-51-223-2025", str(data), "--lab", str(EXAMPLES / "lab.toml"), "--record", str(record)])
    assert report(record).text.count("serial No. 0021") == 1
    made = report(record, WORKED)
    assert made.text.startswith("Лаборатория «Пример»")
    assert "serial No. 0011, type No. 00001-20" in made.text
    assert ["Scale interval of the balance (§6.1) — Balance", "0.0001 g", "≤ 0.001 g", "conforms"] in made.rows


@pytest.mark.parametrize("to", FORMATS)
def test_an_empty_list_and_a_chart_of_equal_values(report, to):
    steps = """
        input x number, list
        let large = [item for item in x where item > 5] "Large"
        chart nothing "No points" with values = large
        chart level "Level" with values = x
    """
    text = report(method_of(steps).run({"x": [0, 0, 0]}), WORKED, to=to).text
    assert ("Large" in text, "Level" in text, "No points" in text) == (True, True, False)


def test_the_readings_of_a_list_that_is_too_short_are_not_lost(report):
    record = method_of("input x [g] list of 3\nrequire light: x <= 5 g").run({"x": ["1,50 г", "2 g"]})
    assert "x: 1.50 g; 2 g" in report(record).text


def test_a_check_shows_its_value_as_the_branch_that_computed_it_asks(report):
    steps = """
        input x number
        if x > 5
          let y shown to 4 places = x / 3
        else
          let y shown to 1 place = x / 3
        require small "Small": y <= 2
    """
    assert ["0.3", "≤ 2", "conforms"] in [row[1:] for row in report(method_of(steps).run({"x": 1})).rows]
