"""The graph as an undirected network of independent edges, and its most probable paths."""

import os
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from whyrank.analytics.shared import dijkstra
from whyrank.analytics.shared.dijkstra import Lengths
from whyrank.errors import DisconnectedError, Notice, UsageError, listed
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.arrays.indexing import row_starts
from whyrank.graph.graph import Graph

RULE = "0.9/√(1 + ln d), d being the larger degree of its ends"
# From this many edges on, a search takes longer than starting a thread.
_THREADED = 50_000


class PathTree(NamedTuple):
    """From one node: −log of each node's best path probability, and its neighbour on that path."""

    lengths: Floats
    parents: Ints

    def path_to(self, end: int) -> list[int]:
        path = [end]
        while self.parents[path[-1]] >= 0:
            path.append(int(self.parents[path[-1]]))
        return path[::-1]


class Network:
    """`notices` says where the probabilities are not the graph's own."""

    def __init__(self, graph: Graph, discounts_hubs: bool) -> None:
        self.adjacency, self.edges = graph.unweighted_adjacency, graph.edges
        self.discounts_hubs, self.notices = discounts_hubs, tuple[Notice, ...]()
        given, self._by_rule = self.adjacency.probabilities, np.ones(graph.node_count)
        is_ruled = np.isnan(given) | discounts_hubs
        if is_ruled.any():
            ends = self.edges.sources, self.edges.targets
            degrees = sum(np.bincount(end, minlength=graph.node_count) for end in ends)
            self._by_rule = 0.9 / np.sqrt(1 + np.log(np.maximum(degrees, 1)))
        with np.errstate(divide="ignore"):
            by_code = np.abs(np.log(np.nan_to_num(given, nan=1.0)))
        self.lengths = Lengths(by_code, is_ruled, -np.log(self._by_rule[self.adjacency.positions]))
        if discounts_hubs:
            self.notices = (
                Notice(
                    "hubs_discounted",
                    f"Each edge's probability (1 where it has none) was multiplied by {RULE}.",
                ),
            )
        elif missing := int(np.isnan(self.edges.probabilities).sum()):
            self.notices = (
                Notice(
                    "probabilities_filled",
                    f"{missing:,} of the {graph.edge_count:,} edges have no probability, "
                    f"and got {RULE}.",
                ),
            )

    def probabilities_of(self, edges: Ints | slice) -> Floats:
        given, rule = self.edges.probabilities[edges], self._by_rule
        by_rule = np.minimum(rule[self.edges.sources[edges]], rule[self.edges.targets[edges]])
        return np.where(np.isnan(given), by_rule, given * by_rule if self.discounts_hubs else given)

    @cached_property
    def probabilities(self) -> Floats:
        """One for each edge of the graph."""
        return self.probabilities_of(slice(None))

    @cached_property
    def incidence(self) -> tuple[Ints, Ints, Ints]:
        """In CSR form, each node's neighbours and the edges to them, less those never present."""
        sources, targets = self.edges.sources, self.edges.targets
        usable = np.flatnonzero((self.probabilities > 0) & (sources != targets)).astype(np.int32)
        ends = np.r_[sources[usable], targets[usable]]
        order, starts = np.argsort(ends, kind="stable"), row_starts(ends, len(self._by_rule))
        return starts, np.r_[targets[usable], sources[usable]][order], np.r_[usable, usable][order]

    @cached_property
    def components(self) -> Ints:
        return dijkstra.components(self.adjacency, self.lengths)[self.adjacency.places]

    def best_paths(self, source: int, lengths: Lengths | None = None) -> PathTree:
        arcs, places = self.adjacency, self.adjacency.places
        distances, parents, _ = dijkstra.grow(
            arcs, lengths or self.lengths, int(places[source]), len(arcs.neighbours)
        )
        parents = parents[places]
        return PathTree(distances[places], np.where(parents < 0, parents, arcs.positions[parents]))

    def all_best_paths(self, sources: Ints, lengths: Lengths | None = None) -> list[PathTree]:
        if len(self.edges.sources) < _THREADED:
            return [self.best_paths(source, lengths) for source in sources.tolist()]
        with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
            return list(pool.map(lambda node: self.best_paths(node, lengths), sources.tolist()))

    def by_hops(self, tie_break: float) -> Lengths:
        """Each edge is 1 long, plus `tie_break` times its own length."""
        by_code, is_ruled, by_node = self.lengths
        stepped = np.where(by_code < np.inf, 1 + tie_break * np.nan_to_num(by_code), np.inf)
        return Lengths(stepped, is_ruled, tie_break * by_node)

    def hops_from(self, source: int) -> Floats:
        return self.best_paths(source, self.by_hops(0)).lengths

    def best_edge(self, node: int, neighbour: int) -> int:
        """The most probable of the edges that join two nodes."""
        starts, sources, found = self.edges.starts.tolist(), self.edges.sources, []
        for start, end in pairwise(starts):
            for source, target in ((node, neighbour), (neighbour, node)):
                bounds = np.array([source, source + 1], sources.dtype)
                first, last = start + np.searchsorted(sources[start:end], bounds)
                if last > first:
                    found.append(first + np.flatnonzero(self.edges.targets[first:last] == target))
        edges = np.sort(np.concatenate(found))
        return int(edges[np.argmax(self.probabilities_of(edges))])


def network_of(graph: Graph, discount_hubs: bool | None = None) -> Network:
    """With `discount_hubs`, the rule also scales the probabilities that edges do have."""
    discount = graph.discount_hubs if discount_hubs is None else discount_hubs
    return graph.derived(("network", discount), lambda: Network(graph, discount))


def query_positions(graph: Graph, nodes: str | Iterable[str] | None, least: int) -> Ints:
    positions = graph.positions(graph.query_nodes if nodes is None else nodes)
    if len(positions) < least:
        wanted = "one query node" if least == 1 else "two different query nodes"
        raise UsageError(
            f"Give at least {wanted}." + (" The graph marks none." if nodes is None else "")
        )
    return positions


def connected_group(graph: Graph, network: Network, positions: Ints, group: int | None) -> Ints:
    """All the nodes if paths join them, or else the `group`-th largest group that paths do join."""
    labels = network.components[positions]
    groups: list[Ints] = [positions[labels == label] for label in dict.fromkeys(labels.tolist())]
    groups.sort(key=len, reverse=True)
    if group is not None and not 1 <= group <= len(groups):
        raise UsageError(f"There is no group {group}. The query nodes form {len(groups)}.")
    if group is not None or len(groups) == 1:
        return groups[(group or 1) - 1]
    lines = [
        f"  Group {number} has {len(members)}: {listed(graph.nodes.names.take(members), 5)}"
        for number, members in enumerate(groups[:10], 1)
    ]
    heading = (
        f"No path joins all {len(positions)} query nodes. They fall into {len(groups)} groups:"
    )
    raise DisconnectedError(
        "\n".join([heading, *lines]),
        [graph.nodes.ids.take(members) for members in groups],
    )
