"""Reads in chunks, by Neo4j's own keys of the nodes, which hold for this one extraction."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from typing import Any

import numpy as np

from whyrank import progress
from whyrank.graph.arrays import Ints
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.connection import Connection, Row, TransactionMemoryError, in_batches

CHUNK = 25_000


class KeyedReader:
    def __init__(self, connection: Connection, entry: Entry) -> None:
        self.connection, self.entry = connection, entry

    def keys(self, text: str, **parameters: Any) -> list[Any]:
        """From a query that returns `collect(@key(node)) AS keys`."""
        try:
            return list(self.query(text, **parameters)[0]["keys"])
        except TransactionMemoryError:  # Row by row is slower, and takes no transaction memory.
            rows = self.query(text.replace("collect(@key(node))", "@key(node)"), **parameters)
            return [row["keys"] for row in rows]

    def query(self, text: str, **parameters: Any) -> list[Row]:
        query = self.entry.rendered(text, parameters, self.connection.key_function)
        return self.connection.run(query, **parameters)

    def chunks(
        self, text: str, keys: list[Any], advance: progress.Advance, **parameters: Any
    ) -> Iterator[Row]:
        def fetch(first: int) -> list[list[Row]]:
            chunk = keys[first : first + CHUNK]
            return list(
                in_batches(chunk, CHUNK, lambda part: self.query(text, keys=part, **parameters))
            )

        # The server works on two chunks while a third is taken apart here.
        firsts = range(0, len(keys), CHUNK)
        with ThreadPoolExecutor(2) as pool:
            waiting = deque(pool.submit(fetch, first) for first in firsts[:2])
            for first in firsts:
                parts = waiting.popleft().result()
                if first + 2 * CHUNK < len(keys):
                    waiting.append(pool.submit(fetch, first + 2 * CHUNK))
                yield from chain.from_iterable(parts)
                advance(min(CHUNK, len(keys) - first))


def index_of(keys: list[Any]) -> Callable[[list[Any]], Ints]:
    """A function from Neo4j's keys to their positions among these, or to -1."""
    if not keys or isinstance(keys[0], str) or max(keys) > 20 * len(keys):
        positions = {key: position for position, key in enumerate(keys)}
        return lambda wanted: np.array([positions.get(key, -1) for key in wanted], np.int32)
    table = np.full(max(keys) + 2, -1, np.int32)
    table[keys] = np.arange(len(keys))
    return lambda wanted: table.take(np.fromiter(wanted, np.int64, len(wanted)), mode="clip")
