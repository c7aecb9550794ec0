"""What marks do to their own query."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import whyrank
from benchmarks import marks as benchmark
from tests import dense
from tests.support import judged_collection
from whyrank.analytics.feedback.feedback import judge

QUERIES = st.sampled_from(["red", "red fox", "own1, own2", "fox den -own2"])


def marked(hits, relevant=(), irrelevant=()):
    """The graph with these marks, at the same rates."""
    profile = hits.graph.profile
    judgements = (*profile.judgements, judge(hits, relevant, irrelevant))
    return hits.graph.with_profile(replace(profile, judgements=judgements))


@given(dense.graphs_with_text(), QUERIES, st.booleans(), st.sampled_from([None, "A"]), st.data())
def test_no_round_lets_a_relevant_result_fall_or_an_irrelevant_one_rise(
    graph, query, diverse, types, data
):
    assume(types is None or types in graph.schema.node_types)
    hits = whyrank.search(graph, query, k=6, types=types, diverse=diverse)
    relevant = set()
    for _ in range(3):
        assume(hits.ids)
        marks = data.draw(st.dictionaries(st.sampled_from(hits.ids), st.booleans(), min_size=1))
        good, bad = ([id_ for id_, mark in marks.items() if mark is side] for side in (True, False))
        relevant = (relevant | {*good}) - {*bad}
        after = whyrank.feedback(hits, good, bad).after
        assert all(after.ids.index(id_) <= hits.ids.index(id_) for id_ in relevant)
        assert not {*bad} & {*after.ids}
        assert diverse or list(after.scores) == sorted(after.scores, reverse=True)
        hits = after


@given(dense.graphs_with_text(), st.data())
def test_scores_and_their_accounts_agree_with_a_dense_solve(graph, data):
    ids = st.sampled_from(list(graph.nodes.ids))
    good, bad = data.draw(st.lists(ids, min_size=2, max_size=2, unique=True))
    after = whyrank.search(marked(whyrank.search(graph, "red fox"), good, bad), "red fox", k=4)
    effects, start = after.scoring.effects, 1.0 * (np.array(list(graph.nodes.ids)) == good)
    is_peer = (graph.nodes.types == graph.nodes.types[start.argmax()]) & (start == 0)
    expected = {
        "red fox": dense.words_part(graph, ["red", "fox"])[2] * effects.kept,
        "near a result that you marked": (
            effects.near_weight * dense.authority(graph, start, 0.5) * is_peer * effects.kept
        ),
        "worded like a result that you marked": effects.by_text * effects.kept,
        "you marked it relevant": effects.lifts,
    }
    scores = sum(expected.values())
    assert after.all_scores == pytest.approx(scores, abs=1e-9)
    assert list(after.scores) == pytest.approx(sorted(scores[scores > 1e-12])[::-1][:4], abs=1e-6)
    for at, id_ in enumerate(graph.nodes.ids):
        why = whyrank.explain(after, id_, k=0, radius=4)
        found = dict.fromkeys(expected, 0) | {part.text: part.contribution for part in why.parts}
        assert found == pytest.approx({text: v[at] for text, v in expected.items()}, abs=1e-6)
        assert sum(s.contribution for s in why.sources) == pytest.approx(scores[at], abs=1e-6)
        assert sum(r.contribution for r in why.routes) <= scores[at] + 1e-6
        if effects.kept[at]:
            assert why.score + why.lowered == pytest.approx(scores[at] / effects.kept[at], abs=1e-6)


@pytest.fixture
def library():
    """Equal matches of "graph". One shares rare words with `mine`, and one is cited by it."""
    filler = "a study of the graph in some seven or more words"
    subjects = {"mine": "quantum annealing", "worded": "quantum annealing", "cited": "moss lichen"}
    subjects |= {f"plain{at}": f"topic{at} theme{at}" for at in range(6)}
    nodes = [(id_, "Paper", f"{filler} {words}") for id_, words in subjects.items()]
    nodes.append(("author", "Author", "Ada"))
    edges = [("mine", "cited", "CITES"), ("plain0", "plain1", "CITES"), ("mine", "author", "BY")]
    return whyrank.Graph.from_frames(
        pd.DataFrame(nodes, columns=["id", "type", "name"]),
        pd.DataFrame(edges, columns=["source", "target", "type"]),
    )


def test_nodes_like_the_marked_ones_follow_them_by_text_and_by_links(library):
    hits = whyrank.search(library, "graph")

    def gains(graph):
        ratios = whyrank.search(graph, "graph").all_scores / hits.all_scores
        return dict(zip(library.nodes.ids, ratios, strict=True))

    up, down = gains(marked(hits, "mine")), gains(marked(hits, irrelevant="mine"))
    assert min(up["worded"], up["cited"]) > 1.2 * up["plain5"]
    assert max(down["worded"], down["cited"]) < 0.95 * down["plain5"]
    assert up["author"] == pytest.approx(1)


def test_the_explanation_names_the_marks(library):
    hits = whyrank.search(library, "graph")
    after = whyrank.feedback(hits, "mine", "plain0").after

    def routes(node):
        return [route.words for route in whyrank.explain(after, node).routes]

    assert "you marked it relevant" in routes("mine")
    assert "worded like a result that you marked" in routes("worded")
    assert {"cited by a result that you marked", "matches graph itself"} <= {*routes("cited")}
    assert whyrank.explain(after, "plain0").reason == "You marked it irrelevant for this query."
    assert whyrank.explain(after, "plain1").lowered > 0
    versus = whyrank.explain(after, "worded", versus="cited", k=0).versus
    assert sum(gap.other_contribution for gap in versus.parts) == pytest.approx(
        after.all_scores[library.position("cited")]
    )
    assert "Why" in whyrank.explain(after, "worded")._repr_svg_()


def test_marks_hold_for_their_query_alone_however_it_is_typed(paper):
    graph = marked(whyrank.search(paper, "olap"), "P6", "P7")
    for hits in (
        whyrank.search(graph, " OLAP ", types="Paper", k=2),
        whyrank.search(graph, "olap", method="objectrank2"),
        *whyrank.search_many(graph, ["olap"]),
    ):
        assert (hits.ids[0], "P7" in hits.ids) == ("P6", False)
        assert hits.notes == ("Your marks shape this ranking: 1 relevant, 1 irrelevant.",)
    assert whyrank.search(graph, "olap", k=0).ids[-1] == "P7"
    for other in {"query": "cube"}, {"query": "olap", "seeds": "P1"}:
        assert list(whyrank.search(graph, **other)) == list(whyrank.search(paper, **other))


def test_a_later_mark_replaces_an_earlier_one(paper):
    graph = marked(whyrank.search(paper, "olap"), "P6", "P7")
    hits = whyrank.search(marked(whyrank.search(graph, "olap"), "P7", "P6"), "olap")
    assert (hits.ids[0], "P6" in hits.ids) == ("P7", False)


@pytest.mark.parametrize("method", ["gradient", "structure"])
@pytest.mark.parametrize(
    "how",
    [
        {"query": "olap", "diverse": True, "repulsion": 2.0, "k": 3},
        {"query": "olap, icde", "match": "any", "damping": 0.6, "tolerance": 1e-9},
        {"seeds": {"P1": 2, "P4": 1}, "types": "Paper", "match": "all"},
        {"query": {"olap": 2, "cube": 1}, "method": "objectrank2", "k": 0},
        {"method": "global"},
    ],
)
def test_feedback_keeps_every_setting(paper, how, method):
    hits = whyrank.search(paper, **how)
    after = whyrank.feedback(hits, hits.ids[-1], method=method).after
    assert after.settings | {"rates": None} == hits.settings | {"rates": None}
    assert method == "structure" or after.ids[0] == hits.ids[-1]


@pytest.mark.slow
@pytest.mark.parametrize("name", benchmark.NAMES)
def test_on_real_labels_marks_beat_no_marks_and_feedback_by_text(name):
    collection = judged_collection(name)
    plain, ours, _, *peers = benchmark.residual_row(collection, collection.cases()[:60])
    assert ours >= max(1.15 * plain, *peers)


@pytest.mark.parametrize("number", [1, 2])
def test_marks_stay_with_their_reading(paper, number):
    hits = whyrank.search(paper, "Data Cube", reading=number)
    graph = marked(hits, [hits[2].id])
    is_marked = [bool(whyrank.search(graph, "Data Cube", reading=n).notices) for n in (1, 2)]
    assert is_marked == [number == 1, number == 2]
