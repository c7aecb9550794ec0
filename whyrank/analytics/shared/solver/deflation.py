"""Removes the part of the error that fades slowest: authority that has spread over the graph.

Take any x, and r = x − d·A·x. Moving a multiple of r out of the residuals, and as much of x into
the scores, changes nothing but the error. The gauge's inflow is an x of about the right shape.
"""

from typing import NamedTuple

import numpy as np

from whyrank.analytics.shared.solver import kernels
from whyrank.compiled import summing_kernel
from whyrank.graph.arrays import Floats, Singles
from whyrank.graph.arrays.adjacency import Adjacency

_ALL_BUT_ZERO = 1e-100


class Deflation(NamedTuple):
    """x is the inflow of the nodes that the `hub` reaches, and `residuals` is 0 just elsewhere.

    It waits until the hub has authority, so a node that none reaches keeps a score of exactly 0.
    """

    hub: int
    residuals: Floats
    left: float  # What they pass on.

    @classmethod
    def of(
        cls, arcs: Adjacency, rates: Floats, weights: Floats, inflow: Singles, passed: Singles
    ) -> "Deflation":
        hub = int((inflow * passed).argmax())
        is_reached = kernels.reachable(arcs, rates, weights, np.array([hub]))
        residuals = np.multiply(inflow, is_reached, dtype=np.float64)
        kernels.receive(arcs, rates, weights, -residuals, residuals)
        residuals[is_reached & (residuals == 0)] = _ALL_BUT_ZERO
        return cls(hub, residuals, kernels.dot(residuals, passed))


NO_DEFLATION = Deflation(0, np.zeros(0), 0.0)


@summing_kernel
def deflate(
    deflation: Deflation, inflow: Singles, passed: Singles, settled: Floats, residuals: Floats
) -> None:
    """Afterwards, what the residuals pass on sums to 0."""
    multiple, own = kernels.dot(residuals, passed) / deflation.left, deflation.residuals
    for node in range(len(own)):
        residuals[node] -= multiple * own[node]
        settled[node] += multiple * inflow[node] * (own[node] != 0)
