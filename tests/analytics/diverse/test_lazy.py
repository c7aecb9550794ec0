from importlib import import_module

import pytest
from hypothesis import given
from hypothesis import strategies as st

import whyrank
from tests.support import graphs
from whyrank.analytics.diverse import lazy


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
