"""A candidate's score is its prior, plus what the flow along each route adds."""

from typing import NamedTuple

import numpy as np

from whyrank.analytics.routes import kernels
from whyrank.analytics.routes.arcs import Arcs
from whyrank.analytics.routes.flows import Walker, by_lane, hops_of
from whyrank.analytics.routes.relation import Relation
from whyrank.graph.arrays import Floats, Ints, Mask, Singles
from whyrank.graph.route_model import Route, Scorer, Term

# A flow counts twice, as ln(1 + scale · flow / median), so that its curve can bend.
SCALES = (10.0, 0.1)
_BLOCKS = 8  # For each of the best that are wanted.


def traits(relation: Relation, arcs: Arcs) -> Floats:
    """Of each candidate, in the order of a `Prior`."""
    partners = relation.popularity(arcs)
    degrees = arcs.degrees[relation.first : relation.first + relation.size]
    popularity = np.log1p(partners)
    return np.column_stack([popularity, partners > 0, np.log1p(degrees), popularity**2 / 4])


def amounts(term: Term, flows: Singles) -> Singles:
    found = np.zeros_like(flows)
    for scale, weight in zip(SCALES, (term.low, term.high), strict=True):
        if weight:
            factor = np.float32(scale / term.median)
            kernels.add_logarithms(flows.reshape(-1), factor, np.float32(weight), found.reshape(-1))
    return found


class Board(NamedTuple):
    """Scores, with a column for each start. They are −∞ for what may not be listed."""

    places: Ints
    scores: Singles
    is_reached: Mask  # Of each start: whether a route leads to any that may be listed.

    def best(self, count: int | None, order: Ints) -> list[tuple[Ints, Singles]]:
        """The places and scores of each start's best. `order` breaks ties, by place."""
        scores, lanes = self.scores, self.scores.shape[1]
        least = np.full(lanes, 0, np.float32)
        if count and (size := len(scores) // (_BLOCKS * count)) > 1:
            # Each block has a score as high as its maximum, so the best are no lower than these.
            maxima = scores[: len(scores) // size * size].reshape(size, -1).max(axis=0)
            least = np.partition(maxima.reshape(-1, lanes), -count, axis=0)[-count].clip(0)
        rows, owners = np.divmod(np.flatnonzero(scores >= least), lanes)
        places, found = self.places[rows], scores[rows, owners]
        ranked = np.lexsort((order[places], -found, owners))
        runs = np.split(ranked, np.bincount(owners, minlength=lanes).cumsum()[:-1])
        return [(places[run[:count]], found[run[:count]]) for run in runs[: len(self.is_reached)]]


class Scoring:
    """One scorer on one graph, or on the `arcs` that are left of it. `allowed` is by candidate."""

    def __init__(
        self,
        relation: Relation,
        scorer: Scorer,
        arcs: Arcs | None = None,
        allowed: Mask | None = None,
    ) -> None:
        scorer = scorer.ending_in(relation.channels)
        self.relation, self.scorer, self.arcs = relation, scorer, arcs or relation.arcs
        self.walks = [hops_of(self.arcs, term.route, term.weighting) for term in scorer.terms]
        self.routes: dict[Route, list[int]] = {}  # With the numbers of their terms.
        for number, term in enumerate(scorer.terms):
            self.routes.setdefault(term.route, []).append(number)
        prior = traits(relation, self.arcs) @ scorer.prior
        # Shifted so that the least is 0, and so no part of a score is negative.
        self.prior = (prior - prior[relation.is_candidate].min()).astype(np.float32)
        is_listed = relation.is_candidate if allowed is None else relation.is_candidate & allowed
        self._listed_prior = np.where(is_listed, self.prior, -np.inf).astype(np.float32)
        positions = self.arcs.adjacency.positions[relation.first :][: relation.size]
        self.by_prior = np.lexsort((positions, -self._listed_prior))[: is_listed.sum()]

    def board(self, walker: Walker, starts: Ints, depth: int | None) -> Board:
        """Holds each start's `depth` best candidates, and all that a route reaches.

        The work grows with what the routes reach, and not with the number of candidates.
        """
        relation, is_used = self.relation, np.zeros(self.relation.size, bool)
        lanes, closed = relation.closed_to(starts, self.arcs)
        for number, (places, flows) in walker.fronts(starts, self.walks):
            added = amounts(self.scorer.terms[number], flows)
            kernels.add_rows(walker.totals, is_used, places - relation.first, added)
        spare = np.bincount(lanes).max(initial=0)
        is_used[self.by_prior[: depth and depth + spare]] = is_used[closed] = True
        rows = np.flatnonzero(is_used)
        kernels.move_rows(walker.totals, rows, table := walker.rows(len(rows)))
        scores, prior = by_lane(table), self._listed_prior[rows]
        scores[rows.searchsorted(closed), lanes] = scores[prior < 0] = -np.inf
        is_reached = _column_maxima(scores)[: len(starts)] > 0
        scores += prior[:, None]
        scores[:, len(starts) :] = -np.inf
        return Board(rows + relation.first, scores, is_reached)

    def log_totals(self, board: Board) -> Floats:
        """For each start, ln Σ exp(score) over all that may be listed."""
        others = np.delete(self._listed_prior, board.places - self.relation.first)
        most = _column_maxima(board.scores)
        totals = np.exp(board.scores - most).sum(axis=0)
        totals += np.exp(others).sum() * np.exp(-most) + 1e-30
        return np.asarray(most + np.log(totals), float)


def _column_maxima(table: Singles) -> Singles:
    """NumPy is many times quicker along long rows than along short ones."""
    whole, lanes = len(table) // _BLOCKS**2 * _BLOCKS**2, table.shape[1]
    folded = table[:whole].reshape(-1, _BLOCKS**2 * lanes).max(axis=0, initial=0)
    return np.asarray(np.r_[folded.reshape(-1, lanes), table[whole:]].max(axis=0))
