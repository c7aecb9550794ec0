"""What is to be predicted: the partners of one type of node, by one relationship, one way round."""

from collections import defaultdict
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from whyrank.analytics.routes.arcs import Arcs
from whyrank.errors import Remedy, UsageError, listed
from whyrank.graph.arrays import Floats, Ints, Mask
from whyrank.graph.arrays.indexing import distinct, places_in
from whyrank.graph.graph import Graph
from whyrank.graph.paths.automaton import step_of
from whyrank.graph.route_model import Route
from whyrank.graph.schema import Schema, nouns


class Pairs(NamedTuple):
    starts: Ints
    ends: Ints

    def ends_of(self, start: int) -> Ints:
        """For pairs that are sorted."""
        return self.ends[slice(*self.starts.searchsorted([start, start + 1]))]


class Relation:
    """Nodes are places. The candidates lie among the `size` places from `first`."""

    def __init__(self, graph: Graph, channels: Route) -> None:
        self.graph, self.channels, self.arcs = graph, channels, Arcs.of(graph)
        self.numbers = np.array([graph.schema.channel_numbers[each] for each in channels])
        self.start_type, self.type = channels[0].giver, channels[0].edge.type
        spans = [self.arcs.spans[channel.receiver] for channel in channels]
        self.first = min(spans)[0]
        self.size = max(spans)[1] - self.first
        self.is_candidate: Mask = np.zeros(self.size, bool)
        for first, end in spans:
            self.is_candidate[first - self.first : end - self.first] = True

    def __str__(self) -> str:
        ends = " or ".join(channel.receiver for channel in self.channels)
        return f"{self.type} from {self.start_type} to {ends}"

    @property
    def starts(self) -> Ints:
        return np.arange(*self.arcs.spans[self.start_type])

    def closed_to(self, starts: Ints, left: Arcs) -> tuple[Ints, Ints]:
        """Which of the starts, and which candidate: itself, and its partners that are `left`."""
        rows, arcs = self.arcs.leaving(starts, self.numbers)
        is_left = left.weights[arcs] == self.arcs.weights[arcs]
        rows, partners = rows[is_left], self.arcs.neighbours[arcs[is_left]].astype(np.int64)
        own = np.flatnonzero((starts >= self.first) & (starts < self.first + self.size))
        return np.r_[rows, own], np.r_[partners, starts[own]] - self.first

    def popularity(self, arcs: Arcs) -> Floats:
        """How many partners each candidate has, by their weights."""
        return arcs.degrees_in(arcs.opposite[self.numbers])[self.first : self.first + self.size]

    @cached_property
    def pairs(self) -> Pairs:
        """The distinct pairs of partners, in order. A loop is none."""
        cells = distinct(self._cells(self.numbers)[0])
        starts, ends = np.divmod(cells, self.arcs.node_count)
        return Pairs(starts[starts != ends], ends[starts != ends])

    def arcs_between(self, pairs: Pairs) -> Ints:
        """What must be hidden to hide these pairs: their edges, and any that only repeat them."""
        count, wanted = self.arcs.node_count, self._own_and_mirrors
        forth, back = pairs.starts * count + pairs.ends, pairs.ends * count + pairs.starts
        found = []
        for channels, hidden in (wanted, forth), (self.arcs.opposite[wanted], back):
            cells, arcs = self._cells(channels, distinct(hidden // count))
            found.append(arcs[places_in(np.sort(hidden), cells)[1]])
        return np.concatenate(found)

    @cached_property
    def _own_and_mirrors(self) -> Ints:
        """A mirror, such as PARENT_OF for CHILD_OF, joins no pair but those that are partners.

        It would find every hidden pair, and never a new one.
        """
        arcs, known = self.arcs, distinct(self._cells(self.numbers)[0])
        rows, runs = arcs.runs_of(self.starts)
        first_cells = self.starts[rows] * arcs.node_count + arcs.neighbours[arcs.first_arcs[runs]]
        channels = arcs.channels[runs]
        possible = np.setdiff1d(channels, channels[~places_in(known, first_cells)[1]])
        return np.array([c for c in possible if places_in(known, self._cells(c)[0])[1].all()])

    def _cells(self, channels: Ints, starts: Ints | None = None) -> tuple[Ints, Ints]:
        starts = self.starts if starts is None else starts
        rows, arcs = self.arcs.leaving(starts, channels)
        return starts[rows] * self.arcs.node_count + self.arcs.neighbours[arcs], arcs


def ways(graph: Graph, relationship: str) -> list[Route]:
    """The channels of a relationship, grouped by the type that they leave and their direction."""
    schema = graph.schema
    if not (edges := set(schema.edges_named(relationship))):
        known = listed(sorted({edge.type for edge in schema.edges}), 30) or "none"
        raise UsageError(f"The graph has no relationship {relationship!r}. It has: {known}.")
    grouped = defaultdict(list)
    for channel in schema.channels:
        if channel.edge in edges:
            grouped[schema.is_reverse(channel), channel.giver].append(channel)
    return [tuple(grouped[key]) for key in sorted(grouped)]


def way_from(graph: Graph, relationship: str, node_type: str, reverse: bool | None) -> Route:
    """Forward if a node of this type can be a source, unless `reverse` says which."""
    every = ways(graph, relationship)
    kind, ours = every[0][0].edge.type, [way for way in every if way[0].giver == node_type]
    if reverse is not None and kind not in graph.schema.symmetric:
        ours = [way for way in ours if (way[0].direction == "backward") == reverse]
    if not ours:
        end = {None: "an end", False: "the source", True: "the target"}[reverse]
        edges = listed(
            dict.fromkeys(f"{c.edge.source} to {c.edge.target}" for w in every for c in w), 5
        )
        raise UsageError(
            f"No {node_type} is {end} of {kind} edges. Those go from {edges}.",
            _through(graph.schema, node_type, every),
        )
    return ours[0]


def _through(schema: Schema, node_type: str, every: list[Route]) -> Remedy | None:
    """As from customers to products, where orders lie between them."""
    for (onward, *_), first in product(every, schema.channels):
        if first.giver == node_type != first.receiver == onward.giver and first.edge != onward.edge:
            path = "/".join(step_of(each, schema) for each in (first, onward))
            said = f"To go through {nouns(onward.giver)[1]}, project the graph, as in {{}}."
            return Remedy(said, {"project": path})
    return None
