"""The shape of a methodology's data: its inputs, level by level, and their addresses.

An address names one answer, with rows and items counted from 1: `weights[3].cycles[2].B1`, `readings[10]`.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import assert_never

from poverka.data.fields import Field
from poverka.data.uses import Uses
from poverka.record import outline as shapes
from poverka.record.outline import GroupStep, InputStep, LetStep, Outline, RepeatStep, every_step

_PART = re.compile(r"([^.\[\]]+)(?:\[([1-9][0-9]{0,8})\])?")


@dataclass(slots=True, eq=False)
class Form:
    step: RepeatStep | GroupStep | None
    """The repeat or group; None at the top."""
    entries: "dict[str, Field | Form]" = field(default_factory=dict)
    """In the order of the text."""
    computed: dict[str, LetStep] = field(default_factory=dict)
    """The values that are not entered."""

    @property
    def repeated(self) -> bool:
        return self.step is not None and self.step.kind == "repeat"

    @property
    def is_means(self) -> bool:
        return self.step is not None and self.step.kind == "means"

    @property
    def path(self) -> str:
        return self.step.path if self.step else ""

    @property
    def name(self) -> str:
        return self.step.name if self.step else ""

    def paths(self) -> Iterator[str]:
        """Those of all the inputs, rows and groups inside it, but for the means."""
        for entry in self.entries.values():
            if isinstance(entry, Field):
                yield entry.step.path
            elif not entry.is_means:
                yield from (entry.path, *entry.paths())

    def at(self, address: str) -> "tuple[Field | Form, int | None] | None":
        """What an address names, and the number in its last brackets."""
        found: Field | Form = self
        number = None
        for part in address.split("."):
            match = _PART.fullmatch(part)
            if not isinstance(found, Form) or found.repeated != (number is not None):
                return None
            if match is None or match[1] not in found.entries:
                return None
            found, number = found.entries[match[1]], int(match[2]) if match[2] else None
        if isinstance(found, Form):
            return (found, number) if found.repeated or number is None else None
        checklist = found.step.type == "checklist" and (number or 0) <= len(found.step.options)
        return (found, number) if number is None or found.step.listed or checklist else None


def form_of(outline: Outline) -> Form:
    forms, uses = {"": Form(None)}, Uses(outline.steps, outline.units)
    for step in every_step(outline.steps):
        form = forms.get(step.path.rpartition(".")[0])
        if form is None or not step.path:
            continue
        match step:
            case InputStep():
                form.entries.setdefault(step.name, Field(step, uses))
            case RepeatStep() | GroupStep():
                form.entries[step.name] = forms[step.path] = Form(step)
            case LetStep():
                form.computed[step.name] = step
            case (
                shapes.ValuedStep()
                | shapes.OperationStep()
                | shapes.BranchStep()
                | shapes.EachStep()
                | shapes.WordsStep()
                | shapes.CheckStep()
                | shapes.ShowStep()
            ):
                pass
            case _:
                assert_never(step)
    return forms[""]
