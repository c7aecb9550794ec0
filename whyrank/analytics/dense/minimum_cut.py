"""A minimum cut in an undirected graph, by Dinic's algorithm in 64-bit integers.

SciPy's takes only 32 bits, which a hub's degree times the number of nodes outgrows.
"""

from typing import Any

import numpy as np

from whyrank.compiled import kernel
from whyrank.graph.arrays import Ints

_UNREACHED = -1


def unsaturated(matrix: Any, capacity: int, surplus: Ints) -> Ints:
    """The smallest source side of a minimum cut of a symmetric CSR matrix.

    Each edge carries `capacity`. A node's `surplus` is its capacity from the source or, where
    negative, to the sink.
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
