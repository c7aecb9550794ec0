"""What one search has to find, and how far its solves must go for that."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from whyrank.analytics.diverse.spread import spread_out
from whyrank.analytics.search.product import Product
from whyrank.analytics.search.proof import MOST_ERROR, Best, proven_best
from whyrank.analytics.search.scoring import Scoring
from whyrank.analytics.search.shaped_proof import proven_shaped_best
from whyrank.analytics.shared.solver.approximation import Aim, Approximation
from whyrank.analytics.shared.solver.batch import Lane
from whyrank.analytics.shared.solver.estimate import Estimate
from whyrank.analytics.shared.solver.flow import Flow, flow_of
from whyrank.analytics.shared.solver.solving import Proof, carried_out, started
from whyrank.graph.arrays import Floats, Ints, Mask
from whyrank.graph.arrays.indexing import largest, row_starts

# The L1 error of all scores, where they are needed and no tolerance was given.
TOLERANCE = 1e-10
# Telling close scores apart usually takes about half a digit more than any one score does.
_FOR_CLOSE_SCORES = 0.3


@dataclass(frozen=True, eq=False)
class Goal:
    """The best `limit` nodes, or all, among those `selected` of some `types`.

    With a `repulsion`, they are diverse.
    """

    scoring: Scoring
    types: list[str]
    limit: int | None
    tolerance: float | None
    repulsion: float | None
    selected: Mask | None = None

    @property
    def listed(self) -> Mask:
        of_types = self.scoring.graph.of_types(self.types)
        return of_types if self.selected is None else of_types & self.selected

    @cached_property
    def flow(self) -> Flow:
        return flow_of(self.scoring.graph, self.scoring.damping)

    @property
    def bases(self) -> list[tuple[Ints, Floats]]:
        return [solve.base for solve in self.scoring.solves]

    @property
    def is_top(self) -> bool:
        """Whether the best nodes are proven without all scores."""
        return bool(self.limit and self.repulsion is None and not isinstance(self.scoring, Product))

    def likely_aim(self) -> Aim:
        """About what its proof will ask of each solve: a head start may go this far."""
        if self.tolerance or not self.is_top or self.scoring.matches_all:
            return self._for_all_scores
        return Aim(
            _FOR_CLOSE_SCORES * MOST_ERROR / max(float(self.flow.gauge.peak_inflow.max()), 1)
        )

    def solved(self, start: Sequence[Estimate] = ()) -> tuple[Best, list[Approximation]]:
        """On its own, perhaps from the estimates of a similar search."""
        flow, bases = self.flow, self.bases
        if len(start) == len(bases):
            pairs = zip(bases, start, strict=True)
            solves: list[Approximation] = [Estimate.of(flow, *b, s.values()) for b, s in pairs]
        else:
            solves = started(flow, bases)
        return carried_out([self.proof(solves)])[0], solves

    def proof(self, solves: Sequence[Approximation]) -> Proof[Best]:
        scoring, limit, is_top = self.scoring, self.limit, self.is_top
        if self.tolerance or not is_top:
            yield [(solve, self._for_all_scores) for solve in solves]
        if limit and is_top and scoring.is_authority:
            return (yield from proven_best(solves[0], self._spans(), limit))
        if limit and is_top:
            return (yield from proven_shaped_best(scoring, solves, self._spans(), limit))
        scores = scoring.scores(solves)
        best = self._picked(scores)
        return best, scores[best]

    @property
    def _for_all_scores(self) -> Aim:
        return Aim(error=(self.tolerance or TOLERANCE) / self.scoring.steepest)

    def _picked(self, scores: Floats) -> Ints:
        graph, wanted = self.scoring.graph, self.listed
        wanted[self.scoring.base.excluded] = False
        if self.repulsion is not None:
            return spread_out(
                graph, scores * wanted, self.limit, self.repulsion, self.scoring.pinned
            )
        best = largest(scores * wanted, self.limit)
        return best if self.limit else np.r_[best, np.flatnonzero(wanted & (scores == 0))]

    def _spans(self) -> Ints:
        """The ranges of places that are listed. The sweep order keeps a type together."""
        graph = self.scoring.graph
        if self.selected is not None:
            by_place = self.listed.take(graph.adjacency.positions)
            return np.flatnonzero(np.diff(by_place, prepend=False, append=False)).reshape(-1, 2)
        if not self.types:
            return np.array([[0, graph.node_count]], np.int64)
        count = len(graph.schema.node_types)
        starts = graph.derived("type starts", lambda: row_starts(graph.nodes.types, count))
        codes = sorted(set(graph.schema.type_codes(self.types)))
        return np.array([starts[code : code + 2] for code in codes], np.int64)


def detached(solves: Sequence[Approximation]) -> list[Estimate]:
    """As estimates that can be swept on their own."""
    return [
        s.copy() if isinstance(s, Lane) else s for s in solves if isinstance(s, Lane | Estimate)
    ]
