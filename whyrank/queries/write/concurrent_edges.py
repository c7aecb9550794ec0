"""Creates edges in two transactions at once, which share no node.

They can still deadlock on an earlier edge that joins their nodes. Neo4j then rolls one back, and
the connection repeats it.
"""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from whyrank.graph.arrays import Ints
from whyrank.queries.connection import Connection, TooLargeError, in_batches

# Fewer edges are written sooner by one transaction than by six.
LEAST_EDGES = 5000
# Nodes fall into four groups. In each round, one side has these two, and the other side the rest.
_ROUNDS = ((0, 1), (0, 2), (0, 3))

Rows = Sequence[Any]


def rounds(sources: Ints, targets: Ints) -> Iterator[list[Ints]]:
    """The edges that go together: in each round, those of either side."""
    if len(sources) < LEAST_EDGES:
        yield [np.arange(len(sources))]
        return
    ends, is_left = np.array([sources, targets]) % 4, np.ones(len(sources), bool)
    for groups in _ROUNDS:
        inside = np.isin(ends, groups).sum(axis=0)
        yield [np.flatnonzero(is_left & (inside == count)) for count in (2, 0)]
        is_left &= inside == 1


def run(connection: Connection, text: str, sides: Sequence[Rows]) -> None:
    """Run `text` on the `$rows` of each side."""

    def write(rows: Rows) -> None:
        connection.run(text, rows=rows)

    def refused(rows: Rows) -> Rows:
        try:
            write(rows)
        except TooLargeError:
            return rows
        return []

    waiting = [rows for rows in sides if rows]
    if len(waiting) > 1:
        with ThreadPoolExecutor(len(waiting)) as pool:
            waiting = list(pool.map(refused, waiting))
    # What did not fit beside the other side has the server's memory to itself.
    for rows in waiting:
        list(in_batches(rows, len(rows), write))
