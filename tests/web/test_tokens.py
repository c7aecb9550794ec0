"""Who gets in by default, and where a token may and may not turn up."""

import json
import os
import signal
import stat
import subprocess
import sys
import time
import traceback
import zipfile
from contextlib import contextmanager

import pytest
import requests
from playwright.sync_api import expect

import whyrank
from tests.web.browsing import names, visit
from tests.web.conftest import running
from whyrank.database import announcing
from whyrank.graph import saving
from whyrank.web.tokens import Tokens

FULL, READ = "full-token-0123456789", "read-token-0123456789"
REGISTERED = "MATCH (s:_WhyrankService) RETURN s.address AS address, s.token AS token"


@contextmanager
def command(*options, **environment):
    """The process, and the link that it prints."""
    serve = [sys.executable, "-m", "whyrank", "serve", "--port", "0", "--verbose", *options]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(serve, env=os.environ | environment, **pipes) as process:
        try:
            yield process, process.stdout.readline().strip()
        finally:
            process.kill()


def test_the_printed_link_signs_in_and_nothing_outlives_the_run(stored, cli, cypher, home, page):
    with command() as (process, link):
        url, full = link.split("/?token=")
        file = home / "services" / f"{url.rpartition(':')[2]}.json"
        read = json.loads(file.read_text())["read_token"]
        assert json.loads(file.read_text())["token"] == full != read
        assert [stat.S_IMODE(path.stat().st_mode) for path in (file, file.parent)] == [0o600, 0o700]
        assert cypher(REGISTERED) == [{"address": url, "token": read}]
        assert requests.get(f"{url}/api/graphs").status_code == 401
        assert "Data Cube" in cli("cypher", "live_search", "query=olap").out

        visit(page, f"{link}#q=olap")
        assert ("Data Cube" in names(page), full in page.url + page.content()) == (True, False)
        page.go_back()
        assert page.url == "about:blank"
        visit(tab := page.context.new_page(), f"{url}/#q=olap")
        assert "Data Cube" in names(tab)

        process.send_signal(signal.SIGTERM)
        said = process.communicate(timeout=60)[1]
    assert (process.returncode, file.exists(), cypher(REGISTERED)) == (0, False, [])
    assert "/search" in said
    assert not any(text in said for text in (full, read, "Traceback"))


def test_no_token_opens_loopback_alone_and_ctrl_c_ends_quietly(stored, cli):
    outcome = cli("serve", "--no-token", "--host", "0.0.0.0")
    assert (outcome.code, "--no-token" in outcome.err) == (2, True)
    with command(WHYRANK_NO_TOKEN="1") as (process, link):
        assert requests.get(f"{link}api/graphs").ok
        assert stored.cypher("live_search", query="olap")[0]["score"]
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode == 0


def test_a_token_of_the_environment_is_neither_shown_nor_kept(monkeypatch):
    assert Tokens.of_environment(make=True) != Tokens.of_environment(make=True)
    monkeypatch.setenv("WHYRANK_TOKEN", FULL)
    for make in (True, False):
        tokens = Tokens.of_environment(make=make)
        assert (tokens.full, tokens.made, bool(tokens.read)) == (FULL, None, True)


def test_what_is_made_to_be_shared_holds_no_token_and_works(serve, cli, db, cypher, tmp_path):
    url = serve(FULL, READ)
    archive = cli("db", "browser", "-o", tmp_path / "kit").out.splitlines()[0]
    with zipfile.ZipFile(archive) as packed:
        favourite = packed.read("whyrank g/live_search.cypher").decode()
    for text in (
        favourite,
        cli("cypher", "live_search", "query=olap", f"token={READ}", "--show").out,
    ):
        assert READ not in text
        assert cypher(text)[0]["node"]
    other_name = url.replace("//", "//user@")
    for made in db.dashboard(), db.dashboard(service=other_name, token=READ):
        assert READ not in json.dumps(made)
        [results] = [card for card in made["pages"][0]["reports"] if "Results" in card["title"]]
        assert cypher(results["query"], **made["settings"]["parameters"])[0]["score"]
    with pytest.raises(whyrank.DatabaseError):  # No token goes to an address that nobody announced.
        db.cypher("live_search", query="olap", service=other_name)


def test_a_failure_quotes_no_token(stored, server):
    with (
        running(server, Tokens(FULL, READ)) as url,
        running(server, Tokens(FULL, READ), f"{url}/nowhere"),
        pytest.raises(whyrank.DatabaseError, match=r"/nowhere/.* running there") as raised,
    ):
        stored.cypher("live_search", query="olap")
    assert READ not in "".join(traceback.format_exception(raised.value))
    assert (raised.value.__cause__, raised.value.__context__) == (None, None)


def test_it_works_with_no_file_and_never_sends_the_full_token(stored, server, monkeypatch, write):
    monkeypatch.setattr(announcing.services, "_folder", lambda: write("file", "") / "services")
    with running(server, Tokens(FULL, READ)):
        assert stored.cypher("live_search", query="olap", token=FULL)[0]["score"]


def test_the_services_node_is_no_data_costs_no_reading_and_comes_back(
    db, cypher, server, monkeypatch
):
    cypher("CREATE (:Film {title: 'Olap Wars'})")
    db.attach("films")
    db.graph()
    with monkeypatch.context() as patch:
        patch.delattr(saving, "save")
        with running(server, Tokens(FULL, READ)):
            db.graph()
        db.graph()
    monkeypatch.setattr(announcing, "_PAUSE", 0.05)
    with running(server, Tokens(FULL, READ)):
        assert db.attach("all")["nodes"] == db.graph("all").counts()["nodes"] == {"Film": 1}
        cypher("MATCH (n) DETACH DELETE n")
        deadline = time.monotonic() + 30
        while not cypher(REGISTERED):
            assert time.monotonic() < deadline


def test_the_api_page_takes_a_token(serve, page):
    page.goto(f"{serve(FULL)}/docs")
    page.get_by_role("button", name="Authorize", exact=True).click()
    page.locator(".auth-container input").fill(FULL)
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Close").click()
    page.get_by_text("List Graphs").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("odd.csv")
