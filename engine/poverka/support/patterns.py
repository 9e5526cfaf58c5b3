"""Regular expressions that are compiled when they are first used: most are for spellings that one run never meets."""

import re
from typing import cast


class _Deferred:
    def __init__(self, text: str, flags: int) -> None:
        self._source = text, flags

    def __getattr__(self, name: str) -> object:
        return vars(self).setdefault(name, getattr(re.compile(*self._source), name))


def deferred_pattern(text: str, flags: int = 0) -> re.Pattern[str]:
    """Use it by its methods: the functions of `re` do not take it."""
    return cast("re.Pattern[str]", _Deferred(text, flags))
