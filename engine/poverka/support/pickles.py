"""Pickles for the cache, which hold nothing that executes."""

import io
import pickle
from collections.abc import Iterable


class _Reader(pickle.Unpickler):
    known: dict[tuple[str, str], type]

    def find_class(self, module: str, name: str) -> type:
        if kind := self.known.get((module, name)):
            return kind
        raise pickle.UnpicklingError(f"{module}.{name} has no place here")


def unpickled(content: bytes, classes: Iterable[type]) -> object:
    """Only plain data and these classes are built. Raises UnpicklingError for any other."""
    reader = _Reader(io.BytesIO(content))
    reader.known = {(kind.__module__, kind.__name__): kind for kind in classes}
    return reader.load()
