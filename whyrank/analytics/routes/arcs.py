"""A graph's arcs as routes use them: by channel, weighted, and perhaps with some of them hidden."""

import copy
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from whyrank.graph.arrays import Floats, Ints, Singles
from whyrank.graph.arrays.adjacency import opposite_channels
from whyrank.graph.graph import Graph

# A weight counts relative to its channel's mean, and within these bounds, so no flow overflows.
_LIGHTEST, _HEAVIEST = 1e-3, 1e3


class Leaving(NamedTuple):
    """Some arcs. `rows` say which of the nodes that were asked for each one leaves."""

    rows: Ints
    arcs: Ints


class Arcs:
    """Nodes are places, which are sorted by type. A hidden arc weighs 0."""

    def __init__(self, graph: Graph) -> None:
        self.adjacency = adjacency = graph.adjacency
        self.schema, self.opposite = graph.schema, opposite_channels(graph.schema)
        self.first_runs, self.first_arcs = adjacency.first_runs, adjacency.first_arcs
        self.channels, self.neighbours = adjacency.channels, adjacency.neighbours
        self.node_count = graph.node_count
        sizes = np.bincount(graph.nodes.types, minlength=len(graph.schema.node_types))
        ends = np.cumsum(sizes)
        spans = zip((ends - sizes).tolist(), ends.tolist(), strict=True)
        self.spans = dict(zip(graph.schema.node_types, spans, strict=True))
        self.weights = self._relative_weights()
        self._scales: dict[float, Singles] = {}

    @classmethod
    def of(cls, graph: Graph) -> "Arcs":
        return graph.derived("route arcs", lambda: cls(graph))

    def _relative_weights(self) -> Singles:
        adjacency, lengths = self.adjacency, np.diff(self.first_arcs)
        if not len(adjacency.codes):
            return np.ones(len(self.neighbours), np.float32)
        totals, counts = (np.bincount(self.channels, each) for each in (adjacency.totals, lengths))
        means = np.where(totals > 0, totals / np.maximum(counts, 1), 1)
        weights = np.nan_to_num(adjacency.probabilities, nan=1.0)[adjacency.codes]
        weights /= np.repeat(means[self.channels], lengths)
        return np.asarray(weights.clip(_LIGHTEST, _HEAVIEST) * (weights > 0), np.float32)

    @cached_property
    def totals(self) -> Singles:
        """Of each run's weights."""
        firsts = self.first_arcs[:-1].astype(np.int64)
        totals: Singles = np.add.reduceat(self.weights, firsts)
        return totals

    @cached_property
    def degrees(self) -> Floats:
        return self.degrees_in(np.arange(len(self.schema.channels)))

    def degrees_in(self, channels: Ints) -> Floats:
        """The weight of each node's arcs in these channels."""
        runs = np.flatnonzero(np.isin(self.channels, channels))
        return np.bincount(self.owners[runs], self.totals[runs], self.node_count).astype(float)

    @cached_property
    def owners(self) -> Ints:
        """The node that each run leaves."""
        return np.repeat(np.arange(self.node_count, dtype=np.int32), np.diff(self.first_runs))

    def scale(self, power: float) -> Singles:
        """For each run, its weight to the power of minus `power`."""
        if power not in self._scales:
            self._scales[power] = np.maximum(self.totals, _LIGHTEST) ** np.float32(-power)
        return self._scales[power]

    def runs_of(self, places: Ints) -> tuple[Ints, Ints]:
        """For each run that leaves the nodes: which of them it leaves, and its number."""
        first = self.first_runs[places].astype(np.int64)
        rows, turns = repeated(self.first_runs[places + 1] - first)
        return rows, first[rows] + turns

    def sizes(self, runs: Ints) -> Ints:
        return self.first_arcs[runs + 1].astype(np.int64) - self.first_arcs[runs]

    def run_of(self, places: Ints, channels: Ints | int) -> Ints:
        """Each of the nodes must have an arc in its channel."""
        return self._run_keys.searchsorted(places * len(self.schema.channels) + channels)

    @cached_property
    def _run_keys(self) -> Ints:
        return self.owners.astype(np.int64) * len(self.schema.channels) + self.channels

    def leaving(self, places: Ints, channels: Ints | int) -> Leaving:
        """The arcs that leave the nodes in these channels, hidden ones too."""
        rows, runs = self.runs_of(places)
        fits = (self.channels[runs, None] == np.atleast_1d(channels)).any(axis=1)
        rows, runs = rows[fits], runs[fits]
        which, turns = repeated(self.sizes(runs))
        return Leaving(rows[which], self.first_arcs[runs][which] + turns)

    def without(self, hidden: Ints) -> Self:
        other = copy.copy(self)
        other.owners, other._run_keys = self.owners, self._run_keys
        other.weights, other._scales = self.weights.copy(), {}
        other.weights[hidden] = 0
        for name in ("totals", "degrees"):
            vars(other).pop(name, None)
        return other


def repeated(counts: Ints) -> tuple[Ints, Ints]:
    """Each position as often as its count says, and which repeat of it that is.

    >>> [each.tolist() for each in repeated(np.array([2, 0, 1]))]
    [[0, 0, 2], [0, 1, 0]]
    """
    which = np.repeat(np.arange(len(counts)), counts)
    return which, np.arange(len(which)) - np.repeat(counts.cumsum() - counts, counts)
