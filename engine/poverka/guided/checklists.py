"""A checklist on one screen. Its items have no numbers there, so that "1" can only mean yes."""

from dataclasses import replace
from functools import partial

from poverka import PoverkaError, Prompt
from poverka.data.words import read_yes_no
from poverka.guided.cards import card_of, hint, numbered, numbers_in, rows_of
from poverka.guided.dialogue import Dialogue
from poverka.record.wording import YES_NO
from poverka.text import Text

_ALL_OR_NOT = Text("  1 yes, all of it   0 no, not all", "  1 да, по всем пунктам   0 нет, есть несоответствия")
_YES_OR_NO = Text("type 1 or 0; the items are chosen after 0", "введите 1 или 0; пункты указывают после 0")
_WHICH = Text(
    "Which items do not hold? The others are recorded as holding",
    "Какие пункты не выполнены? Остальные будут записаны как выполненные",
)


def items_left(dialogue: Dialogue, prompt: Prompt) -> list[Prompt]:
    """Those of the prompt's checklist that have no answer; none for any other prompt."""
    if not dialogue.transcript.is_checklist_item(prompt.address):
        return []
    owner, item = prompt.address.rpartition("[")[0], prompt.position[-1]
    answered = {entry.address for entry in dialogue.run.inputs}
    later = (f"{owner}[{number + 1}]" for number in range(item.number or 0, item.total or 0))
    return [prompt, *(dialogue.run.prompt_at(address) for address in later if address not in answered)]


def ask_checklist(dialogue: Dialogue, items: list[Prompt]) -> None:
    first, language = items[0], dialogue.language
    card = card_of(replace(first, label=first.position[-1].label, position=rows_of(first), type=""), language)
    card.tag = card.tag.rpartition("[")[0]
    card.lines += [("  • " + item.label(language), "") for item in items]
    card.lines.append((_ALL_OR_NOT(language), "bold"))
    card.hint = hint(Text("/skip leaves it out", "/пропустить — не проводить") if first.optional else None, language)
    typed = dialogue.ask(card)
    if dialogue.obey(typed, first):
        return
    try:
        all_hold = read_yes_no(typed, lambda: True)
    except PoverkaError:
        raise PoverkaError(_YES_OR_NO) from None
    failed = [] if all_hold else _failed(dialogue, items)
    for item in items:
        asked, holds = dialogue.run.prompt, item not in failed
        if asked is None or asked.address != item.address:
            break
        dialogue.save(partial(dialogue.run.answer, holds), typed * all_hold)
        dialogue.transcript.reply(replace(item, operation=first.operation), YES_NO[holds](language))
    dialogue.checks()


def _failed(dialogue: Dialogue, items: list[Prompt]) -> list[Prompt]:
    labels = [item.label(dialogue.language) for item in items]
    if len(items) == 1:
        return items
    numbers = dialogue.amender.menu(_WHICH, numbered(labels), lambda typed: numbers_in(typed, len(items)))
    return [items[number - 1] for number in numbers]
