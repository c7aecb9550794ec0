"""The original ObjectRank: a 0/1 base set for each keyword, and the product of their scores."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from whyrank.analytics.search.base_set import BaseSet, PartBase, Weighted
from whyrank.analytics.search.scoring import Scoring, Solve
from whyrank.analytics.shared.solver.approximation import Approximation
from whyrank.graph.arrays import Floats
from whyrank.graph.graph import Graph


class Product(Scoring):
    """Π r_t^(1 / ln |S_t|). One match counts as two, since ln 1 = 0."""

    def __init__(self, graph: Graph, base: BaseSet, damping: float) -> None:
        super().__init__(graph, base, damping)
        self.solves = [Solve({at: 1.0}, b.whole, b.boosts, 1.0) for at, b in enumerate(base.parts)]

    def scores(self, estimates: Sequence[Approximation]) -> Floats:
        product = np.ones(self.graph.node_count)
        for solve, estimate in zip(self.solves, estimates, strict=True):
            product *= estimate.scores() ** (1 / math.log(max(len(solve.base.nodes), 2)))
        return product


def evenly_by_keyword(base: BaseSet) -> BaseSet:
    """A part for each keyword, whose matches have equal weights."""
    [(part, _, origins, _)], parts = base.parts, []
    for keyword in part.keywords:
        nodes = origins[keyword.word].nodes
        even = Weighted(nodes, np.full(len(nodes), 1 / len(nodes)))
        alone = replace(part, text=keyword.word, keywords=(keyword,), weight=1 / len(origins))
        parts.append(PartBase(alone, even, {keyword.word: even}))
    reading = replace(base.outline, parts=tuple(each.part for each in parts))
    return replace(base, outline=reading, listed_parts=parts)
