"""A Neo4j driver, with errors that name their fix and batches that shrink to fit."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, Self, TypeVar
from urllib.parse import urlsplit

import neo4j
from neo4j import exceptions

from whyrank.errors import DatabaseError

Row = dict[str, Any]
T = TypeVar("T")
R = TypeVar("R")

_DEADLOCK_RETRIES = 5
_OUT_OF_MEMORY = ("MemoryPoolOutOfMemoryError", "TransactionOutOfMemoryError", "OutOfMemoryError")
_READ_ONLY = ("WriteOnReadOnlyAccessDatabase", "ForbiddenOnReadOnlyDatabase", "Security.Forbidden")


class Statement(NamedTuple):
    text: str
    parameters: Mapping[str, Any]


class TooLargeError(DatabaseError):
    """The transaction did not fit in the server's memory, and was rolled back."""


class ReadOnlyError(DatabaseError):
    """The database, or this user, may not write."""


class RefusedError(DatabaseError):
    """Neo4j refused a query. `code` is its status code."""

    def __init__(self, message: str, code: str) -> None:
        super().__init__(message)
        self.code = code


class Connection:
    def __init__(
        self, driver: neo4j.Driver, database: str | None, *, address: str, owns_driver: bool
    ) -> None:
        self.driver = driver
        self.database = database
        self.address = address
        self._owns_driver = owns_driver

    @classmethod
    def open(cls, uri: str, user: str, password: str | None, database: str | None) -> Self:
        """Connect and log in. With no password, the server must not ask for one."""
        if "@" in uri:
            raise DatabaseError(
                "The Neo4j URI holds a user or password. "
                "Give those in NEO4J_USERNAME and NEO4J_PASSWORD."
            )
        try:
            if not urlsplit(uri).hostname:
                raise ValueError(uri)
            auth = (user, password) if password else None
            driver = neo4j.GraphDatabase.driver(uri, auth=auth, telemetry_disabled=True)
        except (exceptions.ConfigurationError, ValueError):
            raise DatabaseError(
                f"{uri!r} is not a Neo4j URI. It looks like bolt://localhost:7687 "
                "or neo4j+s://host."
            ) from None
        connection = cls(driver, database, address=uri, owns_driver=True)
        try:
            connection.run("RETURN 1")
        except BaseException:
            connection.close()
            raise
        return connection

    def close(self) -> None:
        if self._owns_driver:
            self.driver.close()

    def run(self, text: str, /, **parameters: Any) -> list[Row]:
        """Run one statement in a transaction of its own."""
        return self.transact(Statement(text, parameters))

    def transact(self, *statements: Statement) -> list[Row]:
        """Run statements as one transaction, and return the rows of the last.

        A lost connection is not retried: whether the commit happened is then unknown.
        """
        with self.session() as session:
            for attempt in range(_DEADLOCK_RETRIES):
                try:
                    return _transact(session, statements)
                except exceptions.TransientError as error:
                    if "Deadlock" not in (error.code or ""):
                        raise
                    time.sleep(0.05 * 2**attempt)
            return _transact(session, statements)

    def database_id(self) -> str:
        return str(self.run("CALL db.info() YIELD id")[0]["id"])

    def bookmark(self) -> str:
        """Changes with every committed write, by anyone."""
        with self.session() as session:
            session.run("RETURN 1").consume()
            return " ".join(sorted(session.last_bookmarks().raw_values))

    @contextmanager
    def session(self) -> Iterator[neo4j.Session]:
        # Reads go to the leader too, so that in a cluster they see our own writes.
        try:
            with self.driver.session(
                database=self.database, notifications_min_severity="OFF"
            ) as session:
                yield session
        except (exceptions.Neo4jError, exceptions.DriverError) as error:
            raise self._explained(error) from error

    def _explained(self, error: Exception) -> DatabaseError:
        if not isinstance(error, exceptions.Neo4jError):
            return DatabaseError(
                f"Cannot reach Neo4j at {self.address}. Is it running, and is NEO4J_URI right? "
                "For the local server, see `whyrank db status`."
            )
        code = error.code or ""
        if isinstance(error, exceptions.AuthError) or code.endswith("AuthenticationRateLimit"):
            return DatabaseError(
                f"Neo4j at {self.address} refused the login. "
                "Check NEO4J_USERNAME and NEO4J_PASSWORD."
            )
        if code.endswith("DatabaseNotFound"):
            return DatabaseError(
                f"Neo4j has no database {self.database!r}. Check NEO4J_DATABASE, or unset it."
            )
        if code.endswith(_READ_ONLY):
            return ReadOnlyError(
                f"The database at {self.address} is read-only for this user. "
                "Use one that can be written, or work on files with --file."
            )
        if code.endswith(_OUT_OF_MEMORY):
            return TooLargeError(
                "Neo4j ran out of transaction memory. "
                "Raise its heap, or dbms.memory.transaction.total.max."
            )
        return RefusedError(f"Neo4j refused the request: {error.message}", code)


def _transact(session: neo4j.Session, statements: Sequence[Statement]) -> list[Row]:
    rows: list[Row] = []
    with session.begin_transaction() as transaction:
        for text, parameters in statements:
            rows = [dict(record) for record in transaction.run(text, dict(parameters))]
    return rows


def in_batches(items: Sequence[T], size: int, work: Callable[[Sequence[T]], R]) -> Iterator[R]:
    """Do `work` batch by batch, with smaller batches where the server runs out of memory."""
    start = 0
    while start < len(items):
        batch = items[start : start + size]
        try:
            yield work(batch)
        except TooLargeError:
            if len(batch) == 1:
                raise
            size = max(len(batch) // 4, 1)
        else:
            start += len(batch)
