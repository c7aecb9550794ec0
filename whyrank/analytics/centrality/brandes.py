"""Shortest-path centralities, all from one pass per source (Brandes, 2001).

The forward pass lists each node's successors on shortest paths, so the backward pass touches no
other arc. Path counts are floats, which hold far more than 2^64.
"""

import heapq

import numpy as np

from whyrank.compiled import kernel
from whyrank.graph.arrays import Floats, Ints

# The rows of the totals. The last four sum over the sources that reach a node.
BETWEENNESS, STRESS, REACHED, DISTANCE, CLOSENESS, FARTHEST = range(6)
# Two weighted paths are equally short if they differ by no more than rounding.
TIE = 1e-11


@kernel
def _breadth_first(
    starts: Ints, heads: Ints, source: int, hops: Ints, paths: Floats, order: Ints,
    successor_starts: Ints, successors: Ints,
) -> int:  # fmt: skip
    order[0], hops[source], paths[source] = source, 0, 1.0
    done, found, listed = np.uint64(0), np.uint64(1), np.uint64(0)
    one = np.uint64(1)
    while done < found:
        node = order[done]
        onward, count, first = hops[node] + 1, paths[node], listed
        for arc in range(starts[node], starts[node + 1]):
            # Without a branch: whether a neighbour is a successor cannot be predicted.
            successors[listed] = heads[arc]
            listed += np.uint64(hops[heads[arc]] >= onward)
        for at in range(first, listed):
            head = successors[at]
            order[found] = head
            found += np.uint64(hops[head] > onward)
            hops[head] = onward
            paths[head] += count
        done += one
        successor_starts[done] = listed
    return int(found)


@kernel
def settle(
    starts: Ints, heads: Ints, lengths: Floats, source: int, distances: Floats, order: Ints
) -> int:
    """Dijkstra's search, on `distances` that start infinite. Returns how many nodes it reached."""
    distances[source], found = 0.0, 0
    queue = [(0.0, np.int64(source))]
    while queue:
        distance, node = heapq.heappop(queue)
        if distance == distances[node]:
            order[found] = node
            found += 1
            for arc in range(starts[node], starts[node + 1]):
                if distance + lengths[arc] < distances[heads[arc]]:
                    distances[heads[arc]] = distance + lengths[arc]
                    heapq.heappush(queue, (distance + lengths[arc], np.int64(heads[arc])))
    return found


@kernel
def _count_paths(
    starts: Ints, heads: Ints, lengths: Floats, distances: Floats, paths: Floats, order: Ints,
    successor_starts: Ints, successors: Ints,
) -> None:  # fmt: skip
    paths[order[0]], listed = 1.0, 0
    for done in range(len(order)):
        node = order[done]
        for arc in range(starts[node], starts[node + 1]):
            there = distances[heads[arc]]
            if there > distances[node] and distances[node] + lengths[arc] <= there * (1 + TIE):
                paths[heads[arc]] += paths[node]
                successors[listed] = heads[arc]
                listed += 1
        successor_starts[done + 1] = listed


@kernel
def accumulate(
    starts: Ints, heads: Ints, lengths: Floats, sources: Ints, row: int
) -> Floats:  # fmt: skip
    """The totals over `sources`. With no `lengths`, each arc is 1. `row` is the one wanted."""
    count, unreached = len(starts) - 1, np.iinfo(np.int32).max
    totals = np.zeros((6, count))
    hops, distances = np.full(count, unreached, np.int32), np.full(count, np.inf)
    paths, carried = np.zeros(count), np.zeros(count)
    order, successors = np.empty(count + 1, np.uint32), np.empty(len(heads) + 1, np.uint32)
    successor_starts = np.zeros(count + 1, np.uint32)
    for source in sources:
        if len(lengths):
            found = settle(starts, heads, lengths, source, distances, order)
            _count_paths(
                starts,
                heads,
                lengths,
                distances,
                paths,
                order[:found],
                successor_starts,
                successors,
            )
        else:
            found = _breadth_first(
                starts, heads, source, hops, paths, order, successor_starts, successors
            )
        for done in range(found - 1, 0, -1):
            node = order[done]
            if row <= STRESS:
                onward = 0.0
                for at in range(successor_starts[done], successor_starts[done + 1]):
                    onward += carried[successors[at]]
                totals[row, node] += paths[node] * onward
                carried[node] = onward + (1.0 if row == STRESS else 1.0 / paths[node])
            else:
                distance = distances[node] if len(lengths) else hops[node]
                totals[REACHED, node] += 1
                totals[DISTANCE, node] += distance
                totals[CLOSENESS, node] += 1 / distance
                totals[FARTHEST, node] = max(totals[FARTHEST, node], distance)
        if 8 * found > count:
            hops[:], paths[:] = unreached, 0.0
            distances[: count if len(lengths) else 0] = np.inf
        else:
            for node in order[:found]:
                hops[node], paths[node], distances[node] = unreached, 0.0, np.inf
    return totals
