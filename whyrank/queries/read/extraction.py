"""From Neo4j into a Graph: the whole of a stored graph, or the part around some nodes."""

from collections.abc import Iterable
from typing import Any

from whyrank import limits, progress
from whyrank.graph.graph import Graph
from whyrank.graph.schema import Schema, SchemaEdge
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.connection import Connection
from whyrank.queries.procedures import calls
from whyrank.queries.procedures.procedures import procedure
from whyrank.queries.read.edge_columns import read_edges
from whyrank.queries.read.keyed_reader import KeyedReader
from whyrank.queries.read.node_columns import NodeReader


def whole(connection: Connection, entry: Entry, *, strict: bool = False) -> Graph:
    """Unless `strict`, an attached graph's faulty probabilities are noted and ignored."""
    _check_size(connection, entry)
    reader = KeyedReader(connection, entry)
    return _graph(reader, reader.keys(procedure("export_keys").text), strict)


def _check_size(connection: Connection, entry: Entry) -> None:
    nodes, edges = (
        connection.run(entry.rendered(f"MATCH {pattern} RETURN count(*) AS size"))[0]["size"]
        for pattern in ("(:@graph)", "(:@graph)-->()")
    )
    limits.check_memory(nodes, edges)


def whole_schema(connection: Connection, entry: Entry) -> Schema:
    """The kinds of edge that `whole` would find, with no node or edge leaving the server."""
    text = entry.rendered(
        "MATCH (source:@graph)-[edge]->(target:@graph) WHERE @in_graph(edge) RETURN DISTINCT "
        "labels(source) AS source, type(edge) AS type, labels(target) AS target"
    )
    edges, symmetric = set(), entry.layout.symmetric
    for row in connection.run(text):
        ends = [entry.type_of(row[end]) for end in ("source", "target")]
        source, target = sorted(ends) if row["type"] in symmetric else ends
        edges.add(SchemaEdge(source, row["type"], target))
    types = sorted({end for edge in edges for end in (edge.source, edge.target)})
    return Schema(tuple(types), tuple(sorted(edges)), frozenset(symmetric))


def around(
    connection: Connection, entry: Entry, nodes: Iterable[str], hops: int, fanout: int, limit: int
) -> Graph:
    """The nodes of the `neighbourhood` procedure, and every edge between them."""
    rows = calls.call(
        connection, entry, "neighbourhood", nodes=nodes, hops=hops, fanout=fanout, limit=limit
    )
    if hubs := sum(row["capped"] for row in rows):
        progress.log.warning(
            f"{hubs:,} of the nodes have more than {fanout:,} neighbours, and led only to the most "
            "probable ones. Raise --fanout to take more."
        )
    if len(rows) == limit:
        progress.log.warning(f"The subgraph stops at its {limit:,} nearest nodes.")
    text = "MATCH (node) WHERE elementId(node) IN $ids RETURN collect(@key(node)) AS keys"
    reader = KeyedReader(connection, entry)
    return _graph(reader, reader.keys(text, ids=[row["node"].element_id for row in rows]), False)


def _graph(reader: KeyedReader, keys: list[Any], strict: bool) -> Graph:
    entry = reader.entry
    with progress.task(f"Reading {entry.name} from Neo4j", 2 * len(keys)) as advance:
        nodes = NodeReader(reader, keys, advance)
        columns, strict = nodes.columns(), strict or not entry.attachment
        edges, notes = read_edges(reader, nodes.keys, columns.ids, advance, strict)
    graph = Graph.of_columns(columns, edges, entry.layout, entry.name)
    # A load has reported on its own weights.
    return graph.with_notes([*nodes.notes, *(notes if entry.attachment else ())])
