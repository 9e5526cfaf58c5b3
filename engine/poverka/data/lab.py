"""The lab file: a lab's details, verifiers, standards and instruments (docs/lab-file.md)."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from poverka.data.answers import Answers
from poverka.data.trees import read_tree
from poverka.errors import DataError, Problem
from poverka.support.frozen import Frozen
from poverka.support.spelling import folded, suggestion
from poverka.text import Text

_SECTIONS = ("lab", "verifiers", "standards", "methodologies", "instruments")
_TEMPLATES = {"template": "protocol", "certificate_template": "certificate", "calibration_template": "calibration"}
_UNUSED = frozenset(map(folded, ("false", "no", "нет", "ложь")))
_TABLE = Text("a table of keys and values is needed here", "здесь нужна таблица «ключ = значение»")


class Standard(Frozen):
    key: str
    serves: tuple[str, ...]
    """The names of the means that it can be."""
    properties: Mapping[str, object]
    """As written. A table among them holds the properties that it has only as that means."""
    other_keys: tuple[str, ...] = ()
    """Those that are meant for the lab's own methodologies."""

    def as_means(self, name: str) -> dict[str, tuple[object, str]]:
        """Each property that it has as this means, with the property's key in the lab file."""
        own = self.properties.get(name)
        place = f"standards.{self.key}."
        common = {key: (value, place + key) for key, value in self.properties.items() if not isinstance(value, dict)}
        special = own.items() if isinstance(own, dict) else ()
        return common | {key: (value, f"{place}{name}.{key}") for key, value in special}


class Lab(Frozen):
    file: str
    details: Mapping[str, object]
    verifiers: Mapping[str, str]
    """Full names by short ones."""
    standards: Mapping[str, Standard]
    methodologies: Mapping[str, Mapping[str, object]]
    """By a methodology's id, the key of the standard for each of its means, or False."""
    instruments: Mapping[str, Mapping[str, object]]
    """By role, a table for `Binding.from_table`."""
    answers: Mapping[str, Mapping[str, object]]
    """By a methodology's id, the usual answers as written."""
    templates: Mapping[tuple[str, str], str]
    """By a methodology's id and the kind of document."""

    def path_of(self, written: str) -> Path:
        """A file that the lab file names, in a spelling that any system reads."""
        return Path(self.file).parent / written.strip().replace("\\", "/")

    def template(self, methodology: str, kind: str = "protocol") -> Path | None:
        written = self.templates.get((methodology, kind))
        return self.path_of(written) if written else None

    def serving(self, means: str) -> list[Standard]:
        return [standard for standard in self.standards.values() if means in standard.serves]


def read_lab(path: Path) -> Lab:
    """Raises DataError with every fault that shows without a methodology."""
    tree, reader = read_tree(path), _Reader()
    for key in tree:
        if key not in _SECTIONS:
            hint = suggestion(key, _SECTIONS) or Text("the tables are: ", "допустимые таблицы: ") + ", ".join(_SECTIONS)
            reader.refuse(key, Text("unknown key; ", "неизвестный ключ; ") + hint)
    sections = {name: reader.table(name, tree.get(name, {})) for name in _SECTIONS}
    for key, name in sections["verifiers"].items():
        if not isinstance(name, str) or not name.strip():
            reader.refuse(f"verifiers.{key}", Text("a name in quotes is needed", "нужно имя в кавычках"))
    standards = reader.tables("standards", sections["standards"])
    reader.require_distinct("standards", standards)
    reader.require_distinct("verifiers", sections["verifiers"])
    methodologies = reader.tables("methodologies", sections["methodologies"])
    answers = {
        id: reader.table(f"methodologies.{id}.answers", own.pop("answers", {})) for id, own in methodologies.items()
    }
    templates = {
        (id, kind): reader.file(f"methodologies.{id}.{key}", own.pop(key))
        for id, own in methodologies.items()
        for key, kind in _TEMPLATES.items()
        if key in own
    }
    lab = Lab(
        str(path),
        sections["lab"],
        {key: str(name) for key, name in sections["verifiers"].items()},
        {key: reader.standard(key, table) for key, table in standards.items()},
        methodologies,
        reader.tables("instruments", sections["instruments"]),
        answers,
        templates,
    )
    if reader.problems:
        raise DataError(reader.problems, lab.file)
    return lab


class _Reader:
    def __init__(self) -> None:
        self.problems: list[Problem] = []

    def refuse(self, key: str, cause: Text) -> None:
        self.problems.append(Problem(key, cause))

    def table(self, key: str, value: object) -> dict[str, object]:
        if isinstance(value, dict):
            return value
        self.refuse(key, _TABLE)
        return {}

    def file(self, key: str, value: object) -> str:
        if not isinstance(value, str) or "\0" in value:
            self.refuse(key, Text("the name of a file, in quotes, is needed", "нужно имя файла в кавычках"))
        return str(value).strip()

    def tables(self, section: str, tables: Mapping[str, object]) -> dict[str, dict[str, object]]:
        return {key: self.table(f"{section}.{key}", table) for key, table in tables.items()}

    def require_distinct(self, section: str, keys: Iterable[str]) -> None:
        """Data name them in any letter case."""
        seen: dict[str, str] = {}
        for key in keys:
            if (twin := seen.setdefault(folded(key), key)) != key:
                self.refuse(f"{section}.{key}", Text(f"it reads the same as '{twin}'", f"неотличимо от «{twin}»"))

    def standard(self, key: str, table: Mapping[str, object]) -> Standard:
        properties = dict(table)
        serves = properties.pop("serves", None)
        serves = [serves] if isinstance(serves, str) else serves
        if not isinstance(serves, list) or not serves or not all(isinstance(name, str) for name in serves):
            cause = Text(
                'say which means it can be, such as serves = "balance"',
                'укажите, каким средством поверки он служит, например serves = "balance"',
            )
            self.refuse(f"standards.{key}.serves", cause)
            return Standard(key, (), properties)
        serves = [name.strip() for name in serves]
        for name, value in properties.items():
            if isinstance(value, dict) and name not in serves:
                cause = Text("'serves' does not list this means", "этого средства нет в списке «serves»")
                hint = suggestion(name, serves) or Text(
                    f"each row of a table is written [[standards.{key}.{name}]]",
                    f"каждая строка таблицы записывается как [[standards.{key}.{name}]]",
                )
                self.refuse(f"standards.{key}.{name}", cause + "; " + hint)
        others = properties.pop("other_keys", [])
        if not isinstance(others, list) or not all(isinstance(name, str) for name in others):
            self.refuse(f"standards.{key}.other_keys", Text("a list of keys is needed", "нужен список ключей"))
            others = []
        return Standard(key, tuple(serves), properties, tuple(others))


def require_no_lab(answers: Answers, file: str) -> None:
    """Without a lab file, a standard that the data name cannot be checked."""
    cause = Text(
        "'{key}' names a standard, but there is no lab file (--lab)",
        "«{key}» — ссылка на эталон, но файл лаборатории не задан (--lab)",
    )
    named = [(address, key) for address, key in answers.standards.items() if not is_unused(key)]
    if named:
        raise DataError([Problem(address, cause.format(key=key)) for address, key in named], file)
    answers.counts |= dict.fromkeys(answers.standards, 0)


def is_unused(key: object) -> bool:
    return folded(str(key)) in _UNUSED
