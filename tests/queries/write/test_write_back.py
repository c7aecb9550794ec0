import csv

import pytest

import whyrank
from whyrank.queries.write import write_back


def values(cypher, name="score"):
    rows = cypher("MATCH (n) WHERE n[$p] IS NOT NULL RETURN n.id AS id, n[$p] AS value", p=name)
    return {row["id"]: row["value"] for row in rows}


@pytest.mark.parametrize("batch", [2, 10_000])
def test_a_write_replaces_the_last_and_records_how_it_was_made(stored, cypher, monkeypatch, batch):
    monkeypatch.setattr(write_back, "AT_ONCE", batch)
    monkeypatch.setattr(write_back, "CHANGES", batch)
    assert stored.write(whyrank.search(stored.graph(), "olap", k=0), "score") == 7
    hits = whyrank.search(stored.graph(), "icde", k=2)
    assert stored.write(hits, "score") == 2
    assert values(cypher) == {hit.id: hit.score for hit in hits}
    [record] = stored.graphs()[0]["written"]
    assert (record["name"], record["nodes"], record["complete"]) == ("score", 2, True)
    assert record["settings"] == hits.settings
    assert [row["node"]["id"] for row in stored.cypher("top", property="score")] == hits.ids


@pytest.mark.parametrize("name", ["id", "name", "rating"])
def test_a_property_that_whyrank_did_not_write_is_refused(stored, cypher, name):
    cypher("MATCH (n {id: 'V2'}) SET n.rating = 5")
    before = values(cypher, name)
    with pytest.raises(whyrank.DatabaseError, match="Choose another property"):
        stored.write(whyrank.search(stored.graph(), "olap", k=1), name)
    assert values(cypher, name) == before


def test_files_cannot_slip_data_under_a_written_property(stored, write):
    hits = whyrank.search(stored.graph(), "olap")
    stored.write(hits, "score")
    scored = write("n.csv", "id,score\nP1,5\n")
    with pytest.raises(whyrank.InputError, match="holds written scores"):
        stored.load(scored, graph="paper", append=True)
    stored.load(scored, graph="paper", replace=True)
    with pytest.raises(whyrank.DatabaseError, match="did not write"):
        stored.write(hits, "score")


@pytest.mark.parametrize(
    "text", ["a`b", "A\\u0060) DETACH DELETE n //", "q\"u'o", "two\nlines", "$($x)"]
)
def test_text_stays_text_in_cypher(db, cypher, tmp_path, text):
    with (tmp_path / "n.csv").open("w", newline="") as file:
        csv.writer(file).writerows([["id", "type", "name"], [text, text, "odd"]])
    db.load(tmp_path / "n.csv", graph="odd.one-1")
    assert db.graph().node("odd") == (text, text, "odd")
    db.write(whyrank.search(db.graph(around=text), "odd", method="objectrank2"), text)
    assert values(cypher, text) == {text: pytest.approx(0.15)}
    assert db.cypher("edges", source=text, type=text, target=text) == []


def test_a_value_that_a_user_put_under_a_written_name_stays(db, cypher):
    cypher("UNWIND ['a', 'b', 'c'] AS id CREATE (:Film {id: id, title: 'Film ' + id})")
    db.attach("films")
    hits = whyrank.search(db.graph(), "film")
    db.write(hits, "pop")
    cypher("MATCH (f {id: 'b'}) SET f.pop = 0.5")
    cypher("MATCH (f {id: 'c'}) SET f.id = 'd'")  # Its value is still ours.
    with pytest.raises(
        whyrank.DatabaseError, match="did not write and will not overwrite, on b\\."
    ):
        db.write(hits, "pop")
    db.drop("films")
    assert values(cypher, "pop") == {"b": 0.5}


@pytest.mark.parametrize("has_ledger", [True, False])
def test_a_drop_spares_the_same_name_on_nodes_that_were_attached_later(db, cypher, has_ledger):
    cypher(
        "CREATE (:Film {id: 'f', title: 'Heat'})<-[:IN]-(:Person {id: 'p', name: 'Al', pop: .7})"
    )
    db.attach("films", labels=["Film"])
    db.write(whyrank.search(db.graph(), "heat"), "pop")
    if not has_ledger:
        cypher("MATCH (l:_WhyrankLedger) DELETE l")
    db.attach("films", labels=["Film", "Person"])
    db.drop("films")
    assert values(cypher, "pop") == {"p": 0.7}


def test_a_value_that_is_set_during_a_write_stays(stored, cypher, monkeypatch):
    hits, look_up = whyrank.search(stored.graph(), "olap", k=2), write_back.element_ids

    def overtaken(*arguments):
        cypher("MATCH (n {id: $id}) SET n.score = 'mine'", id=hits.ids[0])
        return look_up(*arguments)

    monkeypatch.setattr(write_back, "element_ids", overtaken)
    assert stored.write(hits, "score") == 1
    assert values(cypher)[hits.ids[0]] == "mine"
