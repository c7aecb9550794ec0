import socket
from contextlib import closing

import neo4j
import pytest

import whyrank
from whyrank.integrations.mcp_tools import Tools
from whyrank.local_neo4j.server import LocalServer


def test_neo4j_uri_is_used_in_place_of_a_local_server(stored, server, monkeypatch, tmp_path):
    monkeypatch.setenv("NEO4J_URI", server.running().uri)
    monkeypatch.setenv("NEO4J_PASSWORD", server.password)
    monkeypatch.setenv("WHYRANK_HOME", str(tmp_path / "elsewhere"))
    with whyrank.connect() as db:
        assert db.graph().node_count == 7
    assert not LocalServer().folder.exists()


def test_a_driver_stays_open(stored, server):
    with neo4j.GraphDatabase.driver(
        server.running().uri, auth=("neo4j", server.password)
    ) as driver:
        with whyrank.connect(driver) as db:
            assert db.graph().node_count == 7
        assert driver.execute_query("RETURN 1 AS one").records[0]["one"] == 1


def test_failures_name_the_fix_and_not_the_password(server):
    uri = server.running().uri
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        cases = [
            (uri, {"password": "hunter22"}, "refused the login"),
            (uri, {"password": server.password, "database": "other"}, "no database 'other'"),
            (
                f"bolt://127.0.0.1:{closed.getsockname()[1]}",
                {"password": "hunter22"},
                "Cannot reach",
            ),
            ("localhost:7687", {}, "not a Neo4j URI"),
            ("bolt://neo4j:hunter22@localhost", {}, "NEO4J_PASSWORD"),
        ]
        for address, options, message in cases:
            with pytest.raises(whyrank.DatabaseError, match=message) as raised:
                whyrank.connect(address, **options)
            assert "hunter22" not in str(raised.value)


def test_the_settings_file_gives_server_graph_and_profile(
    stored, server, paper_files, write, monkeypatch, tmp_path, caplog
):
    stored.load(*paper_files, graph="other")
    stored.set_rates({"CITES": {"forward": 0.4}}, "other")
    mine = stored.set_rates({"CITES": {"forward": 0.5}}, "paper", profile="me")
    login = f'uri = "{server.running().uri}"\npassword = "{server.password}"\n'
    file = write("team.toml", login + 'graph = "paper"\nprofile = "me"')
    monkeypatch.setenv("WHYRANK_CONFIG", str(file))
    monkeypatch.setenv("WHYRANK_HOME", str(tmp_path / "elsewhere"))
    with whyrank.connect() as db:
        assert (db.graph().name, db.graph().rates) == ("paper", mine)
        assert db.graph(around="P7").profile.name == "me"
        assert db.graph(profile="default").rates != mine
        assert db.graph("other").profile.name == "default"
        assert "no profile 'me' yet" in caplog.text
        with pytest.raises(whyrank.DatabaseError, match="no profile 'me'"):
            db.set_rates(None, "other")  # The team's rates are not reset in its place.
    with closing(Tools()) as tools:
        by_default = tools.search("olap")
        assert by_default == tools.search("olap", "paper", profile="me")
        assert by_default != tools.search("olap", "paper", profile="default")
    assert not LocalServer().folder.exists()


def test_the_files_password_goes_only_to_the_files_host(server, write, monkeypatch, caplog):
    file = write("team.toml", f'uri = "bolt://db.invalid"\npassword = "{server.password}"')
    monkeypatch.setenv("WHYRANK_CONFIG", str(file))
    with pytest.raises(whyrank.DatabaseError, match="refused the login"):
        whyrank.connect(server.running().uri)
    assert "is not sent to another" in caplog.text
