import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import whyrank
from tests import dense
from tests.support import graph_of, graphs
from whyrank.analytics.shared.arcs import flow_matrix
from whyrank.analytics.shared.solver.estimate import Target, refine, started
from whyrank.analytics.shared.solver.flow import Flow


def from_seed(graph, seed, damping=0.85):
    return dense.authority(graph, 1.0 * (np.arange(graph.node_count) == seed), damping)


def assert_bounded(estimate, truth):
    errors = np.abs(estimate.values() - truth[estimate.flow.arcs.positions])
    assert (errors <= estimate.errors() + 1e-15).all()
    assert errors.sum() <= estimate.error + 1e-14


def bases_of(seeds):
    return [(np.array([seed]), np.ones(1)) for seed in seeds]


@given(st.one_of(graphs(), dense.graphs_with_hubs()), st.sampled_from([1, 7]))
def test_every_lanes_bounds_hold_however_far_one_goes(graph, count):
    seeds = [at % graph.node_count for at in range(count)]
    estimates = started(Flow(graph, 0.85), bases_of(seeds))
    truths = [from_seed(graph, seed) for seed in seeds]
    for error in (0.5, 1e-2, 1e-5, 1e-9):
        assert estimates[0].solved(error).error <= error
        for estimate, truth in zip(estimates, truths, strict=True):
            assert_bounded(estimate, truth)


def test_over_relaxation_is_dropped_where_it_diverges():
    nodes = [(f"n{at:02}", f"T{-at % 4}") for at in range(40)]
    ring = graph_of([(f"n{at:02}", f"n{(at + 1) % 40:02}", "R") for at in range(40)], nodes)
    graph = ring.with_rates({"R": {"forward": 1, "backward": 0}})
    [estimate] = started(Flow(graph, 0.99), bases_of([20]))
    assert estimate.batch.relaxation > 1.2
    assert np.abs(estimate.solved(1e-9).scores() - from_seed(graph, 20, 0.99)).sum() <= 1e-9
    assert estimate.batch.relaxation == 1


def test_over_relaxation_never_magnifies_along_a_chain():
    ring = graph_of([(f"n{at:03}", f"n{(at + 1) % 400:03}", "R") for at in range(400)])
    graph = ring.with_rates({"R": {"forward": 1, "backward": 0}})
    hits = whyrank.search(graph, seeds="n020", damping=0.999, tolerance=1e-9)
    assert np.abs(hits.all_scores - from_seed(graph, 20, 0.999)).sum() <= 1e-9


def test_deflation_saves_work_on_real_data_and_keeps_the_bounds(genes):
    nodes, weights = np.arange(100, 110), np.full(10, 0.1)
    matrix = flow_matrix(genes, 0.85)
    truth = term = 0.15 * np.bincount(nodes, weights, genes.node_count)
    for _ in range(220):
        truth = truth + (term := matrix @ term)
    deflating, plain, work = Flow(genes, 0.85), Flow(genes, 0.85), []
    plain.slowest_mode = None
    for flow in deflating, plain:
        [estimate] = started(flow, [(nodes, weights)])
        for ratio in 1e-8, 1e-10, 1e-12:
            refine([(estimate, Target(ratio))])
            assert_bounded(estimate, truth)
        work.append(estimate.batch.arcs_followed)
        assert np.abs(estimate.solved(1e-13).scores() - truth).sum() <= 2e-13
    assert work[0] < 0.9 * work[1]


@pytest.mark.parametrize("seed", ["a0", "b0"])
def test_a_node_that_no_authority_reaches_keeps_a_score_of_0(seed):
    rng = np.random.default_rng(0)
    edges = [
        (f"{side}{at % 200}", f"{side}{rng.integers(200)}", "R")
        for side in "ab"
        for at in range(1200)
    ]
    edges += [("upstream", "a1", "R"), ("upstream", "b1", "R")]
    graph = graph_of(edges).with_rates({"R": {"forward": 1, "backward": 0}})
    hits = whyrank.search(graph, seeds=seed)
    assert hits.scoring.flow.slowest_mode
    assert {graph.nodes.ids[node][0] for node in np.flatnonzero(hits.all_scores)} == {seed[0]}


@given(st.integers(0, 999), st.sampled_from([(-300, 305), (-320, -310), (300, 305), (0, 3)]))
def test_weights_of_any_size_split_a_rate_exactly(seed, exponents):
    random, count = np.random.default_rng(seed), 60
    pairs = np.unique(random.integers(count, size=(200, 2)), axis=0)
    weights = 10.0 ** random.integers(*exponents, len(pairs), endpoint=True)
    ends = {"source": [f"n{s:02}" for s, _ in pairs], "target": [f"n{t:02}" for _, t in pairs]}
    nodes = pd.DataFrame({"id": [f"n{at:02}" for at in range(count)]})
    graph = whyrank.Graph.from_frames(nodes, pd.DataFrame(ends | {"w": weights}), weight="w")
    amounts, matrix = np.zeros((count, count)), 0
    amounts[pairs[:, 1], pairs[:, 0]] = weights
    for way in amounts, amounts.T:
        matrix += 0.5 * (way / np.where(way.any(axis=0), way.sum(axis=0), 1))
    truths = np.linalg.solve(np.eye(count) - 0.85 * matrix, 0.15 * np.eye(count)[:, :6]).T
    results = whyrank.search_many(graph, seeds=[f"n{at:02}" for at in range(6)], k=5)
    for hits, truth in zip(results, truths, strict=True):
        # Scores that agree to ten digits tie, and are listed as one.
        assert hits.scores == pytest.approx(truth[hits.positions], rel=2e-10, abs=1e-12)
        assert hits.all_scores == pytest.approx(truth, abs=1e-12)
        why = whyrank.explain(hits, hits[-1])
        assert why.score == pytest.approx(hits[-1].score, rel=2e-10, abs=1e-12)


def test_weights_whose_sum_is_no_float_are_refused():
    edges = pd.DataFrame({"source": "a", "target": "b", "w": [1e308, 1e308]})
    with pytest.raises(whyrank.InputError, match="w of a repeated edge adds up"):
        whyrank.Graph.from_frames(None, edges, weight="w")
