"""The standard details that say again what a methodology asks for, or computes, under a name of its own."""

import re
from collections.abc import Iterable

from poverka.record.outline import InputStep, LetStep, Outline, ShownStep, every_step
from poverka.support.frozen import Frozen
from poverka.support.spelling import folded
from poverka.units import parse_unit

_NAMES = {
    "modification": "model",
    "verification_kind": "kind",
    "instrument_type": "type",
    "reduced_scope": "scope_reduced",
}
_ROLES = {"ambient_temperature": "air_thermometer", "ambient_humidity": "hygrometer", "ambient_pressure": "barometer"}


class Twin(Frozen):
    detail: InputStep
    own: tuple[ShownStep, ...]
    """The methodology's steps for the same fact."""
    is_spare: bool
    """They say all that the detail could, so it is not asked for."""

    @property
    def is_air(self) -> bool:
        return self.detail.name in _ROLES

    @property
    def input(self) -> InputStep | None:
        """The one that can take the detail's value."""
        single = {s.path: s for s in self.own if isinstance(s, InputStep) and s.path == s.name and not s.listed}
        return next(iter(single.values())) if self.is_spare and len(single) == 1 else None

    def named(self, text: str) -> str | None:
        """The option of the methodology's choice that a text begins with: АОН for «АОН-1»."""
        found = [value for value in _options(self.own) if _holds(text, value, at_start=True)]
        return max(found, key=len, default=None)

    def differs(self, stated: str, own: object) -> bool:
        """Whether a text of the detail contradicts the methodology's value. It may say more: «ПН-100, сталь»."""
        match self.detail.name:
            case "reduced_scope":
                return own is False
            case "verification_kind":
                return own in _options([self.detail]) and own != stated
            case "instrument_type":
                return self.named(stated) not in (None, own) and not _holds(stated, str(own))
        options = (option for step in self.own if isinstance(step, InputStep) for option in step.options)
        if any(o.value == own and o.label and folded(stated) in map(folded, (o.label.en, o.label.ru)) for o in options):
            return False
        longer = (value for value in _options(self.own) if not _holds(str(own), value) and _holds(value, str(own)))
        return not _holds(stated, str(own)) or any(_holds(stated, value) for value in longer)


def twins_of(outline: Outline) -> dict[str, Twin]:
    """By the detail's key."""
    steps = [step for step in every_step(outline.steps) if isinstance(step, InputStep | LetStep)]
    rivals = [step for step in steps if step.path in _NAMES.values() or (isinstance(step, InputStep) and step.role)]
    twins = {}
    for detail in steps:
        if isinstance(detail, InputStep) and detail.standard and (detail.path in _NAMES or detail.path in _ROLES):
            own = tuple(step for step in rivals if _says_the_same(step, detail))
            if own:
                twins[detail.name] = Twin(detail, own, _is_spare(detail, own))
    return twins


def _says_the_same(step: ShownStep, detail: InputStep) -> bool:
    if detail.name in _NAMES:
        return step.path == _NAMES[detail.name] and not step.listed
    if not isinstance(step, InputStep) or step.role != _ROLES[detail.name]:
        return False
    return step.type == detail.type and parse_unit(step.unit).dimension == parse_unit(detail.unit).dimension


def _is_spare(detail: InputStep, own: tuple[ShownStep, ...]) -> bool:
    if detail.name == "verification_kind":
        return bool(_options(own)) and _options(own) <= _options([detail])
    return detail.name == "modification" or detail.name in _ROLES


def _options(steps: Iterable[ShownStep]) -> set[str]:
    return {option.value for step in steps if isinstance(step, InputStep) for option in step.options}


def _holds(text: str, name: str, *, at_start: bool = False) -> bool:
    """The name stands whole in the text, however either is spaced: «ПН 100» has ПН-100, but «ПН-1000» has not."""
    words, wanted = (re.findall(r"\d+(?:\.\d+)?|[^\W\d_]+", folded(each).replace(",", ".")) for each in (text, name))
    return any(words[at : at + len(wanted)] == wanted for at in range(1 if at_start else len(words) + 1))
