"""CSV files and workbooks as labs save them."""

import csv
import datetime
import io
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from poverka import PoverkaError
from poverka.support import limits
from support import doubts_about, method_of

METHOD = method_of("""
    input t_ref [°C] optional "Agreed temperature" / "Согласованная температура"
    input soak [h] optional "Soak" / "Выдержка"
    input g [m/s²] optional "Gravity" / "Ускорение"
    input U [g] optional
    input u [g] optional
    input v version, optional
    input look checklist, optional "Inspection" / "Осмотр"
      - whole "Whole" / "Цел"
      - clean "Clean" / "Чист"
    input history [mg] list, optional "History" / "История"
    means balance "Balance" / "Весы"
    repeat fillings optional "Filling" / "Заполнение"
      input m [g] "Mass, full" / "Масса с водой"
      input t [°C] optional "Temperature" / "Температура"
      input h [%] optional "Humidity" / "Влажность"
      let twice [g] = 2 * m "Double mass" / "Двойная масса"
    repeat weights optional, by name "Weight" / "Гиря"
      input name text "Name" / "Обозначение гири"
      input value [g] optional "Nominal" / "Номинал"
      input parts [g] list, optional "Part" / "Часть"
      repeat cycles optional "Cycle" / "Цикл"
        input A [mg]
        input B [mg] optional
""")
FILLINGS = {"fillings.m": [220.5, 220.25], "fillings.t": [20.1, 20]}
CYCLES = {"weights.name": ["a", "b"], "weights.cycles.A": [[1, 2], [3]]}


def values(path):
    assert doubts_about(METHOD, path) == []
    return {name: value.value for name, value in METHOD.run(path).values.items() if name != "fillings.twice"}


def refusal(path):
    with pytest.raises(PoverkaError) as caught:
        METHOD.run(path)
    return caught.value.message.en


@pytest.mark.parametrize(
    "content",
    [
        "m,t\n220.5,20.1\n220.25,20",
        "m;t\r\n220,5;20,1\r\n220,25;20\r\n",
        "m\tt\n220,5\t20,1\n220,25\t20",
        'm, t\n"220,5", "20,1"\n"220,25", 20',
        "sep=|\nm|t\n220,5|20,1\n220,25|20",
        "Протокол измерений, март;\n;\nT;M\n\n20,1;220,5\n;\n20;220,25\n;;\n",
        "Протокол № 5;от 02.03.2026\nm;t\n220,5;20,1\n220,25;20",
        "№;Масса с водой, кг;Температура, °С\n1;0,2205;20,1\n2;0,22025;20\n3;;",
        "MASS, FULL (G);temperature [K]\n220,5;293,25\n220,25;293,15",
        "m / mg;t\n220500;20,1 °C\n220,25 г;20°С",
        "m;t\nкг;°C\n0,2205;20,1\n0,22025;20",
        "Масса с водой, кг;Температура\nm;t\n0,2205;20,1\n0,22025;20",
        "m;unit;t\n0,2205;kg;20,1\n220,25;g;20",
        ";m;t;Двойная масса, г;Примечание\n;220,5;20,1;441;пузырёк\n;220,25;20;440,5",
        "№;m;t\n1;220,5;20,1\n2;220,25;20\nСреднее;220,375;20,05",
        "m;t;h\n220,5;20,1;—;checked\n# 999;20\n220,25;20;-\n\nПодпись поверителя ______",
        "m;t\n220,5;20,1\nm;t\n220,25;20",
        "m\n220,5\n220,25\n\nt\n20,1\n20",
        "Filling;m;t\n2;220,25;20\n1;220,5;20,1",
        "Параметр;Ед. изм.;Опыт 1;Опыт 2\nМасса с водой;кг;0,2205;0,22025\nТемпература;;20,1;20",
        "m;г;220,5;220,25\nt;;20,1;20",
        "key,value\nfillings[1].m,220.5\nfillings[2].m,220.25\nfillings[1].t,20.1\nFILLINGS[2].T,20",
    ],
)
def test_one_table_in_many_layouts(text, content):
    assert values(text(content)) == FILLINGS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1251", "utf-16", "utf-16-le"])
def test_encodings(text, encoding):
    assert values(text("Масса с водой\tТемпература\r\n220,5\t20,1\r\n220,25\t20\r\n", encoding)) == FILLINGS


@pytest.mark.parametrize(
    "content",
    [
        "Заводской номер;0131\nВыдержка, мин;90\n\nm;t\n220,5;20,1\n220,25;20",
        "Заводской номер: 0131\nsoak = 90 min\nm;t\n220,5;20,1\n220,25;20",
        "m;t\n220,5;20,1\n220,25;20\nЗаводской номер:;'0131\nВыдержка;90;мин",
        'Значение;Параметр;Единица\n="0131";serial\n90;Soak;min\nm;t\n220,5;20,1\n220,25;20',
        "serial;soak [min];m;t\n0131;90;220,5;20,1\n0131;;220,25;20",
        "serial;soak\n0131;1,5\nm;t\n220,5;20,1\n220,25;20",
        "1;Serial number;0131\n2;Soak;soak;1,5\nm;t\n220,5;20,1\n220,25;20",
    ],
)
def test_single_values_beside_a_table(text, content):
    assert values(text(content)) == {"serial": "0131", "soak": 1.5, **FILLINGS}


@pytest.mark.parametrize(
    "content",
    [
        "name;A\na;1\na;2\nb;3",
        "name;A\na;1\n;2\nb;3",
        "Weight;name;Cycle;A\n1;a;1;1\n;;2;2\n2;b;1;3",
        "Гиря;name\n1;a\n2;b\n\nЦиклы взвешиваний\nГиря;Цикл;A\n2;1;3\n1;1;1\n1;2;2\n1;3;",
        "№;name\n1;a\n2;b\n\nname;A\nb;3\na;1\na;2",
        "weights[1].name;a\nweights[2].name;b\nweights[1].cycles.A;1;2\nweights[2].cycles.A;3",
    ],
)
def test_rows_inside_rows(text, content):
    assert values(text(content)) == CYCLES


@pytest.mark.parametrize(
    "content",
    [
        "history\n1,5\n\n2,5\n3",
        "№;История, г\n1;0,0015\n2;0,0025\n3;0,003",
        "history;1,5;2,5;3",
        'history;"1,5; 2,5; 3"',
        "history[1];1,5\nHistory 3;3\nhistory_2;2,5",
        "Key;Value;Hint\nhistory;1,5;2,5;3",
        "history;1,5\nhistory;2,5\nhistory;3",
    ],
)
def test_a_list(text, content):
    assert values(text(content)) == {"history": [1.5, 2.5, 3]}


@pytest.mark.parametrize(
    "content",
    [
        "name;parts[1];parts[2]\na;1;2\na;3;",
        "name;Part;Part\na;1;2\na;3;",
        'name;parts\na;"1; 2"\na;3',
        "name;parts\na;1\n;2\na;3",
    ],
)
def test_lists_in_rows_that_look_alike(text, content):
    assert values(text(content)) == {"weights.name": ["a", "a"], "weights.parts": [[1, 2], [3]]}


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("U;1\nu;2", {"U": 1, "u": 2}),
        ("Gravity (g);9,8", {"g": 9.8}),
        ("History (g);1", {"history": [1000]}),
        ("name;value\na;1", {"weights.name": ["a"], "weights.value": [1]}),
        ("Цел;да\nlook.clean;нет", {"look": False}),
        ("Осмотр;+", {"look": True}),
        ("Весы\nЗаводской номер;7\n\nИзмерения\nЗаводской номер;8", {"balance.serial": "7", "serial": "8"}),
        ("g;981 см/с?", {"g": 9.81}),
        ("Verifier;A\nSoak;5", {"verifier": "A", "soak": 5}),
        ("Name;Key;Unit;Value\nAn older label;U;g;\nSoak;soak;h;5", {"soak": 5}),
        ("date;46083", {"date": "2026-03-02"}),
    ],
)
def test_names_that_could_be_confused(text, content, expected):
    assert values(text(content)) == expected


def test_a_gap_among_numbered_rows_is_missing_and_not_closed_up(text):
    record = METHOD.run(text("Filling;m\n1;220\n2;\n3;221\n4;"))
    assert (record.verdict, [each.address for each in record.missing]) == ("incomplete", ["fillings[2].m"])


@pytest.mark.parametrize(
    ("content", "told"),
    [
        ("m;t\n220,5;2o", "cell B2: fillings[1].t: unknown unit"),
        ("m;t\n220,5;20\nl20,5;20", "cell A3: fillings[2].m: 'l20,5' is not a number"),
        ("m\n220,5\n\nн/д\n221", "cell A4"),
        ("m;t\n#DIV/0!;20", "cell A2: fillings[1].m: the cell holds the error"),
        ("m;t;Humidty\n220;20;45", "cell C1: no input is called 'Humidty'; did you mean 'Humidity'?"),
        ("m;;t\n220;5;20", "cell B2: this value has no heading"),
        ("m, кгг;t\n220;20", "unknown unit 'кгг'"),
        ("m [cm³];t\n220;20", "is volume, but mass"),
        ("soakk;5\nm;t\n220;20", "cell A1: no input is called 'soakk'"),
        ("soakk: 5 h\nm;t\n220;20", "cell A1: no input is called 'soakk'"),
        ("soak;5\nwhatever;yes", "cell A2: no input is called 'whatever'"),
        ("soak;5\nsoak;6", "cell B2: soak: it is given already (cell B1)"),
        ("soak;m\n5;220\n6;221", "cell A3: soak: it is given already"),
        ("Filling;m\n1;220\n1;220", "cell B3: fillings[1].m: it is given already"),
        ("look;да\nЦел;нет", "both as a whole and part by part"),
        ("№;m;t\n1;220;20\nконтроль;221;20", "cell A3: 'контроль' does not look like a row"),
        ("name;value\na;1\nИтого;1", "cell A3: 'Итого' does not look like a row"),
        ("m,t,note\n220,5,20,", "cell A2: this row has more cells than its header"),
        ("Key,Value,Hint\nsoak,1,5,", "cell B2: this row has more cells than its header"),
        ("Key;Value;Hint\nsoak;;5", "cell C2: soak: this value has no heading"),
        ("Key;Value;Unit\nsoak;120;512", "cell C2: soak: '512' stands in the column of units"),
        ("Name;Key;Value\nSoak;g;5", "cell B2: g: this key is not that of 'Soak'"),
        ("A;1;2", "say which row"),
        ('name;value\n"a;1\nb;2\nc;3', "cell A2: a quotation mark here is not closed"),
        ("Dear colleague", "no cell names an input"),
        ("history[999999999];1", "rows and list items"),
    ],
)
def test_what_cannot_be_read_names_its_cell(text, content, told):
    assert told in refusal(text(content))


def test_faults_of_layout_and_of_values_come_in_one_message(book):
    message = refusal(book(["m", "t", "Humidty"], ["x", 20, 45], [-1, "20 kg"]))
    assert [line.split(": ")[1] for line in message.splitlines()] == [
        f"sheet 'Лист1', cell {cell}" for cell in ("C1", "A2", "B3")
    ]


def test_a_workbooks_own_types_and_formats(book):
    path = book(
        ["serial", 131],
        ["date", datetime.datetime(2026, 3, 2)],
        ["v", 1.1],
        ["look", True],
        ["m", "t", "h, %"],
        [220500, "20,1", 0.455],
        ["220.25", 20.1 - 0.1 + 4e-15, 46],
        formats=[("B1", "0000"), ("B3", "0.00"), ("A6", '0.0" мг"'), ("C6", "0%")],
    )
    assert values(path) == {
        **{"serial": "0131", "date": "2026-03-02", "v": "1.10", "look": True},
        **{**FILLINGS, "fillings.h": [45.5, 46]},
    }


def test_merged_cells_hold_for_each_of_their_rows(book):
    assert values(book(["m", "t"], [1, 20], [2], [3, 21], merged=["B2:B3"]))["fillings.t"] == [20, 20, 21]
    twins = values(book(["name", "A"], ["a", 1], [None, 2], ["a", 3], merged=["A2:A3"]))
    assert twins == CYCLES | {"weights.name": ["a", "a"]}


def test_every_sheet_is_read_but_those_marked_as_remarks(book):
    cycles = ("Циклы", [["name", "A"], ["a", 1], ["a", 2], ["b", 3]])
    assert values(book(["soak", 5], others=[cycles, ("#calc", [["x", 1]])])) == {"soak": 5, **CYCLES}
    message = refusal(book(["soak", 5], others=[("calc", [["x", 1], ["y", 2]])]))
    assert (message.count("\n"), "sheet 'calc', cell A1" in message, "start its name with #" in message) == (
        0,
        True,
        True,
    )


def test_a_formula_gives_its_cached_value_and_is_refused_without_one(book):
    rows = (["m", "t"], ["=441/2", '=""'])

    def cache(name, xml):
        xml = xml.replace(b"<v />", b"<v></v>").replace(b"<v/>", b"<v></v>")
        return xml.replace(b"441/2</f><v>", b"441/2</f><v>220.5").replace(b'r="B2"', b'r="B2" t="str"')

    assert values(book(*rows, edit=cache)) == {"fillings.m": [220.5]}
    assert "cell A2: fillings[1].m: the file holds this formula without its result" in refusal(book(*rows))


@pytest.mark.parametrize(
    ("value", "told"),
    [(datetime.date(2026, 5, 20), "made this a date"), ("#N/A", "error")],
)
def test_what_a_spreadsheet_made_of_a_number_is_refused(book, value, told):
    assert told in refusal(book(["soak", value]))


def test_a_time_is_taken_only_if_its_cell_shows_the_seconds(book):
    def without_seconds(name, xml):
        return xml.replace(b'numFmtId="21"', b'numFmtId="20"')

    assert values(book(["soak", datetime.time(1, 30)])) == {"soak": 1.5}
    assert "time of day" in refusal(book(["soak", datetime.time(1, 30)], edit=without_seconds))


def test_cells_beyond_the_declared_size_of_a_sheet_are_read(book):
    path = book(["m", "t"], [220.5, 20.1], [220.25, 20], edit=lambda name, xml: xml.replace(b"A1:B3", b"A1:A2"))
    assert values(path) == FILLINGS


def with_rows(rows):
    return lambda name, xml: xml.replace(b"</sheetData>", rows + b"</sheetData>")


def test_limits_of_a_workbook(book):
    def swollen(name, xml):
        return bytes(limits.WORKBOOK_BYTES.most) if "theme" in name else xml

    assert "bytes in an unpacked workbook" in refusal(book(["soak", 5], edit=swollen))
    many = b"<row><c><v>1</v></c></row>" * limits.ROWS.most
    assert "rows and list items" in refusal(book(["history"], edit=with_rows(many)))
    wide = (b"<row>" + b"<c><v>1</v></c>" * 10_000 + b"</row>") * 201
    assert "cells in a CSV file or a workbook" in refusal(book(["history"], edit=with_rows(wide)))


def test_limits_of_a_csv_file(text):
    assert "rows and list items" in refusal(text("history\n" + "1\n" * limits.ROWS.most))
    assert "cells in a CSV file" in refusal(text("history" + ";" * (limits.CELLS.most + 1)))


def test_xml_entities_are_not_expanded(book):
    def entity(name, xml):
        declared = b'<!DOCTYPE x [<!ENTITY five "5">]><worksheet'
        return xml.replace(b"<worksheet", declared).replace(b"<v>5<", b"<v>&five;<")

    assert "not a readable workbook" in refusal(book(["soak", 5], edit=entity))


@pytest.mark.parametrize(("name", "told"), [("a.xlsx", "not a readable workbook"), ("a.xls", "save it as XLSX")])
def test_other_files_are_refused(tmp_path, name, told):
    (tmp_path / name).write_bytes(b"\xd0\xcf\x11\xe0 an old or an encrypted workbook")
    assert told in refusal(tmp_path / name)


WORDS = [
    *("m", "t", "name", "A", "B", "parts", "parts[2]", "history", "history[3]", "look", "look[2]", "look[9]", "Цел"),
    *("Weight", "Cycle", "Filling", "Filling 2", "weights[2].cycles.A", "weights[1]", "cycles[2].B", "balance", "due"),
    *("Key", "Value", "Unit", "Hint", "Name", "№", "serial", "date", "soak: 1", "m, kg (m)", "m []", "m ( )", "Итого"),
    *("", "", "", "1", "2", "3", "0", "1,5", "1;2", "g", "да", "-", "#", "#N/A", "'", '=""', "02.03.2026", '"', ";"),
]
GRIDS = st.lists(
    st.lists(st.sampled_from(WORDS) | st.sampled_from(WORDS) | st.text(max_size=6), max_size=5), max_size=7
)


def assert_result_or_own_error(path):
    try:
        assert METHOD.run(path).verdict in ("pass", "void", "incomplete")
    except PoverkaError as error:
        assert str(path) in error.message.ru


@given(GRIDS, st.sampled_from(";,\t"), st.booleans())
def test_fuzzed_sheets(tmp_path_factory, grid, delimiter, quoting):
    path, stream = tmp_path_factory.getbasetemp() / "fuzzed.csv", io.StringIO()
    csv.writer(stream, delimiter=delimiter, escapechar="\\").writerows(grid)
    path.write_bytes((stream.getvalue() if quoting else "\n".join(map(delimiter.join, grid))).encode())
    assert_result_or_own_error(path)


@given(
    st.sampled_from(["sheet1.xml", "styles.xml", "workbook.xml", "Strings.xml"]),
    st.integers(0, 10_000),
    st.sampled_from([b"", b"9" * 12, b"-1", b"1e999", b"nan", b"b", b"e", b"d", b"s", b"A0", b"0%", b"<", b'"x"0']),
)
def test_fuzzed_workbooks(book, part, place, junk):
    """One attribute or text of one part is replaced."""

    def damage(name, xml):
        spots = list(re.finditer(rb'(?<==")[^"]*|(?<=>)[^<]+', xml)) if name.endswith(part) else []
        spot = spots[place % len(spots)] if spots else None
        return xml[: spot.start()] + junk + xml[spot.end() :] if spot else xml

    rows = (["serial", 7], ["date", datetime.date(2026, 3, 2)], ["m", "h"], [1.5, 0.4], [2])
    assert_result_or_own_error(book(*rows, formats=[("B1", "000"), ("B4", "0%")], merged=["B4:B5"], edit=damage))
