"""Writes of scores, result edges and rates. They change no graph, so the cache can stay."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from whyrank.queries.catalog.entry import Entry
from whyrank.queries.connection import Connection, Row, Statement
from whyrank.queries.read.cache import Cache

# Makes each transaction change something, so that it is sure to count. It also locks the entry.
_TOUCH = "MATCH (e:_WhyrankGraph {name: $name}) SET e.revision = coalesce(e.revision, 0) + 1"


class ResultWrites:
    def __init__(self, connection: Connection, entry: Entry) -> None:
        self.connection = connection
        self.entry = entry
        self.commits = 0

    def run(self, text: str, /, **parameters: Any) -> list[Row]:
        return self.transact(Statement(text, parameters))

    def transact(self, *statements: Statement) -> list[Row]:
        rows = self.connection.transact(Statement(_TOUCH, {"name": self.entry.name}), *statements)
        self.commits += 1
        return rows


@contextmanager
def result_writes(cache: Cache, entry: Entry) -> Iterator[ResultWrites]:
    """Carry the cache across the writes made inside, if they are provably the only ones.

    Neo4j numbers each commit that changes something, and each new property key. Several new keys
    can share one number, so with more than one the count proves nothing.
    """
    connection = cache.connection
    with cache.writing(entry.name):
        before, keys_before = cache.bookmarks.now(), _property_keys(connection)
        writes = ResultWrites(connection, entry)
        yield writes
        new_keys, after = _property_keys(connection) - keys_before, cache.bookmarks.now()
        is_countable = new_keys <= 1 and not entry.is_in_file  # That has no entry to touch.
        if is_countable and after.transactions_since(before) == writes.commits + new_keys:
            cache.carry(before, after)


def _property_keys(connection: Connection) -> int:
    text = "CALL db.propertyKeys() YIELD propertyKey RETURN count(*) AS keys"
    return int(connection.run(text)[0]["keys"])
