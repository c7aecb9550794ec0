"""Results that are edges, such as an explanation's flows, stored beside a graph's own edges.

Their relationship types begin with `_WHYRANK`, and no extraction or procedure follows them.
"""

import json
from collections.abc import Sequence
from typing import Any

from whyrank.errors import UsageError
from whyrank.graph import quoting
from whyrank.graph.settings import Settings
from whyrank.queries.catalog import catalog
from whyrank.queries.catalog.entry import OVERLAY_TYPES, Entry
from whyrank.queries.catalog.rows import WrittenOverlay
from whyrank.queries.connection import Connection, Statement
from whyrank.queries.read.handles import match_handle, node_handles
from whyrank.queries.write.result_writes import ResultWrites

# An edge as [source id, target id, properties].
Overlay = Sequence[Sequence[Any]]


def write_overlay(
    writes: ResultWrites, kind: str, name: str, edges: Overlay, settings: Settings
) -> int:
    """Replace the overlay of this name in one transaction, and return its number of edges."""
    if not name.strip() or len(name) > 200:
        raise UsageError("Give the result a name of up to 200 characters, as in --write my_result.")
    entry = writes.entry
    keys = {"graph": entry.name, "name": name}
    handles = node_handles(writes.connection, entry, {end for edge in edges for end in edge[:2]})
    values = {
        "type": kind,
        "edges": len(edges),
        "written_at": catalog.now(),
        "settings": json.dumps(settings),
    }
    rows = writes.transact(
        *(
            Statement(f"MATCH ()-[old:{old} {{graph: $graph, name: $name}}]->() DELETE old", keys)
            for old in OVERLAY_TYPES
        ),
        Statement(
            "MERGE (o:_WhyrankOverlay {graph: $graph, name: $name}) SET o += $values",
            {**keys, "values": values},
        ),
        Statement(
            f"UNWIND $rows AS row {match_handle(entry, 'source', 'row[0]')} "
            f"{match_handle(entry, 'target', 'row[1]')} "
            f"CREATE (source)-[edge:{kind} {{graph: $graph, name: $name}}]->(target) "
            "SET edge += row[2] RETURN count(edge) AS written",
            {**keys, "rows": [[handles.get(s), handles.get(t), facts] for s, t, facts in edges]},
        ),
    )
    return int(rows[0]["written"])


def overlays(connection: Connection, entry: Entry) -> list[WrittenOverlay]:
    rows = connection.run(
        "MATCH (o:_WhyrankOverlay {graph: $graph}) "
        "RETURN o {.name, .type, .edges, .written_at, .settings} AS record ORDER BY o.name",
        graph=entry.name,
    )
    return [
        record | {"settings": json.loads(record["settings"]), "cypher": _shown(entry, record)}
        for record in (row["record"] for row in rows)
    ]


def _shown(entry: Entry, record: WrittenOverlay) -> str:
    keys = quoting.literal({"graph": entry.name, "name": record["name"]})
    return f"MATCH path = ()-[:{record['type']} {keys}]->() RETURN path"
