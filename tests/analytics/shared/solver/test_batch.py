import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.analytics.search.test_proof import exact
from tests.support import graphs
from whyrank.analytics.shared.solver import flow
from whyrank.analytics.shared.solver.approximation import Aim, Relaxation
from whyrank.analytics.shared.solver.batch import Batch, head_started
from whyrank.analytics.shared.solver.estimate import Estimate


def assert_bounded(graph, solve, seed):
    errors = np.abs(solve.values() - exact(graph, seed)[graph.adjacency.positions])
    assert (errors <= solve.errors() + 1e-15).all()
    assert errors.sum() <= solve.error + 1e-15


def bases_of(seeds):
    return [(np.array([seed]), np.ones(1)) for seed in seeds]


@given(graphs(), st.sampled_from([1.0, 1.3]))
def test_every_lanes_bounds_hold_however_far_another_goes(graph, relaxation):
    seeds = range(min(graph.node_count, 8))
    batch = Batch.of(flow.flow_of(graph, 0.85), bases_of(seeds))
    batch.relaxation = Relaxation(relaxation)
    for error in (0.5, 1e-2, 1e-5, 1e-9):
        batch.reach({0: Aim(error=error)})
        assert batch.lanes()[0].error <= error
        for seed, lane in zip(seeds, batch.lanes(), strict=True):
            assert_bounded(graph, lane, seed)


@given(graphs(), st.sampled_from([1e-2, 1e-12]))
def test_the_bounds_after_a_head_start_cover_its_rounding(graph, error):
    halves = [at % graph.node_count for at in range(5)], [1, 0] * 4
    batches = head_started(flow.flow_of(graph, 0.85), *map(bases_of, halves), Aim(error=error))
    for seeds, batch in zip(halves, batches, strict=True):
        for seed, lane in zip(seeds, batch.lanes(), strict=True):
            assert lane.error <= max(1.01 * error, 1e-5)
            assert_bounded(graph, lane, seed)


@pytest.mark.parametrize("name", ["dblp", "genes"])
@pytest.mark.slow
def test_the_kernel_for_graphs_beyond_the_cache_gives_the_same(name, request, monkeypatch):
    graph, base = request.getfixturevalue(name), (np.arange(100, 110), np.full(10, 0.1))
    near = Estimate.of(flow.flow_of(graph, 0.85), *base).solve(1e-10)
    monkeypatch.setattr(flow, "CACHED", 0)
    far = Estimate.of(flow.flow_of(graph, 0.85), *base).solve(1e-10)
    assert np.abs(near.values() - far.values()).sum() <= 2e-10
