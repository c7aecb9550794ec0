import pytest

import whyrank
from tests.support import wide_graph
from whyrank.web.unsaved import key_of, under_key


@pytest.mark.parametrize("method", ["gradient", "structure"])
def test_a_key_stays_short_and_gives_the_rates_back_with_thousands_of_kinds(method):
    graph = wide_graph(5000, 2000)
    hits = whyrank.search(graph, seeds="n20")
    changed = whyrank.feedback(hits, hits.ids[4:9], method=method)
    key = key_of(changed, graph.rates)
    assert len(key) < 4000 < len(graph.rates)
    rates = under_key(graph, key, hits.request).rates.as_array()
    assert rates == pytest.approx(changed.rates.as_array(), rel=1e-5)
    assert rates != pytest.approx(graph.rates.as_array(), rel=1e-5)


@pytest.mark.parametrize("key", ["0.5,0.5", "8:1", "8:1,99:0.5", "9:1" + ",0:0.1" * 8, "x"])
def test_a_key_of_another_graph_is_refused(paper, key):
    with pytest.raises(whyrank.UsageError, match="do not fit"):
        under_key(paper, key, whyrank.search(paper, "olap").request)
