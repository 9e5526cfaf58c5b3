"""A PDF, set by Typst in the fonts that it carries."""

import io
import re
from collections.abc import Iterable, Sequence
from importlib.resources import files

import typst

from poverka.errors import PoverkaError
from poverka.reports import document as doc
from poverka.reports.document import Block, Document, Line, Picture, Span, Styled, Table, is_short, printable
from poverka.reports.formulas.breaking import ROOM, broken
from poverka.reports.formulas.notation import Atom, Bar, Cases, Fenced, Fraction, Math, Root, Row, Script
from poverka.reports.writers.pieces import MOST_CELLS, pieces, weight
from poverka.text import Text

_SIDES = {"l": "left", "c": "center", "r": "right"}
_LONG_WORD = re.compile(r"[^\s]{24}(?=[^\s]{8})")
_UNBROKEN = re.compile(r"(?<=[^\W\d])/(?=[^\W\d]{1,4}\b)|(?<=\b[^\W\d])-(?=\w)")
_BEFORE_SIGN = re.compile(r"(?<=\d) (?=[%°])")
_OTHER_SCRIPTS = re.compile("[\u0530-\u1cff\u2e80-\ufffc\U00010000-\U0010ffff]")
_PNG_RESOLUTION = 220
_MOST_UNBROKEN = 14
_REMEMBERED = 11
"""Typst forgets a layout only after so many others."""
_TAGS = ("/StructParents",)


def write(documents: Sequence[Document]) -> bytes:
    if sum(weight(document.blocks) for document in documents) > 2 * MOST_CELLS:
        return _in_pieces(documents)
    return _pages(documents[0], [_sheets(number, each, each.blocks) for number, each in enumerate(documents)])


def _sheets(number: int, document: Document, blocks: Sequence[Block], first: int = 1, total: int = 0) -> str:
    words = ", ".join(map(_string, (document.footer, *document.page_words, "\n".join(document.marks))))
    return f"#sheets({number}, {words}, {first}, {total}, {_blocks(blocks, ROOM)})"


def _pages(first: Document, sheets: Sequence[str]) -> bytes:
    look = files(__package__).joinpath("page.typ").read_text("utf-8")
    settings = f'#set document(title: {_string(first.title)})\n#set text(lang: "{first.language}")'
    return _compiled("\n".join((look, settings, *sheets)), "pdf")


def _in_pieces(documents: Sequence[Document]) -> bytes:
    """So that memory does not grow with the length. A piece is set twice: first only to count its pages."""
    from pypdf import PdfReader, PdfWriter

    def typeset(*sheets: str) -> PdfReader:
        content = _pages(documents[0], sheets)
        for _ in range(_REMEMBERED):
            _compiled("", "pdf")
        return PdfReader(io.BytesIO(content))

    whole, stream, waiting, size = PdfWriter(), io.BytesIO(), list[str](), 0
    for document in documents:
        parts = pieces(document.blocks)
        counts = [len(typeset(_sheets(0, document, part)).pages) for part in parts] if parts[1:] else [0]
        for number, part in enumerate(parts):
            if waiting and size + weight(part) > MOST_CELLS:
                whole.append(typeset(*waiting), excluded_fields=_TAGS)
                waiting, size = [], 0
            waiting.append(_sheets(len(waiting), document, part, 1 + sum(counts[:number]), sum(counts)))
            size += weight(part)
    whole.append(typeset(*waiting), excluded_fields=_TAGS)
    whole.add_metadata({"/Title": documents[0].title})
    whole.write(stream)
    return stream.getvalue()


def png_of(picture: Picture) -> bytes:
    """For a format that cannot hold SVG."""
    page = "#set page(width: auto, height: auto, margin: 0pt)\n"
    return _compiled(f"{page}#image({_content(picture)}, width: {picture.width}mm)", "png")


def _compiled(source: str, kind: "typst.OutputFormat") -> bytes:
    # The system's fonts are searched only for a script that Typst's own do not have.
    own_fonts = not _OTHER_SCRIPTS.search(source)
    try:
        content = typst.compile(source.encode(), format=kind, ppi=_PNG_RESOLUTION, ignore_system_fonts=own_fonts)
    except typst.TypstError as error:
        raise PoverkaError(
            Text("the page cannot be typeset: ", "не удалось сверстать страницу: ") + str(error)
        ) from None
    assert isinstance(content, bytes)
    return content


def _string(text: str) -> str:
    return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def _words(text: str) -> str:
    """Text in which even a very long word can break, but not a unit, nor a number such as С-ААА after its letter."""
    bound = _BEFORE_SIGN.sub("\u00a0", _LONG_WORD.sub("\\g<0>\u200b", text))
    return _string(_UNBROKEN.sub("\\g<0>\u2060", bound))


def _array(items: Iterable[str]) -> str:
    return "(" + "".join(f"{item}, " for item in items) + ")"


def _blocks(blocks: Sequence[Block], room: float) -> str:
    return "{\n" + "".join(_block(block, room) + "\n" for block in blocks) + "}"


def _block(block: Block, room: float) -> str:
    match block:
        case doc.Heading(line, level):
            return f"heading(level: {level}, {_line(line)})" if level else f"title({_line(line)})"
        case doc.Paragraph(line, style):
            return f"{style}({_line(line)})"
        case Table():
            return _table(block)
        case doc.Facts():
            pairs = (f"quiet({_line(name)}), {_line(value) if any(value) else 'blank'}" for name, value in block.lines)
            return "facts" + _array([f"{block.share:.0%}", *pairs])
        case doc.Equation(formula, number):
            lines = (f"${_math(line)}$" for line in broken(formula, room))
            return "equation" + _array([_string(number and f"({number})"), *lines])
        case Picture(_, kind, width, description):
            return f'picture({_content(block)}, "{kind.replace("jpeg", "jpg")}", {width:.1f}mm, {_string(description)})'
        case doc.Signatures(signers, captions):
            return "\n".join("signature" + _array(map(_words, (*signer, *captions))) for signer in signers)
        case doc.Group(blocks, style):
            return f"{style}({_blocks(blocks, room - 1.2 * (style == 'indented'))})"
        case doc.PageBreak():
            return "pagebreak(weak: true)"


def _table(table: Table) -> str:
    def cell(each: doc.Spanned) -> str:
        words = _line(each.line)
        return (
            f"table.cell(colspan: {each.across}, rowspan: {each.down}, {words})"
            if each.across * each.down > 1
            else words
        )

    count, long = table.heading_lines, "false" if is_short([table], _MOST_UNBROKEN) else "true"
    head, body = (
        _array(cell(c) for line in part for c in line) for part in (table.spanned[:count], table.spanned[count:])
    )
    columns, sides = _array(f"{share:.4f}fr" for share in table.shares()), _array(_SIDES[side] for side in table.align)
    return f"ruled({long}, {table.size}pt, {columns}, {sides}, {count}, {head},\n{body})"


def _content(picture: Picture) -> str:
    if picture.format == "svg":
        return f"bytes({_string(picture.content.decode())})"
    return f"bytes({_array(map(str, picture.content))})"


def _line(line: Line) -> str:
    return "[" + "".join(map(_span, line)) + "]"


def _span(span: Span) -> str:
    if isinstance(span, str):
        return f"#{_words(span)};"
    if isinstance(span, Styled):
        return f"#{span.style}({_words(span.text)});"
    return f"${_math(span)}$"


def _math(node: Math) -> str:
    """Math markup with no spaces in it, which Typst would keep beside text."""

    def part(inner: Math | None) -> str:
        return f"${_math(inner)}$" if inner else "none"

    match node:
        case Atom(text, "symbol"):
            return f"#math.italic({_string(text)});"
        case Atom(text, "operator"):
            return f'#math.class("{"binary" if text in "+−·×/" else "relation"}", {_string(text)});'
        case Atom("∑"):
            return "#math.inline(sym.sum);"
        case Atom(text):
            return f'#math.class("normal", {_string(text)});'
        case Row(parts):
            return "".join(map(_math, parts))
        case Fraction(above, below):
            return f"#math.frac({part(above)}, {part(below)});"
        case Root(inner):
            return f"#math.sqrt({part(inner)});"
        case Bar(inner):
            return f"#math.overline({part(inner)});"
        case Script(base, lower, upper):
            return f"#math.attach({part(base)}, br: {part(lower)}, tr: {part(upper)});"
        case Fenced(inner, opening, closing):
            return f"#math.lr($#symbol({_string(opening)});{_math(inner)}#symbol({_string(closing)});$);"
        case Cases(cases):
            return "#math.cases" + _array(f"${_math(value)}&quad{_math(when)}$" for value, when in cases) + ";"
