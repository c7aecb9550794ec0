import itertools
import threading
import tracemalloc
from collections import deque
from contextlib import nullcontext

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import whyrank
from benchmarks import common
from tests.analytics.search.test_proof import assert_proven, exact
from tests.support import graphs, wait_until
from whyrank import progress
from whyrank.analytics.shared.solver import flow

QUERIES = [
    "olap", "data cube", "query optimization -distributed", "olap, locking, datalog", "Jim Gray",
    '"range queries"', "which papers are about materialized views?", "data", "xml", "b-tree",
    "index, join, cache, lock, view, schema, stream, logic, tree, graph, hash",
]  # fmt: skip


def assert_same(hits, alone):
    assert hits.ids == alone.ids
    assert hits.scores == pytest.approx(alone.scores, abs=2e-6, rel=2e-3)
    assert (hits.settings, hits.notes, hits.reading) == (alone.settings, alone.notes, alone.reading)


@given(
    graph=graphs(),
    count=st.sampled_from([1, 5, 11, 20]),
    k=st.integers(1, 4),
    damping=st.sampled_from([0, 0.5, 0.85, 0.99]),
)
def test_each_result_is_that_of_the_exact_solution(graph, count, k, damping):
    seeds = [at % graph.node_count for at in range(count)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(flow, "SMALL", 0)
        asked = [[graph.nodes.ids[seed]] for seed in seeds]
        results = list(whyrank.search_many(graph, seeds=asked, k=k, damping=damping))
    for seed, hits in zip(seeds, results, strict=True):
        truth = exact(graph, seed, damping)
        assert_proven(hits, truth, k)
        assert (truth[hits.positions] > 0).all()


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"types": "Author", "k": 3},
        {"method": "objectrank2", "k": 50},
        {"method": "objectrank"},
        {"match": "all"},
        {"diverse": True, "k": 3},
        {"rates": {"CITES": {"forward": 0.3}}, "damping": 0.7},
    ],
    ids=str,
)
def test_each_result_is_what_search_gives(dblp, options):
    queries = QUERIES * 2
    results = list(whyrank.search_many(dblp, queries, **options))
    for query, hits, again in zip(QUERIES, results, results[len(QUERIES) :], strict=False):
        assert_same(hits, alone := whyrank.search(dblp, query, **options))
        assert_same(again, alone)


def test_a_tolerance_below_single_precision_is_met(genes):
    queries, matrix = common.queries(genes, count=16), common.scipy_matrix(genes)
    results = whyrank.search_many(genes, queries, k=0, tolerance=1e-11, method="objectrank2")
    for hits in itertools.islice(results, 0, None, 5):
        truth = common.scipy_solve(matrix, hits.base.vector(genes.node_count), 1e-13)
        assert np.abs(truth[hits.positions] - hits.scores).sum() <= 1e-11


def test_a_result_is_explained_and_judged_as_that_of_search(dblp):
    for query, hits in zip(QUERIES[:4], whyrank.search_many(dblp, QUERIES * 2), strict=False):
        alone = whyrank.search(dblp, query)
        why, expected = (whyrank.explain(each, hits.ids[1]) for each in (hits, alone))
        assert (why.score, why.sources) == (expected.score, expected.sources)
        assert why.score == pytest.approx(hits.scores[1], abs=2e-6)
    assert hits.all_scores == pytest.approx(alone.all_scores)
    assert whyrank.feedback(hits, hits.ids[3]).after.ids


def test_a_bad_query_is_empty_with_its_reason_and_the_rest_go_on(paper):
    queries = ["zebra", "", None, 7, {"olap": "much"}, None, None, "olap"]
    seeds = [None] * 5 + [["nobody"], 3, ["P6"]]
    *failed, last = whyrank.search_many(paper, queries, seeds=seeds)
    causes = ["zebra", "Give a query", "Give a query", "not 7", "positive", "nobody", "not 3"]
    for hits, cause in zip(failed, causes, strict=True):
        assert cause in hits.notes[0]
        assert hits.to_dict()["results"] == []
        assert hits.to_frame().empty
        assert not hits.all_scores.any()
        with pytest.raises(whyrank.UsageError, match=cause):
            whyrank.explain(hits, "P7")
        with pytest.raises(whyrank.UsageError, match=cause):
            whyrank.feedback(hits, "P7")
    assert_same(last, whyrank.search(paper, "olap", seeds="P6"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"queries": "olap"}, "a list"),
        ({"seeds": {"P1": 2}}, "a list"),
        ({}, "a list of queries"),
        ({"queries": ["olap"], "seeds": []}, "differ in number"),
        ({"queries": ["olap"], "k": -1}, "k is -1"),
        ({"queries": ["olap"], "types": "Zebra"}, "Zebra"),
        ({"queries": ["olap"], "damping": 2}, "damping"),
        ({"queries": ["olap"], "method": "global"}, "takes no queries"),
        ({"queries": ["olap"], "method": "best"}, "no method"),
        ({"queries": ["olap"], "diverse": True, "repulsion": -1}, "repulsion"),
    ],
)
def test_what_is_wrong_for_all_is_refused_at_once(paper, arguments, message):
    with pytest.raises(whyrank.UsageError, match=message):
        whyrank.search_many(paper, **arguments)


def test_endless_queries_are_read_only_a_little_ahead_and_leave_no_thread(paper):
    before, counter = threading.active_count(), itertools.count()
    results = whyrank.search_many(paper, ("olap" for _ in counter))
    assert [len(hits) for hits in itertools.islice(results, 100)] == [7] * 100
    assert next(counter) < 200
    results.close()
    wait_until(lambda: threading.active_count() <= before)


def test_a_batch_takes_at_most_400_bytes_a_node_and_its_results_keep_no_scores(dblp):
    queries = common.queries(dblp, most=100, count=100)
    deque(whyrank.search_many(dblp, queries), 0)
    tracemalloc.start()
    results = list(whyrank.search_many(dblp, queries))
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak <= 400 * dblp.node_count
    assert kept <= len(results) * dblp.node_count


def test_progress_counts_the_results(paper):
    counted = []

    def reporter(description, total):
        counted.append(total)
        return nullcontext(counted.append)

    with progress.reporting_to(reporter):
        deque(whyrank.search_many(paper, ["olap", "zebra"]), 0)
    assert counted == [2, 1, 1]


def test_hundreds_of_seeds_are_found_by_id_and_name_and_are_parts(dblp):
    positions = np.random.default_rng(0).choice(dblp.node_count, 300, replace=False)
    ids = dblp.nodes.ids.take(positions)
    hits = whyrank.search(dblp, seeds=[*ids, ids[0], "Jim Gray"])
    assert list(hits.settings["seeds"]) == [*ids, "author:Jim Gray"]
    assert [part["weight"] for part in hits.reading["parts"]] == pytest.approx([1 / 301] * 301)
    with pytest.raises(whyrank.NodeError, match="nobody"):
        whyrank.search(dblp, seeds=[*ids, "nobody at all"])
