"""Tells whether a database has changed, by its bookmark.

Bookmarks are only promised to be comparable. Reading a transaction number out of one is a
shortcut that lets the cache survive our own writes; where it fails, the graph is read again.
"""

import base64
from collections.abc import Callable
from typing import NamedTuple, Self

from whyrank.queries.connection import Connection, Row, Statement

_PREFIX = "FB:"
# PackStream's markers for integers of 1, 2, 4 and 8 bytes. Up to 127, the marker is the value.
_INTEGER_SIZES = {0xC8: 1, 0xC9: 2, 0xCA: 4, 0xCB: 8}
# A list of one entry, then that entry's 16-byte database id.
_HEAD, _ID_SIZE = b"\x91\xcc\x10", 16


class Bookmark(NamedTuple):
    """Neo4j's bookmark, with the database that it is from."""

    address: str
    database_id: str
    value: str

    @classmethod
    def of(cls, connection: Connection) -> Self:
        return cls.with_row(connection, Statement("", {}), lambda: None)[0]

    @classmethod
    def with_row(
        cls, connection: Connection, read: Statement, meanwhile: Callable[[], object]
    ) -> tuple[Self, Row]:
        """The `read` shares the round trip. It must return one row, and pass on `id`."""
        row, value = connection.read_with_bookmark(read, meanwhile)
        return cls(connection.address, str(row["id"]), value), row

    def transactions_since(self, earlier: Self) -> int | None:
        """How many transactions lie between two bookmarks, if that can be told."""
        before, after = last_transaction(earlier.value), last_transaction(self.value)
        same_database = self.database_id == earlier.database_id
        return (
            after - before if same_database and before is not None and after is not None else None
        )


def last_transaction(bookmark: str) -> int | None:
    try:
        packed = base64.b64decode(bookmark.removeprefix(_PREFIX), validate=True)
    except ValueError:
        return None
    number = packed[len(_HEAD) + _ID_SIZE :]
    if not (bookmark.startswith(_PREFIX) and packed.startswith(_HEAD) and number):
        return None
    if number[0] in _INTEGER_SIZES:
        return int.from_bytes(number[1 : 1 + _INTEGER_SIZES[number[0]]], signed=True)
    return number[0] if number[0] < 0x80 else None
