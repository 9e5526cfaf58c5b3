"""From a record to its document, in the standard layout or in a lab's own."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from poverka.record import Record
from poverka.reports.calibration import calibration_document, calibration_parts
from poverka.reports.certificate import certificate_document, certificate_parts
from poverka.reports.document import Block, Document, Group, is_short
from poverka.reports.marks import page_marks
from poverka.reports.presenter import Presenter
from poverka.reports.protocol import protocol_document, protocol_parts, warnings
from poverka.text import Language

_TOP = 6
"""The blocks that are surely on the first page."""
_LAYOUTS = {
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


def _in_order(parts: dict[str, list[Block]]) -> list[Block]:
    """The signatures stay on one page with the conclusion or, if that is long, with its end."""
    blocks = [block for part in parts.values() for block in part]
    conclusion = next(index for index, block in enumerate(blocks) if block is parts["conclusion"][0])
    kept = next(start for start in range(conclusion, len(blocks) + 1) if is_short(blocks[start:]))
    return [*blocks[:kept], Group(blocks[kept:], "unbroken")]
