"""Learns transfer rates from all judgements so far, by gradient descent within their limits."""

import json
from collections import defaultdict
from collections.abc import Iterable

import numpy as np
from scipy.optimize import minimize

from whyrank import progress
from whyrank.analytics.feedback import loss
from whyrank.analytics.feedback.sensitivity import Sensitivity
from whyrank.analytics.search.plan import scoring_for
from whyrank.analytics.search.scoring import Scoring
from whyrank.errors import WhyrankError
from whyrank.graph.arrays import Floats
from whyrank.graph.graph import Graph
from whyrank.graph.profile import Judgement
from whyrank.graph.rates import Rates

# A soft loss first finds the right region, and a sharp one then settles the near ties.
SHARPNESS = (10.0, 60.0)
PULL = 0.1
# Marks mostly tell how a type should share its authority out, and little about how much it should
# pass on in all. So a type that passes on much is held near its total.
TOTAL_PULL = 30.0
# The search runs on log(rate + OFFSET). A weakly determined rate then stays near its start
# instead of sliding to 0, and a rate of 0 can still be reached and left.
OFFSET = 0.05
PRECISION = 1e-4
MAX_STEPS = 40


class JudgedSearches:
    """The searches at one damping, with a row of `sensitivity` for each of their solves."""

    def __init__(self, graph: Graph, judged: list[tuple[Scoring, loss.Verdict]], precision: float):
        self.judged, self.nodes = judged, np.arange(graph.node_count, dtype=np.int32)
        solves = [solve for scoring, _ in judged for solve in scoring.solves]
        bases = np.array([np.bincount(*solve.base, graph.node_count) for solve in solves], float)
        self.sensitivity = Sensitivity(graph, bases, judged[0][0].damping, precision)

    def loss(self, rates: Floats, sharpness: float) -> tuple[float, Floats]:
        """The loss, and its derivative by each rate."""
        authority = self.sensitivity.scores(rates)
        value, by_authority, first = 0.0, np.zeros_like(authority), 0
        for scoring, verdict in self.judged:
            solves = list(enumerate(scoring.solves, first))
            terms = [scoring.terms(solve, self.nodes, authority[at]) for at, solve in solves]
            scores, by_score = np.sum([t.values for t in terms], axis=0), np.zeros(len(self.nodes))
            value += loss.loss(verdict, scores, sharpness, by_score)
            for (at, _), term in zip(solves, terms, strict=True):
                by_authority[at] = by_score * term.slopes
            first += len(solves)
        return value, self.sensitivity.gradient(by_authority)


class Objective:
    """The judgements' loss plus the pull toward `start`, as a function of log(rates + OFFSET)."""

    def __init__(
        self,
        graph: Graph,
        judgements: Iterable[Judgement],
        start: Rates,
        precision: float = PRECISION,
    ) -> None:
        by_search, by_damping = defaultdict(list), defaultdict(list)
        for judgement in judgements:
            search = {name: value for name, value in judgement.search.items() if name != "k"}
            by_search[json.dumps(search, sort_keys=True)].append(judgement)
        for group in by_search.values():
            try:
                scoring = _scoring_of(graph, group[-1])
                eligible = graph.of_types(group[-1].search["types"])
            except WhyrankError:
                continue  # The graph has changed, or is a subgraph without these words.
            by_damping[scoring.damping].append((scoring, loss.verdict(graph, group, eligible)))
        self.searches = [JudgedSearches(graph, judged, precision) for judged in by_damping.values()]
        self.origin = np.log(start.as_array() + OFFSET)
        schema = graph.schema
        self.leaving = np.array(
            [[c.giver == t for c in schema.channels] for t in schema.node_types]
        )
        self.totals = self.leaving @ start.as_array()

    def rates(self, point: Floats) -> Floats:
        """The optimiser may step slightly outside the limits. The solver must not."""
        rates = np.maximum(np.exp(point) - OFFSET, 0)
        return np.asarray(rates / (np.maximum(self.leaving @ rates, 1) @ self.leaving))

    def __call__(self, point: Floats, sharpness: float) -> tuple[float, Floats]:
        moved = point - self.origin
        value, by_rate = PULL * float(moved @ moved), np.zeros(len(point))
        for searches in self.searches:
            more, slopes = searches.loss(self.rates(point), sharpness)
            value, by_rate = value + more, by_rate + slopes
        drift = self.totals * (self.leaving @ (np.exp(point) - OFFSET) - self.totals)
        by_rate += 2 * TOTAL_PULL * (self.totals * drift) @ self.leaving
        return value + TOTAL_PULL * drift @ drift, by_rate * np.exp(point) + 2 * PULL * moved


def learn_rates(graph: Graph, judgements: Iterable[Judgement], start: Rates) -> Rates:
    """The search begins at the graph's current rates, and is pulled gently toward `start`."""
    if not graph.schema.channels:
        return graph.rates
    objective = Objective(graph, judgements, start)
    point = np.log(graph.rates.as_array() + OFFSET)
    with progress.task("Learning rates"):
        for sharpness in SHARPNESS:
            point = _descend(objective, point, sharpness)
    rates = objective.rates(point)
    return Rates(graph.schema, np.where(rates < 1e-6, 0, rates))


def _scoring_of(graph: Graph, judgement: Judgement) -> Scoring:
    search = judgement.search
    query, expansion = search["query"], None
    if isinstance(query, str):
        expansion = graph.profile.expansion(query)
    settings = search["method"], search.get("match"), search["damping"], expansion
    return scoring_for(graph, query, search["seeds"], *settings)


def _descend(objective: Objective, point: Floats, sharpness: float) -> Floats:
    # SLSQP's first step is the gradient itself, so that should be of order 1.
    scale = sharpness * max(sum(len(searches.judged) for searches in objective.searches), 1) / 4

    def scaled(at: Floats) -> tuple[float, Floats]:
        value, gradient = objective(at, sharpness)
        return value / scale, gradient / scale

    found = minimize(
        scaled,
        point,
        jac=True,
        method="SLSQP",
        bounds=[(np.log(OFFSET), np.log(1 + OFFSET))] * len(point),
        constraints={
            "type": "ineq",
            "fun": lambda at: 1 - objective.leaving @ (np.exp(at) - OFFSET),
            "jac": lambda at: objective.leaving * -np.exp(at),
        },
        options={"ftol": 1e-3 / scale, "maxiter": MAX_STEPS},
    )
    return np.asarray(found.x)
