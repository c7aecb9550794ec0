import numpy as np
import pytest
from hypothesis import given

import whyrank
from tests.support import graph_of, graphs, reference_matrix
from whyrank.analytics.shared.arcs import flow_matrix
from whyrank.analytics.shared.solver import flow
from whyrank.analytics.shared.solver.approximation import Aim
from whyrank.analytics.shared.solver.deflation import NO_DEFLATION, Deflation, deflate
from whyrank.analytics.shared.solver.estimate import Estimate


def new_flow(graph):
    return flow.Flow(graph, graph.rates.as_array(), 0.85)


@given(graphs())
def test_deflating_changes_no_solution(graph):
    made, by_place = new_flow(graph), graph.adjacency.positions
    gauge, matrix = made.gauge, reference_matrix(graph)[by_place][:, by_place]
    deflation = Deflation.of(made.arcs, made.rates, made.weights, gauge.inflow, gauge.passed)
    system = np.eye(graph.node_count) - 0.85 * matrix
    settled, residuals = np.zeros(graph.node_count), np.linspace(0, 1, graph.node_count)
    before = np.linalg.solve(system, residuals)
    if deflation.left > 1e-6:
        deflate(deflation, gauge.inflow, gauge.passed, settled, residuals)
        assert residuals @ gauge.passed == pytest.approx(0, abs=1e-9)
    assert settled + np.linalg.solve(system, residuals) == pytest.approx(before, abs=1e-9)


def test_it_saves_work_on_real_data_and_keeps_the_bounds(genes):
    nodes, weights = np.arange(100, 110), np.full(10, 0.1)
    matrix = flow_matrix(genes, 0.85)
    truth = term = 0.15 * np.bincount(nodes, weights, genes.node_count)
    for _ in range(220):
        truth = truth + (term := matrix @ term)
    deflating, plain = new_flow(genes), new_flow(genes)
    plain.deflation = NO_DEFLATION
    work = []
    for each in deflating, plain:
        solving = Estimate.of(each, nodes, weights)
        for spread in 1e-8, 1e-10, 1e-12:
            solving.reach(Aim(spread))
            errors = np.abs(solving.values() - truth[genes.adjacency.positions])
            assert (errors <= solving.errors() + 1e-15).all()
        work.append(solving.work)
        assert np.abs(solving.solve(1e-13).scores() - truth).sum() <= 2e-13
    assert work[0] < 0.9 * work[1]


@pytest.mark.parametrize("seed", ["a0", "b0"])
def test_a_node_that_no_authority_reaches_keeps_a_score_of_0(seed, monkeypatch):
    monkeypatch.setattr(flow, "LARGE", 0)
    rng = np.random.default_rng(0)
    edges = [
        (f"{side}{at % 200}", f"{side}{rng.integers(200)}", "R")
        for side in "ab"
        for at in range(1200)
    ]
    edges += [("upstream", "a1", "R"), ("upstream", "b1", "R")]
    graph = graph_of(edges).with_rates({"R": {"forward": 1, "backward": 0}})
    hits = whyrank.search(graph, seeds=seed)
    assert hits.goal.flow.deflation.left > 0
    assert {graph.nodes.ids[node][0] for node in np.flatnonzero(hits.all_scores)} == {seed[0]}
