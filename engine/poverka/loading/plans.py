"""Getting a methodology's plan, from the cache or from the checker."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from poverka.errors import MethodError, PoverkaError
from poverka.loading.released import is_shipped_today
from poverka.loading.sources import Finder, finder_beside, read_source
from poverka.plan.model import Plan
from poverka.plan.storage import parse_plan, plan_bytes
from poverka.shipped import SUFFIX
from poverka.support import cache, limits
from poverka.syntax.tree import Source
from poverka.text import Text

if TYPE_CHECKING:
    from poverka.checker import Analysis


def analyse_file(path: Path, text: str | None = None) -> "Analysis":
    """Check a file or, for an editor, the unsaved `text` of it."""
    from poverka.checker import analyse

    if text is not None and len(text) > limits.METHOD_BYTES.most:
        raise PoverkaError(f"{path}: " + limits.METHOD_BYTES.refusal)
    return analyse(
        path.stem, read_source(path) if text is None else Source(str(path), text, is_saved=False), finder_beside(path)
    )


def plan_of_file(path: Path) -> Plan:
    return _plan(path.stem, read_source(path), finder_beside(path))


def plan_of_sources(main: str, sources: Mapping[str, str]) -> Plan:
    """From the texts that a record or a journal holds, and from nothing else."""

    def find(name: str) -> Source | None:
        return Source(f"{name}{SUFFIX}", sources[name]) if name in sources else None

    return _plan(main, find(main) or Source(main, ""), find)


def _plan(name: str, source: Source, find: Finder) -> Plan:
    plan = _cached_or_checked(name, source, find)
    plan.methodology = replace(plan.methodology, shipped=is_shipped_today(plan.methodology))
    return plan


def _cached_or_checked(name: str, source: Source, find: Finder) -> Plan:
    if cached := cache.fetch("plan", name, source.text):
        plan = parse_plan(cached)
        used = ((find(other), text) for other, text in plan.methodology.sources.items() if other != name)
        if all(found and found.text == text for found, text in used) and "details" in plan.methodology.sources:
            return plan
    from poverka.checker import analyse

    analysis = analyse(name, source, find)
    if analysis.errors:
        raise MethodError(analysis.errors)
    if analysis.module.statements[0].kind == "library":
        cause = Text(
            "this is a library; only a methodology can be run", "это библиотека; выполнить можно только методику"
        )
        raise PoverkaError(f"{source.file}: " + cause)
    plan = analysis.plan()
    cache.store(plan_bytes(plan), "plan", name, source.text)
    return plan
