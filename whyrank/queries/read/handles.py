"""Finds nodes quickly for a write: a loaded graph's by index, an attached one's by element id."""

from collections.abc import Collection

from whyrank.queries.catalog.entry import Entry
from whyrank.queries.connection import Connection


def node_handles(connection: Connection, entry: Entry, ids: Collection[str]) -> dict[str, str]:
    """An attached graph may have no index on its keys, so they are looked up in one scan."""
    return element_ids(connection, entry, ids) if entry.attachment else {id_: id_ for id_ in ids}


def match_handle(entry: Entry, variable: str, handle: str) -> str:
    if entry.attachment:
        return f"MATCH ({variable}) WHERE elementId({variable}) = {handle}"
    return f"MATCH ({variable}:{entry.pattern} {{id: {handle}}})"


def element_ids(
    connection: Connection, entry: Entry, ids: Collection[str] | None = None
) -> dict[str, str]:
    """Neo4j's own id for each of ours. They hold for the operation at hand only."""
    text = entry.rendered(
        f"MATCH (node:@graph) {'' if ids is None else 'WHERE @id(node) IN $ids'} "
        "RETURN collect(@id(node)) AS ids, collect(elementId(node)) AS keys"
    )
    [row] = connection.run(text, ids=list(ids or ()))
    return dict(zip(row["ids"], row["keys"], strict=True))
