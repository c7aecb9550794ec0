import sys

import networkx as nx
import pandas as pd
import pytest
from sklearn.datasets import make_circles

import whyrank
from tests.support import chains, sets
from whyrank.analytics.cluster import cluster


@pytest.mark.parametrize("method", ["spectral", "mincut"])
def test_planted_partitions_are_recovered(planted, method):
    peer, graph, blocks = planted
    found = whyrank.cluster(graph, method, k=len(blocks))
    assert sets(found) == blocks
    assert found.measures["modularity"] == pytest.approx(nx.community.modularity(peer, blocks))
    assert found.measures["cut"] == sum(nx.cut_size(peer, block) for block in blocks) / 2
    assert all(group.representative.id in group.ids for group in found.groups)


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


def test_a_long_mincut_gives_the_same_in_its_own_process(planted, monkeypatch):
    expected = sets(whyrank.cluster(planted[1], "mincut", k=3))
    monkeypatch.setattr(cluster, "LONG_METIS_ARCS", 0)
    assert sets(whyrank.cluster(planted[1], "mincut", k=3)) == expected


def test_without_pymetis_only_mincut_is_refused(planted, monkeypatch):
    monkeypatch.setitem(sys.modules, "pymetis", None)
    assert len(sets(whyrank.cluster(planted[1], "spectral", k=3))) == 3
    with pytest.raises(whyrank.WhyrankError, match="pip install pymetis"):
        whyrank.cluster(planted[1], "mincut", k=3)
