"""Tells whether a database has changed, by its bookmark.

Bookmarks are only promised to be comparable. Reading a transaction number out of one is a
shortcut that lets the cache survive our own writes; where it fails, the graph is read again.
"""

import base64
import time
from contextlib import suppress
from typing import NamedTuple, Self

from whyrank.queries.connection import Connection, ForbiddenError, RefusedError, Row, Statement

# No database is stopped, restored and started in fewer seconds.
_QUICKEST_RESTORE = 1.0
_SERVER = "CALL dbms.info() YIELD id CALL dbms.components() YIELD edition RETURN id, edition"
_SERVER_START = (
    "CALL dbms.queryJmx('java.lang:type=Runtime') YIELD attributes "
    "RETURN toString(attributes.StartTime.value) AS time"
)
_DATABASE_START = (
    "SHOW DATABASES YIELD databaseID, lastStartTime WHERE databaseID = $id "
    "RETURN toString(max(lastStartTime)) AS time"
)
_PREFIX = "FB:"
# PackStream's markers for integers of 1, 2, 4 and 8 bytes. Up to 127, the marker is the value.
_INTEGER_SIZES = {0xC8: 1, 0xC9: 2, 0xCA: 4, 0xCB: 8}
# A list of one entry, then that entry's 16-byte database id.
_HEAD, _ID_SIZE = b"\x91\xcc\x10", 16


class Bookmark(NamedTuple):
    """Neo4j's bookmark, with the server and the database that it is from.

    Transaction numbers repeat after a restore, so they count only since the database `started`.
    """

    server_id: str
    database_id: str
    started: str
    value: str

    def transactions_since(self, earlier: Self) -> int | None:
        """How many transactions lie between two bookmarks, if that can be told."""
        before, after = last_transaction(earlier.value), last_transaction(self.value)
        is_same_run = self._replace(value=earlier.value) == earlier
        return after - before if is_same_run and before is not None and after is not None else None


class Bookmarks:
    """Gives a bookmark only once all that it stands for can be read."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._last: tuple[float, Bookmark] | None = None

    def now(self) -> Bookmark:
        return self.with_row(Statement("", {}))[0]

    def with_row(self, read: Statement) -> tuple[Bookmark, Row]:
        """The `read` shares the round trip. It must return one row, and pass on `id`."""
        last, asked = self._last, time.time()  # A monotonic clock may rest while a machine sleeps.
        row, value = self._connection.read_with_bookmark(read)
        if last and 0 <= time.time() - last[0] < _QUICKEST_RESTORE:
            bookmark = last[1]._replace(database_id=row["id"], value=value)
        else:
            server_id, started = self._run_of(row["id"])
            bookmark = Bookmark(server_id, row["id"], started, value)
        if not last or bookmark != last[1]:
            self._connection.await_bookmark(value)
        self._last = asked, bookmark
        return bookmark, row

    def _run_of(self, database_id: str) -> tuple[str, str]:
        """A hosted server may refuse these questions."""
        server: Row = {}
        with suppress(ForbiddenError, RefusedError):
            server = self._connection.run(_SERVER)[0]
        with suppress(ForbiddenError, RefusedError):
            # Only Enterprise restarts a database alone, and to ask for that takes long at first.
            text = _SERVER_START if server.get("edition") == "community" else _DATABASE_START
            server |= self._connection.run(text, id=database_id)[0]
        return server.get("id", ""), server.get("time") or ""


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
