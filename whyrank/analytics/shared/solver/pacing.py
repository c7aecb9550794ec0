"""Sweep after sweep for one base set: what each skips, how far it overshoots, and when they end."""

import math
from typing import NamedTuple

from whyrank.analytics.shared.solver import kernels, sweeps
from whyrank.analytics.shared.solver.approximation import FAR, FLOOR, FULL, Relaxation, relaxed
from whyrank.analytics.shared.solver.deflation import Deflation, deflate
from whyrank.analytics.shared.solver.flow import Gauge
from whyrank.compiled import dividing_kernel
from whyrank.graph.arrays import Floats
from whyrank.graph.arrays.adjacency import Adjacency

# A sweep skips the residuals below this part of the mean, for their cost. Toward an L1 error it
# skips less, which keeps it steady enough for a leap.
_SKIP, _SKIP_FOR_L1 = 0.5, 0.15
# What remains after deflation fades faster, and needs this part of the over-relaxation.
_DEFLATED = 0.55
# Authority has spread far enough to deflate once a sweep follows this part of the arcs.
_WIDE = 0.1
# After this much work, in arcs, Python may see Ctrl-C.
_SLICE = 20_000_000


class Standing(NamedTuple):
    """How far a solve has come."""

    left: float  # What the residuals will pass on.
    spread: float
    is_signed: bool
    sweeps: int = 0
    work: int = 0
    pushed: int = 0  # The arcs that the last sweep followed.


class Pace(NamedTuple):
    """Head for the spread `enough`, or for an L1 error if that is 0.

    Pause once `spread`, `left` and `work` are all reached, or no more than `noise` is left.
    """

    noise: float
    enough: float = 0.0
    spread: float = math.inf
    left: float = math.inf
    work: int = 0


@dividing_kernel
def swept(
    arcs: Adjacency,
    rates: Floats,
    weights: Floats | None,
    is_large: bool,
    outgrows_cache: bool | None,
    gauge: Gauge,
    deflation: Deflation,
    settled: Floats,
    residuals: Floats,
    standing: Standing,
    relaxation: Relaxation,
    pace: Pace,
) -> tuple[Standing, Relaxation]:
    """At least once. With None for `outgrows_cache`, Numba does not compile that sweep."""
    left, spread, is_signed, count, work, pushed = standing
    skip = _SKIP if pace.enough else _SKIP_FOR_L1
    while True:
        before, floor = left, min(pace.enough, spread) * FLOOR
        threshold, is_far = max(skip * before / gauge.total_cost, floor), spread > FAR * floor
        factor = relaxation.factor
        # It ends with over-relaxation, should the two fall behind plain sweeps.
        is_due = factor > 1 and is_far and pushed > _WIDE * gauge.open_arcs
        if is_due and deflation.left > 0 and settled[deflation.hub] > 0:
            deflate(deflation, gauge.inflow, gauge.passed, settled, residuals)
            factor = 1 + _DEFLATED * (factor - 1)
        how = arcs, rates, weights, settled, residuals, gauge.costs, threshold, factor
        pushed = sweeps.push(*how, is_large) if outgrows_cache is None else sweeps.push_far(*how)
        left, spread = kernels.measure(residuals, gauge.costs, gauge.passed)
        count, work = count + 1, work + pushed + len(settled) // 4
        was_full, is_signed = pushed > FULL * gauge.open_arcs, is_signed or factor > 1
        if before and count > 1 and is_far:
            relaxation = relaxed(relaxation, left / before, was_full)
        is_reached = spread <= pace.spread and left <= pace.left and work >= pace.work
        if is_reached or left <= pace.noise or work > standing.work + _SLICE:
            return Standing(left, spread, is_signed, count, work, pushed), relaxation
