"""Learns transfer rates from all judgements so far, by gradient descent within their limits."""

import json
from collections import defaultdict
from collections.abc import Iterable

import numpy as np
from scipy.optimize import minimize

from whyrank import progress
from whyrank.analytics.authority.search import base_for
from whyrank.analytics.feedback import loss
from whyrank.analytics.feedback.sensitivity import Sensitivity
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


class Objective:
    """The judgements' loss plus the pull toward `start`, as a function of log(rates + OFFSET)."""

    def __init__(
        self,
        graph: Graph,
        judgements: Iterable[Judgement],
        start: Rates,
        damping: float,
        precision: float = PRECISION,
    ) -> None:
        by_search = defaultdict(list)
        for judgement in judgements:
            search = judgement.search
            key = [search[name] for name in ("query", "seeds", "method", "types")]
            by_search[json.dumps(key, sort_keys=True)].append(judgement)
        self.verdicts, bases = [], []
        for key_text, group in by_search.items():
            query, seeds, method, types = json.loads(key_text)
            try:
                base, eligible = base_for(graph, query, seeds, method), graph.of_types(types)
            except WhyrankError:
                continue  # The graph has changed, or is a subgraph without these words.
            bases.append(base.vector(graph.node_count))
            self.verdicts.append(loss.verdict(graph, group, eligible))
        columns = np.array(bases).reshape(len(bases), graph.node_count).T
        self.sensitivity = Sensitivity(graph, columns, damping, precision)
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
        scores = self.sensitivity.scores(self.rates(point))
        by_score, moved = np.zeros_like(scores), point - self.origin
        value = PULL * float(moved @ moved) + sum(
            loss.loss(verdict, scores[:, column], sharpness, by_score[:, column])
            for column, verdict in enumerate(self.verdicts)
        )
        drift = self.totals * (self.leaving @ (np.exp(point) - OFFSET) - self.totals)
        by_rate = self.sensitivity.gradient(by_score)
        by_rate += 2 * TOTAL_PULL * (self.totals * drift) @ self.leaving
        return value + TOTAL_PULL * drift @ drift, by_rate * np.exp(point) + 2 * PULL * moved


def learn_rates(
    graph: Graph, judgements: Iterable[Judgement], start: Rates, damping: float
) -> Rates:
    """The search begins at the graph's current rates, and is pulled gently toward `start`."""
    if not graph.schema.channels:
        return graph.rates
    objective = Objective(graph, judgements, start, damping)
    point = np.log(graph.rates.as_array() + OFFSET)
    with progress.task("Learning rates"):
        for sharpness in SHARPNESS:
            point = _descend(objective, point, sharpness)
    rates = objective.rates(point)
    return Rates(graph.schema, np.where(rates < 1e-6, 0, rates))


def _descend(objective: Objective, point: Floats, sharpness: float) -> Floats:
    # SLSQP's first step is the gradient itself, so that should be of order 1.
    scale = sharpness * max(len(objective.verdicts), 1) / 4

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
