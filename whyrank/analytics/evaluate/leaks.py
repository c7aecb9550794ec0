"""Finds the edges that hand a query its answers: those from its own seeds to its relevant nodes.

A relevant node may well be a seed's neighbour, as a disease is of some of a patient's symptoms. The
labels *are* a relationship only where it joins many of them to every seed of their query.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from whyrank.analytics.evaluate.cases import Case
from whyrank.errors import Notice, Remedy, listed
from whyrank.graph.arrays import Ints, Mask
from whyrank.graph.graph import Graph

# Parts of the relevant nodes.
HIDDEN_FROM, MENTIONED_FROM = 0.25, 0.1


def leaking_edges(
    graph: Graph, cases: Sequence[Case], keep: bool | None
) -> tuple[Mask | None, list[Notice]]:
    """The edges to hide, if any. The `cases` are those that are searched from their seeds."""
    labels: list[list[int]] = []  # For each relevant node, its pair with each seed.
    for case in cases:
        seeds = graph.positions(case.seeds)
        labels += [_pairs(graph, seeds, n).tolist() for n in case.grades if n not in seeds]
    if keep or not labels:
        return None, []
    edges, kinds = graph.edges, graph.edges.kinds()
    pairs = _pairs(graph, edges.sources, edges.targets)
    is_joining = np.isin(pairs, np.concatenate(labels))
    joined = defaultdict[int, set[str]](set)
    for pair, kind in zip(pairs[is_joining].tolist(), kinds[is_joining].tolist(), strict=True):
        joined[pair].add(graph.schema.edges[kind].type)
    by_seed = [[joined.get(pair, set()) for pair in label] for label in labels]
    to_every_seed = Counter(kind for types in by_seed for kind in set.intersection(*types))
    leaking = {kind for kind, count in to_every_seed.items() if count >= HIDDEN_FROM * len(labels)}
    near = sum(map(any, by_seed))

    if leaking or keep is False:
        types = sorted(leaking if keep is None else set().union(*joined.values()))
        is_hidden = is_joining & np.isin([edge.type for edge in graph.schema.edges], types)[kinds]
        if not (count := int(is_hidden.sum())):
            return None, []
        said = (
            f"Hid the {listed(types)} edges that join a query's seeds to its relevant nodes, "
            f"as they would give the answers away: {count:,}."
        )
        remedy = Remedy("To keep them, use {}.", {"keep_edges": True})
        return is_hidden, [Notice("edges_hidden", said, {"types": types, "edges": count}, remedy)]
    if near >= MENTIONED_FROM * len(labels):
        said = (
            f"{near / len(labels):.0%} of the relevant nodes have an edge to a seed of their query."
        )
        remedy = Remedy("If the labels were made from those, use {}.", {"keep_edges": False})
        return None, [Notice("edges_kept", said, {"nodes": near}, remedy)]
    return None, []


def _pairs(graph: Graph, ones: Ints, others: Ints | int) -> Ints:
    """One number for two nodes, in either order."""
    lower = np.minimum(ones, others).astype(np.int64)
    return np.asarray(lower * graph.node_count + np.maximum(ones, others))
