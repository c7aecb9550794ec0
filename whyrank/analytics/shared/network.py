"""The graph as an undirected network of independent edges, and its most probable paths."""

import copy
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from whyrank.analytics.shared import dijkstra
from whyrank.analytics.shared.dijkstra import Lengths
from whyrank.errors import Notice, Remedy, listed
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.arrays.adjacency import adjacency_of
from whyrank.graph.arrays.indexing import row_starts
from whyrank.graph.graph import Graph

# With no discount, the picks between two sets are mostly hubs. The steeper 0.9/√d and 0.9/d avoid
# more hubs, but find no more of the held-out genes in `benchmarks.sets`.
RULE = "0.9/√(1 + ln d), d being the larger degree of its ends"
ASSUMED = "Probabilities were assumed."
# From this many edges on, a search takes longer than starting a thread.
_THREADED = 50_000
# A hub has at least so many times the mean degree.
_HUB = 10
_NONE: Ints = np.zeros(0, np.int64)


class Link(NamedTuple):
    """An edge, with its ends as the graph stores them."""

    source: str
    target: str
    type: str
    probability: float


class PathTree(NamedTuple):
    """From a start: −log of each node's best path probability, and its neighbour on that path."""

    lengths: Floats
    parents: Ints

    def path_to(self, end: int) -> list[int]:
        path = [end]
        while self.parents[path[-1]] >= 0:
            path.append(int(self.parents[path[-1]]))
        return path[::-1]


class Network:
    """`notices` says where the probabilities are not the graph's own.

    The edges of `closed` nodes are never present. They still count for the degrees, so that
    closing a node changes no other edge.
    """

    def __init__(self, graph: Graph, discounts_hubs: bool, closed: Ints) -> None:
        self.edges, self.discounts_hubs, self.closed = graph.edges, discounts_hubs, closed
        if len(closed):
            ends = self.edges.sources, self.edges.targets
            left = np.where(np.isin(ends, closed).any(axis=0), 0, self.edges.probabilities)
            self.edges = replace(self.edges, probabilities=left)
            self.adjacency = adjacency_of(graph.schema, graph.nodes, self.edges, left)
        else:
            self.adjacency = graph.unweighted_adjacency
        given, self._by_rule = self.adjacency.probabilities, np.ones(graph.node_count)
        is_ruled = np.isnan(given) | discounts_hubs
        if is_ruled.any():
            self._by_rule = 0.9 / np.sqrt(1 + np.log(self._degrees()))
        with np.errstate(divide="ignore"):
            by_code = np.abs(np.log(np.nan_to_num(given, nan=1.0)))
        self.lengths = Lengths(by_code, is_ruled, -np.log(self._by_rule[self.adjacency.positions]))

        self.assumed = int(np.isnan(graph.edges.probabilities).sum())
        self.notices = tuple[Notice, ...]()
        if self.assumed:
            said = (
                f"{ASSUMED} {self.assumed:,} of the {graph.edge_count:,} edges "
                f"have no probability, and each got {RULE}."
            )
            self.notices += (Notice("probabilities_filled", said),)
        if discounts_hubs:
            said = f"Each edge's probability (1 where it has none) was multiplied by {RULE}."
            self.notices += (Notice("hubs_discounted", said),)

    def _degrees(self) -> Ints:
        ends, count = (self.edges.sources, self.edges.targets), len(self.adjacency.places)
        return np.maximum(sum(np.bincount(end, minlength=count) for end in ends), 1)

    def stricter(self, power: float = 0.5) -> "Network":
        """With 0.9/√d for the rule. Crossing a hub then costs 1/d, as it does a random walk."""
        other = copy.copy(self)
        vars(other).pop("probabilities", None)
        other._by_rule = 0.9 / self._degrees() ** power
        by_node = -np.log(other._by_rule[self.adjacency.positions])
        other.lengths = self.lengths._replace(by_node=by_node)
        return other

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

    def best_paths(self, source: int | Ints, lengths: Lengths | None = None) -> PathTree:
        """From a node, or from the nearest of several."""
        arcs, places = self.adjacency, self.adjacency.places
        distances, parents, _ = dijkstra.grow(
            arcs, lengths or self.lengths, places[np.atleast_1d(source)], len(arcs.neighbours)
        )
        parents = parents[places]
        return PathTree(distances[places], np.where(parents < 0, parents, arcs.positions[parents]))

    def all_best_paths(
        self, sources: Ints | list[Ints], lengths: Lengths | None = None
    ) -> list[PathTree]:
        if len(self.edges.sources) < _THREADED:
            return [self.best_paths(source, lengths) for source in sources]
        with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
            return list(pool.map(lambda source: self.best_paths(source, lengths), sources))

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


def network_of(graph: Graph, discount_hubs: bool | None = None, closed: Ints = _NONE) -> Network:
    """With `discount_hubs`, the rule also scales the probabilities that edges do have."""
    discount = graph.discount_hubs if discount_hubs is None else discount_hubs
    if len(closed):  # Not kept, since each request may close others.
        return Network(graph, discount, closed)
    return graph.derived(("network", discount), lambda: Network(graph, discount, closed))


def link_of(graph: Graph, network: Network, edge: int) -> Link:
    kind = graph.schema.edges[np.searchsorted(graph.edges.starts, edge, side="right") - 1]
    source, target = graph.edges.sources[edge], graph.edges.targets[edge]
    probability = float(network.probabilities_of(slice(edge, edge + 1))[0])
    return Link(graph.nodes.ids[source], graph.nodes.ids[target], kind.type, probability)


def offer_of_discount(graph: Graph, network: Network, crossed: Ints) -> tuple[Notice, ...]:
    """Where paths have `crossed` hubs. Assumed probabilities have the discount already."""
    if network.discounts_hubs or network.assumed == graph.edge_count:
        return ()
    degrees = network.adjacency.degrees(crossed).astype(np.int64)
    order = np.argsort(-degrees, kind="stable")
    order = order[degrees[order] >= _HUB * 2 * graph.edge_count / graph.node_count]
    if not len(order):
        return ()
    named = (f"{graph.nodes.names[crossed[at]]} ({degrees[at]:,} edges)" for at in order)
    said = f"Paths run through hubs, which join almost anything: {listed(named, 3)}."
    remedy = Remedy("For more specific paths, try {}.", {"discount_hubs": True})
    return (Notice("through_hubs", said, {"ids": graph.nodes.ids.take(crossed[order])}, remedy),)
