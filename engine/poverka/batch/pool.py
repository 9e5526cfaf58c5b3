"""One piece of work for many items, on several cores, with memory that does not grow with their number."""

import os
import signal
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_FEWEST_FOR_A_POOL = 200
"""Starting the processes takes about as long as judging this many small files."""
_CHUNK = 25
_MOST_PROCESSES = 16


def each_result(work: Callable[[Item], Result], items: Sequence[Item], processes: int | None) -> Iterator[Result]:
    """In the order of the items. With None, there is a process for each core."""
    processes = min(processes or _cores(), _MOST_PROCESSES)
    return map(work, items) if processes < 2 or len(items) < _FEWEST_FOR_A_POOL else _pooled(work, items, processes)


def _pooled(work: Callable[[Item], Result], items: Sequence[Item], processes: int) -> Iterator[Result]:
    import multiprocessing
    from concurrent.futures import Future, ProcessPoolExecutor

    # Spawned everywhere: Windows has nothing else, and a fork would copy the progress bar's thread.
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _adopt, (work,))
    waiting: deque[Future[list[Result]]] = deque()
    try:
        for start in range(0, len(items), _CHUNK):
            waiting.append(pool.submit(_work_on, items[start : start + _CHUNK]))
            if len(waiting) > 2 * processes:
                yield from waiting.popleft().result()
        while waiting:
            yield from waiting.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


_adopted: list[Callable[[Any], Any]] = []
"""In a process of the pool, its work."""


def _adopt(work: Callable[[Item], Result]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _adopted.append(work)


def _work_on(items: Sequence[Item]) -> list[Any]:
    return [_adopted[0](item) for item in items]


def _cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1
