import json
from dataclasses import replace

import pypdf
import pytest

import poverka
from poverka.cli import main
from support import EXAMPLES, method_of

CERTIFICATE = ("--as", "certificate", "--detail", "interval_months=12")


@pytest.mark.parametrize("to", ["html", "pdf", "docx"])
def test_a_certificate_is_valid_for_the_interval_less_a_day(report, pycnometer, to):
    text = report(pycnometer(), *CERTIFICATE, "--detail", "fund_record=987654321", to=to, lang="ru").text
    assert "СВИДЕТЕЛЬСТВО О ПОВЕРКЕ" in text
    assert "Действительно до 11.03.2027 включительно" in text
    assert "результатов периодической поверки средство измерений признано пригодным" in text
    assert "Номер записи в Федеральном фонде 987654321" in text
    assert "Дата поверки 12.03.2026" in text


def test_numbers_that_are_not_known_are_left_blank(report, pycnometer):
    made = report(pycnometer(), *CERTIFICATE)
    assert "CERTIFICATE OF VERIFICATION No. ____" in made.text
    assert ["Record number in the Federal Fund", ""] in made.rows
    assert ["Register number of the type", ""] in made.rows


def test_an_unfit_instrument_gets_a_notice_with_its_reasons_and_no_validity_or_mark(report, pycnometer):
    text = report(pycnometer("failing"), "--as", "certificate").text
    assert "NOTICE OF UNFITNESS" in text
    assert "Reasons of unfitness Relative error (§11.2.6): 0.276 %, limit ± 0.2 %" in text
    assert [words for words in ("Valid until", "Verification mark", "found fit") if words in text] == []


def test_with_six_means_of_verification_it_is_one_page(report, tmp_path):
    data, record = EXAMPLES / "mp-51-223-2025" / "passing.toml", tmp_path / "record.json"
    main(["run", "mp-51-223-2025", str(data), "--lab", str(EXAMPLES / "lab.toml"), "--record", str(record)])
    made = report(record, *CERTIFICATE, to="pdf", lang="ru")
    assert "зав. № 0011" in made.text
    assert len(pypdf.PdfReader(made.path).pages) == 1


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"soak": "1 h"}, "the verdict is VOID"),
        ({"m_empty": None}, "the verdict is INCOMPLETE"),
        ({"as_printed": True}, "known to be wrong"),
        ({"serial": None, "date": None}, "serial (Serial number)\n  date (Date of verification)"),
    ],
)
def test_what_gets_neither(report, pycnometer, changes, cause):
    assert cause in report(pycnometer(**changes), *CERTIFICATE).refusal


@pytest.mark.parametrize(("kind", "to"), [("certificate", "pdf"), ("arshin", "xml"), ("dcc", "xml")])
def test_a_record_edited_by_hand_gets_no_official_document(report, pycnometer, kind, to):
    record = pycnometer("failing")
    forged = replace(record, verdict="pass", checks=[replace(check, passed=True) for check in record.checks])
    assert "verdict" in report(forged, "--as", kind, "--detail", "interval_months=12", to=to).refusal


def test_one_bad_record_of_several_is_named_and_the_old_file_is_kept(pycnometer, tmp_path, capsys):
    paths, output = [tmp_path / "fit.json", tmp_path / "void.json"], tmp_path / "all.html"
    for path, record in zip(paths, (pycnometer(), pycnometer(soak="1 h")), strict=True):
        path.write_text(record.to_json(), "utf-8")
    output.write_text("old", "utf-8")
    assert main(["report", *map(str, paths), "-o", str(output), *CERTIFICATE]) == 2
    assert capsys.readouterr().err.startswith(f"{paths[1]}: no official document")
    assert output.read_text("utf-8") == "old"


@pytest.mark.parametrize(
    ("arguments", "to", "cause"),
    [
        ([], "txt", "must end in .html, .pdf or .docx"),
        (["--as", "arshin"], "pdf", "must end in .xml"),
        (["--detail", "owner"], "pdf", "KEY=VALUE"),
        (["--detail", "ownr=A"], "pdf", "did you mean 'owner'"),
        (["--detail", "m_empty=1 g"], "pdf", "run again"),
        (["--detail", "owner=A", "--detail", "owner=B"], "pdf", "twice"),
        (["--attach-protocols"], "pdf", "goes with --as arshin"),
        (["--as", "dcc", "--template", "form.md"], "xml", "no template"),
        (["absent.json"], "pdf", "absent.json: no such file"),
    ],
)
def test_a_bad_call(report, pycnometer, arguments, to, cause):
    assert cause in report(pycnometer(), *arguments, to=to).refusal


def test_several_records_share_neither_a_number_nor_a_dcc(report, pycnometer):
    both = pycnometer(), pycnometer("failing")
    assert "cannot share" in report(*both, "--detail", "fund_record=1").refusal
    assert "one record" in report(*both, "--as", "dcc", to="xml").refusal


def test_a_file_that_is_not_a_record(report, tmp_path):
    (tmp_path / "other.json").write_text(json.dumps({"format": 1}), "utf-8")
    assert "other.json: the record is damaged" in report(tmp_path / "other.json").refusal


def test_the_exports_are_written_with_their_warnings(report, pycnometer):
    details = {
        **{"interval_months": 12, "type_number": "00000-25", "lab_cipher": "ААА", "other_standards": "гэт3-2020"},
        **{"mark_in_passport": "no", "mark_on_instrument": "no", "lab_name": "Lab A", "lab_address": "Street A"},
        **{"lab_country": "RU", "owner_address": "Street B", "certificate_number": "C-1"},
    }
    arguments = [f"--detail={key}={value}" for key, value in details.items()]
    arshin = report(pycnometer(), "--as", "arshin", "--attach-protocols", *arguments, to="xml")
    assert b"validDate>2027-03-11" in arshin.content
    assert b"content>JVBERi0" in arshin.content, "the base64 of '%PDF-'"
    assert "warning: " in arshin.error
    assert b"uniqueIdentifier>C-1<" in report(pycnometer(), "--as", "dcc", *arguments, to="xml").content


def test_a_standard_that_serves_as_two_means_is_listed_once():
    method = method_of("""
        means thermometer
          input t_error [Δ°C] "Error in temperature"
        means barometer
          input p_error [kPa] "Error in pressure"
        input x [g]
        require light: x <= 1 g
    """)
    meter = {"name": "Air meter", "serial": "S-77", "due": "2027-01-01"}
    data = {"x": 1, "serial": "1", "date": "2026-03-02", "thermometer": meter | {"t_error": 0.3}}
    data |= {"instrument_name": "Weight", "verification_kind": "periodic", "interval_months": 12}
    for serial, count in (("S-77", 1), ("S-78", 2)):
        record = method.run(data | {"barometer": meter | {"serial": serial, "p_error": 0.25}})
        for kind in ("calculation", "certificate"):
            page = poverka.render(record, kind, "html", "en", warn=bool).decode()
            assert page.count("Air meter") == count
            assert kind == "certificate" or ("Error in temperature" in page and "Error in pressure" in page)
