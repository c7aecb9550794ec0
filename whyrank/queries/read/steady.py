"""Reads a graph in several transactions, without mixing two loads of it."""

from collections.abc import Callable
from typing import TypeVar

from whyrank.errors import WhyrankError
from whyrank.queries.catalog import catalog
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.connection import Connection
from whyrank.queries.read.bookmarks import Bookmarks

T = TypeVar("T")


def steadily(
    connection: Connection, bookmarks: Bookmarks, name: str | None, read: Callable[[Entry], T]
) -> T:
    """A reading that a load overtakes is begun again."""

    def is_overtaken(entry: Entry) -> bool:
        bookmarks.now()  # A commit of which the reading saw a part can then be seen whole.
        now = catalog.finished(connection, entry.name)
        return (now.version, now.job) != (entry.version, entry.job)

    while True:
        entry = catalog.finished(connection, name)
        try:
            result = read(entry)
        except WhyrankError:
            if not is_overtaken(entry):
                raise
        else:
            if not is_overtaken(entry):
                return result
