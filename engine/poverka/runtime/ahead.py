"""The prompts that are still to come, as far as the answers so far settle them."""

from collections.abc import Container, Iterator

from poverka.runtime.history import Event, History
from poverka.runtime.prompts import Prompt, prompt_for
from poverka.runtime.recorder import now
from poverka.runtime.walk import Walk


def prompts_ahead(walk: Walk, waited: Container[str]) -> Iterator[Prompt]:
    """A copy of the answers is walked, in which all that is optional is passed over and all else stays unanswered."""
    answers = walk.answers.copy()
    answers.matched.clear()
    history = History(walk.program, answers, now())
    trial = Walk(walk.program, answers, walk.state.prints, asking=True, waited=waited)
    for question in trial.questions():
        yield prompt_for(question, trial)
        if question.kind == "more":
            address = f"{question.address}[{question.item}]" if question.item else question.address
            history.prepare(Event("more", now(), address, False))()
        elif question.kind == "input" and question.optional:
            history.prepare(Event("skip", now(), question.address))()
    trial.release()
