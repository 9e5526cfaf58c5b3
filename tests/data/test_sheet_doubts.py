"""Nothing in a sheet is dropped, or taken for something else, without a word."""

import pytest

import poverka
from poverka import PoverkaError
from poverka.cli import main
from poverka.data.answers import Answers
from poverka.data.files import read_data
from poverka.data.form import form_of
from poverka.data.tree_loader import load_tree
from support import doubts_about, method_of

METHOD = method_of("""
    input soak [h] optional "Soak" / "Выдержка"
    input d [g] above 0 g, default 0.01 g "Error limit" / "Предел погрешности"
    input smooth yes/no, default true "Smooth"
    input kind one of primary, periodic, optional
    input history [mg] list, optional
    repeat loads optional "Load"
      input m [g] "Mass" / "Масса"
      input e [mg] optional
      let twice [g] = 2 * m "Double"
      if given(e)
        require error: e within ± 0.3 mg
    require surface: smooth
""")
PLAN = """
    table plan "Points"
      | f [kHz] | limit [V] |
      | 1       | 0.009     |
      | 50      | 0.017     |
    repeat points per plan, by f "Point"
      let f [kHz] = plan.f[row] "Frequency"
      let limit [V] = plan.limit[row] "Limit"
      input reading [V] "Reading"
      let off [V] = reading - 10 V + 0 * plan.limit[row] "Off"
      require e "Error": off within ± limit
"""
POINTS = method_of(PLAN)
FORM = "Name;Key;Unit;Value;Hint\n"


def refusal(path, method=METHOD):
    with pytest.raises(PoverkaError) as caught:
        method.run(path)
    return caught.value.message.en


@pytest.mark.parametrize(
    ("content", "told"),
    [
        ("Balance used;balance-2\nsoak;6", "cell A1, B1: a line that looks like an answer"),
        ("Balance used: balance-2\nsoak;6", "'Balance used: balance-2'"),
        ("m;e\n1;0\n\nВыдержка 2 ч", "not read"),
        ("Заводской номер\nАБ-17\nsoak;6", "'АБ-17'"),
        ("kg;g\nm;e\n1;0,1", "'kg', 'g'"),
        ("Показания в кг\nm\n1\n2", "bare numbers are taken in g, though a title names another unit"),
        (FORM + "Serial number;serial;;;0417-A", "a text beside an empty cell is not read: '0417-A'"),
        ("m;e;Note\n1;;0,9", "cell C2: a value in a column of notes or results is not read"),
        ("m;Double\n1;2\n;4", "cell B3: a value in a column of notes or results"),
        ("№;m\n1;10\n2;12\nMean;19", "left out for its name, though its values do not follow"),
        ("№;m;e\n1;10;0,1\n2;12;0,3\nMax;11,5;0,2", "taken as a reading, since it is not the extreme"),
        ("№;m\n1;10\n2;12\n;11", "loads[3]: a row that is the mean or the sum"),
        ("m;e\n303,262;0,11\n303,361;0,17\n303,466;0,29\n303,363;0,19", "loads[4]: a row that is the mean"),
        ("m;e\n10;0,1\n12;0,3\n\n11;0,2", "loads[3]: a row that is the mean"),
        ("m;e\n10;0,1\n12;0,3\nСреднее\n11;0,2", "loads[3]: a row that is the mean"),
        ("m;Note\n10\n15;промах", "taken as a reading despite its note"),
        ("history;1;2;4;2,333", "history[4]: a row that is the mean"),
        ('m,e\n998.5,0.1\n"1,250",0.2', "loads[2].m: the comma is taken as decimal"),
        ('m,e\n998,0\n"1,250",0', "may part thousands: '1,250'"),
        ("d;0.01\nm\n1,250", "may part thousands"),
        ("m\n998,5\n1.250", "the point is taken as decimal"),
        ("serial;12.май", "a spreadsheet may have made this of another text"),
    ],
)
def test_one_doubt(text, content, told):
    (doubt,) = doubts_about(METHOD, text(content))
    assert told in doubt
    assert "file" in [each.rule for each in METHOD.run(text(content)).doubts]


@pytest.mark.parametrize(
    ("content", "masses"),
    [
        ("Поверка весов\nПримечание: повторно\nm\n1\n2\n\nПодпись: ______", [1, 2]),
        ("Показания, г\nm\n1\n2", [1, 2]),
        ("Показания в кг\nm, kg\n1\n2", [1000, 2000]),
        ("m;e\n10,1;0,1\n10,3;0,3\n10,2;0,2", [10.1, 10.3, 10.2]),
        ("№;m\n1;10\n2;13\nСреднее из 2;11,5\nИтого;23\nMin;10\nMax;13\nРазмах;3\nСКО;2,1", [10, 13]),
        ("m;Note\n10\n13\n11,5;среднее", [10, 13]),
        ("№;m;Note\n1;10\n2;12\n3;14;среднее", [10, 12, 14]),
        ("№;m;e\nMin;1;0,1\n1;50;0,1\nMax;200;0,1", [1, 50, 200]),
        ("№;m;e\n1;50;0,1\n2;100;0,1\nMax;200;0,1", [50, 100, 200]),
        ("Name;Value;Среднее\nm;5;5", [5]),
        ("Key;1;2;Среднее\nm;5;6;5,5", [5, 6]),
        ("m;e\n5;0;годен", [5]),
        ("№;m\n#1;5\n#2;6", [5, 6]),
        ("№;m\n2;6\n1;5", [5, 6]),
        ("m\n303,362\n303,371", [303.362, 303.371]),
        ("m;e\n303,362;0.1\n303,37;0.2", [303.362, 303.37]),
        ('m,e\n1.248,0.1\n"1,250",0.2', [1.248, 1.25]),
    ],
)
def test_sound_sheets_raise_none(text, content, masses):
    assert doubts_about(METHOD, text(content)) == []
    assert METHOD.run(text(content)).values["loads.m"].value == masses


def test_a_failing_point_at_the_load_max_is_judged(text):
    assert METHOD.run(text("№;m;e\nMin;1;0,1\n1;50;0,1\n2;100;0,1\nMax;200;9")).verdict == "fail"


@pytest.mark.parametrize(
    ("content", "told"),
    [
        (FORM + "Error limit;d;0,5 г;;", "cell C2: d: '0,5 г' stands in the column of units"),
        (FORM + "Error limit;0,5;g;;", "cell B2: d: this value has no heading"),
        (FORM + "Error limit;d;g;;±0,5", "cell E2: d: this value has no heading"),
        (FORM + "Smooth;smooth;;;нет", "cell E2: smooth: this value has no heading"),
        (FORM + "Smooth;smooth;;да;нет", "cell E2: smooth: this value has no heading"),
        (FORM + "Smooth;smooth;нет;;", "cell C2: smooth: 'нет' stands in the column of units"),
        (FORM + "Kind;kind;;;hint;periodic", "cell F2: kind: this value has no heading"),
        (FORM + "Smooth;smooth\n;;;;нет", "cell E3: this value has no name"),
        ("m;e;unit\n1;;0,9", "cell C2: loads[1].e: '0,9' stands in the column of units"),
        ("Key;1;2;Repeated\nm;5;6;9", "cell D2: loads.m: this value has no heading"),
        ("Load;m\n1;5\n#2;6", "cell A3: '#2' may start a remark or a row"),
        ("smooth;-", "a dash may mean no, or that this was not done"),
        ("serial;1,23457E+11", "serial: the spreadsheet has made this a number"),
        ("confirmed.d3f2a9c1b\nsoak;6", "with a reason in words"),
    ],
)
def test_what_cannot_be_taken(text, content, told):
    assert told in refusal(text(content))


def test_a_long_dash_is_blank_and_a_minus_beside_a_plus_is_no(text):
    assert METHOD.run(text("smooth;—\nkind;—")).verdict == "pass"
    assert METHOD.run(text("smooth;-\nmark_in_passport;+")).verdict == "fail"


def test_one_cause_is_told_once(text):
    message = refusal(text("m, фунт;e\n" + "".join(f"{n};0,1\n" for n in range(1, 201)) + "1;x"))
    first, second = message.splitlines()
    assert "cell A2: loads[1].m: unknown unit 'фунт'. Likewise in 200 more: cell A3, A4," in first
    assert "cell B202" in second


@pytest.mark.parametrize("line", ["confirmed.{};Checked, twice", 'confirmed.{} = "Checked, twice"'])
@pytest.mark.parametrize("layout", ["{line}\n{table}", "{table}\n{line}"])
def test_a_sheet_confirms_a_doubt_until_the_value_changes(text, line, layout):
    table = "m;e\n998.5;0.1\n1,250;0.2"
    (doubt,) = METHOD.run(text(table)).doubts
    confirmed = layout.format(line=line.format(doubt.key), table=table)
    record = METHOD.run(text(confirmed))
    assert (record.doubts, [each.reason for each in record.confirmations]) == ([], ["Checked, twice"])
    assert len(METHOD.run(text(confirmed.replace("1,250", "1,350"))).doubts) == 1


@pytest.mark.parametrize(
    "content",
    [
        "Frequency;Reading\n1;9.985\n50;9.995",
        "Frequency, Hz;Reading;Off\n1000;9.985;-15\n50000;9.995;-5",
        "f;reading\nHz;V\n1000;9.985\n50000;9.995",
        "Frequency;1;50 kHz\nReading;9.985;9.995",
        "№;Reading\n2;9.995\n1;9.985",
        "Point;Frequency;Limit;Reading\n2;50;0.017;9.995\n1;1;0.009;9.985",
    ],
)
def test_each_prescribed_row_meets_its_own_limit(text, content):
    record = POINTS.run(text(content))
    assert (record.verdict, record.values["points.reading"].value, record.doubts) == ("fail", [9.985, 9.995], [])


@pytest.mark.parametrize(
    "content",
    [
        "Frequency;Reading\n50;9.995\n1;9.985",
        "Frequency;Reading\n50;9.995",
        "Frequency;Reading\n1;9.995\n20;9.985",
        "Frequency;Reading\n1;9.995\n1;9.995",
        "Limit;Reading\n0.017;9.995\n0.009;9.985",
        "№;Reading\n50 kHz;9.995\n1 kHz;9.985",
        "Frequency;50;1\nReading;9.995;9.985",
        "Key;1;2\nf;50;1\nreading;9.995;9.985",
    ],
)
def test_a_line_in_the_place_of_another_row_is_refused(text, content):
    assert "the rows go in this order: " in refusal(text(content), POINTS)
    with pytest.raises(PoverkaError):
        POINTS.start(text(content))


def test_a_form_is_not_filled_from_rows_out_of_order(text, tmp_path):
    (tmp_path / "m.method").write_text('methodology m "Trial"\n' + PLAN.replace("\n    ", "\n"), "utf-8")
    command = ["template", str(tmp_path / "m.method"), "-o", str(tmp_path / "form.csv"), "--from"]
    assert main([*command, str(text("f;reading\n50;9.995\n1;9.985"))]) == 2
    assert main([*command, str(text("f;reading\n1;9.985\n50;9.995"))]) == 0


def test_another_limit_than_the_methodologys_is_a_doubt(text):
    (doubt,) = POINTS.run(text("Limit;Reading\n0.009;10\n0.05;10")).doubts
    assert "'0.05' here, but in this row it is 0.017 V" in doubt.message.en


@pytest.mark.parametrize("second", ["mark;shown;actual\n20;2;4\n10;1;3", "Mark row;shown;actual\n2;2;4\n1;1;3"])
def test_rows_and_items_for_each_row_of_another_repeat_go_by_its_name(text, second):
    method = method_of("""
        repeat marks by mark "Mark row"
          input mark number
        repeat weighings per marks
          input shown [g]
        input actual [g] per marks
    """)
    values = method.run(text("mark\n10\n20\n\n" + second)).values
    assert (values["weighings.shown"].value, values["actual"].value) == ([1, 2], [3, 4])


@pytest.mark.parametrize(
    "table",
    [
        "Серия;Отметка;series.M_liquid\n1;870;2\n1;860;1",
        "Серия;Отметка;series.M_liquid\n1;2;2\n1;1;1",
        "Отметка;Масса ареометра в жидкости\n870;2\n860;1",
        "Серия;mark;series.weighings.M\n1;870,0;2\n1;860,0;1",
        "Серия;Отметка;series.weighings.M\n1;870;2\n1;860;1",
    ],
)
def test_a_hydrometers_weighings_go_to_the_marks_that_they_name(text, table):
    form = form_of(poverka.load("mp-rt-923-2019").outline)
    answers = Answers(form)
    load_tree(answers, read_data(text("marks.mark\n860\n870\n\n" + table), form), "data")
    masses = {address: entry.entered for address, entry in answers.entries.items() if address.startswith("series[1]")}
    assert [masses[address] for address in sorted(masses)] == ["1", "2"]
