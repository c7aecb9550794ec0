"""The backward solve y = e_v + d·Aᵀ·y: how much of each node's authority reaches a target v."""

import numpy as np

from whyrank.analytics.search.proof import allowed_error
from whyrank.analytics.shared.solver import kernels
from whyrank.analytics.shared.solver.approximation import EXACT, SPARE_WORK
from whyrank.analytics.shared.solver.estimate import Estimate
from whyrank.compiled import summing_kernel
from whyrank.graph.arrays import Floats, Singles

# A sweep takes the residuals above this part of what the last one left, for each arc it followed.
_SKIP = 0.1
# Pushing ends once a sweep follows this part of all arcs, and this many.
_LOCAL, _ALWAYS_LOCAL = 0.02, 10_000


def influence(estimate: Estimate, place: int, score: float, tolerance: float | None) -> Floats:
    """y by place. The account that it gives misses exactly Σ residual(u)·r(u) of the score.

    So the estimate's upper bounds on r say where to push, and prove when to stop.
    """
    flow, count = estimate.flow, estimate.flow.node_count
    parts = estimate.settled, estimate.residuals, flow.gauge.inflow, estimate.spread
    worth, values, residuals = _upper_bounds(*parts), np.zeros(count), np.zeros(count)
    residuals[place], missing, work = 1, worth[place], 0
    finest = EXACT * missing
    allowed = max(min(float(allowed_error(score or missing)), tolerance or 1), finest)

    def is_done() -> bool:
        return bool(missing <= (finest if work < SPARE_WORK else allowed))

    width = 1
    while not is_done() and width < max(_LOCAL * flow.gauge.open_arcs, _ALWAYS_LOCAL):
        matrix = flow.arcs, flow.opposite, flow.rates, flow.weights
        pushed = kernels.push_back(*matrix, values, residuals, worth, _SKIP * missing / width)
        width = max(pushed, 2 * width if pushed < width / 2 else width)
        missing, work = kernels.dot(residuals, worth), work + pushed + count // 4
    values += residuals
    # Around a hub, whole sweeps are quicker. What one leaves is at most what it moved.
    relaxation, least = estimate.relaxation.factor, np.inf
    while not is_done():
        moved = kernels.pull_back(
            flow.arcs, flow.rates, flow.weights, values, place, worth, relaxation
        )
        missing, work = (2 * relaxation - 1) * moved, work + flow.gauge.open_arcs + count
        relaxation, least = relaxation if moved < least else 1.0, min(moved, least)
    return np.maximum(values, 0, out=values)


@summing_kernel
def _upper_bounds(settled: Floats, residuals: Floats, inflow: Singles, spread: float) -> Floats:
    bounds = np.empty(len(settled))
    for node in range(len(bounds)):
        bounds[node] = max(settled[node] + residuals[node] + spread * inflow[node], 0.0)
    return bounds
