"""From a record to its document, in the standard layout or in a lab's own."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from poverka.record import Record
from poverka.reports.calibration import calibration_document, calibration_parts
from poverka.reports.certificate import certificate_document, certificate_parts
from poverka.reports.document import Block, Document, Group, Paragraph, is_short, plain
from poverka.reports.marks import page_marks
from poverka.reports.presenter import Presenter
from poverka.reports.protocol import protocol_document, protocol_parts, verdict_words, warnings
from poverka.text import Language, Text

if TYPE_CHECKING:
    from poverka.reports.template.word import WordForm

_TOP = 6
"""The blocks that are surely on the first page."""
_NO_CONCLUSION = Text(
    "the template does not show {{ parts.conclusion }}, so the conclusion is added at its end",
    "шаблон не выводит {{ parts.conclusion }}, поэтому заключение добавлено в его конец",
)
_Parts = Callable[[Presenter], dict[str, list[Block]]]
_LAYOUTS: dict[str, tuple[_Parts, Callable[[Presenter, list[Block]], Document]]] = {
    "protocol": (protocol_parts, protocol_document),
    "calculation": (partial(protocol_parts, worked=True), partial(protocol_document, worked=True)),
    "certificate": (certificate_parts, certificate_document),
    "calibration": (calibration_parts, calibration_document),
}
"""For each kind of document: what gives its parts, and what makes the document of their blocks."""
PAGE_KINDS = tuple(_LAYOUTS)


def document_of(record: Record, kind: str, language: Language, template: Path | None = None) -> Document:
    presenter, (parts_of, assembled) = Presenter(record, language), _LAYOUTS[kind]
    parts = parts_of(presenter)
    if template:
        from poverka.reports.template import filled

        blocks = filled(template, presenter, parts)
        blocks = [warning for warning in warnings(presenter) if warning not in blocks[:_TOP]] + blocks
    else:
        blocks = _in_order(parts)
    marks = [mark(language) for mark in page_marks(presenter.particulars, kind)]
    return replace(assembled(presenter, blocks), marks=marks)


def is_word(template: Path | None) -> bool:
    """Also a file of a word processor that is not read, so that it gets a fitting refusal."""
    return bool(template and template.suffix.lower() in (".docx", ".doc", ".docm", ".dotx", ".odt", ".rtf"))


def fill_word_form(form: "WordForm", record: Record, kind: str, language: Language) -> list[Text]:
    """Gives the warnings. The form's own words cannot keep a verdict, a refusal or a draft from its reader."""
    from poverka.reports.template.variables import variables

    presenter, (parts_of, assembled) = Presenter(record, language), _LAYOUTS[kind]

    def marks(shown: set[str]) -> list[str]:
        lines = [mark(language) for mark in page_marks(presenter.particulars, kind)]
        if record.verdict in ("void", "incomplete") or ("title" not in shown and kind != "calibration"):
            lines += [plain(block.line) for block in warnings(presenter) if isinstance(block, Paragraph)]
        if record.verdict == "fail" and "conclusion" not in shown and kind != "calibration":
            lines.append(verdict_words(presenter))
        return lines

    parts = parts_of(presenter)
    shown = form.add(assembled(presenter, []).title, variables(presenter), parts, marks)
    return [_NO_CONCLUSION] if "conclusion" not in shown and parts["conclusion"] else []


def _in_order(parts: dict[str, list[Block]]) -> list[Block]:
    """The signatures stay on one page with the conclusion or, if that is long, with its end."""
    blocks = [block for part in parts.values() for block in part]
    conclusion = next(index for index, block in enumerate(blocks) if block is parts["conclusion"][0])
    kept = next(start for start in range(conclusion, len(blocks) + 1) if is_short(blocks[start:]))
    return [*blocks[:kept], Group(blocks[kept:], "unbroken")]
