"""What a methodology's checks make of its inputs, which tells what some answers must mean."""

import functools
from collections.abc import Iterator, Sequence

from poverka.record.formula import (
    About,
    Call,
    Compare,
    Connective,
    Expression,
    For,
    If,
    Name,
    Unary,
    Within,
    named_paths,
    parts,
)
from poverka.record.outline import CheckStep, InputStep, LetStep, Step, every_step


class Uses:
    """Nothing is worked out until an answer needs it."""

    def __init__(self, steps: Sequence[Step] = (), units: tuple[str, ...] = ()) -> None:
        self._steps = steps
        self.units = units
        """Those that the methodology defines."""

    def yes_conforms(self, step: InputStep) -> bool:
        """A yes says that all is well. Not so for "Is it damaged?", nor for a question that only picks a branch."""
        wanted = self._wanted.get(step.path)
        if wanted is None:
            return step.type == "checklist" or (step.kind == "input" and step.path not in self._named)
        return wanted == {True}

    def is_half_width(self, step: InputStep) -> bool:
        """It stands after a ±."""
        return step.path in self._spreads

    def inputs(self, path: str) -> list[InputStep]:
        """Each branch may declare an input in its own way."""
        return [step for step in every_step(self._steps) if isinstance(step, InputStep) and step.path == path]

    def is_judged(self, step: InputStep, kinds: Sequence[str]) -> bool:
        """A check of one of these kinds tests the answer itself."""
        return any(step.path in _tested(formula) for check, formula in self._formulas if check.kind in kinds)

    @functools.cached_property
    def _formulas(self) -> list[tuple[Step, Expression]]:
        return [(step, formula) for step in every_step(self._steps) for formula in step.expressions]

    @functools.cached_property
    def _named(self) -> set[str]:
        return set(named_paths(*(formula for _, formula in self._formulas)))

    @functools.cached_property
    def _spreads(self) -> set[str]:
        every = parts(*(formula for _, formula in self._formulas))
        return set(named_paths(*(part.spread for part in every if isinstance(part, About))))

    @functools.cached_property
    def _wanted(self) -> dict[str, set[bool]]:
        """The answers that make a check hold, by the path of a yes/no value."""
        wanted: dict[str, set[bool]] = {}
        pending = [each for step, formula in self._formulas if isinstance(step, CheckStep) for each in _asked(formula)]
        while pending:
            path, answer = pending.pop()
            if answer not in wanted.setdefault(path, set()):
                wanted[path].add(answer)
                defining = (
                    formula for step, formula in self._formulas if isinstance(step, LetStep) and step.path == path
                )
                pending += [each for formula in defining for each in _asked(formula, answer)]
        return wanted


def _tested(formula: Expression | None) -> Iterator[str]:
    match formula:
        case Name(_, str(path)):
            yield path
        case Compare(inner) | Within(inner) | About(inner) | Unary(_, inner) | Connective("is in" | "is not in", inner):
            yield from _tested(inner)
        case Connective("and" | "or" | "otherwise", left, right):
            yield from (*_tested(left), *_tested(right))
        case Call("all" | "any" | "abs", (inner,)) | For(inner):
            yield from _tested(inner)


def _asked(formula: Expression | None, answer: bool = True) -> Iterator[tuple[str, bool]]:
    match formula:
        case Name(_, str(path)):
            yield path, answer
        case Unary("not", inner):
            yield from _asked(inner, not answer)
        case Connective("and" | "otherwise", left, right) | If(_, left, right):
            yield from (*_asked(left, answer), *_asked(right, answer))
        case Connective("or", _, inner) | Call("all" | "any", (inner,)) | For(inner):
            # What stands before `or` is the case that a check does not apply to.
            yield from _asked(inner, answer)
