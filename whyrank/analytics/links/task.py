"""One schema edge to predict: its known edges, its possible pairs, and hiding some of them."""

from functools import cached_property

import numpy as np

from whyrank.errors import UsageError, listed
from whyrank.graph.arrays import Ints, Mask
from whyrank.graph.arrays.indexing import distinct, places_in, row_starts
from whyrank.graph.graph import Graph
from whyrank.graph.schema import SchemaEdge

Pairs = tuple[Ints, Ints]


def schema_edge(graph: Graph, name: str | None) -> SchemaEdge:
    named = graph.schema.edges if name is None else graph.schema.edges_named(name)
    if len(named) != 1:
        options = listed(named or graph.schema.edges, 30)
        raise UsageError(f"Name one kind of edge to predict: {options or 'the graph has none'}.")
    return named[0]


class Task:
    def __init__(self, graph: Graph, edge: SchemaEdge) -> None:
        self.graph, self.edge = graph, edge
        self.is_symmetric = graph.schema.has_one_channel(edge)
        self.rows = np.flatnonzero(
            np.array([e == edge for e in graph.schema.edges])[graph.edges.kinds()]
        )
        self.sources, self.targets = graph.edges.sources[self.rows], graph.edges.targets[self.rows]
        self.is_source, self.is_target = graph.of_types(edge.source), graph.of_types(edge.target)

    @cached_property
    def arcs(self) -> Pairs:
        """The known edges, a symmetric one in both directions."""
        if self.is_symmetric:
            return np.r_[self.sources, self.targets], np.r_[self.targets, self.sources]
        return self.sources, self.targets

    @cached_property
    def known(self) -> tuple[Ints, Ints]:
        """Each source's known targets, sorted, in CSR form."""
        cells, count = self._known_cells, self.graph.node_count
        return row_starts(cells // count, count), cells % count

    @cached_property
    def _known_cells(self) -> Ints:
        return distinct(self.cells(*self.arcs))

    def cells(self, sources: Ints, targets: Ints) -> Ints:
        return sources.astype(np.int64) * self.graph.node_count + targets

    def is_open(self, sources: Ints, targets: Ints) -> Mask:
        """Whether an edge could be predicted: it is no loop, and is not there already."""
        return np.asarray(
            (sources != targets) & ~places_in(self._known_cells, self.cells(sources, targets))[1]
        )

    def hide(self, share: float, random: np.random.Generator) -> tuple["Task", Pairs]:
        """The task on a graph without some of the edges, and those edges.

        An edge back between the same two nodes goes too, since it would give the answer away.
        """
        real = np.flatnonzero(self.sources != self.targets)
        chosen = np.sort(random.choice(real, max(round(share * len(real)), 1), replace=False))
        sources, targets = self.sources[chosen], self.targets[chosen]
        both_ways = self.cells(np.r_[sources, targets], np.r_[targets, sources])
        kept = np.ones(self.graph.edge_count, bool)
        kept[self.rows] = ~places_in(np.sort(both_ways), self.cells(self.sources, self.targets))[1]
        if self.is_symmetric:
            swap = random.random(len(chosen)) < 0.5
            sources, targets = np.where(swap, targets, sources), np.where(swap, sources, targets)
        return Task(self.graph.with_edges(kept), self.edge), (sources, targets)

    def negatives(
        self, sources: Ints, count: int, random: np.random.Generator
    ) -> tuple[Ints, Mask]:
        """Random targets for each source, and which of them are truly not linked to it."""
        targets = random.choice(np.flatnonzero(self.is_target), (len(sources), count))
        return targets, self.is_open(np.repeat(sources, count), targets.ravel()).reshape(-1, count)
