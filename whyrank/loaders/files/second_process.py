"""Parses a large file in a second process, while this one stores what has been parsed so far."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, nullcontext
from itertools import islice
from typing import Any, NamedTuple

from whyrank import progress
from whyrank.graph.records.state import LoadState, Skipped
from whyrank.loaders.files.input_file import InputFile
from whyrank.processes import in_second_process

Row = tuple[Any, ...]
Parser = Callable[[InputFile, LoadState], Iterable[Row]]

# For a smaller file, starting the process takes longer than it saves.
LARGE = 8 << 20
_ROWS_AT_ONCE = 200


class _Parcel(NamedTuple):
    rows: list[Row]
    bytes_read: int
    skipped: list[Skipped]


def parsed(parser: Parser, file: InputFile, load: LoadState) -> Iterator[Row]:
    """What `parser` yields, perhaps as plain tuples. It may tell `load` only what it skips."""
    if (size := file.path.stat().st_size) < LARGE or (os.cpu_count() or 1) < 2:
        yield from parser(file, load)
        return
    with (
        progress.task(f"Reading {file.name}", size) as advance,
        closing(in_second_process(_parcels, parser, file)) as parcels,
    ):
        for rows, bytes_read, skipped in parcels:
            advance(bytes_read)
            for more in skipped:
                load.skipped.setdefault(more.reason, Skipped(more.reason, 0, more.first))
                load.skipped[more.reason].count += more.count
            yield from rows


def _parcels(parser: Parser, file: InputFile) -> Iterator[_Parcel]:
    load, amounts = LoadState(), list[int]()
    rows, is_done = map(tuple, parser(file, load)), False
    while not is_done:
        with progress.reporting_to(lambda *_: nullcontext(amounts.append)):
            some = list(islice(rows, _ROWS_AT_ONCE))
        yield _Parcel(some, sum(amounts), list(load.skipped.values()))
        amounts.clear()
        load.skipped.clear()
        is_done = not some
