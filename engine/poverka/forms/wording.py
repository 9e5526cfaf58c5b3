"""The words of a form: its heading, and the options and the hint for each input."""

from poverka.data.fields import Field
from poverka.data.form import Form
from poverka.data.quantities import Unreadable
from poverka.forms.contents import Contents, step_of
from poverka.record.numbers import localised
from poverka.record.outline import InputStep, Option, Step
from poverka.record.wording import YES_NO, narrowest, range_words
from poverka.text import Language, Text, as_text

DETAILS = Text("Details for the protocol", "Реквизиты протокола")
_BY_TYPE = {
    "date": Text("a date, as 2026-03-02", "дата, например 02.03.2026"),
    "version": Text("a version, as 1.2.3", "версия, например 1.2.3"),
    "integer": Text("a whole number", "целое число"),
}


def heading(contents: Contents) -> list[str]:
    outline, language = contents.outline, contents.language
    document = f"{outline.document(language)} · " if outline.document else ""
    advice = Text(
        "Leave empty what does not apply. A bare number is in the unit shown; write any other unit after it.",
        "Ненужное оставьте пустым. Число без единицы — в указанной единице; другую единицу пишите после числа.",
    )
    return [one_line(outline.title(language)), one_line(document + outline.id), advice(language)]


def omissions(contents: Contents) -> list[str]:
    words = Text(
        "Not in this form: {title}. To have it, add --rows {path}=1",
        "В бланке нет: {title}. Чтобы добавить: --rows {path}=1",
    )
    lines = [words.format(title=step.title, path=step.path) for step in contents.left_out()]
    if taken := contents.taken_from_lab():
        lead = Text(
            "Run it with the same lab file, which gives the following. For a cell of its own, add --rows KEY=1",
            "Следующее берётся из файла лаборатории; укажите его и при расчёте. Отдельная ячейка: --rows КЛЮЧ=1",
        )
        lines += [lead, *(step.title + f" ({step.path})" for step in taken)]
    return [one_line(line(contents.language)) for line in lines]


def one_line(text: str) -> str:
    return " ".join("".join(sign if sign.isprintable() else " " for sign in text).split())


def title(step: Step, language: Language) -> str:
    """A line of a sheet that starts with # would be a remark."""
    return one_line(step.title(language)).lstrip("# ") or step.name


def item_title(checklist: InputStep, number: int, language: Language) -> str:
    label = checklist.options[number - 1].label
    return one_line(label(language) if label else "").lstrip("# ") or f"{title(checklist, language)} {number}"


def operation_title(operation: Step, language: Language) -> str:
    return (f"§{operation.clause} " if operation.clause else "") + title(operation, language)


def unit(entry: Field | Form, language: Language) -> str:
    """None for an input that takes another's unit in each row."""
    return entry.unit.symbol(language) if isinstance(entry, Field) and not entry.step.like else ""


def options(entry: Field | Form, contents: Contents) -> list[str]:
    """The answers to choose from, each spelt so that it reads back as itself."""
    language, lab = contents.language, contents.lab
    if isinstance(entry, Form):
        return [
            *(standard.key for standard in (lab.serving(step_of(entry).name) if lab else ())),
            YES_NO[False](language),
        ]
    if entry.step.type in ("yes/no", "checklist"):
        return [YES_NO[True](language), YES_NO[False](language)]
    if entry.step.path == "verifier" and lab:
        return list(lab.verifiers.values())
    return [option_word(entry, option, language) for option in entry.step.options]


def option_word(field: Field, option: Option, language: Language) -> str:
    if field.is_numeric or option.label is None:
        return option.value
    label = one_line(option.label(language))
    try:
        return label if len(label) <= 70 and field.read(label) == option.value else option.value
    except Unreadable:
        return option.value


def hint(entry: Field | Form, contents: Contents, *, brief: bool = False) -> str:
    """`brief`: only what a verifier cannot guess from the label."""
    language, words = contents.language, options(entry, contents)
    if isinstance(entry, Form):
        return Text("a standard of the lab file: ", "эталон из файла лаборатории: ")(language) + " | ".join(words)
    step, prompt = entry.step, contents.outlook.prompts.get(entry.step.path)
    if step.prescribed:
        return ""
    if entry.is_numeric:
        words = [localised(word, language) for word in words]
    parts: list[Text | str] = [" | ".join(words if len(words) <= 12 else [*words[:10], "…", words[-1]])]
    if step.type in _BY_TYPE:
        parts.append(_BY_TYPE[step.type])
    if prompt and prompt.allowed:
        parts.append(Text("allowed: ", "норма: ") + range_words(narrowest(prompt.allowed), prompt.unit))
    elif step.bounds and not words and not brief:
        parts.append(range_words(step.bounds, step.unit))
    if step.like:
        parts.append(
            Text("a bare number is in the unit of its row", "число без единицы — в единице своей строки")
            if "." in step.path
            else ""
        )
    if prompt and prompt.default:
        parts.append(Text("default: ", "по умолчанию: ") + prompt.default)
    elif step.carry:
        parts.append(Text("if empty, as in the row above", "если пусто — как в строке выше"))
    elif step.kind == "input" and step.formula is not None and step.path not in contents.outlook.needed and not brief:
        parts.append(Text("has a default", "есть значение по умолчанию"))
    elif step.kind == "input" and step.optional and not brief:
        parts.append(Text("optional", "необязательно"))
    return one_line("; ".join(filter(None, (as_text(part)(language) for part in parts))))
