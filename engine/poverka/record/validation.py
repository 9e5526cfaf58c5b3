"""Pydantic's validator of a record. Deriving its schema takes longer than using it, so that is kept in the cache."""

import contextlib
import dataclasses
import functools
import pickle
from typing import TYPE_CHECKING, Any, cast

from poverka.record import model, outline
from poverka.support import cache
from poverka.support.pickles import unpickled

if TYPE_CHECKING:
    from pydantic_core import CoreSchema, SchemaValidator

PARTS = [
    k for part in (model, outline) for k in vars(part).values() if isinstance(k, type) and dataclasses.is_dataclass(k)
]
"""The classes that a record is made of."""


@functools.cache
def validator(kind: type) -> "SchemaValidator":
    from pydantic_core import SchemaValidator, __version__

    key = "schema", kind.__name__, __version__
    if cached := cache.fetch(*key):
        with contextlib.suppress(pickle.UnpicklingError):
            return SchemaValidator(cast("CoreSchema", unpickled(cached, (kind, list, *PARTS))))
    from pydantic import TypeAdapter

    schema = TypeAdapter[Any](kind).core_schema
    with contextlib.suppress(pickle.PicklingError, AttributeError):
        cache.store(pickle.dumps(_bare(schema), protocol=5), *key)
    return SchemaValidator(schema)


def _bare(schema: object) -> object:
    """Without the functions that only a JSON Schema needs."""
    if isinstance(schema, dict):
        return {key: _bare(part) for key, part in schema.items() if key != "metadata"}
    return [*map(_bare, schema)] if isinstance(schema, list) else schema
