import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import whyrank
from tests import dense
from tests.support import graphs, reference_matrix
from whyrank.analytics.explain import influence
from whyrank.analytics.shared.arcs import flow_matrix

pytestmark = pytest.mark.usefixtures("proving")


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


@pytest.mark.parametrize("always_local", [0, 10_000])
@given(graph=st.one_of(graphs(), dense.graphs_with_hubs()))
def test_an_explanation_is_as_precise_as_a_result(graph, always_local):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(influence, "_ALWAYS_LOCAL", always_local)
        patch.setattr(influence, "_LOCAL", 0)
        score = whyrank.explain(whyrank.search(graph, seeds="n0", k=1), "n1").score
    truth = exact(graph, 0)[1]
    assert abs(score - truth) <= min(1.01e-3 * truth, 1e-6) + 1e-13


@pytest.mark.parametrize("types", [None, "Author"])
def test_the_proof_stops_early_on_real_data(dblp, types):
    matrix = flow_matrix(dblp, 0.85)
    for query in ("olap", "query optimization", "data", "gray"):
        hits = whyrank.search(dblp, query, types=types, method="objectrank2")
        truth = term = 0.15 * hits.base.vector(dblp.node_count)
        for _ in range(150):
            truth = truth + (term := matrix @ term)
        assert_proven(hits, truth * dblp.of_types(types), 10)
        assert hits.estimates[0].error > 1e-8
        assert np.abs(hits.all_scores - truth).sum() <= 1e-10
