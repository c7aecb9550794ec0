"""From the authority of each solve to the score of a node, and how the score follows it."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from whyrank import limits
from whyrank.analytics.search import formulas
from whyrank.analytics.search.base_set import NOBODY, BaseSet, Weighted, summed
from whyrank.analytics.search.holders import Holders
from whyrank.analytics.shared.solver.estimate import EXACT, Estimate, started
from whyrank.analytics.shared.solver.flow import Flow, flow_of
from whyrank.analytics.shared.solver.guided import Guide
from whyrank.errors import UsageError
from whyrank.graph.arrays import Floats, Ints, Singles
from whyrank.graph.arrays.indexing import places_in
from whyrank.graph.graph import Graph

_SLICE = 1 << 15


class Solve(NamedTuple):
    """One base set to solve for. It stands for these `parts`, each with its share of `base`."""

    parts: dict[int, float]
    base: Weighted
    boosts: Weighted
    weight: float
    is_discounted: bool = False
    scale: float = 1.0  # Of the authority, before its nearness is taken.
    holders: Holders | None = None  # Where its one part names a term of a hierarchy.


class Terms(NamedTuple):
    """What one solve adds to some nodes' scores, and the derivative of that by its authority.

    Each value is `direct`·own + `flowing`·(r − own) + `held`, by which an explanation splits it.
    """

    values: Floats
    slopes: Floats
    direct: Floats
    flowing: Floats
    held: Floats

    def times(self, factors: Floats | float) -> "Terms":
        return Terms(*(factors * each for each in self))


class Scoring:
    """A node's score is the weighted mean of `formulas.part_score` over the parts or, to match all,
    of their nearness. Both rise with every r, and are concave. So bounds on r bound the score.

    The `holders` of the terms that parts name change that by `_by_holding`, which keeps both.
    """

    # The nodes that lead the ranking, in this order.
    pinned: Ints = NOBODY.nodes
    is_product = False

    def __init__(
        self,
        base: BaseSet,
        damping: float,
        guide: Guide | None = None,
        specificity: float = 0.0,
        holders: Mapping[int, Holders] | None = None,
    ) -> None:
        self.graph, self.base, self.damping = base.graph, base, damping
        self.guide, self.specificity = guide, specificity
        # What counts, without flowing, of a node's weight in the base set.
        self.own_share = 1 - damping if guide is None or guide.keeps_own else 0.0
        self.matches_all = base.outline.match == "all"
        # The L1 error at which the scale of the scores is plain. Nearness needs more digits.
        self.rough_error = 1e-6 if self.matches_all else 1e-3
        self.holders = holders or {}  # By part.
        self.solves = _solves(base, self.holders)
        if len(self.solves) > limits.PARTS:
            raise UsageError(
                f"The query has {len(self.solves):,} parts; the limit is {limits.PARTS:,}."
            )
        if guide and self.follows_path and self.matches_all:
            # Nearness is measured against an even spread of 1, and far less gets to a path's ends.
            arrived = (guide.at_ends(guide.authority(each.base)).sum() for each in self.solves)
            pairs = zip(self.solves, arrived, strict=True)
            self.solves = [each._replace(scale=1 / (total or 1)) for each, total in pairs]

    @property
    def follows_path(self) -> bool:
        return bool(self.guide and self.guide.automaton.path.text)

    def started(self, bases: Sequence[Weighted]) -> list[Estimate]:
        if self.guide:
            return list(map(self.guide.estimate, bases))
        return started(self.flow, bases)

    @cached_property
    def specific(self) -> Floats:
        """The part of each node's authority that counts under the `specificity`."""
        return np.asarray(_prominence(self.graph) ** -self.specificity)

    @cached_property
    def flow(self) -> Flow:
        return flow_of(self.graph, self.damping)

    @cached_property
    def complete(self) -> Ints | None:
        """Where the query is a list of terms, the nodes that have them all."""
        if not (self.matches_all and len(self.holders) == len(self.solves) > 0):
            return None
        shortest, *others = sorted(self.holders.values(), key=lambda each: len(each.nodes))
        return reduce(lambda nodes, each: nodes[each.include(nodes)], others, shortest.nodes)

    @property
    def left_out(self) -> Ints:
        """The nodes that score 0 whatever flows to them."""
        return self.base.excluded

    @property
    def boosted(self) -> Ints:
        """The nodes whose scores may exceed their `ceilings`."""
        return summed([solve.boosts for solve in self.solves]).nodes

    @property
    def steepest(self) -> float:
        """The most that an error in r can grow by."""
        boost = max((solve.boosts.weights.max(initial=0) for solve in self.solves), default=0)
        steepest = formulas.steepest(self.base.outline, boost, self.graph.node_count)
        return steepest * formulas.RELATED if self.holders else steepest

    def terms(
        self, solve: Solve, nodes: Ints, authority: Floats, errors: Floats | None = None
    ) -> Terms:
        """With the `errors` of the authority, each slope is the steepest within them."""
        ones, zeros = np.ones(len(nodes)), np.zeros(len(nodes))
        terms = Terms(authority, ones, ones, ones, zeros)
        if solve.is_discounted:
            flowing = _discounts(self.graph)[self.graph.nodes.types[nodes]] + solve.boosts.on(nodes)
            own = self.own_share * solve.base.on(nodes)
            values = formulas.part_score(own, authority, flowing)
            terms = Terms(values, flowing, ones, flowing, zeros)
        if solve.holders:
            terms = self._by_holding(terms, solve.holders, nodes, errors)
        if self.specificity:
            terms = terms.times(self.specific[nodes])
        if self.matches_all:
            gains = solve.scale * _gains(self.graph, self.flow)[nodes]
            lifts, slopes, direct, flowing, held = terms.times(gains)
            values = formulas.nearness(lifts)
            least = lifts if errors is None else np.maximum(lifts - slopes * errors, 0)
            mean = np.divide(values, lifts, out=formulas.nearness_slope(lifts), where=lifts > 0)
            slopes = slopes * formulas.nearness_slope(least)
            terms = Terms(values, slopes, mean * direct, mean * flowing, mean * held)
        if self.complete is not None:
            terms = terms.times(
                np.where(places_in(self.complete, nodes)[1], 1, formulas.INCOMPLETE)
            )
        if len(self.base.excluded):
            terms = terms.times(np.where(places_in(self.base.excluded, nodes)[1], 0.0, 1.0))
        return terms if solve.weight == 1 else terms.times(solve.weight)

    def _by_holding(
        self, terms: Terms, holders: Holders, nodes: Ints, errors: Floats | None
    ) -> Terms:
        """A holder of the term gains a share, and no node that lacks it gets as much."""
        (values, slopes, direct, flowing, _), share = terms, self._share(holders)
        has_it = holders.include(nodes)
        lacks_it = holders.may_hold[self.graph.nodes.types[nodes]] & ~has_it
        held = np.where(has_it, share, 0)
        least = values if errors is None else np.maximum(values - slopes * errors, 0)
        factors = np.where(lacks_it, formulas.related(values, share), 1)
        slopes = slopes * np.where(lacks_it, formulas.related_slope(least, share), 1)
        return Terms(factors * values + held, slopes, factors * direct, factors * flowing, held)

    def _share(self, holders: Holders) -> float:
        return formulas.even_share(self.damping, len(holders.nodes))

    def scores(self, estimates: Sequence[Estimate]) -> Floats:
        """Of all nodes, a slice at a time, so that the terms stay in the cache."""
        total, places = np.zeros(self.graph.node_count), self.flow.arcs.places
        for solve, estimate in zip(self.solves, estimates, strict=True):
            authority = estimate.values()
            for first in range(0, len(total), _SLICE):
                span = slice(first, min(first + _SLICE, len(total)))
                nodes = np.arange(span.start, span.stop, dtype=np.int32)
                total[span] += self.terms(solve, nodes, authority.take(places[span])).values
        return total

    def bounded(self, estimates: Sequence[Estimate], nodes: Ints) -> tuple[Floats, Floats]:
        """Some nodes' scores so far, and a bound on the error of each."""
        places = self.flow.arcs.places.take(nodes).astype(np.intp)
        values, errors = np.zeros(len(nodes)), np.zeros(len(nodes))
        for solve, estimate in zip(self.solves, estimates, strict=True):
            error = estimate.errors(places)
            terms = self.terms(solve, nodes, estimate.values(places), error)
            values += terms.values
            errors += terms.slopes * error
        return values, errors

    def ceilings(self, estimates: Sequence[Estimate]) -> Singles:
        """By place, a quick upper bound on each score. A discount only lowers a part's score, and
        the mean of the parts' nearness is at most the nearness of their mean."""
        total, places = np.zeros(self.graph.node_count, np.float32), self.flow.arcs.places
        for solve, estimate in zip(self.solves, estimates, strict=True):
            if not solve.holders:
                estimate.add_ceilings(solve.weight * solve.scale, total)
                continue
            most, share = np.zeros_like(total), self._share(solve.holders)
            estimate.add_ceilings(1.0, most)
            held = places[solve.holders.nodes]
            raised = np.maximum(most, np.minimum(formulas.RELATED * most, share))
            raised[held] = most[held] + share
            total += solve.weight * raised
        if self.specificity:
            total *= self.specific[self.flow.arcs.positions]
        if self.matches_all:
            total *= _gains(self.graph, self.flow).take(self.flow.arcs.positions)
            total = formulas.nearness(total)
        if self.complete is not None:
            total *= formulas.INCOMPLETE
            total[places[self.complete]] /= formulas.INCOMPLETE
        total *= 1 + 1e-4  # Outweighs the rounding of a thousand parts.
        return total


class Product(Scoring):
    """The original ObjectRank: Π r_t^(1 / ln |S_t|). One match counts as two, since ln 1 = 0."""

    is_product = True

    def __init__(
        self, base: BaseSet, damping: float, guide: Guide | None, specificity: float
    ) -> None:
        super().__init__(base, damping, guide, specificity)
        self.solves = [Solve({at: 1.0}, b.whole, b.boosts, 1.0) for at, b in enumerate(base.parts)]

    def scores(self, estimates: Sequence[Estimate]) -> Floats:
        product = np.ones(self.graph.node_count)
        for solve, estimate in zip(self.solves, estimates, strict=True):
            product *= estimate.scores() ** (1 / math.log(max(len(solve.base.nodes), 2)))
        return product * self.specific if self.specificity else product


def _solves(base: BaseSet, holders: Mapping[int, Holders]) -> list[Solve]:
    """Parts whose scores just add up share one solve."""
    apart, together, listed = [], {}, base.listed_parts
    for number, (part, whole, _, boosts) in enumerate(listed):
        is_discounted = formulas.is_discounted(part, base.outline)
        if is_discounted or number in holders:
            solve = Solve({number: 1.0}, whole, boosts, part.weight, is_discounted)
            apart.append(solve._replace(holders=holders.get(number)))
        else:
            together[number] = part.weight
    nodes, weights = base.added_seeds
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


def _gains(graph: Graph, flow: Flow) -> Floats:
    edges, types, count = graph.edges, graph.nodes.types, graph.node_count

    def relative(values: Floats) -> Floats:
        means = np.bincount(types, values) / np.bincount(types)
        return np.asarray(values / np.where(means > 0, means, 1)[types])

    if flow.gains is None:
        weights = np.nan_to_num(edges.probabilities, nan=1.0)
        degrees = np.add(
            *(np.bincount(end, weights, count) for end in (edges.sources, edges.targets))
        )
        flow.gains = formulas.gain(count, np.maximum(relative(degrees), relative(_global(flow))))
    return np.asarray(flow.gains)


def _prominence(graph: Graph) -> Floats:
    """Global authority, as a multiple of what a node has that nothing flows to."""
    flow = flow_of(graph, formulas.UNTRAINED.damping)
    if flow.prominence is None:
        flow.prominence = np.maximum(_global(flow) * flow.node_count / (1 - flow.damping), 1)
    return np.asarray(flow.prominence)


def _global(flow: Flow) -> Floats:
    count = flow.node_count
    [everyone] = started(flow, [(np.arange(count), np.full(count, 1 / count))])
    return everyone.solved(EXACT).scores()
