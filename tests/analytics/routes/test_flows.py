import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from tests.support import edge_rows, graphs
from whyrank.analytics.routes.arcs import Arcs
from whyrank.analytics.routes.flows import Walker, hops_of
from whyrank.analytics.routes.scores import amounts
from whyrank.analytics.routes.walks import walks_between
from whyrank.graph.route_model import Term, Weighting


def step_matrix(graph, channel):
    matrix, weights = np.zeros((graph.node_count,) * 2), []
    for source, target, edge, probability in edge_rows(graph):
        if edge == channel.edge:
            pairs = {(source, target) if channel.direction == "forward" else (target, source)}
            for pair in pairs | (
                {(target, source)} if graph.schema.has_one_channel(edge) else set()
            ):
                matrix[pair] += (weight := 1 if probability is None else probability)
                weights.append(weight)
    return matrix / (np.mean(weights) or 1)


def dense_flows(graph, start, route, weighting):
    flow, power = np.eye(graph.node_count)[start], 0.5
    for at, channel in enumerate(route):
        matrix, is_last = step_matrix(graph, channel), at == len(route) - 1
        given = flow ** (weighting.sharpness if is_last else 1) / matrix.sum(1).clip(1e-9) ** power
        power = 0.5 if is_last else weighting.late if at else weighting.early
        flow = given @ matrix / matrix.sum(0).clip(1e-9) ** power
        flow[start] = 0
    return flow


@given(graphs(most_edges=30), st.data())
def test_flows_and_their_walks_agree_with_dense_products(graph, data):
    assume(graph.edge_count)
    route = [data.draw(st.sampled_from(graph.schema.channels))]
    for _ in range(data.draw(st.integers(0, 4))):
        onward = [each for each in graph.schema.channels if each.giver == route[-1].receiver]
        route.append(data.draw(st.sampled_from(onward)))
    arcs, places = Arcs.of(graph), graph.adjacency.places.astype(np.int64)
    asked = [(route, Weighting()), (route[:2], Weighting()), (route, Weighting(0.25, 0.75, 2))]
    walks, count = [hops_of(arcs, *each) for each in asked], graph.node_count
    lanes, ends = np.repeat(np.arange(count), count), np.tile(places, count)
    wide = Walker(arcs, is_wide=True).flows_at(walks, places, lanes, ends).reshape(3, count, count)
    for start in range(count):
        expected = np.array([dense_flows(graph, start, *each) for each in asked])
        assert wide[:, start] == pytest.approx(expected, rel=1e-4)
        alone = Walker(arcs, is_wide=False).flows_at(walks, places[[start]], 0 * places, places)
        assert (alone == wide[:, start]).all()
        for end in np.flatnonzero(expected[0])[:2]:
            both = places[start], places[end]
            groups = list(walks_between(arcs, *both, walks[::2], np.array([2.0, 1.0])))
            paths = [path for group in groups for path in group.strongest(10_000)]
            assert sum(amount for _, amount in paths) == pytest.approx(3)
            assert sum(group.through(1)[1].sum() for group in groups) == pytest.approx(3)
            assert len({tuple(nodes) for nodes, _ in paths}) == len(paths)
            assert all(nodes.count(places[end]) == 1 for nodes, _ in paths)
            *_, plain = walks_between(arcs, *both, walks[:1], np.ones(1))
            amounts = [amount for _, amount in plain.strongest(10_000)]
            assert plain.strongest(1)[0][1] == pytest.approx(max(amounts))


def test_the_curve_is_the_logarithm_to_single_precision():
    flows = np.r_[0, np.geomspace(1e-3, 1e9, 500)].astype(np.float32)
    expected = 2 * np.log1p(10 * flows / 0.5) + 3 * np.log1p(flows / 5)
    assert amounts(Term((), Weighting(), 0.5, 2, 3), flows) == pytest.approx(expected, rel=2e-5)
