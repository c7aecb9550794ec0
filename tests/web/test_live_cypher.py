"""LOAD CSV, on the real server."""

import re
import string
import sys
import unicodedata

import neo4j
import pytest
import requests

import whyrank
from tests.database.team_graphs import create_northwind
from tests.support import ROOT
from tests.web.conftest import ODD, running
from whyrank.local_neo4j.server import LocalServer
from whyrank.queries.read import element_ids
from whyrank.web.tokens import Tokens

READ = "read-token %&+#-0123456789"


def check_live_procedures(db, **service):
    graph = db.graph()
    for query, options in (
        ("olap", {}),
        ("gödel & more", {"method": "objectrank2"}),
        ('R. Agrawal; "data cube", β -range', {}),
        ("icde, olap", {"match": "any"}),
        ("icde, olapp", {"reading": 2, "near": True}),
        ("olap", {"via": "(CITES|^CITES)+", "not_through": ["P6"], "specificity": 0.5}),
        ("Data Cube", {"hide_seeds": True, "via": "^CITES?", "among": ["P1", "P7"]}),
        (f"olap {string.punctuation} \r\u00a0\u3000", {"where": "name >= B"}),
    ):
        rows = db.cypher("live_search", query=query, **options, **service)
        assert {r["node"]["id"]: r["score"] for r in rows} == {
            h.id: h.score for h in whyrank.search(graph, query, **options)
        }
    whys = [row["why"] for row in db.cypher("live_search", query="gödel", **service)]
    assert any('“Gödel\\" olap”' in why for why in whys)
    sources = db.cypher("live_explain", query="olap", node="P7", **service)
    assert {row["node"]["id"] for row in sources} == {"P1", "P4", *ODD}
    assert db.cypher("live_diverse", nodes=list(ODD), **service)[0]["node"]["id"] == "P7"
    assert {
        r["source"]["id"] for r in db.cypher("live_between", nodes=list(ODD), **service)
    } == set(ODD)
    assert db.cypher("live_centrality", limit=1, **service)[0]["node"]["id"] == "P7"


def test_a_mistyped_word_gives_a_note_and_no_outage(url, db):
    [row] = db.cypher("live_search", query='oalp"', service=url)
    assert (row["node"], "olap" in row["note"]) == (None, True)
    [row] = db.cypher("live_explain", query="olap", node="Data Cueb", service=url)
    assert "Data Cube" in row["note"]
    [row] = db.cypher("live_search", query="olap", limit=99999, service=url)
    assert row["note"].startswith("k:")


def test_live_results_have_the_nodes_that_lack_an_id(url, db, cypher):
    cypher(
        "MATCH (p {id: 'P1'}) CREATE (:Graph_g:Idea {id: 'I', name: 'First'})"
        "-[:LED_TO]->(:Graph_g:Idea {name: 'Unnumbered'})-[:ABOUT]->(p)"
    )
    hits = whyrank.search(db.graph(), "unnumbered", method="objectrank2")
    rows = db.cypher("live_search", query="unnumbered", method="objectrank2", service=url)
    assert [row["node"]["name"] for row in rows] == [hit.name for hit in hits]
    rows = db.cypher("live_between", nodes=["I", "P1"], service=url)
    assert {row["edge"]["type"] for row in rows} == {"LED_TO", "ABOUT"}


def test_live_results_with_a_read_token(serve, db):
    serve("full-token-0123456789", READ)
    check_live_procedures(db)


def test_the_manuals_own_query_runs(serve, cypher):
    serve("full-token-0123456789", "read-token-0123456789")
    manual = (ROOT / "docs/how-to/dashboards.md").read_text().replace("papers", "g")
    rows = cypher(re.search(r"```cypher\n(.*?)```", manual, re.DOTALL)[1])
    assert {row["n.name"] for row in rows} >= set(ODD.values())


@pytest.mark.usefixtures("usual_ports")
def test_live_results_on_a_servers_default_csv_settings(tmp_path, monkeypatch, odd_files):
    monkeypatch.setenv("WHYRANK_HOME", str(tmp_path / "home"))
    server = LocalServer()
    server.custom_file.parent.mkdir(parents=True)
    server.custom_file.write_text("db.import.csv.legacy_quote_escaping=true\n")
    try:
        with whyrank.connect() as db, running(server, Tokens()) as url:
            db.load(*odd_files, graph="g")
            check_live_procedures(db, service=url)
    finally:
        server.stop()


def test_any_text_reaches_the_service_as_it_is(db, cypher, serve_as_it_is):
    """Ids must match exactly, and come back in a reason."""
    unseen = [c for c in map(chr, range(sys.maxunicode)) if unicodedata.category(c)[0] == "Z"]
    signs = [*map(chr, range(0x100)), *unseen, "e\u0301", "\ufeff", "\u200b", "😀", "%5C", "%25"]
    ids = [f"a{''.join(signs[at : at + 20])}z" for at in range(0, len(signs), 20)]
    cypher(
        "CREATE (h:Hub {id: 'h'}) FOREACH (i IN $ids | CREATE (:Odd {id: i})-[:TO]->(h))", ids=ids
    )
    db.attach("odd", caption="id")
    serve_as_it_is()
    for id_ in ids:
        rows = db.cypher("live_search", seed=[id_], type=["Odd"], limit=1)
        assert [row["node"]["id"] for row in rows] == [id_]
    for query in "h|cube", "sp|P12345 h", "h\u00a0x", "h\u3000x", "h [x] {y} ^":
        assert db.cypher("live_search", query=query)[0]["node"]["id"] == "h"


def test_the_reason_is_the_explorers_and_notes_come_with_the_first_row(url, db):
    rows = db.cypher("live_search", query="olap zebra")
    shown = requests.get(f"{url}/api/graphs/g/search?q=olap+zebra&details=true").json()
    assert [row["why"] for row in rows] == [each["why"] for each in shown["results"]]
    assert [row["note"] for row in rows[:2]] == [shown["notes"][0], None]
    [row] = db.cypher("live_search", query="authors of papers that cite Data Cube")
    assert row["node"]["id"] == "A5"


def hits_of(server, text):
    def total(step):
        return step["dbHits"] + sum(map(total, step.get("children", ())))

    with neo4j.GraphDatabase.driver(
        server.running().uri, auth=("neo4j", server.password)
    ) as driver:
        rows, summary, _ = driver.execute_query(f"PROFILE {text}")
    return len(rows), total(summary.profile)


def test_a_top_ten_scans_nothing(db, cypher, server, serve_as_it_is, monkeypatch, tmp_path):
    create_northwind(cypher)
    db.attach("attached")
    db.export(tmp_path / "copy", "attached", format="parquet")
    db.load(tmp_path / "copy", graph="loaded")
    serve_as_it_is()
    scans, scan = [], element_ids.element_ids
    monkeypatch.setattr(element_ids, "element_ids", lambda *a: scans.append(a[1].name) or scan(*a))
    for graph in "attached", "loaded":
        for name in "live_search", "live_diverse", "live_explain", "live_centrality":
            rows, hits = hits_of(server, db.cypher_text(name, graph))
            assert rows and hits < 1000, (graph, name)
    assert scans.count("attached") == 1  # The service itself looks only once.


def test_a_node_that_is_made_again_is_found_under_its_new_element_id(db, cypher, serve_as_it_is):
    film = "CREATE (:Film {title: $title})-[:STARS]->(:Actor {name: $title + ' star'})"
    cypher(film, title="Alien")
    db.attach("films")
    serve_as_it_is()
    assert db.cypher("live_search", seed=["Alien"])[0]["node"]["id"] == "Alien"
    cypher("MATCH (f:Film) SET f.title = 'Heat'")
    cypher(film, title="Alien")
    rows = db.cypher("live_search", seed=["Alien"])
    assert [row["node"]["properties"].get("title") for row in rows] == ["Alien", None]
