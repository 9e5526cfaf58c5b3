"""What a heading names: a key or a label in either language, perhaps with an item's number and a unit."""

import functools
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from poverka.data.fields import Field
from poverka.data.form import Form
from poverka.data.row_titles import title_fields
from poverka.data.sheets.cells import unguarded
from poverka.data.sheets.values import in_code_page, is_unit
from poverka.record.outline import DataStep, InputStep, LetStep, ValueType, is_standard
from poverka.support.spelling import folded, suggestion
from poverka.text import Text

Role = Literal["name", "key", "unit", "value", "note", "number"]
Chain = tuple[Field | Form, ...]
HEADINGS: dict[Role, Text] = {
    "key": Text("Key", "Ключ"),
    "unit": Text("Unit", "Единица"),
    "value": Text("Value", "Значение"),
    "note": Text("Hint", "Подсказка"),
}
"""Those that a form is written with."""
_SYNONYMS: dict[Role, str] = {
    "name": "name|label|input|field|parameter|quantity|item|description|"
    "наименование|название|параметр|величина|показатель|поле|наименование параметра|характеристика",
    "key": "symbol|address|обозначение|адрес",
    "unit": "units|ед|ед изм|единицы|единица измерения|единицы измерения|размерность",
    "value": "values|result|reading|answer|значения|результат|показание|ответ",
    "note": "note|notes|comment|comments|remark|примечание|примечания|комментарий",
    "number": "№|#|n|no|nr|number|row|№ п/п|n п/п|п/п|номер|№ измерения|номер измерения",
}
_LONGEST = 400
_REMEMBERED = 5000
_INDEX = re.compile(r"\[([1-9][0-9]{0,8})\]$")
_ITEM = re.compile(r"(.*?\D)[ _]?(?:№ ?|#|\[|\()?([1-9][0-9]{0,8})[\])]?")
_BRACKETED = re.compile(r"(.+?),? ?(?:\[([^\[\]]+)\]|\(((?:[^()]|\([^()]*\))+)\))")


def _plain(text: str) -> str:
    return folded(text.replace("_", " ").replace(".", " "))


_ROLES: dict[str, Role] = {_plain(word): role for role, words in _SYNONYMS.items() for word in words.split("|")} | {
    _plain(word): role for role, words in HEADINGS.items() for word in (words.en, words.ru)
}


def role_of(text: str) -> Role | None:
    """The part that a column plays, if its heading is a common word for it."""
    return _ROLES.get(_plain(text[:40])) or ("note" if text.startswith("#") else None)


@dataclass(frozen=True, slots=True)
class Target:
    """An input, a repeat or a group, with the repeats and groups around it."""

    chain: tuple[Field | Form, ...]
    numbers: tuple[int | None, ...]
    """For each link, the number of its row or item, where the heading gives it."""
    unit: str = ""

    @property
    def entry(self) -> Field | Form:
        return self.chain[-1]

    @property
    def step(self) -> DataStep:
        assert self.entry.step
        return self.entry.step

    @property
    def type(self) -> ValueType:
        return self.entry.step.type if isinstance(self.entry, Field) else ""

    @property
    def listed(self) -> bool:
        return isinstance(self.entry, Field) and self.entry.step.listed

    @property
    def is_title(self) -> bool:
        """It is no input, but a computed value that tells a row from the others."""
        owner = self.chain[-2] if self.chain[1:] else None
        return isinstance(owner, Form) and self.step.name in owner.computed and self.step.name not in owner.entries

    @property
    def open(self) -> list[int]:
        """The links that are repeats or lists and have no number yet."""
        return [at for at, link in enumerate(self.chain) if self.numbers[at] is None and _has_many(link)]

    @property
    def address(self) -> str:
        links = zip(self.chain, self.numbers, strict=True)
        return ".".join(link.step.name + (f"[{number}]" if number else "") for link, number in links if link.step)

    def numbered(self, link: int, number: int) -> "Target":
        numbers = list(self.numbers)
        numbers[link] = number
        return Target(self.chain, tuple(numbers), self.unit)


def _has_many(link: Field | Form) -> bool:
    return link.repeated if isinstance(link, Form) else link.step.listed


def _takes_number(link: Field | Form) -> bool:
    return _has_many(link) or (isinstance(link, Field) and link.step.type == "checklist")


def _targets(form: Form, chain: tuple[Field | Form, ...]) -> Iterator[Target]:
    for entry in form.entries.values():
        yield Target((*chain, entry), (None,) * (len(chain) + 1))
        if isinstance(entry, Form):
            yield from _targets(entry, (*chain, entry))


class Vocabulary:
    def __init__(self, targets: Iterable[Target], computed: Iterable[LetStep] = ()) -> None:
        self._targets = list(targets)
        self._keys: dict[str, list[Target]] = {}
        self._words: dict[str, list[Target]] = {}
        self._spellings: dict[str, None] = {}
        self._known: dict[str, list[Target]] = {}
        self._computed = {
            word for step in computed for word in (step.name, *map(_plain, (step.title.en, step.title.ru)))
        }
        for target in self._targets:
            self._learn(target, target.step.path, target.step.title)
            if isinstance(target.step, InputStep) and target.type == "checklist":
                for number, item in enumerate(target.step.options, 1):
                    self._learn(target.numbered(-1, number), f"{target.step.path}.{item.value}", item.label)

    @functools.cached_property
    def titles(self) -> "Vocabulary":
        """Of the computed values that tell one row of a repeat from another."""
        return Vocabulary(
            Target((*repeat.chain, field), (*repeat.numbers, None))
            for repeat in self._targets
            if isinstance(repeat.entry, Form)
            for field in title_fields(repeat.entry)
        )

    def _learn(self, target: Target, path: str, label: Text | None) -> None:
        parts = path.split(".")
        keys = [".".join(parts[start:]) for start in range(len(parts)) if not parts[start].isdigit()]
        labels = [label.en, label.ru] if label else []
        if label and len(target.chain) > 1 and (outer := target.chain[-2].step):
            labels += [f"{outer.title.en}: {label.en}", f"{outer.title.ru}: {label.ru}"]
        for key in keys:
            self._keys.setdefault(key, []).append(target)
        for word in dict.fromkeys(_plain(each).rstrip(" :") for each in (*keys, *labels, *map(in_code_page, labels))):
            self._words.setdefault(word, []).append(target)
        self._spellings |= dict.fromkeys((*keys, *labels))

    def find(self, heading: str) -> list[Target]:
        """All that it can name."""
        if (found := self._known.get(heading)) is None:
            text = " ".join(unguarded(heading).split()).rstrip(" :")
            found = self._with_key(text) if len(text) <= _LONGEST and any(map(str.isalpha, text)) else []
            if len(self._known) < _REMEMBERED:
                self._known[heading] = found
        return found

    def is_heading(self, text: str) -> bool:
        return bool(role_of(text) or self.find(text))

    def is_computed(self, heading: str) -> bool:
        """It names a result. A lab's sheet often has its own columns for those."""
        text = " ".join(heading[:_LONGEST].split())
        names = (text, *(name for name, unit in _unit_splits(text) if is_unit(unit)))
        return any(name in self._computed or _plain(name) in self._computed for name in names) and not any(
            name in self._keys for name in names
        )

    def hint(self, heading: str) -> Text | None:
        names = (heading, *(name for name, unit in _unit_splits(heading[:_LONGEST]) if is_unit(unit)))
        return next(filter(None, (suggestion(name, self._spellings) for name in reversed(names))), None)

    def _with_key(self, text: str) -> list[Target]:
        """A form writes `Label, unit (key)`."""
        if found := self._named(text):
            return found
        bracketed = _BRACKETED.fullmatch(text)
        keyed = self._named(bracketed[3]) if bracketed and bracketed[3] else []
        if not bracketed or not keyed:
            return self._with_unit(text)
        labelled = {target.entry: target for target in self._with_unit(bracketed[1])}
        if agreed := [replace(key, unit=labelled[key.entry].unit) for key in keyed if key.entry in labelled]:
            return agreed
        if is_unit(bracketed[3]) or self._named(bracketed[1]):
            return self._with_unit(text)
        units = [unit for _, unit in _unit_splits(bracketed[1])]
        unit = next(filter(is_unit, units), units[0] if units else "")
        return [replace(key, unit=unit) for key in keyed]

    def _with_unit(self, text: str) -> list[Target]:
        if found := self._named(text):
            return found
        for name, unit in _unit_splits(text):
            numeric = [each for each in self._named(name) if isinstance(each.entry, Field) and each.entry.is_numeric]
            if numeric and (not unit[0].isdigit() or is_unit(unit)):
                return [replace(target, unit=unit) for target in numeric]
        return []

    def _named(self, text: str) -> list[Target]:
        if found := self._keys.get(text) or self._words.get(_plain(text)):
            return found
        if "[" in text and (found := self._addressed(text)):
            return found
        item = _ITEM.fullmatch(text)
        owners = (self._keys.get(item[1]) or self._words.get(_plain(item[1]), [])) if item else []
        return [each.numbered(-1, int(item[2])) for each in owners if item and _takes_number(each.entry)]

    def _addressed(self, text: str) -> list[Target]:
        parts = text.split(".")
        indices = [_INDEX.search(part) for part in parts]
        key = ".".join(part[: index.start()] if index else part for part, index in zip(parts, indices, strict=True))
        found = []
        for target in self._keys.get(key) or self._words.get(_plain(key), []):
            # A checklist's item is a part of the key, but no link of the chain.
            end = len(target.chain) + (target.numbers[-1] is not None)
            for link, index in enumerate(indices, end - len(parts)):
                if index and not (0 <= link < len(target.chain) and _takes_number(target.chain[link])):
                    break
                target = target.numbered(link, int(index[1])) if index else target
            else:
                found.append(target)
        return found


def _unit_splits(text: str) -> Iterator[tuple[str, str]]:
    """Each way to part a name from a unit: in brackets, or after a comma; after a space or a stroke if it is one."""
    if bracketed := _BRACKETED.fullmatch(text):
        yield bracketed[1], (bracketed[2] or bracketed[3]).strip() or "-"
    name, comma, unit = text.rpartition(",")
    if comma and unit.strip():
        yield name.strip(), unit.strip()
    for gap in list(re.finditer(r" ?/ ?| in | в | ", text))[-4:]:
        if is_unit(text[gap.end() :]):
            yield text[: gap.start()], text[gap.end() :]


def likeliest(targets: Sequence[Target], within: Sequence[Field | Form], heading: str) -> list[Target]:
    """Those nearest to the repeat or group `within`. More than one are left only if the heading is ambiguous."""

    def distance(target: Target) -> tuple[int, int, bool, bool]:
        shared = sum(a is b for a, b in zip(target.chain[:-1], within, strict=False))
        return -shared, len(target.chain), is_standard(target.step), _plain(target.step.name) != _plain(heading)

    if len(targets) < 2:
        return list(targets)
    least = min(map(distance, targets))
    return [target for target in targets if distance(target) == least]


@functools.lru_cache(maxsize=16)
def vocabulary_of(form: Form) -> Vocabulary:
    targets = list(_targets(form, ()))
    forms = (each for each in (form, *(target.entry for target in targets)) if isinstance(each, Form))
    return Vocabulary(targets, (step for each in forms for step in each.computed.values()))
