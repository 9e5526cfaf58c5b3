"""Frozen dataclasses that share their methods: generating each class's own takes a millisecond at every start."""

from dataclasses import FrozenInstanceError, dataclass
from typing import TYPE_CHECKING, dataclass_transform


@dataclass_transform(frozen_default=True)
class Frozen:
    def __init_subclass__(cls) -> None:
        cls.__doc__ = cls.__doc__ or cls.__name__  # The one that `dataclass` would write is slow to make.
        dataclass(init=False, repr=False, eq=False)(cls)

    if not TYPE_CHECKING:

        def __init__(self, *values, **named):
            vars(self).update(zip(self.__match_args__, values, strict=False), **named)

        def __eq__(self, other):
            names = self.__match_args__
            return type(self) is type(other) and all(getattr(self, name) == getattr(other, name) for name in names)

        def __hash__(self):
            return hash(tuple(getattr(self, name) for name in self.__match_args__))

        def __repr__(self):
            return f"{type(self).__name__}({', '.join(f'{n}={getattr(self, n)!r}' for n in self.__match_args__)})"

        def __setattr__(self, name, value):
            raise FrozenInstanceError(f"cannot assign to field {name!r}")
