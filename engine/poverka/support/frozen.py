"""Classes of plain data that share their methods: generating each class's own takes a millisecond at every start."""

from dataclasses import FrozenInstanceError, dataclass
from typing import TYPE_CHECKING, ClassVar, dataclass_transform

_set = object.__setattr__


class Fields:
    """Like a dataclass, but its class costs nothing to make. A field that is not given stays in the class."""

    __match_args__: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        cls.__match_args__ = tuple(cls.__annotations__)  # type: ignore[misc]

    if not TYPE_CHECKING:

        def __init__(self, *values, **named):
            names = self.__match_args__
            for number, value in enumerate(values):
                _set(self, names[number], value)
            if named:
                vars(self).update(named)

    def __eq__(self, other: object) -> bool:
        names = self.__match_args__
        return type(self) is type(other) and all(getattr(self, name) == getattr(other, name) for name in names)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{n}={getattr(self, n)!r}' for n in self.__match_args__)})"


@dataclass_transform(frozen_default=True)
class Frozen(Fields):
    """A true dataclass, which `replace` and Pydantic can take."""

    def __init_subclass__(cls) -> None:
        cls.__doc__ = cls.__doc__ or cls.__name__  # The one that `dataclass` would write is slow to make.
        dataclass(init=False, repr=False, eq=False)(cls)

    def __hash__(self) -> int:
        return hash(tuple(getattr(self, name) for name in self.__match_args__))

    if not TYPE_CHECKING:

        def __setattr__(self, name, value):
            raise FrozenInstanceError(f"cannot assign to field {name!r}")
