"""The graph as an undirected network of independent edges, and its most probable paths."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from whyrank.graph.arrays import Floats, Ints, row_starts
from whyrank.graph.graph import Graph

RULE = "0.9/√(1 + ln d), d being the larger degree of its ends"


class PathTree(NamedTuple):
    """From one node: −log of each node's best path probability, and its neighbour on that path."""

    lengths: Floats
    parents: Ints

    def path_to(self, end: int) -> list[int]:
        path = [end]
        while self.parents[path[-1]] >= 0:
            path.append(int(self.parents[path[-1]]))
        return path[::-1]


@dataclass(frozen=True, eq=False)
class Network:
    """`probabilities` has one entry per edge of the graph. The rest is a CSR matrix of arcs."""

    probabilities: Floats
    notes: tuple[str, ...]  # Says where the probabilities are not the graph's own.
    starts: Ints
    neighbours: Ints
    lengths: Floats
    edges: Ints
    discounts_hubs: bool

    @cached_property
    def matrix(self) -> Any:
        count = len(self.starts) - 1
        return sparse.csr_array((self.lengths, self.neighbours, self.starts), (count, count))

    @cached_property
    def components(self) -> Ints:
        labels: Ints = csgraph.connected_components(self.matrix, connection="weak")[1]
        return labels

    def best_paths(self, source: int) -> PathTree:
        return PathTree(*csgraph.dijkstra(self.matrix, indices=source, return_predecessors=True))

    def hops_from(self, source: int) -> Floats:
        return np.asarray(csgraph.dijkstra(self.matrix, indices=source, unweighted=True))

    def best_edge(self, node: int, neighbour: int) -> int:
        """The most probable of the edges that join two nodes."""
        arcs = np.arange(self.starts[node], self.starts[node + 1])
        arcs = arcs[self.neighbours[arcs] == neighbour]
        return int(self.edges[arcs[np.argmin(self.lengths[arcs])]])


def network_of(graph: Graph, discount_hubs: bool | None = None) -> Network:
    """With `discount_hubs`, the rule also scales the probabilities that edges do have."""
    discount = graph.discount_hubs if discount_hubs is None else discount_hubs
    return graph.derived(("network", discount), lambda: _build(graph, discount))


def _build(graph: Graph, discount_hubs: bool) -> Network:
    sources, targets, given = graph.edges.sources, graph.edges.targets, graph.edges.probabilities
    degrees = np.bincount(np.r_[sources, targets], minlength=graph.node_count)
    by_rule = 0.9 / np.sqrt(1 + np.log(np.maximum(degrees[sources], degrees[targets])))
    missing = np.isnan(given)
    probabilities = np.where(missing, by_rule, given * by_rule if discount_hubs else given)
    notes = []
    if discount_hubs:
        notes.append(f"Each edge's probability (1 where it has none) was multiplied by {RULE}.")
    elif missing.any():
        notes.append(
            f"{missing.sum():,} of the {len(given):,} edges have no probability, and got {RULE}."
        )

    usable = np.flatnonzero((probabilities > 0) & (sources != targets))
    ends = np.r_[sources[usable], targets[usable]]
    order = np.argsort(ends, kind="stable")
    edges = np.r_[usable, usable][order]
    return Network(
        probabilities=probabilities,
        notes=tuple(notes),
        starts=row_starts(ends, graph.node_count).astype(np.int32),
        neighbours=np.r_[targets[usable], sources[usable]][order],
        lengths=np.abs(np.log(probabilities[edges])),
        edges=edges,
        discounts_hubs=discount_hubs,
    )
