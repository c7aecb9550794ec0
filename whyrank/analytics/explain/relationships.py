"""The relationships whose own words match a query."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.arrays.indexing import largest
from whyrank.graph.graph import Graph
from whyrank.graph.lookup import Node
from whyrank.graph.text.parts import Part


class Relationship(NamedTuple):
    source: Node
    type: str
    target: Node
    text: str


class MatchingEdges:
    def __init__(self, graph: Graph, parts: Iterable[Part]) -> None:
        self._graph = graph
        self._edges: dict[str, Ints] = {}
        self._in_nodes: set[str] = set()
        if not (edge_text := graph.edge_text):
            return
        corpus = graph.corpus()
        for keyword in (keyword for part in parts for keyword in part.keywords):
            if found := corpus.on_edges(keyword.pattern):
                self._edges[keyword.word] = edge_text.holding(found)[0]
            if corpus.postings(keyword.pattern).frequencies.any():
                self._in_nodes.add(keyword.word)

    def where(self, parts: Sequence[Part]) -> str:
        """To follow "that match" and the keywords of these parts."""
        words = {keyword.word for part in parts for keyword in part.keywords}
        if not (edges := [self._edges[word] for word in words & set(self._edges)]):
            return ""
        kinds = np.unique(self._kinds(np.concatenate(edges))).tolist()
        types = " or ".join(sorted({self._graph.schema.edges[kind].type for kind in kinds}))
        return f" ({'also ' if words & self._in_nodes else ''}on {types} relationships)"

    def strongest(self, nodes: Ints, contributions: Floats, most: int | None) -> list[Relationship]:
        """By what their ends contribute, and by how many keywords they hold."""
        if not self._edges:
            return []
        graph, stored = self._graph, self._graph.edges
        edges, keywords = np.unique(np.concatenate([*self._edges.values()]), return_counts=True)
        by_node = np.bincount(nodes, contributions, graph.node_count)
        worth = keywords * (by_node[stored.sources[edges]] + by_node[stored.targets[edges]])
        return [
            Relationship(
                graph.node_at(stored.sources[edge]),
                graph.schema.edges[int(self._kinds(edge))].type,
                graph.node_at(stored.targets[edge]),
                stored.texts[stored.text_codes[edge]],
            )
            for edge in edges[largest(worth, most)]
        ]

    def _kinds(self, edges: Ints) -> Ints:
        return self._graph.edges.starts.searchsorted(edges, "right") - 1
