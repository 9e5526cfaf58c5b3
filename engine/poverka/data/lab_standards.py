"""What a lab file gives to one run: the lab's details, the verifier, and a standard for each means."""

import datetime
import re
from collections.abc import Iterator

from poverka.data.answers import Answers
from poverka.data.calibrations import Replay
from poverka.data.fields import Field
from poverka.data.form import Form
from poverka.data.lab import Lab, Standard, is_unused
from poverka.data.lab_descriptions import Describer, Description
from poverka.data.quantities import Unreadable
from poverka.data.usual import USUAL, by_path, usual_answer
from poverka.errors import DataError, Problem
from poverka.record.model import Entry
from poverka.record.outline import is_standard
from poverka.shipped import shipped_ids
from poverka.support.spelling import folded, suggestion
from poverka.text import Text

_DETAIL = "lab_"
_TYPED = Text(
    "'{typed}' is typed, but the lab file has '{lab}' ({place})",
    "введено «{typed}», а в файле лаборатории — «{lab}» ({place})",
)
_UNSAID = Text(
    'the data describe it without {keys}, which the lab file has. To take them, write {name} = "{standard}"',
    'в данных оно описано без {keys}, а в файле лаборатории они есть. Чтобы взять их, напишите {name} = "{standard}"',
)


def equip(answers: Answers, methodology: str, lab: Lab, replay: Replay) -> None:
    """Add the lab's details to the data, and offer its standards and usual answers.

    The run takes a standard when it reaches its means. A means that the lab has no standard for is offered
    with nothing in it, so the run that reaches it is incomplete. Raises DataError with every fault.
    """
    outfit = _Outfit(answers, methodology, lab, replay)
    outfit.details()
    outfit.verifier()
    outfit.standards()
    outfit.usual()
    if outfit.problems:
        raise DataError(list(dict.fromkeys(outfit.problems)), lab.file)
    outfit.date()


def _plain(text: object) -> list[str]:
    """The words and numbers of a text, as a spreadsheet leaves them: «№ 0011» is 11."""
    return [part.lstrip("0") or "0" for part in re.findall(r"\d+|[^\W\d_]+|[+*]", folded(str(text)))]


def _every_means(form: Form) -> Iterator[Form]:
    for entry in form.entries.values():
        if isinstance(entry, Form):
            yield from [entry] if entry.is_means else _every_means(entry)


def _means_in_data(answers: Answers, form: Form, prefix: str) -> Iterator[tuple[str, Form]]:
    """With its address, each means at the top, and in the rows and optional groups that the data have."""
    for name, entry in form.entries.items():
        if isinstance(entry, Field):
            continue
        if entry.is_means:
            yield prefix + name, entry
        elif entry.repeated:
            for number in range(1, answers.counts.get(prefix + name, 0) + 1):
                yield from _means_in_data(answers, entry, f"{prefix}{name}[{number}].")
        elif answers.counts.get(prefix + name) or not (entry.step and entry.step.optional):
            yield from _means_in_data(answers, entry, f"{prefix}{name}.")


class _Outfit(Describer):
    def __init__(self, answers: Answers, methodology: str, lab: Lab, replay: Replay) -> None:
        super().__init__(lab, methodology, answers.values.get("date", datetime.date.today()), replay)
        self.answers, self.chosen = answers, lab.methodologies.get(methodology, {})
        self.used: dict[str, Standard] = {}
        """By the address or the path of a means."""

    def details(self) -> None:
        entries = self.answers.form.entries
        known = {n.removeprefix(_DETAIL): e for n, e in entries.items() if n.startswith(_DETAIL) and type(e) is Field}
        for key, value in self.lab.details.items():
            if key not in known:
                self.refuse(f"lab.{key}", Text("unknown key", "неизвестный ключ"), suggestion(key, known))
            else:
                entered = self.read(known[key], value, f"lab.{key}")
                self._enter(_DETAIL + key, entered)
                if entered and self._differs(_DETAIL + key, entered):
                    self._doubt_typed(_DETAIL + key, entered, f"lab.{key}")

    def verifier(self) -> None:
        """A short name becomes the full one. A name that the lab does not list stays: a detail stops no verdict."""
        field, verifiers = self.answers.form.entries.get("verifier"), self.lab.verifiers
        named = self.answers.values.get("verifier")
        keys = [key for key in verifiers if named is None or folded(key) == folded(str(named))]
        if isinstance(field, Field) and field.step.type == "text" and len(keys) == 1:
            self.answers.remove("verifier")
            self._enter("verifier", self.read(field, verifiers[keys[0]], f"verifiers.{keys[0]}"))

    def date(self) -> None:
        """A due date is held against the day of the verification, which is today unless the data say."""
        answers = self.answers
        is_offered = any("due" in offer for offer in answers.offers.values())
        if is_offered or any(address.endswith(".due") for address in answers.entries):
            answers.date_by_clock(datetime.date.today())

    def standards(self) -> None:
        answers, every = self.answers, list(_every_means(self.answers.form))
        names = {form.name for form in every}
        for name in sorted(self.chosen.keys() - names):
            cause = Text("the methodology has no such means", "в методике нет такого средства поверки")
            hint = suggestion(name, [*sorted(names), "answers", "template"])
            if not hint and name in answers.form.entries:
                table = f"[methodologies.{self.methodology}.answers]"
                hint = Text("a usual answer belongs under ", "место обычного ответа — в ") + table
            self.refuse(f"methodologies.{self.methodology}.{name}", cause, hint)
        present = list(_means_in_data(answers, answers.form, ""))
        needed = {form for at, form in present if not answers.counts.get(at) and at not in answers.standards}
        for form in every:
            # The usual standard is not questioned for a test that the data do not have. It is then not offered.
            known = len(self.problems)
            self._offer(form.path, form, self.chosen.get(form.name), f"methodologies.{self.methodology}.{form.name}")
            if form not in needed:
                del self.problems[known:]
        for address, form in present:
            if answers.counts.get(address):
                self._complete(address, form)
            elif address in answers.standards:
                self._offer(address, form, answers.standards[address], address)
                if address not in answers.offers:
                    answers.counts[address] = 0
            elif is_unused(self.chosen.get(form.name)):
                answers.counts[address] = 0
        used = (self.used.get(at) or (self.used.get(form.path) if form in needed else None) for at, form in present)
        for standard in {each.key: each for each in used if each}.values():
            for words in self.unknown_keys(standard, every):
                answers.doubt("lab", Problem("", words))

    def usual(self) -> None:
        place = f"methodologies.{self.methodology}.answers."
        for path, written in by_path(self.lab.answers.get(self.methodology, {})):
            try:
                self.answers.usual[path] = Entry(
                    path, usual_answer(self.answers.form, path, written), "lab", origin=USUAL
                )
            except Unreadable as error:
                self.refuse(place + path, error.message)
        if self.methodology not in self.lab.methodologies:
            others = [each for each in self.lab.methodologies if each not in shipped_ids()]
            if slip := next((each for each in others if _plain(each) == _plain(self.methodology)), None):
                cause = Text("no methodology has this id", "методики с таким именем нет")
                self.refuse(f"methodologies.{slip}", cause, suggestion(slip, [self.methodology]))

    def _offer(self, at: str, form: Form, key: object, place: str) -> None:
        self.answers.offers.pop(at, None)
        self.used.pop(at, None)
        if key is not None and is_unused(key):
            return
        name, known = form.name, len(self.problems)
        standards = self.lab.serving(name) if key is None else self._named(str(key), name, place)
        description = self._description(form, standards)
        self.used |= {at: standards[0]} if description else {}
        self.answers.offers[at] = {k: text for k, (text, _) in description.items() if not self.problems[known:]}

    def _complete(self, address: str, form: Form) -> None:
        """Data that describe a means stand alone, unless their serial number is that of one of the lab's."""
        answers = self.answers
        same = self._bearing("serial", address, form)
        if not same:
            self._compare(address, form)
        self.used.pop(address, None)
        self.used |= {address: same[0]} if same else {}
        for key, (entered, place) in self._description(form, same).items():
            entry = Entry(f"{address}.{key}", entered, "lab")
            given, step = answers.entries.get(entry.address), form.entries[key.partition("[")[0]].step
            if given is None:
                answers.put_described(entry)
            elif not self._differs(entry.address, entered):
                continue
            elif step and step.kind != "detail":
                cause = Text(
                    "it is '{lab}', but the data have {address} = '{data}' for the same serial number",
                    "здесь «{lab}», а в данных для того же заводского номера {address} = «{data}»",
                )
                self.refuse(place, cause.format(lab=entered, address=entry.address, data=given.entered))
            else:
                self._doubt_typed(entry.address, entered, place)

    def _bearing(self, key: str, address: str, form: Form) -> list[Standard]:
        """The standards that have the number which the data give under this key."""
        name, typed = form.name, _plain(self.answers.values.get(f"{address}.{key}", ""))
        return [s for s in self.lab.serving(name) if typed and _plain(s.as_means(name).get(key, ("",))[0]) == typed]

    def _compare(self, address: str, form: Form) -> None:
        """Only a serial number of its own shows that a described means is not one of the lab's."""
        answers, name = self.answers, form.name
        standards = self._bearing("certificate", address, form) or self._bearing("standard_number", address, form)
        if not standards and f"{address}.serial" not in answers.values:
            standards = [] if is_unused(self.chosen.get(name)) else self.lab.serving(name)
        known = len(self.problems)
        descriptions = [self._description(form, [standard]) for standard in standards]
        del self.problems[known:]
        unlike = [
            [k for k, (text, _) in each.items() if self._differs(f"{address}.{k}", text)] for each in descriptions
        ]
        if not standards:
            return
        nearest_one = min(range(len(standards)), key=lambda number: len(unlike[number]))
        description = descriptions[nearest_one]
        for key in unlike[nearest_one]:
            self._doubt_typed(f"{address}.{key}", *description[key])
        own = [key for key, entry in form.entries.items() if entry.step and not is_standard(entry.step)]
        unsaid = {key.partition("[")[0] for key in description if f"{address}.{key}" not in answers.entries}
        if not unlike[nearest_one] and (lacking := [key for key in own if key in unsaid]):
            words = _UNSAID.format(keys=", ".join(lacking), name=name, standard=standards[nearest_one].key)
            answers.doubt("lab", Problem(address, words))

    def _differs(self, address: str, entered: str) -> bool:
        typed = self.answers.values.get(address)
        own = self.answers.read(Entry(address, entered, "lab"))
        return typed is not None and (_plain(typed) != _plain(own) if isinstance(own, str) else typed != own)

    def _doubt_typed(self, address: str, entered: str, place: str) -> None:
        typed = self.answers.entries[address].entered
        self.answers.doubt("lab", Problem(address, _TYPED.format(typed=typed, lab=entered, place=place)))

    def _named(self, key: str, name: str, place: str) -> list[Standard]:
        found = [standard for standard in self.lab.standards.values() if folded(standard.key) == folded(key)]
        if not found:
            cause = Text(f"there is no standard '{key}'", f"нет эталона «{key}»")
            self.refuse(place, cause, suggestion(key, self.lab.standards))
        elif name not in found[0].serves:
            cause = Text(f"'serves' of '{key}' does not list {name}", f"у эталона «{key}» в «serves» нет {name}")
            self.refuse(place, cause)
            return []
        return found

    def _description(self, form: Form, standards: list[Standard]) -> Description:
        """What the one standard has for each input of the means, and where in the lab file."""
        name = form.name
        if len(standards) > 1:
            cause = Text(
                "several standards can serve: {keys}. Choose one in the data, or under [methodologies.{id}]: {line}",
                "подходят несколько эталонов: {keys}. Выберите один в данных или в [methodologies.{id}]: {line}",
            )
            keys = [standard.key for standard in standards]
            self.refuse(name, cause.format(keys=", ".join(keys), id=self.methodology, line=f'{name} = "{keys[0]}"'))
        if len(standards) != 1:
            return {}
        return self.description(form, standards[0])

    def _enter(self, address: str, entered: str) -> None:
        if entered and address not in self.answers.entries:
            self.answers.put_described(Entry(address, entered, "lab"))
