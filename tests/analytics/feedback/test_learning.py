import numpy as np
import pytest
from hypothesis import assume, given

import whyrank
from benchmarks import marks as benchmark
from benchmarks.feedback import JUDGED, UNSEEN
from benchmarks.simulated_user import SimulatedUser, with_equal_rates
from tests import dense
from tests.support import DATA_CUBE, graph_of, graphs, judged_collection, wide_frames, wide_graph
from whyrank.analytics.feedback import learning
from whyrank.analytics.feedback.feedback import judge
from whyrank.analytics.feedback.local_model import MOST_CHANNELS, local_model, rate_space
from whyrank.analytics.feedback.wording import change_in_words
from whyrank.analytics.shared.solver.flow import flow_of
from whyrank.analytics.shared.solver.slopes import with_slopes


def differences(function, point, step=1e-6):
    nudges = step * np.eye(len(point))
    return np.array([(function(point + nudge) - function(point)) / step for nudge in nudges])


def check_slopes(graph):
    base, rates = np.random.default_rng(0).random(graph.node_count), graph.rates.as_array()
    own = np.arange(graph.node_count), 0.15 * base
    found = with_slopes(
        flow_of(graph, 0.85), [own], [0.85], np.arange(len(rates)), np.ones(len(rates)), 1e-6
    )
    found = found[graph.adjacency.places]

    def authority(at):
        return dense.authority(graph.with_rates(whyrank.Rates(graph.schema, at)), base, 0.85)

    assert found[:, 0] == pytest.approx(authority(rates), abs=1e-4)
    assert found[:, 1:] == pytest.approx(differences(authority, rates).T, rel=1e-3, abs=1e-3)


@given(graphs())
def test_the_slopes_of_authority_agree_with_dense_solves_even_at_a_rate_of_0(graph):
    assume(len(graph.rates))
    check_slopes(graph.with_rates(whyrank.Rates(graph.schema, 0.9 * graph.rates.as_array())))


def test_slopes_for_more_channels_than_a_row_has_lanes():
    graph = graph_of([(f"n{at % 5}", f"n{at * 3 % 7}", f"R{at}", None) for at in range(17)])
    check_slopes(with_equal_rates(graph, 0.025))


def test_slopes_where_nodes_are_scaled_down_to_pass_on_1():
    check_slopes(with_equal_rates(wide_graph(count=40), 0.15))


def test_marks_on_a_wide_schema_teach_the_kind_of_edge_that_they_follow():
    nodes, edges = wide_frames(400, 2000)
    for at in range(12):
        for other in range(4):
            edges.loc[-4 * at - other - 1] = f"n{10 + at}", f"n{100 + 4 * at + other}", "LIKED", 1
    start = graph = whyrank.Graph.from_frames(nodes, edges)

    def liked(at):
        return {f"n{100 + 4 * at + other}" for other in range(4)}

    def found(graph):
        return sum(len(liked(at) & {*search(graph, at).ids[:5]}) for at in range(6, 12))

    def search(graph, at):
        return whyrank.search(graph, seeds=f"n{10 + at}", k=20)

    for at in range(6):
        before, graph = graph, whyrank.feedback(search(graph, at), liked(at)).graph
        assert (before.rates.as_array() != graph.rates.as_array()).sum() <= MOST_CHANNELS
    assert found(start) < 6 < 18 < found(graph)
    assert graph.rates.outgoing()["Item"] > 50
    assert graph.rates.outgoing()["Tag"] <= 1


def test_the_structure_rule_keeps_the_sum_of_a_wide_type():
    graph = wide_graph()
    hits = whyrank.search(graph, seeds="n20")
    rates = whyrank.feedback(hits, hits.ids[3], method="structure").rates
    assert rates != graph.rates
    assert rates.outgoing()["Item"] == pytest.approx(graph.rates.outgoing()["Item"])


@pytest.mark.parametrize("query", ["olap", "olap cube -range", "icde, R. Agrawal"])
def test_a_model_follows_the_meaning_of_its_query(paper, query):
    graph = with_equal_rates(paper, 0.2)
    hits = whyrank.search(graph, query, k=4)
    space = rate_space(graph, [])
    model = local_model(hits.scoring, space, hits.positions, graph.of_types([]), 0)
    assert np.exp(model.logs) == pytest.approx(hits.all_scores[model.nodes], rel=0.02)

    def logs(point):
        rates = space.rates(point)
        return np.log(whyrank.search(graph, query, rates=rates).all_scores[model.nodes])

    assert model.slopes == pytest.approx(differences(logs, space.point_of(graph.rates)).T, abs=0.03)


def test_the_objective_agrees_with_finite_differences(paper):
    graph = with_equal_rates(paper, 0.2)
    pages = [whyrank.search(graph, query, k=3) for query in ("olap", "icde")]
    judged = learning._latest(graph, [[judge(hits, hits.ids[2], hits.ids[0])] for hits in pages])
    space = rate_space(graph, [])
    objective = learning.Objective(
        [learning.modelled(space, j) for j in judged], space, paper.rates
    )
    expected = differences(lambda at: objective(at, 8)[0], objective.now)
    assert objective(objective.now, 8)[1] == pytest.approx(expected, rel=1e-3, abs=1e-3)


def test_a_mark_is_taken_back_only_by_someone_who_repeats_the_others(paper):
    hits = whyrank.search(paper, "olap", k=4)
    a, b, c, _ = hits.ids

    def relevant(*rounds):
        verdict = learning.verdict_of(paper, [judge(hits, marks) for marks in rounds])
        return set(paper.nodes.ids.take(verdict.relevant))

    assert relevant([a, b], [c]) == {a, b, c}
    assert relevant([a, b], [a, c]) == {a, c}


def test_hidden_rates_are_learned_for_unseen_queries(dblp):
    user, start = SimulatedUser(dblp), with_equal_rates(dblp, 0.25)
    overlaps = [user.overlap(graph, UNSEEN) for graph in user.teach(start, JUDGED, 3)]
    assert user.overlap(start, UNSEEN) < 0.4
    assert overlaps[0] >= 0.8
    assert overlaps[2] >= 0.9


def test_one_click_moves_its_results_and_hardly_the_rates(dblp):
    hits = whyrank.search(dblp, "olap")
    changed = whyrank.feedback(hits, DATA_CUBE, hits.ids[0])
    assert changed.to_frame().set_index("id").earlier_rank.to_dict()[DATA_CUBE] == 9
    assert changed.after.ids[0] == DATA_CUBE
    assert len({*hits.ids} & {*changed.after.ids}) >= 6
    assert changed.rates.as_array() == pytest.approx(dblp.rates.as_array(), abs=0.02)
    assert changed.learned == "Other queries hardly change."


def test_clicks_at_random_teach_little(dblp):
    graph, random = dblp, np.random.default_rng(0)
    for query in JUDGED + UNSEEN:
        hits = whyrank.search(graph, query)
        graph = whyrank.feedback(hits, *random.choice(hits.ids, 2, replace=False)).graph
    assert len(graph.profile.judgements) == 13
    assert graph.rates.as_array() == pytest.approx(dblp.rates.as_array(), abs=0.05)


@pytest.mark.slow
def test_clicks_on_real_labels_cost_other_queries_little():
    assert min(benchmark.other_queries(judged_collection("references"), 2)) >= 0.97


def test_a_call_models_only_the_latest_queries(paper, monkeypatch):
    graph, modelled = paper, []
    for weight in range(1, 20):
        graph = whyrank.feedback(whyrank.search(graph, {"olap": weight}), "P6").graph
    real = learning.modelled
    monkeypatch.setattr(learning, "modelled", lambda *one: modelled.append(one) or real(*one))
    whyrank.feedback(whyrank.search(graph, "cube"), "P6")
    assert len(modelled) == learning.WINDOW


def test_a_click_leaves_what_the_papers_rule_has_taught(paper):
    ruled = whyrank.feedback(whyrank.search(paper, "olap"), "P6", method="structure").graph
    clicked = whyrank.feedback(whyrank.search(ruled, "cube"), "P7").graph
    assert clicked.profile.start == dict(ruled.rates) != dict(paper.rates)


def test_a_change_is_put_into_words(paper):
    def words(changes):
        return change_in_words(paper.rates, paper.rates.updated(changes), {"Paper"})

    assert words({"CITES": {"forward": 0.8}, "BY": {"forward": 0.1, "backward": 0.05}}) == (
        "citations count more; shared authors and links from papers to authors count less"
    )
    assert words({"CONTAINS": {"forward": 0.5}}) == "shared editions count more"
    assert words({"CITES": {"forward": 0.695}}) == ""


@given(graphs())
def test_learned_rates_always_converge(graph):
    changed = whyrank.feedback(whyrank.search(graph, seeds="n0", k=3), "n1", "n0")
    assert max(changed.rates.outgoing().values()) <= 1 + 1e-9


@pytest.mark.parametrize("method", ["gradient", "structure", "content", "both"])
@pytest.mark.parametrize(
    "query", ["olap", '"data cube" olap -range', "icde, R. Agrawal", "Data Cube"]
)
def test_saved_feedback_keeps_the_meaning_of_the_query(stored, method, query):
    hits = whyrank.search(stored.graph(), query)
    after = stored.save_feedback(whyrank.feedback(hits, "P7", method=method)).after
    for key in ("match", "excluded"):
        assert after.reading[key] == hits.reading[key]
    assert after.settings["damping"] == hits.settings["damping"]
    assert after.reading["parts"][0]["nodes"] == hits.reading["parts"][0]["nodes"]
    assert after.settings["query"].keys() >= hits.settings["query"].keys()
    again = whyrank.search(stored.graph(), query)
    assert (again.ids, list(again.scores)) == (after.ids, pytest.approx(after.scores))


def test_a_profile_remembers_marks_until_it_is_reset(stored):
    def best(**profile):
        return whyrank.search(stored.graph(**profile), "olap").ids

    before = best()
    for marks in {"irrelevant": before[0]}, {"relevant": before[-1]}:
        hits = whyrank.search(stored.graph(profile="me", new_profile=True), "olap")
        stored.save_feedback(whyrank.feedback(hits, **marks))
    assert best() == before
    assert (best(profile="me")[0], before[0] in best(profile="me")) == (before[-1], False)
    stored.restore_rates(1, profile="me")
    assert best(profile="me")[0] == before[1]
    stored.set_rates(None, profile="me")
    assert best(profile="me") == before
