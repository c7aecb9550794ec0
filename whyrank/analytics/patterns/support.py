"""Minimum-image support: the fewest distinct nodes that any one node of a pattern matches.

Embeddings are never listed. For each candidate, the question is only whether one exists.
"""

import numpy as np

from whyrank.analytics.patterns.shapes import Shape, search_order
from whyrank.analytics.shared.budget import Budget
from whyrank.compiled import kernel
from whyrank.graph.arrays import Ints, Mask
from whyrank.graph.arrays.indexing import distinct, row_starts
from whyrank.graph.graph import Graph

# A step is about one look at an arc. Setting up a pattern takes this many, and a step for so many
# candidates. Testing for an edge takes a few.
_SET_UP, _CANDIDATES_A_STEP, _EDGE_TEST = 20_000, 2, 4
# The search pauses after this many steps, so that it can be stopped.
_BETWEEN_PAUSES = 20_000_000


class Matcher:
    """Row (2·kind + backward)·n + node of one CSR matrix has a node's neighbours by one channel."""

    def __init__(self, graph: Graph, budget: Budget) -> None:
        self.graph, self.budget = graph, budget
        edges, count = graph.edges, graph.node_count
        real = edges.sources != edges.targets
        sources, targets, kinds = edges.sources[real], edges.targets[real], edges.kinds()[real]
        one = np.array([graph.schema.has_one_channel(e) for e in graph.schema.edges], bool)[kinds]
        channels = np.r_[2 * kinds, 2 * kinds + 1, 2 * kinds[one], 2 * kinds[one] + 1]
        tails = np.r_[sources, targets, targets[one], sources[one]]
        heads = np.r_[targets, sources, sources[one], targets[one]]
        cells = distinct((channels * count + tails) * count + heads)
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
        self.budget.spend(_SET_UP + possible.size // _CANDIDATES_A_STEP)
        for _ in shape.types:
            steps, has_dropped = _narrow(self.starts, self.heads, links, possible)
            if not self.budget.spend(steps) or possible.sum(axis=1).min() < least:
                return None
            if not has_dropped:
                break
        for root in np.argsort(possible.sum(axis=1), kind="stable").tolist():
            order = np.array(search_order(shape.edges, root))
            untried = np.flatnonzero(possible[root] & ~confirmed[root])
            spare = int(possible[root].sum()) - least
            stack, state = np.zeros((3, len(order)), np.int64), np.array([0, 0, spare])
            while state[0] < len(untried) and state[2] >= 0:
                steps = _confirm(
                    self.starts, self.heads, links, order, possible, confirmed, untried, stack,
                    state, min(self.budget.left + 1, _BETWEEN_PAUSES),
                )  # fmt: skip
                if not self.budget.spend(steps):
                    return None
            if confirmed[root].sum() < least:
                return None
        return confirmed


@kernel
def _narrow(starts: Ints, heads: Ints, links: Ints, possible: Mask) -> tuple[int, bool]:
    """Drop the candidates that lack a neighbour which the pattern asks for.

    Returns the steps taken, and whether any was dropped.
    """
    count, steps, has_dropped = possible.shape[1], 0, False
    for tail, head, place in np.ndindex(links.shape):
        if links[tail, head, place] >= 0:
            steps += count // _CANDIDATES_A_STEP
            for node in np.flatnonzero(possible[tail]):
                row, found = links[tail, head, place] * count + node, False
                for arc in range(starts[row], starts[row + 1]):
                    steps += 1
                    if possible[head, heads[arc]]:
                        found = True
                        break
                possible[tail, node] = found
                has_dropped |= not found
    return steps, has_dropped


@kernel
def _confirm(
    starts: Ints, heads: Ints, links: Ints, order: Ints, possible: Mask, confirmed: Mask,
    untried: Ints, stack: Ints, state: Ints, most_steps: int,
) -> int:  # fmt: skip
    """Look for an embedding through each `untried` candidate for `order[0]`, by backtracking.

    Returns the steps taken. After `most_steps` it pauses, and can go on from `stack` and `state`.
    That has the candidate's number, the depth, and how many more candidates may fail.
    """
    size, count = possible.shape
    chosen, arcs, ends = stack[0], stack[1], stack[2]
    number, depth, spare, steps = state[0], state[1], state[2], 0
    while number < len(untried) and spare >= 0 and steps < most_steps:
        steps += 1
        if not depth:
            chosen[0] = untried[number]
        elif arcs[depth] == ends[depth]:
            depth -= 1
            if not depth:
                possible[order[0], chosen[0]], number, spare = False, number + 1, spare - 1
            continue
        else:
            chosen[depth] = heads[arcs[depth]]
            arcs[depth] += 1
            if not possible[order[depth], chosen[depth]]:
                continue
            steps += _EDGE_TEST
            if not _fits(starts, heads, links, order, chosen, depth, count):
                continue
        depth += 1
        if depth == size:
            for at in range(size):
                confirmed[order[at], chosen[at]] = True
            number, depth = number + 1, 0
            continue
        # Take the next node's candidates from the shortest list that they must be in.
        arcs[depth], ends[depth] = 0, len(heads) + 1
        for earlier in range(depth):
            if links[order[earlier], order[depth], 0] >= 0:
                row = links[order[earlier], order[depth], 0] * count + chosen[earlier]
                if starts[row + 1] - starts[row] < ends[depth] - arcs[depth]:
                    arcs[depth], ends[depth] = starts[row], starts[row + 1]
    state[0], state[1], state[2] = number, depth, spare
    return steps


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
