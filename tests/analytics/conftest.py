import networkx as nx
import pytest

import whyrank


@pytest.fixture(scope="module", params=[(4, 25, 0.6, 0.02), (5, 80, 0.25, 0.005)])
def planted(request):
    peer = nx.relabel_nodes(nx.planted_partition_graph(*request.param, seed=1), str)
    blocks = {frozenset(map(str, block)) for block in peer.graph["partition"]}
    return peer, whyrank.Graph.from_networkx(peer), blocks
