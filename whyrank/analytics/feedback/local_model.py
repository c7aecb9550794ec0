"""A search's best scores, and how they follow the rates nearby. Learning then needs no solve."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from whyrank.analytics.feedback.rate_space import OFFSET
from whyrank.analytics.search.base_set import Weighted, summed
from whyrank.analytics.search.scoring import Scoring
from whyrank.analytics.shared.solver.slopes import with_slopes
from whyrank.graph.arrays import Floats, Ints, Mask
from whyrank.graph.arrays.indexing import distinct, largest

# Keeps the logarithm finite for a node that no authority reaches yet.
FLOOR = 1e-9
# The L1 error of a solve. A small graph can afford the fine one, and to match all needs it, since
# nearness depends on small authorities.
TOLERANCE, FINE_TOLERANCE = 0.01, 1e-3
_LARGE = 10_000


class LocalModel(NamedTuple):
    """For some `nodes`, in order: the logarithm of each score, and a row of its derivatives.

    Those are by log(rate + OFFSET) for each channel. After them comes the change to each variant.
    """

    nodes: Ints
    logs: Floats
    slopes: Floats


def local_model(
    scoring: Scoring, asked: Ints, is_listed: Mask, best: int, variants: Sequence[Scoring] = ()
) -> LocalModel:
    """For the nodes that are `asked` for, and the `best` others that are listed.

    `variants` score the same query, each with one of its constants a little changed.
    """
    graph, listed = scoring.graph, np.flatnonzero(is_listed)
    places, rates = graph.adjacency.places, graph.rates.as_array()
    solved = [_solved(scoring, number, variants) for number in range(len(scoring.solves))]
    scores = np.zeros(graph.node_count)
    for solve, rows in zip(scoring.solves, solved, strict=True):
        authority = rows[:, 0][places[listed]].astype(np.float64)
        scores[listed] += scoring.terms(solve, listed, authority).values
    scores[asked] = 0
    nodes = distinct(np.r_[asked, largest(scores, best)])

    scores, slopes = np.full(len(nodes), FLOOR), np.zeros((len(nodes), len(rates) + len(variants)))
    for number, (solve, rows) in enumerate(zip(scoring.solves, solved, strict=True)):
        columns = np.split(rows[places[nodes]].astype(np.float64), [1, 1 + len(variants)], axis=1)
        authority, by_base, by_rate = columns[0][:, 0], *columns[1:]
        values, by_authority, _, _ = scoring.terms(solve, nodes, authority)
        scores += values
        slopes[:, : len(rates)] += by_authority[:, None] * by_rate
        for at, variant in enumerate(variants):
            # To raise the damping is to raise every rate in proportion.
            raised = variant.damping / scoring.damping - 1
            changed = authority + by_base[:, at] + raised * by_rate @ (rates / (rates + OFFSET))
            changed = variant.terms(variant.solves[number], nodes, np.maximum(changed, 0)).values
            slopes[:, len(rates) + at] += changed - values
    return LocalModel(nodes, np.log(scores), slopes / scores[:, None])


def _solved(scoring: Scoring, number: int, variants: Sequence[Scoring]) -> Floats:
    def own(each: Scoring) -> Weighted:
        return each.solves[number].base.times(1 - each.damping)

    owns = [own(scoring), *(summed([own(v), own(scoring).times(-1)]) for v in variants)]
    flow, steps = scoring.flow, scoring.graph.rates.as_array() + OFFSET
    is_rough = flow.node_count >= _LARGE and not scoring.matches_all
    return with_slopes(flow, owns, steps, TOLERANCE if is_rough else FINE_TOLERANCE)
