"""Learns transfer rates from the marks on the latest queries, as far as they bear that out.

The loss is pairwise logistic on log scores. Relevant results should beat those shown and not
marked. They should also keep their place on the page against results that nobody has seen, and the
others should lose theirs.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from whyrank.analytics.feedback.local_model import LocalModel, RateSpace, local_model, rate_space
from whyrank.analytics.search.base_set import read
from whyrank.analytics.search.plan import listable, scoring_of, selected
from whyrank.analytics.search.scoring import Scoring
from whyrank.analytics.shared.solver.estimate import THREADS
from whyrank.compiled import kernel
from whyrank.errors import WhyrankError
from whyrank.graph.arrays import Floats, Ints, Mask
from whyrank.graph.graph import Graph
from whyrank.graph.profile import Judgement
from whyrank.graph.rates import Rates
from whyrank.workers import on_threads

# A call looks at so many of the latest queries, and at so many rounds of each. It leaves the
# earlier ones their share of the rates, so its time does not grow with the profile.
WINDOW, ROUNDS = 6, 20
# How many results that nobody has judged a model holds.
UNJUDGED = 40
# How many unseen results just below the page a relevant one is held against.
CHALLENGERS = 5
# A soft loss forgives wrong marks. Where there seem to be none, a sharp one settles the near ties.
SOFT, SHARP, CONSISTENT = 8.0, 60.0, 0.9
PULL = 0.05
# Marks mostly tell how a type should share its authority out, and little about how much it should
# pass on in all. So a type that passes on much is held near its total.
TOTAL_PULL = 30.0
# Each query is a piece of evidence, and so are a few of its relevant nodes.
MARKS_OF_A_QUERY, HALF_ENOUGH = 4, 8
# Rates take some of the loss off any marks: about LEAST + BY_FEW / (relevant nodes), up to MOST.
# Only where they take off more, by some DOUBT, are they what the marks mean.
LEAST_BY_CHANCE, BY_FEW, MOST_BY_CHANCE, DOUBT = 0.42, 3.3, 0.87, 0.03
_PRECISION = 1e-3


class Verdict(NamedTuple):
    relevant: Ints
    unwanted: Ints
    page: int


class Judged(NamedTuple):
    scoring: Scoring
    verdict: Verdict
    is_listed: Mask


class Modelled(NamedTuple):
    """The nodes of the `verdict`, and those `unjudged`, are indices into the `model`."""

    model: LocalModel
    verdict: Verdict
    unjudged: Ints


class Objective:
    """The marks' loss, plus a pull toward the `start`. The models were made at `space.now`."""

    def __init__(self, queries: Sequence[Modelled], space: RateSpace, start: Rates) -> None:
        self.queries, self.space = queries, space
        self.now, self.start = space.point_of(space.now), space.point_of(start)
        self.totals = self.space.totals(self.start)

    def loss(self, point: Floats, sharpness: float) -> tuple[float, Floats]:
        total, gradient, step = 0.0, np.zeros(len(point)), point - self.now
        for (_, logs, slopes), verdict, unjudged in self.queries:
            value, by_log = _loss(verdict, unjudged, logs + slopes @ step, sharpness)
            total, gradient = total + value, gradient + by_log @ slopes
        return total, gradient

    def __call__(self, point: Floats, sharpness: float) -> tuple[float, Floats]:
        value, gradient = self.loss(point, sharpness)
        moved, drift = point - self.start, self.totals * (self.space.totals(point) - self.totals)
        total_pull = TOTAL_PULL * SOFT / sharpness
        by_rate = 2 * total_pull * (self.totals * drift) @ self.space.leaving
        value += PULL * float(moved @ moved) + total_pull * float(drift @ drift)
        return value, gradient + 2 * PULL * moved + by_rate * np.exp(point)

    def lowest(self, point: Floats, sharpness: float) -> Floats:
        scale = sharpness * len(self.queries) / 4

        def scaled(at: Floats) -> tuple[float, Floats]:
            value, gradient = self(at, sharpness)
            return value / scale, gradient / scale

        return self.space.lowest(scaled, point, _PRECISION / scale)

    def explained(self, point: Floats) -> float:
        """The part of the loss that these rates take off."""
        before = max(self.loss(at, SOFT)[0] for at in (self.start, self.now))
        return 1 - self.loss(point, SOFT)[0] / before if before else 0.0


def learn_rates(graph: Graph, queries: Sequence[Sequence[Judgement]], start: Rates) -> Rates:
    """Each of the `queries` has its judgements, and the latest comes last."""
    # Irrelevant results alone say that the rates are wrong, but not which would be right.
    queries = [rounds for rounds in queries if any(each.relevant for each in rounds)]
    judged = _latest(graph, queries)
    space = rate_space(graph, ((each.scoring, np.r_[each.verdict[:2]]) for each in judged))
    if not (judged and space.size):
        return graph.rates
    objective = Objective(on_threads(partial(modelled, space), judged, THREADS), space, start)
    best = objective.lowest(objective.now, SOFT)
    if (explained := objective.explained(best)) >= CONSISTENT:
        best = objective.lowest(best, SHARP)
    step = _confidence(judged, explained) * min(WINDOW / len(queries), 1) * (best - objective.now)
    return space.rates(objective.now + step)


def _confidence(judged: Sequence[Judged], explained: float) -> float:
    """From 0 to 1: how much of the way to the best rates the marks bear out."""
    counts = [len(each.verdict.relevant) for each in judged]
    evidence = sum(1 + min(count, MARKS_OF_A_QUERY) for count in counts)
    by_chance = min(LEAST_BY_CHANCE + BY_FEW / max(sum(counts), 1), MOST_BY_CHANCE)
    return float(expit((explained - by_chance) / DOUBT) / (1 + (HALF_ENOUGH / evidence) ** 4))


def modelled(space: RateSpace, judged: Judged) -> Modelled:
    scoring, verdict, is_listed = judged
    asked = np.r_[verdict.relevant, verdict.unwanted]
    model = local_model(scoring, space, asked, is_listed, UNJUDGED)
    relevant, unwanted = (model.nodes.searchsorted(nodes) for nodes in verdict[:2])
    unjudged = np.flatnonzero(~np.isin(model.nodes, asked))
    return Modelled(model, verdict._replace(relevant=relevant, unwanted=unwanted), unjudged)


def _latest(graph: Graph, queries: Sequence[Sequence[Judgement]]) -> list[Judged]:
    found = []
    for judgements in queries[: -WINDOW - 1 : -1]:
        # The graph may have changed, or be a subgraph without these words.
        with suppress(WhyrankError):
            request = replace(judgements[-1].search, show=())
            scoring = scoring_of(request, read(graph, request))
            is_listed = listable(graph, request.types, selected(graph, request))
            if request.hide_seeds:
                is_listed[scoring.base.named] = False
            found.append(Judged(scoring, verdict_of(graph, judgements[-ROUNDS:]), is_listed))
            _ = scoring.flow.bound  # Made here, or each thread would make it.
    return found


def verdict_of(graph: Graph, judgements: Iterable[Judgement]) -> Verdict:
    """Sum up the judgements on one search, oldest first. Nodes that the graph lacks are ignored."""
    tally, page = Counter[str](), 0
    marked: dict[str, bool] = {}
    for judgement in judgements:
        page, earlier = len(judgement.shown) or page, {id_ for id_ in marked if marked[id_]}
        passed_over = set(judgement.shown) - {*judgement.relevant, *judgement.irrelevant}
        # Only someone who repeats their marks takes one back by leaving it out.
        tally.subtract(passed_over if earlier & {*judgement.relevant} else passed_over - earlier)
        for id_ in judgement.relevant:
            tally[id_], marked[id_] = tally[id_] + 1 if marked.get(id_) else 1, True
        for id_ in judgement.irrelevant:
            tally[id_], marked[id_] = -1, False
    known = ((graph.nodes.ids.find(id_), id_) for id_ in sorted(tally) if tally[id_])
    found = {node: id_ for node, id_ in known if node is not None}
    relevant = [node for node, id_ in found.items() if tally[id_] > 0]
    unwanted = [node for node, id_ in found.items() if tally[id_] < 0]
    return Verdict(np.array(relevant, int), np.array(unwanted, int), page)


@kernel
def _loss(verdict: Verdict, unjudged: Ints, logs: Floats, sharpness: float) -> tuple[float, Floats]:
    """The loss, and its derivative by each of the `logs`, to which all nodes are indices."""
    relevant, unwanted, page = verdict
    free, by_log, total = max(page - len(relevant), 0), np.zeros(len(logs)), 0.0
    unseen = unjudged[np.argsort(-logs[unjudged])[: free + CHALLENGERS]]
    scale = 1 / math.sqrt(max(len(relevant), 1) * max(len(unwanted), 1))
    for above in relevant:
        for below in np.concatenate((unwanted, unseen[free:])):
            total += _pair(above, below, scale, sharpness, logs, by_log)
    # Only shown results are marked, so any new rates would look good for pushing those out. That
    # counts as far as the page was right at all.
    certainty = len(relevant) / max(len(relevant) + len(unwanted), 1)
    for above in unseen[:free]:
        for below in unwanted:
            total += _pair(above, below, scale * certainty, sharpness, logs, by_log)
    return total, by_log


@kernel
def _pair(
    above: int, below: int, weight: float, sharpness: float, logs: Floats, by_log: Floats
) -> float:
    margin = sharpness * (logs[above] - logs[below])
    logistic = max(-margin, 0.0) + math.log1p(math.exp(-abs(margin)))
    slope = weight * sharpness * math.exp(-margin - logistic) / (1 + logistic)
    by_log[above] -= slope
    by_log[below] += slope
    # The outer logarithm keeps one mistaken mark from outweighing all the rest.
    return weight * math.log1p(logistic)
