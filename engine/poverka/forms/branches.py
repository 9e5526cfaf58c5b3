"""Which inputs can still apply, once some choices are known."""

from collections.abc import Iterator, Mapping, Sequence

from poverka.record.formula import lone_path
from poverka.record.logic import holds
from poverka.record.outline import BranchStep, OperationStep, Step


def possible_steps(
    steps: Sequence[Step], known: Mapping[str, object], operation: Step | None = None, sure: bool = True
) -> Iterator[tuple[Step, Step | None, bool]]:
    """All but those of the branches that `known` rules out: each with its operation, and whether it surely applies."""
    taken = doubted = False
    for step in steps:
        condition = step.expression if isinstance(step, BranchStep | OperationStep) else None
        applies = holds(condition, lambda part: known.get(lone_path(part))) if condition else True
        excluded = applies is False or (step.kind == "else" and taken)
        taken = (step.kind == "else" and taken) or (isinstance(step, BranchStep) and applies is True)
        doubted = applies is None or (step.kind == "else" and doubted)
        if not excluded:
            yield step, operation, sure
            inner = step if step.kind == "operation" else operation
            yield from possible_steps(step.steps, known, inner, sure and not doubted)
