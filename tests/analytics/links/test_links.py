import re
from itertools import product

import networkx as nx
import numpy as np
import pytest

import whyrank
from tests.support import content, graph_of, tastes
from whyrank.analytics.links.features import Features
from whyrank.analytics.links.task import Task


def named(graph):
    return whyrank.Graph.from_networkx(nx.relabel_nodes(graph, "{:03}".format))


@pytest.mark.parametrize("seed", range(3))
def test_neighbourhood_scores_agree_with_networkx(seed):
    peer = nx.gnp_random_graph(25, 0.15, seed=seed)
    graph, pairs = named(peer), list(nx.non_edges(peer))
    features, ends = Features(Task(graph, graph.schema.edges[0]), 0), np.array(pairs).T
    for name, function in (
        ("jaccard", nx.jaccard_coefficient),
        ("adamic-adar", nx.adamic_adar_index),
        ("resource-allocation", nx.resource_allocation_index),
    ):
        expected = [score for *_, score in function(peer, pairs)]
        assert features.score(name, *ends) == pytest.approx(expected)
        assert whyrank.links(graph, method=name, k=1).predictions[0].score == pytest.approx(
            max(expected)
        )


def test_a_bipartite_gap_is_found_from_either_end_with_its_evidence():
    nodes = [(g, "Gene") for g in ("g1", "g2", "g3")] + [(d, "Disease") for d in ("d1", "d2", "d3")]
    graph = graph_of([("g1", "d1"), ("g1", "d2"), ("g2", "d1"), ("g3", "d3")], nodes)
    for node in (None, "g2", "d2"):
        [found] = whyrank.links(graph, node=node).predictions
        assert (found.source.id, found.target.id) == ("g2", "d2")
        assert [[step.id for step in path] for path in found.via] == [["d1", "g1"]]


@pytest.mark.slow
def test_nothing_leaks_so_a_random_graph_cannot_be_predicted():
    tested = whyrank.evaluate_links(named(nx.gnm_random_graph(200, 2500, seed=0)))
    assert all(abs(row.auc - 0.5) < 0.06 for row in tested.methods), tested


def test_factorisation_finds_planted_blocks_and_is_repeatable():
    graph = named(nx.planted_partition_graph(5, 30, 0.5, 0.005, seed=0))
    best = whyrank.evaluate_links(graph, method="factorization").methods[0]
    assert (best.method, best.auc > 0.88) == ("factorization", True)
    found = whyrank.links(graph, method="factorization").rows()
    assert all(int(source) // 30 == int(target) // 30 for source, target, *_ in found)
    assert found == whyrank.links(graph, method="factorization").rows()


@pytest.mark.parametrize("method", ["routes", "classifier"])
def test_a_learned_method_keeps_within_a_taste(method):
    found = whyrank.links(graph_of(*tastes()), "LIKES", method=method).predictions
    assert [each.source.id[1] for each in found] == [each.target.id[1] for each in found]
    assert len(found) == 10


def test_links_and_recommend_are_one_engine():
    graph = graph_of(*tastes())
    for node in "u0-1", "f1-2":
        hits, found = (
            whyrank.recommend(graph, node, "LIKES"),
            whyrank.links(graph, "LIKES", node=node),
        )
        assert [
            p.target.id if node[0] == "u" else p.source.id for p in found.predictions
        ] == hits.ids
        assert [each.reason for each in found.predictions] == hits.reasons
    assert whyrank.links(graph, "LIKES").settings["method"] == "routes"


def test_a_test_file_is_ranked_among_all_but_the_true_partners(write):
    edges, nodes = tastes()
    likes = [edge for edge in edges if edge[2] == "LIKES"]
    test, known = likes[::17], likes[1::17]
    graph = graph_of([edge for edge in edges if edge not in test[1:] + known], nodes)
    lines = [f"{source},{target}" for source, target, _ in [*test, ("u0-0", "ghost", "")]]
    file = write("test.csv", "\n".join(["source,target", *lines]))
    tested = whyrank.evaluate_links(graph, "LIKES", k=3, test=file, known=graph_of(known))
    assert [notice.code for notice in tested.notices] == ["unknown_nodes", "hidden_edges"]

    left, true = (
        graph_of([e for e in edges if e not in test + known], nodes),
        {e[:2] for e in likes},
    )
    ranks = {"routes": [], "degree": []}
    for pair, way in product(test, (1, -1)):
        start, end = pair[:2][::way]
        routes = {hit.id: hit.score for hit in whyrank.recommend(left, start, "LIKES", k=0)}
        degrees = {id_: sum(id_ in e for e in likes if e not in test + known) for id_ in routes}
        for name, scores in ("routes", routes), ("degree", degrees):
            rivals = [score for id_, score in scores.items() if (start, id_)[::way] not in true]
            ranks[name].append(1 + sum((r > scores[end]) + (r == scores[end]) / 2 for r in rivals))
    for row in tested.methods:
        assert row.mrr == pytest.approx(np.mean(1 / np.array(ranks[row.method])))
        assert row.hits == pytest.approx(np.mean(np.array(ranks[row.method]) <= 3))
    assert tested.targets[0].mrr == pytest.approx(np.mean(1 / np.array(ranks["routes"][::2])))


def test_predictions_are_written_apart(cli, stored, cypher, paper):
    outcome = cli("links", "CITES", "--write", "maybe", "--json")
    assert len(cypher(re.search(r"MATCH .*", outcome.err)[0])) == len(outcome.json["results"]) > 0
    assert content(stored.refresh()) == content(paper)
    assert "evidence" in cli("links", "BY", "--node", "P1").out
    assert "Paper.BY.Author" in cli("links").err
