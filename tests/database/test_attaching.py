import py2neo
import pytest

import whyrank
from tests.support import content
from tests.web.conftest import running
from whyrank.graph import quoting
from whyrank.local_neo4j.server import LocalServer
from whyrank.queries.procedures.procedures import procedures
from whyrank.web.tokens import Tokens

MOVIES = """
CREATE (keanu:Person:Actor {name: 'Keanu Reeves', born: 1964, nicknames: ['The Wall']}),
       (lana:Person {name: 'Lana Wachowski', born: 1965}),
       (matrix:`Feature ``Film` {movieId: 1, title: 'The Matrix', released: date('1999-03-31'),
                                 tagline: 'Welcome to the real world', id: 'x'}),
       (wick:`Feature ``Film` {movieId: 2, title: 'John Wick', id: 'x'}),
       (genre:Genre {id: 1, name: 'Action'}), (loose {note: 'a stray remark'}),
       (:Review {stars: 5})-[:OF]->(matrix), (:Review {stars: 5})-[:OF]->(wick),
       (keanu)-[:ACTED_IN {roles: ['Neo'], sure: 0.5}]->(matrix), (keanu)-[:ACTED_IN]->(wick),
       (lana)-[:directed]->(matrix), (matrix)-[:`IN GENRE`]->(genre), (loose)-[:ABOUT]->(wick)
"""
EVERYTHING = """
MATCH (n) WHERE none(label IN labels(n) WHERE label STARTS WITH '_Whyrank')
RETURN labels(n) AS labels, properties(n) AS facts,
       [(n)-[e]->() | [type(e), properties(e)]] AS edges
ORDER BY elementId(n)
"""
MATRIX = "Feature `Film:1"


@pytest.fixture
def movies(db, cypher):
    cypher(MOVIES)
    return db


def test_a_graph_made_by_plain_cypher_is_searched_explained_and_written_to(cli, movies, cypher):
    before = cypher(EVERYTHING)
    attached = cli("graph", "attach", "movies", "--json").json
    assert cypher(EVERYTHING) == before
    assert attached["nodes"] == {
        "Actor": 1,
        "Feature `Film": 2,
        "Genre": 1,
        "Node": 1,
        "Person": 1,
        "Review": 2,
    }
    assert attached["attachment"]["keys"] == {
        "Actor": "name", "Person": "name", "Feature `Film": "movieId", "Genre": "id", "": "note",
    }  # fmt: skip

    assert cli("search", "wall", "--json").json["results"][0]["name"] == "Keanu Reeves"
    found = cli("search", "real world", "-k", 0, "--write", "score", "--json").json["results"]
    assert found[0]["id"] == MATRIX
    written = cypher("MATCH (n) WHERE n.score IS NOT NULL RETURN n.score AS s ORDER BY s DESC")
    assert [row["s"] for row in written] == pytest.approx([row["score"] for row in found])
    for command in (
        ["explain", "real world", "--node", "John Wick", "--write", "why"],
        ["search", "action", "--around", "The Matrix", "--hops", 1, "--write", "score"],
        ["feedback", "real world", "--relevant", "Action", "--save"],
        ["between", "Action", "John Wick", "--write", "link"],
        ["graph", "subset", "part", "--around", "Keanu Reeves"],
    ):
        outcome = cli(*command)
        assert outcome.code == 0, outcome.err
    assert content(movies.graph("part")) == content(
        movies.graph("movies", around="Keanu Reeves", hops=1)
    )
    assert movies.graph("movies").node_count == 8
    assert "Choose another property" in cli("search", "wall", "-g", "movies", "--write", "born").err

    for name in ("part", "movies"):
        movies.drop(name)
    assert cypher(EVERYTHING) == before


def test_every_procedure_runs_on_it(movies):
    movies.attach("movies")
    given = {
        "find": {"text": "matrix"},
        "neighbourhood": {"nodes": ["Keanu Reeves"]},
        "edges": {"source": "Actor", "type": "ACTED_IN", "target": "Feature `Film"},
        "between": {"nodes": ["Lana Wachowski", "John Wick"]},
        "subgraph": {"nodes": ["Action", MATRIX]},
        "top": {"property": "born"},
    }
    rows = {
        name: movies.cypher(name, **given.get(name, {})) for name in procedures() if "_" not in name
    }
    assert all(rows.values())
    assert rows["find"][0]["node"]["id"] == MATRIX
    assert rows["find"][0]["node"]["properties"]["released"] == "1999-03-31"
    assert len(rows["between"]) == 3


def test_filters_and_choices(movies, cypher, tmp_path):
    options = {"labels": ["Person", "Feature `Film"], "relationships": ["ACTED_IN"]}
    assert (
        movies.attach("cast", dry_run=True, **options)["attachment"]["captions"]["Person"] == "name"
    )
    assert movies.graphs() == []
    movies.attach("cast", key="title", probability="sure", **options)
    _, edges, *_ = content(movies.graph())
    assert edges == [
        ("Keanu Reeves", "John Wick", "ACTED_IN", None),
        ("Keanu Reeves", "The Matrix", "ACTED_IN", 0.5),
    ]
    movies.export(tmp_path / "cast.graphml")
    assert content(whyrank.read(tmp_path / "cast.graphml")) == content(movies.graph())
    with pytest.raises(whyrank.DatabaseError, match="is attached"):
        movies.load(tmp_path / "cast.graphml", graph="cast", replace=True)
    with pytest.raises(whyrank.UsageError, match="no label Film"):
        movies.attach("other", labels=["Film"])
    with pytest.raises(whyrank.DatabaseError, match="no key"):
        movies.attach("other", key="stars")


@pytest.mark.usefixtures("usual_ports")
def test_a_read_only_database_keeps_its_catalog_on_this_machine(tmp_path, monkeypatch):
    monkeypatch.setenv("WHYRANK_HOME", str(tmp_path))
    server = LocalServer()
    try:
        with whyrank.connect() as db:
            db._connection.run(MOVIES)
        server.stop()
        server.custom_file.write_text("server.databases.default_to_read_only=true\n")
        with whyrank.connect() as db:
            assert "read-only" in db.attach("movies")["notes"][-1]
            hits = whyrank.search(db.graph(), "matrix")
            saved = db.save_feedback(whyrank.feedback(hits, "Action"))
            with pytest.raises(whyrank.DatabaseError, match="read-only"):
                db.write(hits, "score")
            with running(server, Tokens.of_environment(make=True)):
                assert db.cypher("live_search", query="matrix")[0]["node"]["id"] == "Genre:1"
        with whyrank.connect() as db:
            assert (db.graph().rates, len(db.graph().profile.judgements)) == (saved.rates, 1)
            db.drop("movies")
            assert db.graphs() == []
    finally:
        server.stop()


def test_a_subset_by_keywords_keeps_rates_and_leaves_scores(stored, cypher):
    stored.set_rates({"CITES": {"forward": 0.5}})
    stored.write(whyrank.search(stored.graph(), "olap"), "score")
    part = stored.subset("olap", query="olap", types="Paper")
    assert (list(part.nodes.ids), part.rates.to_list()[0]["forward"]) == (
        ["P1", "P4", "P6", "P7"],
        0.5,
    )
    assert cypher("MATCH (n:Graph_olap) RETURN count(n.score) AS n") == [{"n": 0}]
    with pytest.raises(whyrank.DatabaseError, match="replace=True"):
        stored.subset("olap", "paper", types="Author")


def test_py2neo(stored, server, cypher):
    other = py2neo.Graph(server.running().uri, auth=("neo4j", server.password))
    try:
        with whyrank.connect(other) as db:
            hits = whyrank.search(db.graph(), "olap", k=3)
        subgraph = whyrank.to_py2neo(hits)
        assert {node["id"]: node["score"] for node in subgraph.nodes} == {
            h.id: h.score for h in hits
        }
        other.create(whyrank.to_py2neo(whyrank.explain(hits, "P7")))
        assert cypher("MATCH ()-[e:CITES]->({id: 'P7'}) RETURN count(e.flow) AS n") == [{"n": 3}]
    finally:
        other.service.connector.close()


def test_odd_names_round_trip(db, cypher, tmp_path):
    odd = "'q\" a`b a\\u0060b two\nlines @graph @id(node) @x"
    name = quoting.name(odd)
    cypher(
        f"CREATE (:{name} {{{name}: $odd}})-[:{name} {{{name}: 0.5}}]->(:{name} {{{name}: 'end'}})",
        odd=odd,
    )
    db.attach("mine", labels=[odd], relationships=[odd], key=odd, caption=odd, probability=odd)
    db.subset("copy", "mine", around=odd)
    db.export(tmp_path / "out", "copy", format="parquet")
    db.load(tmp_path / "out", graph="again")
    for stored in ("mine", "copy", "again"):
        graph = db.graph(stored)
        assert (graph.node(odd)[:2], graph.counts()["edges"]) == ((odd, odd), {odd: 1})
        assert graph.edges.probabilities.tolist() == [0.5]
        assert db.write(whyrank.search(graph, seeds=odd), odd + "!") == 2
