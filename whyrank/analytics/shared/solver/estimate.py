"""One base set, swept alone."""

import copy
from collections.abc import Sequence
from typing import Self

import numpy as np

from whyrank.analytics.shared.solver import kernels
from whyrank.analytics.shared.solver.approximation import (
    EXACT,
    FAR,
    FLOOR,
    FULL,
    Aim,
    Approximation,
    Relaxation,
)
from whyrank.analytics.shared.solver.flow import Flow
from whyrank.graph.arrays import Floats, Ints
from whyrank.workers import stop_if_abandoned

# A sweep skips the residuals below this part of the mean, for their cost. Toward an L1 error it
# skips less, which keeps it steady enough for a leap.
_SKIP, _SKIP_FOR_L1 = 0.5, 0.15
# The sweep that may be extrapolated. An earlier one is not yet steady, and a second saves nothing.
LEAP_SWEEP = 5
# If a sweep keeps this much of the residuals' sum, a leap would be long and magnify rounding.
_STEADY = 0.9


class Estimate(Approximation):
    def __init__(self, flow: Flow, settled: Floats, residuals: Floats, is_signed: bool) -> None:
        self.flow, self.settled, self.residuals = flow, settled, residuals
        self.work, self._sweeps, self._was_full = 0, 0, False
        self.relaxation, self._is_signed = Relaxation.at_start(flow), is_signed
        self._measure()

    @classmethod
    def of(cls, flow: Flow, nodes: Ints, weights: Floats, start: Floats | None = None) -> Self:
        """For a base set, from nothing or from the values of a similar one."""
        settled, residuals = np.zeros(flow.node_count), np.zeros(flow.node_count)
        origins, matrix = flow.arcs.places[nodes], (flow.arcs, flow.rates, flow.weights)
        if start is not None:
            # A node that authority no longer reaches must end at exactly 0.
            settled = start * kernels.reachable(*matrix, origins.astype(np.int64))
            kernels.receive(*matrix, settled, residuals)
            residuals -= settled
        residuals[origins] += (1 - flow.damping) * weights
        return cls(flow, settled, residuals, start is not None)

    @classmethod
    def combined(cls, estimates: Sequence[Self], factors: Sequence[float]) -> Self:
        """The estimate for the same combination of their base sets."""
        if list(factors) == [1]:
            return estimates[0]
        total = copy.copy(estimates[0])
        total.settled, total.residuals = np.zeros((2, total.flow.node_count))
        for estimate, factor in zip(estimates, factors, strict=True):
            total.settled += factor * estimate.settled
            total.residuals += factor * estimate.residuals
            total._is_signed |= estimate._is_signed
        total._measure()
        return total

    @property
    def error(self) -> float:
        return self._left / (1 - self.flow.damping)

    @property
    def spread(self) -> float:
        return self._spread

    @property
    def is_signed(self) -> bool:
        return self._is_signed

    @property
    def sweeps(self) -> int:
        return self._sweeps

    def copy(self) -> Self:
        other = copy.copy(self)
        other.settled, other.residuals = self.settled.copy(), self.residuals.copy()
        return other

    def solve(self, tolerance: float) -> Self:
        self.reach(Aim(error=tolerance))
        return self

    def reach(self, aim: Aim) -> None:
        while self.error > EXACT:
            if self.error > aim.error or self.work < aim.work:
                self.sweep()
            elif self.spread > aim.spread * aim.slack:
                self.sweep(aim.spread)
            else:
                break

    def sweep(self, enough: float = 0.0) -> None:
        """One pass over the nodes. `enough` is the spread at which the caller will stop."""
        stop_if_abandoned()
        gauge, before = self.flow.gauge, self._left
        floor = min(enough, self.spread) * FLOOR
        threshold = max((_SKIP if enough else _SKIP_FOR_L1) * before / gauge.total_cost, floor)
        is_far = self.spread > FAR * floor
        earlier = self.copy() if self._may_leap(enough) else None
        pushed = self.flow.push(
            self.settled, self.residuals, gauge.costs, threshold, self.relaxation.factor
        )
        self._measure()
        self._sweeps += 1
        self.work += pushed + self.flow.node_count // 4
        self._was_full = pushed > FULL * gauge.open_arcs
        self._is_signed |= self.relaxation.factor > 1
        if before and self._sweeps > 1 and is_far:
            self.relaxation = self.relaxation.after(self._left / before, self._was_full)
        if earlier:
            self._leap(earlier)

    def _measure(self) -> None:
        gauge = self.flow.gauge
        self._left, self._spread = kernels.measure(self.residuals, gauge.costs, gauge.passed)

    def _peaks(self) -> Floats:
        return kernels.peaks(self.settled, self.residuals)

    def _may_leap(self, enough: float) -> bool:
        """On the way to a proof, the sweeps skip too much for a leap to save any."""
        is_due = self._sweeps + 1 == LEAP_SWEEP and self._was_full and self.flow.is_large
        return is_due and not enough

    def _leap(self, earlier: Self) -> None:
        """Go on along the last sweep until the residuals sum to 0, if that lowers the bound.

        This removes the part of the error that fades slowest. Any point on the line through two
        estimates is an estimate, so the bounds still hold. `earlier` is used up.
        """
        now, then = self.residuals.sum(), earlier.residuals.sum()
        if abs(now) >= _STEADY * abs(then):
            return
        step = float(now / (then - now))
        kernels.extrapolate(earlier.residuals, self.residuals, step)
        earlier._measure()
        if earlier._left < self._left:
            kernels.extrapolate(earlier.settled, self.settled, step)
            self.settled, self.residuals = earlier.settled, earlier.residuals
            self._left, self._spread, self._is_signed = earlier._left, earlier._spread, True
