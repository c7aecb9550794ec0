"""Small graphs are solved exactly, so these tests take that allowance away to reach the bounds."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import whyrank
from tests.support import graph_of, graphs, reference_matrix
from whyrank.analytics.explain import influence
from whyrank.analytics.shared.arcs import flow_matrix
from whyrank.analytics.shared.solver import approximation, estimate, flow
from whyrank.analytics.shared.solver.flow import flow_of


@pytest.fixture(autouse=True, scope="module", params=[0, flow.LARGE], ids=["large", "small"])
def no_spare_work(request):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(approximation, "SPARE_WORK", 0)
        patch.setattr(influence, "SPARE_WORK", 0)
        patch.setattr(flow, "LARGE", request.param)
        yield


def exact(graph, seed, damping=0.85):
    system = np.eye(graph.node_count) - damping * reference_matrix(graph)
    return np.linalg.solve(system, (1 - damping) * (np.arange(graph.node_count) == seed))


def assert_proven(hits, truth, k):
    found = truth[hits.positions]
    assert (
        np.abs(hits.scores - found) <= np.minimum(1e-3 * found, 1e-6) + 2e-6 * found + 1e-13
    ).all()
    best = np.sort(truth[truth > 1e-12])[::-1][:k]
    assert found[: len(best)] == pytest.approx(best, rel=1e-5)


@given(graphs(), st.integers(1, 4), st.sampled_from([0.5, 0.85, 0.99]), st.booleans())
def test_the_best_nodes_are_those_of_the_exact_solution(graph, k, damping, warm):
    start = whyrank.search(graph, seeds="n1") if warm else None
    hits = whyrank.search(graph, seeds="n0", k=k, damping=damping, start=start)
    assert_proven(hits, exact(graph, 0, damping), k)


@given(graphs(), st.sampled_from([1.0, 1.3]))
def test_the_bounds_hold_after_every_sweep(graph, relaxation):
    solving = estimate.Estimate.of(flow_of(graph, 0.85), np.array([0]), np.ones(1))
    solving.relaxation = approximation.Relaxation(relaxation)
    truth = exact(graph, 0)[graph.adjacency.positions]
    for _ in range(6):
        errors = np.abs(solving.values() - truth)
        assert (errors <= solving.errors() + 1e-15).all()
        assert errors.sum() <= solving.error + 1e-15
        solving.sweep()


@pytest.mark.parametrize("always_local", [0, 10_000])
@given(graph=graphs())
def test_an_explanation_is_as_precise_as_a_result(graph, always_local):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(influence, "_ALWAYS_LOCAL", always_local)
        patch.setattr(influence, "_LOCAL", 0)
        score = whyrank.explain(whyrank.search(graph, seeds="n0", k=1), "n1").score
    truth = exact(graph, 0)[1]
    assert abs(score - truth) <= min(1.01e-3 * truth, 1e-6) + 1e-13


def test_over_relaxation_is_dropped_where_it_diverges():
    nodes = [(f"n{at:02}", f"T{-at % 4}") for at in range(40)]
    ring = graph_of([(f"n{at:02}", f"n{(at + 1) % 40:02}", "R") for at in range(40)], nodes)
    graph = ring.with_rates({"R": {"forward": 1, "backward": 0}})
    hits = whyrank.search(graph, seeds="n20", damping=0.99, tolerance=1e-9)
    assert np.abs(hits.all_scores - exact(graph, 20, 0.99)).sum() <= 1e-9
    relaxation = hits.estimates[0].relaxation
    assert relaxation.factor == 1
    assert relaxation.lag > 2 or not hits.estimates[0].flow.is_large


def test_over_relaxation_never_magnifies_along_a_chain():
    ring = graph_of([(f"n{at:03}", f"n{(at + 1) % 400:03}", "R") for at in range(400)])
    graph = ring.with_rates({"R": {"forward": 1, "backward": 0}})
    hits = whyrank.search(graph, seeds="n020", damping=0.999, tolerance=1e-9)
    assert np.abs(hits.all_scores - exact(graph, 20, 0.999)).sum() <= 1e-9


@pytest.mark.parametrize("types", [None, "Author"])
def test_the_proof_stops_early_on_real_data(dblp, types):
    dblp = dblp.with_edges(np.ones(dblp.edge_count, bool))  # With no flow made earlier.
    matrix = flow_matrix(dblp, 0.85)
    for query in ("olap", "query optimization", "data", "gray"):
        hits = whyrank.search(dblp, query, types=types, method="objectrank2")
        truth = term = 0.15 * hits.base.vector(dblp.node_count)
        for _ in range(150):
            truth = truth + (term := matrix @ term)
        assert_proven(hits, truth * dblp.of_types(types), 10)
        assert hits.estimates[0].error > 1e-8
        assert np.abs(hits.all_scores - truth).sum() <= 1e-10


def test_a_leap_saves_work_and_keeps_the_bounds(dblp, monkeypatch):
    matrix, base = flow_matrix(dblp, 0.85), whyrank.search(dblp, "data").base
    truth = term = 0.15 * base.vector(dblp.node_count)
    for _ in range(200):
        truth = truth + (term := matrix @ term)
    seeds = np.flatnonzero(weights := base.vector(dblp.node_count))

    def solved():
        solving = estimate.Estimate.of(
            flow.Flow(dblp, dblp.rates.as_array(), 0.85), seeds, weights[seeds]
        )
        while solving.error > 1e-6:
            solving.sweep()
            errors = np.abs(solving.values() - truth[dblp.adjacency.positions])
            assert (errors <= solving.errors() + 1e-15).all()
            assert errors.sum() <= solving.error + 1e-13
        return solving

    leaping = solved()
    monkeypatch.setattr(estimate, "LEAP_SWEEP", 0)
    assert leaping.work < solved().work
