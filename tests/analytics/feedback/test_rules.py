import numpy as np
import pytest
from hypothesis import given

import whyrank
from tests.support import graphs


@pytest.fixture
def hits(paper):
    return whyrank.search(paper, "olap")


def test_the_structure_rule_on_the_papers_example(paper):
    hits = whyrank.search(paper, "olap", method="objectrank")
    changed = whyrank.feedback(hits, "P4", method="structure", radius=None)
    found = {
        r["type"]: (round(r["forward"], 4), round(r["backward"], 4))
        for r in changed.rates.to_list()
    }
    assert found == {
        "CITES": (0.6644, 0),
        "BY": (0.2512, 0.2386),
        "HAS_EDITION": (0.2513, 0.2514),
        "CONTAINS": (0.2529, 0.0844),
    }
    assert changed.query == {"olap": 1}


@pytest.mark.parametrize(("expansion", "olap"), [(0.5, 1.5), (1, 2.0)])
def test_the_content_rule_on_the_papers_example(hits, expansion, olap):
    changed = whyrank.feedback(hits, "P4", method="content", expansion=expansion, radius=None)
    assert set(changed.query) == {"olap", "cubes", "data", "queries", "range"}
    assert changed.query["olap"] == pytest.approx(olap)
    assert changed.query["range"] == pytest.approx(expansion, rel=0.01)
    assert changed.rates == hits.graph.rates


def test_both_is_the_two_rules_together_and_the_expansion_lasts(hits):
    content, structure, both = (
        whyrank.feedback(hits, "P7", method=method) for method in ("content", "structure", "both")
    )
    assert (both.query, both.rates) == (content.query, structure.rates)
    again = whyrank.search(both.graph, "OLAP")
    assert again.scores == pytest.approx(both.after.scores)
    assert "expands this query" in again.notes[0]


def test_the_four_ways_to_combine_nodes(hits):
    def query(combine):
        return whyrank.feedback(
            hits, ["P6", "P7"], method="content", combine=combine, terms=20
        ).query

    assert query("mean") == pytest.approx(query("sum"))
    assert query("max") != pytest.approx(query("sum"))
    # Cube is in P4 and P7. Only P7's subgraph has P7, but both have P4.
    assert query("min")["cubes"] < query("max")["cubes"]


def test_without_decay_only_the_marked_nodes_own_words_count(hits):
    assert set(whyrank.feedback(hits, "P7", method="content", decay=0).query) == {
        "olap",
        "data",
        "cubes",
    }


def test_the_next_search_starts_warm(dblp):
    hits = whyrank.search(dblp, "olap")
    changed = whyrank.feedback(hits, hits.ids[0], method="structure", adjustment=0.01)
    cold = whyrank.search(changed.graph, "olap")
    assert (changed.after.ids, changed.after.sweeps < cold.sweeps) == (cold.ids, True)


@given(graphs())
def test_the_structure_rule_keeps_rates_valid_and_zeros_at_zero(graph):
    changed = whyrank.feedback(whyrank.search(graph, seeds="n0"), "n1", method="structure")
    assert max(changed.rates.outgoing().values()) <= 1 + 1e-9
    assert np.array_equal(changed.rates.as_array() == 0, graph.rates.as_array() == 0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "at least one node"),
        ({"relevant": "P1", "irrelevant": "P1"}, "both relevant and irrelevant"),
        ({"relevant": "P1", "irrelevant": "P4", "method": "structure"}, "only relevant"),
        ({"relevant": "P1", "decay": 2}, "between 0 and 1"),
        ({"relevant": "P1", "combine": "median"}, "sum, min, max, mean"),
    ],
)
def test_bad_arguments_are_refused(hits, options, message):
    with pytest.raises(whyrank.UsageError, match=message):
        whyrank.feedback(hits, **options)
