"""Stores scores as a node property, with a `_WhyrankProperty` node that says how they were made."""

import json
from collections.abc import Mapping
from typing import Any

from whyrank import progress
from whyrank.errors import DatabaseError, UsageError
from whyrank.graph import quoting
from whyrank.graph.settings import Settings
from whyrank.queries.catalog import catalog
from whyrank.queries.catalog.entry import OVERLAY_TYPES, Entry
from whyrank.queries.catalog.rows import WrittenProperty
from whyrank.queries.connection import Connection, Statement, in_batches
from whyrank.queries.read.handles import match_handle, node_handles
from whyrank.queries.write import tiers
from whyrank.queries.write.result_writes import ResultWrites

BATCH = 10_000

# By node id: a score, the number of a group, or those of several patterns.
Scores = Mapping[str, float | list[int]]
_RECORD = "MERGE (p:_WhyrankProperty {graph: $graph, name: $name}) SET p += $values"


def written_properties(connection: Connection, graph: str) -> list[WrittenProperty]:
    rows = connection.run(
        "MATCH (p:_WhyrankProperty {graph: $graph}) "
        "RETURN p {.name, .nodes, .written_at, .complete, .settings} AS record ORDER BY p.name",
        graph=graph,
    )
    return [row["record"] | {"settings": json.loads(row["record"]["settings"])} for row in rows]


def forget_results(connection: Connection, graph: str) -> None:
    connection.run("MATCH (r:_WhyrankProperty|_WhyrankOverlay {graph: $g}) DELETE r", g=graph)


def erase_results(connection: Connection, entry: Entry) -> None:
    """Take all that whyrank wrote off an attached graph. With nothing there, it does not write."""
    erase_from_nodes(connection, entry.name, entry.pattern)
    for kind in OVERLAY_TYPES:
        edges = f"MATCH ()-[gone:{kind} {{graph: $graph}}]->()"
        _erase(connection, edges, "DELETE gone", graph=entry.name)


def erase_from_nodes(connection: Connection, graph: str, pattern: str) -> None:
    for name in (quoting.name(p["name"]) for p in written_properties(connection, graph)):
        nodes = f"MATCH (gone:{pattern}) WHERE gone.{name} IS NOT NULL"
        _erase(connection, nodes, f"REMOVE gone.{name}")
    _erase(connection, *tiers.clearing(pattern))


def _erase(connection: Connection, match: str, removal: str, **parameters: Any) -> None:
    if connection.run(f"{match} RETURN 1 LIMIT 1", **parameters):
        connection.run_batched(f"{match} CALL (gone) {{ {removal} }}", **parameters)


def write_scores(writes: ResultWrites, name: str, scores: Scores, settings: Settings) -> int:
    """Make `scores` the only values of the property, and return how many nodes took one.

    Up to one batch is a single transaction. Beyond that, `complete` is false until the end.
    """
    entry = writes.entry
    holders = _holders(writes.connection, entry, name)
    handles = node_handles(writes.connection, entry, scores)
    values = dict.fromkeys(holders) | {handles[id_]: scores[id_] for id_ in handles}
    rows = [[handle, value] for handle, value in values.items()]
    assign = (
        f"UNWIND $rows AS row {match_handle(entry, 'node', 'row[0]')} "
        f"SET node.{quoting.name(name)} = row[1] RETURN count(row[1]) AS written"
    )
    facts = {"settings": json.dumps(settings), "written_at": catalog.now(), "nodes": len(scores)}

    def record(*, complete: bool) -> Statement:
        state = facts | {"complete": complete}
        return Statement(_RECORD, {"graph": entry.name, "name": name, "values": state})

    with progress.task(f"Writing {name}", len(rows)) as advance:

        def write(batch: Any) -> int:
            state = record(complete=not batch or batch[-1] is rows[-1])
            result = writes.transact(state, Statement(assign, {"rows": batch}))
            advance(len(batch))
            return int(result[0]["written"])

        return sum(in_batches(rows, BATCH, write)) if rows else write(rows)


def _holders(connection: Connection, entry: Entry, name: str) -> list[str]:
    """The handles of the nodes that have the property now, given that it is ours to overwrite."""
    if not name.strip() or "\0" in name:
        raise UsageError("Name the property to write, as in --write olap_score.")
    attachment = entry.attachment
    ours = (
        [*attachment.keys.values(), *attachment.captions.values()] if attachment else ["id", "name"]
    )
    if name in ours or name in entry.layout.text_properties:
        raise DatabaseError(f"{name!r} holds the nodes' own text. Choose another property.")
    holders: list[str] = connection.run(
        f"MATCH (node:{entry.pattern}) WHERE node.{quoting.name(name)} IS NOT NULL "
        f"RETURN collect({'elementId(node)' if attachment else 'node.id'}) AS handles"
    )[0]["handles"]
    if holders and all(p["name"] != name for p in written_properties(connection, entry.name)):
        raise DatabaseError(
            f"{len(holders):,} nodes of {entry.name!r} have a property {name!r} that whyrank did "
            "not write, so it will not overwrite it. Choose another property."
        )
    return holders
