"""The answers to an editor, in the protocol's terms."""

import re
from difflib import SequenceMatcher

from lsprotocol import types as lsp

from poverka.authoring.formatting import formatted
from poverka.editor.buffers import Buffer, Buffers
from poverka.editor.cards import Card, card_of
from poverka.editor.checking import Checked, Fault, source_of
from poverka.editor.completion import offer_at
from poverka.editor.lookup import look_up
from poverka.editor.meanings import FUNCTIONS, Meaning
from poverka.editor.positions import Ruler
from poverka.support.frozen import Frozen
from poverka.text import Language, Text

_Item = lsp.CompletionItemKind
_ITEM_KINDS = {
    **dict.fromkeys(FUNCTIONS, _Item.Function),
    **dict.fromkeys(("input", "detail", "column", "part", "item"), _Item.Field),
    **dict.fromkeys(("table", "repeat", "group", "means"), _Item.Struct),
    **dict.fromkeys(("procedure", "operation"), _Item.Method),
    "constant": _Item.Constant,
    "library": _Item.Module,
    "keyword": _Item.Keyword,
    "option": _Item.EnumMember,
    "unit": _Item.Unit,
}


class Answers(Frozen):
    buffers: Buffers
    ruler: Ruler
    language: Language
    markdown_hover: bool = False
    markdown_completion: bool = False

    def diagnostics(self, checked: Checked) -> list[lsp.Diagnostic]:
        return [self._diagnostic(fault, checked.source.file) for fault in checked.faults]

    def _diagnostic(self, fault: Fault, file: str) -> lsp.Diagnostic:
        found, language = fault.diagnostic, self.language
        lines = [found.message, Text("hint: ", "подсказка: ") + found.hint]
        lines[1:1] = [f"{m.source[m.column - 1 :][: m.length]}: " + m.note for m in found.marks if m.note]
        related = [
            lsp.DiagnosticRelatedInformation(
                lsp.Location(self.buffers.uri_of(found.file), self.ruler.of_mark(mark)),
                (mark.note or Text("here", "здесь"))(language),
            )
            for mark in found.marks[found.file == file :]
        ]
        return lsp.Diagnostic(
            range=self.ruler.of_mark(fault.mark),
            message="\n".join(line(language) for line in lines),
            severity=lsp.DiagnosticSeverity.Error if found.severity == "error" else lsp.DiagnosticSeverity.Warning,
            code=found.code,
            source="poverka",
            related_information=related or None,
        )

    def hover(self, checked: Checked, position: lsp.Position) -> lsp.Hover | None:
        found = look_up(checked, self.ruler.offset(checked.source, position))
        cards = [card for meaning in (found.meanings if found else ()) if (card := card_of(meaning, checked.source))]
        if found is None or not cards:
            return None
        place = self.ruler.range(checked.source, found.start, found.end)
        return lsp.Hover(self._content(list(dict.fromkeys(cards)), markdown=self.markdown_hover), place)

    def _content(self, cards: list[Card], *, markdown: bool) -> lsp.MarkupContent:
        if markdown:
            return lsp.MarkupContent(
                lsp.MarkupKind.Markdown, "\n\n---\n\n".join(c.markdown(self.language) for c in cards)
            )
        return lsp.MarkupContent(lsp.MarkupKind.PlainText, "\n\n".join(card.plain(self.language) for card in cards))

    def definitions(self, checked: Checked, position: lsp.Position) -> list[lsp.Location]:
        found = look_up(checked, self.ruler.offset(checked.source, position))
        places = []
        for meaning in found.meanings if found else ():
            if statement := meaning.statement:
                node = meaning.node or statement.head
                mark = statement.mark(node.children[0] if meaning.node and node.children else node)
                places.append(lsp.Location(self.buffers.uri_of(statement.source.file), self.ruler.of_mark(mark)))
        return places

    def completions(self, checked: Checked, position: lsp.Position) -> list[lsp.CompletionItem]:
        offset = self.ruler.offset(checked.source, position)
        offer = offer_at(checked, offset, self.language)
        typed = self.ruler.range(checked.source, offer.start, offset)
        return [self._item(checked, meaning, typed, rank) for rank, meaning in enumerate(offer.meanings)]

    def _item(self, checked: Checked, meaning: Meaning, typed: lsp.Range, rank: int) -> lsp.CompletionItem:
        item = lsp.CompletionItem(
            meaning.name,
            kind=_ITEM_KINDS.get(meaning.kind, _Item.Variable),
            sort_text=f"{rank:05}",
            text_edit=lsp.TextEdit(typed, meaning.name),
        )
        if meaning.kind != "option" and (card := card_of(meaning, checked.source)):
            item.detail = " — ".join(each(self.language) for each in (card.label, card.type) if each) or None
            item.documentation = self._content([card], markdown=self.markdown_completion)
        return item

    def layout(self, buffer: Buffer) -> list[lsp.TextEdit]:
        """Only the lines that change, with the text's own line ends. Raises PoverkaError."""
        old = source_of(buffer.path, buffer.text)
        ending = "\r\n" if "\r\n" in buffer.text else "\n"
        was, now = (re.findall(r"[^\n]*\n|[^\n]+", text) for text in (old.text, formatted(old.text)))
        starts = [*old.line_starts, len(old.text)]
        return [
            lsp.TextEdit(self.ruler.range(old, starts[a], starts[b]), "".join(now[c:d]).replace("\n", ending))
            for change, a, b, c, d in SequenceMatcher(None, was, now).get_opcodes()
            if change != "equal"
        ]
