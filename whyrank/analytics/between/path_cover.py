"""Grows a subgraph by the path that connects the most still-unconnected worlds per new node.

The most probable paths share their weak edges, so adding them in turn gains little. A set of
worlds is a row of bits here, which lets one instruction try a path in 64 worlds.
"""

import numpy as np
from numpy.typing import NDArray

from whyrank.analytics.shared.worlds import mixed, world_key
from whyrank.compiled import kernel, popcount
from whyrank.graph.arrays import Floats, Ints, Mask
from whyrank.graph.arrays.indexing import row_starts

Bits = NDArray[np.uint64]

WORDS = 32
LONGEST_ADDITION = 6
# With fewer unconnected worlds than this, chance would decide between paths.
_ENOUGH_WORLDS = 400
_DIGITS = 12
_WEAKEST = 1 / 256


def grow(
    ends: tuple[Ints, Ints],
    probabilities: Floats,
    terminals: Ints,
    inside: Mask,
    budget: int,
    seed: int,
) -> Mask:
    """Add nodes to `inside` until the budget is spent, or no path helps any more."""
    random, inside, strength = np.random.default_rng(seed), inside.copy(), 1.0
    heads = np.concatenate(ends)
    order = np.argsort(heads, kind="stable")
    arcs = row_starts(heads, len(inside)), np.concatenate(ends[::-1])[order], order % len(ends[0])
    present, idle, turn = _sample(probabilities, int(random.integers(2**62))), 0, 0
    while inside.sum() < budget and idle < 2 * len(terminals):
        turn = (turn + 1) % len(terminals)
        near = _reach(*arcs, present, inside, terminals[turn : turn + 1])
        far = _reach(*arcs, present, inside, np.delete(terminals, turn)) & ~near
        unconnected = np.bitwise_count(np.bitwise_or.reduce(far[terminals])).sum()
        if unconnected < _ENOUGH_WORLDS and strength > _WEAKEST:
            # Failures have become rare. Raising each edge's chance of failure to a power makes
            # them common again, and leaves the weakest cuts the weakest.
            strength /= 1.5
            present = _sample(1 - (1 - probabilities) ** strength, int(random.integers(2**62)))
            continue
        longest = min(LONGEST_ADDITION, budget - int(inside.sum()))
        path = _best_addition(*arcs, present, inside, near, far, longest)
        inside[path] = True
        idle = 0 if len(path) else idle + 1
    return inside


@kernel
def _sample(probabilities: Floats, seed: int) -> Bits:
    """OR with fair bits takes a chance p to (1 + p)/2, and AND to p/2: a binary digit each."""
    present = np.empty((len(probabilities), WORDS), np.uint64)
    for edge in range(len(probabilities)):
        digits = min(round(probabilities[edge] * 2**_DIGITS), 2**_DIGITS - 1)
        key = world_key(seed, edge)
        present[edge] = 0
        for place in range(_DIGITS):
            for word in range(WORDS):
                fair = mixed(key + np.uint64(place * WORDS + word))
                before = present[edge, word]
                present[edge, word] = before | fair if digits >> place & 1 else before & fair
    return present


@kernel
def _reach(
    starts: Ints, neighbours: Ints, edges: Ints, present: Bits, inside: Mask, origins: Ints
) -> Bits:
    """For each node inside, the worlds in which it is connected to one of the origins."""
    reached, fresh = np.zeros((len(inside), WORDS), np.uint64), np.zeros(len(inside), np.bool_)
    for origin in origins:
        reached[origin], fresh[origin] = ~np.uint64(0), True
    while fresh.any():
        for node in np.flatnonzero(fresh):
            fresh[node] = False
            for arc in range(starts[node], starts[node + 1]):
                other, new = neighbours[arc], np.uint64(0)
                if inside[other]:
                    for word in range(WORDS):
                        arriving = reached[node, word] & present[edges[arc], word]
                        new |= arriving & ~reached[other, word]
                        reached[other, word] |= arriving
                    fresh[other] |= new != 0
    return reached


@kernel
def _one_edge_out(
    starts: Ints, neighbours: Ints, edges: Ints, present: Bits, inside: Mask, reached: Bits
) -> Bits:
    outside = np.zeros_like(reached)
    for node in np.flatnonzero(inside):
        for arc in range(starts[node], starts[node + 1]):
            if not inside[neighbours[arc]]:
                for word in range(WORDS):
                    outside[neighbours[arc], word] |= (
                        reached[node, word] & present[edges[arc], word]
                    )
    return outside


@kernel
def _count_both(first: Bits, second: Bits) -> int:
    count = 0
    for word in range(WORDS):
        count += popcount(first[word] & second[word])
    return count


@kernel
def _best_addition(
    starts: Ints,
    neighbours: Ints,
    edges: Ints,
    present: Bits,
    inside: Mask,
    near: Bits,
    far: Bits,
    longest: int,
) -> Ints:
    """The new nodes that join `near` to `far` in the most worlds per node.

    For each length, each node keeps only the path to it that exists in the most worlds.
    """
    unconnected = np.zeros(WORDS, np.uint64)
    for node in np.flatnonzero(inside):
        unconnected |= far[node]
    entering = _one_edge_out(starts, neighbours, edges, present, inside, near) & unconnected
    leaving = _one_edge_out(starts, neighbours, edges, present, inside, far)
    alive, before = entering.copy(), np.full((longest + 1, len(inside)), -1)
    best, best_end, best_length = 0.0, 0, 0
    for length in range(1, longest + 1):
        sizes = np.array([_count_both(row, row) for row in alive])
        for node in np.flatnonzero(sizes):
            gain = _count_both(alive[node], leaving[node]) / length
            if gain > best:
                best, best_end, best_length = gain, int(node), length
        if length == longest:
            break
        longer, most = np.zeros_like(alive), np.zeros(len(inside), np.int64)
        for node in np.flatnonzero(sizes > best * (length + 1)):
            for arc in range(starts[node], starts[node + 1]):
                other = neighbours[arc]
                if inside[other] or other == before[length, node] or sizes[node] <= most[other]:
                    continue
                count = _count_both(alive[node], present[edges[arc]])
                if count > most[other]:
                    most[other], before[length + 1, other] = count, node
                    for word in range(WORDS):
                        arriving = alive[node, word] & present[edges[arc], word]
                        longer[other, word] = arriving | entering[other, word]
        alive = longer
    path = np.empty(best_length, np.int64)
    for length in range(best_length, 0, -1):
        path[length - 1], best_end = best_end, before[length, best_end]
    return path
