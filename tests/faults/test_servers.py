"""Servers that restart, run short of memory or start twice, and disks that are full."""

import errno
import shutil
import socket
import subprocess
import sys
import threading

import psutil
import pytest

import whyrank
from benchmarks.kills import kill
from tests.support import content
from whyrank.graph.arrays import files
from whyrank.graph.records.property_file import PropertyFile
from whyrank.local_neo4j.server import LocalServer
from whyrank.queries import connection


def test_a_restart_in_mid_query_is_waited_out(stored, server, cypher, monkeypatch):
    monkeypatch.setattr(connection, "RETRY_SECONDS", 300)  # A busy machine starts Neo4j slowly.

    def restart():
        kill(server)
        server.start()

    restarting = threading.Timer(0.2, restart)
    before = server.running().pid
    restarting.start()
    rows = cypher("UNWIND range(1, 30000000) AS n RETURN count(n % 7) AS n")
    assert (rows, server.running().pid != before) == ([{"n": 30_000_000}], True)
    restarting.join()


@pytest.mark.usefixtures("usual_ports")
def test_a_second_server(stored, paper, tmp_path, write, monkeypatch, home):
    """It starts twice at once, has 3 MB for a transaction, and shares our cache folder."""
    other = LocalServer(tmp_path)
    other.custom_file.parent.mkdir(parents=True)
    other.custom_file.write_text("db.memory.transaction.max=3m\n")
    edges = write("e.csv", "source,target\n" + "".join(f"a{n},a{n + 1}\n" for n in range(12_000)))
    hub = "".join(f"a0,b{n}\n" for n in range(30_000))
    try:
        with monkeypatch.context() as patch:
            patch.setenv("WHYRANK_HOME", str(tmp_path))
            command = [sys.executable, "-m", "whyrank", "db", "start"]
            starts = [subprocess.Popen(command, stdout=subprocess.DEVNULL) for _ in range(2)]
            assert [start.wait() for start in starts] == [0, 0]
        lines = [p.info["cmdline"] or [] for p in psutil.process_iter(["cmdline"])]
        assert sum(f"--home-dir={other.folder}" in line for line in lines) == 1
        assert not any(other.password in word for line in lines for word in line)

        with whyrank.connect(other.running().uri, password=other.password) as db:
            with pytest.raises(connection.TransactionMemoryError, match="Raise its heap"):
                db._connection.run("UNWIND range(1, 12000) AS n CREATE (:Big {id: toString(n)})")
            db.load(edges, graph="paper")
            assert content(stored.graph()) == content(paper)
            assert content(db.graph()) == content(whyrank.read(edges))
            assert content(stored.graph()) == content(paper)
            assert db.write(whyrank.search(db.graph(), method="global", k=0), "s") == 12_001
            db.load(edges, graph="paper", replace=True)
            db.load(write("hub.csv", "source,target\n" + hub), graph="paper", append=True)
            db.drop("paper")
            assert db._connection.run("MATCH (n) RETURN n LIMIT 1") == []
            other.stop()
            monkeypatch.setattr(connection, "RETRY_SECONDS", 0.3)
            with pytest.raises(whyrank.DatabaseError, match="Is it running"):
                db.graphs()
        assert other.password not in other.log()
    finally:
        other.stop()


@pytest.mark.usefixtures("usual_ports")
def test_a_server_that_moves_is_restored_and_freezes(tmp_path, paper_files, monkeypatch):
    monkeypatch.setenv("WHYRANK_HOME", str(tmp_path))
    monkeypatch.setenv("LC_ALL", "C")
    monkeypatch.setattr(connection, "_LOGIN_TIMEOUT", 5)
    own, rename = LocalServer(), "MATCH (p {id: 'P6'}) SET p.name = $name"
    own.custom_file.parent.mkdir(parents=True)
    own.custom_file.write_text(
        "server.memory.heap.max_size=700m\nserver.bolt.connection_keep_alive=2s\n"
        "server.bolt.connection_keep_alive_streaming_scheduling_interval=1s\n"
    )
    runtime = "CALL dbms.queryJmx('java.lang:type=Runtime') YIELD attributes RETURN attributes"
    try:
        with whyrank.connect() as db:
            options = db._connection.run(runtime)[0]["attributes"]["InputArguments"]["value"]
            assert [o for o in options if o.startswith("-Xmx")][-1] == f"-Xmx{700 * 2**20}"
            assert "-Dfile.encoding=UTF-8" in options
            db.load(*paper_files, graph="paper")
            port, _ = own.running().ports.bolt, own.stop()
            shutil.copytree(own.folder / "data", tmp_path / "backup")
            with socket.create_server(("127.0.0.1", port)):
                assert own.start().ports.bolt != port
            db._connection.run(rename, name="Discarded")
            assert db.graph().node("P6").name == "Discarded"
            discarded = db._cache.bookmarks.now()

            own.stop()
            shutil.rmtree(own.folder / "data")
            shutil.move(tmp_path / "backup", own.folder / "data")
            process = psutil.Process(own.start().pid)
            db._connection.run(rename, name="Restored")
            assert db._cache.bookmarks.now().value == discarded.value
            assert db.graph().node("P6").name == "Restored"

            process.suspend()
            try:
                with pytest.raises(whyrank.DatabaseError, match="does not answer"):
                    db.graph()
            finally:
                process.resume()
            assert db.graph().node_count == 7
    finally:
        own.stop()


def full(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_a_full_disk_is_named_and_spares_the_old_graph(stored, paper, cli, write, monkeypatch):
    monkeypatch.setattr(PropertyFile, "put", full)
    failed = cli("load", write("n.csv", "id,year\na,1\n"), "-g", "paper", "--replace")
    assert (failed.code, "The disk is full" in failed.err) == (1, True)
    assert content(stored.graph()) == content(paper)


def test_a_search_needs_no_room_for_its_cache(stored, cli, monkeypatch, home):
    monkeypatch.setattr(files, "_checksum", full)
    done = cli("search", "olap")
    assert ("Data Cube" in done.out, "No space left" in done.err) == (True, True)
    assert not list(home.glob("cache/*/*.draft"))
