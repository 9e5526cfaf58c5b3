"""What a run's verdict would be with the other form of each erratum that it has used."""

from typing import Literal

from poverka.errors import DataError
from poverka.record.model import ErratumUse, Verdict
from poverka.runtime.walk import Walk

_OtherVerdict = Verdict | Literal["error"] | None


def errata_used(walk: Walk, verdict: Verdict, as_printed: bool) -> list[ErratumUse]:
    """If none changes the verdict alone, all are tried together."""
    program = walk.program
    trials: dict[tuple[str, ...], Walk] = {}

    def with_other_form(*flipped: str) -> _OtherVerdict:
        lenders = [(walk, program.volatile(flipped))]
        if flipped[1:]:
            widest = max(flipped, key=lambda name: len(program.volatile((name,)).symbols))
            lenders.insert(0, (trials[widest,], program.volatile(tuple(name for name in flipped if name != widest))))
        trial = trials[flipped] = Walk(
            program, walk.answers, lambda name: as_printed != (name in flipped), lenders=lenders
        )
        try:
            changed = trial.finish().findings.verdict
        except DataError:
            return "error"
        return None if changed == verdict else changed

    computable = [name for name, has_printed_form in walk.state.errata.items() if has_printed_form]
    others = {name: with_other_form(name) for name in computable}
    if len(computable) > 1 and not any(others.values()):
        others = dict.fromkeys(computable, with_other_form(*computable))
    for each in trials.values():
        each.release()
    return [
        ErratumUse(name, "printed" if as_printed and name in others else "corrected", others.get(name))
        for name in walk.state.errata
    ]
