"""Yes, no and the options of a choice, as people type them."""

from collections.abc import Callable, Iterator, Sequence

from poverka.data.quantities import Unreadable
from poverka.record.outline import Option
from poverka.support.patterns import deferred_pattern
from poverka.support.spelling import folded
from poverka.text import Text

# No single letters: on a Russian keyboard "y" and "н" are the same key.
_YES = frozenset(map(folded, ("yes", "true", "да", "истина", "1", "+", "✓", "✔")))
_NO = frozenset(map(folded, ("no", "false", "нет", "ложь", "0", "-")))
_CONFORMS = deferred_pattern(
    r"(?P<no>не ?|not |does not |do not |non-?|un)?"
    r"(?:соотв(?:етств(?:ует|уют))?(?: требованиям)?|(?:при)?год(?:ен|на|но|ны)|удовл(?:етворительн(?:о|ый|ые))?|"
    r"выполн(?:ен[оаы]?|яется)|(?:в )?норм[ае]|положительн(?:о|ый|ые)|"
    r"conform(?:s|ing)?|pass(?:ed)?|satisfactory|ok|ок)"
    r"|(?P<fails>неуд|отрицательн(?:о|ый|ые)|брак|fail(?:ed|s)?)"
)
_TOKEN = deferred_pattern(r"[^\W\d_]+\.?|[0-9]+(?:[.,][0-9]+)*|^-|-$|[^\w\s\-.,«»\"()]")
_ADJECTIVE = deferred_pattern(folded("(?<=....)(?:ая|яя|ый|ий|ой|ое|ее|ые|ие)$"))
_ASIDE = deferred_pattern(r" ?\(.*\)$")


def read_yes_no(entered: str | bool, yes_conforms: Callable[[], bool] = bool) -> bool:
    """Where a yes means that all is well, the words of a protocol serve too: "соответствует", "не годен"."""
    if isinstance(entered, bool):
        return entered
    word = folded(entered).rstrip(".")
    if word in _YES or word in _NO:
        return word in _YES
    verdict = _CONFORMS.fullmatch(" ".join(entered.lower().replace("ё", "е").split()).rstrip("."))
    if verdict is None:
        raise Unreadable(Text(f"'{entered}' is neither yes nor no", f"«{entered}» — ни «да», ни «нет»"))
    if not yes_conforms():
        raise Unreadable(
            Text(
                f"'{entered}' could mean either answer to this question; write yes or no",
                f"«{entered}» в ответ на этот вопрос можно понять двояко; напишите «да» или «нет»",
            )
        )
    return not (verdict["no"] or verdict["fails"])


def find_option(typed: str, options: Sequence[Option]) -> str | None:
    """The option that the words can only mean. Each way to match is looser than the one before."""
    if [option.value for option in options].count(typed) == 1:
        return typed
    word, tokens = folded(typed), _tokens(typed)
    ways: tuple[Callable[[Option], bool], ...] = (
        lambda option: option.value == typed,
        lambda option: folded(option.value) == word,
        lambda option: word in map(folded, spellings(option)),
        lambda option: any(_bare(_tokens(each)) == _bare(tokens) for each in spellings(option)),
        lambda option: any(_is_loosely(tokens, _tokens(each)) for each in spellings(option)),
        lambda option: any(_is_loosely(tokens, _tokens(_ASIDE.sub("", each))) for each in spellings(option)),
    )
    for way in ways if tokens else ways[:3]:
        if found := [option.value for option in options if way(option)]:
            return None if found[1:] else found[0]
    return None


def spellings(option: Option) -> Iterator[str]:
    yield option.value
    if option.label:
        yield from (option.label.en, option.label.ru)


def _tokens(text: str) -> list[str]:
    """Words and numbers, whatever parts them: ПН-100, ПН 100 and ПН100 are one, while M1-2 and M12 are two."""
    return [token.replace(",", ".") for token in _TOKEN.findall(folded(text[:200]))]


def _bare(tokens: list[str]) -> list[str]:
    return [token.rstrip(".") for token in tokens]


def _is_loosely(typed: list[str], spelled: list[str]) -> bool:
    """Words may be cut short with a point or be in another gender, and a noun and its adjective may change places."""
    is_pair = len(typed) == 2 and sum(bool(_ADJECTIVE.search(token)) for token in spelled) == 1
    orders = (typed, typed[::-1]) if is_pair else (typed,)
    return len(typed) == len(spelled) and any(all(map(_is_form_of, order, _bare(spelled))) for order in orders)


def _is_form_of(typed: str, word: str) -> bool:
    if typed.endswith(".") and len(typed) > 3:
        return word.startswith(typed[:-1])
    return _ADJECTIVE.sub("*", typed.rstrip(".")) == _ADJECTIVE.sub("*", word)
