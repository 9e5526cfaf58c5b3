"""Classes of plain data that share their methods: generating each class's own takes a millisecond at every start."""

import operator
from collections.abc import Callable
from dataclasses import FrozenInstanceError, dataclass
from typing import TYPE_CHECKING, ClassVar, dataclass_transform

_set = object.__setattr__


class Fields:
    """Like a dataclass, but its class costs nothing to make. A field that is not given stays in the class.

    One that is made often is also a `dataclass(eq=False, repr=False)`, for a quicker constructor of its own.
    """

    __slots__ = ()
    __match_args__: ClassVar[tuple[str, ...]] = ()
    _values: ClassVar[Callable[[object], object]]

    def __init_subclass__(cls) -> None:
        names = tuple(dict.fromkeys((*cls.__match_args__, *cls.__annotations__)))
        cls.__match_args__, cls._values = names, operator.attrgetter("__class__", *names)  # type: ignore[misc]

    if not TYPE_CHECKING:

        def __init__(self, *values, **named):
            names = self.__match_args__
            for number, value in enumerate(values):
                _set(self, names[number], value)
            if named:
                vars(self).update(named)

    def __eq__(self, other: object) -> bool:
        return type(self) is type(other) and type(self)._values(self) == type(self)._values(other)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{n}={getattr(self, n)!r}' for n in self.__match_args__)})"


@dataclass_transform(frozen_default=True)
class Frozen(Fields):
    """A true dataclass, which `replace` and Pydantic can take."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.__doc__ = cls.__doc__ or cls.__name__  # The one that `dataclass` would write is slow to make.
        dataclass(init=False, repr=False, eq=False)(cls)

    def __hash__(self) -> int:
        return hash(type(self)._values(self))

    if not TYPE_CHECKING:

        def __setattr__(self, name, value):
            raise FrozenInstanceError(f"cannot assign to field {name!r}")
