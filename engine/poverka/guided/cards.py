"""A prompt in words: where the verifier is, what to do, and what can be typed."""

import contextlib
import datetime
import re
from collections.abc import Sequence
from decimal import Decimal

from poverka import Position, PoverkaError, Prompt
from poverka.guided.commands import spelled
from poverka.guided.terminal import Card
from poverka.record.numbers import localised, shown_number, with_unit
from poverka.record.outline import Option
from poverka.record.wording import YES_NO, clause_words, duration, narrowest, range_words
from poverka.text import Language, Text
from poverka.units import UnitError, parse_unit

_NUMERIC = ("quantity", "temperature", "number", "integer")
CARRY = "="
"""Typed to keep the value of the row before."""

_BARE_NUMBER = re.compile(r"[-+−]?[0-9.,]+(?:[eE][-+]?[0-9]+)?")
_QUICK_YES_NO = {"1": True, "+": True, "0": False, "-": False}
_FORMS = {
    "date": Text("2026-03-02 or 02.03.2026; 0 is today", "в виде 02.03.2026; 0 — сегодня"),
    "version": Text("such as 1.2.3", "в виде 1.2.3"),
    "integer": Text("a whole number", "целое число"),
    "yes/no": Text("1 yes   0 no", "1 да   0 нет"),
}


def place_words(position: Sequence[Position], language: Language, *, totals: bool = True) -> str:
    """`Weight 3 of 12 (200 g) · Cycle 2`"""

    def level(each: Position) -> str:
        total = Text(" of ", " из ")(language) + str(each.total) if each.total and totals else ""
        title = f" ({each.title(language)})" if each.title else ""
        return f"{each.label(language)} {each.number or ''}".rstrip() + total + title

    return " · ".join(map(level, position))


def rows_of(prompt: Prompt) -> tuple[Position, ...]:
    """Its position without the item, or the new row, that it asks about."""
    own = prompt.address.endswith("]") or (prompt.kind == "more" and is_for_a_row(prompt))
    return prompt.position[:-1] if own else prompt.position


def is_for_a_row(prompt: Prompt) -> bool:
    return bool(prompt.position) and prompt.position[-1].address.startswith(prompt.address + "[")


def subject(prompt: Prompt, language: Language) -> str:
    """What is asked, with its number if it is an item of a list."""
    if prompt.kind == "input" and prompt.address.endswith("]") and prompt.position[-1].label == prompt.label:
        item = prompt.position[-1]
        return f"{prompt.label(language)}, {item.title(language) if item.title else item.number}"
    return prompt.label(language)


def card_of(prompt: Prompt, language: Language, *, readable: bool = False) -> Card:
    """`readable`: Enter reads an instrument."""
    position = rows_of(prompt) if prompt.kind == "more" else prompt.position
    repeated = position and position[0].label == prompt.operation
    operation = prompt.operation(language) if prompt.operation and not repeated else ""
    card = Card(" · ".join(filter(None, (operation, place_words(position, language)))))
    card.tag = "  ".join(
        filter(None, (clause_words(prompt.clause, language), prompt.address * (prompt.kind != "wait")))
    )
    card.lines = [("» " + said(language), "instruction") for said in prompt.instructions]
    card.lines.append((_question(prompt)(language), "bold"))
    if prompt.kind != "wait":
        card.lines += _choices(prompt, language) + _ranges(prompt, language)
        card.unit = parse_unit(prompt.unit).symbol(language)
    card.hint = hint(_keys(prompt, readable), language)
    return card


def hint(keys: Text | None, language: Language) -> str:
    commands = "  ".join(spelled(name, language) for name in ("back", "correct", "repeat", "note", "stop", "help"))
    return f"{keys(language)}\n{commands}" if keys else commands


def numbered(items: Sequence[str], first: int = 1) -> list[tuple[str, str]]:
    """The lines of a menu."""
    width = len(str(first + len(items) - 1))
    return [(f"  {number:>{width}} {item}", "") for number, item in enumerate(items, first)]


def numbers_in(typed: str, most: int) -> list[int]:
    """What is picked from a menu of `most` lines: `1 3`, `1, 3` or `1-3`. Raises PoverkaError."""
    numbers: list[int] = []
    for part in re.split(r"[\s,;]+", typed.strip(",; ")):
        first, dash, last = part.partition("-")
        ends = number_in(first, most), number_in(last if dash else first, most)
        numbers += range(min(ends), max(ends) + 1)
    return sorted(set(numbers))


def number_in(typed: str, most: int) -> int:
    """Raises PoverkaError unless it is the number of a line in a menu of `most`."""
    if typed in map(str, range(1, most + 1)):
        return int(typed)
    wrong = Text("'{typed}' is not in the menu; ", "«{typed}» нет в списке; ").format(typed=typed) if typed else ""
    words = Text("type a number from 1 to {most}", "введите номер от 1 до {most}").format(most=most)
    raise PoverkaError(wrong + (words if most > 1 else Text("type 1", "введите 1")))


def _question(prompt: Prompt) -> Text:
    if prompt.kind == "wait":
        return prompt.label + ": " + duration(prompt.seconds)
    if prompt.kind == "input":
        return prompt.label
    if not is_for_a_row(prompt):
        return prompt.label + Text(": is it part of this verification?", ": включить в поверку?")
    number = prompt.position[-1].number
    return Text("{label} {number}: add it?", "{label} {number}: добавить?").format(label=prompt.label, number=number)


def _keys(prompt: Prompt, readable: bool) -> Text | None:
    if prompt.kind == "wait":
        return Text(
            "Enter starts the countdown; /skip is recorded",
            "Enter — начать отсчёт; /пропустить — без выдержки, с отметкой в протоколе",
        )
    if prompt.carry:
        keeps = Text("keeps {value}, as before", "оставить прежнее значение {value}").format(value=prompt.carry)
        if readable:
            return Text("Enter reads the instrument; = ", "Enter — снять показание; знак = — ") + keeps
        return Text("Enter ", "Enter — ") + keeps
    if prompt.default:
        left_out = Text("takes {value}", "принять {value}").format(value=prompt.default)
    elif prompt.address.endswith("]") and prompt.type != "yes/no":
        left_out = Text("ends the list", "закончить список")
    else:
        left_out = Text("leaves it out", "не указывать")
    if readable:
        reads = Text("Enter reads the instrument, or type the value", "Enter — снять показание, или введите значение")
        return reads + Text("; /skip ", "; /пропустить — ") + left_out if prompt.optional else reads
    return Text("Enter ", "Enter — ") + left_out if prompt.optional else None


def _is_numbered(options: Sequence[Option]) -> bool:
    """Options that are numbers themselves are typed as they are."""
    return bool(options) and not any(_BARE_NUMBER.fullmatch(option.value) for option in options)


def _choices(prompt: Prompt, language: Language) -> list[tuple[str, str]]:
    if not prompt.options:
        return [("  " + _FORMS[prompt.type](language), "")] if prompt.type in _FORMS else []
    numbered, items = _is_numbered(prompt.options), []
    for number, option in enumerate(prompt.options, 1):
        label = option.label(language) if option.label else ""
        value = option.value
        if prompt.type in _NUMERIC:
            value = localised(shown_number(Decimal(value), most_exact=15), language)
        items.append(f"{number} {label or value}" if numbered else f"{value} {label}".rstrip())
    if max(map(len, items)) > 24:
        return [("  " + item, "") for item in items]
    return [("  " + "   ".join(item.replace(" ", "\u00a0") for item in items), "")]


def _ranges(prompt: Prompt, language: Language) -> list[tuple[str, str]]:
    lines = []
    if prompt.allowed:
        allowed = range_words(narrowest(prompt.allowed), prompt.unit)(language)
        lines.append((Text("  allowed: ", "  норма: ")(language) + allowed, "limit"))
    elif prompt.usual:
        lines.append(((Text("  usually: ", "  обычно: ") + range_words(prompt.usual, prompt.unit))(language), ""))
    elif prompt.possible:
        lines.append(
            ((Text("  range: ", "  возможные значения: ") + range_words(prompt.possible, prompt.unit))(language), "")
        )
    return lines


def meant(prompt: Prompt, typed: str) -> str | bool:
    """The answer that a digit stands for, where the card offers digits."""
    if prompt.type == "yes/no":
        return _QUICK_YES_NO.get(typed, typed)
    if prompt.type == "date" and typed == "0":
        return datetime.date.today().isoformat()
    if _is_numbered(prompt.options):
        return {str(number): option.value for number, option in enumerate(prompt.options, 1)}.get(typed, typed)
    return typed


def answer_words(prompt: Prompt, entered: str | bool | None, language: Language) -> str:
    """An answer as it was entered, with the unit that a bare number was taken in."""
    if isinstance(entered, bool):
        return YES_NO[entered](language)
    text = (entered or "").strip()
    if label := next((option.label for option in prompt.options if option.value == text), None):
        return label(language)
    number, _, unit = text.partition(" ")
    if prompt.type in _NUMERIC and _BARE_NUMBER.fullmatch(number) and not unit[:1].isdigit():
        with contextlib.suppress(UnitError):
            return with_unit(number, unit or prompt.unit, language)
    return text
