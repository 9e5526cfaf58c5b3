"""A whole methodology that is included, and is sound alone, need not be checked again after each keystroke."""

import functools
from collections.abc import Iterator

from poverka.checker import analyse
from poverka.checker.modules import DETAILS
from poverka.checker.names import Declaration, Module
from poverka.checker.session import Session
from poverka.syntax.tree import Source

_Spot = tuple[str, int]
"""A statement's file and offset."""


def vouched(session: Session) -> set[Declaration]:
    """Only its supplied inputs and its details come from the file around it, so those stay to be checked."""
    found: set[Declaration] = set()
    for module, steps in session.included_whole:
        files = {each.name: each.source for each in (*_files(module), *_files(session.modules.get(DETAILS)))}
        leaning = None if session.source in files.values() else _leaning_on_details(module.name, *files.items())
        if leaning is not None:
            found.update(each for each in steps if not each.binding and _spot(each) not in leaning)
    return found


def _files(module: Module | None) -> Iterator[Module]:
    found = [module] if module else []
    for each in found:
        found += dict.fromkeys(o for o in (*each.used.values(), *each.included.values()) if o and o not in found)
        yield each


@functools.lru_cache(maxsize=16)
def _leaning_on_details(name: str, *files: tuple[str, Source]) -> set[_Spot] | None:
    """The statements that are computed from a detail of the whole run; None if the methodology has faults."""
    sources = dict(files)
    analysis = analyse(name, sources[name], sources.get)
    if analysis.errors:
        return None
    steps, root = analysis.session.declarations, analysis.session.scopes[0]
    leaning, size = {each for each in steps if each.kind == "detail" and each.place.scope is root}, 0
    while size < len(leaning):
        size = len(leaning)
        leaning |= {each for each in steps if any(use.node and use.declaration in leaning for use in each.uses)}
    return {*map(_spot, leaning)}


def _spot(step: Declaration) -> _Spot:
    return step.statement.source.file, step.statement.offset
