"""A lab's own Word form, filled for one record or several (docs/templates.md)."""

import copy
import html
import io
import re
import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path

import docx
from docx.document import Document as WordDocument
from docx.opc.constants import RELATIONSHIP_TYPE as Relation
from docx.opc.oxml import serialize_part_xml
from docx.opc.part import Part as FilePart
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import qn
from docx.oxml.xmlchemy import BaseOxmlElement as Element
from docx.parts.hdrftr import FooterPart, HeaderPart
from docx.parts.story import StoryPart
from docx.shared import Mm
from docx.text.paragraph import Paragraph
from docxtpl import DocxTemplate

from poverka.errors import PoverkaError
from poverka.reports.document import TEXT_WIDTH, Block, printable
from poverka.reports.template.sandbox import Part, blocks_of, rendered
from poverka.reports.template.word_parts import PartSetter
from poverka.reports.template.word_tags import PARAGRAPH, quoted, tidy, words_of
from poverka.reports.template.word_values import put_values
from poverka.reports.writers.docx import mark_page
from poverka.support import limits
from poverka.support.files import read_bytes
from poverka.text import Language, Text, as_text

_ID, _SECTION = qn("r:id"), qn("w:sectPr")
_MARGINS: dict[str, tuple[type[HeaderPart | FooterPart], str, Text]] = {
    "header": (HeaderPart, Relation.HEADER, Text(", the header", ", верхний колонтитул")),
    "footer": (FooterPart, Relation.FOOTER, Text(", the footer", ", нижний колонтитул")),
}
_NOTES = {"footnote": Relation.FOOTNOTES, "endnote": Relation.ENDNOTES}
_PAGES = ("default", "first", "even")
_ESCAPES = {"{_{": "{{", "}_}": "}}", "{_%": "{%", "%_}": "%}"}
_CELL_MARGINS = Mm(4).twips
_NOT_WORD = Text(
    "this is not a Word document that can be read; save it as .docx, without a password or macros",
    "не удаётся прочитать как документ Word; сохраните его в формате .docx, без пароля и макросов",
)
_BROKEN = Text(
    "a tag cuts through a link, a field or a table; keep its beginning and its end on the same side of them",
    "тег разрывает ссылку, поле или таблицу; его начало и конец должны быть по одну сторону от них",
)


class WordForm:
    """Each record that is added gets a copy of the form, with its own headers, footers and notes."""

    def __init__(self, path: Path, language: Language) -> None:
        self._place, self._file = as_text(str(path)), _opened(path)
        self._tools, self._setter = DocxTemplate(None), PartSetter(self._file, language)
        self._body = self._file.element.body
        if not self._body.xpath("w:sectPr"):
            self._body.append(OxmlElement("w:sectPr"))
        self._copies: list[Element] = []
        self._notes: dict[str, tuple[FilePart, Element]] = {
            kind: (relation.target_part, parse_xml(relation.target_part.blob))
            for relation in self._file.part.rels.values()
            for kind, named in _NOTES.items()
            if relation.reltype == named
        }
        self._names: dict[str, object] = {}
        self._placed: list[Part] = []

    def add(
        self,
        title: str,
        names: dict[str, object],
        parts: dict[str, list[Block]],
        marks: Callable[[set[str]], Sequence[str]],
    ) -> set[str]:
        """Gives the names of the parts that the form shows, from which `marks` makes the top of every page.

        A form that has no conclusion gets it at its end.
        """
        named = {name: Part(blocks) for name, blocks in parts.items()}
        self._names, self._placed = names | {"parts": named}, []
        body = self._filled(self._body, self._file.part, self._place)
        shown = {name for name, part in named.items() if part in self._placed}
        if not body.xpath("w:sectPr"):
            body.append(copy.deepcopy(self._body[-1]))
        if "conclusion" not in shown:
            for element in self._setter.elements(parts["conclusion"], self._file.part, _text_width(body[-1])):
                body[-1].addprevious(element)
        for kind in self._notes:
            self._fill_notes(body, kind)
        lines = marks(shown)
        for number, section in enumerate(body.iter(_SECTION)):
            if section.getparent().tag != qn("w:sectPrChange"):
                self._fill_margins(section, lines, is_first=not number)
        if not self._copies:
            self._file.core_properties.title = printable(title)[:255]
        self._copies.append(body)
        return shown

    def content(self) -> bytes:
        used = {each.get(_ID) for body in self._copies for each in body.xpath(".//w:sectPr/*[@r:id]")}
        for id, relation in list(self._file.part.rels.items()):
            if relation.reltype in (Relation.HEADER, Relation.FOOTER) and id not in used:
                del self._file.part.rels[id]
        for kind, (part, root) in self._notes.items():
            for pattern in self._body.xpath(f".//w:{kind}Reference/@w:id"):
                for note in _notes(root, pattern):
                    root.remove(note)
            part._blob = serialize_part_xml(root)
        self._body[:] = _joined(self._copies)
        for number, picture in enumerate(self._body.xpath(".//wp:docPr"), 1000):
            picture.set("id", str(number))
        stream = io.BytesIO()
        self._file.save(stream)
        return stream.getvalue()

    def _filled(self, source: Element, story: StoryPart | None, place: Text) -> Element:
        root = copy.deepcopy(source)
        tidy(root, place)
        has_columns = "{%tc " in words_of(root)
        text = re.sub("<w:p(?=[ >])", "\n<w:p", self._tools.patch_xml(_xml(root).replace("\n", " ")))

        def line(number: int) -> Text:
            written = "".join(text.split("\n")[number - 1 : number])
            return quoted(place, html.unescape(re.sub("</?[A-Za-z][^<>]*>", "", written)))

        rendering = rendered(_unescaped(text), self._names, line)
        for escape, signs in _ESCAPES.items():
            rendering.text = rendering.text.replace(escape, signs)
        try:
            root = parse_xml(rendering.text)
        except SyntaxError:
            raise PoverkaError(place + ": " + _BROKEN) from None
        try:
            put_values(root, rendering, lambda part, paragraph: self._set(part, paragraph, story))
            return parse_xml(_xml(self._tools.fix_tables(_xml(root)))) if has_columns else root
        except PoverkaError as error:
            raise PoverkaError(place + ": " + error.message) from None

    def _set(self, part: Part, paragraph: Element, story: StoryPart | None) -> list[Element]:
        if story is None:
            raise PoverkaError(Text("a part cannot stand in a note", "готовую часть нельзя поместить в сноску"))
        self._placed.append(part)
        cells = paragraph.xpath("ancestor::w:tc[1]/w:tcPr/w:tcW[@w:type='dxa']/@w:w")
        sections = paragraph.xpath("w:pPr/w:sectPr | following::w:sectPr") or [self._body[-1]]
        twips = _twips(cells[0]) - _CELL_MARGINS if cells and _twips(cells[0]) else _text_width(sections[0])
        return self._setter.elements(blocks_of(part), story, max(twips, Mm(20).twips))

    def _fill_notes(self, body: Element, kind: str) -> None:
        root = self._notes[kind][1]
        for reference in body.xpath(f".//w:{kind}Reference"):
            for note in _notes(root, reference.get(qn("w:id"))):
                own = self._filled(note, None, self._place + Text(", a note", ", сноска"))
                number = str(max(int(each.get(qn("w:id"), 0)) for each in root) + 1)
                own.set(qn("w:id"), number)
                reference.set(qn("w:id"), number)
                root.append(own)

    def _fill_margins(self, section: Element, marks: Sequence[str], *, is_first: bool) -> None:
        """A section takes what it lacks from the one before it, so a record's first section must lack nothing."""
        main = self._file.part
        for kind, (made, relation, words) in _MARGINS.items():
            lines = marks if kind == "header" else ()
            for pages in _PAGES:
                references = section.xpath(f"w:{kind}Reference[@w:type='{pages}']")
                if not references and not (is_first and (lines or self._copies)):
                    continue
                own = made.new(main.package)
                if references:
                    source = main.related_parts[references[0].get(_ID)]
                    for each in source.rels.values():
                        own.load_rel(each.reltype, each._target, each.rId, each.is_external)
                    own._element = self._filled(source.element, own, self._place + words)
                else:
                    references = [OxmlElement(f"w:{kind}Reference", {qn("w:type"): pages})]
                    section.insert(0, references[0])
                    own.element[0].clear()
                if lines:
                    own.element.insert(0, OxmlElement("w:p"))
                    mark_page(Paragraph(own.element[0], own), lines)
                references[0].set(_ID, main.relate_to(own, relation))


def _opened(path: Path) -> WordDocument:
    limit = limits.WORD_TEMPLATE_BYTES
    content = io.BytesIO(read_bytes(path, limit))
    try:
        with zipfile.ZipFile(content) as archive:
            fits = sum(each.file_size for each in archive.infolist()) <= limit.most
        file = docx.Document(content) if fits else None
    # python-docx raises errors of many classes for a damaged file.
    except Exception:
        raise PoverkaError(f"{path}: " + _NOT_WORD) from None
    if file is None:
        raise PoverkaError(f"{path}: " + limit.refusal)
    return file


def _xml(element: Element) -> str:
    text: str = DocxTemplate(None).xml_to_string(element)
    return text


def _unescaped(text: str) -> str:
    """docxtpl leaves an ampersand inside a tag as XML writes it."""
    return re.sub(r"\{\{.*?\}\}|\{%.*?%\}", lambda tag: tag[0].replace("&amp;", "&"), text)


def _notes(root: Element, id: str) -> list[Element]:
    return [note for note in root if note.get(qn("w:id")) == id]


def _twips(written: str) -> int:
    return round(float(written)) if re.fullmatch(r"[0-9]+(\.[0-9]+)?", written) else 0


def _text_width(section: Element) -> int:
    sizes = ("w:pgSz/@w:w", "w:pgMar/@w:left", "w:pgMar/@w:right", "w:cols/@w:num")
    page, left, right, columns = (_twips("".join(section.xpath(size))) for size in sizes)
    return (page - left - right) // (columns or 1) if page > left + right else Mm(TEXT_WIDTH).twips


def _joined(bodies: list[Element]) -> list[Element]:
    """Each starts on a new page, and numbers its pages from 1."""
    for body in bodies if bodies[1:] else ():
        first = next(body.iter(_SECTION))
        for start in first.xpath("w:type"):
            first.remove(start)
        if not first.xpath("w:pgNumType"):
            before = first.xpath("w:pgSz | w:pgMar | w:paperSrc | w:pgBorders | w:lnNumType")
            first.insert(first.index(before[-1]) + 1 if before else len(first), OxmlElement("w:pgNumType"))
        first.xpath("w:pgNumType")[0].set(qn("w:start"), "1")
    for body in bodies[:-1]:
        section = body[-1]
        if len(body) < 2 or body[-2].tag != PARAGRAPH or body[-2].xpath("w:pPr/w:sectPr"):
            section.addprevious(OxmlElement("w:p"))
        body[-2].set_sectPr(section)
    return [element for body in bodies for element in body]
