import json

import numpy as np
import pytest
import pytrec_eval
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import whyrank
from tests.support import graph_of
from whyrank.analytics.evaluate.measures import Measure

TREC_NAMES = {
    "nDCG@5": "ndcg_cut_5",
    "MAP": "map",
    "MAP@5": "map_cut_5",
    "MRR": "recip_rank",
    "hit@1": "success_1",
    "recall@5": "recall_5",
    "P@5": "P_5",
}
LABELS = {
    "olap": {"P7": 2, "P1": 1, "P4": 0},
    "modeling databases": ["A5"],
    "icde": "P6",
    "zebra": ["P1"],
}


def trec_eval(grades, ranking):
    asked = {"ndcg_cut.5", "map", "map_cut.5", "recip_rank", "success.1", "recall.5", "P.5"}
    run = {node: -float(rank) for rank, node in enumerate(ranking)}
    found = pytrec_eval.RelevanceEvaluator({"q": grades}, asked).evaluate({"q": run})["q"]
    return {name: found[theirs] for name, theirs in TREC_NAMES.items()}


@given(
    st.permutations("abcdefghij"),
    st.integers(1, 10),
    st.dictionaries(st.sampled_from("bcdefghijk"), st.integers(0, 3)),
)
def test_the_measures_agree_with_trec_eval(order, length, grades):
    grades, ranking = {"a": 1, **grades}, order[:length]
    found = np.array([grades.get(node, 0.0) for node in ranking])
    relevant = np.array([grade for grade in grades.values() if grade], float)
    expected = trec_eval(grades, ranking)
    assert {name: Measure.named(name).of(found, relevant) for name in expected} == pytest.approx(
        expected
    )
    assert Measure.named("all@5").of(found, relevant) == (expected["recall@5"] == 1)


def test_each_method_is_measured_beside_text_and_the_global_ranking(paper):
    result = whyrank.evaluate(paper, LABELS, methods=["auto", "objectrank2"], measures=TREC_NAMES)
    data = result.to_dict()
    searches = {
        "auto": whyrank.search(paper, "olap"),
        "objectrank2": whyrank.search(paper, "olap", method="objectrank2"),
        "text": whyrank.search(paper, "olap", damping=0),
        "global": whyrank.search(paper, method="global"),
    }
    assert list(result.to_frame().method) == list(searches)
    for method, hits in searches.items():
        assert data["queries"][0]["methods"][method] == pytest.approx(
            trec_eval(LABELS["olap"], hits.ids)
        )

    ours, text = (
        [query["methods"][m]["MAP"] for query in data["queries"]] for m in ("auto", "text")
    )
    interval = stats.ttest_rel(ours, text).confidence_interval()
    assert result.methods[0].measures["MAP"] == pytest.approx(np.mean(ours))
    assert result.methods[0].differences["MAP"] == pytest.approx(
        (np.mean(ours) - np.mean(text), *interval)
    )
    assert result.worst[0] == ("zebra", "zebra", 0, 0)
    assert result.notes == ("Queries with no results, which score 0: 1 (zebra).",)


def test_labels_that_do_not_fit_are_counted_and_shown(paper):
    labels = {"olap": ["Data Cube", "gone", "A5"], "cube": {"P7": 0}}
    result = whyrank.evaluate(paper, labels, types="Paper", measures="recall")
    assert result.unknown_labels == ["gone"]
    assert result.methods[0].measures == {"recall": pytest.approx(1 / 3)}
    assert [note.rpartition(": ")[2] for note in result.notes] == [
        "1 (gone).",
        "1 (A5).",
        "1 (cube).",
    ]
    with pytest.raises(
        whyrank.InputError, match=r"labels name x, and the graph's ids are such as A5"
    ):
        whyrank.evaluate(paper, {"olap": ["x"]})


def test_a_querys_seeds_are_not_its_results(paper, write):
    query = {"_id": "q", "text": "icde", "seeds": ["P4", "gone"]}
    files = write("q.jsonl", json.dumps(query)), write("r.txt", "q 0 P7 1\nother 0 P1 1\n")
    by_seeds, by_text = (
        whyrank.evaluate(paper, *files, use=use, keep_edges=True) for use in ("seeds", "text")
    )
    assert whyrank.search(paper, seeds="P4").ids[:2] == ["P4", "P7"]
    assert [r.methods[0].measures["hit@1"] for r in (by_seeds, by_text)] == [1, 0]
    assert [note.rpartition(": ")[2] for note in by_seeds.notes] == ["1 (gone).", "1 (other)."]
    files = write("q.jsonl", json.dumps(query | {"text": None})), files[1]
    assert whyrank.evaluate(paper, files).baseline == "global"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"measures": "F1"}, "no measure 'F1'"),
        ({"measures": "P@0"}, "no measure"),
        ({"methods": "best"}, "no method 'best'"),
        ({"use": "both"}, "'text' or its 'seeds'"),
        ({"qrels": "qrels.tsv"}, "paths of queries and qrels"),
    ],
)
def test_bad_arguments_are_refused(paper, options, message):
    with pytest.raises(whyrank.UsageError, match=message):
        whyrank.evaluate(paper, LABELS, **options)


def test_labels_may_give_ids_as_numbers():
    graph = graph_of([("1", "2")], [("1", "Item", "red"), ("2", "Item", "blue")])
    assert whyrank.evaluate(graph, {"red": [1]}, measures="MRR").methods[0].measures == {"MRR": 1}


@pytest.mark.parametrize("relevant", ["d1", "d10", "d5", "d9"])
def test_ties_are_ordered_as_by_trec_eval_at_any_cut_off(relevant):
    nodes = [(f"d{at}", "Doc", "plum jam") for at in range(1, 13)]
    graph = graph_of([("x", "y")], [*nodes, ("x",), ("y",)])
    run = {hit.id: hit.score for hit in whyrank.search(graph, "plum", k=20)}
    judge = pytrec_eval.RelevanceEvaluator({"q": {relevant: 1}}, {"recip_rank", "success"})
    expected = judge.evaluate({"q": run})["q"]
    for ours, theirs in (("MRR", "recip_rank"), ("hit@1", "success_1"), ("hit@5", "success_5")):
        auto, text, _ = whyrank.evaluate(graph, {"plum": relevant}, measures=ours).methods
        assert auto.measures[ours] == text.measures[ours] == pytest.approx(expected[theirs])


@pytest.mark.parametrize(("relevant", "notices"), [("d7", ["own_nodes"]), ("q9", [])])
def test_a_querys_own_node_is_no_result_unless_it_is_relevant(write, relevant, notices):
    nodes = [("q9", "Doc", "taxes on sugar help"), ("d7", "Doc", "sugar taxes hurt"), ("x",)]
    queries = write("queries.jsonl", '{"_id": "q9", "text": "taxes on sugar help"}')
    qrels = write("qrels.txt", f"q9 0 {relevant} 1")
    found = whyrank.evaluate(graph_of([("x", "d7")], nodes), queries, qrels, measures="hit@1")
    assert found.methods[0].measures == {"hit@1": 1}
    assert [notice.code for notice in found.notices] == notices


def test_an_interval_stays_within_what_a_difference_can_be(paper):
    labels = {"olap": ["P7"], "multidimensional": ["P6"]}
    first = whyrank.evaluate(paper, labels, types="Paper").to_dict()["methods"][0]
    assert (first["differences"]["MRR"]["low"], first["differences"]["MRR"]["high"]) == (-1, 1)
