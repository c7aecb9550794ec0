import re

import pytest

import whyrank
from tests.support import content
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
        assert content(stored.graph()) == content(paper)
        assert path.read_bytes() == whole


def test_a_snapshot_stays_until_a_refresh_and_gives_its_age(stored, cypher, cli, paper_files):
    assert cli("graph", "refresh", "--snapshot").code == 0
    cypher("MATCH (p {id: 'P6'}) SET p.name = 'Zebras'")
    assert stored.graph().node("P6").name != "Zebras"
    searched = cli("search", "olap", "--json")
    assert re.search("seconds? ago", searched.json["notes"][0])
    assert searched.err.count("snapshot") == 1
    assert "snapshot" in cli("between", "P1", "P4").err
    assert stored.refresh().node("P6").name == "Zebras"

    stored.load(*paper_files, graph="paper", replace=True)
    assert stored.graph().snapshot
    assert stored.graph().node("P6").name != "Zebras"
    assert cli("graph", "refresh", "--live").code == 0
    cypher("MATCH (p {id: 'P6'}) SET p.name = 'Yaks'")
    assert (stored.graph().node("P6").name, stored.graph().snapshot) == ("Yaks", None)


def test_a_database_that_is_always_written_to_suggests_a_snapshot(stored, cypher, cli, monkeypatch):
    whole = extraction.whole
    monkeypatch.setattr(extraction, "whole", lambda *a: cypher("CREATE (:Log)") or whole(*a))
    assert "refresh --snapshot" in cli("search", "olap").err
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
