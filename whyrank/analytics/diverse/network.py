"""The graph as an undirected network of independent edges, and its most probable paths."""

from dataclasses import dataclass
from typing import NamedTuple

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


@dataclass(frozen=True, eq=False)
class Network:
    """`probabilities` has one entry per edge of the graph. The rest is a CSR matrix of arcs."""

    probabilities: Floats
    assumed: int  # How many edges got their probability from the rule.
    starts: Ints
    neighbours: Ints
    lengths: Floats
    edges: Ints

    def best_paths(self, source: int) -> PathTree:
        count = len(self.starts) - 1
        matrix = sparse.csr_array((self.lengths, self.neighbours, self.starts), (count, count))
        return PathTree(*csgraph.dijkstra(matrix, indices=source, return_predecessors=True))

    def best_edge(self, node: int, neighbour: int) -> int:
        """The most probable of the edges that join two nodes."""
        arcs = np.arange(self.starts[node], self.starts[node + 1])
        arcs = arcs[self.neighbours[arcs] == neighbour]
        return int(self.edges[arcs[np.argmin(self.lengths[arcs])]])

    def notes(self) -> list[str]:
        if not self.assumed:
            return []
        return [
            f"{self.assumed:,} of the {len(self.probabilities):,} edges have no probability, "
            f"so each got {RULE}."
        ]


def network_of(graph: Graph) -> Network:
    return graph.derived("network", lambda: _build(graph))


def _build(graph: Graph) -> Network:
    sources, targets, given = graph.edges.sources, graph.edges.targets, graph.edges.probabilities
    degrees = np.bincount(np.r_[sources, targets], minlength=graph.node_count)
    by_rule = 0.9 / np.sqrt(1 + np.log(np.maximum(degrees[sources], degrees[targets])))
    probabilities = np.where(np.isnan(given), by_rule, given)

    usable = np.flatnonzero((probabilities > 0) & (sources != targets))
    ends = np.r_[sources[usable], targets[usable]]
    order = np.argsort(ends, kind="stable")
    edges = np.r_[usable, usable][order]
    return Network(
        probabilities=probabilities,
        assumed=int(np.isnan(given).sum()),
        starts=row_starts(ends, graph.node_count).astype(np.int32),
        neighbours=np.r_[targets[usable], sources[usable]][order],
        lengths=np.abs(np.log(probabilities[edges])),
        edges=edges,
    )
