import re

import networkx as nx
import numpy as np
import pytest

import whyrank
from tests.support import content, graph_of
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
    tested = whyrank.evaluate_links(named(nx.gnm_random_graph(400, 4000, seed=0)))
    assert all(abs(row.auc - 0.5) < 0.06 for row in tested.methods), tested


def test_factorisation_finds_planted_blocks_and_is_repeatable():
    graph = named(nx.planted_partition_graph(5, 30, 0.5, 0.005, seed=0))
    assert {row.method: row.auc for row in whyrank.evaluate_links(graph).methods}[
        "factorization"
    ] > 0.88
    found = whyrank.links(graph, method="factorization").rows()
    assert all(int(source) // 30 == int(target) // 30 for source, target, *_ in found)
    assert found == whyrank.links(graph, method="factorization").rows()


@pytest.mark.slow
def test_the_classifier_beats_every_score_on_disease_genes(genes):
    best, *others = whyrank.evaluate_links(genes, "AFFECTS").methods
    assert best.method == "classifier"
    assert all(best.hits > other.hits for other in others)


def test_predictions_are_written_apart(cli, stored, cypher, paper):
    outcome = cli("links", "CITES", "--write", "maybe", "--json")
    assert len(cypher(re.search(r"MATCH .*", outcome.err)[0])) == len(outcome.json["results"]) > 0
    assert content(stored.refresh()) == content(paper)
    assert "evidence" in cli("links", "BY", "--node", "P1").out
    assert "Paper.BY.Author" in cli("links").err
