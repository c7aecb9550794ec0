"""The one batched writer that every loader feeds, and its reverse."""

from collections.abc import Iterable, Sequence
from typing import Any

from whyrank import progress
from whyrank.errors import DatabaseError, InputError
from whyrank.graph import quoting
from whyrank.graph.records import EdgeBatch, NodeBatch
from whyrank.queries import catalog
from whyrank.queries.catalog import Entry
from whyrank.queries.connection import Connection, in_batches

DELETE_BATCH = 10_000
# Neo4j's index holds keys of about 8 kB.
MAX_ID_BYTES = 8000


def check_storable(node_types: Iterable[str], ids: Iterable[str]) -> None:
    """Refuse before writing what Neo4j would refuse halfway."""
    for node_type in node_types:
        if node_type.startswith((catalog.GRAPH_LABEL_PREFIX, catalog.OWN_LABEL_PREFIX)):
            raise InputError(f"The node type {node_type!r} begins like whyrank's own labels.")
    for id_ in ids:
        if len(id_) > MAX_ID_BYTES // 4 and len(id_.encode()) > MAX_ID_BYTES:
            raise InputError(f"The id {id_[:40]!r}… is longer than {MAX_ID_BYTES:,} bytes.")


def claim_label(connection: Connection, entry: Entry) -> None:
    """Make sure that a later drop of this new graph cannot take anyone else's nodes."""
    if connection.run(f"MATCH (node:{entry.pattern}) RETURN 1 LIMIT 1"):
        raise DatabaseError(
            f"Nodes that whyrank did not load carry the label {entry.label}. Choose another name."
        )


def create_constraint(connection: Connection, entry: Entry) -> None:
    connection.run(
        f"CREATE CONSTRAINT {_constraint(entry)} IF NOT EXISTS "
        f"FOR (node:{entry.pattern}) REQUIRE node.id IS UNIQUE"
    )


def drop_constraint(connection: Connection, entry: Entry) -> None:
    connection.run(f"DROP CONSTRAINT {_constraint(entry)} IF EXISTS")


def write_nodes(
    connection: Connection, entry: Entry, batches: Iterable[NodeBatch], total: int, *, merge: bool
) -> None:
    with progress.task("Writing nodes", total) as advance:
        for node_type, rows in batches:
            _write(
                connection,
                f"{'MERGE' if merge else 'CREATE'} (node:{entry.pattern} {{id: row.id}}) "
                f"SET node:{quoting.name(node_type)}, node += row.properties, "
                "node.name = coalesce(row.name, node.name, row.id)",
                rows,
            )
            advance(len(rows))


def write_edges(
    connection: Connection, entry: Entry, batches: Iterable[EdgeBatch], total: int, *, merge: bool
) -> None:
    with progress.task("Writing edges", total) as advance:
        for edge_type, rows in batches:
            arrow = "-" if merge and edge_type in entry.layout.symmetric else "->"
            _write(
                connection,
                f"MATCH (source:{entry.pattern} {{id: row[0]}}) "
                f"MATCH (target:{entry.pattern} {{id: row[1]}}) "
                f"{'MERGE' if merge else 'CREATE'} "
                f"(source)-[edge:{quoting.name(edge_type)}]{arrow}(target) SET edge += row[2]",
                rows,
            )
            advance(len(rows))


def delete_nodes(connection: Connection, entry: Entry) -> None:
    """Edges go first, so that no transaction has to hold all those of a hub."""
    nodes = f"(node:{entry.pattern})"
    with progress.task(f"Deleting {entry.name}"):
        for match in (f"{nodes}-[gone]->()", f"{nodes}<-[gone]-()", f"{nodes} WITH node AS gone"):
            # Batches inside the server need an auto-commit transaction.
            with connection.session() as session:
                session.run(
                    f"MATCH {match} CALL (gone) {{ DETACH DELETE gone }} "
                    f"IN TRANSACTIONS OF {DELETE_BATCH} ROWS"
                ).consume()


def _write(connection: Connection, body: str, rows: Sequence[Any]) -> None:
    text = f"UNWIND $rows AS row {body}"
    for _ in in_batches(rows, len(rows), lambda batch: connection.run(text, rows=batch)):
        pass


def _constraint(entry: Entry) -> str:
    return quoting.name(f"whyrank_{entry.label}_id")
