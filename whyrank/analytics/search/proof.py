"""Sweeps until the error bounds fix the best k nodes and their order."""

import numpy as np

from whyrank.analytics.authority.estimate import EXACT, Estimate
from whyrank.compiled import kernel
from whyrank.graph.arrays import Floats, Ints, Singles

# Each score returned is right to within both this part of itself and this absolute error.
PRECISION, MOST_ERROR = 1e-3, 1e-6
# Scores that differ by less than this part count as a tie.
TIE = 1e-6
_TINY = 1e-30


def allowed_error(scores: Floats | float) -> Floats:
    return np.asarray(np.minimum(PRECISION * scores, MOST_ERROR))


def proven_best(estimate: Estimate, spans: Ints, k: int) -> tuple[Ints, Floats]:
    """The positions and scores of the best nodes in `spans`, which are ranges of places."""
    best: Ints = np.zeros(0, np.int64)
    while estimate.error > EXACT:
        enough = _enough_for(estimate, best, k)
        # A look at all nodes costs as much as a light sweep, so it waits for a chance to succeed.
        if estimate.sweeps <= 1 or len(best) < k or estimate.spread <= enough:
            best = _best(estimate, spans, k, best)
            enough = _enough_for(estimate, best, k)
            if estimate.spread <= enough and not estimate.has_spare_work:
                parts = estimate.settled, estimate.residuals, estimate.flow.gauge.inflow
                enough = _enough_for_the_rest(*parts, spans, best, enough)
                if estimate.spread <= enough:
                    break
        estimate.sweep(enough)
    return _ties_by_id(estimate, spans, best, k)


def _enough_for(estimate: Estimate, best: Ints, k: int) -> float:
    """The greatest spread of residuals that proves these nodes' scores and order."""
    if len(best) < k:
        return 0.0
    best = best[np.argsort(-estimate.values(best))]
    values, inflow = estimate.values(best), estimate.flow.gauge.inflow[best] + _TINY
    gaps = np.maximum(values[:-1] - values[1:], TIE * values[1:])
    ordered = (gaps / np.maximum(inflow[:-1], inflow[1:])).min(initial=np.inf)
    return float(min(ordered, (allowed_error(values) / inflow).min()))


def _ties_by_id(estimate: Estimate, spans: Ints, best: Ints, k: int) -> tuple[Ints, Floats]:
    """Neighbours that the bounds cannot tell apart get one score, and the order of their ids."""
    least = estimate.values(best).min() * (1 - TIE) if len(best) == k else 0.0
    best = _at_least(estimate.settled, estimate.residuals, spans, least)
    best = best[np.argsort(-estimate.values(best), kind="stable")]
    values, errors = estimate.values(best), estimate.errors(best)
    blur = np.minimum(np.maximum(errors[1:], errors[:-1]) + 1e-10 * values[1:], TIE * values[1:])
    opens_group = np.r_[True, values[:-1] - values[1:] > blur][: len(best)]
    groups, positions = np.cumsum(opens_group) - 1, estimate.flow.arcs.positions[best]
    order = np.lexsort((positions, groups))[:k]
    return positions[order].astype(np.int64), values[opens_group][groups[order]]


def _best(estimate: Estimate, spans: Ints, k: int, earlier: Ints) -> Ints:
    """The places of the k highest positive values, best first. Any k `earlier` set the bar."""
    least = estimate.values(earlier).min() if len(earlier) == k else 0.0
    rivals = _at_least(estimate.settled, estimate.residuals, spans, least)
    if len(rivals) > k:
        rivals = rivals[np.argpartition(-estimate.values(rivals), k)[:k]]
    return rivals[np.argsort(-estimate.values(rivals), kind="stable")]


@kernel
def _enough_for_the_rest(
    settled: Floats, residuals: Floats, inflow: Singles, spans: Ints, best: Ints, enough: float
) -> float:
    """`enough`, or less where another node could still pass the last of `best`."""
    last, last_error = settled[best[-1]] + residuals[best[-1]], inflow[best[-1]]
    for span in range(len(spans)):
        for node in range(np.uint64(spans[span, 0]), np.uint64(spans[span, 1])):
            below, error = last - (settled[node] + residuals[node]), max(inflow[node], last_error)
            if 0 <= below < enough * error and not (below == 0 and (best == node).any()):
                enough = min(enough, max(below, TIE * last) / error)
    return float(enough)


@kernel
def _at_least(settled: Floats, residuals: Floats, spans: Ints, least: float) -> Ints:
    found, count, least = np.empty(len(settled), np.int64), 0, max(least, 5e-324)
    for span in range(len(spans)):
        for node in range(np.uint64(spans[span, 0]), np.uint64(spans[span, 1])):
            if settled[node] + residuals[node] >= least:
                found[count] = node
                count += 1
    return found[:count].copy()
