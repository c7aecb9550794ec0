"""Combinations of options, on graphs of hundreds of nodes with hubs, against a dense solve."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csgraph

import whyrank
from tests import dense
from tests.support import edge_rows
from whyrank.analytics.explain.reasons import reasons
from whyrank.analytics.feedback.feedback import judge
from whyrank.analytics.search.base_set import read
from whyrank.analytics.search.many import results_of
from whyrank.analytics.search.plan import plan, selected
from whyrank.analytics.search.proof import solve
from whyrank.analytics.search.rank import rank
from whyrank.analytics.search.search import answer
from whyrank.graph.profile import FeedbackOptions, Profile, Tuning
from whyrank.graph.request import SearchRequest

pytestmark = pytest.mark.usefixtures("proving")

# A query, its seeds and its match, and its parts: words, or the node that it starts from.
ASKED = [
    ("red fox", None, None, [["red", "fox"]]),
    ("red fox -den", None, None, [["red", "fox"]]),
    ("red fox, den owl", None, "any", [["red", "fox"], ["den", "owl"]]),
    ("red fox, den owl, n7", None, None, [["red", "fox"], ["den", "owl"], "n7"]),
    (None, ["n0", "n9"], None, ["n0", "n9"]),
    (None, ["n0", "n3", "n5", "n8", "n9", "n11"], "all", ["n0", "n3", "n5", "n8", "n9", "n11"]),
]
OPTIONS = st.fixed_dictionaries(
    {"k": st.sampled_from([1, 3, 10, 25])},
    optional={
        "offset": st.sampled_from([2, 15]),
        "types": st.sampled_from(["A", ["B", "Hub"]]),
        "where": st.just("year >= 2010"),
        "damping": st.sampled_from([0.2, 0.85, 0.95]),
        "tolerance": st.just(1e-8),
        "diverse": st.just(True),
        "repulsion": st.just(3.0),
    },
)


def unmarked_scores(graph, request, parts, damping):
    has_den = np.array(["den" in name + text for name, text in dense.lines(graph)])
    excluded = has_den & ("-den" in (request.text or ""))
    matches_all = request.match == "all" or "n7" in parts
    count, scores = graph.node_count, []
    for part in parts:
        if isinstance(part, list):
            scores.append(dense.words_part(graph, part, damping, excluded)[2])
        elif matches_all:
            scores.append(dense.node_part(graph, graph.position(part), damping)[2])
        else:
            scores.append(dense.authority(graph, np.eye(count)[graph.position(part)], damping))
    weights = np.full(len(scores), (0.8 if request.meaning else 1) / len(scores))
    if request.meaning:
        base = np.bincount(graph.positions(request.meaning), list(request.meaning.values()), count)
        flows = dense.discounts(graph) if matches_all else 1
        scores.append(dense.part_score(graph, base / base.sum(), flows, damping))
        weights = np.r_[weights, 0.2]
    if matches_all:
        scores = [dense.nearness(graph, score, damping) for score in scores]
    return weights @ np.array(scores) * ~excluded


def with_effects(graph, scores, effects, damping):
    near = dense.authority(graph, np.bincount(*effects.near, graph.node_count), damping)
    gained = effects.by_text + effects.near_weight * near * effects.may_gain
    return effects.kept * (scores + gained) + effects.lifts


def best_path_probabilities(graph):
    lengths = np.full((graph.node_count,) * 2, np.inf)
    for source, target, _, probability in edge_rows(graph):
        shortest = min(lengths[source, target], -np.log(probability))
        lengths[source, target] = lengths[target, source] = shortest
    return np.exp(-csgraph.dijkstra(csgraph.csgraph_from_dense(lengths, np.inf)))


def assert_diverse(hits, first, truth, pinned):
    """Each pick has the greatest gain at its turn."""
    request, similar = hits.request, best_path_probabilities(hits.graph)
    pool = np.argsort(-truth, kind="stable")[: max(100, 10 * request.depth)]
    gains = truth * np.isin(np.arange(len(truth)), pool)
    for pick in first.positions:
        assert pick in pinned or gains[pick] >= gains.max() * (1 - 1e-6)
        gains *= (1 - similar[pick]) ** request.repulsion
    assert hits.ids == first.ids[request.offset :]


@settings(max_examples=2 * settings.default.max_examples)
@given(dense.graphs_with_hubs(), st.sampled_from(ASKED), OPTIONS, st.data())
def test_any_combination_of_options_gives_the_dense_solution(graph, asked, options, data):
    has_vectors, has_profile, has_marks, in_a_batch = (data.draw(st.booleans()) for _ in range(4))
    query, seeds, match, parts = asked
    request = SearchRequest.of(query, seeds, match=match, **options)
    if has_vectors:
        request = replace(request, meaning={"n20": 3.0, "n4": 1.0, "n33": 0.5})
    if has_profile:
        rates = whyrank.Rates(
            graph.schema, graph.rates.as_array() * np.linspace(0.3, 1, len(graph.rates))
        )
        graph = graph.with_rates(rates).with_profile(Profile("mine", tuning=Tuning(0.7, 0.6)))
    relevant = irrelevant = []
    if has_marks and len(before := answer(graph, replace(request, k=9, offset=0))) == 9:
        relevant, irrelevant = before.positions[[3, 8]], before.positions[[0]]
        judgement = judge(before, [before[3], before[8]], before[0])
        judgement = replace(judgement, options=FeedbackOptions(method="gradient"))
        graph = graph.with_profile(replace(graph.profile, judgements=(judgement,)))

    if in_a_batch:
        planned = [plan(request, read(graph, request), selected(graph, request))] * 5
        *_, hits = results_of(planned)
    else:
        hits = answer(graph, request)

    is_linear = not (query or match or has_vectors)
    usual = (0.7 if is_linear else 0.6) if has_profile else (0.85 if is_linear else 0.5)
    damping = options.get("damping", usual)
    truth = unmarked = unmarked_scores(graph, request, parts, damping)
    if len(relevant):
        truth = with_effects(graph, unmarked, hits.scoring.effects, damping)
        leaders = relevant[request.offset : request.depth].tolist()
        assert hits.positions[: len(leaders)].tolist() == leaders
        assert irrelevant[0] not in hits.positions
    years = np.array([dense.year_of(id_) for id_ in graph.nodes.ids])
    listed = truth * graph.of_types(hits.settings["types"]) * (years >= 2010 * bool(request.where))
    found = listed[hits.positions]
    assert (np.abs(hits.scores - found) <= np.minimum(1e-3 * found, 1e-6) + 2e-6 * found).all()
    if request.diverse:
        first = answer(graph, replace(request, offset=0, k=request.depth))
        assert_diverse(hits, first, listed, relevant)
    else:
        best = np.sort(listed[listed > 0])[::-1][request.offset : request.depth]
        assert found == pytest.approx(best, rel=1e-5)
    assert np.abs(hits.all_scores - truth).sum() <= 1e-7

    kept = hits.scoring.effects.kept if len(relevant) else np.ones(len(truth))
    for node, reason in zip(
        hits.positions[:2], reasons(hits, hits.positions[:2], by_part=True), strict=True
    ):
        assert len(reason.parts) == len(parts) + has_vectors
        assert sum(reason.parts) == pytest.approx(kept[node] * unmarked[node], rel=2e-3, abs=2e-6)
        why = whyrank.explain(hits, graph.nodes.ids[node], radius=1, k=1)
        assert why.score == pytest.approx(truth[node], rel=2e-3, abs=2e-6)


def test_each_stage_runs_alone(paper):
    request = SearchRequest.of("olap", types="Paper", k=1, offset=1)
    base = read(paper, request)
    assert paper.nodes.ids.take(base.merged().nodes) == ["P1", "P4"]
    planned = plan(request, base, selected(paper, request))
    assert (planned.scoring.damping, planned.listed.sum()) == (0.85, 4)
    [solved] = solve([planned])
    assert paper.nodes.ids.take(solved.best.positions) == ["P1", "P7"]
    assert paper.nodes.ids.take(rank(planned, solved).positions) == ["P7"]


def test_a_later_page_keeps_its_ranks(paper):
    hits = whyrank.search(paper, "olap", k=2, offset=2)
    assert hits.ids == whyrank.search(paper, "olap").ids[2:4]
    assert whyrank.explain(hits, hits[1]).rank == 4
    assert whyrank.search(paper, "olap", offset=99).notes == ("The list ends at result 7.",)
    second = whyrank.search(paper, "olap", diverse=True, k=2, offset=2)
    assert whyrank.explain(second, second[0]).rank == 3
    assert whyrank.feedback(second, irrelevant=second[1]).earlier_ranks()[0] == 1


def test_feedback_keeps_the_nodes_that_are_close_in_meaning(paper):
    hits = answer(paper, replace(SearchRequest.of("zebra"), meaning={"P6": 1.0, "gone": 2.0}))
    after = whyrank.feedback(hits, "P7").after
    assert after.ids[:2] == ["P7", "P6"]


@pytest.mark.parametrize(
    "option", [{"k": 5.0}, {"k": "5"}, {"offset": 1.5}, {"damping": "low"}, {"types": 5}]
)
def test_an_option_of_the_wrong_type_is_named(paper, option):
    with pytest.raises(whyrank.UsageError, match=repr(*option.values())):
        whyrank.search(paper, "olap", **option)


def test_the_weights_of_seeds_may_be_huge(paper):
    hits = whyrank.search(paper, seeds={"P1": 1e308, "P4": 1e308})
    assert hits.all_scores == pytest.approx(whyrank.search(paper, seeds=["P1", "P4"]).all_scores)


def test_a_seeds_weight_counts_against_the_words_where_all_must_match(paper):
    parts = whyrank.search(paper, "olap", seeds={"P6": 3}, match="all").reading["parts"]
    assert [part["weight"] for part in parts] == [0.25, 0.75]
