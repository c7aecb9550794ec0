"""A Neo4j driver, with errors that name their fix and batches that shrink to fit."""

import copy
import json
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from functools import cached_property
from typing import Any, NamedTuple, Self, TypeVar
from urllib.parse import urlsplit

import neo4j
from neo4j import exceptions

from whyrank import progress
from whyrank.errors import DatabaseError

Row = dict[str, Any]
# What Neo4j has answered, by the statements as JSON.
Answers = dict[str, list[Row]]
T = TypeVar("T")
R = TypeVar("R")

# Seconds for which a server that has answered before may be away, as in a restart.
RETRY_SECONDS = 30.0
# Nodes or edges that one transaction changes, if the server's memory allows.
CHANGES = 10_000
# A cluster's member is read-only while the leader changes, and any other for good.
_RETRY_SECONDS_IF_READ_ONLY = 2.0
# Seconds for which a server may keep silent at a login.
_LOGIN_TIMEOUT, _PROBE_TIMEOUT = 20.0, 3.0
# What it says of a server that it answers to a scheme with this ending.
_SECURITY = {
    "+s": "requires TLS",
    "+ssc": "uses TLS with a certificate that this machine does not trust",
    "": "does not use TLS",
}
_DATABASE_ID = "CALL db.info() YIELD id"
_GOING_DOWN = ("DatabaseUnavailable", "Cluster.NotALeader")
_CANNOT_STORE = ("TransactionLogError", "TransactionCommitFailed")
_PANIC = ("No space left", "critical error, and needs to be restarted")
_OUT_OF_MEMORY = ("MemoryPoolOutOfMemoryError", "TransactionOutOfMemoryError", "OutOfMemoryError")
_READ_ONLY = ("WriteOnReadOnlyAccessDatabase", "ForbiddenOnReadOnlyDatabase")


class Statement(NamedTuple):
    text: str
    parameters: Mapping[str, Any]


class TransactionMemoryError(DatabaseError):
    """The transaction did not fit in the server's memory, and was rolled back."""


class AwayError(DatabaseError):
    """The server is stopped, silent or broken, as opposed to one that refuses something."""


class LostError(AwayError):
    """The server is not there, and nothing was committed."""


class PanicError(AwayError):
    """The database could not write, and takes no transaction until it is started again."""


class ReadOnlyError(DatabaseError):
    """The database, or this user, may not write."""

    code = "read_only"


class ForbiddenError(ReadOnlyError):
    """This user's role lacks a privilege."""


class RefusedError(DatabaseError):
    """Neo4j refused a query. `status` is its status code."""

    def __init__(self, message: str, status: str) -> None:
        super().__init__(message)
        self.status = status


_recorded: ContextVar[Answers | None] = ContextVar("recorded", default=None)
_replayed: ContextVar[Answers | None] = ContextVar("replayed", default=None)


def recording(answers: Answers) -> AbstractContextManager[None]:
    """Inside, what Neo4j answers is added to the `answers`."""
    return _with_value(_recorded, answers)


def replaying(answers: Answers) -> AbstractContextManager[None]:
    """Inside, Neo4j is never asked. What the `answers` lack is an `AwayError` at once."""
    return _with_value(_replayed, answers)


@contextmanager
def _with_value(variable: ContextVar[Answers | None], answers: Answers) -> Iterator[None]:
    token = variable.set(answers)
    try:
        yield
    finally:
        variable.reset(token)


class Connection:
    def __init__(
        self, driver: neo4j.Driver, database: str | None, *, address: str, owns_driver: bool
    ) -> None:
        self.driver = driver
        self.database = database
        self.address = address
        self._owns_driver = owns_driver
        self._has_answered = False
        self._check: Callable[[], None] = lambda: None
        self._transaction: tuple[neo4j.Transaction, threading.Lock] | None = None

    @classmethod
    def open(
        cls, uri: str, user: str, password: str | None, database: str | None, **settings: Any
    ) -> Self:
        """Connect and log in. With no password, the server must not ask for one.

        `settings` are the driver's.
        """
        if "@" in uri:
            raise DatabaseError(
                "The Neo4j URI holds a user or password. "
                "Give those in NEO4J_USERNAME and NEO4J_PASSWORD."
            )
        try:
            if not urlsplit(uri).hostname:
                raise ValueError(uri)
            auth = (user, password) if password else None
            settings |= {"connection_acquisition_timeout": _LOGIN_TIMEOUT}
            driver = neo4j.GraphDatabase.driver(uri, auth=auth, telemetry_disabled=True, **settings)
        except (exceptions.ConfigurationError, ValueError):
            raise DatabaseError(
                f"{uri!r} is not a Neo4j URI. It looks like bolt://localhost:7687 "
                "or neo4j+s://host."
            ) from None
        connection = cls(driver, database, address=uri, owns_driver=True)
        if _replayed.get() is not None:
            return connection
        try:
            connection.run("MATCH (node) RETURN count(node)")  # A failed database refuses this.
        except BaseException as error:
            connection.close()
            if isinstance(error, LostError) and (advice := _scheme_advice(uri, error.__cause__)):
                raise LostError(advice) from error
            raise
        return connection

    def close(self) -> None:
        if self._owns_driver:
            self.driver.close()

    def guarded(self, check: Callable[[], None]) -> Self:
        """The same connection, which calls `check` before each transaction."""
        other = copy.copy(self)
        other._check, other._owns_driver = check, False
        return other

    def run(self, text: str, /, **parameters: Any) -> list[Row]:
        """Run one statement in a transaction of its own."""
        return self.transact(Statement(text, parameters))

    def transact(self, *statements: Statement) -> list[Row]:
        """Run statements as one transaction, and return the rows of the last.

        What the driver calls retryable is tried again, but never a commit that may have happened.
        """
        if self._transaction:
            transaction, turn = self._transaction
            with turn:
                return _rows(transaction, statements)
        replayed, recorded = _replayed.get(), _recorded.get()
        if replayed and (key := _key_of(statements)) in replayed:
            return copy.deepcopy(replayed[key])
        rows = self._retried(lambda session: _transact(session, statements))
        if recorded is not None:
            recorded[_key_of(statements)] = copy.deepcopy(rows)
        return rows

    def atomically(self, work: Callable[[Self], R]) -> R:
        """All that `work` runs on the connection that it is given is one transaction."""

        def attempt(session: neo4j.Session) -> R:
            with session.begin_transaction(timeout=0) as transaction:
                inner = copy.copy(self)
                inner._transaction = transaction, threading.Lock()
                return work(inner)

        return work(self) if self._transaction else self._retried(attempt)

    def change_all(self, match: str, change: str, /, **parameters: Any) -> None:
        """Apply `change` to each `item` that `match` finds, until it finds none.

        `IN TRANSACTIONS` would not do: Neo4j may plan it with `Eager`, and hold every row at once.
        """
        text = (
            f"{match} WITH DISTINCT item LIMIT $most WITH collect(item) AS items "
            f"FOREACH (item IN items | {change}) RETURN size(items) AS changed"
        )
        most = CHANGES
        while True:
            try:
                if self.run(text, most=most, **parameters)[0]["changed"] < most:
                    return
            except TransactionMemoryError:
                if most == 1:
                    raise
                most = max(most // 4, 1)

    @cached_property
    def key_function(self) -> str:
        """id() is deprecated. elementId() will stay, but is several times slower."""
        return "id" if self.understands("RETURN id(null)") else "elementId"

    def understands(self, text: str) -> bool:
        try:
            self.run(f"EXPLAIN {text}")
        except RefusedError as error:
            if not error.status.endswith("SyntaxError"):
                raise
            return False
        return True

    def database_id(self) -> str:
        return str(self.run(_DATABASE_ID)[0]["id"])

    def is_away(self) -> bool:
        """One try, with no wait for a restart. It takes long only where the server is silent."""
        try:
            with self.session() as session:
                session.run("MATCH (node) RETURN count(node)").consume()
        except DatabaseError as error:
            return isinstance(error, AwayError)
        return False

    def read_with_bookmark(self, read: Statement) -> tuple[Row, str]:
        """A read's only row, with the database's `id`, and the bookmark, in one round trip.

        The bookmark changes with every committed write, by anyone.
        """

        def ask(session: neo4j.Session) -> tuple[Row, str]:
            [row] = session.run(f"{_DATABASE_ID} {read[0]}", dict(read[1]))
            return dict(row), " ".join(sorted(session.last_bookmarks().raw_values))

        return self._retried(ask)

    def await_bookmark(self, bookmark: str) -> None:
        """Neo4j gives out a bookmark before its write can be read. This returns once it can."""
        after = neo4j.Bookmarks.from_raw_values(bookmark.split())
        self._retried(lambda session: session.run("RETURN 1").consume(), after)

    @contextmanager
    def session(self, after: neo4j.Bookmarks | None = None) -> Iterator[neo4j.Session]:
        # Reads go to the leader too, so that in a cluster they see our own writes.
        with (
            self.explaining(),
            self.driver.session(
                database=self.database, bookmarks=after, notifications_min_severity="OFF"
            ) as session,
        ):
            yield session

    @contextmanager
    def explaining(self) -> Iterator[None]:
        was_interrupted = _follows_ctrl_c(sys.exception())
        try:
            yield
        except Exception as error:
            # Ctrl-C in the middle of a message makes the driver fail as it cleans up.
            if _follows_ctrl_c(error) and not was_interrupted:
                raise KeyboardInterrupt from None
            if isinstance(error, exceptions.Neo4jError | exceptions.DriverError):
                raise self._explained(error) from error
            raise

    def _retried(
        self, work: Callable[[neo4j.Session], R], after: neo4j.Bookmarks | None = None
    ) -> R:
        if _replayed.get() is not None:
            raise AwayError(
                f"Neo4j at {self.address} does not answer, and the copy on this machine lacks what "
                "this needs, such as a property that was never read. Ask again when it is back."
            )
        pause, waited = 0.05, 0.0
        while True:
            self._check()
            try:
                with self.session(after) as session:
                    result = work(session)
                self._has_answered = True
                return result
            except DatabaseError as error:
                if waited >= self._retry_seconds(error):
                    self._has_answered &= not isinstance(error, LostError)
                    raise
                if isinstance(error, LostError) and waited < 2 <= waited + pause:
                    progress.log.warning(
                        f"Neo4j is away. Waiting up to {RETRY_SECONDS:.0f} s for it."
                    )
            time.sleep(pause)
            pause, waited = min(2 * pause, 1.0), waited + pause

    def _retry_seconds(self, error: DatabaseError) -> float:
        if isinstance(error, LostError):
            return RETRY_SECONDS if self._has_answered else 0
        cause = error.__cause__
        is_retryable = isinstance(cause, exceptions.Neo4jError) and cause.is_retryable()
        if not is_retryable or isinstance(
            error, TransactionMemoryError
        ):  # That needs a smaller batch.
            return 0
        return _RETRY_SECONDS_IF_READ_ONLY if isinstance(error, ReadOnlyError) else RETRY_SECONDS

    def _explained(self, error: exceptions.Neo4jError | exceptions.DriverError) -> DatabaseError:
        if isinstance(error, exceptions.IncompleteCommit):
            return DatabaseError(
                f"Neo4j at {self.address} went away during a commit, which may or may not have "
                "happened. Run the command again."
            )
        code = (error.code or "") if isinstance(error, exceptions.Neo4jError) else ""
        if any(sign in str(error) for sign in _PANIC) or code.endswith(_CANNOT_STORE):
            return PanicError(
                f"Neo4j at {self.address} could not write. Most likely its disk is full. Free "
                "some space and run the command again, which restarts the local server. Restart "
                "a server of your own by a kill: a graceful stop can now damage its log."
            )
        if isinstance(error, exceptions.ConnectionAcquisitionTimeoutError) or _timed_out(error):
            return AwayError(
                f"Neo4j at {self.address} does not answer. It may be frozen or overloaded, "
                "or NEO4J_URI may be wrong."
            )
        if isinstance(error, exceptions.DriverError) and not error.is_retryable():
            return DatabaseError(f"The driver for Neo4j at {self.address} failed: {error}")
        if not isinstance(error, exceptions.Neo4jError) or code.endswith(_GOING_DOWN):
            return LostError(
                f"Cannot reach Neo4j at {self.address}. Is it running, and is NEO4J_URI right? "
                "For the local server, see `whyrank db status`."
            )
        if isinstance(error, exceptions.AuthError) or code.endswith("AuthenticationRateLimit"):
            return DatabaseError(
                f"Neo4j at {self.address} refused the login. "
                "Check NEO4J_USERNAME and NEO4J_PASSWORD."
            )
        if code.endswith("DatabaseNotFound"):
            return DatabaseError(
                f"Neo4j has no database {self.database!r}. Check NEO4J_DATABASE, or unset it."
            )
        if code.endswith("Security.Forbidden"):
            return ForbiddenError(
                f"Neo4j at {self.address} does not allow this user that: {error.message} "
                "Ask for the privilege, or work on the graph's files."
            )
        if code.endswith(_READ_ONLY):
            return ReadOnlyError(
                f"The database at {self.address} is read-only for this user. "
                "Use one that can be written, or work on the graph's files."
            )
        if code.endswith(_OUT_OF_MEMORY):
            return TransactionMemoryError(
                "Neo4j ran out of transaction memory. "
                "Raise its heap, or dbms.memory.transaction.total.max."
            )
        return RefusedError(f"Neo4j refused the request: {error.message}", code)


def _scheme_advice(uri: str, failure: BaseException | None) -> str | None:
    """After a failed connection: the scheme that the server at this host and port wants."""
    parts = urlsplit(uri)
    kind, plus, security = parts.scheme.partition("+")
    asked = plus + security
    # A server may offer both. Nobody who asked for TLS is then told to do without.
    endings = dict.fromkeys([asked, *_SECURITY])
    wanted = next((each for each in endings if _answers(f"bolt{each}://{parts.netloc}")), None)
    if wanted not in (None, asked):
        advice = f"Neo4j at {uri} {_SECURITY[wanted]}. Use {kind}{wanted}://{parts.netloc}"
        return advice + (", which skips that check." if wanted == "+ssc" else ".")
    if wanted == asked and kind == "neo4j" and "routing" in str(failure):
        return (
            f"Neo4j answers at {uri}, but not at the address that it gives for routing. "
            f"Use bolt{asked}://{parts.netloc}."
        )
    return None


def _answers(uri: str) -> bool:
    """It sends no user or password, so a refusal is an answer too."""
    try:
        with neo4j.GraphDatabase.driver(
            uri, auth=None, connection_acquisition_timeout=_PROBE_TIMEOUT
        ) as driver:
            driver.verify_connectivity()
    except Exception as error:  # Another protocol on that port can give any kind.
        return isinstance(error, exceptions.Neo4jError)
    return True


def _follows_ctrl_c(error: BaseException | None) -> bool:
    while error and not isinstance(error, KeyboardInterrupt):
        error = error.__context__
    return error is not None


def _timed_out(error: BaseException | None) -> bool:
    while error and not isinstance(error, TimeoutError):
        error = error.__cause__
    return error is not None


def _key_of(statements: Sequence[Statement]) -> str:
    return json.dumps(statements, default=repr)


def _transact(session: neo4j.Session, statements: Sequence[Statement]) -> list[Row]:
    with session.begin_transaction() as transaction:
        return _rows(transaction, statements)


def _rows(transaction: neo4j.Transaction, statements: Sequence[Statement]) -> list[Row]:
    rows: list[Row] = []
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
        except TransactionMemoryError:
            if len(batch) == 1:
                raise
            size = max(len(batch) // 4, 1)
        else:
            start += len(batch)
