"""Spares a new reading of a graph the indexes whose inputs are those of an earlier one."""

import numpy as np

from whyrank.graph.arrays.strings import Strings
from whyrank.graph.graph import Graph


def take_over(graph: Graph, earlier: Graph) -> None:
    """Give `graph` each index of `earlier` that it would build the same."""
    if _same(graph.nodes, earlier.nodes, "names", "descriptions", "synonyms"):
        graph.derived("text", lambda: earlier.text_index)
    if _same(graph.edges, earlier.edges, "texts") and (edge_text := earlier.edge_text):
        graph.derived("edge text", lambda: edge_text.texts)
    arcs = "starts", "sources", "targets", "probabilities", "weights"
    if (
        graph.schema == earlier.schema
        and _same(graph.nodes, earlier.nodes, "types")
        and _same(graph.edges, earlier.edges, *arcs)
    ):
        graph.derived("adjacency", lambda: earlier.adjacency)


def _same(one: object, other: object, *columns: str) -> bool:
    pairs = ((getattr(one, column), getattr(other, column)) for column in columns)
    return all(
        _same(a, b, "offsets", "data")
        if isinstance(a, Strings)
        else np.array_equal(a, b, equal_nan=a.dtype.kind == "f")
        for a, b in pairs
    )
