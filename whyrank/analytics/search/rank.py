"""Rank: from the scores to one page of the list."""

import numpy as np

from whyrank.analytics.diverse.spread import spread_out
from whyrank.analytics.search.plan import Plan
from whyrank.analytics.search.proof import Best, Solved
from whyrank.graph.arrays.indexing import largest


def rank(plan: Plan, solved: Solved) -> Best:
    if plan.error:
        return Best(np.zeros(0, np.int64), np.zeros(0))
    positions, scores = solved.best or _from_all_scores(plan, solved)
    return Best(positions[plan.request.offset :], scores[plan.request.offset :])


def _from_all_scores(plan: Plan, solved: Solved) -> Best:
    request, scoring, wanted = plan.request, plan.scoring, plan.is_listed()
    scores = scoring.scores(solved.estimates)
    wanted[scoring.base.excluded] = False
    if request.depth is None:
        best = np.r_[largest(scores * wanted), np.flatnonzero(wanted & (scores == 0))]
    elif request.diverse:
        how = request.depth, request.repulsion, scoring.pinned
        best = spread_out(scoring.graph, scores * wanted, *how)
    else:
        best = largest(scores * wanted, request.depth)
    return Best(best, scores[best])
