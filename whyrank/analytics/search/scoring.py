"""From the authority of each solve to the score of a node, and how the score follows it."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from whyrank import limits
from whyrank.analytics.search import formulas
from whyrank.analytics.search.base_set import NOBODY, BaseSet, Weighted, summed
from whyrank.analytics.shared.solver.approximation import EXACT, Approximation
from whyrank.analytics.shared.solver.estimate import Estimate
from whyrank.analytics.shared.solver.flow import flow_of
from whyrank.errors import UsageError
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.arrays.indexing import places_in
from whyrank.graph.graph import Graph


class Solve(NamedTuple):
    """One base set to solve for. It stands for these `parts`, each with its share of `base`."""

    parts: dict[int, float]
    base: Weighted
    boosts: Weighted
    weight: float
    is_shaped: bool = False


class Terms(NamedTuple):
    """What one solve adds to some nodes' scores, and the derivative of that by its authority."""

    values: Floats
    slopes: Floats


class Scoring:
    """A part's score is x = own + (discount + boost)·(r − own), where own = (1 − d)·s.

    A node's score is the weighted mean of x over the parts or, to match all, of their nearness.
    Both rise with every r, and are concave above own. So bounds on r bound the score.
    """

    # The nodes that lead the ranking, in this order.
    pinned: Ints = NOBODY.nodes
    # Whether `rivals` can rule most nodes out by their authority alone.
    follows_authority = True

    def __init__(self, graph: Graph, base: BaseSet, damping: float) -> None:
        self.graph, self.base, self.damping = graph, base, damping
        self.matches_all = base.outline.match == "all"
        self.solves = _solves(base)
        if len(self.solves) > limits.PARTS:
            raise UsageError(
                f"The query has {len(self.solves):,} parts; the limit is {limits.PARTS:,}."
            )

    @property
    def left_out(self) -> Ints:
        """The nodes that score 0 whatever flows to them."""
        return self.base.excluded

    @property
    def is_authority(self) -> bool:
        """Whether the score is just the one solve's r."""
        return len(self.solves) == 1 and not (self.solves[0].is_shaped or len(self.base.excluded))

    @property
    def steepest(self) -> float:
        """The most that an error in r can grow by."""
        boost = max((solve.boosts.weights.max(initial=0) for solve in self.solves), default=0)
        return formulas.steepest(self.base.outline, boost, self.graph.node_count)

    @cached_property
    def gains(self) -> Floats:
        return _gains(self.graph, self.damping)

    def flow_factors(self, solve: Solve, nodes: Ints) -> Floats:
        """What the authority counts that flows to these nodes, which are positions, in order."""
        if not solve.is_shaped:
            return np.ones(len(nodes))
        factors = _discounts(self.graph).take(self.graph.nodes.types.take(nodes))
        boosted, is_asked = places_in(nodes, solve.boosts.nodes)
        factors[boosted] += solve.boosts.weights[is_asked]
        return factors

    def terms(
        self, solve: Solve, nodes: Ints, authority: Floats, errors: Floats | None = None
    ) -> Terms:
        """With the `errors` of the authority, each slope is the steepest within them."""
        slopes = self.flow_factors(solve, nodes)
        scores, (in_base, is_asked) = slopes * authority, places_in(nodes, solve.base.nodes)
        own = (1 - self.damping) * solve.base.weights[is_asked]
        scores[in_base] = own + slopes[in_base] * np.maximum(authority[in_base] - own, 0)
        if self.matches_all:
            gains = self.gains[nodes]
            scores *= gains
            slopes *= gains
            least = scores if errors is None else np.maximum(scores - slopes * errors, 0)
            slopes *= formulas.nearness_slope(least)
            scores = formulas.nearness(scores)
        if len(self.base.excluded):
            excluded = places_in(nodes, self.base.excluded)[0]
            scores[excluded] = slopes[excluded] = 0
        scores *= solve.weight
        slopes *= solve.weight
        return Terms(scores, slopes)

    def scores(self, estimates: Sequence[Approximation]) -> Floats:
        """Of all nodes."""
        if self.is_authority:
            return estimates[0].scores()
        nodes, total = (
            np.arange(self.graph.node_count, dtype=np.int32),
            np.zeros(self.graph.node_count),
        )
        for solve, estimate in zip(self.solves, estimates, strict=True):
            total += self.terms(solve, nodes, estimate.scores()).values
        return total

    def bounded(self, estimates: Sequence[Approximation], nodes: Ints) -> tuple[Floats, Floats]:
        """Some nodes' scores so far, and a bound on the error of each."""
        places = self.graph.adjacency.places.take(nodes).astype(np.intp)
        values, errors = np.zeros(len(nodes)), np.zeros(len(nodes))
        for solve, estimate in zip(self.solves, estimates, strict=True):
            error = estimate.errors(places)
            value, slope = self.terms(solve, nodes, estimate.values(places), error)
            values += value
            errors += slope * error
        return values, errors


def _solves(base: BaseSet) -> list[Solve]:
    """Parts whose scores just add up share one solve."""
    apart, together, listed = [], {}, base.listed_parts
    for number, (part, whole, _, boosts) in enumerate(listed):
        if formulas.is_discounted(part, base.outline):
            apart.append(Solve({number: 1.0}, whole, boosts, part.weight, is_shaped=True))
        else:
            together[number] = part.weight
    nodes, weights = base.planted
    if not (together or len(nodes)):
        return apart
    total = sum(together.values()) + float(weights.sum()) if apart else 1.0
    shares = {number: weight / total for number, weight in together.items()}
    terms = [listed[number].whole.times(share) for number, share in shares.items()]
    if len(nodes):
        order = nodes.argsort()
        terms.append(Weighted(nodes[order], weights[order] / total))
        shares |= enumerate((weights / total).tolist(), len(listed))
    return [Solve(shares, summed(terms), NOBODY, total), *apart]


def _discounts(graph: Graph) -> Floats:
    def by_type() -> Floats:
        edge_ends = graph.schema.edge_ends(np.diff(graph.edges.starts).tolist())
        return formulas.discounts(np.bincount(graph.nodes.types), np.array(edge_ends))

    return graph.derived("discounts", by_type)


def _gains(graph: Graph, damping: float) -> Floats:
    edges, types, count = graph.edges, graph.nodes.types, graph.node_count

    def relative(values: Floats) -> Floats:
        means = np.bincount(types, values) / np.bincount(types)
        return np.asarray(values / np.where(means > 0, means, 1)[types])

    flow = flow_of(graph, damping)
    if flow.gains is None:
        weights = np.nan_to_num(edges.probabilities, nan=1.0)
        degrees = np.add(
            *(np.bincount(end, weights, count) for end in (edges.sources, edges.targets))
        )
        everyone = Estimate.of(flow, np.arange(count), np.full(count, 1 / count)).solve(EXACT)
        flow.gains = formulas.gain(
            count, np.maximum(relative(degrees), relative(everyone.scores()))
        )
    return np.asarray(flow.gains)
