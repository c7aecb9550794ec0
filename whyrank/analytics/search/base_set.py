"""The base set: where authority starts."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from whyrank.errors import NoMatchError, UsageError, listed
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.graph import Graph
from whyrank.graph.query import Query, parse, positive
from whyrank.graph.text_index import idf

Seeds = str | Iterable[str] | Mapping[str, float]
# Looking for near words reads the whole vocabulary, so only this many words get suggestions.
_CORRECTED = 5


class Part(NamedTuple):
    """The nodes that one keyword or seed brings in, and their weights."""

    label: str
    nodes: Ints
    weights: Floats


@dataclass(frozen=True, eq=False)
class BaseSet:
    """The parts' weights together sum to 1. `keywords` is the query vector."""

    parts: list[Part]
    keywords: dict[str, float]
    seeds: dict[str, float]
    notes: list[str]

    def vector(self, node_count: int) -> Floats:
        vector = np.zeros(node_count)
        for part in self.parts:
            vector[part.nodes] += part.weights
        return vector

    def merged(self) -> Part:
        """Each node once, in the graph's order."""
        if len(self.parts) == 1:
            return self.parts[0]
        nodes, owners = np.unique(
            np.concatenate([p.nodes for p in self.parts]), return_inverse=True
        )
        weights = np.bincount(owners, np.concatenate([part.weights for part in self.parts]))
        return Part("", nodes, weights.astype(np.float64))


def everyone(graph: Graph) -> BaseSet:
    count = graph.node_count
    return BaseSet([Part("all nodes", np.arange(count), np.full(count, 1 / count))], {}, {}, [])


def base_set(graph: Graph, query: Query | None, seeds: Seeds | None) -> BaseSet:
    """BM25 weights for the query, or the seeds' own. Given both, each has half."""
    keywords, matched, notes = _matches(graph, query) if query else ({}, [], [])
    seeded = _seed_weights(graph, seeds) if seeds else {}
    planted = [
        Part(graph.nodes.names[node], np.array([node]), np.array([weight]))
        for node, weight in seeded.items()
    ]
    groups = [group for group in (matched, planted) if group]
    if not groups:
        raise UsageError("Give a query or a seed node, or rank all nodes with the method 'global'.")
    parts = []
    for group in groups:
        total = len(groups) * sum(part.weights.sum() for part in group)
        parts += [part._replace(weights=part.weights / total) for part in group]
    return BaseSet(parts, keywords, {graph.nodes.ids[n]: w for n, w in seeded.items()}, notes)


def _matches(graph: Graph, query: Query) -> tuple[dict[str, float], list[Part], list[str]]:
    index, ids = graph.text_index, graph.nodes.ids
    parsed = parse(query, index.has_term, lambda id_: ids.find(id_) is not None)
    notes = [_unknown_word(graph, word) for word in parsed.unknown[:_CORRECTED]]
    if rest := parsed.unknown[_CORRECTED:]:
        notes.append(f"Nor does any contain {listed(map(repr, rest))}.")
    if not parsed.weights:
        raise NoMatchError("\n".join(notes) or f"The query {query!r} has no words.")
    parts = []
    for word, weight in parsed.weights.items():
        nodes: Ints
        if word in parsed.ids:
            nodes, weights = graph.positions(parsed.ids[word]), np.array([idf(graph.node_count, 1)])
        else:
            nodes, weights = index.bm25(index.terms.find(parsed.terms[word]) or 0)
        parts.append(Part(word, nodes, weight * weights))
    return parsed.weights, parts, notes


def _unknown_word(graph: Graph, word: str) -> str:
    near = graph.text_index.near_words(word)
    return f"No node contains {word!r}." + (f" Did you mean {' or '.join(near)}?" if near else "")


def _seed_weights(graph: Graph, seeds: Seeds) -> dict[int, float]:
    if not isinstance(seeds, Mapping):
        return dict.fromkeys(graph.positions(seeds).tolist(), 1.0)
    weights: dict[int, float] = defaultdict(float)
    for reference, weight in positive(seeds).items():
        weights[graph.position(reference)] += weight
    return weights
