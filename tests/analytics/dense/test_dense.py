import math
from itertools import combinations

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given

import whyrank
from tests.support import edge_rows, graphs, sets


def simple(graph):
    peer = nx.Graph((f"n{s}", f"n{t}") for s, t, *_ in edge_rows(graph) if s != t)
    peer.add_nodes_from(graph.nodes.ids)
    return peer


def subsets(peer):
    return [
        frozenset(nodes) for size in range(1, len(peer) + 1) for nodes in combinations(peer, size)
    ]


def is_quasi_clique(peer, nodes, gamma):
    return min(d for _, d in peer.subgraph(nodes).degree) >= math.ceil(
        gamma * (len(nodes) - 1) - 1e-9
    )


@given(graphs(most_nodes=8, most_edges=35))
def test_cliques_and_the_densest_subgraph_agree_with_brute_force(graph):
    peer = simple(graph)
    cliques = [nodes for nodes in subsets(peer) if is_quasi_clique(peer, nodes, 1)]
    maximal = {clique for clique in cliques if not any(clique < other for other in cliques)}
    assert sets(whyrank.dense(graph, k=0, min_size=1)) == maximal
    largest = [len(group.ids) for group in whyrank.dense(graph, k=2, min_size=1).groups]
    assert largest == sorted(map(len, maximal), reverse=True)[:2]
    best = max(peer.subgraph(nodes).number_of_edges() / len(nodes) for nodes in subsets(peer))
    assert whyrank.dense(graph, "densest").measures["edges_per_node"] == pytest.approx(best)
    for found in sets(whyrank.dense(graph, "quasi-cliques", gamma=0.6, k=0)):
        assert is_quasi_clique(peer, found, 0.6)
        assert not any(is_quasi_clique(peer, found | {node}, 0.6) for node in set(peer) - found)


def test_the_densest_subgraph_where_peeling_fails():
    peer = nx.disjoint_union_all([nx.complete_bipartite_graph(3, 40), *[nx.complete_graph(5)] * 20])
    found = whyrank.dense(whyrank.Graph.from_networkx(peer), "densest")
    assert found.measures["edges_per_node"] == pytest.approx(120 / 43)


def test_a_spent_budget_is_reported():
    graph = whyrank.Graph.from_networkx(nx.gnp_random_graph(60, 0.6, seed=0))
    cut = whyrank.dense(graph, k=0, budget=200)
    assert (cut.complete, "stopped early" in cut.notes[0]) == (False, True)
    assert sets(cut) < sets(whyrank.dense(graph, k=0))


def test_a_community_is_the_nodes_own_block(planted):
    _, graph, blocks = planted
    found = whyrank.dense(graph, "community", node="3")
    assert sets(found) == {block for block in blocks if "3" in block}
    assert found.measures["relative_density"] > 0.5


@pytest.mark.slow
def test_the_densest_subgraph_where_a_capacity_passes_32_bits():
    leaves = 70_001
    star = pd.DataFrame({"source": "hub", "target": [f"n{at}" for at in range(leaves)]})
    ends = pd.DataFrame({"source": ["a", "c"], "target": ["b", "d"]})
    found = whyrank.dense(whyrank.Graph.from_frames(None, pd.concat([star, ends])), "densest")
    assert found.measures["edges_per_node"] == leaves / (leaves + 1)
