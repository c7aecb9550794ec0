"""The ranks of true partners among all candidates, filtered: no other true partner competes."""

import copy
from collections.abc import Sequence

import numpy as np

from whyrank.analytics.routes.examples import Fold
from whyrank.analytics.routes.ranker import Ranker
from whyrank.analytics.routes.relation import Pairs, Relation
from whyrank.analytics.routes.scores import Board, Scoring
from whyrank.graph.arrays import Floats, Ints, Singles
from whyrank.graph.arrays.indexing import distinct
from whyrank.graph.route_model import Quality, RouteModel

HITS_AT = 10


def ranks_in(scores: Singles, ends: Ints, true: Ints) -> Floats:
    """For each end, its rank and its number of rivals: all others with a score, but `true` ones.

    A tie counts half.
    """
    rivals = np.delete(scores, true)
    rivals = rivals[rivals > -np.inf]
    ahead = [
        np.count_nonzero(rivals > own) + np.count_nonzero(rivals == own) / 2 for own in scores[ends]
    ]
    return np.column_stack([np.add(ahead, 1), np.full(len(ends), len(rivals))])


def filtered_ranks(ranker: Ranker, pairs: Pairs, true: Pairs) -> Floats:
    """`ranks_in` for the `pairs`, which are among the `true` ones. Both are sorted."""

    def read(scoring: Scoring, starts: Ints, board: Board) -> list[Floats]:
        found, scores = [], np.full(ranker.arcs.node_count, -np.inf, np.float32)
        for start, column in zip(starts, board.scores.T, strict=False):
            scores[board.places] = column
            found.append(ranks_in(scores, pairs.ends_of(start), true.ends_of(start)))
        return found

    return np.concatenate(list(ranker.each(distinct(pairs.starts), None, read)))


def held_out_quality(relation: Relation, model: RouteModel, folds: Sequence[Fold]) -> Quality:
    found = []
    for hidden, pairs in (fold for fold in folds if len(fold.pairs.starts)):
        ranker = Ranker(relation, model, relation.arcs.without(hidden))
        baseline = copy.copy(ranker)
        baseline.usual = baseline.newcomer = baseline.plain = ranker.popular
        found.append([filtered_ranks(r, pairs, relation.pairs)[:, 0] for r in (ranker, baseline)])
    ranks = np.concatenate(found, axis=1)
    mrr, hits = (1 / ranks).mean(axis=1).tolist(), (ranks <= HITS_AT).mean(axis=1).tolist()
    return Quality(ranks.shape[1], mrr[0], hits[0], mrr[1], hits[1])
