"""The base of all that a plan is made of."""

from collections.abc import Iterator
from typing import ClassVar, dataclass_transform

NODES: dict[str, type["Node"]] = {}


@dataclass_transform()
class Node:
    """Like a dataclass, but its class costs nothing to make: starting is most of a run's time."""

    __match_args__: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        cls.__match_args__ = tuple(cls.__annotations__)  # type: ignore[misc]
        NODES[cls.__name__] = cls

    def __init__(self, *parts: object, **named: object) -> None:
        self.__dict__.update(zip(self.__match_args__, parts, strict=False), **named)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __repr__(self) -> str:
        return f"{type(self).__name__}{tuple(vars(self).values())}"


def every_node(part: object) -> Iterator[Node]:
    """The nodes in a node or in a list, at any depth."""
    waiting = [part]
    while waiting:
        if isinstance(item := waiting.pop(), Node):
            yield item
            waiting += vars(item).values()
        elif isinstance(item, list):
            waiting += item
