"""Each dashboard's file against its format, and the queries that its program would send."""

import json
import re
from urllib.parse import quote

import neo4j
import pytest
from grafana_foundation_sdk.cog.encoder import JSONEncoder
from grafana_foundation_sdk.cog.plugins import register_default_plugins
from grafana_foundation_sdk.models.dashboard import Dashboard

import whyrank
from tests.database.team_graphs import FILMS
from tests.web.conftest import ODD

RESULTS = "Results: click a name to see why"
# Grafana's three ways to write a variable.
VARIABLE = re.compile(r"\$(\w+)|\[\[(\w+)(?::\w+)?\]\]|\$\{(\w+)(?::([^}]+))?\}")


@pytest.fixture
def read(server):
    with (
        neo4j.GraphDatabase.driver(server.running().uri, auth=("neo4j", server.password)) as driver,
        driver.session(default_access_mode="READ") as session,
    ):
        yield lambda text, values=None: [dict(row) for row in session.run(text, values)]


class NeoDash:
    def __init__(self, made, read):
        self.made, self.read = made, read
        self.cards = {card["title"]: card for card in made["pages"][0]["reports"]}
        self.values = {k[8:]: v for k, v in made["settings"]["parameters"].items()}

    def rows(self, title):
        values = {f"neodash_{name}": value for name, value in self.values.items()}
        return self.read(self.cards[title]["query"], values)

    def click(self, title, row):
        [rule] = self.cards[title]["settings"]["actionsRules"]
        assert self.made["extensions"]["actions"]["active"] and rule["field"] in row
        self.values[rule["customizationValue"]] = row[rule["value"]]


class Grafana:
    def __init__(self, made, read):
        self.made, self.read = made, read
        self.cards = {panel["title"]: panel for panel in made["panels"] if panel["type"] != "row"}
        self.values = {v["name"]: v["current"]["value"] for v in made["templating"]["list"][1:]}

    def filled(self, found):
        if (name := found[1] or found[2] or found[3]) not in self.values:
            return found[0]
        return (
            quote(self.values[name], safe="") if found[4] == "percentencode" else self.values[name]
        )

    def rows(self, title, target=0):
        rows = self.read(
            VARIABLE.sub(self.filled, self.cards[title]["targets"][target]["cypherQuery"])
        )
        # Its source types a column by one value, and a null would show the text for no rows.
        kinds = {tuple(map(type, row.values())) for row in rows}
        assert len(kinds) <= 1 and all(set(each) <= {str, float} for each in kinds), title
        return rows

    def click(self, title, row):
        overrides = self.cards[title]["fieldConfig"]["overrides"]
        [[link]] = [p["value"] for o in overrides for p in o["properties"] if p["id"] == "links"]
        assert "${query:queryparam}" in link["url"]
        name, field = re.search(r"var-(\w+)=\$\{__data.fields.(\w+):percent", link["url"]).groups()
        self.values[name] = row[field]


@pytest.fixture(params=[NeoDash, Grafana])
def board(request, cli, read, tmp_path):
    def made(*arguments):
        flags = ["--grafana"] if request.param is Grafana else []
        assert cli("dashboard", *flags, *arguments, "--output", tmp_path / "d.json").code == 0
        return request.param(json.loads((tmp_path / "d.json").read_text()), read)

    return made


def test_a_viewers_visit(serve, db, cypher, board):
    serve("full-token-0123456789", "read-token %&-0123456789")
    graph, odd_name = db.graph(), "olap `$query` [[node]] ${type:raw} <p>"
    db.write(whyrank.search(graph, "olap", types="Paper"), odd_name, tiers=True)
    db.write(whyrank.cluster(graph, k=2), "part")
    wall = board()
    assert wall.values["query"] == "olap"
    assert [title for title in wall.cards if not wall.rows(title)] == []
    assert f"Top by {odd_name}" in wall.cards and "Top by part" not in wall.cards
    assert sum(row["count"] for row in wall.rows("Sizes of the groups in part")) == 10
    assert wall.rows("Queries and ages")[0] == {
        "property": odd_name, "query": "search “olap”, type Paper", "nodes": 7, "age": "0 min",
    }  # fmt: skip

    wall.values["query"] = text = "gödel\\\" olap' // \\u0027 %41 &k=1"
    hits, rows = whyrank.search(graph, text, k=15), wall.rows(RESULTS)
    assert [row["name"] for row in rows] == [hit.name for hit in hits]
    assert [float(row["score"]) for row in rows] == pytest.approx(list(hits.scores), rel=5e-3)
    for row in (row for row in rows if row["__id"] in ODD):
        wall.click(RESULTS, row)
        assert wall.rows("The node")[0]["note"].startswith(f"{row['name']} (Paper) ranks")
        shares = [float(each["share"][:-1]) for each in wall.rows("Why") if each["by"] == "route"]
        assert 90 < sum(shares) < 100.5

    wall.values |= {"type": "Author", "node": "data cube"}
    assert [row["name"] for row in wall.rows(RESULTS)] == ["R. Agrawal"]
    assert len(wall.rows("Neighbourhood")) >= 6

    cypher("MATCH (s:_WhyrankService) SET s.token = 'not ' + s.token")
    assert "token" in wall.rows("How the query was read")[0]["note"]
    cypher("MATCH (s:_WhyrankService) SET s.token = substring(s.token, 4)")

    wall.values |= {"query": "oalp", "second": "nobody"}
    assert wall.rows(RESULTS) == wall.rows("What connects them") == []
    assert "olap" in wall.rows("How the query was read")[0]["note"]
    assert "No node has the id or name 'nobody'" in wall.rows("The two nodes")[0]["note"]


def test_an_attached_graph_is_drawn_by_type_and_says_when_scores_lag(
    db, cypher, url, board, paper_files
):
    cypher(FILMS)
    db.attach("films")
    db.write(whyrank.centrality(db.graph("films"), "pagerank"), "rank", tiers=True)
    wall = board("--graph", "films")
    assert [title for title in wall.cards if not wall.rows(title)] == []
    wall.values["node"] = "keanu reeves"
    if isinstance(wall, NeoDash):
        ends = [row[end] for row in wall.rows("Neighbourhood") for end in ("source", "target")]
        drawn = {(*n["labels"], n["properties"]["name"], n["properties"]["color"]) for n in ends}
    else:
        nodes, edges = wall.rows("Neighbourhood"), wall.rows("Neighbourhood", 1)
        assert {e[end] for e in edges for end in ("source", "target")} == {n["id"] for n in nodes}
        drawn = {(n["subtitle"], n["title"], n["color"]) for n in nodes}
    assert {name for _, name, _ in drawn} == {"Keanu Reeves", "The Matrix", "John Wick 2"}
    assert len({(kind, colour) for kind, _, colour in drawn}) == len({c for *_, c in drawn}) == 2

    db.load(*paper_files, graph="later")
    assert {row["type"] for row in wall.rows("Nodes by type")} == {"Film", "Person"}
    assert wall.rows("Up to date?") == [{"property": "rank", "state": "up to date"}]
    cypher("MATCH (f:Film {title: 'John Wick 2'}) DETACH DELETE f")
    assert wall.rows("Up to date?")[0]["state"] == "the graph or its rates have changed since"


def test_grafanas_sdk_knows_every_key_of_the_file(stored):
    def check(ours, known):
        if isinstance(ours, dict):
            for key, value in ours.items():
                check(value, known[key])
        elif isinstance(ours, list):
            for pair in zip(ours, known, strict=True):
                check(*pair)
        else:
            assert ours == known

    register_default_plugins()  # So that the options of each kind of panel are read too.
    made = stored.dashboard(grafana=True)
    check(made, json.loads(JSONEncoder().encode(Dashboard.from_json(made))))


def test_only_an_earlier_dashboard_is_replaced_unasked(cli, stored, write):
    path = write("d.json", '{"title": "Mine"}')
    assert "--replace" in cli("dashboard", "-o", path).err
    assert path.read_text() == '{"title": "Mine"}'
    assert cli("dashboard", "-o", path, "--replace").code == 0
    assert cli("dashboard", "-o", path, "--grafana").code == 0


def test_a_bar_chart_selects_columns_that_it_returns(stored, read):
    stored.write(whyrank.search(stored.graph(), "olap"), "score")
    stored.write(whyrank.cluster(stored.graph(), k=2), "part")
    bars = [card for card in stored.dashboard()["pages"][0]["reports"] if card["type"] == "bar"]
    assert len(bars) == 4
    for card in bars:
        assert list(read(card["query"])[0]) == [
            card["selection"][key] for key in ("index", "value")
        ]


def test_no_two_cards_overlap(stored):
    cards = stored.dashboard()["pages"][0]["reports"]
    panels = [panel["gridPos"] for panel in stored.dashboard(grafana=True)["panels"]]
    for boxes in (
        [(c["x"], c["y"], c["width"], c["height"]) for c in cards],
        [(p["x"], p["y"], p["w"], p["h"]) for p in panels],
    ):
        cells = [(x + i, y + j) for x, y, w, h in boxes for i in range(w) for j in range(h)]
        assert len(cells) == len(set(cells)) and max(cells)[0] == 23
