"""What a team does to its database while whyrank uses it."""

import math
import threading
import time
from datetime import timedelta

import pytest

import whyrank
from tests.database.team_graphs import EVERYTHING, FILMS, SHOP
from whyrank.graph import snapshot
from whyrank.queries.catalog import catalog
from whyrank.queries.connection import ReadOnlyError
from whyrank.queries.read import extraction


@pytest.fixture
def films(db, cypher):
    cypher(FILMS)
    db.attach("films")
    return db


@pytest.fixture
def readings(monkeypatch):
    """One item for each extraction. A function in `during` is called as each ends."""
    real = extraction.whole

    class Readings(list):
        during = None

    def whole(*arguments, **options):
        graph = real(*arguments, **options)
        made.append(made.during and made.during())
        return graph

    monkeypatch.setattr(extraction, "whole", whole)
    return (made := Readings())


def test_a_repeated_or_missing_key_costs_only_that_node_its_id(films, cypher, cli):
    cypher("CREATE (:Person {name: 'Keanu Reeves', born: 1}), (:Film {tagline: 'untitled draft'})")
    hits = whyrank.search(films.graph(), "keanu", show="born", k=0)
    assert "lack their key" in hits.notes[0]
    assert "repeat another's key ('Keanu Reeves')" in hits.notes[1]
    born = {hit.id: own["born"] for hit, own in zip(hits, hits.shown, strict=True) if own["born"]}
    assert (born.pop("Keanu Reeves"), born.pop("Carrie-Anne Moss")) == ("1964-09-02", "1967-08-21")
    [copy] = born
    assert copy in hits.notes[1]
    assert cli("search", "keanu").err.count("repeat another's key") == 1

    films.write(hits, "score")
    written = cypher(
        "MATCH (n:Person {name: 'Keanu Reeves'}) RETURN n.score AS s ORDER BY n.born = 1"
    )
    assert [row["s"] for row in written] == [
        hits[hits.ids.index(i)].score for i in ("Keanu Reeves", copy)
    ]
    films.write(whyrank.search(films.graph(), "trinity", k=1), "score")
    assert cypher("MATCH (n) RETURN count(n.score) AS n") == [{"n": 1}]
    assert films.subset("copy", types="Person").node_count == 3


def test_a_loaded_graph_goes_on_without_a_nodes_id(stored, cypher):
    cypher("CREATE (:Graph_paper:Paper {name: 'A stray olap note'})")
    hits = whyrank.search(stored.graph(), "stray", show="name")
    assert (hits[0].name, "A stray olap note = " in hits.notes[0]) == ("A stray olap note", True)


def test_a_new_label_and_a_wild_probability_are_noted(films, cypher):
    cypher(
        "MATCH (f:Film {year: 1999}) CREATE (:Prize {name: 'Oscar'})-[:FOR {probability: 7}]->(f)"
    )
    notes = whyrank.search(films.graph(), "matrix").notes
    assert ("lack their key" in notes[0], "probability 7" in notes[1]) == (True, True)


def test_a_write_during_a_reading_costs_no_second_one(films, cypher, readings, caplog):
    readings.during = lambda: cypher("MATCH (f:Film) SET f.views = rand()")
    [note] = whyrank.search(films.graph(), "matrix").notes
    assert (len(readings), "two states" in note, "max_age=" in caplog.text) == (1, True, True)
    cypher("MATCH (f:Film {year: 1999}) SET f.tagline = 'newest'")
    assert whyrank.search(films.graph(), "newest")[0].name == "The Matrix"


def test_a_copy_is_used_until_it_is_too_old(films, cypher, cli, readings, monkeypatch):
    assert "10 minutes" in cli("graph", "refresh", "--max-age", "10m").err
    cypher("CREATE (:Film {title: 'Speed'})")
    films.set_rates({"ACTED_IN": {"forward": 0.5}})
    hits = whyrank.search(films.graph(), "matrix")
    assert (hits.graph.node_count, hits.graph.rates.to_list()[0]["forward"]) == (4, 0.5)
    assert "ago" in hits.notes[0] and "before it is 10 minutes old" in hits.notes[0]
    assert len(readings) == 1

    real_age = snapshot.age
    with monkeypatch.context() as later:
        later.setattr(snapshot, "age", lambda taken: real_age(taken) + 601)
        assert films.graph().node_count == 5
    cypher("CREATE (:Film {title: 'Heat'})")
    assert films.graph().node_count == 5
    assert cli("graph", "refresh", "--live").code == 0
    cypher("CREATE (:Film {title: 'Alien'})")
    assert (films.graph().node_count, films.graph().snapshot) == (7, None)


def test_a_quiet_database_is_not_read_again_for_its_age(films, readings):
    first = films.refresh(max_age=timedelta(seconds=0.2))
    time.sleep(0.3)
    assert (films.graph().snapshot > first.snapshot, len(readings)) == (True, 1)
    for wrong in {"max_age": "soon"}, {"max_age": 0}, {"max_age": 5, "snapshot": False}:
        with pytest.raises(whyrank.UsageError):
            films.refresh(**wrong)


def test_callers_that_wait_together_share_a_reading_of_a_busy_database(films, cypher, readings):
    readings.during = lambda: (cypher("MATCH (f:Film) SET f.views = rand()"), time.sleep(1))
    callers = [threading.Thread(target=films.graph) for _ in range(6)]
    for caller in callers:
        caller.start()
    for caller in callers:
        caller.join()
    assert 1 <= len(readings) <= 2


@pytest.mark.parametrize("is_cached", [False, True])
def test_a_part_has_the_rates_of_the_whole(db, cypher, write, is_cached):
    db.load(write("e.csv", "source,target,type\na,b,X\nb,c,X\nc,d,Y\nd,e,Z\n"), graph="g")
    cypher(SHOP)
    db.attach("shop")
    for name, node in ("g", "a"), ("shop", "50@example.org"):
        _ = is_cached and db.graph(name)
        part, whole = db.graph(name, around=node, hops=1), db.graph(name)
        assert dict(part.rates) == {channel: whole.rates[channel] for channel in part.rates}
        assert len(part.rates) < len(whole.rates)


@pytest.mark.parametrize("is_in_file", [False, True])
def test_a_drop_takes_all_that_whyrank_wrote(db, cypher, monkeypatch, is_in_file):
    cypher(FILMS)
    before = cypher(EVERYTHING)

    def refuse(_):
        raise ReadOnlyError

    with monkeypatch.context() as patch:
        if is_in_file:  # As when a database is writable again later.
            patch.setattr(catalog, "prepare", refuse)
        db.attach("films")
    hits = whyrank.search(db.graph(), "matrix")
    db.write(hits, "score", tiers=True)
    db.write(whyrank.explain(hits, "Keanu Reeves"), "why")
    db.save_feedback(whyrank.feedback(hits, "Keanu Reeves"))
    db.attach("films", labels=["Film"])
    db.drop("films")
    assert (cypher(EVERYTHING), db.graphs()) == (before, [])
    assert cypher("SHOW INDEXES YIELD name WHERE name =~ 'whyrank(?!_Graph_).*'") == []


VALUES = {
    "date('-0044-03-15')": "-0044-03-15",
    "date('+12345-01-01')": "+12345-01-01",
    "[date('0000-01-01'), date('2020-02-29')]": ["0000-01-01", "2020-02-29"],
    "datetime('2020-06-01T10:00:00.000000001[Europe/Helsinki]')": (
        "2020-06-01T10:00:00.000000001+03:00[Europe/Helsinki]"
    ),
    "localdatetime('-0001-01-01T10:00:01')": "-0001-01-01T10:00:01",
    "time('10:00:01+02:00')": "10:00:01+02:00",
    "localtime('10:00:01')": "10:00:01",
    "duration('P1Y2DT0.5S')": "P1Y2DT0.5S",
    "point({latitude: 60.2, longitude: 24.9})": "point({x: 24.9, y: 60.2, crs: 'wgs-84'})",
    "$bytes": [0, 255, 10],
    "9223372036854775807": 2**63 - 1,
    "1.0 / 0": math.inf,
    "[true, false]": [True, False],
    "[]": [],
}


@pytest.mark.parametrize("name", ["out", "out.parquet", "out.graphml", "out.bmg"])
def test_every_kind_of_value_exports_faithfully(db, cypher, tmp_path, name):
    facts = ", ".join(f"p{at}: {value}" for at, value in enumerate(VALUES))
    cypher(f"CREATE (a:Thing {{id: 'a', {facts}}})-[:ON {{{facts}}}]->(a)", bytes=b"\0\xff\n")
    db.attach("things")
    db.export(tmp_path / name)
    expected = {f"p{at}": value for at, value in enumerate(VALUES.values())}
    with whyrank.read(tmp_path / name).origin(True) as records:
        assert next(records.node_batches()).rows[0]["properties"] == expected
        assert next(records.edge_batches()).rows[0][2] == expected
    assert db.graph(around="a").node_count == 1
    shown = db.cypher("find", text="a")[0]["node"]["properties"]
    assert (shown["p9"], shown["p0"]) == ([0, 255, 10], "(a date beyond years 1-9999)")
