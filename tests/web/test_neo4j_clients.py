"""LOAD CSV, Browser and dashboards, on the real server."""

import json
import re
import string
import zipfile

import neo4j
import pytest
import requests
from playwright.sync_api import expect

import whyrank
from tests.support import ROOT
from tests.web.conftest import ODD, running
from whyrank.local_neo4j.server import LocalServer
from whyrank.web.tokens import Tokens

READ = "read-token-0123456789"


def check_live_procedures(db, **service):
    graph = db.graph()
    for query, options in (
        ("olap", {}),
        ("gödel & more", {"method": "objectrank2"}),
        ('R. Agrawal; "data cube", β -range', {}),
        ("icde, olap", {"match": "any"}),
        (f"olap {string.punctuation} \r\u00a0\u3000", {"where": "name >= B"}),
    ):
        rows = db.cypher("live_search", query=query, **options, **service)
        assert {r["node"]["id"]: r["score"] for r in rows} == {
            h.id: h.score for h in whyrank.search(graph, query, **options)
        }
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


def test_a_link_to_browser_survives_an_ampersand(url, db, cypher, server, page):
    cypher("CREATE (:`R&D` {name: 'Q&A #1 + 100%'})-[:FOR]->(:Team {name: 'Olap & co'})")
    db.attach("teams")
    page.goto(requests.get(f"{url}/api/graphs/teams/search?q=olap").json()["browser_url"])
    page.get_by_test_id("password").fill(server.password)
    page.get_by_test_id("connect").click()
    expect(page.get_by_text("You are connected")).to_be_attached(timeout=60_000)
    page.get_by_test_id("editor-Run").click()
    expect(page.locator("g.node circle.b-outline")).to_have_count(2, timeout=60_000)


def test_live_results_with_a_read_token(serve, db, cypher):
    serve("full-token-0123456789", READ)
    check_live_procedures(db)
    manual = (ROOT / "docs" / "service.md").read_text().replace("dblp", "g")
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


def test_every_dashboard_query_runs_in_a_read_only_session(cli, url, db, server):
    db.write(whyrank.search(db.graph(), "olap"), "olap `score`")
    dashboard = cli("dashboard", "--service", url).json
    cards, parameters = dashboard["pages"][0]["reports"], dashboard["settings"]["parameters"]
    assert (dashboard["version"], len(cards)) == ("2.4", 8)
    grafana = cli("dashboard", "--service", url, "--grafana").out
    filled = re.sub(
        r"\$\{(\w+):json\}", lambda m: json.dumps(parameters[f"neodash_{m[1]}"]), grafana
    )
    queries = [(card["query"], parameters) for card in cards] + [
        (q, {}) for q in filled.split("\n\n")
    ]
    with (
        neo4j.GraphDatabase.driver(server.running().uri, auth=("neo4j", server.password)) as driver,
        driver.session(default_access_mode="READ") as session,
    ):
        results = [session.run(text, values).data() for text, values in queries]
    assert len(results) == 14
    assert all(
        rows and not any(type(value) is int for value in rows[0].values()) for rows in results
    )
    for card, rows in zip(cards, results, strict=False):
        assert set(card["selection"].values()) - {"(none)"} <= set(rows[0])


def test_every_favourite_runs_as_it_is(cli, url, db, cypher, tmp_path):
    db.write(whyrank.search(db.graph(), "olap"), "olap_score")
    archive, sheet = cli("db", "browser", "--service", url, "-o", tmp_path / "kit").out.splitlines()
    with zipfile.ZipFile(archive) as packed:
        for name in packed.namelist():
            title, line, text = packed.read(name).decode().split("\n", 2)
            assert title.startswith("// ")
            assert cypher(text, **cypher(f"RETURN {line[len(':param ') : -1]} AS p")[0]["p"]), name
    assert sheet.endswith("g.grass")


def test_browser_has_the_favourites_and_sizes_nodes_by_tier(cli, stored, server, page, cypher):
    assert cli("search", "olap", "--write", "score", "--tiers").code == 0
    address = cli("db", "browser").out.strip()
    page.goto(f"{address}&cmd=edit&arg=MATCH (n:Graph_paper) RETURN n")
    page.get_by_test_id("password").fill(server.password)
    page.get_by_test_id("connect").click()
    expect(page.get_by_text("You are connected")).to_be_attached(timeout=60_000)
    page.get_by_test_id("editor-Run").click()
    circles = page.locator("g.node circle.b-outline")
    expect(circles).to_have_count(7, timeout=60_000)
    looks = circles.evaluate_all(
        "all => all.map(c => [c.__data__.propertyMap.id, "
        "+c.getAttribute('r'), c.getAttribute('fill')])"
    )
    radius, fill = ({row[0]: row[at] for row in looks} for at in (1, 2))
    assert radius["P1"] > radius["P7"] > radius["V2"]
    assert fill["P7"] == fill["P6"] != fill["A5"]
    page.get_by_test_id("navigationFavorites").click()
    page.get_by_text("whyrank: paper").click()
    expect(page.get_by_text("Neighbourhood of nodes")).to_be_visible()

    assert stored.graph().counts()["nodes"]["Paper"] == 4
    assert cli("search", "olap", "--write", "score").code == 0
    assert cypher("MATCH (n:_WhyrankTier1) RETURN n") == []


def test_an_attached_graph_has_live_results_and_a_dashboard(url, db, cypher):
    cypher("CREATE (:Film {title: 'Olap Wars'})-[:STARS]->(:Actor {name: 'Ann'})")
    db.attach("films")
    assert [
        r["node"]["id"] for r in db.cypher("live_search", "films", query="olap", service=url)
    ] == ["Olap Wars", "Ann"]
    dashboard = db.dashboard("films", service=url)
    assert all(
        cypher(card["query"], **dashboard["settings"]["parameters"])
        for card in dashboard["pages"][0]["reports"]
    )
