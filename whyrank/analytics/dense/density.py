"""The densest subgraph, exactly (Goldberg, 1984), and the community around one node."""

from collections import Counter
from fractions import Fraction
from typing import Any

import numpy as np

from whyrank.analytics.dense.cliques import Neighbours, peeling
from whyrank.analytics.shared.budget import Budget
from whyrank.compiled import kernel
from whyrank.graph.arrays import Ints

MOST_MEMBERS = 500
_UNREACHED = -1


def densest(matrix: Any, neighbours: Neighbours) -> Ints:
    """The nodes with the most edges per node. Peeling comes close, and minimum cuts do the rest."""
    nodes, degrees = np.array(peeling(neighbours)[::-1]).T
    best = nodes[: np.argmax(np.cumsum(degrees) / np.arange(1, len(nodes) + 1)) + 1]
    while True:
        density = Fraction(matrix[best][:, best].nnz // 2, len(best))
        # No node of the densest subgraph has a degree below its density.
        core = nodes[: np.flatnonzero(degrees >= float(density))[-1] + 1]
        denser = core[_denser_than(matrix[core][:, core], density)]
        if not len(denser):
            return np.asarray(best)
        best = denser


def _denser_than(matrix: Any, density: Fraction) -> Ints:
    """The set that maximises edges − density · nodes, which is empty unless that is positive."""
    surplus = density.denominator * np.diff(matrix.indptr).astype(np.int64) - 2 * density.numerator
    return unsaturated(matrix, density.denominator, surplus)


def community(neighbours: Neighbours, start: int, budget: Budget) -> Ints:
    """Add the neighbour that most raises the share of edges that stay inside.

    Stops at the first peak with more edges inside than out, or else returns the best set seen.
    """
    members, ties = [start], Counter(neighbours[start])
    inside, touching, best = 0, len(neighbours[start]), (0.0, 1)
    while ties and len(members) < MOST_MEMBERS and budget.spend():

        def share(node: int, inside: int = inside, touching: int = touching) -> float:
            return (inside + ties[node]) / (touching + len(neighbours[node]) - ties[node])

        node = max(ties, key=lambda other: (share(other), -other))
        if best[0] > 0.5 and share(node) < inside / touching:
            break
        inside, touching = inside + ties[node], touching + len(neighbours[node]) - ties[node]
        members.append(node)
        del ties[node]
        ties.update(neighbours[node].difference(members))
        best = max(best, (inside / touching, len(members)))
    return np.array(members[: best[1]])


def unsaturated(matrix: Any, capacity: int, surplus: Ints) -> Ints:
    """The smallest source side of a minimum cut of a symmetric CSR matrix, by Dinic's algorithm.

    Each edge carries `capacity`. A node's `surplus` is its capacity from the source or, where
    negative, to the sink. SciPy's flow has only 32 bits, which a hub's capacity outgrows.
    """
    matrix = matrix.sorted_indices()
    starts, heads = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64)
    reverse, room = np.argsort(heads, kind="stable"), np.full(len(heads), capacity, np.int64)
    surplus = surplus.astype(np.int64)
    while True:
        levels = _levels(starts, heads, room, surplus)
        if not (surplus[levels != _UNREACHED] < 0).any():
            return np.flatnonzero(levels != _UNREACHED)
        _block(starts, heads, reverse, room, surplus, levels)


@kernel
def _levels(starts: Ints, heads: Ints, room: Ints, surplus: Ints) -> Ints:
    """Each node's distance from a surplus, over arcs with room."""
    levels, queue, size = np.full(len(surplus), _UNREACHED), np.empty(len(surplus), np.int64), 0
    for node in range(len(surplus)):
        if surplus[node] > 0:
            levels[node], queue[size], size = 0, node, size + 1
    at = 0
    while at < size:
        node, at = queue[at], at + 1
        for arc in range(starts[node], starts[node + 1]):
            if room[arc] and levels[heads[arc]] == _UNREACHED:
                levels[heads[arc]], queue[size], size = levels[node] + 1, heads[arc], size + 1
    return levels


@kernel
def _block(
    starts: Ints, heads: Ints, reverse: Ints, room: Ints, surplus: Ints, levels: Ints
) -> None:
    """Move surplus down the levels to nodes that lack some, until no such path is left."""
    next_arcs, path = starts[:-1].copy(), np.empty(len(surplus), np.int64)
    for source in range(len(surplus)):
        node, depth = source, 0
        while surplus[source] > 0:
            arc = next_arcs[node]
            if surplus[node] < 0:
                amount = min(surplus[source], -surplus[node])
                for step in range(depth):
                    amount = min(amount, room[path[step]])
                for step in range(depth):
                    room[path[step]] -= amount
                    room[reverse[path[step]]] += amount
                surplus[source] -= amount
                surplus[node] += amount
                node, depth = source, 0
            elif arc == starts[node + 1]:
                if not depth:
                    break
                depth -= 1
                node = heads[reverse[path[depth]]]
                next_arcs[node] += 1
            elif room[arc] and levels[heads[arc]] == levels[node] + 1:
                path[depth], node, depth = arc, heads[arc], depth + 1
            else:
                next_arcs[node] += 1
