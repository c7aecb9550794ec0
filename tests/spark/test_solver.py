import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tests.support import graphs, reference_matrix
from whyrank.spark.solver import Series


def summed(matrix, start, series, norm):
    """The solver's steps on a dense matrix, steered by the `series`."""
    total = last = start + series.damping * (matrix @ start)
    earlier, steps = np.zeros(len(start)), 1
    while True:
        series.note(getattr(np.abs(last), norm)(), last @ earlier, earlier @ earlier)
        if series.is_done:
            return total, steps
        total = total + series.extrapolation * last
        earlier = last + series.extrapolation * (last - earlier)
        last = series.damping**2 * (matrix @ (matrix @ earlier))
        total, steps = total + last, steps + 2


@given(graphs(), st.sampled_from([0, 0.5, 0.85, 0.99]), st.sampled_from(["sum", "max"]))
def test_an_extrapolated_sum_is_within_its_allowed_error(graph, damping, norm):
    matrix, start = reference_matrix(graph), np.eye(graph.node_count)[0]
    matrix = matrix if norm == "sum" else matrix.T
    total, _ = summed(matrix, start, Series(damping, 1e-6), norm)
    exact = np.linalg.solve(np.eye(len(start)) - damping * matrix, start)
    assert getattr(np.abs(total - exact), norm)() <= 1.001e-6


def test_extrapolation_halves_the_steps_on_a_graph_that_mixes_well():
    links = np.random.default_rng(0).random((50, 50)) < 0.2
    matrix = links / links.sum(axis=0)
    plain = np.log(1e-6 * 0.15) / np.log(0.85)
    assert summed(matrix, np.eye(50)[0], Series(0.85, 1e-6), "sum")[1] < plain / 2
