from itertools import islice

import pytest

import whyrank
from tests.database.clubs import club_files
from tests.support import content
from whyrank.analytics.recommend.evidence import RouteEvidence
from whyrank.database import writing_lists
from whyrank.queries.read import extraction

WRITTEN = """
MATCH (node)-[r:_WHYRANK_PREDICTED {name: $name}]->(other) WITH node, r, other ORDER BY r.rank
RETURN node.id AS id, collect([other.id, r.rank, r.score]) AS list
"""


@pytest.fixture
def clubs(db, write, monkeypatch):
    monkeypatch.setattr(writing_lists, "EDGES_AT_ONCE", 40)
    db.load(*club_files(write), graph="clubs")
    return db


@pytest.fixture
def written(cypher):
    return lambda name="top": {row["id"]: row["list"] for row in cypher(WRITTEN, name=name)}


def top(graph, k, nodes=None, **options):
    return whyrank.recommend_many(graph, nodes, "LIKES", k=k, **options)


def rows(lists):
    return {h.node.id: [[hit.id, at, hit.score] for at, hit in enumerate(h, 1)] for h in lists}


def test_a_write_replaces_the_last_and_one_cut_off_says_so(clubs, written, monkeypatch):
    def cut_off():
        yield from islice(top(graph, 4), 10)
        raise KeyboardInterrupt

    def state():
        return [(each["edges"], each["complete"]) for each in clubs.graphs()[0]["overlays"]][-1]

    graph = clubs.graph()
    monkeypatch.setattr(RouteEvidence, "reasons", lambda *_: pytest.fail("Nobody asked."))
    monkeypatch.setattr(extraction, "whole", lambda *_: pytest.fail("It was read again."))
    clubs.write(top(graph, 1), "other")
    assert clubs.write(top(clubs.graph(), 3), "top") == 90
    assert (written(), state()) == (rows(top(graph, 3)), (90, True))
    with pytest.raises(KeyboardInterrupt):
        clubs.write(cut_off(), "top")
    assert written() == rows(top(graph, 3)) | rows(islice(top(graph, 4), 8))
    assert state() == (32, False)
    for refused in [], ["u1"], [*top(graph, 1, ["u1"]), *top(graph, 2, ["u1"])]:
        with pytest.raises(whyrank.UsageError):
            clubs.write(refused, "top")
    assert state() == (32, False)
    assert clubs.write(top(graph, 2, ["f1", "u1", "f1"]), "top") == 4
    assert (written(), state()) == (rows(top(graph, 2, ["f1", "u1"])), (4, True))
    assert written("other") == rows(top(graph, 1))


def test_a_write_stops_once_another_has_taken_its_name(clubs, cypher, written):
    def overtaken():
        yield from islice(lists := top(clubs.graph(), 3), 10)
        cypher("MATCH (o:_WhyrankOverlay) SET o.generation = 'later'")
        yield from lists

    with pytest.raises(whyrank.DatabaseError, match="meanwhile"):
        clubs.write(overtaken(), "top")
    assert len(written()) == 10


def test_lists_leave_an_attached_graph_as_it_was(db, cli, cypher, tmp_path):
    cypher(
        "UNWIND range(0, 59) AS at MERGE (u:User {name: 'u' + at % 12}) "
        "MERGE (f:Film {title: 'f' + at % 11}) MERGE (u)-[:LIKES]->(f)"
    )
    db.attach("own")
    before, count = content(db.graph()), "MATCH ()-[r]->() RETURN count(r) AS edges"
    asked = "--all", "LIKES", "--reverse", "-k", 2, "--reasons"
    done = cli("recommend", *asked, "--write", 'a"b', "--json").json
    assert done["edges"] == len(cypher(done["cypher"])) == 22
    [edge] = cypher("MATCH (:Film)-[r]->(:User) RETURN properties(r) AS r LIMIT 1")
    assert (edge["r"]["type"], edge["r"]["direction"]) == ("LIKES", "backward")
    assert edge["r"]["reason"].startswith("because")
    assert content(db.refresh()) == before
    assert db.graph().with_caveats() == ()
    assert db.attach("own", fresh=True)["edges"] == {"LIKES": 60}
    db.export(tmp_path / "own.graphml")
    assert whyrank.read(tmp_path / "own.graphml").edge_count == 60
    db.drop("own")
    assert cypher(count) == [{"edges": 60}]


def test_one_list_is_scores_that_can_be_refreshed(clubs, cypher):
    def lists():
        asked = {"k": 3, "where": "year > 2005"}
        return {
            "next": whyrank.recommend(clubs.graph(), "u1", "LIKES", seed=2, **asked),
            "alike": whyrank.similar(clubs.graph(), "f1", **asked),
        }

    for name, hits in (before := lists()).items():
        clubs.write(hits, name)
    cypher("MATCH (f {id: $id}) DETACH DELETE f", id=before["next"][0].id)
    assert [each["outdated"] for each in clubs.scores()] == [True, True]
    assert clubs.refresh_scores() == {"next": 3, "alike": 3}
    for name, hits in lists().items():
        stored = cypher(f"MATCH (f) WHERE f.{name} > 0 RETURN f.id AS id, f.{name} AS score")
        assert {row["id"]: row["score"] for row in stored} == {hit.id: hit.score for hit in hits}
