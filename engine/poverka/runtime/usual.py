"""The lab's usual answers to a run, in terms that an application can show for confirmation."""

from poverka.data.fields import Field
from poverka.data.form import Form
from poverka.record.model import Entry
from poverka.record.outline import InputStep
from poverka.record.quoting import quoted
from poverka.runtime.prompts import Prompt
from poverka.support.frozen import Frozen
from poverka.text import Text, as_text, joined


class UsualAnswer(Frozen):
    path: str
    label: Text
    value: Text
    prompt: Prompt
    """What another answer can be: for an optional part a yes or a no, for rows their number."""


def usual_answer_of(entry: Entry, form: Form) -> UsualAnswer:
    levels: list[Field | Form] = [form]
    for name in entry.address.split("."):
        assert isinstance(levels[-1], Form)
        levels.append(levels[-1].entries[name])
    found, about = levels[-1], levels[-1].step
    assert about
    groups = [each.step.title for each in levels[1:-1] if isinstance(each, Form) and each.step and not each.repeated]
    label = joined(": ", [*groups, about.title])
    if isinstance(found, Field):
        step, value = found.step, _words(found, str(entry.entered))
    elif found.repeated:
        step, label = InputStep(about.id, "input", type="integer"), label + Text(", how many", ", сколько")
        value = (
            Text("only those required", "только обязательные") if entry.entered == "0" else as_text(str(entry.entered))
        )
    else:
        step, value = InputStep(about.id, "input", type="yes/no"), quoted(entry.entered == "1", "")
    prompt = Prompt(
        "input", entry.address, label, step.type, step.unit, step.options, False, None, step.bounds, (), "", 0.0,
        None, None, about.clause, (), (), step.usual,
    )  # fmt: skip
    return UsualAnswer(entry.address, label, value, prompt)


def _words(field: Field, entered: str) -> Text:
    if not entered:
        has_default = any(step.formula for step in field.uses.inputs(field.step.path))
        return Text("by default", "по умолчанию") if has_default else Text("not given", "не указывается")
    value = field.read(entered)
    label = next((option.label for option in field.step.options if option.value == value), None)
    return label or quoted(value, field.unit.key)
