"""The base of all that a plan is made of."""

from collections.abc import Iterator
from typing import dataclass_transform

from poverka.support.frozen import Fields

NODES: list[type["Node"]] = []


@dataclass_transform()
class Node(Fields):
    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        NODES.append(cls)


def every_node(part: object) -> Iterator[Node]:
    """The nodes in a node or in a list, at any depth."""
    waiting = [part]
    while waiting:
        if isinstance(item := waiting.pop(), Node):
            yield item
            waiting += vars(item).values()
        elif isinstance(item, list):
            waiting += item
