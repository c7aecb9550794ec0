"""Writes that leave every graph's nodes, edges and text alone, and so need not cost an export."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from whyrank.queries.cache import Cache
from whyrank.queries.catalog import Entry
from whyrank.queries.connection import Connection, Row, Statement
from whyrank.queries.stamps import Stamp

# Makes each transaction change something, so that it is sure to count. It also locks the entry.
_TOUCH = "MATCH (e:_WhyrankGraph {name: $name}) SET e.revision = coalesce(e.revision, 0) + 1"


class SideWrites:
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
def side_writes(cache: Cache, entry: Entry) -> Iterator[SideWrites]:
    """Carry the cache across the writes made inside, if they are provably the only ones.

    Neo4j numbers each commit that changes something, and each new property key. Several new keys
    can share one number, so with more than one the count proves nothing.
    """
    connection = cache.connection
    with cache.writing(entry.name):
        before, keys_before = Stamp.of(connection), _property_keys(connection)
        writes = SideWrites(connection, entry)
        yield writes
        new_keys, after = _property_keys(connection) - keys_before, Stamp.of(connection)
        if new_keys <= 1 and after.transactions_since(before) == writes.commits + new_keys:
            cache.carry(before, after)


def _property_keys(connection: Connection) -> int:
    text = "CALL db.propertyKeys() YIELD propertyKey RETURN count(*) AS keys"
    return int(connection.run(text)[0]["keys"])
