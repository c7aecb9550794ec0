import pytest

import whyrank
from tests.support import content
from whyrank.queries.connection import Connection
from whyrank.queries.read import extraction


@pytest.fixture
def extractions(monkeypatch):
    made, whole = [], extraction.whole
    monkeypatch.setattr(extraction, "whole", lambda *args: made.append(args) or whole(*args))
    return made


def test_around_matches_the_same_part_of_the_files(stored, paper):
    assert content(stored.graph(around="R. Agrawal", hops=1)) == content(paper.around("A5", 1))


def test_our_own_writes_do_not_cost_an_export(stored, extractions):
    hits = whyrank.search(stored.graph(), "olap")
    for name in ("never_seen_before", "never_seen_before", "another_new_key"):
        stored.write(hits, name)
    stored.set_rates({"CITES": {"forward": 0.5}})
    assert stored.graph().rates.to_list()[2]["forward"] == 0.5
    assert len(extractions) == 1


def test_edits_in_cypher_reach_the_next_search(stored, cypher, extractions):
    stored.graph()
    cypher("MATCH (p {id: 'P6'}) SET p.name = 'Zebras', p:Favourite")
    assert whyrank.search(stored.graph(), "zebra")[0][:2] == ("P6", "Paper")
    cypher(
        "MATCH (p {id: 'P7'}), (a {id: 'A5'}) CREATE (p)-[:BY]->(a), (p)-[:SEEN_BY]->(:Outsider)"
    )
    assert stored.graph().edge_count == 10
    assert len(extractions) == 3


def test_an_edit_during_our_write_is_not_carried_over(stored, cypher, monkeypatch):
    hits, transact = whyrank.search(stored.graph(), "olap"), Connection.transact

    def with_an_edit(self, *statements):
        if len(statements) > 1:
            cypher("MATCH (p {id: 'P6'}) SET p.name = 'Zebras'")
        return transact(self, *statements)

    monkeypatch.setattr(Connection, "transact", with_an_edit)
    stored.write(hits, "score")
    assert stored.graph().node("P6").name == "Zebras"


def test_a_damaged_cache_is_rebuilt(stored, paper, home):
    stored.graph()
    for path in home.glob("cache/*/*.arrays"):
        path.unlink()
        path.write_bytes(b"damaged")
    assert content(stored.graph()) == content(paper)


def test_a_server_without_the_id_function(stored, paper, monkeypatch):
    run = Connection.run

    def without_id(self, text, **parameters):
        return run(self, text.replace(" id(", " gone(").replace("(id(", "(gone("), **parameters)

    monkeypatch.setattr(Connection, "run", without_id)
    assert content(stored.graph()) == content(paper)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (
            "MATCH ({id: 'P1'})-[e:CITES]->() SET e.probability = 3",
            "P1 to P7 has the probability 3",
        ),
        ("MATCH ({id: 'P1'})-[e:CITES]->() SET e.probability = 'high'", "probability 'high'"),
    ],
)
def test_edits_that_break_the_model_are_named(stored, cypher, edit, message):
    cypher(edit)
    with pytest.raises(whyrank.DatabaseError, match=message):
        stored.graph()


def test_synonyms_survive_the_database_frames_and_exports(db, write, tmp_path):
    path = write(
        "n.csv", "id,name,about,aliases\na,Seizure,Sudden,Fits|Attack\nb,Fits of rage,Long,\n"
    )
    db.load(path, graph="g")
    graph = whyrank.read(path)
    assert content(db.graph()) == content(graph)
    whyrank.export(graph, tmp_path / "out.graphml")
    copies = whyrank.read(tmp_path / "out.graphml"), whyrank.Graph.from_frames(*graph.to_frames())
    for copy in (db.graph(), *copies):
        assert whyrank.search(copy, "fits").reading["parts"][0]["kind"] == "synonym"
        assert list(whyrank.search(copy, "fits")) == list(whyrank.search(graph, "fits"))
