"""nDCG with soft ranks, which has a gradient, on models of the queries."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from whyrank.analytics.evaluate.cases import Case
from whyrank.analytics.feedback.local_model import FLOOR, LocalModel
from whyrank.compiled import kernel
from whyrank.graph.arrays import Floats, Ints

# Two results count as a near tie within this part of the spread of the first page's log scores.
# So to stretch all scores, which changes no rank, changes no soft rank either.
_BLUR, _LEAST_SPREAD = 0.3, 0.01
_PAGE = 20
# A result at this rank keeps half of its gain. A hard cut-off would have no gradient.
_FADING_RANK = 15


class Query(NamedTuple):
    """The best nodes come first. `gains` are parts of the best possible DCG."""

    logs: Floats
    slopes: Floats
    gains: Floats


def query_of(case: Case, model: LocalModel) -> Query | None:
    """None where no authority reaches a relevant node."""
    order = np.argsort(-model.logs)[: np.count_nonzero(model.logs > math.log(2 * FLOOR))]
    if not (grades := case.grades_of(model.nodes[order])).any():
        return None
    best = np.sort(case.relevant)[::-1] / np.log2(np.arange(len(case.relevant)) + 2)
    return Query(model.logs[order], model.slopes[order], grades / best[:_PAGE].sum())


class SmoothGain:
    """The mean over some queries, as a function of the step from where they were modelled."""

    def __init__(self, queries: Sequence[Query]) -> None:
        self.logs, self.slopes, self.gains = map(np.concatenate, zip(*queries, strict=True))
        self.starts = np.cumsum([0, *(len(query.logs) for query in queries)])

    def __call__(self, step: Floats) -> tuple[float, Floats]:
        total, by_log = _gain(self.starts, self.logs + self.slopes @ step, self.gains)
        count = len(self.starts) - 1
        return total / count, by_log @ self.slopes / count


@kernel
def _gain(starts: Ints, logs: Floats, gains: Floats) -> tuple[float, Floats]:
    total, by_log = 0.0, np.zeros(len(logs))
    for query in range(len(starts) - 1):
        first, end = starts[query], starts[query + 1]
        page = min(end - first, _PAGE)
        centred = logs[first:end] - logs[first : first + page].mean()
        variance = (centred[:page] ** 2).mean() + _LEAST_SPREAD**2
        tie = _BLUR * math.sqrt(variance)
        gain, slopes = _soft_gain(centred / tie, gains[first:end])
        slopes[:page] -= centred[:page] * (slopes * centred).sum() / (page * variance)
        total += gain
        by_log[first:end] = slopes / tie
    return total, by_log


@kernel
def _soft_gain(scores: Floats, gains: Floats) -> tuple[float, Floats]:
    """One query's gain, and its derivative by each of the `scores`, in which 1 is a near tie."""
    total, by_score = 0.0, np.zeros(len(scores))
    for node in range(len(scores)):
        if gains[node] > 0:
            ahead = 0.5 + 0.5 * np.tanh((scores - scores[node]) / 2)
            rank = 0.5 + ahead.sum()  # It is half ahead of itself.
            beyond = (rank / _FADING_RANK) ** 2
            gain = gains[node] / math.log2(1 + rank) / (1 + beyond)
            fall = 1 / ((1 + rank) * math.log(1 + rank)) + 2 * beyond / (rank * (1 + beyond))
            slopes = -gain * fall * ahead * (1 - ahead)
            total += gain
            by_score += slopes
            by_score[node] -= slopes.sum()
    return total, by_score
