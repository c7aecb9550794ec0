"""Decides which server to talk to."""

import os
from contextlib import suppress
from typing import Any

import neo4j

from whyrank.database.database import Database
from whyrank.errors import DatabaseError, UsageError
from whyrank.local_neo4j import server as local
from whyrank.local_neo4j.settings import HOST
from whyrank.queries.connection import Connection, PanicError


def connect(
    server: str | neo4j.Driver | Any = None,
    *,
    user: str | None = None,
    password: str | None = None,
    database: str | None = None,
) -> Database:
    """Connect to a `server`: a URI, a `py2neo.Graph`, or a driver, which stays open.

    With no server, `NEO4J_URI` is used; without that, whyrank's own local one, which is started if
    need be. `user`, `password` and `database` default to `NEO4J_USERNAME` (or `NEO4J_USER`),
    `NEO4J_PASSWORD` and `NEO4J_DATABASE`.

    >>> with whyrank.connect() as db:
    ...     db.graph("papers")
    <Graph papers: 7 nodes, 9 edges>
    """
    server = server or os.environ.get("NEO4J_URI")
    if not server:
        own = local.LocalServer()
        return Database(_local_connection(own), own)

    database = database or os.environ.get("NEO4J_DATABASE") or None
    if isinstance(server, str):
        user = user or os.environ.get("NEO4J_USERNAME") or os.environ.get("NEO4J_USER") or "neo4j"
        password = password or os.environ.get("NEO4J_PASSWORD")
        return Database(Connection.open(server, user, password, database))
    if isinstance(server, neo4j.Driver):
        addresses = getattr(server, "initial_addresses", None) or [getattr(server, "address", "")]
        return Database(Connection(server, database, address=str(addresses[0]), owns_driver=False))
    if type(server).__module__.startswith("py2neo"):
        profile = server.service.profile
        scheme = ("bolt+s" if profile.verify else "bolt+ssc") if profile.secure else "bolt"
        if profile.protocol != "bolt":
            raise UsageError("This py2neo.Graph talks HTTP. Open it with a bolt:// URI.")
        uri = f"{scheme}://{profile.host}:{profile.port}"
        return Database(
            Connection.open(uri, profile.user, profile.password, server.name or database)
        )
    raise UsageError(f"Cannot connect to a {type(server).__name__}. Give a URI or a neo4j.Driver.")


def local_failure(own: local.LocalServer) -> str | None:
    """Why the local server has failed, if it has. A full disk can keep that from its log."""
    if not (cause := own.failure()) and (running := own.running()):
        try:
            _opened(own, running).close()
        except DatabaseError as error:
            return str(error)
    return cause


def _local_connection(own: local.LocalServer) -> Connection:
    running = own.start()
    with suppress(PanicError):
        if not own.failure():
            return _opened(own, running)
    return _opened(own, own.revive(running))


def _opened(own: local.LocalServer, running: local.Running) -> Connection:
    """It follows a server that comes back on another port."""

    def resolve(_: object) -> list[tuple[str, int]]:
        return [(HOST, (own.running() or running).ports.bolt)]

    return Connection.open(running.uri, local.USER, own.password, "neo4j", resolver=resolve)
