"""TOML and JSON data as people type them."""

import json
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from poverka import DataError, PoverkaError
from poverka.cli import main
from poverka.data.quantities import Unreadable, read_quantity
from poverka.support import limits
from support import EXAMPLES, method_of

METHOD = method_of("""
    input m [g] above 0 g, optional
    input x [mg] optional
    input p [kPa] optional
    input V [cm³] optional
    input t [°C] optional
    input dt [Δ°C] optional
    input h [%] within 0 % to 100 %, optional
    input n integer, optional
    input ok yes/no, optional
    input day date, optional
    input v version, optional
    input model one of "ПН-100", "E2", "M1-2", optional
    input readings [g] list, optional
    repeat rows optional
      input a [g]
""")


def saved(tmp_path, text, suffix="toml", encoding="utf-8"):
    path = tmp_path / f"data.{suffix}"
    path.write_bytes(text.encode(encoding))
    return path


def refusal(data):
    with pytest.raises(PoverkaError) as caught:
        METHOD.run(data)
    return caught.value.message.en


@pytest.mark.parametrize("suffix", ["toml", "json"])
@pytest.mark.parametrize(
    ("key", "typed", "meant"),
    [
        ("m", "120,512 г", 120.512),
        ("m", "1,234", 1.234),
        ("m", "1 234,567 8 g", 1234.5678),
        ("m", "1\u202f234,5", 1234.5),
        ("m", "120.512g", 120.512),
        ("m", "120,512\u00a0г", 120.512),
        ("m", " 0,5 кг ", 500),
        ("m", ",5", 0.5),
        ("m", "1,5·10⁻³ кг", 1.5),
        ("m", "1,5е2", 150),
        ("x", "−0,25 мг", -0.25),
        ("x", "+0,25", 0.25),
        ("p", "99,8 кПа", 99.8),
        ("p", "998гПа", 99.8),
        ("p", "760 мм рт. ст.", pytest.approx(101.325, abs=1e-4)),
        ("p", "760 мм.рт.ст", pytest.approx(101.325, abs=1e-4)),
        ("V", "100 см³", 100),
        ("V", "100 см3", 100),
        ("V", "0,1 л", 100),
        ("t", "20,1 °\N{CYRILLIC CAPITAL LETTER ES}", 20.1),
        ("t", "20,1℃", 20.1),
        ("t", "293,15 К", 20),
        ("dt", "0,3 K", 0.3),
        ("h", "45%", 45),
        ("ok", "Да", True),
        ("ok", "НЕТ", False),
        ("day", "02.03.2026", "2026-03-02"),
        ("day", "2.3.2026 г.", "2026-03-02"),
        ("day", "«02» марта 2026 г.", "2026-03-02"),
        ("day", "2 Mar 2026", "2026-03-02"),
        ("model", "пн-100", "ПН-100"),
        ("model", "П\N{LATIN CAPITAL LETTER H}–100", "ПН-100"),
        ("model", "\N{CYRILLIC SMALL LETTER IE}2", "E2"),
    ],
)
def test_a_value_is_read_as_it_was_meant(tmp_path, suffix, key, typed, meant):
    text = f'{key} = "{typed}"' if suffix == "toml" else json.dumps({key: typed})
    assert METHOD.run(saved(tmp_path, text, suffix)).values[key].value == meant


@pytest.mark.parametrize("suffix", ["toml", "json"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251"])
def test_encodings_and_windows_line_ends(tmp_path, suffix, encoding):
    text = 'm = "1,5 кг"\r\nok = "да"\r\n' if suffix == "toml" else '{"m": "1,5 кг",\r\n"ok": "да"}\r\n'
    values = METHOD.run(saved(tmp_path, text, suffix, encoding)).values
    assert (values["m"].value, values["ok"].value) == (1500, True)


def test_a_damaged_byte_does_not_turn_utf8_into_another_code_page(tmp_path):
    path = tmp_path / "data.toml"
    path.write_bytes('owner = "Общество «Пример»" # '.encode() + b"\xff")
    assert "not text in UTF-8" in refusal(path)


@pytest.mark.parametrize("text", ["v = 1.10\nm = 0.1000000000000000001", '{"v": 1.10, "m": 0.1000000000000000001}'])
def test_bare_numbers_keep_their_digits(tmp_path, text):
    record = METHOD.run(saved(tmp_path, text, "data"))
    assert [entry.entered for entry in record.inputs] == ["1.10", "0.1000000000000000001"]


@pytest.mark.parametrize(
    ("key", "typed", "cause"),
    [
        ("m", "1,234.5", "ambiguous"),
        ("m", "1.234,5", "ambiguous"),
        ("m", "1,234,567", "ambiguous"),
        ("m", "12 5", "ambiguous"),
        ("m", "nan", "not a finite number"),
        ("m", "-inf g", "not a finite number"),
        ("m", "1e999", "exponent"),
        ("m", "5 см³", "is volume, but mass"),
        ("m", "-5 g", "not possible"),
        ("m", "5 grm", "unknown unit"),
        ("m", "5 g 3 mg", "unknown unit"),
        ("m", True, "not an answer"),
        ("m", [1, 2], "one value"),
        ("t", "-300", "absolute zero"),
        ("h", "101 %", "not possible"),
        ("n", "2,5", "whole number"),
        ("ok", "д", "neither yes nor no"),
        ("day", "02/03/2026", "not a clear date"),
        ("day", "02.03.26", "not a clear date"),
        ("day", "30.02.2026", "no such day"),
        ("day", "2 Smarch 2026", "no such day"),
        ("model", "ПН-10", "not one of"),
    ],
)
def test_what_is_ambiguous_or_impossible_is_refused_with_its_key(key, typed, cause):
    message = refusal({key: typed})
    assert message.startswith(f"{key}: ")
    assert cause in message


def test_the_command_tells_every_fault_with_its_row(tmp_path, capsys):
    text = (EXAMPLES / "mp-51-223-2025" / "passing.toml").read_text("utf-8")
    path = saved(tmp_path, "m_emtpy = 1\n" + text + '\n[[fillings]]\nm_full = "1,2,3"\nt_air = "5 kg"\n')
    row = text.count("[[fillings]]") + 1
    assert main(["run", "mp-51-223-2025", str(path), "--json"]) == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert [line.split(": ")[1] for line in printed.err.splitlines()] == [
        "m_emtpy",
        f"fillings[{row}].m_full",
        f"fillings[{row}].t_air",
    ]
    assert "did you mean 'm_empty'" in printed.err


@pytest.mark.parametrize(
    ("suffix", "text", "told"),
    [
        ("toml", "ok = true\nm = 120,5 г", ["line 2: m = 120,5 г", "straight quotes"]),
        ("toml", "ok = да\nn = 1\nday = 02.03.2026\nserial = 0131", ["line 1: ", "line 3: ", "line 4: "]),
        ("toml", "model = «E2»", ["straight quotes"]),
        ("toml", "m = 1\nm = 2", ["line 2", "given twice"]),
        ("toml", "m =\u00a01", ["U+00A0"]),
        ("toml", "масса = 1", ["needs quotes"]),
        ("toml", 'owner = "ООО "Пример""', ["single quotes"]),
        ("toml", "readings = [1,5, 2,5]", ["line 1", "may be decimal"]),
        ("toml", "m = 04:30:00", ["m: ", "is time"]),
        ("toml", "m = nan", ["not a finite number"]),
        ("toml", "[[rows]]\na = 1\nm = 2", ["rows[1].m", "belongs at the top level"]),
        ("json", '{"readings": [1,5, 2,5]}', ["may be decimal"]),
        ("json", '{"m": 1,\n}', ["line"]),
        ("json", '{"m": 1, "m": 2}', ["given twice"]),
        ("json", '{"m": NaN}', ["not a finite number"]),
        ("json", "[1]", ["keys and values"]),
        ("json", "[" * 100_000, ["nesting"]),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_fault_of_syntax_is_told_with_its_line_and_cure(tmp_path, suffix, text, told):
    message = refusal(saved(tmp_path, text, suffix))
    assert [part for part in told if part not in message] == []


@pytest.mark.parametrize("text", ["readings = [1,5,2]", "readings = [1, 5, 2] # not x = [1,5, 2]"])
def test_evenly_spaced_whole_numbers_are_a_list(tmp_path, text):
    assert METHOD.run(saved(tmp_path, text)).values["readings"].value == [1, 5, 2]


def test_a_file_past_the_limit_is_refused(tmp_path):
    path = tmp_path / "data.toml"
    with path.open("wb") as file:
        file.truncate(limits.DATA_BYTES.most + 1)
    assert "bytes in a data file" in refusal(path)


@given(
    st.decimals(-(10**9), 10**9, places=6),
    st.sampled_from(".,"),
    st.sampled_from(["", " ", "\u00a0", "\u202f"]),
    st.sampled_from(["", " ", "\u00a0"]),
    st.sampled_from(["", "g", "кг", "°C", "%", "мм рт. ст."]),
)
def test_any_spelling_of_a_number_reads_as_that_number(number, point, group, gap, unit):
    typed = f"{number:,f}".replace(",", group).replace(".", point).replace("-", "−") + gap + unit
    assert read_quantity(typed) == (number, unit)


PIECES = [*"0123456789.,+-−eEе ·×^/*()°%'_\u00a0²⁻٣", "10", "g", "кг", "C", "мм рт. ст.", "inf", "Δ", "9" * 30, "марта"]


@given(st.lists(st.sampled_from(PIECES)).map("".join) | st.text(), st.sampled_from(["m", "t", "dt", "n", "day", "v"]))
def test_fuzzed_text_is_a_finite_value_or_the_products_error(text, key):
    try:
        number, _ = read_quantity(text)
    except Unreadable:
        number = Decimal(0)
    assert number.is_finite()
    try:
        record = METHOD.run({key: text})
    except DataError as error:
        assert [problem.address for problem in error.problems] == [key]
    else:
        assert (key in json.loads(record.to_json())["values"]) == bool(text.strip())
