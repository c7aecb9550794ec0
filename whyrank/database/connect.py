"""Decides which server to talk to."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any
from urllib.parse import urlsplit

import neo4j

from whyrank import configuration, progress
from whyrank.configuration import Setting
from whyrank.database.database import Database
from whyrank.errors import DatabaseError, Notice, UsageError, listed
from whyrank.local_neo4j import server as local
from whyrank.local_neo4j.settings import HOST
from whyrank.queries.connection import Connection, PanicError

_LOGIN = "uri", "user", "password", "database"


def connect(
    server: str | neo4j.Driver | Any = None,
    *,
    user: str | None = None,
    password: str | None = None,
    database: str | None = None,
) -> Database:
    """Connect to a `server`: a URI, a `py2neo.Graph`, or a driver, which stays open.

    What is not given, of the URI, `user`, `password` and `database`, comes from `NEO4J_URI`,
    `NEO4J_USERNAME` (or `NEO4J_USER`), `NEO4J_PASSWORD` and `NEO4J_DATABASE`, or else from the
    settings file. So do the default graph and profile. With no URI at all, the server is whyrank's
    own local one, which is started if need be.

    >>> with whyrank.connect() as db:
    ...     db.graph("papers")
    <Graph papers: 7 nodes, 9 edges>
    """
    arguments = {"user": user, "password": password, "database": database}
    given = {name: Setting(value, "") for name, value in arguments.items() if value}
    if isinstance(server, str) and server:
        given["uri"] = Setting(server, "")
    is_object = server and not isinstance(server, str)
    settings = {**configuration.settings(), **given} if is_object else applying(**given)
    values = {name: setting.value for name, setting in settings.items()}
    opened = partial(Database, graph=values.get("graph"), profile=values.get("profile"))
    if is_object:
        return opened(_connection_of(server, values.get("database")))
    if "uri" not in values:
        own = local.LocalServer()
        return opened(_local_connection(own), own)
    try:
        user, password = values.get("user", "neo4j"), values.get("password")
        return opened(Connection.open(values["uri"], user, password, values.get("database")))
    except DatabaseError as error:
        # Its message names the variables.
        if others := [f"{k} from {v.source}" for k, v in _of_flags_or_file(settings).items()]:
            cause = f"{error}\nThese settings apply in place of variables: {listed(others)}."
            error.notices, error.args = (Notice(error.code, cause),), (cause,)
        raise


def applying(**given: Setting) -> dict[str, Setting]:
    """The settings, less those that are meant for another server."""
    settings = {**configuration.settings(), **given}
    if "uri" not in settings:
        for name, (value, source) in _of_flags_or_file(settings).items():
            if name != "password" and value != "neo4j":
                raise UsageError(
                    f"The {name} is {value!r} (from {source}), but the local server has only "
                    "'neo4j'. For a server of your own, set its URI too."
                )
        return {name: setting for name, setting in settings.items() if name not in _LOGIN}
    filed_uri, password = configuration.read_file().get("uri"), settings.get("password")
    is_filed = password and password.source == str(configuration.path())
    if is_filed and filed_uri and _host(filed_uri) != _host(settings["uri"].value):
        progress.log.warning(
            f"The password in {configuration.path()} is for the host of its own uri, and is not "
            "sent to another. Give this one's in NEO4J_PASSWORD."
        )
        del settings["password"]
    return settings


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


def _connection_of(server: Any, database: str | None) -> Connection:
    if isinstance(server, neo4j.Driver):
        addresses = getattr(server, "initial_addresses", None) or [getattr(server, "address", "")]
        return Connection(server, database, address=str(addresses[0]), owns_driver=False)
    if type(server).__module__.startswith("py2neo"):
        profile = server.service.profile
        scheme = ("bolt+s" if profile.verify else "bolt+ssc") if profile.secure else "bolt"
        if profile.protocol != "bolt":
            raise UsageError("This py2neo.Graph talks HTTP. Open it with a bolt:// URI.")
        uri = f"{scheme}://{profile.host}:{profile.port}"
        return Connection.open(uri, profile.user, profile.password, server.name or database)
    raise UsageError(f"Cannot connect to a {type(server).__name__}. Give a URI or a neo4j.Driver.")


def _of_flags_or_file(settings: Mapping[str, Setting]) -> dict[str, Setting]:
    """Other programs share the variables, so those may be set where whyrank has no use for them."""
    return {
        name: setting
        for name in _LOGIN
        if (setting := settings.get(name))
        and setting.source not in ("", *configuration.VARIABLES[name])
    }


def _host(uri: str) -> str | None:
    with suppress(ValueError):
        return urlsplit(uri).hostname
    return None
