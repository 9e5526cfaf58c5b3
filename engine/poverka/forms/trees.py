"""A form as TOML or JSON. Labels are comments; in JSON, keys that start with #."""

import json
import re
from collections.abc import Iterator

from poverka.data.fields import Entered, Field
from poverka.data.form import Form
from poverka.forms import wording
from poverka.forms.contents import FIRST, Contents, step_of
from poverka.record.outline import is_standard
from poverka.support.frozen import Frozen

_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]+)?")
_WIDTH = 100


class _Pair(Frozen):
    key: str
    comment: str
    value: "str | tuple[str, ...] | list[_Pair] | _Rows"
    """A value or items, already in the syntax that both formats share; the pairs of a table; or rows."""
    section: str = ""


class _Rows(Frozen):
    rows: list[list[_Pair]]


def _pairs(contents: Contents, form: Form, prefix: str) -> list[_Pair]:
    return [_pair(contents, entry, prefix + step_of(entry).name, form) for entry in contents.entries(form)]


def _pair(contents: Contents, entry: Field | Form, address: str, form: Form) -> _Pair:
    step, language = step_of(entry), contents.language
    title, operation = wording.title(step, language), contents.operation(entry)
    section = wording.operation_title(operation, language) if operation and not form.step else ""
    if step.path in FIRST:
        section = ""
    elif is_standard(step) and not form.step:
        section = wording.DETAILS(language)
    if isinstance(entry, Form):
        if entry.is_means and contents.is_named(address):
            return _Pair(
                step.name, f"{title} ({wording.hint(entry, contents)})", _literal(contents.entered(address)), "-"
            )
        if not entry.repeated:
            return _Pair(step.name, title, _pairs(contents, entry, f"{address}."))
        rows = [_pairs(contents, entry, f"{address}[{n}].") for n in contents.numbers(step, address)]
        return _Pair(step.name, title, _Rows(rows))
    step, unit, hint = entry.step, wording.unit(entry, language), wording.hint(entry, contents)
    comment = title + (f", {unit}" if unit else "") + (f" ({hint})" if hint else "")
    if step.listed:
        items = [_literal(contents.entered(f"{address}[{n}]"), entry) for n in contents.numbers(step, address)]
        return _Pair(step.name, comment, tuple(items), section)
    if step.type == "checklist" and not contents.is_whole(step, address):
        answers = [
            _Pair(item.value, wording.item_title(step, n, language), _literal(contents.entered(f"{address}[{n}]")))
            for n, item in enumerate(step.options, 1)
        ]
        return _Pair(step.name, comment, answers, section or "-")
    return _Pair(step.name, comment, _literal(contents.entered(address), entry), section)


def _literal(entered: Entered | None, field: Field | None = None) -> str:
    if isinstance(entered, bool):
        return str(entered).lower()
    return entered if entered and field and field.is_numeric and _NUMBER.fullmatch(entered) else _quoted(entered or "")


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _array(items: tuple[str, ...], indent: str) -> str:
    lines = [""]
    for item in items:
        if lines[-1] and len(lines[-1]) + len(item) > _WIDTH:
            lines.append("")
        lines[-1] += f"{item}, "
    if len(lines) == 1:
        return f"[{lines[0][:-2]}]"
    return "[\n" + "\n".join(f"{indent}  {line.rstrip()}" for line in lines)[:-1] + f"\n{indent}]"


def toml_form(contents: Contents) -> bytes:
    head = [f"# {line}" for line in (*wording.heading(contents), *wording.omissions(contents))]
    return "\n".join([*head, "", *_toml_table(_pairs(contents, contents.form, ""), ""), ""]).encode()


def _toml_key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _quoted(key)


def _toml_table(pairs: list[_Pair], path: str) -> Iterator[str]:
    """TOML wants a table's own keys above its inner tables. A checklist stays in its place, as dotted keys."""
    section, tables = "", list[str]()
    for pair in pairs:
        key, value = _toml_key(pair.key), pair.value
        if isinstance(value, _Rows):
            for number, row in enumerate(value.rows, 1):
                tables += ["", f"[[{path}{key}]]  # {pair.comment} {number}", *_toml_table(row, f"{path}{key}.")]
            continue
        if isinstance(value, list) and not pair.section:
            tables += ["", f"[{path}{key}]  # {pair.comment}", *_toml_table(value, f"{path}{key}.")]
            continue
        if pair.section not in (section, "-"):
            section = pair.section
            yield from ("", f"# ---- {section}") if section else ("",)
        if isinstance(value, list):
            yield f"# {pair.comment}"
            yield from (f"{key}.{_toml_key(item.key)} = {item.value}  # {item.comment}" for item in value)
        else:
            yield f"{key} = {value if isinstance(value, str) else _array(value, '')}  # {pair.comment}"
    yield from tables


def json_form(contents: Contents) -> bytes:
    lines = [*wording.heading(contents), *wording.omissions(contents)]
    head = _Pair("#", "", tuple(map(_quoted, lines)))
    return (_json_table([head, *_pairs(contents, contents.form, "")], "", comments=True) + "\n").encode()


def _json_table(pairs: list[_Pair], indent: str, *, comments: bool) -> str:
    """Of rows, only the first has the labels."""
    inner, lines = indent + "  ", []
    for pair in pairs:
        if isinstance(value := pair.value, str):
            text = value
        elif isinstance(value, tuple):
            text = _array(value, inner)
        elif isinstance(value, _Rows):
            rows = (_json_table(row, inner + "  ", comments=comments and row is value.rows[0]) for row in value.rows)
            text = "[\n" + ",\n".join(f"{inner}  {row}" for row in rows) + f"\n{inner}]"
        else:
            text = _json_table(value, inner, comments=comments)
        if comments and pair.comment:
            lines.append(f"{inner}{_quoted('# ' + pair.key)}: {_quoted(pair.comment)}")
        lines.append(f"{inner}{_quoted(pair.key)}: {text}")
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
