"""One base set, swept alone."""

import copy
from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from whyrank.analytics.shared.solver import kernels
from whyrank.analytics.shared.solver.approximation import (
    EXACT,
    FULL,
    Aim,
    Approximation,
    Relaxation,
)
from whyrank.analytics.shared.solver.deflation import NO_DEFLATION
from whyrank.analytics.shared.solver.flow import Flow
from whyrank.analytics.shared.solver.pacing import Pace, Standing, swept
from whyrank.graph.arrays import Floats, Ints
from whyrank.workers import stop_if_abandoned

# The sweep that may be extrapolated. An earlier one is not yet steady, and a second saves nothing.
LEAP_SWEEP = 5
# If a sweep keeps this much of the residuals' sum, a leap would be long and magnify rounding.
_STEADY = 0.9


class Estimate(Approximation):
    def __init__(
        self,
        flow: Flow,
        settled: Floats,
        residuals: Floats,
        is_signed: bool,
        holders: Ints | slice = slice(None),
    ) -> None:
        """Only the `holders` have residuals."""
        self.flow, self.settled, self.residuals = flow, settled, residuals
        self.relaxation = Relaxation.at_start(flow)
        self._standing = Standing(*self._measured(holders), is_signed)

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
        if start is not None:
            return cls(flow, settled, residuals, True)
        return cls(flow, settled, residuals, False, origins)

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
        is_signed = any(estimate.is_signed for estimate in estimates)
        left, spread = total._measured()
        total._standing = total._standing._replace(left=left, spread=spread, is_signed=is_signed)
        return total

    @property
    def error(self) -> float:
        return self._standing.left / (1 - self.flow.damping)

    @property
    def spread(self) -> float:
        return self._standing.spread

    @property
    def is_signed(self) -> bool:
        return self._standing.is_signed

    @property
    def sweeps(self) -> int:
        return self._standing.sweeps

    @property
    def work(self) -> int:
        return self._standing.work

    def copy(self) -> Self:
        other = copy.copy(self)
        other.settled, other.residuals = self.settled.copy(), self.residuals.copy()
        return other

    def solve(self, tolerance: float) -> Self:
        self.reach(Aim(error=tolerance))
        return self

    def reach(self, aim: Aim) -> None:
        while self.error > EXACT:
            is_rough = self.error > aim.error or self.work < aim.work
            if is_rough and self.flow.is_large and self.sweeps < LEAP_SWEEP:
                self.sweep()
            elif is_rough:
                self._sweep(left=float(aim.error * (1 - self.flow.damping)), work=aim.work)
            elif self.spread > aim.spread * aim.slack:
                self._sweep(enough=float(aim.spread), spread=float(aim.spread * aim.slack))
            else:
                break

    def sweep(self) -> None:
        """One pass toward a smaller L1 error. Passes toward a spread skip too much for a leap."""
        was_full = self._standing.pushed > FULL * self.flow.gauge.open_arcs
        is_due = self.sweeps + 1 == LEAP_SWEEP and was_full and self.flow.is_large
        earlier = self.copy() if is_due else None
        self._sweep()
        if earlier:
            self._leap(earlier)

    def _sweep(self, **until: Any) -> None:
        """Once, or as far as these fields of `Pace` say."""
        stop_if_abandoned()
        flow = self.flow
        how = flow.arcs, flow.rates, flow.weights_if_any, flow.is_large, flow.outgrows_cache or None
        state = self.settled, self.residuals, self._standing, self.relaxation
        pace = Pace(EXACT * (1 - flow.damping), **until)
        # Toward an L1 error, a leap serves instead.
        deflation = flow.deflation if pace.enough else NO_DEFLATION
        self._standing, self.relaxation = swept(*how, flow.gauge, deflation, *state, pace)

    def _measured(self, places: Ints | slice = slice(None)) -> tuple[float, float]:
        gauge = self.flow.gauge
        return kernels.measure(self.residuals[places], gauge.costs[places], gauge.passed[places])

    def _peaks(self) -> Floats:
        return kernels.peaks(self.settled, self.residuals)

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
        left, spread = earlier._measured()
        if left < self._standing.left:
            kernels.extrapolate(earlier.settled, self.settled, step)
            self.settled, self.residuals = earlier.settled, earlier.residuals
            self._standing = self._standing._replace(left=left, spread=spread, is_signed=True)
