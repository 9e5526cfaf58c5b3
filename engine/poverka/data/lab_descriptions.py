"""A standard of the lab file, read as the answers of a means: its properties and its tables."""

from collections.abc import Mapping
from pathlib import Path

from poverka.data.calibrations import Replay, as_written, recorded_rows, sound_calibration
from poverka.data.fields import Field, as_entered
from poverka.data.form import Form
from poverka.data.lab import Lab, Standard
from poverka.data.means_keys import shipped_keys
from poverka.data.quantities import Unreadable, read_quantity
from poverka.errors import Problem
from poverka.maths.decimals import settled
from poverka.record import Record
from poverka.record.outline import RepeatStep, is_standard
from poverka.support.spelling import folded, nearest, suggestion
from poverka.text import Text, joined

Description = dict[str, tuple[str, str]]
"""By its address within the means, each answer and its key in the lab file."""

_RECORD = "calibration_record"
_UNKNOWN = Text("unknown key", "неизвестный ключ")
_NOT_USED = Text(
    "{file}: no methodology asks for the key {place}, so it is not used{hint}. "
    'If it is for one of your own, add other_keys = ["{key}"] to the standard',
    "{file}: ключ {place} не нужен ни одной методике и не использован{hint}. "
    'Если он для вашей собственной методики, добавьте эталону other_keys = ["{key}"]',
)
_MAY_BE_A_SLIP = Text(
    "it has no '{name}' ({title}), but has {strays}, which {id} does not ask for. "
    "Correct the key, add '{name}', or write {name} = \"\" to leave it out",
    "нет ключа «{name}» ({title}), но есть не нужные методике {id}: {strays}. "
    'Исправьте ключ, добавьте «{name}» или напишите {name} = "", чтобы обойтись без него',
)
_ROWS = Text(
    "a list of rows is needed, such as [{ nominal = … }, { nominal = … }]",
    "нужен список строк, например [{ nominal = … }, { nominal = … }]",
)
_SAME_ROW = Text(
    "nothing tells this row from row {first}; they must differ in: {keys}",
    "эта строка неотличима от строки {first}; они должны различаться в: {keys}",
)
_NOT_IN_RECORD = Text(
    "the calibration record must have exactly one row with these {keys}, and has {count}",
    "в записи калибровки должна быть ровно одна строка с такими {keys}, а их {count}",
)
_RECORD_DIFFERS = Text(
    "it is '{lab}', but the calibration record has '{record}'", "здесь «{lab}», а в записи калибровки — «{record}»"
)


class Describer:
    def __init__(self, lab: Lab, methodology: str, day: object, replay: Replay) -> None:
        self.lab, self.methodology, self.day, self.replay = lab, methodology, day, replay
        self.problems: list[Problem] = []
        self._records: dict[str, Record] = {}

    def refuse(self, key: str, cause: Text, hint: Text | None = None) -> None:
        self.problems.append(Problem(key, cause + "; " + hint if hint else cause))

    def read(self, field: Field, written: object, place: str) -> str:
        """Empty for a blank, or once the fault has been noted."""
        try:
            entered = as_entered(written)
            if entered is None:
                return ""
            field.read(entered)
            if field.step.unit and not read_quantity(str(entered))[1]:
                # Methodologies declare different units, so a bare number would change its meaning with each.
                cause = Text("'{text}' needs its unit in a lab file", "«{text}»: в файле лаборатории нужна единица")
                raise Unreadable(cause.format(text=entered))
        except Unreadable as error:
            self.refuse(place, error.message)
            return ""
        return str(entered).lower() if isinstance(entered, bool) else entered

    def description(self, means: Form, standard: Standard) -> Description:
        properties = standard.as_means(means.name)
        strays = [
            key
            for key, (value, _) in properties.items()
            if key not in (*means.entries, *standard.other_keys) and not _is_table(value)
        ]
        for key, field in means.entries.items():
            if isinstance(field, Field) and key not in (*properties, _RECORD) and strays:
                self._refuse_a_slip(standard, field, strays)
        description = self._answers(means, properties)
        tables = {key: entry for key, entry in means.entries.items() if isinstance(entry, Form) and entry.repeated}
        record = self._calibration(means, tables, description) if tables and _RECORD in description else None
        for key, table in tables.items():
            rows = self._rows(table, standard, *properties[key]) if key in properties else []
            if record:
                rows = self._with_record(table, rows, record, description[_RECORD][1])
            self._require_told_apart(table, rows)
            for number, row in enumerate(rows, 1):
                description |= {f"{key}[{number}].{column}": answer for column, answer in row.items()}
        return description

    def unknown_keys(self, standard: Standard, every: list[Form]) -> list[Text]:
        """What to say of each key that no known methodology asks of this standard."""

        def asked_of(name: str) -> set[str]:
            return {key for means in every if means.name == name for key in means.entries} | shipped_keys(name)

        common = {key for means in every for key, each in means.entries.items() if each.step and is_standard(each.step)}
        common |= {*standard.other_keys}
        anywhere = common.union(*map(asked_of, standard.serves))
        keys = [(key, key, anywhere) for key, value in standard.properties.items() if not isinstance(value, dict)]
        for name, own in standard.properties.items():
            keys += [(key, f"{name}.{key}", common | asked_of(name)) for key in own] if isinstance(own, dict) else []
        return [
            _NOT_USED.format(
                file=Path(self.lab.file).name, place=f"standards.{standard.key}.{place}", key=key, hint=hint
            )
            for key, place, known in keys
            if key not in known
            for near in [suggestion(key, sorted(known))]
            for hint in [" (" + near + ")" if near else ""]
        ]

    def _refuse_a_slip(self, standard: Standard, field: Field, strays: list[str]) -> None:
        """A key that this methodology does not ask for may be meant for another, or be a slip for one that it does."""
        step, near = field.step, nearest(field.step.name, strays)
        if near or (step.kind == "input" and (step.optional or step.formula is not None)):
            listed = joined(", ", [near] if near else strays)
            cause = _MAY_BE_A_SLIP.format(name=step.name, title=step.title, strays=listed, id=self.methodology)
            self.refuse(f"standards.{standard.key}", cause)

    def _answers(self, form: Form, properties: Mapping[str, tuple[object, str]]) -> Description:
        answers = {}
        for key, field in form.entries.items():
            if isinstance(field, Field) and key in properties:
                value, place = properties[key]
                for number, item in enumerate(value if isinstance(value, list) and field.step.listed else [value], 1):
                    index = f"[{number}]" if field.step.listed else ""
                    if entered := self.read(field, item, place + index):
                        answers[key + index] = entered, place + index
        return answers

    def _rows(self, table: Form, standard: Standard, written: object, place: str) -> list[Description]:
        if not isinstance(written, list) or not all(isinstance(row, dict) for row in written):
            self.refuse(place, _ROWS)
            return []
        known = {*table.entries, *standard.other_keys}.union(
            *(shipped_keys(name, table.name) for name in standard.serves)
        )
        rows = []
        for number, row in enumerate(written, 1):
            at = f"{place}[{number}]"
            for key in row:
                if key not in known:
                    columns = Text("the columns are: ", "допустимые столбцы: ") + ", ".join(table.entries)
                    self.refuse(f"{at}.{key}", _UNKNOWN, suggestion(key, table.entries) or columns)
            rows.append(self._answers(table, {key: (value, f"{at}.{key}") for key, value in row.items()}))
            for key in _titles(table)[:1]:
                if key not in row:
                    self.refuse(f"{at}.{key}", Text("each row needs this", "это нужно в каждой строке"))
        return [row for row in rows if row]

    def _require_told_apart(self, table: Form, rows: list[Description]) -> None:
        seen: dict[tuple[object, ...], int] = {}
        for number, row in enumerate(rows if _titles(table) else (), 1):
            first = seen.setdefault(tuple(_value(table, key, row) for key in _titles(table)), number)
            if first != number:
                place = next(iter(row.values()))[1].rpartition(".")[0]
                self.refuse(place, _SAME_ROW.format(first=first, keys=", ".join(_titles(table))))

    def _calibration(self, means: Form, tables: Mapping[str, Form], description: Description) -> Record | None:
        file, place = description[_RECORD]
        try:
            if file not in self._records:
                self._records[file] = sound_calibration(self.lab.path_of(file), self.day, self.replay)
        except Unreadable as error:
            self.refuse(place, error.message)
            return None
        record = self._records[file]
        if "serial" not in record.values or "serial" not in description:
            cause = Text(
                "both the record and the standard need a serial number, to show that the one is of the other",
                "заводской номер нужен и в записи, и у эталона: иначе не видно, что запись относится к нему",
            )
            self.refuse(place, cause)
        elif not any(recorded_rows(record, table) for table in tables.values()):
            self.refuse(place, Text("the record has no rows of: ", "в записи нет строк: ") + ", ".join(tables))
        for key, field in means.entries.items():
            is_shared = isinstance(field, Field) and (key == "serial" or field.step.kind == "input")
            if is_shared and key in description and (own := record.values.get(key)):
                self._require_as_recorded(means, key, description, as_written(own.value, own.unit))
        description[_RECORD] = f"{file} ({record.digest[:12]})" if record.digest else file, place
        return record

    def _with_record(self, table: Form, own: list[Description], record: Record, place: str) -> list[Description]:
        """The lab file's rows add what a calibration does not find, such as a drift."""
        rows = [
            self._answers(table, {key: (value, f"{place}: {table.name}[{number}].{key}") for key, value in row.items()})
            for number, row in enumerate(recorded_rows(record, table), 1)
        ]
        for row in own:
            keys = [key for key in _titles(table) if key in row]
            same = [each for each in rows if all(_value(table, key, each) == _value(table, key, row) for key in keys)]
            if len(same) != 1:
                cause = _NOT_IN_RECORD.format(keys=", ".join(keys), count=len(same))
                self.refuse(next(iter(row.values()))[1].rpartition(".")[0], cause)
                continue
            for key in row.keys() & same[0].keys():
                self._require_as_recorded(table, key, row, same[0][key][0])
            same[0].update(row)
        return rows

    def _require_as_recorded(self, form: Form, key: str, answers: Description, recorded: str) -> None:
        entered, place = answers[key]
        try:
            agrees = _value(form, key, answers) == _value(form, key, {key: (recorded, "")})
        except Unreadable:
            agrees = False
        if not agrees:
            self.refuse(place, _RECORD_DIFFERS.format(lab=entered, record=recorded))


def _is_table(value: object) -> bool:
    return isinstance(value, list) and any(isinstance(row, dict) for row in value)


def _titles(table: Form) -> tuple[str, ...]:
    titles = table.step.titles if isinstance(table.step, RepeatStep) else ()
    return tuple(key for key in titles if key in table.entries)


def _value(form: Form, key: str, answers: Description) -> object:
    """For comparing: in no particular unit, letter case or spacing."""
    field = form.entries[key.partition("[")[0]]
    value = settled(field.read(answers[key][0])) if key in answers and isinstance(field, Field) else None
    return folded(value).replace(" ", "") if isinstance(value, str) else value
