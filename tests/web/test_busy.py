"""Slow clients, long lists, a frozen Neo4j, and an end in the middle of work."""

import signal
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from urllib.parse import urlsplit

import psutil
import pytest
import requests

from tests.web.test_api import get
from tests.web.test_tokens import command
from whyrank.cli.commands import serve as serve_command
from whyrank.local_neo4j.server import LocalServer
from whyrank.web import queues, routes
from whyrank.web import server as web_server
from whyrank.web.middleware import watchdog


@contextmanager
def frozen(server):
    (neo4j := psutil.Process(server.running().pid)).suspend()
    try:
        yield
    finally:
        neo4j.resume()


def connected(url):
    return socket.create_connection(("127.0.0.1", urlsplit(url).port), timeout=30)


def test_a_half_sent_request_is_dropped_and_a_slow_answer_is_not(url, monkeypatch, caplog):
    monkeypatch.setattr(web_server, "ARRIVAL", 0.5)
    host = b" HTTP/1.1\r\nHost: localhost\r\n"
    halves = (
        b"",
        b"GET /api/graphs" + host,
        b"POST /api/graphs/g/feedback" + host + b"Content-Length: 9\r\n\r\n{",
        b"GET /api/health" + host + b"\r\nGET /api/gra",
    )
    with ExitStack() as stack:
        clients = [stack.enter_context(connected(url)) for _ in halves]
        for client, half in zip(clients, halves, strict=True):
            client.sendall(half)
        answers = [stack.enter_context(client.makefile("rb")).read()[:12] for client in clients]
    assert answers == [b"", b"", b"", b"HTTP/1.1 200"]
    with connected(url) as client, pytest.raises(ConnectionError):
        for _ in range(600):
            client.sendall(b"G")
            time.sleep(0.05)
    real = routes.overview
    monkeypatch.setattr(routes, "overview", lambda graph: time.sleep(1) or real(graph))
    assert (get(url, "overview").ok, "Traceback" in caplog.text) == (True, False)


def test_lists_and_questions_do_not_hold_up_quick_searches(url, monkeypatch):
    begun, release, real = threading.Semaphore(0), threading.Event(), routes.answer

    def held(graph, asked, **options):
        if asked.text != "olap":
            begun.release()
            assert release.wait(60)
        return real(graph, asked, **options)

    monkeypatch.setattr(routes, "answer", held)
    with ThreadPoolExecutor(2 * queues.THREADS) as pool:
        try:
            for q in [", ".join(["olap", "cube"] * 10), "papers that cite P7"] * queues.THREADS:
                listed = pool.submit(get, url, "search", q=q)
                assert begun.acquire(timeout=60)
            assert get(url, "search", q="olap").ok
            assert get(url, "explain", q="olap", node="P7").ok
            assert not listed.done()
        finally:
            release.set()
    assert listed.result().ok


def test_a_frozen_neo4j_gives_503_and_leaves_no_backlog(url, server, monkeypatch):
    for name in ("PAUSE", "PATIENCE", "RESPITE"):
        monkeypatch.setattr(watchdog, name, 0.3)
    searches, real = [], routes.answer
    monkeypatch.setattr(routes, "answer", lambda *a, **k: searches.append(1) or real(*a, **k))
    asked = [("search", {"q": "olap"}), ("node", {"id": "P7"}), ("diverse", {"node": "P1"})] * 8
    with frozen(server), ThreadPoolExecutor(len(asked)) as pool:
        for _ in range(2):
            answers = pool.map(lambda one: get(url, one[0], **one[1]), asked)
            assert {answer.status_code for answer in answers} == {503}
        assert requests.get(f"{url}/api/health").ok
        for name in ("PATIENCE", "RESPITE"):
            monkeypatch.setattr(watchdog, name, 60)
    assert (get(url, "search", q="olap").ok, len(searches)) == (True, 1)


def test_sigterm_amid_work_ends_with_no_traceback(stored, server, home):
    with command("--no-token") as (process, link), frozen(server), connected(link) as client:
        client.sendall(b"GET /api/graphs/paper HTTP/1.1\r\nHost: localhost\r\n\r\n")
        assert requests.get(f"{link}api/health").ok
        process.send_signal(signal.SIGTERM)
        said = process.communicate(timeout=60)[1]
        assert client.recv(12) == b"HTTP/1.1 503"
    assert (process.returncode, "Traceback" in said) == (0, False)
    assert list((home / "services").iterdir()) == []


def test_links_follow_the_local_browser_to_another_port(server, monkeypatch):
    address, now = serve_command._browser(None), server.running()
    assert address().url == now.browser_url
    moved = now._replace(ports=now.ports._replace(http=1))
    monkeypatch.setattr(LocalServer, "running", lambda _: moved)
    time.sleep(1)
    assert address().url == moved.browser_url
