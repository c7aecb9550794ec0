"""A Graph to pandas, and to and from NetworkX and SciPy."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from whyrank.errors import InputError
from whyrank.graph.graph import Graph

Frames = tuple[pd.DataFrame, pd.DataFrame]


def to_frames(graph: "Graph") -> Frames:
    nodes, edges, schema = graph.nodes, graph.edges, graph.schema
    ids = np.array(list(nodes.ids), object)
    node_types = np.array(schema.node_types, object)[nodes.types]
    edge_types = np.array([edge.type for edge in schema.edges], object)[edges.kinds()]
    text = {"name": list(nodes.names), "description": [d or None for d in nodes.descriptions]}
    ends = {"source": ids[edges.sources], "target": ids[edges.targets]}
    return (
        pd.DataFrame({"id": ids, "type": node_types, **text}),
        pd.DataFrame({**ends, "type": edge_types, "probability": edges.probabilities}),
    )


def to_networkx(graph: "Graph") -> Any:
    import networkx as nx

    made: Any = nx.MultiDiGraph(symmetric=sorted(graph.schema.symmetric))
    nodes, edges = to_frames(graph)
    for row in nodes.to_dict("records"):
        made.add_node(row.pop("id"), **_present(row))
    for row in edges.to_dict("records"):
        made.add_edge(row.pop("source"), row.pop("target"), **_present(row))
    return made


def from_networkx(other: Any) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    nodes = [{**facts, "id": str(node)} for node, facts in other.nodes(data=True)]
    edges = [
        {**facts, "source": str(source), "target": str(target)}
        for source, target, facts in other.edges(data=True)
    ]
    undirected = [str(edge.get("type") or "") for edge in edges if not other.is_directed()]
    return (
        pd.DataFrame(nodes, columns=None if nodes else ["id"]),
        pd.DataFrame(edges, columns=None if edges else ["source", "target"]),
        other.graph.get("symmetric", undirected),
    )


def to_scipy(graph: "Graph") -> Any:
    from scipy import sparse

    edges, count = graph.edges, graph.node_count
    weights = np.nan_to_num(edges.probabilities, nan=1.0)
    both = np.array([e.type in graph.schema.symmetric for e in graph.schema.edges], bool)[
        edges.kinds()
    ]
    rows, columns = (
        np.r_[edges.sources, edges.targets[both]],
        np.r_[edges.targets, edges.sources[both]],
    )
    cells, which = np.unique(rows.astype(np.int64) * count + columns, return_inverse=True)
    best = np.zeros(len(cells))
    np.maximum.at(best, which, np.r_[weights, weights[both]])
    return sparse.csr_array((best, np.divmod(cells, max(count, 1))), (count, count))


def from_scipy(matrix: Any, ids: Sequence[str] | None) -> Frames:
    from scipy import sparse

    entries = sparse.coo_array(matrix)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    names = np.array([str(n) for n in (range(entries.shape[0]) if ids is None else ids)], object)
    if entries.shape != (len(names), len(names)):
        raise InputError(f"The matrix is {entries.shape}, but there are {len(names)} nodes.")
    edges = pd.DataFrame({"source": names[entries.row], "target": names[entries.col]})
    is_pattern = (entries.data == 1).all()
    return pd.DataFrame({"id": names}), edges if is_pattern else edges.assign(
        probability=entries.data
    )


def _present(row: dict[Any, Any]) -> dict[str, Any]:
    return {key: value for key, value in row.items() if pd.notna(value)}
