"""The matrix d·A for one set of rates. It is never stored: the kernels apply the rates."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from whyrank.analytics.shared.solver import kernels, sweeps
from whyrank.analytics.shared.solver.deflation import NO_DEFLATION, Deflation
from whyrank.errors import UsageError
from whyrank.graph.arrays import Floats, Singles
from whyrank.graph.arrays.adjacency import channel_pairs, opposite_channels
from whyrank.graph.graph import Graph
from whyrank.graph.schema import Schema

DAMPING = 0.85
MAX_DAMPING = 0.999
# From this many nodes on, a sweep in blocks is quicker than one node by node.
LARGE = 10_000
# Up to this many nodes, the residuals are near enough that fetching them ahead only costs.
CACHED = 250_000
# Turning to a node takes as long as following this many arcs.
_NODE_COST = 3
# Where a plain sweep keeps more of the error than this, deflation repays its 8 bytes a node.
_WORTH_DEFLATING = 0.4
# Each set of rates is searched at two dampings.
_KEPT_FLOWS = 3


class Gauge(NamedTuple):
    """Turns residuals into an error bound for each node.

    If no residual exceeds θ·`costs`, a node has at most θ·`inflow` still to receive.
    """

    costs: Singles
    inflow: Singles
    peak_inflow: Singles  # The greatest in each chunk of nodes.
    passed: Singles  # The part of its authority that each node passes on.
    total_cost: float  # Σ costs·passed
    open_arcs: int
    fading: float  # The part of the error that a plain sweep keeps.


class Flow:
    def __init__(self, graph: Graph, rates: Floats, damping: float) -> None:
        self.arcs, self.opposite = graph.adjacency, opposite_channels(graph.schema)
        self.damping, self.node_count = damping, graph.node_count
        self.is_large = graph.node_count >= LARGE
        self.rates = damping * rates
        self.onward = damping * _onward_rate(graph.schema, rates)
        # The first search that matches all parts leaves them here.
        self.gains: Floats | None = None
        self.weights = graph.derived(
            "weights", lambda: np.nan_to_num(self.arcs.probabilities, nan=1.0)
        )
        self.weights_if_any = self.weights if len(self.arcs.codes) else None

    @property
    def outgrows_cache(self) -> bool:
        return self.node_count > CACHED

    def _push(self, scores: Floats, residuals: Floats, costs: Singles, threshold: float) -> None:
        how = self.arcs, self.rates, self.weights_if_any, scores, residuals, costs, threshold, 1.0
        if self.outgrows_cache:
            sweeps.push_far(*how)
        else:
            sweeps.push(*how, self.is_large)

    @cached_property
    def gauge(self) -> Gauge:
        """Solves G = g + d·A·G roughly, and then moves g so that this G is exact."""
        sizes, passed = kernels.outlets(self.arcs, self.rates)
        # A node may keep more residual if it is dear to push from, or passes little on.
        costs = ((_NODE_COST + sizes) / (passed + 0.02)).astype(np.float32)
        ceiling, residuals = np.zeros(self.node_count), costs.astype(np.float64)
        before = kernels.measure(residuals, costs, passed)[0]
        self._push(ceiling, residuals, costs, 0.3)
        fading = kernels.measure(residuals, costs, passed)[0] / before if before else 0.0
        while kernels.measure(residuals, costs, passed)[1] > 0.5:
            self._push(ceiling, residuals, costs, 0.3)
        exact = np.subtract(costs, residuals, out=residuals)
        # The margin outweighs the rounding of both arrays to single precision.
        inflow = np.maximum(ceiling - exact, 0).astype(np.float32) * np.float32(1 + 1e-6)
        open_arcs, total = int(sizes.sum(dtype=np.float64)), float((exact * passed).sum())
        peaks = np.maximum.reduceat(inflow, np.arange(0, len(inflow), kernels.CHUNK))
        costs = exact.astype(np.float32)
        return Gauge(costs, inflow, peaks, passed, total or 1.0, open_arcs, fading)

    @cached_property
    def deflation(self) -> Deflation:
        gauge = self.gauge
        if not (self.is_large and gauge.fading > _WORTH_DEFLATING):
            return NO_DEFLATION
        found = Deflation.of(self.arcs, self.rates, self.weights, gauge.inflow, gauge.passed)
        # Over a small part of the graph, its multiples would be large and magnify rounding.
        return found if found.left > gauge.total_cost / 4 else NO_DEFLATION


def _onward_rate(schema: Schema, rates: Floats) -> float:
    """The most that a node can pass down a chain of its own type, which one sweep follows."""
    by_type = dict.fromkeys(schema.node_types, 0.0)
    for edge, (forward, backward) in zip(schema.edges, channel_pairs(schema), strict=True):
        if edge.source == edge.target and forward != backward:
            by_type[edge.source] += max(rates[forward], rates[backward])
    return float(max(by_type.values(), default=0))


def flow_of(graph: Graph, damping: float) -> Flow:
    """The flow under the graph's rates. The last few are kept, for the next query."""
    check_damping(damping)
    rates = graph.rates.as_array()
    key = (rates.tobytes(), damping)
    recent: list[tuple[object, Flow]] = graph.derived("flows", list)
    for known, flow in list(recent):
        if known == key:
            return flow
    flow = Flow(graph, rates, damping)
    recent[:] = [*recent, (key, flow)][-_KEPT_FLOWS:]
    return flow


def check_damping(damping: float) -> None:
    if not 0 <= damping <= MAX_DAMPING:
        raise UsageError(f"The damping is {damping}; it must lie between 0 and {MAX_DAMPING}.")


def check_tolerance(tolerance: float) -> None:
    if not 0 < tolerance < 1:
        raise UsageError(f"The tolerance is {tolerance}; it must lie between 0 and 1.")
