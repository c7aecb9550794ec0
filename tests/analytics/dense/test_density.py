import networkx as nx
import numpy as np
import pytest

from whyrank.analytics.dense.density import unsaturated


@pytest.mark.parametrize("scale", [1, 10**12])
@pytest.mark.parametrize("seed", range(10))
def test_the_cut_is_as_small_as_that_of_networkx(seed, scale):
    graph, capacity = nx.gnm_random_graph(40, 70, seed), 2 * scale
    surplus = np.random.default_rng(seed).integers(-7, 8, 40) * scale
    inside = set(unsaturated(nx.to_scipy_sparse_array(graph), capacity, surplus).tolist())
    network = graph.to_directed()
    nx.set_edge_attributes(network, capacity, "capacity")
    for node, amount in enumerate(surplus.tolist()):
        network.add_edge(*(("s", node) if amount > 0 else (node, "t")), capacity=abs(amount))
    crossing = nx.edge_boundary(network, {"s", *inside}, data="capacity")
    assert sum(amount for _, _, amount in crossing) == nx.minimum_cut_value(network, "s", "t")
