import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from tests.support import graphs, reference_matrix
from whyrank.spark.one_partition import summed
from whyrank.spark.series import Series


@given(graphs(), st.sampled_from([0, 0.5, 0.85, 0.99]), st.sampled_from(["sum", "max"]))
def test_a_sum_with_leaps_is_within_its_allowed_error(graph, damping, norm):
    matrix, start = reference_matrix(graph), np.eye(graph.node_count)[0]
    matrix = matrix if norm == "sum" else matrix.T
    total, _ = summed(sparse.csr_array(matrix), start, Series(damping, 1e-6), norm)
    exact = np.linalg.solve(np.eye(len(start)) - damping * matrix, start)
    assert getattr(np.abs(total - exact), norm)() <= 1.001e-6


def test_leaps_halve_the_steps_on_a_graph_that_mixes_well():
    links = np.random.default_rng(0).random((50, 50)) < 0.2
    matrix = sparse.csr_array(links / links.sum(axis=0))
    plain = np.log(1e-6 * 0.15) / np.log(0.85)
    assert summed(matrix, np.eye(50)[0], Series(0.85, 1e-6), "sum")[1] < plain / 2
