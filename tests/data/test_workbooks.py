"""What a workbook holds and does not show, and shows and does not hold."""

import re
import zipfile
from pathlib import Path

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font, PatternFill

from poverka import PoverkaError
from support import doubts_about, method_of

SAVED = Path(__file__).parent / "workbooks"
"""Synthetic: `looks.xlsx` and `sound.xlsx`, and what LibreOffice makes of them in the other two formats."""
METHOD = method_of("""
    input x [mg] optional
    input y [mg] optional
    input f [Hz] optional
    input V [cm³] optional
    input t [°C] optional
    input h [%] optional
    repeat rows optional
      input e [mg] from balance
      input air [°C] optional
    if given(x)
      require error: x within ± 0.3 mg
""")
ROWS = (["e", "air"], [0.5, 20], [0.1, 21], [0.7, 23])
STRUCK, RAISED = InlineFont(strike=True), InlineFont(vertAlign="superscript")


def values(path):
    return {name: value.value for name, value in METHOD.run(path).values.items()}


def refusal(path):
    with pytest.raises(PoverkaError) as caught:
        METHOD.run(path)
    return caught.value.message.en


def setting(part, key, **attributes):
    def dress(sheet):
        target = sheet[key] if part == "cell" else getattr(sheet, part)[key]
        for name, value in attributes.items():
            setattr(target, name, value)

    return dress


def results(*held, flag=b""):
    """Give the formulas these results, as a program that computes them would."""
    pending = list(held)

    def edit(name, xml):
        xml = re.sub(rb"</f><v ?(?:/>|></v>)", lambda _: b"</f><v>%r</v>" % pending.pop(0), xml)
        return xml.replace(b'fullCalcOnLoad="1"', flag)

    return edit


@pytest.mark.parametrize(
    ("dress", "told"),
    [
        (setting("row_dimensions", 3, hidden=True), "B3: rows[2]: values in hidden rows are used: '0.1', '21'"),
        (setting("row_dimensions", 3, height=0.75), "hidden rows"),
        (setting("column_dimensions", "B", hidden=True), "rows: values in hidden columns are used: '20', '21'"),
        (setting("column_dimensions", "B", width=0.1), "hidden columns"),
        (setting("cell", "A3", font=Font(strike=True)), "cell A3: rows[2].e: struck-out values are used"),
        (setting("cell", "A3", font=Font(color="FFFFFF")), "invisible are used: '0.1'"),
        (setting("cell", "A3", font=Font(color="FF0000"), fill=PatternFill("solid", "FF0000")), "invisible"),
        (setting("cell", "A3", number_format=";;;"), "invisible"),
    ],
)
def test_what_is_used_and_cannot_be_seen_is_one_doubt(book, dress, told):
    path = book(*ROWS, dress=dress)
    (doubt,) = doubts_about(METHOD, path)
    assert told in doubt
    assert values(path)["rows.e"] == [0.5, 0.1, 0.7]


@pytest.mark.parametrize(
    "dress",
    [
        setting("row_dimensions", 5, hidden=True),
        setting("row_dimensions", 6, hidden=True),
        setting("column_dimensions", "C", hidden=True),
        setting("cell", "A3", font=Font(color="FFFFFF", strike=False), fill=PatternFill("solid", "000080")),
        setting("cell", "A3", number_format="0.0;-0.0;"),
    ],
)
def test_hiding_what_is_not_used_is_no_doubt(book, dress):
    assert doubts_about(METHOD, book(*ROWS, ["# remark", 5], dress=dress)) == []


def test_a_hidden_sheet_and_a_hidden_unit(book):
    def hide(sheet):
        sheet.parent["Old"].sheet_state = "veryHidden"

    assert (
        "x: values on a hidden sheet" in doubts_about(METHOD, book(*ROWS, others=[("Old", [["x", 1]])], dress=hide))[0]
    )
    second = setting("row_dimensions", 2, hidden=True)
    assert (
        "hidden rows are used: 'g'" in doubts_about(METHOD, book(["e", "air"], ["g", "°C"], [1, 20], dress=second))[0]
    )
    assert doubts_about(METHOD, book(["e", "air"], ["mg", "°C"], [1, 20], dress=second)) == []


def test_a_doubt_about_many_cells_changes_with_the_last_of_them(book):
    hidden = setting("column_dimensions", "A", hidden=True)
    told = [doubts_about(METHOD, book(["e"], *[[1]] * 50, [last], dress=hidden)) for last in (1, 1, 2)]
    assert told[0] == told[1] != told[2]
    assert len(told[0]) == 1


def test_a_value_corrected_in_its_cell(book):
    path = book(["x", CellRichText(TextBlock(STRUCK, "1"), "0,2")])
    assert values(path) == {"x": 0.2}
    assert "a part of the cell is struck out" in doubts_about(METHOD, path)[0]


@pytest.mark.parametrize(
    ("key", "parts", "meant"),
    [
        ("f", ("10", "3", ""), 1000),
        ("x", ("1,5·10", "-3", " г"), 1.5),
        ("V", ("2 дм", "3", ""), 2000),
        ("t", ("20", "0", "С"), 20),
        ("t", ("20 ", "о", "C"), 20),
    ],
)
def test_raised_signs_keep_their_meaning(book, key, parts, meant):
    before, raised, after = parts
    assert values(book([key, CellRichText(before, TextBlock(RAISED, raised), *filter(None, [after]))])) == {key: meant}


def test_a_footnote_is_no_digit(book):
    assert "x: unknown unit '¹'" in refusal(book(["x", CellRichText("0,2", TextBlock(RAISED, "1"))]))


@pytest.mark.parametrize("formula", ["=0.5+0.4", "=ROUND(0.9,1)"])
def test_a_placeholder_is_no_result(book, formula):
    path = book(["x", formula], edit=results(0, flag=b'fullCalcOnLoad="1"'))
    assert "cell B1: x: the file holds this formula without its result" in refusal(path)


def test_a_true_zero_is_a_result(book):
    assert values(book(["x", "=0.5-0.5"], edit=results(0, flag=b'fullCalcOnLoad="1"'))) == {"x": 0}


def test_a_result_that_was_not_computed_again_is_refused_with_all_that_follows_from_it(book):
    told = refusal(book(["x", "=ROUND(B2,1)"], ["y", "=B3-100"], ["# raw", 100.9], edit=results(0.1, 0.1)))
    assert "B1: x: the result that the file holds (0.1) does not follow" in told


@pytest.mark.parametrize(
    ("formula", "held"),
    [
        ("=100.4-100.1", 100.4 - 100.1),
        ("=B2-C2", 20000000.4 - 20000000.1),
        ("=(D2-E2)*1000", (200.0004 - 200.0001) * 1000),
        ("=IF(1,100.4-100.1)", 100.4 - 100.1),
        (100.4 - 100.1, None),
    ],
)
def test_binary_noise_does_not_pass_a_limit(book, formula, held):
    exact = (
        (lambda name, xml: re.sub(rb"0\.3000+11\d*", b"0.30000000000001137", xml)) if held is None else results(held)
    )
    record = METHOD.run(book(["x", formula], ["# raw", 20000000.4, 20000000.1, 200.0004, 200.0001], edit=exact))
    assert (record.verdict, record.values["x"].value) == ("pass", 0.3)


@pytest.mark.parametrize("cell", [10000000.0000012, "=B2", "=MEDIAN(B2)"])
def test_a_fine_reading_keeps_its_digits(book, cell):
    path = book(["f", cell], ["# raw", 10000000.0000012], edit=results(10000000.0000012))
    assert values(path) == {"f": 10000000.0000012}


def test_a_formula_answers_for_the_cells_that_it_names(book):
    rows = (["x", "=AVERAGE(B2:B3)"], ["# a", 0.5], ["# b", 0.1])
    path = book(*rows, dress=setting("row_dimensions", 3, hidden=True), edit=results(0.3))
    assert "x: a formula takes values from hidden" in doubts_about(METHOD, path)[0]
    assert "takes an empty cell for zero" in doubts_about(METHOD, book(["x", "=D1-E1"], edit=results(0)))[0]
    manual = results(0.3, flag=b'calcMode="manual" calcOnSave="0"')
    assert "only on request" in doubts_about(METHOD, book(*rows, edit=manual))[0]


def test_a_formula_that_reaches_into_a_hidden_sheet(book):
    def hide(sheet):
        sheet.parent["#old"].sheet_state = "hidden"

    rows, others = (["x", "='#old'!A1"],), [("#old", [[0.1]])]
    assert doubts_about(METHOD, book(*rows, others=others, edit=results(0.1))) == []
    assert "from hidden" in doubts_about(METHOD, book(*rows, others=others, dress=hide, edit=results(0.1)))[0]


@pytest.mark.parametrize("cell", ["B1", "A2", "A4"])
def test_a_struck_out_heading_number_or_name(book, cell):
    path = book(["№", "e", "air"], [1, 5, 20], [], ["serial", "A"], dress=setting("cell", cell, font=Font(strike=True)))
    assert "struck-out values are used" in doubts_about(METHOD, path)[0]


def test_a_formula_that_was_filled_down(book):
    def shared(name, xml):
        xml = results(0.30000000000001137, 7.0)(name, xml).replace(b"<f>C3-100.1</f>", b'<f t="shared" si="0"/>')
        return xml.replace(b"<f>C2", b'<f t="shared" ref="A2:A3" si="0">C2')

    path = book(["e", "air", "# raw"], ["=C2-100.1", 20, 100.4], ["=C3-100.1", 20, 100.2], edit=shared)
    assert re.findall(r"cell (\w+)", refusal(path)) == ["A3"]


def test_a_row_of_formulas_for_the_means(book):
    means = ["=AVERAGE(A2:A4)", "=(B2+B3+B4)/3"]
    held = (1.3 / 3, 64 / 3)
    assert "A5: rows[4].e: this is computed from the other readings" in refusal(book(*ROWS, means, edit=results(*held)))
    named = book(*ROWS, [*means, "среднее"], edit=results(*held))
    assert (values(named)["rows.e"], doubts_about(METHOD, named)) == ([0.5, 0.1, 0.7], [])


def test_merged_cells(book):
    assert doubts_about(METHOD, book(["e", "air"], [1, 20], [2], merged=["B2:B3"])) == []
    (copied,) = doubts_about(METHOD, book(["e", "air"], [1, 20], [None, 21], merged=["A2:A3"]))
    assert "rows[2].e: one reading in a merged cell is counted once for each" in copied
    (across,) = doubts_about(METHOD, book(["e", "air"], [1], [2, 21], merged=["A2:B2"]))
    assert "rows[1].air: a merged cell covers the place of another input" in across
    header = ["Name", "Unit", "Value"]
    assert "y: a merged cell covers" in doubts_about(METHOD, book(header, ["x", "g", 1], ["y"], merged=["C2:C3"]))[0]
    assert values(book(header, ["x", "g", 1], ["y", None, 2], merged=["B2:B3"])) == {"x": 1000, "y": 2000}
    assert values(book(["Key", 1, 2], ["e", 1, 2], ["air", 20], merged=["B3:C3"]))["rows.air"] == [20, 20]


def test_a_value_under_a_merged_cell(book):
    def cover(name, xml):
        return xml.replace(b"</sheetData>", b'</sheetData><mergeCells><mergeCell ref="B2:B3"/></mergeCells>')

    assert "under a merged cell are used: '21'" in doubts_about(METHOD, book(*ROWS, edit=cover))[0]


@pytest.mark.parametrize(("number", "pattern"), [(1234567890123456789, "General"), (12000, "0.00E+00")])
def test_a_serial_number_that_lost_digits(book, number, pattern):
    assert "serial: the spreadsheet has made this a number" in refusal(
        book(["serial", number], formats=[("B1", pattern)])
    )
    assert values(book(["serial", 123456789012345])) == {"serial": "123456789012345"}


def test_stray_formatting_is_no_obstacle(book):
    def stray(name, xml):
        rows = b"".join(b'<row r="%d"><c r="XFD%d" s="0"/></row>' % (n, n) for n in range(5, 120_000))
        xml = xml.replace(b'<family val="2"', b'<family val="34"').replace(b"<patternFill/>", b"")
        return xml.replace(b"</sheetData>", rows + b"</sheetData>").replace(b"<xf ", b'<xf odd="1" ')

    assert values(book(*ROWS, edit=stray))["rows.e"] == [0.5, 0.1, 0.7]


def test_parts_in_another_case_and_a_workbook_under_another_suffix(tmp_path):
    with zipfile.ZipFile(SAVED / "sound.xlsx") as old, zipfile.ZipFile(tmp_path / "data.xls", "w") as new:
        for name in old.namelist():
            new.writestr(name.title().replace("/", "\\"), old.read(name))
    assert values(tmp_path / "data.xls") == values(SAVED / "sound.xlsx")


@pytest.mark.parametrize("suffix", ["xlsx", "ods", "xls"])
def test_each_format_gives_the_same_values(suffix):
    expected = {"serial": "А-17", "date": "2026-03-02", "x": 0.3, "rows.e": [0.5, 0.1], "rows.air": [20, 20]}
    assert values(SAVED / f"sound.{suffix}") == expected
    doubts = doubts_about(METHOD, SAVED / f"sound.{suffix}")
    assert ["cannot be seen" in doubt for doubt in doubts] == [True] * (suffix == "xls")


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_how_cells_look_is_seen_in_both_open_formats(suffix):
    path = SAVED / f"looks.{suffix}"
    assert values(path) == {
        **{"serial": "0131", "h": 45, "f": 1000, "y": 2000, "x": 0.2, "t": 20},
        **{"rows.e": [1, 2, 4], "rows.air": [20, 21, 23]},
    }
    assert sorted(doubt.split(": ")[1:3] for doubt in doubts_about(METHOD, path)) == [
        ["rows[2]", "values in hidden rows are used"],
        ["rows[3].e", "struck-out values are used; to leave them out, delete them or put # before the line"],
        ["t", "values on a hidden sheet are used"],
        ["x", "a part of the cell is struck out, and the rest is used"],
    ]


def test_a_small_ods_file_cannot_stand_for_a_huge_sheet(tmp_path):
    with zipfile.ZipFile(SAVED / "sound.ods") as old, zipfile.ZipFile(tmp_path / "data.ods", "w") as new:
        for name in old.namelist():
            new.writestr(
                name,
                old.read(name).replace(
                    b"<table:table-row ", b'<table:table-row table:number-rows-repeated="9999999" ', 1
                ),
            )
    assert "past the limit" in refusal(tmp_path / "data.ods")


def test_an_instruments_text_under_the_suffix_xls(tmp_path):
    (tmp_path / "data.xls").write_text("e\tair\n0,5\t20\n", "utf-8")
    assert values(tmp_path / "data.xls") == {"rows.e": [0.5], "rows.air": [20]}
