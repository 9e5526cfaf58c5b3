"""Words in the product's two languages."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Language = Literal["en", "ru"]


@dataclass(frozen=True, slots=True)
class Text:
    """The same thing said in English and in Russian."""

    en: str
    ru: str

    def __call__(self, language: Language) -> str:
        return self.ru if language == "ru" else self.en

    def __reduce__(self) -> tuple[object, ...]:
        """A plan has thousands, and a dataclass's own way of restoring one is slow."""
        return Text, (self.en, self.ru)

    def __str__(self) -> str:
        return self.en

    def __add__(self, other: "Text | str") -> "Text":
        other = as_text(other)
        return Text(self.en + other.en, self.ru + other.ru)

    def __radd__(self, other: str) -> "Text":
        return Text(other + self.en, other + self.ru)

    def format(self, **parts: object) -> "Text":
        """Fill `{placeholders}`; a part that is itself a Text goes in in the matching language."""
        english = {name: part.en if isinstance(part, Text) else part for name, part in parts.items()}
        russian = {name: part.ru if isinstance(part, Text) else part for name, part in parts.items()}
        return Text(self.en.format(**english), self.ru.format(**russian))


def as_text(words: Text | str) -> Text:
    """A Text as it is, or a string that reads the same in both languages."""
    return words if isinstance(words, Text) else Text(words, words)


def joined(separator: str, parts: Iterable[Text | str]) -> Text:
    texts = [as_text(part) for part in parts]
    return Text(separator.join(text.en for text in texts), separator.join(text.ru for text in texts))
