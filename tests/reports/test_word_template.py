import io
import re
import zipfile

import docx
import pytest
from docx.oxml.ns import qn

import poverka
from poverka.cli import main
from poverka.reports.charts import Point, points_chart
from poverka.reports.writers.pdf import png_of
from support import EXAMPLES, example_data

END = "{{ parts.conclusion }}"


@pytest.fixture
def form(tmp_path):
    """A string is a paragraph, a tuple one of several runs, and a list a table."""

    def write(*blocks, change=None):
        file = docx.Document()
        for block in blocks:
            if isinstance(block, list):
                table = file.add_table(len(block), max(map(len, block)))
                for row, texts in zip(table.rows, block, strict=True):
                    for cell, text in zip(row.cells, texts, strict=False):
                        cell.text = text
            else:
                paragraph = file.add_paragraph()
                for number, text in enumerate([block] if isinstance(block, str) else block):
                    paragraph.add_run(text).bold = number == 1
        if change:
            change(file)
        file.save(tmp_path / "form.docx")
        return f"--template={tmp_path / 'form.docx'}"

    return write


def opened(made):
    return docx.Document(io.BytesIO(made.content))


def cells(table):
    return [[" ".join(cell.text.split()) for cell in row.cells] for row in table.rows]


def headers(file):
    kinds = ("header", "first_page_header", "even_page_header")
    return [["\n".join(p.text for p in getattr(each, kind).paragraphs) for kind in kinds] for each in file.sections]


def test_tags_that_word_has_split_and_corrected(report, pycnometer, form):
    template = form(
        ("No. ", "{", "{ data.ser", "ial\u00a0}", "} end"),
        "{% if verdict == «pass» %}fit{% endif %}, {% if language == “en” and 3 – 1 < 4 %}R&D{% endif %}",
        "{{ data.owner_address or 'A & B' }} {_{ braces }_} {{r data.m_empty.number }}",
        "{{p parts.conclusion }}",
        "{% p if false %}",
        "unprinted",
        "{%p endif %}",
    )
    made = report(pycnometer(owner_address=None), template, to="docx")
    assert made.text.startswith("No. 0417 end fit, R&D A & B {{ braces }} 203.418 Conclusion")
    assert made.text.endswith("fit for use.")
    assert [run.text for run in opened(made).paragraphs[0].runs if run.bold] == ["0417"]


def test_what_a_record_says_stays_text(report, pycnometer, form):
    owner = 'ООО "А&Б" <w:br/></w:t> {{ 7*7 }} {_{ x }_} &amp;\nцех 2'
    template = form("{{ data.owner }}", "{{ data.owner | safe }}", END, change=_in_footer("{{ data.owner }}"))
    file = opened(report(pycnometer(owner=owner), template, to="docx"))
    assert [p.text for p in (*file.paragraphs[:2], file.sections[0].footer.paragraphs[0])] == [owner] * 3


def _in_footer(text):
    return lambda file: file.sections[0].footer.paragraphs[0].add_run(text)


def test_rows_have_their_checks(report, form):
    record = poverka.load("keysight-34401a").run(EXAMPLES / "keysight-34401a" / "passing.toml")
    line = ["{{ p.applied }}", "{{ p.checks.error.limit }}", "{{ p.checks.error.outcome }}", "{{ p.checks | length }}"]
    template = form([["{%tr for p in data.dcv.points %}"], line, ["{%tr endfor %}"]], END)
    table = cells(opened(report(record, template, to="docx")).tables[0])
    assert [row[0] for row in table] == ["100 mV", "1 V", "10 V", "−10 V", "100 V", "1000 V"]
    assert "0.0085 mV" in table[0][1]
    assert {tuple(row[2:]) for row in table} == {("conforms", "1")}


SPRINGS = """methodology springs "Springs"
repeat springs "Spring"
  input F [N] "Force"
  input title text, optional "Name"
  budget B of F
    - F: normal 0.03 N
  require force "Force": F <= 10 N
"""


def test_a_name_gives_the_worst_check_and_a_rows_own_budget(report, form, tmp_path):
    (tmp_path / "springs.method").write_text(SPRINGS, "utf-8")
    record = poverka.load(tmp_path / "springs.method").run({"springs": [{"F": 9}, {"F": 12, "title": "long"}]})
    template = form(
        "{{ checks.force.row }}: {{ checks.force.outcome }}; {{ budgets | length }}",
        "{% for s in data.springs | having('title') %}{{ s.title }} {{ s.budgets.B.value }} {{ s.budgets.B.U }} "
        "{{ s.budgets.B.sources[0].share }}{% endfor %}",
        END,
    )
    # 2 × 0.03 N
    assert report(record, template, to="docx").text.startswith(
        "Spring 2: does not conform; 2 long 12.000 N 0.060 N 100.0"
    )


def test_columns_are_repeated(report, form):
    record = poverka.load("keysight-34401a").run(EXAMPLES / "keysight-34401a" / "passing.toml")
    template = form([["{%tc for p in data.dci.points %}", "{{ p.applied }}", "{%tc endfor %}"]], END)
    assert cells(opened(report(record, template, to="docx")).tables[0]) == [["10 mA", "100 mA", "1 A", "2 A"]]


def test_a_draft_is_marked_in_every_kind_of_header(report, pycnometer, form):
    def sections(file):
        file.sections[0].different_first_page_header_footer = True
        second = file.add_section()
        second.header.is_linked_to_previous = False
        second.header.paragraphs[0].text = "Sheet of {{ data.serial }}"

    made = report(
        pycnometer(lab_name=None),
        form(END, change=sections),
        "--as=certificate",
        "--detail=interval_months=12",
        to="docx",
    )
    tops = headers(opened(made))
    assert [[top.startswith("DRAFT: ") for top in own] for own in tops] == [[True] * 3] * 2
    assert tops[1][0].endswith("Sheet of 0417")
    assert "DRAFT" in made.error


def test_a_form_cannot_call_an_unfit_instrument_fit(report, pycnometer, form):
    made = report(pycnometer("failing"), form("The instrument is fit."), to="docx")
    assert "is found unfit for use" in made.text
    assert "FAIL" in headers(opened(made))[0][0]
    assert "the conclusion is added" in made.error


def test_an_incomplete_run_says_so_on_every_page(report, pycnometer, form):
    made = report(pycnometer(m_empty=None), form("{{ parts.title }}", END), to="docx")
    assert all("INCOMPLETE" in top for top in headers(opened(made))[0])


def test_each_record_has_its_own_headers_and_keeps_the_picture(report, pycnometer, form):
    logo = png_of(points_chart([Point("a", 1, None, None, None, None, False)], "", "", "en"))

    def letterhead(file):
        paragraph = file.sections[0].header.paragraphs[0]
        paragraph.add_run("{{ data.serial }}").add_picture(io.BytesIO(logo))

    records = pycnometer(serial="A", m_empty=None), pycnometer(serial="B")
    made = report(*records, form("{{ data.serial }}", END, change=letterhead), to="docx")
    first, second = headers(file := opened(made))
    assert ("INCOMPLETE" in first[0], first[0][-1], second) == (True, "A", ["B", "", ""])
    for section in file.sections:
        [picture] = section.header.part.element.xpath(".//a:blip/@r:embed")
        assert section.header.part.related_parts[picture].blob == logo
    names = zipfile.ZipFile(made.path).namelist()
    assert len(names) == len(set(names))


def test_a_part_fits_its_cell_and_leaves_the_forms_styles(report, pycnometer, form):
    file = opened(report(pycnometer(), form([["left", "{{ parts.instrument }}"]], END), to="docx"))
    cell = file.tables[0].rows[0].cells[1]
    assert 0.9 < sum(column.width for column in cell.tables[0].columns) / cell.width < 1
    assert cell._tc[-1].tag == qn("w:p")
    assert file.styles["Normal"].element.xml == docx.Document().styles["Normal"].element.xml


@pytest.mark.parametrize(
    ("blocks", "message"),
    [
        (["No. {{ data.seral }}"], "form.docx, at “No. {{ data.seral }}”: unknown name 'seral'; did you mean 'serial'"),
        (["{{ checks.volum.limit }}"], "unknown name 'volum'; did you mean 'volume'"),
        (["No. {{ data.serial }"], "at “No. {{ data.serial }”: {{ has no pair"),
        (["{{ data. }}"], "at “{{ data. }}”: bad syntax"),
        (["{%p for c in checks %}"], "there is no endfor"),
        (["{% endif %}"], "endif has no beginning"),
        (["{%tr for c in checks %}"], "must stand in a table"),
        ([[["{%tr for c in checks %}", "{{ c.id }}", "{%tr endfor %}"]]], "would be lost"),
        ([[["{% for c in checks %}{{ c.id }}", "{% endfor %}"]]], "stand in the same cell"),
        (["Found: {{ parts.means }}"], "at “Found:”: a part"),
        (["{{ data.serial.__class__.__name__ }}"], "may not use '__class__'"),
        (["{% include 'lab.toml' %}"], "cannot read other files"),
        (["{% for a in range(9999) %}{% for b in range(9999) %}{% endfor %}{% endfor %}"], "past the limit"),
    ],
)
def test_a_broken_form_is_refused_with_its_place(report, pycnometer, form, blocks, message):
    assert message in report(pycnometer(), form(*blocks, END), to="docx").refusal


def test_a_fault_in_a_footer_is_placed_there(report, pycnometer, form):
    made = report(pycnometer(), form(END, change=_in_footer("{{ serial }}")), to="docx")
    assert "form.docx, the footer, at “{{ serial }}”: unknown name 'serial'" in made.refusal


@pytest.mark.parametrize("name", ["form.docx", "form.doc"])
def test_what_is_no_word_file_is_refused(report, pycnometer, tmp_path, name):
    (tmp_path / name).write_bytes(b"\xd0\xcf\x11\xe0 old")
    assert "save it as .docx" in report(pycnometer(), "--template", tmp_path / name, to="docx").refusal


def test_a_word_form_gives_no_pdf(report, pycnometer, form):
    assert "only a .docx file" in report(pycnometer(), form(END), to="pdf").refusal


def test_the_starter_of_each_methodology_fills(report, shipped_records, tmp_path):
    starter = tmp_path / "starter.docx"
    assert main(["template", shipped_records[0].methodology.id, "-o", str(starter), "--lang", "ru"]) == 0
    made = report(*shipped_records, "--template", starter, to="docx", lang="ru")
    assert not re.search(r"[{}\ue000]|Имена этой методики", made.text)
    assert made.text.count("Заключение") >= 2


def test_the_starter_shows_each_point_and_is_never_replaced(report, tmp_path):
    command = ["template", "keysight-34401a", "-o", str(tmp_path / "starter.docx"), "--lang", "en"]
    assert (main(command), main(command)) == (0, 2)
    data = example_data("keysight-34401a", "passing")
    made = report(poverka.load("keysight-34401a").run(data), "--template", command[3], to="docx")
    rows = [row for table in opened(made).tables for row in cells(table)]
    assert [row[0] for row in rows if row[-1] == "conforms" and row[0][-1] == "A"] == ["10 mA", "100 mA", "1 A", "2 A"]
