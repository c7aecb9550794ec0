"""What a search returns."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from whyrank.analytics.search.base_set import BaseSet
from whyrank.analytics.search.goal import TOLERANCE, Goal, detached
from whyrank.analytics.search.scoring import Scoring
from whyrank.analytics.shared.solver.approximation import Approximation
from whyrank.analytics.shared.solver.estimate import Estimate
from whyrank.errors import UsageError
from whyrank.graph.arrays import Floats
from whyrank.graph.arrays.indexing import largest
from whyrank.graph.ranking import Ranking
from whyrank.graph.text.reading import Match, ReadingDescription
from whyrank.graph.text.syntax import Query


@dataclass(frozen=True, eq=False, repr=False)
class SearchResult(Ranking):
    """A ranking that `explain` can account for.

    `reading` says how the query was read, and `sweeps` counts the solver's passes.
    """

    goal: Goal
    sweeps: int
    solves: list[Approximation]  # Empty where they were not kept.
    query_given: Query | None
    match_given: Match | None
    text: str | None  # The query as typed, under which a profile keeps its expansion.

    @property
    def scoring(self) -> Scoring:
        return self.goal.scoring

    @cached_property
    def estimates(self) -> list[Estimate]:
        """One for each of the scoring's solves."""
        if self.scoring.solves and not self.solves:
            return detached(self.goal.solved()[1])
        self.solves[:] = estimates = detached(self.solves)  # That frees their batches.
        return estimates

    @property
    def base(self) -> BaseSet:
        return self.scoring.base

    @property
    def reading(self) -> ReadingDescription:
        return self.base.reading.to_dict()

    @cached_property
    def all_scores(self) -> Floats:
        """Every node's score, in the order of the ids. The first use finishes the solve."""
        tolerance = (self.settings["tolerance"] or TOLERANCE) / self.scoring.steepest
        solved = [e if e.error <= tolerance else e.copy().solve(tolerance) for e in self.estimates]
        return self.scoring.scores(solved)

    @property
    def damping(self) -> float:
        return self.scoring.damping

    def require_scores(self) -> None:
        if not self.scoring.solves:
            raise UsageError(f"This search failed, so it has no scores. {self.notes[0]}")

    def rank_of(self, position: int) -> int | None:
        """A node's place among those that the search may list, or else among all."""
        if not self.settings.get("diverse") and len(
            ranks := np.flatnonzero(self.positions == position)
        ):
            return int(ranks[0]) + 1 if self.scores[ranks[0]] else None
        scores, wanted = self.all_scores, self.goal.listed
        rivals = (scores >= scores[position] * (1 - 1e-9)) & (wanted | ~wanted[position])
        if scores[position] == 0:
            return None
        return int(np.flatnonzero(largest(scores * rivals) == position)[0]) + 1

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints.

        >>> whyrank.search(papers, "olap").to_dict()["reading"]["parts"][0]["matched"]
        'the word olap (in 2 nodes)'
        """
        return super().to_dict() | {"reading": self.reading}
