import socket

import neo4j
import pytest

import whyrank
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
