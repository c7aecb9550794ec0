"""Lets one load or drop of a graph run at a time, on whatever machines they are."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from whyrank import progress
from whyrank.errors import DatabaseError
from whyrank.queries.catalog import indexes
from whyrank.queries.connection import Connection


@contextmanager
def write_lock(connection: Connection, name: str) -> Iterator[Connection]:
    """Holds a unique node in a transaction that never commits.

    A second holder waits for the first. Neo4j ends the transaction of a client that dies, so no
    lock outlives its process, and nothing is left behind. A restart ends it too, and the
    connection that is given then refuses to go on.
    """
    indexes.warn(indexes.create(connection, indexes.FOR_THE_LOCK))
    holding, asking = connection.session(), threading.Lock()
    session = holding.__enter__()

    def check() -> None:
        try:
            with asking, connection.explaining():
                transaction.run("RETURN 1").consume()
        except DatabaseError as error:
            raise DatabaseError(
                f"The lock on graph {name!r} was lost, as when Neo4j restarts, so another writer "
                "may have begun. Run the command again."
            ) from error

    try:
        with connection.explaining(), progress.task(f"Waiting for other writers of {name}"):
            transaction = session.begin_transaction(timeout=0)
            transaction.run("CREATE (:_WhyrankTurn {graph: $name})", name=name).consume()
        yield connection.guarded(check)
    finally:
        # The work is done or has failed by now. A lost connection has released the lock anyway.
        with suppress(DatabaseError):
            holding.__exit__(None, None, None)
