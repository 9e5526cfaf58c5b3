"""The `need`s that only one more row, or an optional part, can meet. What they ask for is not offered, but asked."""

from collections.abc import Iterator, Mapping

from poverka.record.formula import Call, Compare, Connective, Expression, For, Name, Number, Part, lone_path, names
from poverka.record.outline import GroupStep, LetStep, RepeatStep, Step


def needs_by_path(steps: Mapping[int, Step]) -> dict[str, set[int]]:
    """The ids of those needs, by the path of the repeat or the group."""
    lets = {step.path: step.expression for step in steps.values() if isinstance(step, LetStep)}
    repeats = {step.path for step in steps.values() if isinstance(step, RepeatStep)}
    parts = [step.path for step in steps.values() if isinstance(step, GroupStep) and step.kind == "group"]

    def counted(rows: Expression | None) -> Iterator[str]:
        match rows:
            case Name(_, str(path)):
                yield from [path] if path in repeats else counted(lets.get(path))
            case Connective("where", source, _) | For(_, _, source):
                yield from counted(source)

    def wanted(formula: Expression | None) -> Iterator[str]:
        match formula:
            # A bound that is computed may rest on answers that are still to come.
            case Compare(Call("count", (rows,)), (">=" | ">",), (Number(),)):
                yield from counted(rows)
            case Call("given", (part,)) if lone_path(part) in parts:
                yield lone_path(part)
            case Name() | Part():
                yield from (part for part in parts for each in names(formula) if f"{each.path}.".startswith(part + "."))

    found: dict[str, set[int]] = {}
    for step in steps.values():
        for path in wanted(step.expression) if step.kind == "need" else ():
            found.setdefault(path, set()).add(step.id)
    return found
