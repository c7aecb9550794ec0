"""The scores of a query that has marks."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from whyrank.analytics.search.base_set import NOBODY, Weighted
from whyrank.analytics.search.scoring import Scoring, Solve, Terms
from whyrank.analytics.shared.solver.estimate import Estimate
from whyrank.graph.arrays import Floats, Ints, Mask, Singles

Effect = Literal["near", "text", "lift"]


@dataclass(frozen=True, eq=False)
class Effects:
    """What the marks do. The arrays of floats have an item for every node."""

    relevant: Ints  # In the order of the ranking.
    irrelevant: Ints
    near: Weighted  # The relevant nodes, as a base set.
    near_weight: float
    may_gain: Mask  # The nodes for which nearness counts.
    by_text: Floats  # What a node gains for being worded like a relevant one.
    kept: Floats  # The part of its score that it keeps, for being like no irrelevant one.
    lifts: Floats  # What takes a relevant node to the top.


class MarkedScoring(Scoring):
    """score = kept·(the query's score + by_text + near_weight·r) + lift.

    r is the authority that flows from the relevant nodes, and counts for the others of their types.
    """

    def __init__(self, unmarked: Scoring, effects: Effects) -> None:
        super().__init__(
            unmarked.base, unmarked.damping, unmarked.guide, unmarked.specificity, unmarked.holders
        )
        self.unmarked, self.effects, self.pinned = unmarked, effects, effects.relevant
        self.near = Solve({}, effects.near, NOBODY, effects.near_weight)
        self.solves = [*unmarked.solves, *([self.near] if effects.near_weight else [])]
        self._fixed = effects.kept * effects.by_text + effects.lifts

    @property
    def left_out(self) -> Ints:
        return np.concatenate([self.base.excluded, self.effects.irrelevant])

    @property
    def steepest(self) -> float:
        return self.unmarked.steepest + self.effects.near_weight

    def terms(
        self, solve: Solve, nodes: Ints, authority: Floats, errors: Floats | None = None
    ) -> Terms:
        kept = self.effects.kept[nodes]
        if solve is not self.near:
            return self.unmarked.terms(solve, nodes, authority, errors).times(kept)
        slopes = solve.weight * kept * self.effects.may_gain[nodes]
        return Terms(slopes * authority, slopes, slopes, slopes, np.zeros(len(nodes)))

    def scores(self, estimates: Sequence[Estimate]) -> Floats:
        return np.asarray(super().scores(estimates) + self._fixed)

    def bounded(self, estimates: Sequence[Estimate], nodes: Ints) -> tuple[Floats, Floats]:
        values, errors = super().bounded(estimates, nodes)
        return values + self._fixed[nodes], errors

    def ceilings(self, estimates: Sequence[Estimate]) -> Singles:
        count = len(self.unmarked.solves)
        total = self.unmarked.ceilings(estimates[:count])
        for near in estimates[count:]:
            near.add_ceilings(self.near.weight, total)
        total += self._fixed[self.flow.arcs.positions]
        total *= 1 + 1e-6  # Outweighs the rounding.
        return total
