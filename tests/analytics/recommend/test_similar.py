import math

import networkx as nx
import pytest

import whyrank
from tests.support import graph_of


def test_with_equally_common_neighbours_it_is_the_jaccard_index_of_networkx():
    peer = nx.relabel_nodes(nx.random_regular_graph(6, 24, seed=1), str)
    hits = whyrank.similar(whyrank.Graph.from_networkx(peer), "0", k=0)
    scores = nx.jaccard_coefficient(peer, [("0", other) for other in peer if other != "0"])
    assert {hit.id: hit.score for hit in hits} == pytest.approx({b: s for _, b, s in scores if s})


def test_a_rare_neighbour_counts_more_and_the_score_splits_by_what_is_shared():
    edges = [*((film, "drama", "IN") for film in "abcd"), ("a", "noir", "IN"), ("d", "noir", "IN")]
    nodes = [*((film, "Film") for film in "abcd"), ("drama", "Genre"), ("noir", "Genre")]
    hits = whyrank.similar(graph_of(edges, nodes), "a")
    assert hits.ids == ["d", "b", "c"]
    assert hits.scores[:2] == pytest.approx([1, math.log(2) / math.log(6)])
    assert hits.reasons[0] == "shares “noir” and “drama” (IN)"
    shares = {source.id: source.contribution for source in whyrank.explain(hits, "d").sources}
    assert shares == pytest.approx({"noir": math.log(3, 6), "drama": math.log(2, 6)})


def test_customers_are_alike_by_what_their_orders_hold():
    bought = {"o1": ("ann", "tea"), "o2": ("bob", "tea"), "o3": ("cy", "jam"), "o4": ("bob", "jam")}
    edges = [e for o, (who, what) in bought.items() for e in ((who, o, "PLACED"), (o, what, "HAS"))]
    nodes = {(e[0], "Customer") for e in edges[::2]} | {(o, "Order") for o in bought}
    hits = whyrank.similar(graph_of(edges, [*nodes, ("tea", "Product"), ("jam", "Product")]), "ann")
    assert hits.ids == ["bob"]
    [path] = whyrank.explain(hits, "bob").paths
    assert [node.id for node in path.nodes] == ["ann", "o1", "tea", "o2", "bob"]
