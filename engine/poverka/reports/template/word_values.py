"""Putting what a template's `{{ }}` gave into its XML, only after that is parsed, so that none of it is markup."""

import copy
from collections.abc import Callable, Iterator

from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.oxml.xmlchemy import BaseOxmlElement as Element

from poverka.errors import PoverkaError
from poverka.reports.document import printable
from poverka.reports.template.sandbox import Part, Rendering
from poverka.reports.template.word_tags import PARAGRAPH, TEXT, texts_of, words_of
from poverka.text import Text

_CELL = qn("w:tc")
_PLAIN = (TEXT, qn("m:t"), qn("a:t"), qn("w:delText"))
_NOT_ALONE = Text(
    "a part, such as {{ parts.conclusion }}, must stand alone in its paragraph",
    "готовая часть, например {{ parts.conclusion }}, должна стоять в отдельном абзаце",
)
_NOT_IN_TEXT = Text("a placeholder cannot stand in the code of a field", "подстановка не может стоять в коде поля")


def put_values(root: Element, rendering: Rendering, set_part: Callable[[Part, Element], list[Element]]) -> None:
    """`set_part` gives the elements of a part that stands in a paragraph."""
    for paragraph in list(root.iter(PARAGRAPH)):
        pieces = list(rendering.pieces("".join(text.text or "" for text in texts_of(paragraph))))
        if parts := [piece for piece in pieces if isinstance(piece, Part)]:
            if words := "".join(piece for piece in pieces if isinstance(piece, str)).strip():
                raise PoverkaError(Text(f"at “{words[:80]}”: ", f"у слов «{words[:80]}»: ") + _NOT_ALONE)
            _replace(paragraph, [element for part in parts for element in set_part(part, paragraph)])
    for element in list(root.iter()):
        for name, value in element.items():
            if (text := _text(rendering, value)) != value:
                element.set(name, text)
        if not len(element) and element.text and (text := _text(rendering, element.text)) != element.text:
            if element.tag not in _PLAIN:
                raise PoverkaError(_NOT_IN_TEXT)
            _write(element, text)
    _mend_tables(root)


def _text(rendering: Rendering, written: str) -> str:
    first, *pieces = rendering.pieces(written)
    return str(first) + printable("".join(map(str, pieces)))


def _write(element: Element, text: str) -> None:
    element.text, *lines = text.split("\n") if element.tag == TEXT else [text]
    for line in reversed(lines):
        further = copy.copy(element)
        further.text = line
        element.addnext(further)
        element.addnext(OxmlElement("w:br"))


def _replace(paragraph: Element, elements: list[Element]) -> None:
    """The paragraph stays, without its text, if it also holds a break, a picture or the end of a section."""
    for text in texts_of(paragraph):
        text.text = ""
    for element in elements:
        paragraph.addprevious(element)
    if not words_of(paragraph) and not paragraph.xpath(".//w:sectPr | .//w:br | .//w:drawing | .//w:pict"):
        paragraph.getparent().remove(paragraph)


def _mend_tables(root: Element) -> None:
    """Word opens no file with a row that has no cell, a table that has no row, or a cell that ends in no paragraph."""
    for outer, inner in (("w:tr", "w:tc"), ("w:tbl", "w:tr")):
        for empty in root.xpath(f".//{outer}[not(.//{inner})]"):
            empty.getparent().remove(empty)
    for holder in _holders(root):
        if not len(holder) or holder[-1].tag != PARAGRAPH:
            holder.append(OxmlElement("w:p"))


def _holders(root: Element) -> Iterator[Element]:
    return root.iter(_CELL, qn("w:txbxContent"), qn("w:hdr"), qn("w:ftr"))  # type: ignore[no-any-return]
