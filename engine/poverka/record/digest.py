"""The digest by which a saved record shows that it was changed. It is no signature: anyone can compute it."""

import hashlib
import json

from poverka.record.model import RecordContents


def digest_of(record: RecordContents) -> str:
    """Stored records hold it, so what it covers is fixed. The layout of the JSON and the order of keys do not count."""
    content = [
        [record.verdict, record.simulated, record.as_printed, record.edition, record.engine, record.created],
        [record.methodology.id, record.methodology.sha256, sorted(record.rows.items())],
        [(path, each.value, each.unit, each.text) for path, each in sorted(record.values.items())],
        [(each.address, each.entered, each.source, each.raw, each.instrument, each.time) for each in record.inputs],
        [(each.id, each.row, each.passed, each.value, each.lower, each.upper, each.unit) for each in record.checks],
        [(each.name, each.row, each.value, each.U, each.k) for each in record.budgets],
        [(each.id, each.form) for each in record.errata],
        [each.key for each in record.doubts],
        [(each.key, each.reason, each.time) for each in record.confirmations],
        [(each.address, each.old, each.new, each.reason, each.time) for each in record.corrections],
        [(each.text, each.time) for each in record.notes],
        [(each.address, each.skipped, each.waited, each.time) for each in record.waits],
    ]
    if record.dialogue:
        content.append([(each.role, each.sent, each.received, each.address, each.time) for each in record.dialogue])
    content += [["shipped"]] * record.methodology.shipped
    text = json.dumps(content, separators=(",", ":"))
    for end in ",]":
        # Other programs write 20.0 as 20, and -0.0 as 0.
        text = text.replace(".0" + end, end).replace("-0" + end, "0" + end)
    return hashlib.sha256(text.encode()).hexdigest()


def is_unsealed(record: RecordContents) -> bool:
    return bool(record.digest) and record.digest != digest_of(record)
