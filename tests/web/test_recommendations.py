"""`recommend`, `similar` and `routes`, through the service and its clients."""

import csv
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
import requests
from playwright.sync_api import expect

import whyrank
from tests.database.team_graphs import FILMS
from tests.web.browsing import fits, settled, visit
from tests.web.test_api import FULL, READ, get
from tests.web.test_outage import until
from whyrank.analytics.routes import store
from whyrank.integrations.mcp_tools import Tools
from whyrank.web.middleware import watchdog


def test_an_option_has_one_effect_in_every_front_end(serve, db):
    url, graph, lists = serve(FULL, READ), db.graph(), []
    cites = {"node": "P1", "relationship": "CITES"}
    with closing(Tools()) as tools:
        for name, options in (
            ("recommend", cites),
            ("recommend", cites | {"reverse": True}),
            ("recommend", cites | {"where": "name contains model", "types": ["Paper"], "k": 2}),
            ("recommend", cites | {"reverse": True, "diverse": True, "repulsion": 9.0, "k": 3}),
            ("similar", {"node": "ends\\"}),
            ("similar", {"node": "ends\\", "where": "name contains e", "k": 2}),
        ):
            hits = getattr(whyrank, name)(graph, **options)
            assert hits.ids and hits.ids not in lists
            lists.append(hits.ids)
            named = {"type" if key == "types" else key: value for key, value in options.items()}
            assert get(url, name, **named, token=READ).json().items() >= hits.to_dict().items()
            rows = db.cypher(f"live_{name}", limit=named.pop("k", 10), **named)
            assert [(r["node"]["id"], r["score"], r["reason"]) for r in rows] == list(
                zip(hits.ids, hits.scores, hits.reasons, strict=True)
            )
            told = getattr(tools, name)(**options)["results"]
            assert [(r["id"], r["why"]) for r in told] == [
                (r["node"]["id"], r["reason"]) for r in rows
            ]
    assert get(url, "similar", node="P1").status_code == 401
    [row] = db.cypher("live_recommend", node="P1", relationship="LIKES")
    assert (row["node"], "It has: BY, CITES" in row["note"]) == (None, True)


def test_explanations_routes_formats_and_refusals(url, db):
    graph, cites = db.graph(), {"node": "P1", "relationship": "CITES"}
    for name, asked in ("recommend", cites), ("similar", {"node": "P1"}):
        hits = getattr(whyrank, name)(graph, **asked)
        why, route = whyrank.explain(hits, hits[0], k=2), f"{name}/explain"
        shown = get(url, name, **asked, show="name").json()["results"][0]
        assert shown["properties"] == {"name": hits[0].name}
        table = get(url, name, **asked, format="csv").text
        assert [row["reason"] for row in csv.DictReader(table.splitlines())] == hits.reasons
        assert ",'=cmd()" in table
        asked = asked | {"result": hits[0].id, "entries": 2}
        assert get(url, route, **asked).json().items() >= why.to_dict().items()
        for form in "csv", "cypher":
            assert why.sources[0].name in get(url, route, **asked, format=form).text
    learned = whyrank.routes(graph, "CITES")
    assert get(url, "routes", relationship="CITES").json() == learned.to_dict()
    for form in "csv", "cypher":
        table = get(url, "routes", relationship="CITES", format=form).text
        assert learned.directions[0].routes[0].path in table
    for route, asked, status, cause in (
        ("recommend", {"node": "P1"}, 422, "relationship: Give a value"),
        ("recommend", cites | {"node": "A5"}, 400, "No Author is an end of CITES edges"),
        ("recommend", cites | {"diverse": True, "k": 51}, 400, "at most 50"),
        ("recommend", cites | {"profile": "nobody"}, 404, "nobody"),
        ("recommend/explain", cites | {"result": "P7"}, 400, "already"),
        ("similar", {"node": "Data Cueb"}, 404, "Data Cube"),
        ("similar", {"node": "P1", "k": 1001}, 422, "1000"),
        ("similar", {"node": "P1", "type": "Paper"}, 200, "unknown_parameter"),
        ("routes", {"relationship": "LIKES"}, 400, "It has: BY"),
    ):
        answer = get(url, route, **asked)
        assert (answer.status_code, cause in answer.text) == (status, True), answer.text


@pytest.fixture
def learner(monkeypatch):
    """It learns only while `may_go_on` is set, and counts its `calls`."""

    def learn(*given, **options):
        learn.calls += 1
        assert learn.may_go_on.wait(60)
        return real(*given, **options)

    real, learn.calls, learn.may_go_on = store.learn, 0, threading.Event()
    monkeypatch.setattr(store, "learn", learn)
    yield learn
    learn.may_go_on.set()


def test_learning_happens_once_and_holds_nothing_else_up(
    db, cypher, serve_as_it_is, learner, monkeypatch, page
):
    """On an attached graph, whose name no other test has learned under."""
    monkeypatch.setattr(watchdog, "PAUSE", 0.1)
    cypher(FILMS)
    db.attach("unlearned")
    url = serve_as_it_is()

    def ask(route, timeout=60, **asked):
        return requests.get(f"{url}/api/graphs/unlearned/{route}", asked, timeout=timeout).json()

    carrie = {"node": "Carrie-Anne Moss", "relationship": "ACTED_IN"}
    wick = carrie | {"node": "John Wick 2"}
    learner.may_go_on.set()
    assert ask("recommend", **wick)["results"][0]["name"] == "Carrie-Anne Moss"
    learner.may_go_on.clear()
    with pytest.raises(requests.Timeout):
        ask("recommend", timeout=0.3, **carrie)
    visit(page, f"{url}/#view=node&id=Carrie-Anne Moss")
    page.get_by_role("link", name="Recommend").click()
    expect(page.get_by_text("Learning from the graph's own edges")).to_be_visible()
    with ThreadPoolExecutor(45) as pool:  # More than the service has threads.
        retries = [pool.submit(ask, "recommend", **carrie) for _ in range(45)]
        until(lambda: '{queue="learn"} 47.0' in requests.get(f"{url}/metrics").text)
        assert ask("search", timeout=10, q="matrix")["results"]
        assert ask("similar", timeout=10, node="The Matrix")["results"]
        assert ask("recommend", timeout=10, **wick)["results"]
        learner.may_go_on.set()
    assert {each.result()["results"][0]["name"] for each in retries} == {"John Wick 2"}
    assert learner.calls == 2
    expect(page.get_by_label("Suggestions").locator(".name")).to_have_text(["John Wick 2"])
    expect(page.get_by_text("Learning from")).to_have_count(0)


def test_a_nodes_page_recommends_and_compares(page, url, db):
    def listed():
        settled(page)
        return page.get_by_label("Suggestions").locator(".name").all_inner_texts()

    graph, problems = db.graph(), []
    page.on("pageerror", lambda error: problems.append(error))
    page.set_viewport_size({"width": 360, "height": 700})
    visit(page, f"{url}/#view=node&id=P6")
    page.get_by_role("link", name="Recommend").click()
    offers = page.get_by_label("What to recommend").get_by_role("link")
    expect(offers).to_contain_text(["Authors of Modeling", "Papers cited by", "Papers citing"])
    offers.filter(has_text="Papers citing").click()
    hits = whyrank.recommend(graph, "P6", "CITES", reverse=True)
    assert listed() == [hit.name for hit in hits]
    page.get_by_role("link", name="Why?").first.click()
    expect(page.get_by_role("heading", name=f"Why {hits[0].name}?")).to_be_focused()
    page.reload()
    expect(page.get_by_label("Routes")).to_contain_text(f"–CITES→ {graph.node('P7').name}")
    assert fits(page)

    page.get_by_role("link", name="Similar").click()
    assert listed() == [hit.name for hit in whyrank.similar(graph, "P6")]
    expect(page.get_by_text("Shares “R. Agrawal” (BY)")).to_be_visible()
    page.go_back()
    assert listed() == [hit.name for hit in hits]
    visit(page, f"{url}/#view=node&id=A5&list=similar")
    expect(page.get_by_text("No other author shares a neighbour")).to_be_visible()
    visit(page, f"{url}/#view=node&id=A5&list=recommend&relationship=CITES")
    expect(page.get_by_role("alert")).to_contain_text("No Author is an end of CITES edges")
    assert problems == []
