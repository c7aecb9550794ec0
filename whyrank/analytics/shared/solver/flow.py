"""The matrix d·A for one set of rates. It is never stored: the kernels apply the rates."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from whyrank.analytics.shared.solver import kernels, sweeps
from whyrank.graph.arrays import Floats, Singles
from whyrank.graph.arrays.adjacency import Adjacency, channel_pairs, opposite_channels, read_only
from whyrank.graph.graph import Graph
from whyrank.graph.schema import Schema

# A graph with fewer arcs than this is solved exactly, in a time that nobody notices.
SMALL = 20_000
# Turning to a node takes as long as following this many arcs.
_NODE_COST = 3
_MOST_RELAXATION = 1.35
# Where a plain sweep keeps more of the error than this, deflation repays its 12 bytes a node.
_WORTH_DEFLATING = 0.4
# Each set of rates is searched at two dampings.
_KEPT_FLOWS = 3


class ErrorBound(NamedTuple):
    """If no residual exceeds θ·`costs`, a node has at most θ·`inflow` still to receive."""

    costs: Singles
    inflow: Singles
    passed: Singles  # The part of its authority that each node passes on.
    total_cost: float  # Σ costs·passed
    open_arcs: int
    kept_by_a_sweep: float  # The part of the error, without over-relaxation.


class SlowestMode(NamedTuple):
    """Authority that has spread over all that the `hub` reaches, which sweeps remove slowest.

    `residuals` is x − d·A·x for x = `values`, and `passed` is what they pass on in all.
    """

    hub: int
    values: Singles
    residuals: Floats
    passed: float


class Flow:
    def __init__(self, graph: Graph, damping: float) -> None:
        rates = graph.rates.as_array()
        self.arcs, self.opposite = transfer_arcs(graph), opposite_channels(graph.schema)
        self.damping, self.node_count, self.rates = damping, graph.node_count, damping * rates
        self.weights = self.arcs.probabilities
        # The first search that matches all parts leaves them here.
        self.gains: Floats | None = None
        # And the first with a specificity, this.
        self.prominence: Floats | None = None
        self._along_a_chain = damping * _chain_rate(graph.schema, rates)

    @property
    def is_small(self) -> bool:
        return len(self.arcs.neighbours) < SMALL

    def sweep(self, *state: Floats | Singles | float) -> int:
        """The `state` is the rest of the arguments of `sweeps.sweep`."""
        weights = self.weights if len(self.arcs.codes) else None
        return sweeps.sweep(self.arcs, self.rates, weights, *state)  # type: ignore[arg-type]

    @cached_property
    def bound(self) -> ErrorBound:
        """Solves G = g + d·A·G roughly, and then moves g so that this G is exact."""
        sizes, sums = kernels.outlets(self.arcs, self.rates)
        # The margins outweigh the rounding to single precision.
        passed = (np.minimum(sums, self.damping) * (1 + 1e-6)).astype(np.float32)
        # A node may keep more residual if it is dear to push from, or passes little on.
        costs = (_NODE_COST + sizes) / (passed + np.float32(0.02))
        whole, residuals = np.zeros(self.node_count), costs.astype(np.float64)
        steps = [sweeps.measure(residuals, costs, passed)]
        while steps[-1][1] > 0.5:
            self.sweep(whole, residuals, costs, np.array([0.3]), 1.0)
            steps.append(sweeps.measure(residuals, costs, passed))
        exact = np.subtract(costs, residuals, out=residuals)
        inflow = np.maximum(whole - exact, 0).astype(np.float32) * np.float32(1 + 1e-6)
        total, kept = kernels.dot(exact, passed), steps[1][0] / (steps[0][0] or 1)
        open_arcs = int(sizes.sum(dtype=np.float64))
        return ErrorBound(exact.astype(np.float32), inflow, passed, total or 1, open_arcs, kept)

    @cached_property
    def relaxation(self) -> float:
        """Young's factor, but so little that no residual grows along a chain."""
        young = 2 / (1 + math.sqrt(max(1 - self.bound.kept_by_a_sweep, 0)))
        return min(young, 1 / max(self._along_a_chain, 1 / _MOST_RELAXATION))

    @cached_property
    def slowest_mode(self) -> SlowestMode | None:
        """The bound's inflow has about its shape. None where it is not worth deflating."""
        bound, matrix = self.bound, (self.arcs, self.rates, self.weights)
        if bound.kept_by_a_sweep <= _WORTH_DEFLATING:
            return None
        hub = int((bound.inflow * bound.passed).argmax())
        values = bound.inflow * kernels.reachable(*matrix, np.array([hub]))
        residuals = values.astype(np.float64)
        kernels.receive(*matrix, -residuals, residuals)
        passed = kernels.dot(residuals, bound.passed)
        # Over a small part of the graph, its multiples would be large and magnify rounding.
        is_wide = passed > bound.total_cost / 4
        return SlowestMode(hub, values, residuals, passed) if is_wide else None


def transfer_arcs(graph: Graph) -> Adjacency:
    """An arc passes on its rate × its weight ÷ its run's total.

    A node whose own channels' rates sum to more than 1 has its totals raised, to pass on just 1.
    """
    weights = graph.derived(
        "weights", lambda: np.nan_to_num(graph.adjacency.probabilities, nan=1.0)
    )
    arcs = read_only(graph.adjacency._replace(probabilities=weights))
    if not graph.rates.exceeds_one.any():
        return arcs
    excess = np.maximum(kernels.outlets(arcs, graph.rates.as_array())[1], 1)
    return read_only(arcs._replace(totals=arcs.totals * excess.repeat(np.diff(arcs.first_runs))))


def _chain_rate(schema: Schema, rates: Floats) -> float:
    """The most that a node can pass down a chain of its own type, which one sweep follows."""
    by_type = dict.fromkeys(schema.node_types, 0.0)
    for edge, (forward, backward) in zip(schema.edges, channel_pairs(schema), strict=True):
        if edge.source == edge.target and forward != backward:
            by_type[edge.source] += max(rates[forward], rates[backward])
    return min(float(max(by_type.values(), default=0)), 1.0)


def flow_of(graph: Graph, damping: float) -> Flow:
    """The flow under the graph's rates. The last few are kept, for the next query."""
    key = (graph.rates.as_array().tobytes(), damping)
    recent: list[tuple[object, Flow]] = graph.derived("flows", list)
    for known, flow in list(recent):
        if known == key:
            return flow
    flow = Flow(graph, damping)
    recent[:] = [*recent, (key, flow)][-_KEPT_FLOWS:]
    return flow
