import json

import pytest

import whyrank
from tests.database.team_graphs import CHUNKS, EVERYTHING, FILMS, SHOP
from tests.support import content
from whyrank.graph.schema import Channel, SchemaEdge
from whyrank.local_neo4j.jars import NEO4J_VERSION


@pytest.fixture
def shop(db, cypher):
    cypher(SHOP)
    return db


def rate(graph, source, kind, target, direction="forward"):
    return graph.rates[Channel(SchemaEdge(source, kind, target), direction)]


def test_the_server_is_the_one_asked_for(cypher, current_neo4j):
    versions = [
        row["v"] for row in cypher("CALL dbms.components() YIELD versions RETURN versions[0] AS v")
    ]
    assert (current_neo4j or NEO4J_VERSION) in versions


def test_properties_take_part_in_an_attached_graph(cli, db, cypher):
    cypher(FILMS)
    assert "Edges weigh by: minutes" in cli("graph", "attach", "films", "--weight", "minutes").out
    graph = db.graph()

    def names(where):
        return [hit.name for hit in whyrank.search(graph, "keanu", where=where)]

    assert names("year >= 2015") == names("sequel = true") == ["John Wick 2"]
    assert names("born < 1965-01-01") == ["Keanu Reeves"]
    assert names(["genres contains action", "name contains matrix"]) == ["The Matrix"]
    assert (
        "There are: born, genres, id, name, sequel" in cli("search", "neo", "--where", "a > 1").err
    )
    found = cli("search", "neo", "--show", "born", "--show", "Year", "--json", "-k", 2).json
    assert {row["name"]: row["properties"] for row in found["results"]} == {
        "Keanu Reeves": {"born": "1964-09-02", "Year": None},
        "The Matrix": {"born": None, "Year": 1999},
    }
    why = cli("explain", "trinity", "--node", "Keanu Reeves", "--json").json
    assert [(r["type"], r["text"]) for r in why["relationships"]] == [("ACTED_IN", "Trinity")]
    paths = [
        whyrank.explain(whyrank.search(graph, seeds="Keanu Reeves"), film).paths[0]
        for film in ("The Matrix", "John Wick 2")
    ]
    assert paths[0].contribution == pytest.approx(3 * paths[1].contribution)
    assert sorted(graph.to_frames("minutes")[1].minutes) == [30, 40, 90]


def test_a_loaded_graph_weighs_and_reads_edges_as_its_file_does(db, write, cypher):
    edges = write("e.csv", "source,target,stars,review\na,b,4,loved it\na,c,1,dull plot\nd,c,-2,\n")
    nodes = write("n.csv", "id,year\na,1\nb,2\nc,3\nd,4\n")
    assert "negative stars" in db.load(nodes, edges, graph="g", weight="stars").notes[0]
    asked = {"query": "dull", "where": "year > 1", "show": "year"}
    stored, read = (
        whyrank.search(g, **asked) for g in (db.graph(), whyrank.read(nodes, edges, weight="stars"))
    )
    assert stored.to_dict()["results"] == read.to_dict()["results"]
    cypher("MATCH (n {id: 'c'}) SET n.year = 0")
    assert whyrank.search(db.graph(), **asked).ids == ["b"]


def test_an_embedding_is_never_text_and_a_long_text_is_a_short_caption(db, cypher):
    cypher(CHUNKS)
    assert db.attach("chunks")["text_properties"] == ["text", "title"]
    graph = db.graph()
    hits = whyrank.search(graph, "topic3", types="Chunk", k=5)
    assert sorted(hits.ids) == [f"3.{at}" for at in range(5)]
    assert (len(hits[0].name) <= 80, hits[0].name[-1]) == (True, "…")
    assert len(graph.text_index.terms) < 40
    cypher("MATCH (d {title: 'Report 1'}), (c {id: '2.1'}) SET d.title = c.text + ' finally'")
    [hit] = whyrank.search(db.graph(), "finally", k=1)
    assert (hit.type, len(hit.name) <= 80) == ("Document", True)
    with pytest.raises(whyrank.UsageError, match="lists of numbers"):
        db.attach("chunks", text=["embedding"])


def test_a_constraint_names_the_key_and_each_label_has_its_own_choices(cli, shop, cypher):
    cypher("CREATE CONSTRAINT sku FOR (p:Product) REQUIRE p.sku IS UNIQUE")
    try:
        assert shop.attach("shop")["attachment"]["keys"] == {"Product": "sku", "Customer": "email"}
    finally:
        cypher("DROP CONSTRAINT sku")
    choices = "--key", "Product=id", "--caption", "Customer=email", "--text", "Customer=note"
    assert cli("graph", "attach", "shop", *choices).code == 0
    assert shop.graph().node("105").name == "Product 5"
    assert shop.graph().node("7@example.org").name == "7@example.org"
    matches = [
        len(whyrank.search(shop.graph(), f"{word} 7", k=999, damping=0)) > 10
        for word in ("late", "loyal", "kettle")
    ]
    assert matches == [True, False, True]
    assert "No Product node has" in cli("graph", "attach", "shop", "--key", "Product=email").err


def test_starting_rates_follow_the_counts_and_stay(cli, shop, cypher):
    assert "Starting rates" in cli("graph", "attach", "shop").out
    first = shop.graph()
    assert 0 < rate(first, "Customer", "RETURNED", "Product") < 0.02
    assert first.rates.outgoing() == pytest.approx({"Customer": 1, "Product": 1}, abs=1e-3)
    cypher("MATCH (c:Customer)-[:BOUGHT]->(p) CREATE (c)-[:RETURNED]->(p)")
    shop.set_rates({"BOUGHT": {"forward": 0.1}})
    assert shop.set_rates(None) == shop.graph().rates == first.rates
    cypher("MATCH (c:Customer)-[:BOUGHT]->(p) CREATE (c)-[:VIEWED]->(p)")
    assert rate(shop.graph(), "Customer", "VIEWED", "Product") > 0.3


def test_a_graph_attached_by_the_first_release_keeps_its_even_rates(shop, cypher):
    shop.attach("shop")
    [row] = cypher(
        "MATCH (e:_WhyrankGraph) REMOVE e.choices, e.weight, e.edge_text RETURN e.attachment AS a"
    )
    assert list(json.loads(row["a"])) == [
        "labels",
        "types",
        "order",
        "keys",
        "prefixes",
        "captions",
        "probability",
    ]
    assert rate(shop.graph(), "Customer", "RETURNED", "Product") == 0.5
    shop.attach("shop")
    assert rate(shop.graph(), "Customer", "RETURNED", "Product") == 0.5
    shop.attach("shop", fresh=True)
    assert rate(shop.graph(), "Customer", "RETURNED", "Product") < 0.02


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--probability", "amount"], "use --weight amount"),
        (["--weight", "price"], "No edge has a property 'price'"),
        (["--key", "name"], "no key"),
        (["--text", "blurb"], "'blurb'"),
        (["--symmetric", "LIKES"], "no relationship type LIKES"),
    ],
)
def test_a_failed_attach_changes_nothing_and_a_dry_run_fails_too(
    cli, shop, cypher, options, message
):
    shop.attach("shop")
    before = cypher(EVERYTHING)
    for more in [], ["--dry-run"]:
        assert message in cli("graph", "attach", "shop", *options, *more).err
    assert cypher(EVERYTHING) == before


def test_attaching_again_keeps_the_choices(shop, cypher):
    choices = {
        "key": {"Product": "sku"},
        "text": ["note"],
        "weight": "amount",
        "relationships": ["BOUGHT"],
    }
    first = shop.attach("shop", **choices)
    graph = content(shop.graph())
    cypher("CREATE (:Product {sku: 'SKU-1', name: 'Copy'})")
    again = shop.attach("shop")
    assert [again[key] for key in ("attachment", "weight")] == [first["attachment"], "amount"]
    cypher("MATCH (p:Product {name: 'Copy'}) DELETE p")
    assert content(shop.graph()) == graph
    assert shop.attach("shop", fresh=True)["attachment"]["keys"]["Product"] == "id"


def test_a_graph_that_is_too_large_to_read_is_attached_unchecked(shop, monkeypatch):
    monkeypatch.setenv("WHYRANK_MEMORY_GB", "1e-9")
    notes = shop.attach("shop")["notes"]
    assert any("GB of memory" in note and "It was not checked" in note for note in notes)
    assert [graph["name"] for graph in shop.graphs()] == ["shop"]
