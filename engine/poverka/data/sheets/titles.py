"""A line that is neither in a list nor in a table is a title, unless it seems to say something of the inputs."""

import re

from poverka.data.fields import Field
from poverka.data.sheets.cells import Cell
from poverka.data.sheets.headings import Vocabulary, role_of
from poverka.data.sheets.values import is_answer, is_unit
from poverka.text import Text
from poverka.units import Unit, parse_unit

NAME_AND_VALUE = re.compile(r"([^:=]{1,200})[:=](.+)", re.DOTALL)
UNREAD = Text(
    "a line that looks like an answer names no input, and is not read; if it is only a remark, put # before it",
    "строка похожа на ответ, но не называет вход и не прочитана; если это лишь пометка, поставьте перед ней #",
)
TITLE = re.compile(
    r"(?:протокол|приложение|таблица|форма|лист|страница|стр\b|журнал|результаты|поверка|методика|подпись|утверждаю|"
    r"protocol|report|record|annex|appendix|table|form|sheet|page|results|verification|methodology|signature)\b",
    re.IGNORECASE,
)
_ENDS_IN_UNIT = re.compile(r"(?:[^\W\d], ?|\bin |\bв |[(\[])([^\s()\[\],]{1,12})[)\]]?:?$")


def is_unread_answer(cells: list[Cell], vocabulary: Vocabulary) -> bool:
    """`Balance used;balance-2`, `Balance used: balance-2` or `Soak 2 h`."""
    text = " ".join(cells[0].text[:300].split())
    if TITLE.match(text):
        return False
    pair = NAME_AND_VALUE.fullmatch(text)
    if cells[1:] or pair:
        name, value = (pair[1], pair[2]) if pair and not cells[1:] else (text, " ".join(c.text for c in cells[1:]))
        is_section = any(
            not isinstance(each.entry, Field) and not each.entry.is_means for each in vocabulary.find(name)
        )
        return any(map(str.isalnum, value)) and role_of(name.strip()) != "note" and not is_section
    for gap in list(re.finditer(" (?:[-–—] )?", text))[:15]:
        value = text[gap.end() :]
        for each in vocabulary.find(text[: gap.start()]):
            if isinstance(each.entry, Field) and (
                is_answer(value, each.entry) or (each.type == "text" and any(map(str.isdigit, value)))
            ):
                return True
    return False


def unit_in(title: str) -> Unit | None:
    """`Readings in mg`, `Показания, мг`."""
    match = _ENDS_IN_UNIT.search(title[-100:])
    return parse_unit(match[1]) if match and is_unit(match[1]) else None
