import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import whyrank
from tests.support import content, edge_rows, graph_of, graphs
from whyrank.graph import saving


def test_nodes_are_found_by_id_then_name():
    graph = graph_of(
        [], [("1", "G", "Ghrl"), ("2", "G", "Ghrl"), ("3", "G", "GHRL"), ("4", "G", "3")]
    )
    assert graph.node("3").name == "GHRL"
    assert graph.node("GHRL").id == "3"
    with pytest.raises(
        whyrank.NodeError, match=r"2 nodes are named 'Ghrl'.*\n  1 \(G: Ghrl\)\n  2"
    ):
        graph.node("Ghrl")


def test_an_unknown_node_lists_the_nearest(paper):
    assert paper.node("data cube.").id == "P7"
    with pytest.raises(whyrank.NodeError, match=r"nearest are:\n  P7 \(Paper: Data Cube\)"):
        paper.node("Data Cueb")


@given(graphs(), st.integers(0, 3))
def test_around_agrees_with_networkx(graph, hops):
    peer = nx.MultiGraph([(source, target) for source, target, *_ in edge_rows(graph)])
    peer.add_node(0)
    ego, part = nx.ego_graph(peer, 0, hops), graph.around("n0", hops)
    assert list(part.nodes.ids) == sorted(f"n{node}" for node in ego)
    assert part.edge_count == ego.number_of_edges()
    assert all(graph.rates[channel] == rate for channel, rate in part.rates.items())


def test_saved_arrays_map_back_and_a_cut_file_is_not_used(paper, tmp_path):
    path = tmp_path / "graph.arrays"
    saving.save(paper, path)
    mapped = saving.load(path)
    assert content(mapped) == content(paper)
    assert list(whyrank.search(mapped, "olap")) == list(whyrank.search(paper, "olap"))
    cut = tmp_path / "cut.arrays"
    cut.write_bytes(path.read_bytes()[:-20])
    assert saving.load(cut) is None
