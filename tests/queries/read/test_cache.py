import re
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

import neo4j
import pytest

import whyrank
from tests.support import content
from whyrank.graph import saving
from whyrank.graph.arrays import files
from whyrank.queries.read import extraction


@pytest.mark.parametrize(
    "edit",
    [
        "MATCH ({id: 'P4'})-[e:CITES]->({id: 'P6'}) SET e.probability = 0.1",
        "MATCH (a {id: 'P4'})-[e:CITES]->({id: 'P6'}), (b {id: 'P1'}) "
        "DELETE e CREATE (a)-[:CITES]->(b)",
    ],
)
def test_an_edit_that_keeps_every_count_reaches_the_next_search(stored, cypher, edit):
    before = {hit.id: hit.score for hit in whyrank.search(stored.graph(), "olap")}
    cypher(edit)
    assert {h.id: h.score for h in whyrank.search(stored.graph(), "olap")}["P6"] < before[
        "P6"
    ] / 1.5


def test_one_flipped_bit_anywhere_in_the_cache_is_noticed(stored, paper, home):
    stored.refresh()
    path = max(home.glob("cache/*/*.arrays"), key=lambda path: path.stat().st_mtime_ns)
    whole = path.read_bytes()
    for at in range(0, len(whole), 397):
        path.unlink()
        path.write_bytes(whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1 :])
        assert saving.load(path) is None
    with whyrank.connect() as other:
        assert content(other.graph()) == content(paper)
    assert not path.exists()


def test_a_snapshot_stays_until_a_refresh_and_gives_its_age(stored, cypher, cli, paper_files):
    assert cli("graph", "refresh", "--snapshot").code == 0
    cypher("MATCH (p {id: 'P6'}) SET p.name = 'Zebras'")
    assert stored.graph().node("P6").name != "Zebras"
    searched = cli("search", "olap", "--json")
    assert re.search("seconds? ago", searched.json["notes"][0])
    assert searched.err.count("snapshot") == 1
    assert "snapshot" in cli("between", "P1", "P4").err
    assert stored.refresh().node("P6").name == "Zebras"

    stored.load(*paper_files, graph="paper", replace=True, discard=True)
    assert stored.graph().snapshot
    assert stored.graph().node("P6").name != "Zebras"
    assert cli("graph", "refresh", "--live").code == 0
    cypher("MATCH (p {id: 'P6'}) SET p.name = 'Yaks'")
    assert (stored.graph().node("P6").name, stored.graph().snapshot) == ("Yaks", None)


def test_a_database_that_is_always_written_to_suggests_a_snapshot(stored, cypher, cli, monkeypatch):
    whole = extraction.whole
    monkeypatch.setattr(extraction, "whole", lambda *a: cypher("CREATE (:Log)") or whole(*a))
    assert "use it with --snapshot" in cli("search", "olap").err
    cli("graph", "refresh", "--snapshot")
    monkeypatch.setattr(extraction, "whole", lambda *_: pytest.fail("It was read again."))
    assert cli("search", "olap").code == 0
    stored.drop("paper")


def test_a_replace_that_overlaps_a_reading_is_not_mixed_in(stored, write, monkeypatch):
    nodes, file = extraction.NodeReader, write("other.csv", "source,target\na,b\n")

    def then_replace(*arguments):
        found = nodes(*arguments)
        monkeypatch.undo()
        with whyrank.connect() as db:
            db.load(file, graph="paper", replace=True)
        return found

    monkeypatch.setattr(extraction, "NodeReader", then_replace)
    assert content(stored.graph()) == content(whyrank.read(file))


def test_a_search_during_a_long_commit_does_not_keep_the_old_graph(stored, cypher):
    for name in "Yaks", "Zebras":
        stored.graph()
        text = "FOREACH (n IN range(1, 100000) | CREATE (:Log {n: n})) "
        text += "WITH 1 AS done MATCH (p:Paper {id: 'P6'}) SET p.name = $name"
        with ThreadPoolExecutor(1) as pool:
            writing = pool.submit(cypher, text, name=name)
            while not writing.done():
                stored.graph()
        assert stored.graph().node("P6").name == name


def test_a_retriever_and_a_command_share_one_cache(stored, server, monkeypatch):
    stored.graph()
    monkeypatch.setattr(extraction, "whole", lambda *_: pytest.fail("It was read again."))
    uri = f"bolt://localhost:{server.running().ports.bolt}"
    with neo4j.GraphDatabase.driver(uri, auth=("neo4j", server.password)) as driver:
        assert whyrank.connect(driver).graph().node_count == stored.graph().node_count


def test_a_home_that_cannot_be_written_keeps_the_graph_in_memory(
    stored, server, cypher, write, monkeypatch
):
    uri, password = server.running().uri, server.password
    monkeypatch.setenv("WHYRANK_HOME", str(write("file", "") / "home"))
    with whyrank.connect(uri, password=password) as db, monkeypatch.context() as patch:
        hits = whyrank.search(db.graph(), "olap", k=2)
        patch.setattr(extraction, "whole", lambda *_: pytest.fail("It was read again."))
        assert whyrank.search(db.graph(), "olap", k=2).ids == hits.ids
        patch.undo()
        assert db.write(hits, "score") == 2
        cypher("MATCH (p {id: 'P6'}) SET p.name = 'Zebras'")
        assert db.graph().node("P6").name == "Zebras"


def test_a_snapshot_serves_until_a_refresh_has_the_new_one(stored, cypher, monkeypatch):
    stored.refresh(snapshot=True)
    cypher("MATCH (p {id: 'P6'}) DETACH DELETE p")
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(files, "_checksum", Mock(side_effect=KeyboardInterrupt))
        stored.refresh()
    with whyrank.connect() as other:
        assert other.graph().node_count == 7
    assert stored.refresh(snapshot=False).node_count == 6
