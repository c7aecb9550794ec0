"""Scores candidates for any starts, each by the part of a model that fits it."""

import os
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import NamedTuple, TypeVar

import numpy as np

from whyrank import limits
from whyrank.analytics.routes.arcs import Arcs
from whyrank.analytics.routes.flows import LANES, Walker
from whyrank.analytics.routes.relation import Relation
from whyrank.analytics.routes.scores import Board, Scoring
from whyrank.graph.arrays import Ints, Mask, Singles
from whyrank.graph.route_model import Prior, RouteModel, Scorer, Term, Weighting
from whyrank.workers import on_threads

T = TypeVar("T")
Reader = Callable[[Scoring, Ints, Board], list[T]]

POPULAR = Scorer((), Prior(partners=1.0))
_THREADS = min(os.cpu_count() or 1, 8)
_STARTS_A_THREAD = 32 * LANES
# In bytes. All threads together take no more scratch space than the graph, or than the free amount.
_SCRATCH_PER_NODE, _FREE_SCRATCH = 500, 1 << 28


class Partners(NamedTuple):
    """One start's best candidates, and what has scored them."""

    scoring: Scoring
    places: Ints
    scores: Singles


class Ranker:
    """A start is scored by the first of these that leads it to a candidate.

    The usual weights, if it has a partner. The newcomers' weights. What those with the same
    partners have. Popularity. `arcs` are those left of the graph, and `allowed` says which
    candidates may be listed.
    """

    def __init__(
        self,
        relation: Relation,
        model: RouteModel,
        arcs: Arcs | None = None,
        allowed: Mask | None = None,
    ) -> None:
        self.relation, self.model, self.arcs = relation, model, arcs or relation.arcs
        channels, opposite = self.arcs.schema.channels, self.arcs.opposite
        shared = [(channels[at], channels[opposite[at]], channels[at]) for at in relation.numbers]
        plain = Scorer(tuple(Term(route, Weighting()) for route in shared), Prior())
        scoring = cache(partial(Scoring, relation, arcs=arcs, allowed=allowed))
        self.usual, self.newcomer, self.plain, self.popular = map(
            scoring, (model.usual, model.newcomer, plain, POPULAR)
        )
        nodes, edges = self.arcs.node_count, relation.graph.edge_count
        room = max(limits.BYTES_PER_NODE * nodes + limits.BYTES_PER_EDGE * edges, _FREE_SCRATCH)
        self._threads = min(_THREADS, room // (_SCRATCH_PER_NODE * nodes) or 1)
        self._has_partner = self.arcs.degrees_in(relation.numbers) > 0

    def best(self, starts: Ints, depth: int | None) -> Iterator[Partners]:
        """Ties go by the nodes' ids."""

        def read(scoring: Scoring, _: Ints, board: Board) -> list[Partners]:
            best = board.best(depth, self.arcs.adjacency.positions)
            return [Partners(scoring, *each) for each in best]

        return self.each(starts, depth, read)

    def each(self, starts: Ints, depth: int | None, read: Reader[T]) -> Iterator[T]:
        """What `read` takes from the boards for each start, in their order."""
        size = _STARTS_A_THREAD if depth else LANES  # Whole lists take much memory.
        size = min(size, LANES * -(-len(starts) // (LANES * self._threads)) or 1)
        blocks = np.split(starts, np.arange(size, len(starts), size))
        for first in range(0, len(blocks), self._threads):
            work = partial(self._block, depth, read)
            for found in on_threads(work, blocks[first : first + self._threads], self._threads):
                yield from found

    def _block(self, depth: int | None, read: Reader[T], starts: Ints) -> list[T]:
        walker, found = Walker(self.arcs, is_wide=len(starts) > 1), dict[int, T]()
        is_usual = self._has_partner[starts] | (self.newcomer is self.usual)
        for scoring in dict.fromkeys([self.usual, self.newcomer, self.plain, self.popular]):
            waiting = np.array([at for at in range(len(starts)) if at not in found], np.int64)
            waiting = waiting[is_usual[waiting]] if scoring is self.usual else waiting
            for first in range(0, len(waiting), LANES):
                some = waiting[first : first + LANES]
                board = scoring.board(walker, starts[some], depth)
                answers = read(scoring, starts[some], board)
                for at, answer, is_reached in zip(some, answers, board.is_reached, strict=True):
                    if is_reached or scoring is self.popular:
                        found[at] = answer
        return [found[at] for at in range(len(starts))]
