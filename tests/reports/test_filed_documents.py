"""What a lab files: its length, what it says was verified, and when it is a draft or refused."""

import io
import json
import re

import lxml.etree
import pypdf
import pytest

import poverka
from poverka.cli import main
from poverka.record.simulation import TRIAL_RUN
from poverka.shipped import METHODOLOGIES
from support import EXAMPLES, example_data, method_of

LAB = EXAMPLES / "lab.toml"
WEIGHTS, PYCNOMETER = "r111-verification", "mp-51-223-2025"


def record_of(name, example="passing", lab=LAB, **changes):
    return poverka.load(name).run(example_data(name, example) | {"interval_months": 12} | changes, lab=lab)


@pytest.mark.parametrize("language", ["en", "ru"])
@pytest.mark.parametrize(
    ("name", "example", "most"),
    [
        (PYCNOMETER, "passing", 2),
        ("mp-rt-923-2019", "passing", 2),
        (WEIGHTS, "real-f1-set", 3),
        ("mp-77-251-2022", "passing", 3),
    ],
)
def test_a_protocol_is_short(name, example, most, language):
    record = record_of(name, example, lab=None if example != "passing" else LAB)
    assert record.verdict == "pass"
    assert len(pypdf.PdfReader(io.BytesIO(poverka.render(record, "protocol", "pdf", language))).pages) <= most


def test_the_certificate_of_a_set_lists_its_weights(report):
    record = record_of(WEIGHTS)
    made = report(record, "--as", "certificate")
    assert "DRAFT" not in made.text and ["Accuracy class", "F1"] in made.rows
    listed = {row[0]: row for row in made.rows if row[0] in ("1 kg", "200 g", "20 g")}
    assert listed["1 kg"][1:] == ["1000", "1000.00188", "1.880", "0.46", "2"] and len(listed) == 3


def test_a_notice_names_the_unfit_weight(report):
    text = report(record_of(WEIGHTS, "failing"), "--as", "certificate", lang="ru").text
    assert "ИЗВЕЩЕНИЕ" in text and "не соответствует" in text and "Гиря" in text


def simulated():
    run = poverka.load(PYCNOMETER).start(example_data(PYCNOMETER, "passing") | {"interval_months": 12}, lab=LAB)
    run.note(TRIAL_RUN.en)
    return run.record()


@pytest.mark.parametrize(
    ("make", "reason", "exported"),
    [
        (lambda: record_of(PYCNOMETER, year_made=2199), "doubts are not confirmed", False),
        (simulated, "the readings are simulated", False),
        (lambda: record_of(PYCNOMETER, lab=None, other_standards="1"), "no laboratory is named", None),
        (lambda: record_of(PYCNOMETER, lab=None, lab_name="A"), "no standard is named", None),
        (lambda: record_of(PYCNOMETER, balance=False), "nothing is named in place of: Balance", True),
    ],
)
def test_a_draft_says_why(report, make, reason, exported):
    record = make()
    for kind in ("certificate", "calibration"):
        assert re.search(f"DRAFT: [^.]*{reason}", report(record, "--as", kind).text)
    dcc = report(record, "--as", "dcc", "--detail", "certificate_number=1", "--detail", "owner_address=A", to="xml")
    assert exported is None or (dcc.code == 0) is exported


@pytest.mark.parametrize(
    ("name", "detail", "cause"),
    [
        ("mp-rt-923-2019", "interval_months=600", "sets an interval"),
        ("mp-rt-923-2019", "primary_only=yes", "no expiry"),
        (PYCNOMETER, "reduced_scope=half", "scope"),
        ("r111-density", "remarks=", "only the test of density"),
    ],
)
def test_details_that_contradict_the_methodology_get_no_certificate(report, name, detail, cause):
    assert cause in report(record_of(name), "--as", "certificate", "--detail", detail).refusal


def test_an_edited_record_gets_no_protocol_and_an_outdated_one_a_remark(report, tmp_path):
    record = record_of(PYCNOMETER)
    tree = json.loads(record.to_json())
    tree["values"]["V_mean"]["value"] += 0.01
    (tmp_path / "edited.json").write_text(json.dumps(tree), "utf-8")
    assert "does not agree" in report(tmp_path / "edited.json").refusal
    # As the first release would have written it, with no digest, had it computed this value otherwise.
    tree = json.loads(record.to_json())
    tree["values"]["rho_water"]["value"] += 1e-6
    tree = {key: value for key, value in tree.items() if key not in ("digest", "edition")}
    (tmp_path / "old.json").write_text(json.dumps(tree), "utf-8")
    assert "has been corrected since this record was made" in report(tmp_path / "old.json").text
    assert report(tmp_path / "old.json", "--as", "certificate").refusal


def test_a_shipped_id_with_another_text_is_marked(report, tmp_path):
    text = (METHODOLOGIES / f"{PYCNOMETER}.method").read_text("utf-8")
    (tmp_path / f"{PYCNOMETER}.method").write_text(text.replace("<= 80 %", "<= 90 %"), "utf-8")
    data = example_data(PYCNOMETER, "passing") | {"interval_months": 12}
    record = poverka.load(tmp_path / f"{PYCNOMETER}.method").run(data, lab=LAB)
    for kind in ("protocol", "calculation", "certificate", "calibration"):
        assert "The text of the methodology is changed" in report(record, "--as", kind).text
    assert "is changed" not in report(record_of(PYCNOMETER)).text


def test_a_calibration_certificate_needs_no_requirement_but_an_uncertainty(report):
    record = record_of("liquid-density")
    text = report(record, "--as", "calibration").text
    assert "CALIBRATION CERTIFICATE" in text and f"{record.budgets[0].U:.2g}" in text and "raceab" in text
    assert "budget" in report(record_of("mp-rt-923-2019"), "--as", "calibration").refusal


def test_a_dcc_has_an_item_u_and_both_kinds_of_limit_for_each_weight():
    record = record_of(WEIGHTS, certificate_number="1", owner_address="A")
    root = lxml.etree.fromstring(poverka.render(record, "dcc"))

    def numbers(path):
        return [float(each) for each in root.xpath(path + "/text()", namespaces=root.nsmap)]

    expanded = record.values["weights.U"].value
    assert len(root.xpath("//dcc:item", namespaces=root.nsmap)) == 3
    assert numbers("//*[@refType='basic_measuredValue']//si:valueExpandedMU")[0] * 1000 == pytest.approx(
        expanded[0], rel=0.03
    )
    # Table 1 of R 111 gives 5 mg for 1 kg of class F1.
    assert 5 in numbers("//*[@refType='basic_toleranceLimitUpper']//si:value")
    assert numbers("//*[@refType='basic_acceptanceLimitUpper']//si:value")[0] == pytest.approx(5 - expanded[0])


def test_report_and_replay_take_a_folder_and_a_wildcard(report, tmp_path, capsys):
    (folder := tmp_path / "day").mkdir()
    for serial in ("A-1", "A-2", "B-1"):
        (folder / f"{serial}.json").write_text(record_of(PYCNOMETER, serial=serial).to_json(), "utf-8")
    assert [serial in report(folder / "A-*.json").text for serial in ("A-1", "A-2", "B-1")] == [True, True, False]
    assert main(["replay", str(folder)]) == 0 and capsys.readouterr().out.count("all agrees") == 3
    assert "no file has such a name" in report(folder / "C-*.json").refusal


def test_the_lab_file_names_the_template(report, tmp_path):
    (tmp_path / "own.md").write_text("# Our form\n\n{{ parts.conclusion }}\n", "utf-8")
    (tmp_path / "lab.toml").write_text(f'[methodologies.{PYCNOMETER}]\ntemplate = "own.md"\n', "utf-8")
    assert "Our form" in report(record_of(PYCNOMETER), "--lab", tmp_path / "lab.toml").text
    assert "Our form" not in report(record_of(WEIGHTS), "--lab", tmp_path / "lab.toml").text


def test_a_long_pdf_is_set_in_pieces_with_every_row_and_one_count_of_pages(monkeypatch):
    for module in ("pieces", "pdf"):
        monkeypatch.setattr(f"poverka.reports.writers.{module}.MOST_CELLS", 200)
    method = method_of('repeat r "Row"\n  input x [g] "X"\n  require small "Small": x < 9 kg')
    long, short = (method.run({"r": [{"x": 5000 + n} for n in range(count)]}) for count in (130, 2))
    pages = [
        page.extract_text() for page in pypdf.PdfReader(io.BytesIO(poverka.render([long, short], lang="en"))).pages
    ]
    total = len(pages) - 1
    assert [re.search(r"Page (\d+ of \d+)", page)[1] for page in pages] == [
        *(f"{n + 1} of {total}" for n in range(total)),
        "1 of 1",
    ]
    assert re.findall(r"\b5\d{3}\b(?= <)", "".join(pages[:-1])) == [str(5000 + n) for n in range(130)]
    assert total > 2 and all("Outcome" in page for page in pages[: total - 1])


def test_a_reading_keeps_its_digits_in_the_unit_of_its_point(report):
    data = example_data("keysight-34401a", "passing")
    for point, reading in zip(data["ohm"]["points"], ("100.000 Ω", "1000.00 Ω", "10.0", "100000 Ω"), strict=False):
        point["reading"] = reading
    rows = report(poverka.load("keysight-34401a").run(data)).rows
    shown = [row[2] for row in rows if row[0].endswith("Ω")]
    assert shown[:4] == ["100.000 Ω", "1.00000 kΩ", "10.0 kΩ", "100.000 kΩ"]
