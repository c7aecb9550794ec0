"""Asks for sweeps until the error bounds fix the best k nodes and their order."""

import numpy as np

from whyrank.analytics.shared.solver.approximation import (
    EXACT,
    Aim,
    Approximation,
    Bounds,
    spare_work,
)
from whyrank.analytics.shared.solver.batch import Lane
from whyrank.analytics.shared.solver.kernels import CHUNK
from whyrank.analytics.shared.solver.solving import Proof
from whyrank.compiled import kernel
from whyrank.graph.arrays import Floats, Ints

# Each score returned is right to within both this part of itself and this absolute error.
PRECISION, MOST_ERROR = 1e-3, 1e-6
# Scores that differ by less than this part count as a tie.
TIE = 1e-6
# Whether two scores tie is settled to this part of TIE, so that every way of solving agrees.
TIE_MARGIN = 0.01
_TINY, _LEAST_POSITIVE = 1e-30, 5e-324
# Gaps between rough scores are mostly noise, so one round gains at most this factor.
_LONGEST_STEP = 3e-4
# Far from its aim, a solve is looked at again this many times short of it.
_SLACK = 16
# A batch goes on to at least this L1 error for one lane or another, so none looks before.
_FIRST_LOOK_IN_A_BATCH = 1e-3

# The positions of the best nodes, and their scores.
Best = tuple[Ints, Floats]


def allowed_error(scores: Floats | float) -> Floats:
    return np.asarray(np.minimum(PRECISION * scores, MOST_ERROR))


def proven_best(solve: Approximation, spans: Ints, k: int) -> Proof[Best]:
    """The best nodes in `spans`, which are ranges of places."""
    if isinstance(solve, Lane):
        yield [(solve, Aim(error=_FIRST_LOOK_IN_A_BATCH, work=spare_work(solve.flow)))]
    elif solve.flow.is_large and not (solve.sweeps or solve.is_signed):
        yield [(solve, Aim(solve.spread * _LONGEST_STEP, slack=_SLACK))]
    else:
        yield [(solve, Aim(work=spare_work(solve.flow)))]
    while True:
        best, enough = _look(solve.bounds(), spans, k, solve.is_signed, solve.error <= EXACT)
        if solve.spread <= enough:
            positions = solve.flow.arcs.positions[best]
            return ties_by_id(positions, solve.values(best), solve.errors(best), k)
        spread = max(enough, solve.spread * _LONGEST_STEP)
        slack = _SLACK if solve.spread > _SLACK**2 * spread else 1
        yield [(solve, Aim(spread, slack=slack))]


def ties_by_id(positions: Ints, values: Floats, errors: Floats, k: int) -> Best:
    """The best k. Neighbours that tie get one score, and go by id. Exact ones must be equal."""
    order = (-values).argsort(kind="stable")
    positions, values = positions[order].astype(np.int64), values[order]
    gaps, blur = values[:-1] - values[1:], TIE * values[1:]
    if (gaps > blur).all():
        return positions[:k], values[:k]
    if errors.max() <= EXACT:
        blur = np.minimum(2 * errors.max() + 1e-10 * values[1:], blur)
    opens_group = np.concatenate([[True], gaps > blur])
    groups = opens_group.cumsum() - 1
    order = np.lexsort((positions, groups))[:k]
    return positions[order], values[opens_group][groups[order]]


@kernel
def _look(
    bounds: Bounds, spans: Ints, k: int, is_signed: bool, is_exact: bool
) -> tuple[Ints, float]:
    """The best k with all that tie the last, and the greatest spread that would prove them."""
    settled, residuals, inflow = bounds.settled, bounds.residuals, bounds.inflow
    best, values = leaders(bounds, spans, k)
    if len(best) < k:
        return best, np.inf if is_exact else 0.0
    enough = np.inf
    for rank in range(k):
        error = inflow[best[rank]] + _TINY
        enough = min(enough, min(PRECISION * values[rank], MOST_ERROR) / error)
        if rank:
            gap = _leeway(values[rank - 1], values[rank])
            enough = min(enough, gap / _joint(error, inflow[best[rank - 1]], is_signed))
    if bounds.spread * _LONGEST_STEP > enough and not is_exact:
        return best, enough
    last, last_error = values[-1], inflow[best[-1]] + _TINY
    margin = 0.0 if is_exact else enough
    rivals, count = may_reach(bounds, spans, last * (1 - TIE) - margin * last_error, margin), 0
    for node in rivals:
        value = settled[node] + residuals[node]
        if value <= last and node != best[-1]:
            enough = min(enough, _leeway(last, value) / _joint(last_error, inflow[node], is_signed))
        if last - value <= TIE * value:
            rivals[count] = node
            count += 1
    return rivals[:count], np.inf if is_exact else enough


@kernel
def _joint(error: float, other: float, is_signed: bool) -> float:
    """The error of a gap. Signed residuals can put its ends off in opposite directions."""
    return error + other if is_signed else max(error, other)


@kernel
def _leeway(higher: float, lower: float) -> float:
    """How far their gap can be off, and still tell whether they tie."""
    return max(abs(higher - lower - TIE * lower), TIE_MARGIN * TIE * lower)


@kernel
def may_reach(bounds: Bounds, spans: Ints, bar: float, spread: float) -> Ints:
    """The places whose value, with `spread` times their inflow, is positive and at least `bar`."""
    settled, residuals, inflow, _, peak_values, peak_inflow = bounds
    bar, chunks = max(bar, _LEAST_POSITIVE), 0
    for chunk in range(len(peak_values)):
        chunks += peak_values[chunk] + spread * peak_inflow[chunk] >= bar
    found, count = np.empty(chunks * CHUNK, np.int64), 0
    for span in range(len(spans)):
        low, high = spans[span, 0], spans[span, 1]
        for chunk in range(low // CHUNK, -(-high // CHUNK)):
            if peak_values[chunk] + spread * peak_inflow[chunk] >= bar:
                for node in range(max(low, chunk * CHUNK), min(high, (chunk + 1) * CHUNK)):
                    if max(settled[node] + residuals[node], 0.0) + spread * inflow[node] >= bar:
                        found[count] = node
                        count += 1
    return found[:count]


@kernel
def leaders(bounds: Bounds, spans: Ints, k: int) -> tuple[Ints, Floats]:
    """The places of the k highest positive values, best first, and those values."""
    settled, residuals, peaks = bounds.settled, bounds.residuals, bounds.peak_values
    size = min(k, len(settled))
    places, values, count = np.zeros(size, np.int64), np.zeros(size), 0  # A heap, least on top.
    for span in range(len(spans)):
        low, high = spans[span, 0], spans[span, 1]
        # Backward, since hubs come late in the sweep and set a high bar.
        for chunk in range(-(-high // CHUNK) - 1, low // CHUNK - 1, -1):
            if peaks[chunk] > values[0]:
                for node in range(max(low, chunk * CHUNK), min(high, (chunk + 1) * CHUNK)):
                    value = settled[node] + residuals[node]
                    if value > values[0]:
                        _replace_least(places, values, size, node, value)
                        count += 1
    for end in range(size - 1, 0, -1):
        least_place, least = places[0], values[0]
        _replace_least(places, values, end, places[end], values[end])
        places[end], values[end] = least_place, least
    return places[:count], values[:count]


@kernel
def _replace_least(places: Ints, values: Floats, size: int, place: int, value: float) -> None:
    at = 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and values[child + 1] < values[child]:
            child += 1
        if values[child] >= value:
            break
        places[at], values[at], at = places[child], values[child], child
    places[at], values[at] = place, value
