import math
from itertools import product

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import whyrank
from tests.support import chains, edge_rows, graphs


def enumerated(graph, terminals):
    edges, total = edge_rows(graph), 0.0
    for world in product((False, True), repeat=len(edges)):
        parts = nx.utils.UnionFind()
        for present, (source, target, *_) in zip(world, edges, strict=True):
            parts.union(source, target if present else source)
        if len({parts[node] for node in terminals}) == 1:
            total += math.prod(p if on else 1 - p for on, (*_, p) in zip(world, edges, strict=True))
    return total


@given(graphs(most_nodes=5, most_edges=9, probabilities=(0, 0.2, 0.5, 0.8, 1)), st.integers(2, 3))
def test_the_estimate_agrees_with_exact_enumeration(graph, count):
    terminals = range(min(count, graph.node_count))
    found = whyrank.reliability(graph, [f"n{node}" for node in terminals], samples=40_000)
    assert found.estimate == pytest.approx(enumerated(graph, terminals), abs=0.011)


def test_the_interval_covers_the_truth_95_times_in_100():
    bridge = chains("s|.5|a|.5|t", "s|.5|b|.5|t", "a|.5|b")  # Its reliability is exactly 1/2.
    runs = [whyrank.reliability(bridge, ["s", "t"], samples=500, seed=seed) for seed in range(400)]
    assert 0.92 <= sum(run.low <= 0.5 <= run.high for run in runs) / 400 <= 0.98
    assert runs[0] == whyrank.reliability(bridge, ["s", "t"], samples=500) != runs[1]


def test_as_a_similarity_it_prefers_many_weak_paths_to_one_strong():
    weak = [f"q|.7|via{at}|.7|many" for at in range(6)]
    graph = chains("q|.9|one", *weak)
    assert whyrank.diverse(graph, "q", k=1).ids == ["one"]
    picks = whyrank.diverse(graph, "q", k=1, similarity="reliability", samples=20_000)
    assert picks[0][::3] == ("many", pytest.approx(1 - 0.51**6, abs=0.005))
