"""An application's own data in a journal: dicts and lists that save each change, or refuse it."""

import json
from collections.abc import Callable, Mapping
from typing import Any

from poverka.errors import PoverkaError
from poverka.text import Text


def plain_extras(extras: Mapping[str, object]) -> dict[str, Any]:
    """As they will be read back."""
    try:
        plain: dict[str, Any] = json.loads(json.dumps(dict(extras), allow_nan=False))
    except (TypeError, ValueError, RecursionError) as error:
        raise PoverkaError(
            Text("extras must be JSON data: ", "extras должны быть данными JSON: ") + str(error)
        ) from None
    return plain


class Extras:
    def __init__(self, plain: dict[str, Any], save: Callable[[dict[str, Any]], None]) -> None:
        self._saved, self._save = json.dumps(plain), save
        self.tree: dict[str, Any] = self._watched(plain)

    def replace(self, extras: Mapping[str, object]) -> None:
        plain = plain_extras(extras)
        self.change(self.tree, lambda: _fill(self.tree, plain))

    def change(self, node: Any, action: Callable[[], object]) -> object:
        before = node.copy()
        try:
            result = action()
            plain = plain_extras(self.tree)
            if (text := json.dumps(plain)) != self._saved:
                self._save(plain)
                self._saved = text
        except BaseException:
            _fill(node, before)
            raise
        _fill(node, self._watched_items(node))
        return result

    def _watched(self, value: object) -> Any:
        if not isinstance(value, dict | list | tuple) or getattr(value, "owner", None) is self:
            return value
        node = (_Dict if isinstance(value, dict) else _List)(self._watched_items(value))
        node.owner = self
        return node

    def _watched_items(self, node: Any) -> Any:
        if isinstance(node, dict):
            return {key: self._watched(value) for key, value in node.items()}
        return [self._watched(value) for value in node]


def _fill(node: Any, items: Any) -> None:
    if isinstance(node, dict):
        dict.clear(node)
        dict.update(node, items)
    else:
        list.__setitem__(node, slice(None), items)


class _Dict(dict[str, Any]):
    owner: Extras

    def setdefault(self, key: str, default: Any = None) -> Any:
        if key not in self:
            self[key] = default
        return self[key]

    def __reduce__(self) -> tuple[object, ...]:
        return dict, (dict(self),)


class _List(list[Any]):
    owner: Extras

    def __reduce__(self) -> tuple[object, ...]:
        return list, (list(self),)


def _save_after(kind: type, names: str) -> None:
    def saving(plain: Callable[..., object]) -> Callable[..., object]:
        return lambda node, *given, **named: node.owner.change(node, lambda: plain(node, *given, **named))

    for name in ("__setitem__", "__delitem__", "clear", "pop", *names.split()):
        setattr(kind, name, saving(getattr(kind, name)))


_save_after(_Dict, "__ior__ popitem update")
_save_after(_List, "__iadd__ __imul__ append extend insert remove reverse sort")
