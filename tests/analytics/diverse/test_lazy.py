from importlib import import_module
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse import csgraph

import whyrank
from tests.support import graphs
from whyrank.analytics.diverse import lazy
from whyrank.analytics.shared.network import network_of


def both_ways(graph, nodes, ball_arcs, **options):
    whole = whyrank.diverse(graph, nodes, group=1, **options)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(import_module("whyrank.analytics.diverse.diverse"), "LAZY_EDGES", 0)
        patch.setattr(lazy, "BALL_ARCS", ball_arcs)
        cut_short = whyrank.diverse(graph, nodes, group=1, **options)
    assert cut_short.ids == whole.ids
    assert cut_short.log_scores == pytest.approx(whole.log_scores)
    assert cut_short.objective == pytest.approx(whole.objective)


@given(graphs(12, 30), st.integers(0, 8), st.sampled_from([0, 0.5, 1]), st.booleans())
def test_searches_cut_short_give_the_same_list(graph, ball_arcs, repulsion, discount):
    both_ways(graph, ["n0", "n1"], ball_arcs, repulsion=repulsion, discount_hubs=discount)


def test_the_same_list_on_real_data(dblp):
    both_ways(dblp, whyrank.search(dblp, "olap", k=2).ids, 1000)


def test_whole_searches_agree_with_scipy(genes):
    network = network_of(genes)
    starts, neighbours, edges = network.incidence
    lengths = np.abs(np.log(network.probabilities[edges]))
    expected = csgraph.dijkstra(sparse.csr_array((lengths, neighbours, starts)), indices=[0, 999])
    for tree, row in zip(network.all_best_paths(np.array([0, 999])), expected, strict=True):
        assert tree.lengths == pytest.approx(row)
        path = tree.path_to(far := int(np.argmax(np.where(row < np.inf, row, 0))))
        used = [network.best_edge(*ends) for ends in pairwise(path)]
        assert -np.log(network.probabilities[used]).sum() == pytest.approx(row[far])
