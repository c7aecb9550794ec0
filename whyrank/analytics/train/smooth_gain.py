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
_BLUR = 0.3
_PAGE = 20
# A result at this rank keeps half of its gain. A hard cut-off would have no gradient.
_FADING_RANK = 15


class Query(NamedTuple):
    """Logs and slopes are in units of a near tie. `gains` are parts of the best possible DCG."""

    logs: Floats
    slopes: Floats
    gains: Floats


def query_of(case: Case, model: LocalModel) -> Query | None:
    """None where the labels cannot be moved: no authority reaches them, or all scores tie."""
    is_reached = model.logs > math.log(2 * FLOOR)
    logs, slopes = model.logs[is_reached], model.slopes[is_reached]
    grades, page = case.grades_of(model.nodes[is_reached]), np.argsort(-logs)[:_PAGE]
    if not (grades.any() and (unit := _BLUR * logs[page].std()) > FLOOR):
        return None
    # To stretch all scores changes no rank, but would change the soft ones. Take that out.
    centred = logs - logs[page].mean()
    stretch = centred[page] @ slopes[page] / (centred[page] @ centred[page])
    slopes = slopes - np.outer(centred, stretch)
    best = np.sort(case.relevant)[::-1] / np.log2(np.arange(len(case.relevant)) + 2)
    return Query(logs / unit, slopes / unit, grades / best[:_PAGE].sum())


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
        for node in range(first, end):
            if gains[node] > 0:
                ahead = 0.5 + 0.5 * np.tanh((logs[first:end] - logs[node]) / 2)
                rank = 0.5 + ahead.sum()  # It is half ahead of itself.
                beyond = (rank / _FADING_RANK) ** 2
                gain = gains[node] / math.log2(1 + rank) / (1 + beyond)
                fall = 1 / ((1 + rank) * math.log(1 + rank)) + 2 * beyond / (rank * (1 + beyond))
                by_rank = -gain * fall
                slopes = by_rank * ahead * (1 - ahead)
                total += gain
                by_log[first:end] += slopes
                by_log[node] -= slopes.sum()
    return total, by_log
