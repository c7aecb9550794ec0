"""Keeps a running service in the catalog, and the cached graphs valid across that."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from whyrank import progress
from whyrank.errors import DatabaseError
from whyrank.queries.catalog import catalog, services
from whyrank.queries.connection import AwayError, Connection, ReadOnlyError
from whyrank.queries.read.cache import Cache

# In seconds: between two looks at the catalog, and for Neo4j to answer when the service ends.
_PAUSE, _GRACE = 10.0, 3.0


@contextmanager
def announced(cache: Cache, address: str, port: int, read: str, full: str | None) -> Iterator[None]:
    service = services.Service(address, read, catalog.now("microseconds"))
    stopped = threading.Event()

    def write(change: Callable[[Connection, services.Service], bool]) -> None:
        before = cache.bookmarks.now()
        if change(cache.connection, service):
            after = cache.bookmarks.now()
            if after.transactions_since(before) == 1:  # So nobody else wrote.
                cache.carry(before, after)

    def keep() -> None:
        """The node goes when a database is emptied, imported anew or restored."""
        while not stopped.wait(_PAUSE):
            with suppress(DatabaseError):
                if not services.is_registered(cache.connection, address):
                    write(services.register)
        with suppress(DatabaseError):
            write(services.unregister)

    keeper, may_write = threading.Thread(target=keep, daemon=True), True
    with services.filed(cache.connection, service, port, full):
        try:
            write(services.register)
        except AwayError:
            pass  # The keeper registers it once Neo4j is back.
        except DatabaseError as error:  # All else that the service does needs no write.
            may_write = not isinstance(error, ReadOnlyError)
            cause = error if may_write else "The database is read-only."
            progress.log.warning(f"Browser and dashboards cannot look the service up. {cause}")
        if may_write:
            keeper.start()
        try:
            yield
        finally:
            stopped.set()
            if may_write:
                keeper.join(_GRACE)
