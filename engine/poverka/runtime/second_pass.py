"""A pass as left takes the place of the pass as found, but only as far as it repeats it."""

from collections.abc import Mapping

from poverka.data.form import Form
from poverka.maths.decimals import settled
from poverka.maths.statistics import flat
from poverka.record.outline import RepeatStep
from poverka.record.reading import path_of
from poverka.runtime.findings import Findings
from poverka.runtime.frames import Frame
from poverka.runtime.program import Program
from poverka.runtime.standing import CheckKey

_Point = tuple[object, ...]


def replace_pass(findings: Findings, frames: Mapping[str, Frame], found: str, left: str) -> None:
    """`found` and `left` are the prefixes of the two. A failure that was not judged again stands."""

    def requirements(group: str) -> dict[CheckKey, tuple[_Point, str]]:
        return {
            key: (_point(findings.program, frames[key[1]], group), step.name)
            for key, (step, _) in findings.checks.items()
            if step.kind == "require" and key[1].startswith(group)
        }

    before, made = requirements(found), {*requirements(left).values()}
    points = {point for point, _ in made}
    failed = {key for key in before if (outcome := findings.checks[key][1]) and not outcome.passed}
    standing = {key for key in failed if before[key] not in made}
    findings.supersede(before.keys() - standing)
    findings.unrepeated += (
        key for key, (point, _) in before.items() if key in standing or (point and point not in points)
    )


def _point(program: Program, frame: Frame, group: str) -> _Point:
    """What tells a row inside a group from the others: the inputs that title it, or else its number."""
    if frame.prefix == group or frame.parent is None:
        return ()
    path, found = path_of(frame.row), program.form.at(frame.row)
    form = found[0] if found and isinstance(found[0], Form) else None
    names = form.step.titles if form and isinstance(form.step, RepeatStep) else ()
    keys = [program.symbols_by_path[f"{path}.{name}"] for name in names if form and name in form.entries]
    own: list[object] = [tuple(map(settled, flat(frame.slots[key.slot]))) for key in keys]
    return *_point(program, frame.parent, group), path.rpartition(".")[2], *(own or [frame.number])
