"""Solve: sweeps until the error bounds fix the best nodes, their order and their scores."""

import heapq
from collections.abc import Generator, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from whyrank.analytics.search.plan import Plan
from whyrank.analytics.search.scoring import Scoring
from whyrank.analytics.shared.solver.estimate import (
    EXACT,
    THREADS,
    Estimate,
    Target,
    refine,
    started,
    warm_started,
)
from whyrank.compiled import kernel
from whyrank.graph.arrays import Floats, Ints, Mask, Singles
from whyrank.graph.arrays.indexing import distinct

# Each score returned is right to within both this part of itself and this absolute error.
PRECISION, MOST_ERROR = 1e-3, 1e-6
# The L1 error of all scores, where they are needed and no tolerance was given.
TOLERANCE = 1e-10
# Scores that differ by less than this part count as a tie.
TIE = 1e-6
# Whether two scores tie is settled to this part of TIE, so that every way of solving agrees.
_TIE_MARGIN = 0.01
# Gaps between rough scores are mostly noise, so one round gains at most this factor.
_LONGEST_STEP, _SHORTEST_STEP = 1e-3, 0.7
# So many of the likeliest nodes for each result set the bar that the others must reach.
_LIKELIEST = 10

Targets = list[tuple[Estimate, Target]]


class Best(NamedTuple):
    positions: Ints
    scores: Floats


class Solved(NamedTuple):
    """An estimate for each of a plan's solves. Without `best`, all scores are within tolerance."""

    estimates: list[Estimate]
    best: Best | None

    @property
    def sweeps(self) -> int:
        return sum(estimate.batch.sweeps for estimate in self.estimates)


def solve(
    plans: Sequence[Plan], start: Sequence[Estimate] = (), threads: int = THREADS
) -> list[Solved]:
    """For plans with one flow. Their proofs advance in step, so that a sweep serves them all.

    `start` has the estimates of a similar search.
    """
    flow, scorings = plans[0].scoring.flow, [plan.scoring for plan in plans]
    bases = [s.base for scoring in scorings if not scoring.guide for s in scoring.solves]
    is_warm = len(start) == len(bases)
    warm = map(partial(warm_started, flow), bases, start)
    estimates = warm if is_warm else iter(started(flow, bases, threads))
    shares = [
        scoring.started([s.base for s in scoring.solves])
        if scoring.guide
        else list(islice(estimates, len(scoring.solves)))
        for scoring in scorings
    ]
    proofs, found = dict(enumerate(map(_proof, plans, shares))), dict[int, Best | None]()
    while proofs:
        targets: Targets = []
        for number, proof in list(proofs.items()):
            try:
                targets += next(proof)
            except StopIteration as end:
                found[number] = end.value
                del proofs[number]
        refine(targets, threads)
    return [Solved(share, found[number]) for number, share in enumerate(shares)]


def allowed_error(scores: Floats | float) -> Floats:
    return np.asarray(np.minimum(PRECISION * scores, MOST_ERROR))


def tighter(estimates: Sequence[Estimate], step: float) -> Targets:
    """Targets that shrink every bound by about `step`. There are none where all are exact."""
    factor = max(min(step * 0.9, _SHORTEST_STEP), _LONGEST_STEP)
    return [(each, Target(each.ratio * factor)) for each in estimates if each.error > EXACT]


def _proof(plan: Plan, estimates: list[Estimate]) -> Generator[Targets, None, Best | None]:
    """Yields what it needs of its estimates, and is resumed once they have that."""
    scoring, request, k = plan.scoring, plan.request, plan.request.depth
    needs_all = request.diverse or scoring.is_product or not estimates
    tolerance = request.tolerance or (None if k and not needs_all else TOLERANCE)
    error = min(scoring.rough_error, tolerance / scoring.steepest if tolerance else 1)
    yield [(each, Target(error=0 if scoring.flow.is_small else error)) for each in estimates]
    if needs_all or not k:
        return None
    candidates = _candidates(scoring, estimates, plan.listed, k)
    while True:
        values, errors = scoring.bounded(estimates, candidates)
        kept = values + errors >= _bar(values - errors, k)
        candidates, values, errors = candidates[kept], values[kept], errors[kept]
        step = _still_needed(values, errors, k)
        if step >= 1 or not (targets := tighter(estimates, step)):
            reached = values > 0
            return ties_by_id(candidates[reached], values[reached], errors[reached], k)
        yield targets


def _candidates(scoring: Scoring, estimates: list[Estimate], listed: Mask | None, k: int) -> Ints:
    """One cheap look at all nodes, which leaves the few that may be among the best k."""
    positions, ceilings = scoring.flow.arcs.positions, scoring.ceilings(estimates)
    boosted = scoring.boosted
    if listed is not None:
        ceilings *= listed.take(positions)
        boosted = boosted[listed[boosted]]
    places, least = _highest(ceilings, min(_LIKELIEST * k, len(ceilings)))
    likeliest = _joined(positions[places], boosted)
    values, errors = scoring.bounded(estimates, likeliest)
    bar = _bar(values - errors, k)
    others = positions[ceilings >= np.float64(bar)] if bar <= least else positions[:0]
    return _joined(likeliest[values + errors >= bar], others)


def _joined(nodes: Ints, more: Ints) -> Ints:
    return distinct(np.concatenate([nodes, more])) if len(more) else nodes


@kernel
def _highest(values: Singles, count: int) -> tuple[Ints, float]:
    """Where so many of the highest positive values are, and a value that no other exceeds."""
    heap, least = [(0.0, -1)] * count, 0.0
    for step in range(len(values)):
        at = len(values) - 1 - step  # Hubs come late in the sweep, and set a high bar.
        if values[np.uint64(at)] > least:
            heapq.heapreplace(heap, (np.float64(values[at]), at))
            least = heap[0][0]
    return np.array([at for _, at in heap if at >= 0]), least


def _bar(lower_bounds: Floats, k: int) -> float:
    """A positive score, below which a node neither is among the best k nor ties with them."""
    sure = np.partition(lower_bounds, -k)[-k] if len(lower_bounds) >= k else 0.0
    return max(float(sure) * (1 - TIE), 5e-324)


def _still_needed(values: Floats, errors: Floats, k: int) -> float:
    """The factor by which the errors must shrink to fix the best k, their order and scores."""
    if not errors.any():
        return 1.0
    order = np.argsort(-values)
    values, errors = values[order], errors[order]
    if not values[:k][-1]:  # Authority may not have arrived yet.
        return 0.0
    # Each of the best is held against the next, and the last against all the others.
    above = np.minimum(np.arange(len(values) - 1), k - 1)
    ties = TIE * values[1:]
    gaps = np.maximum(np.abs(values[above] - values[1:] - ties), _TIE_MARGIN * ties)
    with np.errstate(divide="ignore", over="ignore"):
        ordered = (gaps / (errors[above] + errors[1:])).min(initial=np.inf)
        return float(min(ordered, (allowed_error(values[:k]) / errors[:k]).min()))


def ties_by_id(positions: Ints, values: Floats, errors: Floats, k: int) -> Best:
    """The best k. Neighbours that tie get one score, and go by id. Exact ones must be equal."""
    order = (-values).argsort(kind="stable")
    positions, values = positions[order].astype(np.int64), values[order]
    gaps, blur = values[:-1] - values[1:], TIE * values[1:]
    if (gaps > blur).all():
        return Best(positions[:k], values[:k])
    if errors.max() <= EXACT:
        blur = np.minimum(2 * errors.max() + 1e-10 * values[1:], blur)
    opens_group = np.concatenate([[True], gaps > blur])
    groups = opens_group.cumsum() - 1
    order = np.lexsort((positions, groups))[:k]
    return Best(positions[order], values[opens_group][groups[order]])
