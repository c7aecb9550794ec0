"""Lets one load or drop of a graph run at a time, on whatever machines they are."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from whyrank import progress
from whyrank.errors import DatabaseError
from whyrank.queries.connection import Connection


@contextmanager
def write_lock(connection: Connection, name: str) -> Iterator[None]:
    """Holds a unique node in a transaction that never commits.

    A second holder waits for the first. Neo4j ends the transaction of a client that dies, so no
    lock outlives its process, and nothing is left behind.
    """
    if not connection.run("SHOW CONSTRAINTS YIELD name WHERE name = 'whyrank_turn'"):
        connection.run(
            "CREATE CONSTRAINT whyrank_turn IF NOT EXISTS "
            "FOR (turn:_WhyrankTurn) REQUIRE turn.graph IS UNIQUE"
        )
    holding = connection.session()
    session = holding.__enter__()
    try:
        with connection.explaining(), progress.task(f"Waiting for other writers of {name}"):
            transaction = session.begin_transaction(timeout=0)
            transaction.run("CREATE (:_WhyrankTurn {graph: $name})", name=name).consume()
        yield
    finally:
        # The work is done or has failed by now. A lost connection has released the lock anyway.
        with suppress(DatabaseError):
            holding.__exit__(None, None, None)
