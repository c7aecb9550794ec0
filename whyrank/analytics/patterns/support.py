"""Minimum-image support: the fewest distinct nodes that any one node of a pattern matches.

Embeddings are never listed. For each candidate, the question is only whether one exists.
"""

import numpy as np
from numpy.typing import NDArray

from whyrank.analytics.mining.patterns.shapes import Shape, search_order
from whyrank.compiled import kernel
from whyrank.graph.arrays import Ints, Mask, row_starts
from whyrank.graph.graph import Graph


class Matcher:
    """Row (2·kind + backward)·n + node of one CSR matrix has a node's neighbours by one channel."""

    def __init__(self, graph: Graph, budget: int) -> None:
        self.graph, self.steps_left = graph, np.array([budget], np.int64)
        edges, count = graph.edges, graph.node_count
        real = edges.sources != edges.targets
        sources, targets, kinds = edges.sources[real], edges.targets[real], edges.kinds()[real]
        one = np.array([graph.schema.has_one_channel(e) for e in graph.schema.edges], bool)[kinds]
        channels = np.r_[2 * kinds, 2 * kinds + 1, 2 * kinds[one], 2 * kinds[one] + 1]
        tails = np.r_[sources, targets, targets[one], sources[one]]
        heads = np.r_[targets, sources, sources[one], targets[one]]
        cells = np.unique((channels * count + tails) * count + heads)
        self.starts = row_starts(cells // count, 2 * len(graph.schema.edges) * count)
        self.heads = cells % count

    def images(self, shape: Shape, least: int) -> Mask | None:
        """For each pattern node, the nodes that it matches. None if too few, or out of budget."""
        possible = np.array([self.graph.of_types(kind) for kind in shape.types])
        confirmed = np.zeros_like(possible)
        # links[a, b] lists the channels from a to b, ended by -1.
        links = np.full((len(shape.types), len(shape.types), len(shape.edges) + 1), -1)
        for source, target, kind in shape.edges:
            for tail, head, channel in ((source, target, 2 * kind), (target, source, 2 * kind + 1)):
                links[tail, head, np.argmin(links[tail, head])] = channel
        _narrow(self.starts, self.heads, links, possible)
        for root in np.argsort(possible.sum(axis=1), kind="stable").tolist():
            order = np.array(search_order(shape.edges, root))
            _confirm(
                self.starts, self.heads, links, order, possible, confirmed, least, self.steps_left
            )
            if confirmed[root].sum() < least or self.steps_left[0] < 0:
                return None
        return confirmed


@kernel
def _narrow(starts: Ints, heads: Ints, links: Ints, possible: Mask) -> None:
    """Drop the candidates that lack a neighbour which the pattern asks for."""
    size, count = possible.shape
    for _ in range(size):
        for tail, head, place in np.ndindex(links.shape):
            if links[tail, head, place] >= 0:
                for node in np.flatnonzero(possible[tail]):
                    row, found = links[tail, head, place] * count + node, False
                    for arc in range(starts[row], starts[row + 1]):
                        if possible[head, heads[arc]]:
                            found = True
                            break
                    possible[tail, node] = found


@kernel
def _confirm(
    starts: Ints, heads: Ints, links: Ints, order: Ints, possible: Mask, confirmed: Mask,
    least: int, steps_left: NDArray[np.int64],
) -> None:  # fmt: skip
    """Look for an embedding through each candidate for `order[0]`, by backtracking."""
    size, count = possible.shape
    chosen, arcs, ends = (
        np.zeros(size, np.int64),
        np.zeros(size, np.int64),
        np.zeros(size, np.int64),
    )
    remaining = possible[order[0]].sum()
    for start in np.flatnonzero(possible[order[0]] & ~confirmed[order[0]]):
        chosen[0], depth, descending = start, 1, True
        while 0 < depth < size:
            if descending:  # Take the candidates from the shortest list that they must be in.
                arcs[depth], ends[depth] = 0, len(heads) + 1
                for earlier in range(depth):
                    if links[order[earlier], order[depth], 0] >= 0:
                        row = links[order[earlier], order[depth], 0] * count + chosen[earlier]
                        if starts[row + 1] - starts[row] < ends[depth] - arcs[depth]:
                            arcs[depth], ends[depth] = starts[row], starts[row + 1]
            descending = False
            while arcs[depth] < ends[depth] and not descending:
                chosen[depth] = heads[arcs[depth]]
                arcs[depth] += 1
                steps_left[0] -= 1
                descending = possible[order[depth], chosen[depth]] and _fits(
                    starts, heads, links, order, chosen, depth, count
                )
            if steps_left[0] < 0:
                return
            depth += 1 if descending else -1
        for at in range(size if depth else 0):
            confirmed[order[at], chosen[at]] = True
        possible[order[0], start] = depth > 0
        remaining -= depth == 0
        if remaining < least:
            return


@kernel
def _fits(
    starts: Ints, heads: Ints, links: Ints, order: Ints, chosen: Ints, depth: int, count: int
) -> bool:
    for earlier in range(depth):
        if chosen[earlier] == chosen[depth]:
            return False
        for channel in links[order[earlier], order[depth]]:
            if channel < 0:
                break
            row = channel * count + chosen[earlier]
            place = starts[row] + np.searchsorted(
                heads[starts[row] : starts[row + 1]], chosen[depth]
            )
            if place == starts[row + 1] or heads[place] != chosen[depth]:
                return False
    return True
