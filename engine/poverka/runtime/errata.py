"""What a run's verdict would be with the other form of each erratum that it has used."""

from typing import Literal, NamedTuple

from poverka.errors import DataError
from poverka.record.model import ErratumUse, Verdict
from poverka.runtime.standing import verdict_of
from poverka.runtime.walk import Walk


class _Change(NamedTuple):
    verdict: Verdict | Literal["error"] | None = None
    instruments: dict[str, Verdict] | None = None


_NONE = _Change()


def errata_used(walk: Walk, as_printed: bool) -> list[ErratumUse]:
    """If none changes a verdict alone, all are tried together, with any that only another form leads to."""
    program = walk.program
    trials: dict[tuple[str, ...], Walk] = {}

    def with_other_form(*flipped: str) -> _Change:
        volatile, answers = program.volatile(flipped), walk.answers
        lenders = [(walk, volatile)]
        if volatile.moves_rows:
            answers, lenders = answers.copy(), []
            answers.matched.clear()
        elif flipped[1:]:
            widest = max(zip(computable), key=lambda alone: len(program.volatile(alone).symbols))
            lenders.insert(0, (trials[widest], program.volatile(tuple(name for name in flipped if name not in widest))))
        trials[flipped] = Walk(program, answers, lambda name: as_printed != (name in flipped), lenders=lenders)
        return _change(walk, trials[flipped])

    computable = _computable(walk)
    changes = {name: with_other_form(name) for name in computable}
    together = len(computable[:1])
    is_open = all(change == _NONE for change in changes.values())
    while is_open and len(reached := _computable(walk, *trials.values())) > together:
        together, changes = len(reached), dict.fromkeys(computable, with_other_form(*reached))
    for each in trials.values():
        each.release()
    return [
        ErratumUse(name, "printed" if as_printed and name in changes else "corrected", *changes.get(name, _NONE))
        for name in walk.state.errata
    ]


def _computable(*walks: Walk) -> list[str]:
    """The errata that they have used, and that have a printed form."""
    return [*dict.fromkeys(name for walk in walks for name, has_printed in walk.state.errata.items() if has_printed)]


def _change(walk: Walk, trial: Walk) -> _Change:
    own, other = walk.findings, trial.findings
    try:
        verdict = trial.finish().findings.verdict
    except DataError:
        return _Change("error")
    others = {row: verdict_of(other, other.standing(row)) for row in own.apart}
    changed = {row: each for row, each in others.items() if each != verdict_of(own, own.apart[row])}
    return _Change(None if verdict == own.verdict else verdict, changed or None)
