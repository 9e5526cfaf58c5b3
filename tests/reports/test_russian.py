"""A Russian document has no identifier, address or English word, whichever example it is made from."""

import re
from dataclasses import replace

import lxml.html
import pytest

from poverka import PoverkaError, load
from poverka.authoring.examples import example_files, read_examples
from poverka.data.form import form_of
from poverka.record.instruments import instrument_records
from poverka.record.model import Correction
from poverka.record.outline import InputStep, every_step
from poverka.record.reading import path_of
from poverka.reports.layouts import document_of
from poverka.reports.writers import html
from poverka.shipped import METHODOLOGIES, shipped_ids

INTERNATIONAL = {"Poverka", "max", "min", "exp", "sin", "cos", "Agilent", "GUIsample", "Report", "Densi"}
FOREIGN = re.compile(
    r"[A-Za-z]*[a-z]{3}[A-Za-z]*|[A-Za-z]\w*_\w+|[a-z]{2}\[\d+\]|\b(?:if|in|is|of|or|to|by|no|mg|kg|mm|hPa|kPa)\b"
)
SYMBOL = re.compile(r"[A-Za-z]_[A-Za-zΣ²]{1,2}")
"""A letter with its subscript, as an erratum or a label quotes it from the document."""


def words_of(record, kind):
    page = html.write([document_of(record, kind, "ru")]).decode()
    return re.sub(r"SHA-256 [0-9a-f]+", "", " ".join(lxml.html.fromstring(page).body.itertext()))


def foreign_words(record, kind):
    """But for those that the user typed into a text."""
    steps = every_step(record.methodology.outline.steps)
    texts = {step.path for step in steps if isinstance(step, InputStep) and step.type == "text"}
    typed = " ".join(str(each.entered) for each in record.inputs if path_of(each.address) in texts)
    found = set(FOREIGN.findall(words_of(record, kind))) - INTERNATIONAL - set(FOREIGN.findall(typed))
    return {word for word in found if not SYMBOL.fullmatch(word)}


def example_records(name):
    """Each example that goes through steps, or ends in a way, that no earlier one did."""
    method, seen = load(name), set()
    for path in example_files(METHODOLOGIES / f"{name}.method"):
        for example in read_examples(path, form_of(method.outline)):
            try:
                record = method.run(example.data, as_printed=example.as_printed)
            except PoverkaError:
                continue
            met = {
                *(each.step for each in record.executed),
                *((check.step, check.passed) for check in record.checks),
                *(path_of(each.address) for each in record.missing),
                *(re.sub(r"[\d.,]+", "", doubt.message.en) for doubt in record.doubts),
                *((use.id, use.form, use.other_verdict) for use in record.errata),
                *((each.address, each.entered) for each in record.inputs if str(each.entered).isidentifier()),
                *(("unused", path_of(address)) for address in record.unused),
            }
            if not met <= seen:
                seen |= met
                yield from ((example.name, each) for each in instrument_records(record))


def corrected(record):
    """As if each of its inputs had been entered twice."""
    entries = {path_of(each.address): each for each in record.inputs if each.source != "default"}.values()
    time = "2026-03-12T10:15:00+03:00"
    return replace(record, corrections=[Correction(e.address, e.entered, e.entered, "описка", time) for e in entries])


@pytest.mark.parametrize("name", shipped_ids())
def test_the_protocol_and_the_calculation_of_the_shipped_examples(name):
    found, records = {}, list(example_records(name))
    for example, record in records:
        for kind, shown in (("protocol", corrected(record)), ("calculation", record)):
            for word in foreign_words(shown, kind):
                found.setdefault(
                    word, (example, kind, re.search(f".{{0,40}}{re.escape(word)}.{{0,30}}", words_of(shown, kind))[0])
                )
    assert len(records) > 1
    assert found == {}
