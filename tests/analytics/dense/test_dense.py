import math
from itertools import combinations

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given
from sklearn.datasets import make_circles

import whyrank
from tests.support import chains, edge_rows, graphs


def simple(graph):
    peer = nx.Graph((f"n{s}", f"n{t}") for s, t, *_ in edge_rows(graph) if s != t)
    peer.add_nodes_from(graph.nodes.ids)
    return peer


def subsets(peer):
    return [
        frozenset(nodes) for size in range(1, len(peer) + 1) for nodes in combinations(peer, size)
    ]


def sets(result):
    return {frozenset(group.ids) for group in result.groups}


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


@pytest.fixture(scope="module", params=[(4, 25, 0.6, 0.02), (5, 80, 0.25, 0.005)])
def planted(request):
    peer = nx.relabel_nodes(nx.planted_partition_graph(*request.param, seed=1), str)
    blocks = {frozenset(map(str, block)) for block in peer.graph["partition"]}
    return peer, whyrank.Graph.from_networkx(peer), blocks


@pytest.mark.parametrize("method", ["spectral", "mincut"])
def test_planted_partitions_are_recovered(planted, method):
    peer, graph, blocks = planted
    found = whyrank.cluster(graph, method, k=len(blocks))
    assert sets(found) == blocks
    assert found.measures["modularity"] == pytest.approx(nx.community.modularity(peer, blocks))
    assert found.measures["cut"] == sum(nx.cut_size(peer, block) for block in blocks) / 2
    assert all(group.representative.id in group.ids for group in found.groups)


def test_a_community_is_the_nodes_own_block(planted):
    _, graph, blocks = planted
    found = whyrank.dense(graph, "community", node="3")
    assert sets(found) == {block for block in blocks if "3" in block}
    assert found.measures["relative_density"] > 0.5


def test_weights_decide_the_cut_and_the_components():
    ring = chains("a|.9|b|.1|c|.9|d|.1|a")
    expected = {frozenset("ab"), frozenset("cd")}
    assert sets(whyrank.cluster(ring, "mincut", k=2, weighted=True)) == expected
    assert sets(whyrank.cluster(ring, "components", threshold=0.9)) == expected


@pytest.mark.parametrize("how", [{"k": 2}, {"method": "components", "epsilon": 0.4}])
def test_rings_of_points_are_told_apart_by_their_properties(how):
    points, rings = make_circles(400, noise=0.03, factor=0.4, random_state=0)
    nodes = pd.DataFrame({"id": range(400), "x": points[:, 0], "y": points[:, 1]})
    graph = whyrank.Graph.from_frames(nodes, pd.DataFrame({"source": [], "target": []}))
    expected = {frozenset(map(str, nodes.id[rings == ring])) for ring in (0, 1)}
    assert sets(whyrank.cluster(graph, properties=["x", "y"], **how)) == expected


def test_groups_are_written_as_numbers(cli, stored, cypher):
    assert "Data Cube" in cli("dense", "--type", "Paper", "--write", "clique").out
    assert cypher("MATCH (n {clique: 1}) WITH n ORDER BY n.id RETURN collect(n.id) AS ids") == [
        {"ids": ["P4", "P6", "P7"]}
    ]
    assert "modularity" in cli("cluster", "-k", 2, "--write", "part").out
    assert cypher("MATCH (n) RETURN count(n.part) AS n, max(n.part) AS top") == [{"n": 7, "top": 2}]
