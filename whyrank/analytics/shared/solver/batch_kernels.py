"""The sweep of `sweeps.push` for several base sets at once: a row for a node, a lane for each.

A row fills one cache line, so following an arc costs little more for all lanes than for one.
"""

import numpy as np

from whyrank.analytics.shared.solver.kernels import CHUNK
from whyrank.analytics.shared.solver.vectors import (
    LINE,
    any_above,
    greater,
    magnitude,
    row,
    set_row,
)
from whyrank.compiled import dividing_kernel, prefetch
from whyrank.graph.arrays import Floats, Singles
from whyrank.graph.arrays.adjacency import Adjacency

# Of double precision. A row holds twice as many of single precision.
LANES = LINE // 8
# How many arcs ahead of its use a row is fetched.
_AHEAD = np.uint64(40)


@dividing_kernel
def push(
    arcs: Adjacency,
    rates: Floats,
    weights: Floats,
    scores: Floats,
    residuals: Floats,
    costs: Singles,
    thresholds: Floats,
    relaxation: float,
) -> int:
    """Push all lanes of a node where any is above its threshold. Returns the arcs followed.

    With a `relaxation` of 0, no residual is moved: they gain d·A·scores instead.
    """
    first_runs, first_arcs, neighbours = arcs.first_runs, arcs.first_arcs, arcs.neighbours
    channels, totals, codes = arcs.channels, arcs.totals, arcs.codes
    followed, one, lanes = np.int64(0), np.uint64(1), np.uint64(scores.shape[1])
    last, threshold = np.uint64(len(neighbours) - 1), row(thresholds, 0)
    for giver in range(np.uint64(len(scores))):
        amount = row(residuals, giver) if relaxation else row(scores, giver)
        if not any_above(magnitude(amount), threshold * costs[giver]):
            continue
        if relaxation:
            amount = amount * relaxation
            set_row(residuals, giver, row(residuals, giver) - amount)
            set_row(scores, giver, row(scores, giver) + amount)
        for run in range(np.uint64(first_runs[giver]), np.uint64(first_runs[giver + one])):
            rate = rates[channels[run]]
            if rate == 0 or totals[run] == 0:
                continue
            first, end = np.uint64(first_arcs[run]), np.uint64(first_arcs[run + one])
            followed += np.int64(end - first)
            part = rate / totals[run]
            each = amount * part
            for arc in range(first, end):
                receiver = neighbours[arc]
                prefetch(residuals, neighbours[min(arc + _AHEAD, last)] * lanes)
                # The numbers are multiplied first: either may lie beyond single precision.
                share = amount * (part * weights[codes[arc]]) if len(codes) else each
                set_row(residuals, receiver, row(residuals, receiver) + share)
    return int(followed)


@dividing_kernel
def measure(residuals: Floats, costs: Singles, passed: Singles) -> Floats:
    """Two rows: what each lane's residuals will pass on, and their greatest ratio to a cost."""
    found = np.zeros((2, residuals.shape[1]), residuals.dtype)
    total = most = row(found, 0)
    for node in range(np.uint64(len(residuals))):
        size = magnitude(row(residuals, node))
        total = total + size * passed[node]
        most = greater(size * (1 / np.float64(costs[node])), most)
    set_row(found, 0, total)
    set_row(found, 1, most)
    return found


@dividing_kernel
def widen(singles: Floats, doubles: Floats) -> None:
    """Copy the first lanes of `singles`, whose rows may lie where those of `doubles` do."""
    for node in range(np.uint64(len(doubles))):
        for lane in range(LANES - 1, -1, -1):
            doubles[node, lane] = singles[node, lane]


@dividing_kernel
def peaks(settled: Floats, residuals: Floats) -> Floats:
    """The highest value in each chunk of nodes, or 0."""
    found = np.zeros((-(-len(settled) // CHUNK), settled.shape[1]))
    for chunk in range(len(found)):
        peak = row(found, chunk)
        for node in range(chunk * CHUNK, min((chunk + 1) * CHUNK, len(settled))):
            peak = greater(row(settled, node) + row(residuals, node), peak)
        set_row(found, chunk, peak)
    return found
