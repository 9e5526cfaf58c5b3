"""One HTML file with its style, formulas (MathML) and pictures inside. It has no script and fetches nothing."""

import base64
from collections.abc import Sequence
from html import escape
from importlib.resources import files

from poverka.reports import document as doc
from poverka.reports.document import Block, Document, Line, Picture, Span, Styled, Table, is_short, printable
from poverka.reports.formulas.breaking import ROOM, broken
from poverka.reports.formulas.notation import Atom, Bar, Cases, Fenced, Fraction, Math, Root, Row, Script

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_STYLE_TAGS = {"strong": "strong", "emphasis": "em", "quiet": "small", "alarm": "mark"}


def write(documents: Sequence[Document]) -> bytes:
    first = documents[0]
    style = files(__package__).joinpath("page.css").read_text("utf-8")
    page, of = map(_css_string, first.page_words)
    style += f"@page {{ @bottom-right {{ content: {page} counter(page) {of} counter(pages); }} }}\n"
    for number, document in enumerate(documents):
        style += f"@page d{number} {{ @bottom-left {{ content: {_css_string(document.footer)}; }} }}\n"
        if marks := "\n".join(document.marks):
            top = f"margin-top: 28mm; @top-center {{ content: {_css_string(marks)}; }}"
            style += f"@page d{number} {{ {top} }}\n"
    articles = "".join(
        f'<article style="page: d{number}">\n{_marks(document)}{_blocks(document.blocks, ROOM)}'
        f"<footer>{_text(document.footer)}</footer>\n</article>\n"
        for number, document in enumerate(documents)
    )
    return (
        f'<!DOCTYPE html>\n<html lang="{first.language}">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(printable(first.title))}</title>\n<style>\n{style}</style>\n</head>\n"
        f"<body>\n{articles}</body>\n</html>\n"
    ).encode()


def _marks(document: Document) -> str:
    return "".join(f"<header>{_text(mark)}</header>\n" for mark in document.marks)


def _css_string(text: str) -> str:
    return '"' + "".join(c if c.isalnum() else f"\\{ord(c):06x}" for c in printable(text)) + '"'


def _text(text: str) -> str:
    return escape(printable(text)).replace("\n", "<br>")


def _blocks(blocks: Sequence[Block], room: float) -> str:
    return "".join(_block(block, room) + "\n" for block in blocks)


def _block(block: Block, room: float) -> str:
    match block:
        case doc.Heading(line, level):
            return f"<h{level + 1}>{_line(line)}</h{level + 1}>"
        case doc.Paragraph(line, style):
            return f'<p class="{style}">{_line(line)}</p>'
        case Table():
            return _table(block)
        case doc.Facts():
            rows = (f"<tr><th>{_line(label)}</th><td>{_line(value)}</td></tr>\n" for label, value in block.lines)
            return f'<table class="facts"><col style="width: {block.share:.0%}">\n{"".join(rows)}</table>'
        case doc.Equation(formula, number):
            lines = "".join(f'<math displaystyle="true">{_math(line)}</math>' for line in broken(formula, room))
            return f'<div class="equation"><div>{lines}</div><span>{_text(number and f"({number})")}</span></div>'
        case Picture(content, "svg", _, description):
            return f'<figure role="img" aria-label="{escape(printable(description))}">{content.decode()}</figure>'
        case Picture(content, kind, width, description):
            source = f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
            words = escape(printable(description))
            return f'<figure><img src="{source}" alt="{words}" style="width: {width:.1f}mm"></figure>'
        case doc.Signatures(signers, (signature, name)):
            rows = (
                f'<tr><th>{_text(position)}</th><td></td><td>{_text(signer)}</td></tr><tr class="captions">'
                f"<th></th><td>{_text(signature)}</td><td>{_text(name)}</td></tr>\n"
                for position, signer in signers
            )
            return f'<table class="signatures">\n{"".join(rows)}</table>'
        case doc.Group(blocks, style):
            return f'<div class="{style}">\n{_blocks(blocks, room - 1.2 * (style == "indented"))}</div>'
        case doc.PageBreak():
            return '<div class="break"></div>'


def _table(table: Table) -> str:
    columns = "".join(f'<col style="width: {100 * share:.1f}%">' for share in table.shares())

    def cell(each: doc.Spanned, tag: str) -> str:
        spans = f' colspan="{each.across}"' * (each.across > 1) + f' rowspan="{each.down}"' * (each.down > 1)
        side = f' class="{table.align[each.column]}"' * (tag == "td")
        return f"<{tag}{side}{spans}>{_line(each.line)}</{tag}>"

    head, body = (
        "".join(f"<tr>{''.join(cell(each, tag) for each in line)}</tr>\n" for line in lines)
        for tag, lines in (("th", table.spanned[: table.heading_lines]), ("td", table.spanned[table.heading_lines :]))
    )
    head = head and f"<thead>{head}</thead>"
    style = "ruled unbroken" if is_short([table]) else "ruled"
    return f'<table class="{style}" style="font-size: {table.size}pt">{columns}{head}\n<tbody>\n{body}</tbody></table>'


def _line(line: Line) -> str:
    return "".join(map(_span, line))


def _span(span: Span) -> str:
    if isinstance(span, str):
        return _text(span)
    if isinstance(span, Styled):
        return f"<{_STYLE_TAGS[span.style]}>{_text(span.text)}</{_STYLE_TAGS[span.style]}>"
    return f"<math>{_math(span)}</math>"


def _math(node: Math) -> str:
    match node:
        case Atom():
            return _atom(node)
        case Row(parts):
            return f"<mrow>{''.join(map(_math, parts))}</mrow>"
        case Fraction(above, below):
            return f"<mfrac>{_math(above)}{_math(below)}</mfrac>"
        case Root(inner):
            return f"<msqrt>{_math(inner)}</msqrt>"
        case Bar(inner):
            return f'<mrow class="bar">{_math(inner)}</mrow>'
        case Script(base, lower, upper):
            tag = "msubsup" if lower and upper else "msub" if lower else "msup"
            return f"<{tag}>{''.join(_math(part) for part in (base, lower, upper) if part)}</{tag}>"
        case Fenced(inner, opening, closing):
            return f'<mrow><mo form="prefix">{opening}</mo>{_math(inner)}<mo form="postfix">{closing}</mo></mrow>'
        case Cases(cases):
            rows = "".join(f"<mtr><mtd>{_math(value)}</mtd><mtd>{_math(when)}</mtd></mtr>" for value, when in cases)
            return f'<mrow><mo form="prefix">{{</mo><mtable>{rows}</mtable></mrow>'


def _atom(atom: Atom) -> str:
    text = escape(printable(atom.text))
    match atom.role:
        case "symbol":
            return f"<mi>{text}</mi>"
        case "number":
            return f"<mn>{text}</mn>"
        case "operator":
            return f'<mo form="infix">{text}</mo>'
        case "sign":
            return f'<mo stretchy="false" largeop="false" lspace="0" rspace="0">{text}</mo>'
        case "word":
            return f"<mtext>{text}</mtext>"
