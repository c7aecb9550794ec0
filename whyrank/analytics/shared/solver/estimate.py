"""Scores on their way to r = d·A·r + (1 − d)·s, with a bound on what is still missing."""

import copy
import math
from typing import Self

import numpy as np

from whyrank.analytics.authority import kernels
from whyrank.analytics.authority.flow import Flow
from whyrank.graph.arrays import Floats, Ints

# An L1 error below this is rounding noise.
EXACT = 1e-13
# Work, in arcs, that nobody notices. It is always spent, so small graphs are solved exactly.
SPARE_WORK = 1_000_000
# A sweep skips the residuals below this part of the mean, for their cost.
_SKIP = 0.15
# It also skips those below this part of what the caller can leave.
_FLOOR = 0.7
# Over-relaxation begins when a sweep over a _FULL part of the arcs keeps a _SLOW part of the error.
_SLOW, _FULL, _MOST_RELAXATION = 0.5, 0.25, 1.35
# The sweep that may be extrapolated. An earlier one is not yet steady, and a second saves nothing.
LEAP_SWEEP = 5
# If a sweep keeps this much of the residuals' sum, a leap would be long and magnify rounding.
_STEADY = 0.9


class Estimate:
    """r = settled + (I − d·A)⁻¹·residuals, at every step. Nodes are numbered by place."""

    def __init__(self, flow: Flow, nodes: Ints, weights: Floats, start: Floats | None = None):
        self.flow, self.sweeps, self.work, self._was_full = flow, 0, 0, False
        self.settled, self.residuals = np.zeros(flow.node_count), np.zeros(flow.node_count)
        self.relaxation, self._plain, self._lag, self._is_signed = 1.0, 0.0, 1.0, start is not None
        origins = flow.arcs.places[nodes].astype(np.int64)
        if start is not None:
            self._start_from(start, origins)
        self.residuals[origins] += (1 - flow.damping) * weights
        self._left, self.spread = kernels.measure(
            self.residuals, flow.gauge.costs, flow.gauge.passed
        )

    @property
    def error(self) -> float:
        """A bound on the L1 error of `values`."""
        return self._left / (1 - self.flow.damping)

    @property
    def has_spare_work(self) -> bool:
        return self.work < SPARE_WORK and self.error > EXACT

    def values(self, places: Ints | slice = slice(None)) -> Floats:
        return np.maximum(self.settled[places] + self.residuals[places], 0)

    def errors(self, places: Ints | slice = slice(None)) -> Floats:
        """A bound on the error of each of `values`."""
        return np.minimum(np.float64(self.spread) * self.flow.gauge.inflow[places], self.error)

    def scores(self) -> Floats:
        """The values in the graph's order."""
        return self.values().take(self.flow.arcs.places)

    def copy(self) -> Self:
        other = copy.copy(self)
        other.settled, other.residuals = self.settled.copy(), self.residuals.copy()
        return other

    def solve(self, tolerance: float) -> Self:
        while self.error > max(tolerance, EXACT):
            self.sweep()
        return self

    def sweep(self, enough: float = 0.0) -> None:
        """One pass over the nodes. `enough` is the spread at which the caller will stop."""
        gauge, before = self.flow.gauge, self._left
        threshold = _SKIP * before / gauge.total_cost
        if not self.has_spare_work or gauge.open_arcs > SPARE_WORK:
            # Residuals of both signs may each take only half of the spread.
            threshold = max(threshold, min(enough, self.spread) * _FLOOR / (1 + self._is_signed))
        earlier = self.copy() if self._may_leap(enough) else None
        pushed = self.flow.push(
            self.settled, self.residuals, gauge.costs, threshold, self.relaxation
        )
        self._left, self.spread = kernels.measure(self.residuals, gauge.costs, gauge.passed)
        self.sweeps += 1
        self.work += pushed + self.flow.node_count // 4
        self._was_full = pushed > _FULL * gauge.open_arcs
        if before and self.sweeps > 1:
            self._adapt(self._left / before)
        if earlier:
            self._leap(earlier)

    def _may_leap(self, enough: float) -> bool:
        """A leap gives residuals both signs. Where they had one, that halves a proof's margin."""
        is_due = self.sweeps + 1 == LEAP_SWEEP and self._was_full and self.flow.is_large
        return is_due and (self._is_signed or not enough)

    def _leap(self, earlier: Self) -> None:
        """Go on along the last sweep until the residuals sum to 0, if that lowers the bound.

        This removes the part of the error that fades slowest. Any point on the line through two
        estimates is an estimate, so the bounds still hold. `earlier` is used up.
        """
        now, then, gauge = self.residuals.sum(), earlier.residuals.sum(), self.flow.gauge
        if abs(now) >= _STEADY * abs(then):
            return
        step = float(now / (then - now))
        kernels.extrapolate(earlier.residuals, self.residuals, step)
        left, spread = kernels.measure(earlier.residuals, gauge.costs, gauge.passed)
        if left < self._left:
            kernels.extrapolate(earlier.settled, self.settled, step)
            self.settled, self.residuals = earlier.settled, earlier.residuals
            self._left, self.spread, self._is_signed = left, spread, True

    def _adapt(self, kept: float) -> None:
        """Over-relax by Young's factor. It suits symmetric graphs and can diverge on others, so it
        is dropped for good once it falls behind the plain sweeps."""
        if self.relaxation > 1:
            self._lag = max(self._lag * kept / max(self._plain, 0.9), 1.0)
            if self._lag > 2:
                self.relaxation = 1.0
        elif not self._plain and self._was_full and _SLOW < kept < 1:
            self.relaxation = min(2 / (1 + math.sqrt(1 - kept)), _MOST_RELAXATION)
            self._plain, self._is_signed = kept, True

    def _start_from(self, start: Floats, origins: Ints) -> None:
        flow = self.flow
        # A node that authority no longer reaches must end at exactly 0.
        earlier = start * kernels.reachable(flow.arcs, flow.rates, flow.weights, origins)
        kernels.receive(flow.arcs, flow.rates, flow.weights, earlier, self.residuals)
        self.residuals -= earlier
        self.settled = earlier
