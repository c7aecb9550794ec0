"""A user who judges by hidden rates: a result is relevant if those rates rank it near the top."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

import whyrank


@dataclass
class SimulatedUser:
    expert: whyrank.Graph
    types: str | None = None
    wrong: float = 0.0
    depth: int = 10
    seed: int = 0
    _wanted: dict[str, set[str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._random = np.random.default_rng(self.seed)

    def search(self, graph: whyrank.Graph, query: str, k: int = 10) -> whyrank.SearchResult:
        return whyrank.search(
            graph, query, k=k, types=self.types, method="objectrank2", tolerance=1e-8
        )

    def wanted(self, query: str) -> set[str]:
        if query not in self._wanted:
            self._wanted[query] = set(self.search(self.expert, query, self.depth).ids)
        return self._wanted[query]

    def marks(self, query: str, shown: Sequence[str]) -> list[str]:
        """The results marked relevant. Each judgement is flipped with probability `wrong`."""
        return [
            id_
            for id_ in shown
            if (id_ in self.wanted(query)) != (self._random.random() < self.wrong)
        ]

    def overlap(self, graph: whyrank.Graph, queries: Sequence[str]) -> float:
        shared = [len(self.wanted(q) & set(self.search(graph, q).ids)) for q in queries]
        return float(np.mean(shared)) / 10

    def teach(
        self, start: whyrank.Graph, queries: Sequence[str], rounds: int, **options: Any
    ) -> Iterator[whyrank.Graph]:
        """The graph after each round. A round judges the top 10 of every query once."""
        graph = start
        for _ in range(rounds):
            for query in queries:
                hits = self.search(graph, query)
                if marks := self.marks(query, hits.ids):
                    graph = whyrank.feedback(hits, marks, **options).graph
            yield graph


def with_equal_rates(graph: whyrank.Graph, rate: float) -> whyrank.Graph:
    return graph.with_rates(whyrank.Rates(graph.schema, np.full(len(graph.rates), rate)))
