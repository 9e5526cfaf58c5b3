"""A record as JSON. Pydantic checks one that is read, and gives the schema."""

import dataclasses
import functools
import json
import math
import re
from collections import Counter
from pathlib import Path

from poverka.errors import PoverkaError
from poverka.record.digest import digest_of
from poverka.record.model import RecordContents
from poverka.record.outline import STEP_CLASSES, BaseStep
from poverka.record.validation import validator
from poverka.support import limits
from poverka.support.files import read_text
from poverka.text import Text


class Record(RecordContents):
    """All that went into a run and came out of it."""

    __slots__ = ()

    def to_json(self) -> str:
        return record_json(self)

    @staticmethod
    def from_json(text: str) -> "Record":
        return parse_record(text)


def plain_fields(item: object) -> dict[str, object]:
    """A dataclass as a dict, without the fields that have their default."""
    kind: type = item.__class__
    fields = ((name, getattr(item, name), default) for name, default in _defaults(kind))
    return {name: value for name, value, default in fields if value != default}


@functools.cache
def _defaults(kind: type) -> list[tuple[str, object]]:
    fields = sorted(dataclasses.fields(kind), key=lambda field: issubclass(kind, BaseStep) and field.name == "steps")
    return [(field.name, field.default) for field in fields]


def record_json(record: Record) -> str:
    """One line for each value, check and input, so that two records can be compared by eye."""
    line = json.JSONEncoder(ensure_ascii=False, allow_nan=False, default=plain_fields).encode
    parts = []
    sealed = {"digest": digest_of(record)} if record.edition and not record.digest else {}
    for name, content in (plain_fields(record) | sealed).items():
        if content and isinstance(content, list):
            text = "[\n  " + ",\n  ".join(map(line, content)) + "\n ]"
        elif content and isinstance(content, dict):
            text = "{\n  " + ",\n  ".join(f"{line(k)}: {line(v)}" for k, v in content.items()) + "\n }"
        else:
            text = line(content)
        parts.append(f' "{name}": {text}')
    return "{\n" + ",\n".join(parts) + "\n}\n"


def record_schema() -> dict[str, object]:
    """What docs/record.schema.json holds."""
    from pydantic import TypeAdapter

    schema = TypeAdapter(Record).json_schema()
    schema |= {"title": "A record of a Poverka run, format 1"}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


def parse_record(text: str) -> Record:
    """Raises PoverkaError for anything but a whole record. Keys that this release does not know are passed over."""
    from pydantic_core import ValidationError

    from poverka.record.integrity import faults

    text = text.removeprefix("\ufeff")
    _require_format(_tree(text))
    try:
        record: Record = validator(Record).validate_json(text.encode(errors="surrogatepass"), strict=True)
    except ValidationError as error:
        first = error.errors()[0]
        keys = [*first["loc"], *(["kind"] if first["type"].startswith("union_tag") else [])]
        place = "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in keys)
        place = re.sub(rf"(steps\[\d+\])\.({'|'.join(STEP_CLASSES)})\b", r"\1", place)
        is_missing = first["type"] in ("missing", "union_tag_not_found")
        cause = _MISSING if is_missing else Text("it is wrong", "записано неверно") + f" ({first['msg']})"
        raise _damaged(place.lstrip(".") or "JSON", cause) from None
    for place, cause in faults(record):
        raise _damaged(place, cause)
    return record


_MISSING = Text("it is missing", "отсутствует")
_NOT_A_RECORD = Text(
    "this is not a record of a run ({cause}); `poverka run METHOD DATA --record FILE` saves one",
    "это не запись поверки ({cause}); её сохраняет команда `poverka run МЕТОДИКА ДАННЫЕ --record ФАЙЛ`",
)


def _damaged(place: str, cause: Text) -> PoverkaError:
    return PoverkaError(Text("the record is damaged: ", "запись повреждена: ") + f"{place}: " + cause)


def _tree(text: str) -> object:
    if not text.lstrip().startswith(("{", "[")):
        cause = Text("it is not JSON", "это не JSON") if text.strip() else Text("it is empty", "файл пуст")
        raise PoverkaError(_NOT_A_RECORD.format(cause=cause))
    try:
        return json.loads(
            text, object_pairs_hook=_once_each, parse_float=_finite, parse_int=_finite, parse_constant=_finite
        )
    except json.JSONDecodeError as error:
        if error.msg == "Extra data":
            cause = Text("it has several JSON values, as a journal has", "в нём несколько значений JSON, как в журнале")
        elif error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated"):
            cause = Text("its JSON is cut short", "JSON оборван")
        else:
            cause = Text("bad JSON at line {line}, column {column}", "ошибка JSON в строке {line}, позиции {column}")
        raise PoverkaError(_NOT_A_RECORD.format(cause=cause.format(line=error.lineno, column=error.colno))) from None
    except RecursionError:
        raise PoverkaError(_NOT_A_RECORD.format(cause=limits.NESTING.refusal)) from None


def _once_each(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """Of two verdicts, a person would read the first and a program the second."""
    tree = dict(pairs)
    if len(tree) < len(pairs):
        key = next(key for key, count in Counter(key for key, _ in pairs).items() if count > 1)
        raise _damaged(key, Text("this key is there twice", "этот ключ встречается дважды"))
    return tree


def _finite(written: str) -> float:
    if not math.isfinite(number := float(written)):
        raise _damaged(written[:20], Text("this is not a finite number", "это не конечное число"))
    return number


def _require_format(tree: object) -> None:
    if not isinstance(tree, dict):
        raise PoverkaError(_NOT_A_RECORD.format(cause=Text("it is a list", "это список")))
    number = tree.get("format")
    if isinstance(number, float) and number > 1:
        raise PoverkaError(
            Text(
                f"the record has format {number:g}, which this release does not know; upgrade Poverka",
                f"запись имеет формат {number:g}, неизвестный этой версии; обновите Poverka",
            )
        )
    if number is None and "verdict" not in tree:
        cause = Text("it has no format and no verdict", "нет ни номера формата, ни итога")
        raise PoverkaError(_NOT_A_RECORD.format(cause=cause))
    if not isinstance(number, float) or number != 1:
        raise _damaged("format", Text("it must be the number 1", "здесь должно быть число 1"))


def read_record(path: Path) -> Record:
    text = read_text(path, limits.RECORD_BYTES)
    try:
        return parse_record(text)
    except PoverkaError as error:
        raise PoverkaError(f"{path}: " + error.message) from None
