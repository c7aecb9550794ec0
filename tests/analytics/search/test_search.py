import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import whyrank
from tests.support import DATA_CUBE, PAPER_ORDER, graph_of, graphs, reference_arcs, reference_matrix


def scores(hits):
    return {hit.id: hit.score for hit in hits}


@pytest.mark.parametrize(
    "how", [{"seeds": ["P1", "P4"]}, {"query": "OLAP", "method": "objectrank"}]
)
def test_the_papers_example(paper, how):
    found = [scores(whyrank.search(paper, **how))[node] for node in PAPER_ORDER]
    exact = [0.076177, 0.002355, 0.009235, 0.076472, 0.017318, 0.025400, 0.083189]
    assert found == pytest.approx(exact, abs=5e-7)
    assert np.round(found, 3).tolist() == [0.076, 0.002, 0.009, 0.076, 0.017, 0.025, 0.083]


def test_objectrank_on_the_dblp_core(dblp):
    hits = whyrank.search(dblp, "OLAP", method="objectrank", k=4, tolerance=1e-9)
    assert len(hits.base.merged().nodes) == 43
    assert [(hit.id, round(hit.score, 6)) for hit in hits] == [
        ("journals/sigmod/ChaudhuriD97", 0.007887),
        ("journals/sigmod/Colliat96", 0.005402),
        ("conf/pods/Shoshani97", 0.005199),
        (DATA_CUBE, 0.004729),
    ]


@given(graphs(), st.sampled_from([0, 0.5, 0.85, 0.99]), st.sampled_from([1e-3, 1e-10]))
def test_scores_solve_the_linear_system_within_the_tolerance(graph, damping, tolerance):
    base = np.zeros(graph.node_count)
    base[:2] = 0.25, 0.75
    system = np.eye(graph.node_count) - damping * reference_matrix(graph)
    exact = np.linalg.solve(system, (1 - damping) * base)
    options = {"damping": damping, "tolerance": tolerance, "k": 0}
    cold = whyrank.search(graph, seeds={"n0": 1, "n1": 3}, **options)
    start = whyrank.search(graph, method="global")
    warm = whyrank.search(graph, seeds={"n0": 1, "n1": 3}, start=start, **options)
    for hits in (cold, warm):
        found = [scores(hits)[node] for node in graph.nodes.ids]
        assert np.abs(found - exact).sum() <= tolerance + 1e-13
        assert not np.array(found)[np.abs(exact) < 1e-15].any()


@given(graphs())
def test_global_objectrank_is_pagerank_with_a_sink(graph):
    peer = nx.MultiDiGraph()
    peer.add_weighted_edges_from((giver, to, rate) for giver, to, _, rate in reference_arcs(graph))
    peer.add_edge("sink", "sink", weight=1)
    for node, passed_on in enumerate(reference_matrix(graph).sum(axis=0)):
        peer.add_edge(node, "sink", weight=max(1 - passed_on, 0))
    everyone = dict.fromkeys(range(graph.node_count), 1)
    expected = nx.pagerank(peer, personalization=everyone, tol=1e-13, max_iter=1000)
    found = scores(whyrank.search(graph, method="global", k=0))
    assert found == pytest.approx({f"n{node}": expected[node] for node in everyone}, abs=1e-9)


def test_objectrank_multiplies_keywords_and_survives_a_single_match(paper):
    olap, modeling, both = (
        scores(whyrank.search(paper, query, method="objectrank", k=0))
        for query in ("olap", "modeling", "olap modeling")
    )
    assert both["P7"] == pytest.approx((olap["P7"] * modeling["P7"]) ** (1 / math.log(2)))


def test_the_query_vector_weights_the_base_set(paper):
    base = whyrank.search(paper, {"selection": 3, "icde": 1}, damping=0, k=0, method="objectrank2")
    plain = whyrank.search(paper, "selection icde", damping=0, k=0, method="objectrank2")
    assert sum(base.scores) == pytest.approx(1)
    ratio = scores(base)["P1"] / scores(base)["V2"]
    assert ratio == pytest.approx(3 * scores(plain)["P1"] / scores(plain)["V2"])


def test_a_warm_start_saves_sweeps(dblp):
    first = whyrank.search(dblp, {"query": 1, "optimization": 1})
    query = {"query": 1, "optimization": 1.01}
    warm, cold = (whyrank.search(dblp, query, start=s, tolerance=1e-10) for s in (first, None))
    assert warm.ids == cold.ids
    assert warm.sweeps < cold.sweeps


def test_ties_break_by_id_and_only_k_0_returns_zeros():
    graph = graph_of([("s", "b", "CITES"), ("s", "a", "CITES"), ("z", "s", "CITES")])
    assert whyrank.search(graph, seeds="s").ids == ["s", "a", "b"]
    assert whyrank.search(graph, seeds="s", k=2).ids == ["s", "a"]
    assert whyrank.search(graph, seeds="s", k=0).ids == ["s", "a", "b", "z"]


def test_types_filter_results_but_not_the_flow(paper):
    frame = whyrank.search(paper, seeds=["P1", "P4"], types="author").to_frame()
    assert frame.to_dict("records") == [
        {"id": "A5", "type": "Author", "name": "R. Agrawal", "score": pytest.approx(0.017318, 1e-4)}
    ]


def test_a_query_that_matches_nothing_suggests_words(paper):
    with pytest.raises(whyrank.NoMatchError, match=r"No node contains 'oalp'. Did you mean olap\?"):
        whyrank.search(paper, "oalp")
    assert whyrank.search(paper, "olap zebra").notes == ("No node contains 'zebra'.",)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "Give a query or a seed"),
        ({"query": "olap", "k": -1}, "k is -1"),
        ({"query": "olap", "damping": 1}, "damping"),
        ({"query": "olap", "types": "Book"}, "no node type 'Book'"),
        ({"query": "olap", "method": "global"}, "give no query"),
        ({"query": "olap", "method": "best"}, "no method 'best'"),
        ({"seeds": {"P1": -1}}, "positive"),
    ],
)
def test_bad_arguments_are_refused(paper, options, message):
    with pytest.raises(whyrank.UsageError, match=message):
        whyrank.search(paper, **options)
