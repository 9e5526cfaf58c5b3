"""Text with characters that XML 1.0 (2.2) forbids leaves every workbook, Word file and export well-formed."""

import io
import zipfile

import pytest
from lxml import etree

import poverka
from poverka.cli import main
from sample_records import DETAILS
from support import EXAMPLES, example_data

PYCNOMETER = "mp-51-223-2025"
FORBIDDEN = "a" + "".join(map(chr, (*range(9), 11, 12, *range(14, 32), 0xFFFE, 0xFFFF))) + "z"
ESCAPED = "".join(f"\\u{ord(sign):04x}" for sign in FORBIDDEN)


def trees(content):
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        return [etree.fromstring(package.read(name)) for name in package.namelist() if name.endswith(".xml")]


@pytest.mark.parametrize("text", [FORBIDDEN, "_x0001_ _xFFFE_ _x005F_", "_x0001\x01"])
def test_a_workbook_gives_them_back(tmp_path, text):
    escaped = "".join(f"\\u{ord(sign):04x}" for sign in text)
    (tmp_path / "data.toml").write_text(f'owner = "{escaped}"', "utf-8")
    assert main(["template", PYCNOMETER, "-o", str(tmp_path / "x.xlsx"), "--from", str(tmp_path / "data.toml")]) == 0
    assert trees((tmp_path / "x.xlsx").read_bytes())
    assert poverka.load(PYCNOMETER).run(tmp_path / "x.xlsx").values["owner"].value == text


def test_in_a_methodology_and_a_lab_file(tmp_path):
    method, lab, label = tmp_path / "m.method", tmp_path / "lab.toml", "a\ufffe\uffffz"
    lines = [
        f'methodology m "{label}"',
        f'input c choice "{label}"',
        f'  - one "{label}"',
        '  - two "2"',
        "means balance",
    ]
    method.write_text("\n".join([*lines, 'require r: c == "one"', ""]), "utf-8")
    lab.write_text(f'[verifiers]\nA = "{ESCAPED}"\nB = "B"\n[standards."{ESCAPED}"]\nserves = "balance"', "utf-8")
    assert main(["template", str(method), "-o", str(tmp_path / "x.xlsx"), "--lab", str(lab)]) == 0
    assert main(["show", str(method), "-o", str(tmp_path / "x.docx")]) == 0
    assert trees((tmp_path / "x.xlsx").read_bytes()) and trees((tmp_path / "x.docx").read_bytes())


@pytest.mark.parametrize("kind", ["protocol", "calculation", "certificate", "arshin", "dcc"])
def test_in_the_details_of_a_document(kind):
    texts = dict.fromkeys(("serial", "owner", "remarks", "verifier", "protocol_number"), FORBIDDEN)
    details = {key: value for key, value in DETAILS.items() if not key.startswith(("modification", "ambient", "lab_"))}
    data = details | {"interval_months": 12} | example_data(PYCNOMETER, "passing")
    record = poverka.load(PYCNOMETER).run(data | texts, lab=EXAMPLES / "lab.toml")
    is_export = kind in ("arshin", "dcc")
    content = poverka.render(record, kind, "xml" if is_export else "docx")
    words = "".join("".join(tree.itertext()) for tree in ([etree.fromstring(content)] if is_export else trees(content)))
    assert "\ufffd\ufffdz" in words
