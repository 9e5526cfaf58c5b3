"""A Word document, with named styles, editable formulas and page numbers as fields."""

import datetime
import io
from collections.abc import Sequence

import docx
from docx.document import Document as WordDocument
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT as Vertical
from docx.enum.text import WD_PARAGRAPH_ALIGNMENT as Side
from docx.enum.text import WD_TAB_ALIGNMENT as Tab
from docx.enum.text import WD_TAB_LEADER as Leader
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.section import Section
from docx.shared import Length, Mm, Pt, RGBColor
from docx.table import Table as WordTable
from docx.table import _Cell
from docx.text.paragraph import Paragraph as WordParagraph

from poverka.reports import document as doc
from poverka.reports.document import TEXT_WIDTH, Block, Document, Line, Picture, Styled, Table, printable
from poverka.reports.formulas.breaking import ROOM, broken
from poverka.reports.formulas.notation import Atom, Math, Row, Script
from poverka.reports.writers.omml import office_math
from poverka.reports.writers.pdf import png_of

_SIDES = {"l": Side.LEFT, "c": Side.CENTER, "r": Side.RIGHT}
_COLOURS = {"quiet": RGBColor(0x44, 0x44, 0x44), "alarm": RGBColor(0xB3, 0x26, 0x1E)}
_HEADINGS = ("Title", "Heading 1", "Heading 2", "Heading 3")
_PARAGRAPHS = {
    "plain": "Normal", "centred": "Centred", "small": "Small", "caption": "Lead-in", "item": "List Bullet",
    "boxed": "Boxed",
}  # fmt: skip
# The size of the type, and the space before and after, in points.
_STYLES = {
    "Normal": (10, 1, 2), "Title": (13, 6, 2), "Heading 1": (11, 6, 2), "Heading 2": (10, 8, 3),
    "Heading 3": (10, 6, 3), "Centred": (10, 1, 1), "Small": (8.5, 2, 2), "Lead-in": (10, 6, 2),
    "List Bullet": (10, 1, 1), "Boxed": (10, 6, 6), "Cell": (9, 0.5, 0.5), "Gap": (5, 0, 0), "Footer": (8, 0, 0),
    "Fact": (10, 0, 0.5),
}  # fmt: skip
_INDENT = 4
_LONGEST_POSITION = 32
_SIGNATURE_TABS = (
    (68, Tab.LEFT, Leader.SPACES),
    (110, Tab.LEFT, Leader.LINES),
    (114, Tab.LEFT, Leader.SPACES),
    (142, Tab.CENTER, Leader.LINES),
    (TEXT_WIDTH, Tab.RIGHT, Leader.LINES),
)
# LibreOffice sets every formula in 12 points, whatever the file says.
_ROOM = ROOM - 1


def write(documents: Sequence[Document]) -> bytes:
    file = docx.Document()
    properties = file.core_properties
    properties.title, properties.author, properties.comments = printable(documents[0].title)[:255], "", ""
    properties.created = properties.modified = datetime.datetime.now(datetime.UTC)
    writer = BlockWriter(file, documents[0].language)
    for number, document in enumerate(documents):
        section = file.add_section() if number else file.sections[0]
        _lay_out(section, document, counted=not documents[1:])
        for block in document.blocks:
            writer.block(block)
    content = io.BytesIO()
    file.save(content)
    return content.getvalue()


def _element(tag: str, attributes: str = "", inner: str = "") -> BaseOxmlElement:
    element: BaseOxmlElement = parse_xml(f"<w:{tag} {nsdecls('w')} {attributes}>{inner}</w:{tag}>")
    return element


def _borders(sides: Sequence[str], size: int, space: int = 0) -> str:
    return "".join(f'<w:{side} w:val="single" w:sz="{size}" w:space="{space}" w:color="000000"/>' for side in sides)


def _define_styles(file: WordDocument, language: str) -> None:
    for name, (size, before, after) in _STYLES.items():
        style = file.styles[name] if name in file.styles else file.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        for look in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:tabs"):
            look.getparent().remove(look)
        style.font.name, style.font.size, style.font.bold = "Times New Roman", Pt(size), name in _HEADINGS
        style.element.rPr.append(_element("lang", f'w:val="{"ru-RU" if language == "ru" else "en-GB"}"'))
        if name == "Boxed":
            style.element.get_or_add_pPr().append(
                _element("pBdr", inner=_borders(("top", "left", "bottom", "right"), 8, 4))
            )
        layout = style.paragraph_format
        layout.space_before, layout.space_after, layout.line_spacing = Pt(before), Pt(after), 1
        layout.keep_with_next = name in (*_HEADINGS, "Lead-in")
        layout.alignment = Side.CENTER if name in ("Title", "Centred") else Side.LEFT


def _lay_out(section: Section, document: Document, *, counted: bool) -> None:
    """LibreOffice has no field for the pages of one section, so only a lone document has its pages `counted`."""
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin, section.right_margin = Mm(25), Mm(210 - 25 - TEXT_WIDTH)
    section.top_margin, section.bottom_margin, section.footer_distance = Mm(15), Mm(18), Mm(9)
    if not section._sectPr.xpath("w:pgNumType"):
        section._sectPr.xpath("w:pgMar")[0].addnext(_element("pgNumType", 'w:start="1"'))
    section.header.is_linked_to_previous, section.header_distance = False, Mm(8)
    mark_page(section.header.paragraphs[0], document.marks)
    section.footer.is_linked_to_previous = False
    footer = section.footer.paragraphs[0]
    footer.paragraph_format.tab_stops.add_tab_stop(Mm(TEXT_WIDTH), Tab.RIGHT)
    footer.add_run(printable(document.footer) + "\t")
    for words, field in zip(document.page_words, ("PAGE", "NUMPAGES")[: 1 + counted], strict=False):
        footer.add_run(words)
        footer._p.append(_element("fldSimple", f'w:instr="{field}"', "<w:r><w:t>1</w:t></w:r>"))


def mark_page(header: WordParagraph, marks: Sequence[str]) -> None:
    run = header.add_run(printable("\n".join(marks)))
    header.alignment, run.bold, run.font.size, run.font.color.rgb = Side.CENTER, True, Pt(9.5), _COLOURS["alarm"]


class BlockWriter:
    def __init__(self, file: WordDocument, language: str) -> None:
        self.file = file
        self.depth = 0
        self.unbroken = False
        _define_styles(file, language)
        self.style_ids = {name: file.styles[name].style_id for name in _STYLES}

    def block(self, block: Block) -> None:
        match block:
            case doc.Heading(line, level):
                self._paragraph(_HEADINGS[level], line)
            case doc.Paragraph(line, style):
                self._paragraph(_PARAGRAPHS[style], line)
            case Table():
                self._ruled(block)
            case doc.Facts(facts):
                rows = self._table([block.share, 1 - block.share], len(facts))[1]
                for (label, value), cells in zip(block.lines, rows, strict=True):
                    self._fill(cells[0], "Fact", [Styled(s, "quiet") if isinstance(s, str) else s for s in label])
                    self._fill(cells[1], "Fact", value, underlined=not any(value))
                self._paragraph("Gap", [])
            case doc.Equation():
                self._equation(block)
            case Picture(content, kind, width, description):
                image = io.BytesIO(png_of(block) if kind == "svg" else content)
                shape = self._paragraph("Centred", []).add_run().add_picture(image, Mm(min(width, self._width())))
                shape._inline.docPr.set("descr", printable(description))
            case doc.Signatures():
                self._signatures(block)
            case doc.Group(blocks, style):
                outer = self.depth, self.unbroken
                self.depth += style == "indented"
                self.unbroken |= style == "unbroken"
                for inner in blocks:
                    self.block(inner)
                self.depth, self.unbroken = outer
            case doc.PageBreak():
                self._paragraph("Gap", []).paragraph_format.page_break_before = True

    def _width(self) -> float:
        return TEXT_WIDTH - _INDENT * self.depth

    def _paragraph(self, style: str, line: Line) -> WordParagraph:
        paragraph = self.file.add_paragraph()
        self._write(paragraph, style, line)
        if self.depth:
            paragraph.paragraph_format.left_indent = Mm(_INDENT * self.depth + 6 * (style == "List Bullet"))
        return paragraph

    def _write(self, paragraph: WordParagraph, style: str, line: Line) -> None:
        # By its id: python-docx searches all the styles for a name, which takes most of the time of a long table.
        paragraph._p.style = self.style_ids[style]
        if self.unbroken:
            paragraph.paragraph_format.keep_with_next = True
        for span in line:
            if isinstance(span, str):
                paragraph.add_run(printable(span))
            elif isinstance(span, Styled):
                font = paragraph.add_run(printable(span.text)).font
                font.bold, font.italic = span.style in ("strong", "alarm") or None, span.style == "emphasis" or None
                font.color.rgb = _COLOURS.get(span.style)
            elif (pieces := _as_text(span)) is None:
                paragraph._p.append(office_math(span, _STYLES[style][0]))
            else:
                for atom, lowered in pieces:
                    font = paragraph.add_run(printable(atom.text)).font
                    font.italic, font.subscript = atom.role == "symbol" or None, lowered or None

    def _table(self, shares: Sequence[float], count: int) -> tuple[WordTable, list[list[_Cell]]]:
        table = self.file.add_table(count, len(shares))
        table.autofit = False
        if self.depth:
            indent = _element("tblInd", f'w:w="{Mm(_INDENT * self.depth).twips}" w:type="dxa"')
            table._tbl.tblPr.xpath("w:tblLayout")[0].addprevious(indent)
        widths = [Mm(self._width() * share) for share in shares]
        for column, width in zip(table.columns, widths, strict=True):
            column.width = width
        rows = [[_Cell(cell, table) for cell in row.tc_lst] for row in table._tbl.tr_lst]
        for row, cells in zip(table._tbl.tr_lst, rows, strict=True):
            row.get_or_add_trPr().append(OxmlElement("w:cantSplit"))
            for cell, width in zip(cells, widths, strict=True):
                cell.width = width
        return table, rows

    def _fill(self, cell: _Cell, style: str, line: Line, side: str = "l", *, underlined: bool = False) -> None:
        paragraph = cell.paragraphs[0]
        self._write(paragraph, style, line)
        paragraph.alignment = _SIDES[side]
        if underlined:
            cell._tc.get_or_add_tcPr().append(_element("tcBorders", inner=_borders(["bottom"], 4)))

    def _ruled(self, block: Table) -> None:
        table, rows = self._table(block.shares(), len(block.spanned))
        table.style = "Table Grid"
        margins = "".join(f'<w:{side} w:w="60" w:type="dxa"/>' for side in ("left", "right"))
        table._tbl.tblPr.xpath("w:tblLayout")[0].addnext(_element("tblCellMar", inner=margins))
        size = block.size
        for number, line in enumerate(block.spanned):
            in_head = number < block.heading_lines
            for each in line:
                cell = _merged([row[each.column : each.column + each.across] for row in rows[number:][: each.down]])
                self._fill(cell, "Cell", each.line, "c" if in_head else block.align[each.column])
                for run in cell.paragraphs[0].runs if size != _STYLES["Cell"][0] else ():
                    run.font.size = Pt(size)
                if in_head:
                    cell.paragraphs[0].paragraph_format.keep_with_next = True
                    cell._tc.get_or_add_tcPr().append(_element("shd", 'w:val="clear" w:fill="F0F0F0"'))
                cell.vertical_alignment = Vertical.CENTER
        for row in table._tbl.tr_lst[: block.heading_lines]:
            row.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
        self._paragraph("Gap", [])

    def _equation(self, equation: doc.Equation) -> None:
        """In a table without lines, since Word sets a formula small if its number shares the paragraph."""
        share = min(0.045 + 0.012 * len(equation.number), 0.3) if equation.number else 0
        formula, *number = self._table([1 - share, share] if share else [1], 1)[1][0]
        for index, line in enumerate(broken(equation.formula, _ROOM * (1 - share) - 1.2 * self.depth)):
            paragraph = formula.add_paragraph() if index else formula.paragraphs[0]
            paragraph.paragraph_format.left_indent = Mm(6 if index else 2)
            display = parse_xml(f"<m:oMathPara {nsdecls('m')}><m:oMathParaPr><m:jc/></m:oMathParaPr></m:oMathPara>")
            display[0][0].set(qn("m:val"), "left")
            display.append(office_math(line, 10))
            paragraph._p.append(display)
        for cell in number:
            self._fill(cell, "Normal", [f"({equation.number})"], "r")
            cell.vertical_alignment = Vertical.CENTER
        self._paragraph("Gap", [])

    def _signatures(self, block: doc.Signatures) -> None:
        """With tabs, since LibreOffice would let a page break between the rows of a table."""
        for position, name in block.signers:
            line = self._paragraph("Normal", [position + "\n" * (len(position) > _LONGEST_POSITION)])
            line.add_run("\t\t\t\t")
            line.add_run(printable(name)).font.underline = True
            line.add_run("\t")
            line.paragraph_format.space_before, line.paragraph_format.keep_with_next = Pt(13), True
            for place, side, leader in _SIGNATURE_TABS:
                line.paragraph_format.tab_stops.add_tab_stop(Mm(place), side, leader)
            captions = self._paragraph("Small", [])
            for place, caption in zip((89, 142), block.captions, strict=True):
                captions.add_run(f"\t{caption}")
                captions.paragraph_format.tab_stops.add_tab_stop(Mm(place), Tab.CENTER)


def _merged(lines: list[list[_Cell]]) -> _Cell:
    for number, (first, *others) in enumerate(lines):
        if others:
            first.width = Length(sum(int(cell.width or 0) for cell in (first, *others)))
            first._tc.grid_span = 1 + len(others)
        for other in others:
            other._tc.getparent().remove(other._tc)
        if lines[1:]:
            first._tc.vMerge = "continue" if number else "restart"
            first.paragraphs[0]._p.style = "Gap"
    return lines[0][0]


def _as_text(node: Math, lowered: bool = False) -> list[tuple[Atom, bool]] | None:
    """A symbol with its subscript as ordinary letters, each with whether it is lowered; None for anything more."""
    if isinstance(node, Atom):
        return None if node.role == "operator" else [(node, lowered)]
    if isinstance(node, Row):
        parts = [_as_text(part, lowered) for part in node.parts]
    elif isinstance(node, Script) and node.lower and not node.upper:
        parts = [_as_text(node.base, lowered), _as_text(node.lower, True)]
    else:
        return None
    return None if None in parts else [piece for part in parts for piece in part or ()]
