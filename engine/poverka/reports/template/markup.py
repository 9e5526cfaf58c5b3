"""The Markdown of a filled template as the blocks of a document."""

from collections.abc import Iterator
from pathlib import Path
from typing import Literal
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode

from poverka.errors import PoverkaError
from poverka.reports.document import TEXT_WIDTH, Block, Heading, Line, PageBreak, Paragraph, Picture, Styled, Table
from poverka.reports.template.sandbox import Part, Rendering, blocks_of
from poverka.support import limits
from poverka.support.files import read_bytes
from poverka.text import Text

_SIDES = {"text-align:center": "c", "text-align:right": "r"}
_TALLEST = 200
_Style = Literal["strong", "emphasis"]
_STYLES: dict[str, _Style] = {"strong": "strong", "em": "emphasis"}


class Markup:
    def __init__(self, path: Path, source: str, rendering: Rendering) -> None:
        self.path, self.source, self.rendering = path, source, rendering
        self.placed: list[Part] = []

    def blocks(self) -> list[Block]:
        # Without these rules, indented lines, backticks and `[x]: y` are text, as the author of a form means them.
        rules = ["code", "fence", "backticks", "lheading", "reference", "link", "autolink"]
        parser = MarkdownIt("commonmark", {"html": False}).enable("table").disable(rules)
        return list(self._blocks(SyntaxTreeNode(parser.parse(self.rendering.text)), "plain"))

    def _blocks(self, node: SyntaxTreeNode, style: Literal["plain", "centred", "item"]) -> Iterator[Block]:
        match node.type:
            case "heading":
                yield Heading(self._line(node), min(int(node.tag[1]) - 1, 3))
            case "hr":
                yield PageBreak()
            case "table":
                head, *rows = (row.children for section in node.children for row in section.children)
                align = "".join(_SIDES.get(str(cell.attrs.get("style")), "l") for cell in head)
                titles = [self._line(cell) for cell in head]
                cells = [[self._line(cell) for cell in row] for row in rows]
                yield Table(titles if any(titles) or not cells else [], cells, align)
            case "ordered_list":
                for number, item in enumerate(node.children, int(node.attrs.get("start", 1))):
                    blocks = [block for child in item.children for block in self._blocks(child, style)]
                    first = blocks.pop(0) if blocks and isinstance(blocks[0], Paragraph) else None
                    yield Paragraph([f"{number}. ", *(first.line if isinstance(first, Paragraph) else ())], style)
                    yield from blocks
            case "paragraph":
                yield from self._paragraph(node, style)
            case _:
                style = "item" if node.type == "bullet_list" else "centred" if node.type == "blockquote" else style
                for child in node.children:
                    yield from self._blocks(child, style)

    def _paragraph(self, node: SyntaxTreeNode, style: Literal["plain", "centred", "item"]) -> Iterator[Block]:
        """A part or a picture ends the text before it."""
        line: list[str | Styled] = []
        for piece in (*self._inline(node, None), Part(())):
            if isinstance(piece, str | Styled):
                line += [piece] * bool(line or piece != "\n")
                continue
            while line[-1:] == ["\n"]:
                line.pop()
            yield from [Paragraph(line, style)] * bool(line)
            line = []
            self.placed += [piece] if isinstance(piece, Part) else []
            yield from blocks_of(piece) if isinstance(piece, Part) else [piece]

    def _line(self, node: SyntaxTreeNode) -> Line:
        pieces = list(self._inline(node, None))
        if not all(isinstance(piece, str | Styled) for piece in pieces):
            cause = Text(
                "a part or a picture cannot stand in a heading or a table",
                "готовую часть или рисунок нельзя поместить в заголовок или таблицу",
            )
            lines = enumerate(self.source.splitlines(), 1)
            inside = (n for n, line in lines if ("parts" in line or "![" in line) and ("|" in line or "#" in line))
            raise PoverkaError(f"{self.path}:{next(inside, 1)}: " + cause)
        return [piece for piece in pieces if isinstance(piece, str | Styled)]

    def _inline(self, node: SyntaxTreeNode, style: _Style | None) -> Iterator[str | Styled | Part | Picture]:
        match node.type:
            case "text":
                for piece in self.rendering.pieces(node.content):
                    if piece != "":
                        yield Styled(piece, style) if style and isinstance(piece, str) else piece
            case "softbreak" | "hardbreak":
                yield "\n"
            case "image":
                yield self._picture(unquote(str(node.attrs["src"])))
            case _:
                for child in node.children:
                    yield from self._inline(child, _STYLES.get(node.type, style))

    def _picture(self, name: str) -> Picture:
        from docx.image.image import Image

        line = self.source.partition(name)[0].count("\n") + 1 if name in self.source else 1
        place, folder = f"{self.path}:{line}: ", self.path.resolve().parent
        file = (folder / name).resolve() if name in self.source and "\0" not in name else None
        if file is None or not file.is_relative_to(folder):
            cause = Text(
                "a picture is named in the template itself, and lies in its folder or below",
                "имя рисунка пишут в самом шаблоне, а файл кладут в его папку или глубже",
            )
            raise PoverkaError(place + cause)
        try:
            content = read_bytes(file, limits.TEMPLATE_BYTES)
        except PoverkaError as error:
            raise PoverkaError(place + error.message) from None
        try:
            image = Image.from_blob(content)
            kind: Literal["png", "jpeg"] = {"image/png": "png", "image/jpeg": "jpeg"}[image.content_type]  # type: ignore[assignment]
            width = min(image.width.mm, TEXT_WIDTH, _TALLEST * image.width / image.height)
        # python-docx raises errors of many classes for a damaged file.
        except Exception:
            cause = Text(f"{name} is not a PNG or JPEG picture", f"{name} — не рисунок PNG или JPEG")
            raise PoverkaError(place + cause) from None
        return Picture(content, kind, width, Path(name).stem)
