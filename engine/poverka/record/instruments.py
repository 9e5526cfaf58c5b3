"""A run of several instruments, as one record for each: its documents are made from that."""

import re
from dataclasses import replace
from typing import TypeVar

from poverka.record.model import Budget, Chart, Check, ErratumUse, Executed, Instrument, Value
from poverka.record.outline import INSTRUMENT_DETAILS, InputStep, every_step
from poverka.record.reviewed import Reviewed
from poverka.record.storage import Record

_InRow = TypeVar("_InRow", Check, Budget, Chart, Executed)


def instrument_records(record: Record) -> list[Record]:
    """The record itself, if it is of one instrument. The others are views, which are not to be saved or replayed."""
    return [_View(record, each).record() for each in record.instruments] or [record]


class _View:
    def __init__(self, whole: Record, instrument: Instrument) -> None:
        self.whole, self.instrument = whole, instrument
        self.repeat, _, number = instrument.row[:-1].partition("[")
        self.index = int(number) - 1
        steps = every_step(whole.methodology.outline.steps)
        self.per = {step.path for step in steps if isinstance(step, InputStep) and step.per == self.repeat}

    def record(self) -> Record:
        whole, moved = self.whole, self._moved
        values = {path: own for path, value in whole.values.items() if (own := self._value(path, value))}
        owner, common = values.get(f"{self.repeat}.owner"), values.get("owner")
        if owner and common and owner.value[0] != common.value:
            values.pop("owner_address", None)
        for name in INSTRUMENT_DETAILS:
            if own := values.get(f"{self.repeat}.{name}"):
                values[name] = Value(own.value[0], own.unit)
        rows = {at: count for address, count in whole.rows.items() if (at := moved(address)) is not None}
        if isinstance(whole, Reviewed):
            own_refusals = (e for e in whole.review.refusals if any(moved(row) is not None for row in e.rows))
            whole = replace(whole, review=replace(whole.review, refusals=tuple(own_refusals)))
        return replace(
            whole,
            verdict=self.instrument.verdict,
            instruments=[],
            errata=[*map(self._erratum, whole.errata)],
            values=values,
            checks=self._in_rows(whole.checks),
            budgets=self._in_rows(whole.budgets),
            charts=self._in_rows(whole.charts),
            executed=self._in_rows(whole.executed),
            rows=rows | {self.repeat: 1},
            unused=list(filter(None, map(moved, whole.unused))),
            missing=[replace(each, address=at) for each in whole.missing if (at := moved(each.address))],
            inputs=[replace(each, address=at) for each in whole.inputs if (at := moved(each.address))],
            corrections=[replace(each, address=at) for each in whole.corrections if (at := moved(each.address))],
            waits=[replace(each, address=at) for each in whole.waits if (at := moved(each.address))],
            dialogue=[replace(each, address=at) for each in whole.dialogue if (at := moved(each.address)) is not None],
            doubts=[replace(each, address=at) for each in whole.doubts if (at := moved(each.address)) is not None],
            confirmations=[
                replace(each, doubt=replace(each.doubt, address=at))
                for each in whole.confirmations
                if each.doubt and (at := moved(each.doubt.address)) is not None
            ],
        )

    def _erratum(self, use: ErratumUse) -> ErratumUse:
        own = (use.instruments or {}).get(self.instrument.row)
        return ErratumUse(use.id, use.form, "error" if use.other_verdict == "error" else own)

    def _moved(self, address: str) -> str | None:
        """Its own row becomes the only one. None for what belongs to another instrument."""
        if address.startswith(self.repeat + "["):
            row = self.instrument.row
            return f"{self.repeat}[1]{address.removeprefix(row)}" if address.startswith(row) else None
        owner, _, item = address.rpartition("[")
        if item.endswith("]") and re.sub(r"\[\d+\]", "", owner) in self.per:
            return f"{owner}[1]" if item == f"{self.index + 1}]" else None
        return address

    def _in_rows(self, items: list[_InRow]) -> list[_InRow]:
        return [replace(item, row=row) for item in items if (row := self._moved(item.row)) is not None]

    def _value(self, path: str, value: Value) -> Value | None:
        if path in self.per:
            return replace(value, value=self._items(value.value))
        if not path.startswith(self.repeat + "."):
            return value
        own, text, units = (
            each and each[self.index : self.index + 1] for each in (value.value, value.text, value.units)
        )
        return Value(own, value.unit, text, units) if own and own != [None] else None

    def _items(self, value: object) -> object:
        if isinstance(value, list) and any(isinstance(item, list) for item in value):
            return [self._items(item) for item in value]
        return value[self.index : self.index + 1] if isinstance(value, list) else value
