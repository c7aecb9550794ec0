"""The service with Neo4j hung, and with Neo4j gone."""

import socket
import threading
import time
from contextlib import ExitStack, contextmanager, suppress
from json import loads

import pytest
import requests
from playwright.sync_api import expect

import whyrank
from tests.web.conftest import running
from tests.web.test_api import get
from tests.web.test_busy import frozen
from tests.web.test_tokens import command
from whyrank.graph import snapshot
from whyrank.web import pulse
from whyrank.web.tokens import Tokens


class Relay:
    """The way to the real Neo4j. To close it is a kill that takes no restart."""

    def __init__(self, server):
        self._target, self.port = ("127.0.0.1", server.running().ports.bolt), 0

    @contextmanager
    def open(self):
        listener = socket.create_server(("127.0.0.1", self.port))
        self.port, ends = listener.getsockname()[1], [listener]
        threading.Thread(target=self._accept, args=(listener, ends), daemon=True).start()
        try:
            yield
        finally:
            for end in ends:
                with suppress(OSError), end:
                    end.shutdown(socket.SHUT_RDWR)

    def _accept(self, listener, ends):
        with suppress(OSError):
            while True:
                pair = listener.accept()[0], socket.create_connection(self._target)
                ends += pair
                for way in pair, pair[::-1]:
                    threading.Thread(target=self._copy, args=way, daemon=True).start()

    def _copy(self, source, target):
        with suppress(OSError):
            target.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while data := source.recv(65536):
                target.sendall(data)


@pytest.fixture
def relay(db, server, odd_files, monkeypatch):
    db.load(*odd_files, graph="g")
    with (made := Relay(server)).open():
        monkeypatch.setenv("NEO4J_URI", f"bolt://127.0.0.1:{made.port}")
        monkeypatch.setenv("NEO4J_PASSWORD", server.password)
    yield made
    db.drop("g")


def codes(answer):
    return {notice["code"] for notice in answer.json().get("notices", ())}


def until(holds):
    deadline = time.monotonic() + 60
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def test_a_copy_answers_through_a_kill_and_past_its_age(
    relay, db, server, cypher, monkeypatch, page
):
    cypher("MATCH (n {id: 'P7'}) SET n.year = 1996, n.pages = 9")
    db.set_rates({"CITES": {"forward": 0.1}}, profile="slow")
    db.refresh(max_age="1h")
    asked = {"q": "olap", "profile": "slow", "details": True}
    with ExitStack() as stack:
        with relay.open():
            url = stack.enter_context(running(server, Tokens()))
            until(lambda: "max_age_seconds{" in requests.get(f"{url}/metrics").text)
            before, listed = get(url, "search", **asked), requests.get(f"{url}/api/graphs")
            assert get(url, "search", q="olap", where="year > 1").ok
        real_age = snapshot.age
        with monkeypatch.context() as later:
            later.setattr(snapshot, "age", lambda taken: real_age(taken) + 7200)
            found = get(url, "search", **asked)
            assert "2 hours ago" in found.text and "past its greatest age" in found.text
        assert [r["score"] for r in found.json()["results"]] == [
            r["score"] for r in before.json()["results"]
        ]
        assert (codes(before), codes(found)) == ({"snapshot"}, {"snapshot", "outage"})
        assert codes(get(url, "explain", q="olap", node="P7")) == {"snapshot", "outage"}
        assert len(get(url, "search", q="papers that cite P6").json()["results"]) == 1
        for route, own in ("recommend", {"relationship": "CITES"}), ("similar", {}):
            suggested = get(url, route, node="P1", details=True, **own)
            assert suggested.json()["results"] and codes(suggested) >= {"snapshot", "outage"}
        assert requests.get(f"{url}/api/graphs").json()["graphs"] == listed.json()["graphs"]
        as_csv = get(url, "search", q="olap", where="year > 1", format="csv")
        assert "Data Cube" in as_csv.text
        assert loads(as_csv.headers["Whyrank-Notices"])[1]["data"]["max_age"] == 3600
        marks = {"q": "olap", "relevant": ["P6"]}
        post = f"{url}/api/graphs/g/feedback"
        assert requests.post(post, json=marks).ok
        for refused, cause in (
            (get(url, "search", q="olap", where="pages > 1"), "never read"),
            (requests.post(post, json=marks | {"save": True}), "nothing was saved"),
        ):
            assert (refused.status_code, cause in refused.json()["detail"]) == (503, True)
        assert requests.get(f"{url}/api/ready").ok
        page.goto(url)
        expect(page.get_by_text("This comes from a snapshot")).to_be_visible()

        with relay.open():
            until(lambda: "outage" not in codes(get(url, "search", q="olap")))
            assert get(url, "search", q="olap", where="pages > 1").ok
            stack.close()


def test_a_hung_neo4j_is_not_waited_for(url, db, server, monkeypatch):
    monkeypatch.setattr(pulse, "PATIENCE", 0.5)
    until(lambda: requests.get(f"{url}/api/ready").ok)
    with frozen(server):
        assert requests.get(f"{url}/api/ready", timeout=10).status_code == 503
    db.refresh(max_age="1h")
    until(lambda: "whyrank_graph_max_age_seconds{" in requests.get(f"{url}/metrics").text)
    until(lambda: codes(get(url, "search", q="olap")) == {"snapshot"})
    with frozen(server):
        for route, asked in ("search", {"q": "olap"}), ("diverse", {"node": "P1"}):
            found = requests.get(f"{url}/api/graphs/g/{route}", asked, timeout=20)
            assert (found.status_code, "outage" in codes(found)) == (200, True)
        assert requests.get(f"{url}/api/ready", timeout=10).ok
        assert "whyrank_neo4j_up 0.0" in requests.get(f"{url}/metrics", timeout=10).text
    until(lambda: "outage" not in codes(get(url, "search", q="olap")))


def test_it_starts_with_neo4j_down_only_if_it_has_a_copy(relay, cli):
    refused = cli("serve", "--port", "0")
    assert (refused.code, "Cannot reach Neo4j" in refused.err) == (1, True)
    with relay.open(), whyrank.connect() as db:
        expected = whyrank.search(db.refresh(snapshot=True), "olap").ids
    with command("--no-token") as (_, link):
        url = link.rstrip("/")
        assert [hit["id"] for hit in get(url, "search", q="olap").json()["results"]] == expected
        assert requests.get(f"{url}/api/graphs").json()["graphs"][0]["name"] == "g"
        with relay.open():
            until(lambda: get(url, "node", id="P7").ok)
