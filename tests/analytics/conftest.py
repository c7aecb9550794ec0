import networkx as nx
import pytest

import whyrank
from whyrank.analytics.shared.solver import flow


@pytest.fixture(scope="module", params=[(4, 25, 0.6, 0.02), (5, 80, 0.25, 0.005)])
def planted(request):
    peer = nx.relabel_nodes(nx.planted_partition_graph(*request.param, seed=1), str)
    blocks = {frozenset(map(str, block)) for block in peer.graph["partition"]}
    return peer, whyrank.Graph.from_networkx(peer), blocks


@pytest.fixture(scope="module")
def proving():
    """Small graphs are solved exactly. This takes that away, so that they reach the bounds."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(flow, "SMALL", 0)
        yield
