"""Decides which server to talk to."""

import os

import neo4j

from whyrank.database.database import Database
from whyrank.errors import UsageError
from whyrank.queries.connection import Connection
from whyrank.server import local


def connect(
    server: str | neo4j.Driver | None = None,
    *,
    user: str | None = None,
    password: str | None = None,
    database: str | None = None,
) -> Database:
    """Connect to a URI, or through an open driver, which then stays the caller's to close.

    With no server, `NEO4J_URI` is used; without that, whyrank's own local one, which is started
    if need be. `user`, `password` and `database` default to `NEO4J_USERNAME`, `NEO4J_PASSWORD`
    and `NEO4J_DATABASE`.
    """
    server = server or os.environ.get("NEO4J_URI")
    if not server:
        own = local.LocalServer()
        return Database(Connection.open(own.start().uri, local.USER, own.password, "neo4j"))

    database = database or os.environ.get("NEO4J_DATABASE") or None
    if isinstance(server, str):
        user = user or os.environ.get("NEO4J_USERNAME") or "neo4j"
        password = password or os.environ.get("NEO4J_PASSWORD")
        return Database(Connection.open(server, user, password, database))
    if isinstance(server, neo4j.Driver):
        addresses = getattr(server, "initial_addresses", None) or [getattr(server, "address", "")]
        return Database(Connection(server, database, address=str(addresses[0]), owns_driver=False))
    raise UsageError(f"Cannot connect to a {type(server).__name__}. Give a URI or a neo4j.Driver.")
