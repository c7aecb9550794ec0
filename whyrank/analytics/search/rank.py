"""Rank: from the scores to one page of the list."""

from typing import NamedTuple

import numpy as np

from whyrank.analytics.diverse.spread import spread_out
from whyrank.analytics.search.plan import Plan
from whyrank.analytics.search.proof import Best, Solved
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.arrays.indexing import largest


class Page(NamedTuple):
    positions: Ints
    scores: Floats
    seen: Ints  # The nodes from the first of the list to the last of this page.


def rank(plan: Plan, solved: Solved) -> Page:
    if plan.error:
        return Page(nobody := np.zeros(0, np.int64), np.zeros(0), nobody)
    positions, scores = solved.best or _from_all_scores(plan, solved)
    offset = plan.request.offset
    return Page(positions[offset:], scores[offset:], positions)


def _from_all_scores(plan: Plan, solved: Solved) -> Best:
    request, scoring, wanted = plan.request, plan.scoring, plan.is_listed()
    scores = scoring.scores(solved.estimates)
    wanted[scoring.base.excluded] = False
    # An answer that only a closed node leads to is none.
    is_confined = request.via or (scoring.follows_path and request.not_through)
    if request.depth is None and not is_confined:
        best = np.r_[largest(scores * wanted), np.flatnonzero(wanted & (scores == 0))]
    elif request.depth and request.diverse:
        how = request.depth, request.repulsion, scoring.pinned
        best = spread_out(scoring.graph, scores * wanted, *how)
    else:
        best = largest(scores * wanted, request.depth)
    return Best(best, scores[best])
