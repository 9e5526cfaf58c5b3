"""Taking a tree of values, as a data file gives it, into the answers of a run."""

from collections.abc import Mapping

from poverka.data.answers import CONFIRMED, Answers, Placed
from poverka.data.compositions import rows_of_set, set_field
from poverka.data.fields import Field, as_entered
from poverka.data.foreign import listed
from poverka.data.form import Form
from poverka.data.quantities import Unreadable
from poverka.errors import DataError, Problem
from poverka.record.doubt import is_key
from poverka.record.model import Confirmation, Entry
from poverka.support import limits
from poverka.support.spelling import folded, suggestion
from poverka.text import Text


def load_tree(answers: Answers, data: Mapping[str, object], source: str, file: str = "") -> None:
    """What is answered already stays. Raises DataError with every fault."""
    loader = _Loader(answers, source)
    loader.row(answers.form, data, "")
    if loader.problems:
        raise DataError(loader.problems, file)


def _is_blank(value: object, depth: int = 0) -> bool:
    if isinstance(value, str):
        return not value.strip()
    if isinstance(value, Placed):
        return _is_blank(value.value, depth)
    if isinstance(value, Mapping | list | tuple) and depth < limits.NESTING.most:
        return all(_is_blank(item, depth + 1) for item in (value.values() if isinstance(value, Mapping) else value))
    return value is None


def _says_nothing(form: Form | None, value: object) -> bool:
    """It is blank, but for the keys of prescribed points, which a form comes with."""
    value = value.value if isinstance(value, Placed) else value
    if form and isinstance(value, Mapping):
        inner = ((form.entries.get(key), each) for key, each in value.items())
        return all(
            (isinstance(entry, Field) and entry.step.prescribed)
            or _says_nothing(entry if isinstance(entry, Form) else None, each)
            for entry, each in inner
        )
    if form and form.repeated and isinstance(value, list) and all(isinstance(row, Mapping | Placed) for row in value):
        return all(_says_nothing(form, row) for row in value)
    return _is_blank(value)


class _Loader:
    def __init__(self, answers: Answers, source: str) -> None:
        self.answers, self.source = answers, source
        self.problems: list[Problem] = []
        self.rows = 0

    def refuse(self, address: str, cause: Text, value: object = None) -> None:
        self.problems.append(Problem(address, cause, value.place if isinstance(value, Placed) else None))

    def row(self, form: Form, data: object, prefix: str) -> None:
        if type(data) is not dict and not isinstance(data, Mapping):
            self.refuse(
                prefix[:-1],
                Text("a table of keys and values is needed here", "здесь нужна таблица «ключ = значение»"),
                data,
            )
            return
        if self.source == "data":
            self.answers.supplied.add(prefix)
        entries, values = self.answers.entries, self.answers.values
        for key, value in data.items():
            entry = form.entries.get(key)
            if type(entry) is Field and (plain := entry.plainly(value)) is not None and prefix + key not in entries:
                address = prefix + key
                entries[address] = Entry(address, value if type(value) is str else repr(value), self.source)
                values[address] = plain
            elif entry is None and not prefix and key in CONFIRMED:
                self.confirmations(key, value)
            elif entry is None:
                self.refuse(f"{prefix}{key}", self._unknown(form, str(key)), value)
            elif isinstance(entry, Form):
                self.inner(entry, value, prefix + key)
            elif entry.step.listed:
                for number, item in enumerate(self.items(value, prefix + key), 1):
                    self.one(entry, item, f"{prefix}{key}[{number}]")
            elif entry.step.type == "checklist":
                self.checklist(entry, value, prefix + key)
            else:
                self.one(entry, value, prefix + key)

    def confirmations(self, name: str, table: object) -> None:
        needed = Text("give each doubt's key with a reason in words", "укажите код каждого сомнения и причину словами")
        if not isinstance(table, Mapping):
            self.refuse(name, needed, table)
            return
        for key, given in table.items():
            reason = given.value if isinstance(given, Placed) else given
            if isinstance(reason, str) and reason.strip() and is_key(code := str(key).strip().lower()):
                try:
                    self.answers.confirmations[code] = Confirmation(code, str(as_entered(reason)).strip())
                except Unreadable as error:
                    self.refuse(f"{name}.{key}", error.message, given)
            else:
                self.refuse(f"{name}.{key}", needed, given)

    def inner(self, form: Form, value: object, address: str) -> None:
        written = value.value if type(value) is Placed else value
        if set_field(form) and isinstance(written, str):
            try:
                self.inner(form, rows_of_set(form, written) if written.strip() else [], address)
            except Unreadable as error:
                self.refuse(address, error.message, value)
        elif written is False and form.step and form.step.optional and not form.is_means:
            self.answers.counts[address] = 0
        elif form.repeated:
            for number, row in enumerate(self.items(value, address, form), 1):
                self.row(form, {} if row is None else row, f"{address}[{number}].")
        elif form.is_means and isinstance(key := written, str | int):
            if not _is_blank(key):
                self.answers.standards[address] = key if isinstance(key, bool) else str(key).strip()
        elif value is not None:
            if not _says_nothing(form, value):
                self.answers.counts[address] = 1
            self.row(form, value, address + ".")

    def items(self, value: object, address: str, form: Form | None = None) -> list[object]:
        """The rows or items, less the blank ones at the end that a form leaves."""
        value = listed(value)
        items = list(value) if isinstance(value, list | tuple) else [value]
        while items and _says_nothing(form, items[-1]):
            items.pop()
        self.rows += len(items)
        if self.rows > limits.ROWS.most:
            raise DataError([Problem(address, limits.ROWS.refusal)])
        if items:
            self.answers.counts[address] = max(len(items), self.answers.counts.get(address, 0))
        return items

    def one(self, entry: Field, value: object, address: str) -> None:
        try:
            entered = as_entered(value.value if type(value) is Placed else value, entry)
            if entered is not None and address not in self.answers.entries:
                self.answers.put(Entry(address, entered, self.source), entry.read(entered))
        except Unreadable as error:
            self.refuse(address, error.message, value)

    def checklist(self, entry: Field, value: object, address: str) -> None:
        names = [option.value for option in entry.step.options]
        if isinstance(value := listed(value), list | tuple):
            value = {str(number): item for number, item in enumerate(value, 1)}
        if not isinstance(value, Mapping):
            self.one(entry, value, address)
            return
        numbers = {str(n): n for n in range(1, len(names) + 1)} | {name: n for n, name in enumerate(names, 1)}
        for key, item in value.items():
            if str(key) not in numbers:
                cause = Text("no such item; the items are: ", "нет такого пункта; есть: ") + ", ".join(names)
                self.refuse(f"{address}.{key}", cause, item)
            elif f"{address}[{numbers[str(key)]}]" in self.answers.entries:
                self.refuse(f"{address}.{key}", Text("this item is answered twice", "на этот пункт два ответа"), item)
            else:
                self.one(entry, item, f"{address}[{numbers[str(key)]}]")

    def _unknown(self, form: Form, key: str) -> Text:
        unknown = Text("unknown key", "неизвестный ключ")
        if key in form.computed:
            return Text("this value is computed, not entered", "эта величина вычисляется, а не вводится")
        if homes := _homes(self.answers.form, key):
            if carried := [home for home in homes if _carries(self.answers.form, f"{home}.{key}")]:
                words = Text(
                    " here; give it in the first row of {homes}, and the rows after it carry it over",
                    " здесь; укажите его в первой строке {homes}, и он перенесётся в следующие",
                )
                return unknown + words.format(homes=Text(" or ".join(carried), " или ".join(carried)))
            if homes[0]:
                return unknown + Text(f" here; it belongs in {homes[0]}", f" здесь; его место — в {homes[0]}")
            return unknown + Text(
                " here; it belongs at the top level (in TOML, above the first [[table]])",
                " здесь; его место — на верхнем уровне (в TOML — выше первой [[таблицы]])",
            )
        hint = suggestion(key, form.entries) if len(self.problems) < 100 and folded(key) else None
        return unknown + "; " + hint if hint else unknown


def _carries(form: Form, path: str) -> bool:
    name, _, rest = path.partition(".")
    entry = form.entries.get(name)
    return _carries(entry, rest) if isinstance(entry, Form) else bool(entry and entry.step.carry)


def _homes(form: Form, key: str) -> list[str]:
    own = [form.path] if key in form.entries else []
    return own + [home for entry in form.entries.values() if isinstance(entry, Form) for home in _homes(entry, key)]
