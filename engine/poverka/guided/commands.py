"""The commands that can be typed in place of an answer, in either language and either keyboard layout."""

import re
from dataclasses import dataclass

from poverka.errors import PoverkaError
from poverka.text import Language, Text, joined


@dataclass(frozen=True, slots=True)
class Command:
    word: Text
    key: str
    argument: Text | None
    meaning: Text


_NUMBER, _REASON = Text("[N]", "[№]"), Text("[reason]", "[причина]")
COMMANDS = {
    command.word.en: command
    for command in (
        Command(Text("help", "помощь"), "f1", None, Text("show this table", "показать эту таблицу")),
        Command(
            Text("back", "назад"), "f2", _REASON, Text("return to the last prompt", "вернуться к предыдущему вопросу")
        ),
        Command(
            Text("correct", "исправить"),
            "f3",
            _NUMBER,
            Text("change an earlier answer", "исправить введённое значение"),
        ),
        Command(
            Text("repeat", "повторить"),
            "f4",
            _NUMBER,
            Text("measure a reading or a row again", "повторить измерение, цикл или серию"),
        ),
        Command(
            Text("more", "ещё"),
            "f5",
            _NUMBER,
            Text("add to finished rows or a list", "добавить измерения в законченную серию"),
        ),
        Command(Text("note", "заметка"), "f6", Text("[text]", "[текст]"), Text("add a note", "добавить примечание")),
        Command(Text("list", "ответы"), "f7", None, Text("show all the answers", "показать все ответы")),
        Command(
            Text("skip", "пропустить"),
            "f8",
            _REASON,
            Text("pass over a wait or an optional input", "пропустить выдержку или необязательный вопрос"),
        ),
        Command(
            Text("details", "реквизиты"),
            "f9",
            Text("[name]", "[название]"),
            Text("enter the owner, the verifier and so on", "указать владельца, поверителя и другие реквизиты"),
        ),
        Command(Text("stop", "стоп"), "f10", None, Text("leave, to resume later", "выйти, чтобы продолжить позже")),
    )
}

_LATIN_KEYS, _RUSSIAN_KEYS = "qwertyuiop[]asdfghjkl;'zxcvbnm,.`", "йцукенгшщзхъфывапролджэячсмитьбюё"
_OTHER_LAYOUT = str.maketrans(_LATIN_KEYS + _RUSSIAN_KEYS, _RUSSIAN_KEYS + _LATIN_KEYS)
_ONE_ALPHABET = tuple(str.maketrans(*pair) for pair in (("aceopxyk", "асеорхук"), ("асеорхук", "aceopxyk")))
_AT_ONCE = ("stop", "skip")
"""They act with no further question, so one letter is not enough for them."""
# On a Russian layout the key of "/" gives a full stop, and the key that has a slash gives a backslash without Shift.
_TYPED = re.compile(r"(?P<mark>[/.\\])(?P<word>[^\d\s/.\\][^\d\s]*)\s*(?P<argument>.*)", re.DOTALL)


def read_command(typed: str, *, is_text: bool = False) -> tuple[str, str] | None:
    """A command's name and its argument; None for an answer. `is_text`: the answer can start with a full stop."""
    match = _TYPED.fullmatch("/help" if typed in ("/", "/?", ".") or (typed == "?" and not is_text) else typed)
    if match is None:
        return None
    word, argument = match["word"].lower(), match["argument"]
    is_glued = bool(argument) and match.end("word") == match.start("argument")
    names = _meant(word)
    if match["mark"] != "/" and is_text and (not names or is_glued):
        return None
    if not names:
        words = Text("there is no command {word}; /help lists them", "нет команды {word}; список — /помощь")
        raise PoverkaError(words.format(word=match["mark"] + word))
    if names[1:] or (names[0] in _AT_ONCE and len(word) == 1):
        spellings = joined(", ", ["/" + COMMANDS[name].word for name in names])
        raise PoverkaError(Text("type more of the command: ", "наберите команду полнее: ") + spellings)
    _require_fitting(COMMANDS[names[0]], argument)
    return names[0], argument


def _meant(word: str) -> list[str]:
    """The commands that start so; or else, with the same keys in the other layout or with letters that look alike."""
    names = _starting(word)
    if names and not (len(word) == 1 and set(names) <= set(_AT_ONCE)):
        return names
    others = (name for table in (_OTHER_LAYOUT, *_ONE_ALPHABET) for name in _starting(word.translate(table)))
    return [name for name in dict.fromkeys(others) if name not in names] or names


def _starting(word: str) -> list[str]:
    start = word.replace("ё", "е")
    return [
        name
        for name, command in COMMANDS.items()
        if name.startswith(start) or command.word.ru.replace("ё", "е").startswith(start)
    ]


def _require_fitting(command: Command, argument: str) -> None:
    """`/b 5` is `/и 5` in the wrong layout, and must not withdraw the last answer for the reason "5"."""
    if argument and command.argument is None:
        words = Text("{word} takes nothing after it", "после {word} ничего не пишут")
    elif argument.isdecimal() and command.argument is _REASON:
        words = Text(
            "{word} takes a reason in words; /correct {number} changes that answer",
            "после {word} пишут причину словами; ответ с номером изменяет /исправить {number}",
        )
    else:
        return
    raise PoverkaError(words.format(word="/" + command.word, number=argument))


def as_answer(typed: str) -> str:
    """An answer that starts with a slash is typed with two."""
    return typed[1:] if typed.startswith("//") else typed


def spelled(name: str, language: Language) -> str:
    return "/" + COMMANDS[name].word(language)
