"""A search's best scores, and how they follow the rates nearby. Learning then needs no solve."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import minimize

from whyrank.analytics.search.base_set import Weighted, summed
from whyrank.analytics.search.scoring import Scoring
from whyrank.analytics.shared.arcs import arcs_of
from whyrank.analytics.shared.solver.slopes import with_slopes
from whyrank.graph.arrays import Floats, Ints, Mask
from whyrank.graph.arrays.indexing import distinct, largest
from whyrank.graph.graph import Graph
from whyrank.graph.rates import Rates

# Keeps the logarithm finite for a node that no authority reaches yet.
FLOOR = 1e-9
# The L1 error of a solve. A small graph can afford the fine one, and to match all needs it, since
# nearness depends on small authorities.
TOLERANCE, FINE_TOLERANCE = 0.01, 1e-3
_LARGE = 10_000
# A weakly determined rate stays near its start instead of sliding to 0, and a rate of 0 can still
# be reached and left.
OFFSET = 0.05
# Each channel that is fitted costs a column of every solve, and the optimiser is dense in them.
MOST_CHANNELS = 60
# Channels are chosen by the walks of up to about twice so many edges.
_HOPS = 3
_MAX_STEPS = 40


class RateSpace:
    """The rates of some `channels` as a point that an optimiser can move: log(rate + OFFSET).

    The other channels keep the rates of `now`. A point may have further coordinates at its end.
    """

    def __init__(self, now: Rates, channels: Ints) -> None:
        self.now, self.channels, self.size = now, channels, len(channels)
        givers = np.array(now.schema.givers, np.int64)[channels]
        limited = distinct(givers[~now.is_unlimited[givers]])
        self.leaving = (limited[:, None] == givers).astype(float)
        self._fixed = now.totals[limited] - self.leaving @ now.as_array()[channels]

    def point_of(self, rates: Rates) -> Floats:
        return np.log(rates.as_array()[self.channels] + OFFSET)

    def totals(self, point: Floats) -> Floats:
        """What each node type passes on, of those that have a limit."""
        return np.asarray(self._fixed + self.leaving @ (np.exp(point[: self.size]) - OFFSET))

    def rates(self, point: Floats) -> Rates:
        """The optimiser may step slightly outside the limits. The solver must not."""
        moved, values = np.exp(point[: self.size]) - OFFSET, self.now.as_array()
        moved[moved < 1e-6] = 0
        room = np.maximum(1 - self._fixed, 1e-12)
        excess = np.maximum(self.leaving @ moved / room - 1, 0) @ self.leaving
        values[self.channels] = np.minimum(moved / (1 + excess), 1)
        return Rates(self.now.schema, values)

    def within(self, point: Floats, further: Sequence[tuple[float, float]]) -> Floats:
        """The point, scaled and cut to the limits."""
        others = np.clip(point[self.size :], *np.transpose(further))
        return np.asarray(np.r_[self.point_of(self.rates(point)), others])

    def lowest(
        self,
        objective: Callable[[Floats], tuple[float, Floats]],
        point: Floats,
        precision: float,
        further: Sequence[tuple[float, float]] = (),
    ) -> Floats:
        """Descend from `point`. `further` has the bounds of the other coordinates.

        The `objective` gives a value and its gradient, both of order 1: SLSQP's first step is the
        gradient itself.
        """
        padding = np.zeros((len(self.leaving), len(further)))
        found = minimize(
            objective,
            point,
            jac=True,
            method="SLSQP",
            bounds=[*[(np.log(OFFSET), np.log(1 + OFFSET))] * self.size, *further],
            constraints={
                "type": "ineq",
                "fun": lambda at: 1 - self.totals(at),
                "jac": lambda at: np.hstack([self.leaving * -np.exp(at[: self.size]), padding]),
            },
            options={"ftol": precision, "maxiter": _MAX_STEPS},
        )
        return np.asarray(found.x)


def rate_space(graph: Graph, queries: Iterable[tuple[Scoring, Ints]]) -> RateSpace:
    """Over all channels if they are few. Otherwise over those that bring the judged nodes of the
    `queries` the greatest part of their authority."""
    if len(graph.rates) <= MOST_CHANNELS:
        return RateSpace(graph.rates, np.arange(len(graph.rates)))
    arcs, places, rates = arcs_of(graph), graph.adjacency.places, graph.rates.as_array()
    weights, shape = rates[arcs.channels] * arcs.shares, (graph.node_count,) * 2
    back, carried = sparse.csr_array((weights, arcs.receivers, arcs.starts), shape), 0 * weights
    for scoring, judged in queries:
        base = summed([solve.base for solve in scoring.solves])
        authority = _spread(back.T, places[base.nodes], base.weights, scoring.damping)
        ends = places[judged]
        worth = _spread(back, ends, 1 / (authority[ends] + FLOOR), scoring.damping)
        carried += authority[arcs.givers] * worth[arcs.receivers]
    slopes = np.bincount(arcs.channels, carried * arcs.shares, len(rates)) * (rates + OFFSET)
    return RateSpace(graph.rates, np.sort(largest(slopes, MOST_CHANNELS)))


def _spread(matrix: sparse.sparray, nodes: Ints, weights: Floats, damping: float) -> Floats:
    total = start = np.bincount(nodes, weights, matrix.shape[0]).astype(float)
    for _ in range(_HOPS):
        total = start + damping * (matrix @ total)
    return total


class LocalModel(NamedTuple):
    """For some `nodes`, in order: the logarithm of each score, and a row of its derivatives.

    Those are by each coordinate of a `RateSpace`. After them comes the change to each variant.
    """

    nodes: Ints
    logs: Floats
    slopes: Floats


def local_model(
    scoring: Scoring,
    space: RateSpace,
    asked: Ints,
    is_listed: Mask,
    best: int,
    variants: Sequence[Scoring] = (),
) -> LocalModel:
    """For the nodes that are `asked` for, and the `best` others that are listed.

    `variants` score the same query, each with one of its constants a little changed.
    """
    graph, listed = scoring.graph, np.flatnonzero(is_listed)
    places, size = graph.adjacency.places, space.size
    solved = [_solved(scoring, space, at, variants) for at in range(len(scoring.solves))]
    scores = np.zeros(graph.node_count)
    for solve, rows in zip(scoring.solves, solved, strict=True):
        authority = rows[:, 0][places[listed]].astype(np.float64)
        scores[listed] += scoring.terms(solve, listed, authority).values
    scores[asked] = 0
    nodes = distinct(np.r_[asked, largest(scores, best)])

    scores, slopes = np.full(len(nodes), FLOOR), np.zeros((len(nodes), size + len(variants)))
    for number, (solve, rows) in enumerate(zip(scoring.solves, solved, strict=True)):
        columns = np.split(rows[places[nodes]].astype(np.float64), [1, 1 + len(variants)], axis=1)
        authority, by_variant, by_rate = columns[0][:, 0], *columns[1:]
        values, by_authority, *_ = scoring.terms(solve, nodes, authority)
        scores += values
        slopes[:, :size] += by_authority[:, None] * by_rate
        for at, variant in enumerate(variants):
            changed = np.maximum(authority + by_variant[:, at], 0)
            changed = variant.terms(variant.solves[number], nodes, changed).values
            slopes[:, size + at] += changed - values
    return LocalModel(nodes, np.log(scores), slopes / scores[:, None])


def _solved(scoring: Scoring, space: RateSpace, number: int, variants: Sequence[Scoring]) -> Floats:
    def own(each: Scoring) -> Weighted:
        return each.solves[number].base.times(1 - each.damping)

    steps = np.exp(space.point_of(scoring.graph.rates))
    if guide := scoring.guide:
        by_pair = guide.authority(scoring.solves[number].base)
        ends = guide.at_ends(by_pair)
        changes = [v.started([v.solves[number].base])[0].values() - ends for v in variants]
        slopes = np.array([guide.slope(by_pair, channel) for channel in space.channels.tolist()])
        return np.vstack([ends, *changes, *(steps[:, None] * slopes)]).T
    owns = [own(scoring), *(summed([own(v), own(scoring).times(-1)]) for v in variants)]
    dampings = [each.damping for each in (scoring, *variants)]
    is_rough = scoring.flow.node_count >= _LARGE and not scoring.matches_all
    tolerance = TOLERANCE if is_rough else FINE_TOLERANCE
    return with_slopes(scoring.flow, owns, dampings, space.channels, steps, tolerance)
