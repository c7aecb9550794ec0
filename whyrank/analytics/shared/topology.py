"""A graph as a plain weighted adjacency matrix, which is all that most mining needs."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from scipy import sparse

from whyrank.analytics.shared.network import network_of
from whyrank.errors import Notice, UsageError
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.arrays.indexing import row_starts
from whyrank.graph.graph import Graph
from whyrank.graph.properties.numbers import edge_numbers

# A certain edge would have length 0, and paths could not be counted around a cycle of those.
SHORTEST = 1e-6


@dataclass(frozen=True, eq=False)
class Weights:
    """Each edge's length, for paths, and its strength, for everything else."""

    lengths: Floats
    strengths: Floats
    are_given: bool
    notices: tuple[Notice, ...] = ()


def weights_of(
    graph: Graph, weighted: bool = False, length: str | None = None, weight: str | None = None
) -> Weights:
    """From a length property, a weight property, or with `weighted` alone the probabilities."""
    if length and weight:
        raise UsageError("Give either a length or a weight property, not both.")
    if length:
        lengths = edge_numbers(graph, length, min)
        return Weights(lengths, 1 / lengths, are_given=True)
    if weight:
        strengths = edge_numbers(graph, weight, sum)
        return Weights(1 / strengths, strengths, are_given=True)
    if weighted:
        network = network_of(graph)
        with np.errstate(divide="ignore"):
            lengths = np.maximum(-np.log(network.probabilities), SHORTEST)
        return Weights(lengths, network.probabilities, are_given=True, notices=network.notices)
    return Weights(np.ones(graph.edge_count), np.ones(graph.edge_count), are_given=False)


def arcs(graph: Graph, values: Floats, *, undirected: bool) -> tuple[Ints, Ints, Floats]:
    """Tails, heads and values. A symmetric edge gives two arcs, and a loop one."""
    edges, schema = graph.edges, graph.schema
    both = np.array([undirected or e.type in schema.symmetric for e in schema.edges], bool)
    back = both[edges.kinds()] & (edges.sources != edges.targets)
    tails = np.r_[edges.sources, edges.targets[back]]
    heads = np.r_[edges.targets, edges.sources[back]]
    return tails, heads, np.r_[values, values[back]]


def simple_matrix(
    graph: Graph, values: Floats, *, undirected: bool, parallel: Literal["min", "max"] = "max"
) -> Any:
    """A CSR matrix with sorted rows, no loops, and one entry for parallel edges."""
    tails, heads, values = arcs(graph, values, undirected=undirected)
    usable, count = (tails != heads) & (values > 0) & (values < np.inf), graph.node_count
    cells, values = tails[usable].astype(np.int64) * count + heads[usable], values[usable]
    order = np.lexsort((values if parallel == "min" else -values, cells))
    cells, first = np.unique(cells[order], return_index=True)
    starts = row_starts(cells // max(count, 1), count)
    columns = (cells % max(count, 1)).astype(np.int32)
    return sparse.csr_array(
        (values[order][first], columns, starts.astype(np.int32)), (count, count)
    )


def adjacency(graph: Graph) -> Any:
    """Undirected and unweighted."""
    return simple_matrix(graph, np.ones(graph.edge_count), undirected=True)
