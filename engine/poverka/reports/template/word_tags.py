"""The tags of a Word template, made whole after Word has split and autocorrected them, and checked for their places."""

import re
from collections.abc import Iterator
from itertools import accumulate
from typing import NoReturn

from docx.oxml.ns import qn
from docx.oxml.xmlchemy import BaseOxmlElement as Element

from poverka.errors import PoverkaError
from poverka.support.frozen import Frozen
from poverka.text import Text

PARAGRAPH, TEXT = qn("w:p"), qn("w:t")
_ROW, _CELL = qn("w:tr"), qn("w:tc")
_TAG = re.compile(r"\{\{.*?\}\}|\{%.*?%\}|\{#.*?#\}")
_STRAY = re.compile(r"\{[{%]|[}%]\}")
_STATEMENT = re.compile(r"\{%[-+]?(?:(tr|tc|p|r) )?\s*(\w*)")
_SCOPES = {"tr": _ROW, "tc": _CELL, "p": PARAGRAPH}
_OPENING = ("for", "if", "with", "macro", "call", "filter", "raw")
_LONGEST_QUOTE = 80
_HOW = Text(
    "{%tr … %} repeats or drops rows, {%tc … %} cells and {%p … %} paragraphs, each tag in one of its own",
    "{%tr … %} повторяет или убирает строки таблицы, {%tc … %} — ячейки, {%p … %} — абзацы; каждый тег — в отдельной "
    "строке, ячейке или абзаце",
)


class _Block(Frozen):
    word: str
    level: tuple[str, Element]
    """Its prefix, and the element that holds all that it repeats."""
    paragraph: Element


def texts_of(paragraph: Element) -> list[Element]:
    """Without those of a text box inside it."""
    return [text for text in paragraph.iter(TEXT) if next(text.iterancestors(PARAGRAPH)) is paragraph]


def words_of(element: Element) -> str:
    return "".join(text.text or "" for text in element.iter(TEXT))


def quoted(place: Text, words: str) -> Text:
    """A Word file has no lines, so a place is told by words that its author can search for."""
    words = " ".join(words.split())
    words = words[:_LONGEST_QUOTE] + "…" * bool(words[_LONGEST_QUOTE:])
    return place + Text(f", at “{words}”", f", у слов «{words}»") if words else place


def tidy(root: Element, place: Text) -> None:
    """Raises PoverkaError for a tag that would break the file, or make a part of it vanish."""
    opened: list[_Block] = []

    def refuse(paragraph: Element, cause: Text) -> NoReturn:
        raise PoverkaError(quoted(place, words_of(paragraph)) + ": " + cause)

    for paragraph in root.iter(PARAGRAPH):
        whole = "".join(text.text or "" for text in texts_of(paragraph))
        if stray := _STRAY.search(_TAG.sub(" ", whole)):
            cause = Text("{sign} has no pair in its paragraph", "у {sign} нет пары в этом абзаце")
            refuse(paragraph, cause.format(sign=stray[0]))
        for tag in _gathered(paragraph, whole):
            if not (statement := _STATEMENT.match(tag)):
                continue
            prefix, word = statement[1] or "", statement[2]
            scope = next((each for each in _upwards(paragraph) if each.tag == _SCOPES.get(prefix, PARAGRAPH)), None)
            if scope is None:
                refuse(paragraph, Text("this tag must stand in a table", "этот тег должен стоять в таблице"))
            if prefix in _SCOPES and words_of(scope).strip() != tag:
                refuse(
                    paragraph,
                    Text("what stands beside this tag would be lost: ", "текст рядом с тегом пропал бы: ") + _HOW,
                )
            if fault := _nested(opened, _Block(word, (prefix, scope.getparent()), paragraph)):
                refuse(paragraph, fault)
    for block in opened[-1:]:
        refuse(block.paragraph, Text(f"there is no end{block.word} for it", f"для него нет end{block.word}"))


def _upwards(element: Element) -> Iterator[Element]:
    yield element
    yield from element.iterancestors()


def _nested(opened: list[_Block], tag: _Block) -> Text | None:
    """Keeps the list of the blocks that are open, and gives the fault of a tag that does not fit it."""
    if tag.word in _OPENING:
        opened.append(tag)
        return None
    closed = tag.word.removeprefix("end")
    if tag.word not in ("else", "elif") and closed not in _OPENING:
        return None
    if not opened or (closed in _OPENING and opened[-1].word != closed):
        waited = Text("; expected: ", "; ожидается: ") + f"end{opened[-1].word}" if opened else ""
        return Text(f"{tag.word} has no beginning", f"у {tag.word} нет начала") + waited
    if opened[-1].level != tag.level:
        cause = Text(
            "it must be written as its '{word}' is, and stand in the same cell or table: ",
            "тег должен быть того же вида, что и его «{word}», и стоять в той же ячейке или таблице: ",
        )
        return cause.format(word=opened[-1].word) + _HOW
    if closed in _OPENING:
        opened.pop()
    return None


def _gathered(paragraph: Element, whole: str) -> list[str]:
    """Each tag goes whole into the run where it starts, and so takes the look of that run."""
    matches, texts = list(_TAG.finditer(whole)), texts_of(paragraph)
    if not matches:
        return []
    signs, tags = list(whole), [_as_typed(match[0]) for match in matches]
    for match, tag in zip(matches, tags, strict=True):
        signs[match.start() : match.end()] = [tag, *[""] * (len(match[0]) - 1)]
    ends = list(accumulate(len(text.text or "") for text in texts))
    for text, start, end in zip(texts, [0, *ends], ends, strict=False):
        text.text = "".join(signs[start:end])
        text.set(qn("xml:space"), "preserve")
    return tags


def _as_typed(tag: str) -> str:
    """Without Word's own quotes, dashes and spaces. A value needs no prefix, since a part finds its own place."""
    tag = re.sub("[“”„]", '"', re.sub("[‘’]", "'", tag))
    tag = tag if re.search("[\"']", tag) else re.sub("[«»]", '"', tag)
    pieces = re.split("(\"[^\"]*\"|'[^']*')", tag)
    pieces[::2] = [re.sub(r"\s", " ", piece).replace("–", "-") for piece in pieces[::2]]
    tag = re.sub(r"^\{\{[pr] (?=\s*[\w(\"'])", "{{ ", "".join(pieces))
    return re.sub(r"^\{% +(tr|tc|p|r) ", r"{%\1 ", tag)
