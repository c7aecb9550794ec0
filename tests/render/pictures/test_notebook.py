import numpy as np
import pandas as pd
import pytest

import whyrank
from tests.support import graph_of

ODD = "<img src=x onerror=document.title='run'> $1 & $2 olap"


def test_results_display_as_html_in_which_text_stays_text(page):
    edges = [("a", "b", "R", 0.5), ("b", "c", "R", 0.5)]
    graph = graph_of(edges, [("a", "T", ODD), ("b", "T", ODD), ("c", "T", ODD)])
    hits = whyrank.search(graph, "olap")
    for result in (
        hits,
        whyrank.explain(hits, hits[0]),
        whyrank.feedback(hits, hits[1]),
        whyrank.diverse(graph, ["a", "c"]),
        whyrank.centrality(graph, "degree", k=None),
        whyrank.cluster(graph, "components"),
    ):
        page.set_content(result._repr_html_())
        assert ODD in page.inner_text("body")
        assert (page.title(), page.locator("img[src=x]").count()) == ("", 0)
    page.set_content(whyrank.explain(hits, "b")._repr_html_())
    assert page.locator("img").evaluate("image => image.naturalWidth") > 100


def test_rows_of_results_stand_for_their_nodes(paper):
    hits = whyrank.search(paper, "olap", k=2)
    assert whyrank.explain(hits, hits[0], versus=hits[1], k=None).node.id == hits.ids[0]
    assert [node in hits for node in ("P7", hits[0], "P6", "nobody", 7)] == [1, 1, 0, 0, 0]
    assert whyrank.search(paper, seeds=hits).settings["seeds"] == {"P1": 1, "P7": 1}
    assert whyrank.search(paper, seeds=hits[0]).settings["seeds"] == {"P1": 1}
    assert len(whyrank.search(paper, "olap", k=None)) == paper.node_count


@pytest.mark.parametrize(
    ("seeds", "weights"),
    [
        (pd.Series({"P1": 2.0, "Data Cube": 1.0}), {"P1": 2, "P7": 1}),
        (pd.Series(["P1", "P4", "P1"]).value_counts(), {"P1": 2, "P4": 1}),
        (pd.Series(["P1", None, "P4"], index=[5, 6, 9]), {"P1": 1, "P4": 1}),
        (pd.Index(["P1", "P4"]), {"P1": 1, "P4": 1}),
        (np.array(["P1", "P4"]), {"P1": 1, "P4": 1}),
    ],
)
def test_seeds_come_from_pandas(paper, seeds, weights):
    assert whyrank.search(paper, seeds=seeds).settings["seeds"] == weights
    assert next(whyrank.search_many(paper, seeds=[seeds])).settings["seeds"] == weights
    assert whyrank.centrality(paper, "pagerank", seeds=seeds).settings["seeds"] == weights
