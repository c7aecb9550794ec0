"""Proves the best k nodes where the score is more than one solve's authority."""

from collections.abc import Sequence

import numpy as np

from whyrank.analytics.search.proof import TIE, TIE_MARGIN, Best, allowed_error, ties_by_id
from whyrank.analytics.search.rivals import first_rivals
from whyrank.analytics.search.scoring import Scoring
from whyrank.analytics.shared.solver.approximation import EXACT, Aim, Approximation, spare_work
from whyrank.analytics.shared.solver.solving import Aims, Proof
from whyrank.graph.arrays import Floats, Ints

# The L1 error at which to look at the scores first, to match any and all. All needs more digits.
_FIRST_LOOK, _FIRST_LOOK_FOR_ALL = 1e-3, 1e-6
# Reading the query has used up most of the time that nobody notices.
_SPARE_WORK_DIVISOR = 50
# Gaps between rough scores are mostly noise, so one round gains at most this factor.
_LONGEST_STEP = 1e-3
_SHORTEST_STEP = 0.7


def proven_shaped_best(
    scoring: Scoring, estimates: Sequence[Approximation], spans: Ints, k: int
) -> Proof[Best]:
    """The best nodes in `spans`. A node that is ruled out stays out."""
    first_look = _FIRST_LOOK_FOR_ALL if scoring.matches_all else _FIRST_LOOK
    first = Aim(error=first_look, work=spare_work(estimates[0].flow) // _SPARE_WORK_DIVISOR)
    yield [(estimate, first) for estimate in estimates]
    rivals = first_rivals(scoring, estimates, spans, k)
    while True:
        values, errors = scoring.bounded(estimates, rivals)
        if len(rivals) > k:
            bar = np.partition(values - errors, -k)[-k]
            kept = values + errors >= max(bar * (1 - TIE), 5e-324)
            rivals, values, errors = rivals[kept], values[kept], errors[kept]
        step = _still_needed(values, errors, k)
        if step >= 1 or not (aims := tighter(estimates, step)):
            break
        yield aims
    reached = values > 0
    return ties_by_id(rivals[reached], values[reached], errors[reached], k)


def tighter(estimates: Sequence[Approximation], step: float) -> Aims:
    """Aims that shrink every bound by about `step`. There are none where all are exact already."""
    factor = max(min(step * 0.9, _SHORTEST_STEP), _LONGEST_STEP)
    return [(each, Aim(each.spread * factor)) for each in estimates if each.error > EXACT]


def _still_needed(values: Floats, errors: Floats, k: int) -> float:
    """The factor by which the errors must shrink to fix the best k, their order and scores."""
    best = np.argpartition(-values, k)[:k] if len(values) > k else np.arange(len(values))
    best = best[np.argsort(-values[best])]
    if not (len(best) and errors.any()):
        return 1.0
    if not values[best[-1]]:  # Authority may not have arrived yet.
        return 0.0
    # Each of the best is held against the next, and the last against all the others.
    others = np.delete(np.arange(len(values)), best)
    above = np.concatenate([best[:-1], np.full(len(others), best[-1])])
    below = np.concatenate([best[1:], others])
    ties = TIE * values[below]
    gaps = np.maximum(np.abs(values[above] - values[below] - ties), TIE_MARGIN * ties)
    with np.errstate(divide="ignore", over="ignore"):
        ordered = (gaps / (errors[above] + errors[below])).min(initial=np.inf)
        return float(min(ordered, (allowed_error(values[best]) / errors[best]).min()))
