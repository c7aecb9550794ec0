"""Dijkstra's searches on the adjacency, whole or cut short. Nodes are numbered by place."""

from typing import NamedTuple

import numpy as np

from whyrank.compiled import kernel, prefetch
from whyrank.graph.adjacency import Adjacency
from whyrank.graph.arrays import Floats, Ints, Mask


class Lengths(NamedTuple):
    """An arc has its code's length, plus the greater of its ends' if the code `is_ruled`."""

    by_code: Floats
    is_ruled: Mask
    by_node: Floats


@kernel
def _length(arcs: Adjacency, lengths: Lengths, arc: int, node: int) -> float:
    code = arcs.codes[arc] if len(arcs.codes) else np.uint32(0)
    length: float = lengths.by_code[code]
    if lengths.is_ruled[code]:
        length += max(lengths.by_node[node], lengths.by_node[arcs.neighbours[arc]])
    return length


@kernel
def _sift_up(keys: Floats, nodes: Ints, size: int, key: float, node: int) -> None:
    """Add to a four-way heap of `size` entries."""
    while size and keys[(size - 1) // 4] > key:
        keys[size], nodes[size] = keys[(size - 1) // 4], nodes[(size - 1) // 4]
        size = (size - 1) // 4
    keys[size], nodes[size] = key, node


@kernel
def _drop_least(keys: Floats, nodes: Ints, size: int) -> None:
    """`size` is the heap's size afterwards."""
    key, node, at = keys[size], nodes[size], 0
    while 4 * at + 1 < size:
        least = 4 * at + 1
        for child in range(least + 1, min(least + 4, size)):
            least = child if keys[child] < keys[least] else least
        if keys[least] >= key:
            break
        keys[at], nodes[at], at = keys[least], nodes[least], least
    keys[at], nodes[at] = key, node


@kernel
def grow(arcs: Adjacency, lengths: Lengths, source: int, budget: int) -> tuple[Floats, Ints, float]:
    """Distances, parents and a radius. After `budget` arcs, those beyond it are upper bounds."""
    first_runs, first_arcs, neighbours = arcs.first_runs, arcs.first_arcs, arcs.neighbours
    count = len(arcs.positions)
    distances, parents = np.full(count, np.inf), np.full(count, -1, np.int32)
    # Room for an entry per arc. Only the part that is used takes memory.
    keys, nodes = np.empty(len(neighbours) + 1), np.empty(len(neighbours) + 1, np.uint32)
    distances[source], keys[0], nodes[0], size = 0, 0, source, 1
    while size:
        distance, node = keys[0], nodes[0]
        if budget < 0:
            return distances, parents, distance
        size -= 1
        first = np.uint64(first_arcs[first_runs[node]])
        end = np.uint64(first_arcs[first_runs[node + 1]])
        prefetch(neighbours, first)
        prefetch(arcs.codes, first)
        _drop_least(keys, nodes, size)
        prefetch(first_runs, nodes[0])
        prefetch(distances, nodes[0])
        if distance > distances[node]:
            continue
        budget -= int(np.int64(end - first))
        for arc in range(first, end):
            prefetch(distances, neighbours[arc])
        prefetch(first_arcs, first_runs[nodes[0]])
        for arc in range(first, end):
            other, onward = neighbours[arc], distance + _length(arcs, lengths, arc, node)
            if onward < distances[other]:
                distances[other], parents[other] = onward, node
                _sift_up(keys, nodes, size, onward, other)
                size += 1
    return distances, parents, np.inf


@kernel
def meet(
    arcs: Adjacency, lengths: Lengths, ball: Floats, radius: float, targets: Ints, scratch: Floats
) -> None:
    """Make `ball` exact at `targets`, by searching from each until it meets the ball.

    `scratch` is all infinite, before and after.
    """
    first_runs, first_arcs, neighbours = arcs.first_runs, arcs.first_arcs, arcs.neighbours
    keys, nodes = np.empty(len(neighbours) + 1), np.empty(len(neighbours) + 1, np.uint32)
    seen = np.empty(len(ball), np.uint32)
    for target in targets:
        best, seen[0], seen_count = ball[target], target, 1
        scratch[target], keys[0], nodes[0], size = 0, 0, target, 1
        while size and keys[0] + radius < best:
            distance, node = keys[0], nodes[0]
            size -= 1
            _drop_least(keys, nodes, size)
            if distance > scratch[node]:
                continue
            end = np.uint64(first_arcs[first_runs[node + 1]])
            for arc in range(np.uint64(first_arcs[first_runs[node]]), end):
                other, onward = neighbours[arc], distance + _length(arcs, lengths, arc, node)
                # A shorter path would leave the ball, at `radius` or more, before it came here.
                if onward + radius < best and onward < scratch[other]:
                    if scratch[other] == np.inf:
                        seen[seen_count] = other
                        seen_count += 1
                    scratch[other], best = onward, min(best, onward + ball[other])
                    _sift_up(keys, nodes, size, onward, other)
                    size += 1
        ball[target] = best
        scratch[seen[:seen_count]] = np.inf


@kernel
def components(arcs: Adjacency, lengths: Lengths) -> Ints:
    count = len(arcs.positions)
    labels, stack = np.full(count, -1, np.int32), np.empty(count, np.uint32)
    for root in range(count):
        size = int(labels[root] < 0)
        if size:
            labels[root], stack[0] = root, root
        while size:
            size -= 1
            node = stack[size]
            end = np.uint64(arcs.first_arcs[arcs.first_runs[node + 1]])
            for arc in range(np.uint64(arcs.first_arcs[arcs.first_runs[node]]), end):
                other = arcs.neighbours[arc]
                if labels[other] < 0 and _length(arcs, lengths, arc, node) < np.inf:
                    labels[other], stack[size] = root, other
                    size += 1
    return labels
