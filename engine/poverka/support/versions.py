"""A software version, compared part by part as whole numbers."""

import functools


@functools.total_ordering
class Version:
    __slots__ = ("parts", "text")

    def __init__(self, text: str) -> None:
        self.text = text
        parts = [int(part) for part in text.split(".")]
        while parts and parts[-1] == 0:
            parts.pop()
        self.parts = tuple(parts)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Version) and self.parts == other.parts

    def __lt__(self, other: "Version") -> bool:
        return self.parts < other.parts

    def __hash__(self) -> int:
        return hash(self.parts)

    def __str__(self) -> str:
        return self.text
