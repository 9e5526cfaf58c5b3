"""Blocks of the standard layout, set into a lab's Word file in its own typeface and width."""

import copy
import io
from collections.abc import Sequence

import docx
from docx.document import Document as WordDocument
from docx.oxml.ns import qn
from docx.oxml.xmlchemy import BaseOxmlElement as Element
from docx.parts.story import StoryPart
from docx.shared import Mm
from docx.text.paragraph import Paragraph

from poverka.reports.document import TEXT_WIDTH, Block
from poverka.reports.writers.docx import BlockWriter
from poverka.text import Language

_VALUE = qn("w:val")
_WIDTHS = {qn("w:gridCol"): qn("w:w"), qn("w:tcW"): qn("w:w"), qn("w:tab"): qn("w:pos")}
_OWN_ONLY = "w:basedOn | w:next | w:link | w:rsid | w:rPr/w:rFonts | w:pPr/w:numPr"


class PartSetter:
    """It writes the blocks into a scratch document, and moves them over with the styles that they need."""

    def __init__(self, file: WordDocument, language: Language) -> None:
        self._file, self._scratch = file, docx.Document()
        self._writer = BlockWriter(self._scratch, language)
        self._styles: dict[str, str] = {}

    def elements(self, blocks: Sequence[Block], story: StoryPart, twips: int) -> list[Element]:
        for block in blocks:
            self._writer.block(block)
        elements: list[Element] = self._scratch.element.body.xpath("w:p | w:tbl")
        for element in elements:
            element.getparent().remove(element)
            _scale(element, twips / Mm(TEXT_WIDTH).twips)
            # The numbering of lists is the template's own, so an item gets a dash instead.
            if element.xpath("w:pPr/w:pStyle[@w:val='ListBullet']"):
                item = Paragraph(element, story)
                element.insert(1, item.add_run("–\u00a0")._r)
                item.paragraph_format.first_line_indent = Mm(-3)
                item.paragraph_format.left_indent = item.paragraph_format.left_indent or Mm(6)
            for style in element.xpath(".//w:pStyle | .//w:tblStyle"):
                style.set(_VALUE, self._style(style.get(_VALUE)))
            for picture in element.xpath(".//a:blip"):
                content = self._scratch.part.related_parts[picture.get(qn("r:embed"))].blob
                picture.set(qn("r:embed"), story.get_or_add_image(io.BytesIO(content))[0])
        return elements

    def _style(self, id: str) -> str:
        """The template's style `Poverka NAME`, which is added if it has none."""
        if id not in self._styles:
            source, styles = self._scratch.styles.element.get_by_id(id), self._file.styles.element
            name = f"Poverka {source.name_val.title()}"
            if (style := styles.get_by_name(name)) is None:
                style = copy.deepcopy(source)
                for setting in style.xpath(_OWN_ONLY):
                    setting.getparent().remove(setting)
                style.attrib.pop(qn("w:default"), None)
                style.styleId, style.name_val = f"Poverka{id}", name
                if (usual := styles.default_for(style.type)) is not None:
                    style.basedOn_val = usual.styleId
                layout = style.get_or_add_pPr()
                layout.first_line_indent, layout.ind_left = Mm(0), Mm(0)
                styles.append(style)
            self._styles[id] = style.styleId
        return self._styles[id]


def _scale(element: Element, ratio: float) -> None:
    for each in element.iter(*_WIDTHS):
        if width := each.get(_WIDTHS[each.tag]):
            each.set(_WIDTHS[each.tag], str(round(int(width) * ratio)))
    for extent in element.xpath(".//wp:extent | .//a:xfrm/a:ext") if ratio < 1 else ():
        for side in ("cx", "cy"):
            extent.set(side, str(round(int(extent.get(side)) * ratio)))
