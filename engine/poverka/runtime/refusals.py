"""The `certifiable` checks of a methodology. They change no verdict, and are tried when a document is made."""

import decimal
from typing import cast

from poverka.data.answers import Answers
from poverka.maths.decimals import CONTEXT, Fault
from poverka.record.reviewed import Refusal
from poverka.runtime.checks import Outcome
from poverka.runtime.frames import Frame
from poverka.runtime.gaps import Unmeasured
from poverka.runtime.program import Program
from poverka.runtime.walk import Walk
from poverka.text import Text

_UNMET = Text("the methodology allows it only if: ", "методика допускает его только при условии: ")


def refusals_of(program: Program, answers: Answers, as_printed: bool) -> dict[str, Refusal]:
    """By the id of each check that does not hold."""
    if not program.certifiable:
        return {}
    found: dict[str, Refusal] = {}
    with decimal.localcontext(CONTEXT):
        walk = Walk(program, answers, lambda erratum: as_printed).finish()
        walk.state.forgo_printed_forms()
        walk.state.out_of_turn, walk.state.work = True, walk.allowance
        for symbol, scope, step in program.certifiable:
            if rows := [frame.row for frame in walk.frames_by_scope[scope] if not _allows(program, symbol, frame)]:
                clause = Text(f" (§{step.clause})", f" (п. {step.clause})") if step.clause else ""
                rows += found[step.name].rows if step.name in found else ()
                found[step.name] = Refusal(_UNMET + Text("“", "«") + step.title + Text("”", "»") + clause, (*rows,))
    walk.release()
    return found


def _allows(program: Program, symbol: int, frame: Frame) -> bool:
    """What a run did not reach, since an operation failed, must not keep the instrument from its notice."""
    try:
        return not program.applies(symbol, frame) or cast(Outcome, program.getters[symbol](frame)).passed
    except Unmeasured:
        return True
    except (Fault, ArithmeticError):
        return False
