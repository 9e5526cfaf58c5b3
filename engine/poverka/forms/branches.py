"""Which steps can still apply, once some answers are known."""

from collections.abc import Iterator, Mapping, Sequence

from poverka.record.outline import BranchStep, OperationStep, Step


def possible_steps(
    steps: Sequence[Step], turns: Mapping[int, set[bool | None]], operation: Step | None = None, sure: bool = True
) -> Iterator[tuple[Step, Step | None, bool]]:
    """All but those of the branches that are never taken: each with its operation, and whether it surely applies."""
    for step in steps:
        taken = turns.get(step.id, {None}) if isinstance(step, BranchStep | OperationStep) else {True}
        if taken != {False}:
            yield step, operation, sure
            inner = step if step.kind == "operation" else operation
            yield from possible_steps(step.steps, turns, inner, sure and taken == {True})
