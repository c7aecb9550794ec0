import numpy as np
import pytest
from hypothesis import assume, given
from whyrank.analytics.feedback.sensitivity import Sensitivity

import whyrank
from benchmarks.feedback import JUDGED, UNSEEN
from benchmarks.simulated_user import SimulatedUser, with_equal_rates
from tests.support import DATA_CUBE, graphs
from whyrank.analytics.feedback.feedback import judge
from whyrank.analytics.feedback.learning import OFFSET, Objective


def differences(function, point, step=1e-6):
    nudges = step * np.eye(len(point))
    return [(function(point + nudge) - function(point - nudge)) / (2 * step) for nudge in nudges]


@given(graphs())
def test_one_backward_solve_gives_the_gradient_of_any_linear_loss(graph):
    assume(len(graph.rates))
    random = np.random.default_rng(0)
    bases, weights = random.random((2, 11, graph.node_count))
    sensitivity, rates = Sensitivity(graph, bases, 0.85, 1e-14), 0.9 * graph.rates.as_array()
    expected = differences(lambda at: (sensitivity.scores(at) * weights).sum(), rates)
    sensitivity.scores(rates)
    assert sensitivity.gradient(weights) == pytest.approx(expected, rel=1e-5, abs=1e-6)


def test_the_whole_objective_agrees_with_finite_differences(dblp):
    graph = with_equal_rates(dblp, 0.2)
    pages = [whyrank.search(graph, query) for query in ("olap", "locking")]
    judgements = [judge(hits, hits.ids[3:8:2], hits.ids[:1]) for hits in pages]
    objective = Objective(graph, judgements, dblp.rates, precision=1e-13)
    point = np.log(graph.rates.as_array() + OFFSET)
    expected = differences(lambda at: objective(at, 10)[0], point)
    assert objective(point, 10)[1] == pytest.approx(expected, rel=1e-4)


def test_hidden_rates_are_learned_for_unseen_queries(dblp):
    user, start = SimulatedUser(dblp), with_equal_rates(dblp, 0.25)
    overlaps = [user.overlap(graph, UNSEEN) for graph in user.teach(start, JUDGED, 3)]
    assert user.overlap(start, UNSEEN) < 0.4
    assert overlaps[0] >= 0.8
    assert overlaps[2] >= 0.9


def test_marks_move_results_both_ways_and_accumulate(dblp):
    hits, cube = whyrank.search(dblp, "olap"), dblp.position(DATA_CUBE)
    raised = whyrank.feedback(hits, DATA_CUBE)
    assert raised.after.rank_of(cube) < hits.rank_of(cube)
    assert DATA_CUBE not in whyrank.feedback(hits, irrelevant=DATA_CUBE).after.ids
    later = whyrank.search(raised.graph, "locking")
    assert len(whyrank.feedback(later, later.ids[1]).graph.profile.judgements) == 2
    assert raised.to_frame().set_index("id").earlier_rank[DATA_CUBE] == 9


@given(graphs())
def test_learned_rates_always_converge(graph):
    changed = whyrank.feedback(whyrank.search(graph, seeds="n0", k=3), "n1", "n0")
    assert max(changed.rates.outgoing().values()) <= 1 + 1e-9


def test_the_gradient_follows_the_meaning_of_each_query(paper):
    graph = with_equal_rates(paper, 0.2)
    pages = [
        whyrank.search(graph, q, k=4) for q in ("olap", "olap cube -range", "icde, R. Agrawal")
    ]
    objective = Objective(graph, [judge(hits, hits.ids[2]) for hits in pages], paper.rates, 1e-13)
    judged = [scoring for searches in objective.searches for scoring, _ in searches.judged]
    assert [s.base.reading for s in judged] == [hits.base.reading for hits in pages]
    point = np.log(graph.rates.as_array() + OFFSET)
    expected = differences(lambda at: objective(at, 10)[0], point)
    assert objective(point, 10)[1] == pytest.approx(expected, rel=1e-4)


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
