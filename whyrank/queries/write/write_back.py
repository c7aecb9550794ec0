"""Stores results: scores as a node property, tiers as labels, and edges as relationships.

A catalog node says how each was made. Only what whyrank wrote is ever replaced or removed. The
relationship types begin with `_WHYRANK`, and no extraction or procedure follows them.
"""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from whyrank import progress
from whyrank.errors import DatabaseError, UsageError, listed
from whyrank.graph import quoting
from whyrank.graph.settings import Origin, Settings, made_by
from whyrank.queries.catalog import catalog, ledger
from whyrank.queries.catalog.entry import OVERLAY_TYPES, TIER_LABELS, Entry
from whyrank.queries.catalog.rows import WrittenOverlay
from whyrank.queries.connection import (
    CHANGES,
    Connection,
    Statement,
    TransactionMemoryError,
    in_batches,
)
from whyrank.queries.read.node_lookup import element_ids
from whyrank.queries.read.written_values import NodeValue, ledger_of, values_of, written_names
from whyrank.queries.write.result_writes import ResultWrites

# Up to this many changes are one transaction.
AT_ONCE = 100_000

# By node id: a score, the number of a group, or those of several patterns.
Scores = Mapping[str, float | list[int]]
_RECORD = "MERGE (p:_WhyrankProperty {graph: $graph, name: $name}) SET p += $values"
OVERLAY_RECORD = "MERGE (o:_WhyrankOverlay {graph: $graph, name: $name}) SET o += $values"
_OWNER = "MATCH (e:_WhyrankGraph {name: $graph})"
# Where each tier ends: as a share of the ranking, and at the latest.
_SHARES, _LAST_RANKS = (0.1, 0.3, 0.6, 1.0), (10, 100, 1000, 10_000)
# An edge as [source id, target id, properties].
Overlay = Sequence[Sequence[Any]]


def write_scores(
    writes: ResultWrites, name: str, scores: Scores, settings: Settings, origin: Origin
) -> int:
    """Make `scores` the only values of the property, and return how many nodes took one.

    Where that takes several transactions, `complete` is false until the last.
    """
    connection, entry = writes.connection, writes.entry
    old = _replaceable(connection, entry, name)
    keys = element_ids(connection, entry, scores)
    new = [NodeValue(keys[id_], id_, score) for id_, score in scores.items() if id_ in keys]
    changes = {each.element_id: [each.element_id, each.value, None] for each in old}
    for key, _, score in new:
        changes.setdefault(key, [key, None, None])[2] = score
    rows = list(changes.values())
    # In one text, so that a release that knows no origin replaces both.
    made = json.dumps({**settings, "origin": origin})
    facts = {"settings": made, "about": made_by(settings), "nodes": len(new)}

    def record(*, complete: bool) -> Statement:
        state = facts | {"written_at": catalog.now(), "complete": complete}
        return Statement(_RECORD, {"graph": entry.name, "name": name, "values": state})

    def write(batch: Sequence[Any], *first: Statement) -> int:
        written = writes.transact(*first, _assignment(entry.pattern, name, batch))[0]["written"]
        advance(len(batch))
        return int(written)

    entered = ledger.additions(entry, name, ledger_of(name, new))
    with progress.task(f"Writing {name}", len(rows)) as advance:
        if len(rows) <= AT_ONCE:
            with suppress(TransactionMemoryError):
                outdated = ledger.removals(connection, entry, name)
                return write(rows, *outdated, *entered, record(complete=True))
        backfill_ledger(connection, entry, name)
        outdated = ledger.removals(connection, entry, name)
        ledger.apply(writes.transact, entered)
        total = sum(in_batches(rows, CHANGES, lambda part: write(part, record(complete=False))))
        ledger.apply(writes.transact, [record(complete=True), *outdated])
        return total


def backfill_ledger(connection: Connection, entry: Entry, name: str) -> None:
    """Gives a ledger to values that were written before there were any."""
    if not ledger.exists(connection, entry, name) and (
        ours := values_of(connection, entry, name)[0]
    ):
        ledger.extend(connection, entry, ledger_of(name, ours), name)


def erase_results(connection: Connection, entry: Entry, kept: Entry | None = None) -> None:
    """Take all that whyrank wrote off an attached graph, or off its nodes that `kept` lacks.

    With nothing there, it does not write.
    """
    nodes = f"{entry.pattern}&!({kept.pattern})" if kept else entry.pattern
    for name in written_names(connection, entry.name):
        backfill_ledger(
            connection, entry, name
        )  # What is left would no longer be told by its number.
        _remove(connection, nodes, name, values_of(connection, entry, name)[0])
    edges = [f"MATCH ()-[item:{kind} {{graph: $graph}}]->()" for kind in OVERLAY_TYPES]
    for match, change in clearing(nodes), *((e, "DELETE item") for e in edges if not kept):
        if connection.run(f"{match} RETURN 1 LIMIT 1", graph=entry.name):
            connection.change_all(match, change, graph=entry.name)


def forgetting(graph: str) -> Statement:
    text = "MATCH (record:_WhyrankProperty|_WhyrankOverlay {graph: $graph}) DELETE record"
    return Statement(text, {"graph": graph})


def _remove(connection: Connection, nodes: str, name: str, ours: list[NodeValue]) -> None:
    rows = [[each.element_id, each.value, None] for each in ours]
    list(
        in_batches(rows, CHANGES, lambda part: connection.transact(_assignment(nodes, name, part)))
    )


def match_node(pattern: str, node: str, element_id: str) -> str:
    return f"MATCH ({node}) WHERE elementId({node}) = {element_id} AND {node}:{pattern}"


def _assignment(nodes: str, name: str, rows: Sequence[Any]) -> Statement:
    """A row is an element id, the value that was seen there, and the new one.

    Neo4j locks the node before it reads the value, so one that was set meanwhile stays.
    """
    value = f"node.{quoting.name(name)}"
    text = (
        f"UNWIND $rows AS row {match_node(nodes, 'node', 'row[0]')} "
        f"SET {value} = CASE WHEN {value} IS NULL OR {value} = row[1] THEN row[2] ELSE {value} END "
        f"RETURN count(CASE WHEN {value} = row[2] THEN 1 END) AS written"
    )
    return Statement(text, {"rows": rows})


def _replaceable(connection: Connection, entry: Entry, name: str) -> list[NodeValue]:
    """The nodes that have the property now, given that all its values are ours."""
    if not name.strip() or "\0" in name:
        raise UsageError("Name the property to write, such as olap_score.")
    attachment = entry.attachment
    reserved = (
        [*attachment.keys.values(), *attachment.captions.values()] if attachment else ["id", "name"]
    )
    if name in reserved or name in entry.layout.text_properties:
        raise DatabaseError(f"{name!r} holds the nodes' own text. Choose another property.")
    ours, others = values_of(connection, entry, name)
    if others:
        raise DatabaseError(
            f"In {entry.name!r}, {name!r} has values that whyrank did not write and will not "
            f"overwrite, on {listed((each.id for each in others), 3)}. "
            "Choose another property, or remove those values."
        )
    return ours


def clearing(pattern: str) -> tuple[str, str]:
    """A clause that matches the tiered nodes as `item`, and one that takes their tiers off."""
    either, every = "|".join(TIER_LABELS), ":".join(TIER_LABELS)
    return f"MATCH (item:({either})&{pattern})", f"REMOVE item:{every}"


def tiered_property(connection: Connection, entry: Entry) -> str | None:
    rows = connection.run(f"{_OWNER} RETURN e.tiers AS property", graph=entry.name)
    return rows[0]["property"] if rows else None


def update_tiers(writes: ResultWrites, property_: str, ranked_ids: Sequence[str] | None) -> None:
    """Browser can size nodes only by label. With no ids, this property's tiers are removed."""
    entry = writes.entry
    if ranked_ids is None and tiered_property(writes.connection, entry) != property_:
        return
    ids = list(ranked_ids or ())[: _LAST_RANKS[-1]]
    found = element_ids(writes.connection, entry, ids)
    ends = np.minimum(np.ceil(np.multiply(_SHARES, len(ranked_ids or ()))), _LAST_RANKS).astype(int)
    writes.transact(
        Statement(" ".join(clearing(entry.pattern)), {}),
        *(
            Statement(
                f"UNWIND $keys AS key {match_node(entry.pattern, 'node', 'key')} SET node:{label}",
                {"keys": [found.get(id_) for id_ in ids[start:end]]},
            )
            for label, start, end in zip(TIER_LABELS, [0, *ends], ends, strict=False)
        ),
        Statement(
            f"{_OWNER} SET e.tiers = $name",
            {"graph": entry.name, "name": property_ if ids else None},
        ),
    )


def check_overlay_name(name: str) -> None:
    if not name.strip() or len(name) > 200:
        raise UsageError("Give the result a name of up to 200 characters, such as my_result.")


def write_overlay(
    writes: ResultWrites, kind: str, name: str, edges: Overlay, settings: Settings
) -> int:
    """Replace the overlay of this name in one transaction, and return its number of edges."""
    check_overlay_name(name)
    entry = writes.entry
    keys = {"graph": entry.name, "name": name}
    found = element_ids(writes.connection, entry, {end for edge in edges for end in edge[:2]})
    values = {
        "type": kind,
        "edges": len(edges),
        "written_at": catalog.now(),
        "settings": json.dumps(settings),
        "complete": None,  # A write of many lists may have left these two.
        "generation": None,
    }
    rows = writes.transact(
        *(
            Statement(f"MATCH ()-[old:{old} {{graph: $graph, name: $name}}]->() DELETE old", keys)
            for old in OVERLAY_TYPES
        ),
        Statement(OVERLAY_RECORD, {**keys, "values": values}),
        Statement(
            f"UNWIND $rows AS row {match_node(entry.pattern, 'source', 'row[0]')} "
            f"{match_node(entry.pattern, 'target', 'row[1]')} "
            f"CREATE (source)-[edge:{kind} {{graph: $graph, name: $name}}]->(target) "
            "SET edge += row[2] RETURN count(edge) AS written",
            {**keys, "rows": [[found.get(s), found.get(t), facts] for s, t, facts in edges]},
        ),
    )
    return int(rows[0]["written"])


def overlays(connection: Connection, entry: Entry) -> list[WrittenOverlay]:
    rows = connection.run(
        "MATCH (o:_WhyrankOverlay {graph: $graph}) "
        "RETURN o {.name, .type, .edges, .written_at, .settings, "
        "complete: coalesce(o.complete, true)} AS record ORDER BY o.name",
        graph=entry.name,
    )
    records = (row["record"] | {"settings": json.loads(row["record"]["settings"])} for row in rows)
    return [record | {"cypher": _shown(entry, record)} for record in records]


def _shown(entry: Entry, record: WrittenOverlay) -> str:
    keys = quoting.literal({"graph": entry.name, "name": record["name"]})
    if record["settings"].get("method") in ("recommend", "similar"):
        shown = "node, other" if entry.attachment else "node.name, other.name"
        return (
            f"MATCH (node)-[r:{record['type']} {keys}]->(other) "
            f"RETURN {shown}, r.rank, r.score ORDER BY elementId(node), r.rank LIMIT 100"
        )
    return f"MATCH path = ()-[:{record['type']} {keys}]->() RETURN path"
