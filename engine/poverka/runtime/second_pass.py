"""A pass as left takes the place of the passes before it, but only as far as it repeats them."""

from collections import Counter
from collections.abc import Iterator, Mapping

from poverka.data.form import Form
from poverka.maths.decimals import settled
from poverka.maths.statistics import flat
from poverka.record.outline import RepeatStep, every_step
from poverka.record.reading import path_of
from poverka.runtime.findings import Findings
from poverka.runtime.frames import Frame
from poverka.runtime.program import Program
from poverka.runtime.standing import CheckKey

_Point = tuple[object, ...]
"""What tells a row or a list inside a pass from the others, whichever pass it is in."""


class _Pass:
    def __init__(self, findings: Findings, frames: Mapping[str, Frame], prefix: str) -> None:
        program = self._program = findings.program
        self._prefix = prefix
        inside = (frame for own, frame in frames.items() if own.startswith(prefix))
        self.points = {frame: self._point(frame) for frame in inside}
        self.parts = [part for frame in self.points for part in self._parts(frame)]
        """Each row and each item of a list: its point, its address, and the frame that holds it."""
        self.counts = Counter(point for point, _, _ in self.parts)
        group = program.form.at(prefix[:-1])
        steps = group[0].step.steps if group and group[0].step else ()
        # Both passes include the same text, so a requirement is told by its place in it.
        places = {step.id: place for place, step in enumerate(s for s in every_step(steps) if s.kind == "require")}
        self.requirements = {
            key: (self.points[frames[key[1]]], places[key[0]])
            for key in findings.checks
            if key[0] in places and key[1].startswith(prefix)
        }

    def _point(self, frame: Frame) -> _Point:
        """A row is told by the inputs that title it, or else by its number."""
        if frame.prefix == self._prefix or frame.parent is None:
            return ()
        path, found = path_of(frame.row), self._program.form.at(frame.row)
        form = found[0] if found and isinstance(found[0], Form) else None
        names = form.step.titles if form and isinstance(form.step, RepeatStep) else ()
        keys = [self._program.symbols_by_path[f"{path}.{name}"] for name in names if form and name in form.entries]
        own: list[object] = [tuple(map(settled, flat(frame.slots[key.slot]))) for key in keys]
        return *self._point(frame.parent), path.rpartition(".")[2], *(own or [frame.number])

    def _parts(self, frame: Frame) -> Iterator[tuple[_Point, str, Frame]]:
        if frame.row.endswith("]") and frame.parent:
            yield self.points[frame], frame.row, frame.parent
        for asked in self._program.readings.get(frame.scope, ()):
            items = frame.slots[asked.slot]
            for number in range(1, len(items) + 1) if type(items) is list else ():
                yield (*self.points[frame], asked.step.name), f"{frame.prefix}{asked.step.name}[{number}]", frame


def replace_pass(findings: Findings, frames: Mapping[str, Frame], found: str, left: str) -> None:
    """`found` and `left` are the prefixes of the two. A failure that was not judged again stands."""
    passes = findings.passes[left] = findings.passes.setdefault(found, [found])
    latest = _Pass(findings, frames, left)
    made, told = {*latest.requirements.values()}, set[_Point]()
    findings.unrepeated = [each for each in findings.unrepeated if not f"{each[0]}.".startswith(tuple(passes))]
    for earlier in [_Pass(findings, frames, prefix) for prefix in passes if prefix in frames]:
        lacking = [part for part in earlier.parts if earlier.counts[part[0]] > latest.counts[part[0]]]
        standing = {
            key
            for key, same in earlier.requirements.items()
            if key not in findings.superseded and (outcome := findings.checks[key][1]) and not outcome.passed
            if same not in made
            or any(_bears_on(findings.program, address, key, holder) for _, address, holder in lacking)
        }
        findings.supersede(earlier.requirements.keys() - standing)
        findings.unrepeated += ((key[1][:-1], findings.checks[key][0]) for key in sorted(standing))
        failed_rows = tuple(key[1] for key in standing)
        for point, address, holder in lacking:
            is_inside = any(holder.prefix.startswith(other + ".") for _, other, _ in lacking)
            if not (point in told or is_inside or any(row.startswith(address + ".") for row in failed_rows)):
                told.add(point)
                findings.unrepeated.append((address, None))
    passes.append(left)


def _bears_on(program: Program, address: str, check: CheckKey, holder: Frame) -> bool:
    """Whether a check stands in a row that was not repeated, or reads the column or the list that has it."""
    if check[1].startswith(address + "."):
        return True
    path, needs = path_of(address), program.needs(program.check_symbols[check[0]])
    is_around = holder.prefix.startswith(check[1]) or check[1].startswith(holder.prefix)
    return is_around and any(program.plan.symbols[each].path == path for each in needs)
