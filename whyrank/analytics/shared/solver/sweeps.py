"""One Gauss-Seidel sweep for one base set. Nodes are numbered by place.

It moves each residual above `threshold` × cost into its score, and passes it on. That keeps
scores + (I − d·A)⁻¹·residuals as it was. Both kernels return the number of arcs followed.

`rates` holds d times each channel's rate. `weights` has the probability behind each code, or is
None, for which Numba compiles a kernel of its own.
"""

import numpy as np

from whyrank.analytics.shared.solver.vectors import above, lowest_bit
from whyrank.compiled import dividing_kernel, prefetch
from whyrank.graph.arrays import Floats, Singles
from whyrank.graph.arrays.adjacency import Adjacency

# Nodes are chosen as the bits of a word, with no branch to mispredict.
_WORD = np.uint64(64)
# How many arcs ahead of its use a value is fetched. A power of two.
_AHEAD = np.uint64(32)
# With fewer than one node in this many chosen, the arcs ahead are mostly not followed.
_SPARSE = np.uint64(2)


@dividing_kernel
def push(
    arcs: Adjacency,
    rates: Floats,
    weights: Floats | None,
    scores: Floats,
    residuals: Floats,
    costs: Singles,
    threshold: float,
    relaxation: float,
    is_large: bool,
) -> int:
    """For residuals that fit the cache. In a small graph, nodes are chosen one by one."""
    first_runs, first_arcs, neighbours = arcs.first_runs, arcs.first_arcs, arcs.neighbours
    channels, totals, codes = arcs.channels, arcs.totals, arcs.codes
    followed, one, count = np.uint64(0), np.uint64(1), np.uint64(len(scores))
    end_of_word = np.uint64(0)
    while end_of_word < count:
        start = end_of_word
        if is_large and start + _WORD <= count:
            due, end_of_word = above(residuals, costs, start, threshold), start + _WORD
        else:
            due = np.uint64(abs(residuals[start]) > threshold * costs[start])
            end_of_word = start + one
        while due:
            giver, due = start + lowest_bit(due), due & (due - one)
            amount = relaxation * residuals[giver]
            residuals[giver] -= amount
            scores[giver] += amount
            for run in range(np.uint64(first_runs[giver]), np.uint64(first_runs[giver + one])):
                rate = rates[channels[run]]
                first = np.uint64(first_arcs[run])
                size = first_arcs[run + one] - first
                total = np.float64(np.int64(size)) if weights is None else totals[run]
                size *= np.uint64((rate > 0) & (total > 0))
                followed += size
                each = amount * (rate / total)
                for arc in range(first, first + size):
                    share = each if weights is None else each * weights[codes[arc]]
                    residuals[neighbours[arc]] += share
    return int(np.int64(followed))


@dividing_kernel
def push_far(
    arcs: Adjacency,
    rates: Floats,
    weights: Floats | None,
    scores: Floats,
    residuals: Floats,
    costs: Singles,
    threshold: float,
    relaxation: float,
) -> int:
    """For residuals that outgrow the cache. The receivers of the arcs ahead are fetched early.

    Where few nodes are chosen, each share waits in a ring instead, while its receiver is fetched.
    """
    first_runs, first_arcs, neighbours = arcs.first_runs, arcs.first_arcs, arcs.neighbours
    channels, totals, codes = arcs.channels, arcs.totals, arcs.codes
    followed, one, count = np.uint64(0), np.uint64(1), np.uint64(len(scores))
    receivers, shares, slot = np.zeros(_AHEAD, np.uint32), np.zeros(_AHEAD), np.uint64(0)
    chosen, node = np.empty(_WORD + _WORD, np.uint32), np.uint64(0)
    last = np.uint64(len(neighbours) - 1)
    while node < count:
        start, size = node, np.uint64(0)
        while size < _WORD and node + _WORD <= count:
            due = above(residuals, costs, node, threshold)
            while due:
                chosen[size] = node + lowest_bit(due)
                size, due = size + one, due & (due - one)
            node += _WORD
        while not size and node < count:
            chosen[0], size = node, np.uint64(abs(residuals[node]) > threshold * costs[node])
            node += one
        is_sparse = node - start > _SPARSE * size
        for at in range(size if is_sparse else np.uint64(0)):
            first = np.uint64(first_runs[chosen[at]])
            prefetch(neighbours, first_arcs[first])
            prefetch(channels, first)
            prefetch(scores, chosen[at])
        for at in range(size):
            giver = np.uint64(chosen[at])
            amount = relaxation * residuals[giver]
            residuals[giver] -= amount
            scores[giver] += amount
            for run in range(np.uint64(first_runs[giver]), np.uint64(first_runs[giver + one])):
                rate = rates[channels[run]]
                if rate == 0 or (weights is not None and totals[run] == 0):
                    continue
                first, end = np.uint64(first_arcs[run]), np.uint64(first_arcs[run + one])
                followed += end - first
                each = amount * (rate / (np.int64(end - first) if weights is None else totals[run]))
                if is_sparse:
                    for arc in range(first, end):
                        prefetch(residuals, neighbours[arc])
                        residuals[receivers[slot]] += shares[slot]
                        receivers[slot] = neighbours[arc]
                        shares[slot] = each if weights is None else each * weights[codes[arc]]
                        slot = (slot + one) & (_AHEAD - one)
                else:
                    for arc in range(first, end):
                        prefetch(residuals, neighbours[min(arc + _AHEAD, last)])
                        share = each if weights is None else each * weights[codes[arc]]
                        residuals[neighbours[arc]] += share
    for waiting in range(len(shares)):
        residuals[receivers[waiting]] += shares[waiting]
    return int(np.int64(followed))
