"""Runs procedures on one stored graph."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from neo4j import graph as entities
from neo4j.spatial import Point
from neo4j.time import Date, DateTime, Duration, Time
from neo4j.types import UnsupportedType
from neo4j.vector import Vector

from whyrank import limits
from whyrank.errors import DatabaseError, NodeError, Notice
from whyrank.graph.lookup import Node as Found
from whyrank.graph.lookup import one_among
from whyrank.queries.catalog import services
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.connection import Connection, Row
from whyrank.queries.procedures.procedures import procedure

_CANDIDATES = 2000
_TOKEN_IN_URL = re.compile(r"&token=[^&\s]*")


def call(connection: Connection, entry: Entry, name: str, /, **given: Any) -> list[Row]:
    """The procedure's rows, holding the driver's own nodes and relationships."""
    arguments = _arguments(connection, entry, name, given)
    limits.check_steps(arguments.get("hops"), "number of hops")
    if is_live := "token" in arguments:
        arguments |= services.arguments(connection, arguments["service"], arguments["token"])
    try:
        return connection.run(entry.rendered(procedure(name).text, arguments), **arguments)
    except DatabaseError as error:
        if is_live:  # Neo4j quotes the URL, and so do the driver's errors behind ours.
            is_unreachable = "Cannot load from URL" in str(error)
            advice = " Is `whyrank serve` running there?" if is_unreachable else ""
            said = _TOKEN_IN_URL.sub("", str(error)) + advice
            error.args, error.notices = (said,), (Notice(error.code, said),)
            error.__cause__ = error.__context__ = None
        raise


def for_browser(connection: Connection, entry: Entry, name: str, /, **given: Any) -> str:
    """The procedure with its values, to paste into Neo4j Browser. It holds no token."""
    arguments = _arguments(connection, entry, name, given)
    return procedure(name).with_values(entry, arguments | {"token": ""})


def plain(value: Any, entry: Entry) -> Any:
    """A result value as JSON-ready Python: nodes and relationships become dictionaries."""
    if isinstance(value, entities.Node):
        properties = plain(dict(value), entry)
        for key in () if entry.attachment else ("id", "name"):
            properties.pop(key, None)
        id_, name = entry.identify(value)
        return {
            "id": id_,
            "type": entry.type_of(value.labels),
            "name": name,
            "properties": properties,
        }
    if isinstance(value, entities.Relationship):
        source, target = (entry.identify(node)[0] for node in value.nodes)
        ends = {"source": source, "target": target}
        return {**ends, "type": value.type, "properties": plain(dict(value), entry)}
    if isinstance(value, dict):
        return {key: plain(item, entry) for key, item in value.items()}
    if isinstance(value, list):
        return [plain(item, entry) for item in value]
    if isinstance(value, bytes | bytearray):
        return list(value)
    if isinstance(value, Vector):
        return value.to_native()
    if isinstance(value, UnsupportedType):
        raise DatabaseError(f"The driver cannot read a value of the type {value.name}.")
    if isinstance(value, Date | DateTime | Time | Duration | Point):
        return str(value)
    # What is left, the driver could not read.
    return value if isinstance(value, str | int | float | None) else "(a date beyond years 1-9999)"


def resolve(connection: Connection, entry: Entry, references: Iterable[str]) -> list[str]:
    """The ids of the nodes referred to by id or by name."""
    references = [str(reference) for reference in references]
    lookup = entry.rendered("MATCH (node:@graph) WHERE @id(node) IN $ids RETURN @id(node) AS id")
    ids = {row["id"] for row in connection.run(lookup, ids=references)}
    return [ref if ref in ids else _named(connection, entry, ref) for ref in references]


def _named(connection: Connection, entry: Entry, reference: str) -> str:
    # Shorter and shorter beginnings, so that a typo still finds candidates to suggest.
    for length in (len(reference), len(reference) // 2, 1):
        rows = call(connection, entry, "find", text=reference[: length or 1], limit=_CANDIDATES)
        if nodes := [plain(row["node"], entry) for row in rows]:
            found = [Found(*(str(node[key]) for key in Found._fields)) for node in nodes]
            return one_among(reference, found).id
    raise NodeError(f"No node has the id or name {reference!r}.")


def _arguments(
    connection: Connection, entry: Entry, name: str, given: Mapping[str, Any]
) -> dict[str, Any]:
    arguments = procedure(name).arguments(given)
    for key, parameter in procedure(name).parameters.items():
        if parameter.kind == "nodes":
            arguments[key] = resolve(connection, entry, arguments[key])
    return arguments
