"""A batch for an application: a record or a fault for each file or dict."""

import logging
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from poverka.batch.folders import data_files, unread_notice
from poverka.batch.pool import each_result
from poverka.data.lab import Lab, read_lab
from poverka.errors import PoverkaError
from poverka.method import Data, FilePath, Method
from poverka.record import Record
from poverka.record.storage import read_record
from poverka.text import Text


@dataclass(frozen=True, slots=True)
class Judged:
    """It has a record or an error, and never both."""

    data: Mapping[str, object] | Path
    record: Record | None
    error: PoverkaError | None


def run_batch(
    method: Method,
    data: Iterable[Data] | FilePath,
    *,
    as_printed: bool = False,
    previous: Record | FilePath | None = None,
    lab: FilePath | None = None,
    processes: int | None = 1,
    warn: Callable[[Text], object] | None = None,
) -> Iterator[Judged]:
    """Judge dicts, files and the data files of folders, in their order. One that has a fault stops no other.

    Raises PoverkaError at once for a bad `lab`, `previous` or folder. What a folder holds besides data is told to
    `warn`, or else to the logger `poverka`.
    """
    own = [Path(each) for each in (lab, previous) if isinstance(each, str | os.PathLike)]
    items: list[Mapping[str, object] | Path] = []
    for each in [data] if isinstance(data, str | os.PathLike | Mapping) else data:
        if isinstance(each, str | os.PathLike):
            files, unread = data_files([Path(each)], own)
            items += files
            if unread:
                (warn or logging.getLogger("poverka").warning)(unread_notice(unread))
        else:
            items.append(each)
    earlier = read_record(Path(previous)) if isinstance(previous, str | os.PathLike) else previous
    judge = partial(_judged, method, as_printed, earlier, read_lab(Path(lab)) if lab else None)
    return each_result(judge, items, processes)


def _judged(
    method: Method, as_printed: bool, previous: Record | None, lab: Lab | None, data: Mapping[str, object] | Path
) -> Judged:
    try:
        return Judged(data, method.run(data, as_printed=as_printed, previous=previous, lab=lab), None)
    except PoverkaError as error:
        return Judged(data, None, error)
