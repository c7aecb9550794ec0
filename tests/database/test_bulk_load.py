import pytest

import whyrank
from tests.support import data_file
from whyrank.database import bulk_load
from whyrank.local_neo4j import importer

NODES = """id,type,name,year,weight,about
007,Odd `Type`: x,"Say ""hi"", \\",1999,1e-7,"two
lines"
NA,Gene,,,2.5,\\u0060 é 名
"""
EDGES = "source,target,type,probability,note\n007,NA,A:B,0.1,why\nNA,NA,R,,\n"


@pytest.fixture
def always(monkeypatch, cypher):
    monkeypatch.setattr(bulk_load, "LEAST_RECORDS", 0)
    for kind in ("CONSTRAINT", "INDEX"):  # Other tests leave some.
        listing = f"SHOW {kind} WHERE type <> 'LOOKUP' AND NOT name STARTS WITH 'whyrank'"
        for row in cypher(listing):
            cypher(f"DROP {kind} `{row['name']}`")


def everything(cypher, label):
    nodes = cypher(
        f"MATCH (n:{label}) RETURN properties(n) AS p, labels(n) AS labels ORDER BY n.id"
    )
    edges = cypher(
        f"MATCH (n:{label})-[e]->(m) RETURN n.id, m.id, type(e) AS type, properties(e) "
        "ORDER BY n.id, m.id, type"
    )
    return [(row["p"], set(row["labels"]) - {label}) for row in nodes], edges


def test_the_importer_stores_what_bolt_stores(db, server, cypher, write, always):
    files = [write("n.csv", NODES), write("e.csv", EDGES), data_file("dblp/excerpt-2025.xml")]
    before = server.running().pid
    db.load(*files, graph="a")
    after = server.running().pid
    db.load(*files, graph="b")
    assert before != after == server.running().pid
    assert everything(cypher, "Graph_a") == everything(cypher, "Graph_b")
    assert not db.load(*files, graph="a").changed
    assert whyrank.search(db.graph("a"), "hi")


@pytest.mark.parametrize("own", ["CREATE (:Mine)", "CREATE INDEX mine FOR (n:Mine) ON (n.x)"])
def test_it_is_not_used_where_the_user_has_anything(db, server, cypher, paper_files, always, own):
    cypher(own)
    before = server.running().pid
    db.load(*paper_files, graph="paper")
    assert server.running().pid == before


def test_a_write_after_the_last_check_is_not_lost(
    db, server, cypher, paper_files, always, monkeypatch
):
    end = server.__class__._end
    monkeypatch.setattr(type(server), "_end", lambda *a: cypher("CREATE (:Late)") or end(*a))
    db.load(*paper_files, graph="paper")
    monkeypatch.undo()
    assert cypher("MATCH (n:Late) RETURN count(n) AS n") == [{"n": 1}]
    assert db.graph().node_count == 7


def test_an_interrupted_swap_is_finished(tmp_path):
    for part in (
        "data/databases/neo4j/new",
        "data/transactions/neo4j/old",
        "imported/transactions/neo4j/new",
    ):
        (tmp_path / part).mkdir(parents=True)
    importer.finish(tmp_path)
    assert [path.name for path in tmp_path.glob("*/*/neo4j/*")] == ["new", "new"]
