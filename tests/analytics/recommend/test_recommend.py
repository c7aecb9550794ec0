import math
import re

import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import whyrank
from tests.support import edge_rows, graph_of, graphs, tastes
from whyrank.graph.profile import Profile
from whyrank.graph.route_model import Prior, RouteModel, Scorer, Term, Weighting

EDGES, NODES = tastes()
LIKES = {(user, film) for user, film, kind in EDGES if kind == "LIKES"}


@pytest.fixture(scope="module")
def films():
    nodes = pd.DataFrame([*NODES, ("new", "User"), ("alone", "User")], columns=["id", "type"])
    edges = pd.DataFrame(
        [*EDGES, ("new", "town1", "LIVES_IN")], columns=["source", "target", "type"]
    )
    return whyrank.Graph.from_frames(nodes.assign(year=range(len(nodes))), edges)


def test_the_unseen_films_of_a_taste_come_first_and_the_reasons_are_true(films):
    hits = whyrank.recommend(films, "u2-3", "LIKES", k=0)
    unseen = {f"f2-{at}" for at in range(12)} - {film for user, film in LIKES if user == "u2-3"}
    assert set(hits.ids[: len(unseen)]) == unseen
    assert len(hits) == 24 + len(unseen)
    said = [
        re.fullmatch(r"because “u2-3” liked (.*), as did (\d+) users? that liked this", r)
        for r in hits.reasons
    ]
    assert any(said)
    for film, match in ((f, m) for f, m in zip(hits.ids, said, strict=True) if m):
        named = re.findall("“(.*?)”", match[1])
        assert all(("u2-3", each) in LIKES for each in named)
        assert int(match[2]) == sum(all((u, f) in LIKES for f in [film, *named]) for u, _ in NODES)


def test_a_newcomer_is_answered_from_other_edges_and_a_stranger_by_popularity(films):
    new, alone = whyrank.recommend_many(films, ["new", "alone"], "LIKES", k=5)
    assert {id_[:2] for id_ in new.ids} == {"f1"}
    assert "living in" in new.reasons[0]
    assert not new.notes
    fans = pd.Series([film for _, film in LIKES]).value_counts()
    assert fans[alone.ids].tolist() == fans.tolist()[:5]
    assert alone.reasons[0] == (
        f"no route speaks for it; this film has {fans.iloc[0]} incoming LIKES edges"
    )
    assert alone.notes == ("alone has no edges, so these are the most popular.",)


def test_the_direction_follows_the_node(films):
    assert {hit.type for hit in whyrank.recommend(films, "f0-0", "LIKES")} == {"User"}
    with pytest.raises(whyrank.UsageError, match=r"No Film is the source .* from User to Film"):
        whyrank.recommend(films, "f0-0", "LIKES", reverse=False)
    with pytest.raises(whyrank.UsageError, match="It has: LIKES, LIVES_IN"):
        whyrank.recommend(films, "u0-0", "LOVES")


def test_conditions_filter_the_list_and_diversity_keeps_the_scores(films):
    whole = whyrank.recommend(films, "u0-0", "LIKES", k=0, show="year")
    late = [hit for hit, shown in zip(whole, whole.shown, strict=True) if shown["year"] > 8]
    assert list(whyrank.recommend(films, "u0-0", "LIKES", k=5, where="year > 8")) == late[:5]
    assert "year > 999" in whyrank.recommend(films, "u0-0", "LIKES", where="year > 999").notes[0]
    spread = whyrank.recommend(films, "u0-0", "LIKES", k=4, diverse=True, repulsion=200)
    assert set(spread) < set(whole)
    assert spread[0] == whole[0]
    assert spread.ids != whole.ids[:4]


def test_many_lists_are_those_asked_one_by_one(films):
    nodes = [id_ for id_, kind in NODES if kind != "Town"][::-1]
    for node, hits in zip(nodes, whyrank.recommend_many(films, nodes, "LIKES", k=2), strict=True):
        assert list(hits) == whyrank.recommend(films, node, "LIKES", k=0)[:2]


@settings(max_examples=25)
@given(graphs(most_edges=40), st.data())
def test_any_graph_gets_new_partners_whose_scores_split_exactly(graph, data):
    assume(graph.edge_count)
    source, _, edge, _ = data.draw(st.sampled_from(edge_rows(graph)))
    hits = whyrank.recommend(graph, graph.nodes.ids[source], edge.type, k=0)
    pairs = {(s, t) for s, t, kind, _ in edge_rows(graph) if kind.type == edge.type}
    pairs |= {(t, s) for s, t in pairs if edge.type == "SYM"}
    assert not {(source, end) for end in hits.positions.tolist()} & {*pairs, (source, source)}
    assert hits.scores.tolist() == sorted(hits.scores, reverse=True)
    for rank, hit in enumerate(hits, 1):
        why = whyrank.explain(hits, hit, k=0)
        assert (why.score, why.rank, why.reason) == (hit.score, rank, hits.reasons[rank - 1])
        assert math.fsum(r.contribution for r in why.routes) == pytest.approx(hit.score, rel=1e-12)
        flowed = sum(route.contribution for route in why.routes if route.steps)
        assert sum(source.contribution for source in why.sources) == pytest.approx(flowed)
        assert len(why.paths) == 1000 or sum(p.contribution for p in why.paths) == pytest.approx(
            flowed
        )


def test_what_cannot_be_recommended_has_no_explanation(films):
    user, film = min(LIKES)
    hits = whyrank.recommend(films, user, "LIKES")
    for node, cause in (film, "LIKES already"), ("town0", "no candidate"):
        with pytest.raises(whyrank.UsageError, match=cause):
            whyrank.explain(hits, node)


def test_a_walk_that_returns_to_the_result_counts_for_its_way_there():
    edges = [("ann", "heat", "SAW"), ("bob", "heat", "SAW"), ("bob", "ran", "LIKES")]
    graph = graph_of(edges, [("ann", "User"), ("bob", "User"), ("heat", "Film"), ("ran", "Film")])
    likes, _, saw, seen_by = graph.schema.channels
    scorer = Scorer((Term((saw, seen_by, saw), Weighting()),), Prior())
    model = RouteModel((likes,), scorer, scorer, None, 0)
    hits = whyrank.recommend(graph.with_profile(Profile(routes=(model,))), "ann", "LIKES")
    assert hits.reasons[0] == "because this film is linked ←SAW– “ann”"
    [path] = whyrank.explain(hits, "heat").paths
    assert (path.steps, path.contribution) == ((saw,), pytest.approx(hits[0].score))
