from collections import defaultdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import whyrank
from benchmarks.common import scipy_matrix, scipy_solve
from tests.support import (
    DATA_CUBE,
    PAPER_ORDER,
    graph_of,
    graphs,
    reference_arcs,
    reference_matrix,
    wide_frames,
)


@pytest.fixture
def hits(paper):
    return whyrank.search(paper, "olap", method="objectrank")


def reach(why):
    ids = why.result.graph.nodes.ids.take(why.subgraph.nodes)
    return defaultdict(float, zip(ids, why.reach.tolist(), strict=True))


def every_walk(graph, base, target, radius):
    """(nodes, channels, contribution) of each walk from the base set to the target."""
    arcs, found = reference_arcs(graph), []
    walks = [((node,), (), 0.15 * weight) for node, weight in base.items()]
    for _ in range(radius + 1):
        found += [walk for walk in walks if walk[0][-1] == target]
        walks = [
            ((*nodes, receiver), (*channels, channel), value * 0.85 * rate)
            for nodes, channels, value in walks
            for giver, receiver, channel, rate in arcs
            if giver == nodes[-1]
        ]
    return found


@pytest.mark.parametrize(
    ("damped", "expected"),
    [
        (False, [0.000348, 0.001044, 0.003480, 1, 0.102076, 0.020763, 0]),
        (True, [0.000174, 0.000522, 0.002047, 1, 0.086261, 0.014838, 0]),
    ],
)
def test_h_on_the_papers_example(hits, damped, expected):
    found = reach(whyrank.explain(hits, "P4", radius=None, damped=damped))
    assert [found[node] for node in PAPER_ORDER] == pytest.approx(expected, abs=5e-7)


def test_the_sources_of_the_data_cube_paper(hits):
    why = whyrank.explain(hits, "P7")
    assert [(s.id, round(s.contribution, 6)) for s in why.sources] == [
        ("P1", 0.045699),
        ("P4", 0.037490),
    ]
    assert (round(why.score, 6), why.rank, why.remainder) == (0.083189, 1, 0)
    assert why.routes[0].words == "cited by papers that match olap"


def test_equation_10_overstates_the_score(hits):
    h = reach(whyrank.explain(hits, "P7", radius=None, damped=False))
    assert 0.15 * 0.5 * (h["P1"] + h["P4"]) == pytest.approx(0.102411, abs=5e-7)
    assert round(0.102411 / hits[0].score, 2) == 1.23


def test_p1_is_four_hops_from_p4(hits):
    assert reach(whyrank.explain(hits, "P4", radius=3))["P1"] == 0
    assert reach(whyrank.explain(hits, "P4", radius=4))["P1"] > 0


@given(graphs(most_nodes=6, most_edges=10), st.integers(0, 3))
def test_routes_paths_and_edges_agree_with_brute_force(graph, radius):
    target = graph.node_count - 1
    hits = whyrank.search(graph, seeds={"n0": 1, "n1": 3}, k=0)
    why = whyrank.explain(hits, f"n{target}", radius=radius, k=0)
    walks = every_walk(graph, {0: 0.25, 1: 0.75}, target, radius)

    routes = defaultdict(float)
    for _, channels, value in walks:
        routes[channels] += value
    assert {route.steps: route.contribution for route in why.routes} == pytest.approx(routes)
    simple = sorted((v for nodes, _, v in walks if len(set(nodes)) == len(nodes)), reverse=True)
    assert [path.contribution for path in why.paths] == pytest.approx(simple)
    top = whyrank.explain(hits, f"n{target}", radius=radius, k=2)
    assert [r.contribution for r in top.routes] == pytest.approx(sorted(routes.values())[::-1][:2])
    assert {(edge.source, edge.target, edge.type, edge.direction) for edge in why.edges()} == {
        (f"n{nodes[at]}", f"n{nodes[at + 1]}", channel.edge.type, channel.direction)
        for nodes, channels, _ in walks
        for at, channel in enumerate(channels)
    }


@given(graphs())
def test_the_account_is_exact_and_flows_into_the_target_make_its_score(graph):
    hits = whyrank.search(graph, seeds={"n0": 1, "n1": 3}, k=0)
    for hit in hits:
        why = whyrank.explain(hits, hit.id, radius=None, k=3)
        assert sum(source.contribution for source in why.sources) == pytest.approx(
            hit.score, abs=1e-9
        )
        own = 0.15 * {"n0": 0.25, "n1": 0.75}.get(hit.id, 0)
        arriving = sum(edge.flow for edge in why.edges() if edge.target == hit.id)
        assert own + arriving == pytest.approx(hit.score, abs=1e-9)


def test_a_cut_lists_remainder_is_what_a_dense_solve_gives_the_rest(paper):
    data = whyrank.explain(whyrank.search(paper, seeds={"P1": 1, "P4": 3}), "P7", k=1).to_dict()
    base, target = {paper.position("P1"): 0.25, paper.position("P4"): 0.75}, paper.position("P7")
    influence = np.linalg.inv(np.eye(7) - 0.85 * reference_matrix(paper))[target]
    sources = [0.15 * weight * influence[node] for node, weight in base.items()]
    walks, routes = every_walk(paper, base, target, 3), defaultdict(float)
    for _, channels, value in walks:
        routes[channels] += value
    assert data["remainder"] == pytest.approx(min(sources))
    assert data["routes_remainder"] == pytest.approx(sum(sources) - max(routes.values()))
    assert data["paths_remainder"] == pytest.approx(sum(sources) - max(w[2] for w in walks))


def test_the_account_on_dblp_adds_up_to_scipys_score(dblp):
    hits = whyrank.search(dblp, "olap cube", method="objectrank2")
    expected = scipy_solve(scipy_matrix(dblp), hits.base.vector(dblp.node_count), 1e-10)
    why = whyrank.explain(hits, DATA_CUBE, k=0, radius=1)
    for listed in (why.sources, why.keywords):
        total = sum(entry.contribution for entry in listed)
        assert total == pytest.approx(expected[dblp.position(DATA_CUBE)], abs=1e-6)


def test_versus_gives_both_nodes_exact_share_of_each_route(hits):
    why, other = whyrank.explain(hits, "P7", versus="P6", k=0), whyrank.explain(hits, "P6", k=0)
    gaps = why.versus.routes
    assert {g.steps: g.other_contribution for g in gaps if g.other_contribution} == pytest.approx(
        {route.steps: route.contribution for route in other.routes}
    )
    assert gaps[0].words == "cited by papers that match olap"
    assert (why.versus.score, why.versus.rank) == (other.score, 4)


def test_a_zero_score_has_a_reason():
    edges = [("s", "a", "R", 0), ("s", "b", "R", 1), ("c", "s", "R", 1), ("x", "y", "R", 1)]
    hits = whyrank.search(graph_of(edges), seeds="s", rates={"R": {"backward": 0}})
    assert "No path" in whyrank.explain(hits, "x").reason
    assert "R backward, whose rate is 0" in whyrank.explain(hits, "c").reason
    assert "probability is 0" in whyrank.explain(hits, "a").reason
    assert whyrank.explain(hits, "b").reason is None


def test_a_product_of_keywords_has_no_account(paper):
    with pytest.raises(whyrank.UsageError, match="one keyword at a time"):
        whyrank.explain(whyrank.search(paper, "olap data", method="objectrank"), "P7")


def test_a_wide_schema_without_probabilities_is_explained():
    nodes, edges = wide_frames(40, 2000)
    hits = whyrank.search(
        whyrank.Graph.from_frames(nodes, edges.drop(columns="probability")), seeds="n9"
    )
    assert whyrank.explain(hits, hits[4]).score == pytest.approx(hits[4].score, rel=1e-3)
