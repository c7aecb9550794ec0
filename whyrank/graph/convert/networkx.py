"""A graph to and from NetworkX."""

from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd

from whyrank.graph.arrays.columns import Edges, Nodes
from whyrank.graph.convert.frames import filled_in, to_frames
from whyrank.graph.records.batches import Properties
from whyrank.graph.schema import Schema


def to_networkx(schema: Schema, nodes: Nodes, edges: Edges) -> Any:
    import networkx as nx

    made: Any = nx.MultiDiGraph(symmetric=sorted(schema.symmetric))
    node_frame, edge_frame = to_frames(schema, nodes, edges)
    for row in node_frame.to_dict("records"):
        made.add_node(row.pop("id"), **_present(row))
    for row in edge_frame.to_dict("records"):
        made.add_edge(row.pop("source"), row.pop("target"), **_present(row))
    return made


def from_networkx(other: Any) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    """The nodes, the edges, and the symmetric types."""
    nodes = [{**facts, "id": str(node)} for node, facts in other.nodes(data=True)]
    edges = [
        {**facts, "source": str(source), "target": str(target)}
        for source, target, facts in other.edges(data=True)
    ]
    undirected = [str(edge.get("type") or "") for edge in edges if not other.is_directed()]
    frames = filled_in(
        pd.DataFrame(nodes, columns=None if nodes else ["id"]),
        pd.DataFrame(edges, columns=None if edges else ["source", "target"]),
    )
    return *frames, other.graph.get("symmetric", undirected)


def _present(row: Mapping[Hashable, Any]) -> Properties:
    return {str(k): value for k, value in row.items() if isinstance(value, list) or pd.notna(value)}
