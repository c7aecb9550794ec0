"""Gauss-Seidel solvers for r = W·r + b and y = Wᵀ·y + b, on one CSR matrix of arcs by giver.

No node passes on more than `damping` of what it has, which gives both error bounds.
"""

import numpy as np

from whyrank.analytics.compiled import kernel
from whyrank.graph.arrays import Floats, Ints, Mask


@kernel
def push(
    starts: Ints, receivers: Ints, weights: Floats, scores: Floats, residuals: Floats, stop: float
) -> int:
    """Move residuals into `scores` until their L1 norm is at most `stop`. Returns the sweeps."""
    sweeps = 0
    while True:
        left = 0.0
        for node in range(len(scores)):
            left += abs(residuals[node])
        if not left > stop:
            return sweeps
        sweeps += 1
        for node in range(len(scores)):
            amount = residuals[node]
            if amount != 0.0:
                residuals[node] = 0.0
                scores[node] += amount
                for arc in range(starts[node], starts[node + 1]):
                    residuals[receivers[arc]] += weights[arc] * amount


@kernel
def pull(
    starts: Ints, receivers: Ints, weights: Floats, values: Floats, right_side: Floats, stop: float
) -> int:
    """Update `values` until no sweep changes one by more than `stop`. Returns the sweeps."""
    sweeps = 0
    while True:
        sweeps += 1
        change = 0.0
        for node in range(len(values) - 1, -1, -1):
            total = right_side[node]
            for arc in range(starts[node], starts[node + 1]):
                total += weights[arc] * values[receivers[arc]]
            change = max(change, abs(total - values[node]))
            values[node] = total
        if not change > stop:
            return sweeps


@kernel
def reachable(starts: Ints, receivers: Ints, origins: Mask) -> Mask:
    reached, stack = origins.copy(), np.empty(len(origins), np.int64)
    size = np.count_nonzero(origins)
    stack[:size] = np.flatnonzero(origins)
    while size:
        size -= 1
        node = stack[size]
        for receiver in receivers[starts[node] : starts[node + 1]]:
            if not reached[receiver]:
                reached[receiver] = True
                stack[size] = receiver
                size += 1
    return reached
