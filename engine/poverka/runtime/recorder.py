"""Judging a run's answers, and writing down the record."""

import datetime
import decimal
import functools
import itertools
import operator
import time
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from poverka.data.answers import Answers
from poverka.maths.decimals import CONTEXT, places_of, settled, to_places
from poverka.maths.statistics import flat as flattened
from poverka.record import Record
from poverka.record.model import (
    Budget,
    Chart,
    Check,
    Contribution,
    Entry,
    Executed,
    Instrument,
    MonteCarlo,
    Value,
)
from poverka.record.outline import ChartStep, Step
from poverka.record.quoting import recorder
from poverka.runtime.checks import in_record
from poverka.runtime.doubts import EDITION, doubts_of
from poverka.runtime.errata import errata_used
from poverka.runtime.findings import Findings
from poverka.runtime.frames import Frame
from poverka.runtime.own_units import own_unit
from poverka.runtime.program import Column, Program
from poverka.runtime.sources import Result, Source
from poverka.runtime.standing import verdict_of
from poverka.runtime.walk import Walk
from poverka.support.garbage_collection import collector_paused
from poverka.units import ONE, Unit, parse_unit
from poverka.version import CALCULATIONS, __version__

_MANY_ANSWERS = 200


def now() -> str:
    return _local_time(int(time.time()))


@functools.lru_cache(maxsize=1)
def _local_time(second: int) -> str:
    return datetime.datetime.fromtimestamp(second).astimezone().isoformat()


def judge(program: Program, answers: Answers, as_printed: bool, created: str = "") -> Record:
    """The record of these answers, now or at the moment given. Raises DataError if they cannot be judged."""
    if len(answers.values) > _MANY_ANSWERS:
        with collector_paused():
            return _judged(program, answers, as_printed, created or now())
    return _judged(program, answers, as_printed, created or now())


def _judged(program: Program, answers: Answers, as_printed: bool, created: str) -> Record:
    with decimal.localcontext(CONTEXT):
        walk = Walk(program, answers, lambda erratum: as_printed).finish()
        findings = walk.findings
        verdict = findings.verdict
        record = Record(
            format=1,
            verdict=verdict,
            instruments=[
                Instrument(row, str(answers.values[f"{row}.serial"]), verdict_of(findings, own))
                for row, own in sorted(findings.apart.items(), key=lambda pair: (len(pair[0]), pair[0]))
            ],
            values=_values(walk),
            checks=recorded_checks(findings),
            missing=list(findings.missing.values()),
            inputs=[
                *answers.entries.values(),
                *(Entry(at, None, "default", origin=findings.origins.get(at, "")) for at in findings.defaults),
            ],
            rows=dict(answers.counts),
            executed=[Executed(step.id, frame.row) for step, frame in findings.executed],
            budgets=[_budget(step, frame, parts) for step, frame, parts in findings.shown if step.kind == "budget"],
            charts=[_chart(step, frame, parts) for step, frame, parts in findings.shown if step.kind == "chart"],
            as_printed=as_printed,
            errata=errata_used(walk, as_printed) if walk.state.errata else [],
            unused=_unused(walk),
            corrections=[],
            notes=[],
            waits=[],
            open_rows=sorted(answers.open),
            engine=__version__,
            created=created,
            doubt_rules=EDITION,
            edition=CALCULATIONS,
            methodology=program.plan.methodology,
        )
        if as_printed:
            walk.state.forgo_printed_forms()
        record.doubts, record.confirmations = doubts_of(walk, datetime.date.fromisoformat(created[:10]))
    walk.release()
    return record


def _unused(walk: Walk) -> list[str]:
    """What is left over only because a verification has stopped is not told."""
    findings, entries = walk.findings, walk.answers.entries
    if findings.ended or entries.keys() <= walk.reached:
        return []
    left = (address for address in entries if address not in walk.reached and not findings.is_stopped(address))
    return [address for address in left if (own := findings.standing(address)) is findings or not own.is_out]


def recorded_checks(findings: Findings, start: int = 0) -> list[Check]:
    """From the one at `start` on, at no cost for those before it."""
    newest_first = itertools.islice(reversed(findings.checks.items()), max(len(findings.checks) - start, 0))
    checks = [in_record(outcome, step, prefix[:-1]) for (_, prefix), (step, outcome) in reversed(list(newest_first))]
    for check in checks if findings.superseded else ():
        check.superseded = (check.step, check.row + ".") in findings.superseded
    return checks


def _values(walk: Walk) -> dict[str, Value]:
    program, root = walk.program, walk.root
    values: dict[str, Value] = {}
    for column in program.columns(0):
        if (found := root.slots[column[0]]) is not None:
            _, path, unit, to_record, part, rounded_in = column
            values[path] = _value(column, found) if part or rounded_in else Value(to_record(found), unit)
    # For each scope: its frames in lists as deep as its rows are, and the same frames in one list.
    frames: dict[int, object] = {0: root}
    flat = {0: [root]}
    for number, scope in enumerate(program.plan.scopes):
        if scope.parent not in frames:
            continue
        slot = program.plan.symbols[scope.rows].slot
        if not (rows := [row for frame in flat[scope.parent] for row in frame.rows(slot)]):
            continue
        frames[number] = _leaves(frames[scope.parent], _rows_getter(slot, scope.single))
        flat[number] = rows
        for column in program.columns(number):
            at = column.slot
            cells = [row.slots[at] for row in rows]
            if any(map(operator.is_not, cells, itertools.repeat(None))):
                in_rows = cells if frames[number] == rows else _leaves(frames[number], _cell_getter(at))
                values[column.path] = _value(column, in_rows)
    for number in program.own_units:
        symbol = program.plan.symbols[number]
        if value := values.get(symbol.path):
            units = _leaves(frames[symbol.scope], functools.partial(_unit_of, walk, number))
            value.units = units if set(flattened(units)) - {value.unit, None} else None
    return values


def _unit_of(walk: Walk, symbol: int, frame: Frame) -> str:
    return own_unit(walk.program, walk.answers, symbol, frame).pint


def _rows_getter(slot: int, single: bool) -> Callable[[Frame], object]:
    return (lambda frame: next(iter(frame.rows(slot)), None)) if single else lambda frame: frame.rows(slot)


def _cell_getter(slot: int) -> Callable[[Frame], object]:
    return lambda frame: frame.slots[slot]


def _leaves(value: object, function: Callable[..., object]) -> Any:
    if type(value) is list:
        return [_leaves(item, function) for item in value]
    return None if value is None else function(value)


def _value(column: Column, found: object) -> Value:
    _, _, spelling, to_record, part, unit = column
    if part:
        found = found[part] if type(found) is dict else _leaves(found, operator.itemgetter(part))
    return Value(to_record(found), spelling, unit and _leaves(found, functools.partial(_digits, unit)))


def _digits(unit: Unit, number: Decimal) -> str | None:
    shown = settled(unit.from_si(number))
    if unit.offset and shown.is_finite():
        # A rounding in °C has added the offset's places to its own.
        own = to_places(shown, max(places_of(shown) - places_of(unit.offset), 0))
        shown = own if own == shown else shown
    return f"{shown:f}" if shown.is_finite() and len(shown.as_tuple().digits) <= 20 else None


def _budget(step: Step, frame: Frame, result: Result) -> Budget:
    unit: Unit = result["unit"]
    level, spread, plain = recorder(unit), recorder(unit.difference), recorder(ONE)
    sources: list[Source] = result["sources"]
    contributions, size = [], float(unit.factor)
    for source in sources:
        line = source.line
        u, dof = line.recorded_stated or line.in_record(source.u, source.dof)
        slope = float(source.sensitivity) * line.size_of_unit / size if source.sensitivity else 0.0
        contributions.append(
            Contribution(
                source.name, line.step, line.recorded(source.value), line.unit.pint, u, line.distribution,
                dof, slope, abs(slope) * u, source.share,
            )
        )  # fmt: skip
    trials = None
    if "trials" in result:
        trials = MonteCarlo(
            result["trials"], result["seed"], float(result["mc_probability"]),
            level(result["mc_value"]), spread(result["mc_u"]), level(result["low"]), level(result["high"]),
            spread(result["d_low"]), spread(result["d_high"]), spread(result["tolerance"]), result["validated"],
        )  # fmt: skip
    return Budget(
        step.name, step.id, frame.row, level(result["value"]), unit.pint,
        spread(result["u"]), plain(result["dof"]), float(result["k"]), spread(result["U"]),
        contributions, plain(result["probability"]),
        [(sources[a].name, sources[b].name, float(r)) for a, b, r in result["correlations"]], trials,
        spread(result.get("computed_U")),
    )  # fmt: skip


def _chart(step: ChartStep, frame: Frame, series: Result) -> Chart:
    unit = parse_unit(step.unit).meaning(point=step.type == "temperature").plain
    count, own = len(series["values"]), {"bars": unit.difference, "x": parse_unit(step.x_unit)}
    lists = {
        name: recorder(own.get(name, unit))(value if type(value) is list else [value] * count)
        for name, value in series.items()
    }
    return Chart(step.name, step.id, frame.row, unit.pint, **lists, x_unit=own["x"].pint)
