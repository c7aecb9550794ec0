"""The matrix d·A for one set of rates, and the two linear systems that are solved on it."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from whyrank.analytics.authority import kernels
from whyrank.analytics.authority.arcs import arcs_of
from whyrank.errors import UsageError
from whyrank.graph.arrays import Floats, Ints, row_starts
from whyrank.graph.graph import Graph

DAMPING = 0.85
MAX_DAMPING = 0.999
_KEPT_FLOWS = 2
# Below this, rounding decides whether a value still changes.
_RELATIVE_FLOOR = 1e-15


class Solution(NamedTuple):
    values: Floats
    sweeps: int


class Flow:
    """The arcs that carry authority, by giver. An arc's weight is d·α."""

    def __init__(self, graph: Graph, rates: Floats, damping: float) -> None:
        arcs = arcs_of(graph)
        weights = damping * rates[arcs.channels] * arcs.shares
        live = weights > 0
        self.damping = damping
        self.node_count = graph.node_count
        self.givers, self.receivers = arcs.givers[live], arcs.receivers[live]
        self.channels, self.weights = arcs.channels[live], weights[live]
        self.starts = row_starts(self.givers, graph.node_count)

    @cached_property
    def by_receiver(self) -> tuple[Ints, Ints]:
        """A CSR row pointer over receivers, and the arcs in that order."""
        order = np.argsort(self.receivers, kind="stable")
        return row_starts(self.receivers, self.node_count), order

    def scores(self, base: Floats, tolerance: float, start: Floats | None = None) -> Solution:
        """Solve r = d·A·r + (1 − d)·base, with an L1 error of at most `tolerance`."""
        residuals = (1 - self.damping) * base
        scores = np.zeros(self.node_count)
        if start is not None:
            # A node that authority no longer reaches must end at exactly 0.
            scores = start * kernels.reachable(self.starts, self.receivers, base > 0)
            received = self.weights * scores[self.givers]
            residuals += np.bincount(self.receivers, received, self.node_count) - scores
        stop = tolerance * (1 - self.damping)
        sweeps = kernels.push(self.starts, self.receivers, self.weights, scores, residuals, stop)
        return Solution(np.maximum(scores, 0), sweeps)

    def influence(self, right_side: Floats, tolerance: float) -> Solution:
        """Solve y = right_side + d·Aᵀ·y, with each entry right to within `tolerance`."""
        values = np.zeros(self.node_count)
        floor = _RELATIVE_FLOOR * np.abs(right_side).max() / (1 - self.damping)
        stop = max(tolerance * (1 - self.damping), floor)
        sweeps = kernels.pull(self.starts, self.receivers, self.weights, values, right_side, stop)
        return Solution(values, sweeps)


def flow_of(graph: Graph, damping: float) -> Flow:
    """The flow under the graph's rates. The last few are kept, for the next query."""
    if not 0 <= damping <= MAX_DAMPING:
        raise UsageError(f"The damping is {damping}; it must lie between 0 and {MAX_DAMPING}.")
    rates = graph.rates.as_array()
    key = (rates.tobytes(), damping)
    recent: list[tuple[object, Flow]] = graph.derived("flows", list)
    for known, flow in list(recent):
        if known == key:
            return flow
    flow = Flow(graph, rates, damping)
    recent[:] = [*recent, (key, flow)][-_KEPT_FLOWS:]
    return flow
