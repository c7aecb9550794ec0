"""Sweeps for y = d·Aᵀ·y + b, and single passes over the arcs. Nodes are numbered by place.

`rates` holds d times each channel's rate, and `weights` the probability behind each code.
"""

import numpy as np

from whyrank.compiled import kernel, prefetch, summing_kernel
from whyrank.graph.arrays import Floats, Ints, Mask, Singles
from whyrank.graph.arrays.adjacency import Adjacency

# How many arcs ahead of its use a value is fetched.
_AHEAD = np.uint64(32)


@kernel
def push_back(
    arcs: Adjacency,
    opposite: Ints,
    rates: Floats,
    weights: Floats,
    values: Floats,
    residuals: Floats,
    worth: Floats,
    threshold: float,
) -> int:
    """`sweeps.sweep` on the transpose, for each residual × `worth` above `threshold` × degree."""
    first_runs, first_arcs, neighbours = arcs.first_runs, arcs.first_arcs, arcs.neighbours
    channels, totals, codes = arcs.channels, arcs.totals, arcs.codes
    followed = 0
    for step in range(len(values)):
        node = np.uint64(len(values) - 1 - step)
        amount = residuals[node]
        if amount * worth[node] <= threshold:
            continue
        first, end = np.uint64(first_runs[node]), np.uint64(first_runs[node + np.uint64(1)])
        if amount * worth[node] <= threshold * (1 + first_arcs[end] - first_arcs[first]):
            continue
        residuals[node] = 0
        values[node] += amount
        for run in range(first, end):
            channel = opposite[channels[run]]
            if rates[channel] == 0:
                continue
            for arc in range(np.uint64(first_arcs[run]), np.uint64(first_arcs[run + np.uint64(1)])):
                giver, weight = neighbours[arc], weights[codes[arc]] if len(codes) else 1.0
                theirs = np.uint64(first_runs[giver])
                while channels[theirs] != channel:
                    theirs += np.uint64(1)
                if weight > 0:
                    residuals[giver] += amount * rates[channel] * (weight / totals[theirs])
                followed += 1
    return followed


@kernel
def pull_back(
    arcs: Adjacency,
    rates: Floats,
    weights: Floats,
    values: Floats,
    target: int,
    worth: Floats,
    relaxation: float,
) -> float:
    """A whole sweep toward y = e_target + d·Aᵀ·y. Returns the sum of `worth` × change."""
    first_runs, first_arcs, neighbours = arcs.first_runs, arcs.first_arcs, arcs.neighbours
    channels, totals, codes = arcs.channels, arcs.totals, arcs.codes
    moved, one = 0.0, np.uint64(1)
    for step in range(len(values)):
        node = np.uint64(len(values) - 1 - step)
        value = 1.0 if node == target else 0.0
        for run in range(np.uint64(first_runs[node]), np.uint64(first_runs[node + one])):
            rate, received = rates[channels[run]], 0.0
            if rate == 0:
                continue
            first, end = np.uint64(first_arcs[run]), np.uint64(first_arcs[run + one])
            if not len(codes):
                for arc in range(first, end):
                    prefetch(values, neighbours[arc - _AHEAD if arc > _AHEAD else arc])
                    received += values[neighbours[arc]]
                value += rate * received / totals[run]
            elif totals[run] > 0:
                for arc in range(first, end):
                    prefetch(values, neighbours[arc - _AHEAD if arc > _AHEAD else arc])
                    received += weights[codes[arc]] * values[neighbours[arc]]
                value += rate * received / totals[run]
        moved += abs(value - values[node]) * worth[node]
        values[node] += relaxation * (value - values[node])
    return moved


@kernel
def receive(arcs: Adjacency, rates: Floats, weights: Floats, scores: Floats, into: Floats) -> None:
    """Add d·A·scores to `into`."""
    for node in range(len(scores)):
        for run in range(arcs.first_runs[node], arcs.first_runs[node + 1]):
            if scores[node] != 0 and rates[arcs.channels[run]] > 0 and arcs.totals[run] > 0:
                part = rates[arcs.channels[run]] / arcs.totals[run]
                for arc in range(arcs.first_arcs[run], arcs.first_arcs[run + 1]):
                    weight = weights[arcs.codes[arc]] if len(arcs.codes) else 1.0
                    into[arcs.neighbours[arc]] += scores[node] * (part * weight)


@kernel
def outlets(arcs: Adjacency, rates: Floats) -> tuple[Singles, Floats]:
    """For each node, its number of open arcs and the sum of their channels' rates."""
    sizes, sums = np.empty(len(arcs.positions), np.float32), np.empty(len(arcs.positions))
    for node in range(len(sizes)):
        size, total = 0, 0.0
        for run in range(np.uint64(arcs.first_runs[node]), np.uint64(arcs.first_runs[node + 1])):
            rate = rates[arcs.channels[run]] * (arcs.totals[run] > 0)
            size += (arcs.first_arcs[run + np.uint64(1)] - arcs.first_arcs[run]) * (rate > 0)
            total += rate
        sizes[node], sums[node] = size, total
    return sizes, sums


@summing_kernel
def dot(first: Floats, second: Floats | Singles) -> float:
    # BLAS would wake its threads for this.
    total = 0.0
    for node in range(len(first)):
        total += first[node] * second[node]
    return total


@kernel
def reachable(arcs: Adjacency, rates: Floats, weights: Floats, origins: Ints) -> Mask:
    count = len(arcs.positions)
    reached, stack, size = np.zeros(count, np.bool_), np.empty(count, np.int64), len(origins)
    stack[:size], reached[origins] = origins, True
    while size:
        size -= 1
        node = stack[size]
        for run in range(arcs.first_runs[node], arcs.first_runs[node + 1]):
            if rates[arcs.channels[run]] == 0:
                continue
            for arc in range(arcs.first_arcs[run], arcs.first_arcs[run + 1]):
                other = arcs.neighbours[arc]
                if not reached[other] and (not len(arcs.codes) or weights[arcs.codes[arc]] > 0):
                    reached[other], stack[size] = True, other
                    size += 1
    return reached
