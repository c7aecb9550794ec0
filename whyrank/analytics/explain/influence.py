"""The backward solve y = e_v + d·Aᵀ·y: how much of each node's authority reaches a target v."""

import numpy as np

from whyrank.analytics.search.proof import allowed_error
from whyrank.analytics.shared.solver import kernels
from whyrank.analytics.shared.solver.estimate import EXACT, Estimate
from whyrank.graph.arrays import Floats

# A sweep takes the residuals above this part of what the last one left, for each arc it followed.
_SKIP = 0.1
# Pushing ends once a sweep follows this part of all arcs, and this many.
_LOCAL, _ALWAYS_LOCAL = 0.02, 10_000


def influence(estimate: Estimate, place: int, score: float, tolerance: float | None) -> Floats:
    """y by place. The account that it gives misses exactly Σ residual(u)·r(u) of the score.

    So the estimate's upper bounds on r say where to push, and prove when to stop.
    """
    flow, count = estimate.flow, estimate.flow.node_count
    worth, values, residuals = np.zeros(count), np.zeros(count), np.zeros(count)
    estimate.add_ceilings(1.0, worth)
    residuals[place], missing = 1, worth[place]
    allowed = 0 if flow.is_small else min(float(allowed_error(score or missing)), tolerance or 1)
    allowed = max(allowed, EXACT * missing)

    width = 1
    while missing > allowed and width < max(_LOCAL * flow.bound.open_arcs, _ALWAYS_LOCAL):
        matrix = flow.arcs, flow.opposite, flow.rates, flow.weights
        pushed = kernels.push_back(*matrix, values, residuals, worth, _SKIP * missing / width)
        width = max(pushed, 2 * width if pushed < width / 2 else width)
        missing = kernels.dot(residuals, worth)
    values += residuals
    # Around a hub, whole sweeps are quicker. What one leaves is at most what it moved.
    relaxation, least = flow.relaxation, np.inf
    while missing > allowed:
        moved = kernels.pull_back(
            flow.arcs, flow.rates, flow.weights, values, place, worth, relaxation
        )
        missing = (2 * relaxation - 1) * moved
        relaxation, least = relaxation if moved < least else 1.0, min(moved, least)
    return np.maximum(values, 0, out=values)
