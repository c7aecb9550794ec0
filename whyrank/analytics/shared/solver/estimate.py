"""Authority on its way to r = d·A·r + (1 − d)·s, with a bound on what is still missing.

At every step, r = settled + (I − d·A)⁻¹·residuals. Nodes are numbered by place.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from whyrank.analytics.shared.solver import kernels, sweeps
from whyrank.analytics.shared.solver.flow import Flow
from whyrank.analytics.shared.solver.vectors import LANES, zero_rows
from whyrank.compiled import summing_kernel
from whyrank.graph.arrays import Floats, Ints, Singles
from whyrank.workers import on_threads, stop_if_abandoned

# An L1 error below this is rounding noise.
EXACT = 1e-13
# Each takes a batch's memory.
THREADS = 2
# A sweep skips the residuals below this part of the mean for their cost, and of the target.
_SKIP, _FLOOR = 0.6, 0.95
# Only a sweep that begins this many times above its target tells how fast the error falls.
_FAR = 8
# Authority has spread far enough to deflate once a sweep follows this part of the arcs.
_WIDE = 0.2
# What remains after deflation fades faster, and needs this part of the over-relaxation.
_DEFLATED = 0.55
# A batch takes about as long as this many solves, one after the other.
_BATCH_COST = 2
# For fewer arcs, summed over the batches, starting threads takes longer than they save.
_WORTH_THREADS = 1_000_000

Base = tuple[Ints, Floats]


class Target(NamedTuple):
    """Sweep until the greatest ratio of a residual to its cost, and the L1 error, are within it."""

    ratio: float = math.inf
    error: float = math.inf


class Batch:
    """One solve in flat arrays, or several in the lanes of each node's row."""

    def __init__(self, flow: Flow, settled: Floats, residuals: Floats) -> None:
        self.flow, self.settled, self.residuals = flow, settled, residuals
        self.relaxation, self.sweeps, self.arcs_followed = flow.relaxation, 0, 0
        self._lag, self._is_wide = 1.0, False
        self._measure()

    def refine(self, targets: Mapping[int, Target]) -> None:
        """The targets are by lane. The other lanes ride along."""
        bound, passing = self.flow.bound, 1 - self.flow.damping
        while True:
            thresholds, far = [math.inf] * len(self.left), {}
            for lane, target in targets.items():
                left, ratio = self.left[lane], self.ratios[lane]
                floor = _FLOOR * target.ratio if left <= target.error * passing else 0.0
                if left > EXACT * passing and not (floor and ratio <= target.ratio):
                    thresholds[lane] = max(_SKIP * left / bound.total_cost, floor)
                    if ratio > _FAR * floor:
                        far[lane] = left
            if min(thresholds) == math.inf:
                return
            self._sweep(thresholds, far)

    def _sweep(self, thresholds: list[float], far: dict[int, float]) -> None:
        """`far` has what is left in each lane that is far from its target."""
        stop_if_abandoned()
        flow, bound, relaxation = self.flow, self.flow.bound, self.relaxation
        if far and self._is_wide and relaxation > 1 and self._deflated(far):
            relaxation = 1 + _DEFLATED * (relaxation - 1)
        state = self.settled, self.residuals, bound.costs, self._as_row(thresholds), relaxation
        followed = flow.sweep(*state)
        self.sweeps, self.arcs_followed = self.sweeps + 1, self.arcs_followed + followed
        self._is_wide = followed > _WIDE * bound.open_arcs
        self._measure()
        # Over-relaxation suits symmetric graphs and can diverge on others. So it is dropped for
        # good, with deflation, once it falls behind what plain sweeps would have done.
        if far and self.sweeps > 1:
            kept = max(self.left[lane] / before for lane, before in far.items())
            self._lag = max(self._lag * kept / max(bound.kept_by_a_sweep, 0.9), 1)
            self.relaxation = 1.0 if self._lag > 2 else self.relaxation

    def _deflated(self, lanes: Iterable[int]) -> bool:
        """Settle at once so much of the slowest mode that the residuals sum to 0.

        A lane waits until the hub has authority, so a node that none reaches keeps exactly 0.
        """
        if not (mode := self.flow.slowest_mode):
            return False
        at_hub, multiples = self.settled[mode.hub].reshape(-1), [0.0] * len(self.left)
        for lane in lanes:
            multiples[lane] = self._signed[lane] / mode.passed if at_hub[lane] > 0 else 0.0
        state = self.settled, self.residuals, mode.values, mode.residuals
        sweeps.shift(*state, self._as_row(multiples))
        return any(multiples)

    def _measure(self) -> None:
        found = sweeps.measure(self.residuals, self.flow.bound.costs, self.flow.bound.passed)
        self.left, self.ratios, self._signed = found.reshape(3, -1).tolist()

    def _as_row(self, by_lane: list[float]) -> Floats:
        return np.array(by_lane if self.residuals.ndim == 1 else [by_lane])


class Estimate:
    """One base set's lane of a batch."""

    def __init__(self, batch: Batch, lane: int = 0) -> None:
        self.batch, self.lane, self.flow = batch, lane, batch.flow
        self.settled, self.residuals = (
            both.reshape(len(both), -1)[:, lane] for both in (batch.settled, batch.residuals)
        )

    @property
    def error(self) -> float:
        """A bound on the L1 error of `values`."""
        return float(self.batch.left[self.lane] / (1 - self.flow.damping))

    @property
    def ratio(self) -> float:
        """The greatest ratio of a residual to its cost."""
        return float(self.batch.ratios[self.lane])

    def values(self, places: Ints | slice = slice(None)) -> Floats:
        return np.maximum(self.settled[places] + self.residuals[places], 0)

    def errors(self, places: Ints | slice = slice(None)) -> Floats:
        """A bound on the error of each of `values`."""
        return np.minimum(np.float64(self.ratio) * self.flow.bound.inflow[places], self.error)

    def add_ceilings(self, weight: float, into: Floats | Singles) -> None:
        """Add a multiple of an upper bound on each node's authority."""
        state = self.settled, self.residuals, self.flow.bound.inflow, self.ratio
        _add_ceilings(*state, weight, into)

    def scores(self) -> Floats:
        """The values in the graph's order."""
        return self.values().take(self.flow.arcs.places)

    def copy(self) -> "Estimate":
        """One that is swept on its own."""
        return Estimate(Batch(self.flow, self.settled.copy(), self.residuals.copy()))

    def solved(self, tolerance: float) -> "Estimate":
        self.batch.refine({self.lane: Target(error=tolerance)})
        return self


@summing_kernel
def _add_ceilings(
    settled: Floats,
    residuals: Floats,
    inflow: Singles,
    ratio: float,
    weight: float,
    into: Floats | Singles,
) -> None:
    for node in range(len(into)):
        most = weight * (settled[node] + residuals[node] + ratio * inflow[node])
        into[node] += max(most, 1e-30) * (most > 0)  # It stays positive in single precision.


def started(flow: Flow, bases: Sequence[Base], threads: int = THREADS) -> list[Estimate]:
    """An estimate for each base set, in batches where that is quicker."""
    found, width = [], 1 if len(bases) <= _BATCH_COST * threads else LANES
    for first in range(0, len(bases), width):
        size = 2 * flow.node_count
        both = np.zeros(size) if width == 1 else zero_rows(size)
        settled, residuals = both[: flow.node_count], both[flow.node_count :]
        lanes = list(enumerate(bases[first : first + width]))
        for lane, (nodes, weights) in lanes:
            own = (1 - flow.damping) * weights
            residuals.reshape(-1, width)[flow.arcs.places[nodes], lane] = own
        batch = Batch(flow, settled, residuals)
        found += [Estimate(batch, lane) for lane, _ in lanes]
    return found


def warm_started(flow: Flow, base: Base, start: Estimate) -> Estimate:
    """From the values of a similar base set, or under similar rates."""
    origins, matrix = flow.arcs.places[base[0]], (flow.arcs, flow.rates, flow.weights)
    # A node that authority no longer reaches must end at exactly 0.
    settled = start.values() * kernels.reachable(*matrix, origins.astype(np.int64))
    residuals = -settled
    kernels.receive(*matrix, settled, residuals)
    residuals[origins] += (1 - flow.damping) * base[1]
    return Estimate(Batch(flow, settled, residuals))


def combined(estimates: Sequence[Estimate], factors: Sequence[float]) -> Estimate:
    """The estimate for the same combination of their base sets, in arrays of its own."""
    settled, residuals = np.zeros((2, estimates[0].flow.node_count))
    for estimate, factor in zip(estimates, factors, strict=True):
        settled += factor * estimate.settled
        residuals += factor * estimate.residuals
    return Estimate(Batch(estimates[0].flow, settled, residuals))


def refine(targets: Iterable[tuple[Estimate, Target]], threads: int = THREADS) -> None:
    by_batch = defaultdict[Batch, dict[int, Target]](dict)
    for estimate, target in targets:
        by_batch[estimate.batch][estimate.lane] = target
    arcs = sum(batch.flow.bound.open_arcs * len(lanes) for batch, lanes in by_batch.items())
    threads = threads if arcs >= _WORTH_THREADS else 1
    on_threads(lambda batch: batch.refine(by_batch[batch]), list(by_batch), threads)
