"""Failures that a healthy Community server does not give, from stand-ins on loopback."""

import logging
import select
import socket
import ssl
import subprocess
import threading
from contextlib import contextmanager, suppress

import neo4j
import pytest
from neo4j import exceptions

import whyrank
from tests.database.team_graphs import FILMS
from whyrank.queries import connection
from whyrank.queries.write import writer

COMMIT = b"\x00\x02\xb0\x12\x00\x00"


def failure(code):
    return exceptions.Neo4jError._hydrate_neo4j(code=code, message="As arranged.")


@contextmanager
def listening(handle):
    def serve():
        with suppress(OSError):
            while True:
                client, _ = listener.accept()
                threading.Thread(target=answer, args=(client,), daemon=True).start()

    def answer(client):
        with client, suppress(OSError):
            handle(client)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=serve)
        thread.start()
        try:
            yield listener.getsockname()[1]
        finally:
            listener.shutdown(socket.SHUT_RDWR)
            thread.join()


@pytest.mark.parametrize(
    ("code", "tries"),
    [
        ("Neo.TransientError.Transaction.DeadlockDetected", 3),
        ("Neo.TransientError.Transaction.LockAcquisitionTimeout", 3),
        ("Neo.TransientError.Transaction.Outdated", 3),
        ("Neo.ClientError.Security.AuthorizationExpired", 3),
        ("Neo.ClientError.Cluster.NotALeader", 3),
        ("Neo.TransientError.Transaction.Terminated", 1),
        ("Neo.TransientError.General.MemoryPoolOutOfMemoryError", 1),
        ("Neo.ClientError.Statement.SyntaxError", 1),
    ],
)
def test_what_the_driver_calls_retryable_is_tried_again(db, monkeypatch, code, tries):
    real, calls = connection._transact, []

    def failing_twice(*arguments):
        calls.append(code)
        if len(calls) < 3:
            raise failure(code)
        return real(*arguments)

    with monkeypatch.context() as patch, suppress(whyrank.DatabaseError):
        patch.setattr(connection, "_transact", failing_twice)
        db._connection.run("RETURN 1")
    assert len(calls) == tries


def test_a_commit_whose_outcome_is_unknown_is_not_repeated(server, cypher):
    cutting = threading.Event()

    def relay(client):
        with socket.create_connection(("127.0.0.1", server.running().ports.bolt)) as real:
            is_cut = threading.Event()

            def back():
                with suppress(OSError):
                    while (data := real.recv(1 << 16)) and not is_cut.is_set():
                        client.sendall(data)
                    client.shutdown(socket.SHUT_RDWR)

            threading.Thread(target=back, daemon=True).start()
            while data := client.recv(1 << 16):
                if COMMIT in data and cutting.is_set():
                    is_cut.set()
                real.sendall(data)

    with (
        listening(relay) as port,
        whyrank.connect(f"bolt://127.0.0.1:{port}", password=server.password) as db,
    ):
        cutting.set()
        with pytest.raises(whyrank.DatabaseError, match="may or may not have happened"):
            db._connection.run("CREATE (:Once)")
    assert cypher("MATCH (n:Once) RETURN count(n) AS n") == [{"n": 1}]


def test_a_load_notices_that_a_restart_took_its_lock(db, server, paper_files, monkeypatch):
    real = writer.create

    def after_a_restart(*arguments):
        server.stop()
        server.start()
        real(*arguments)

    with (
        monkeypatch.context() as patch,
        pytest.raises(whyrank.DatabaseError, match="was lost"),
    ):
        patch.setattr(writer, "create", after_a_restart)
        db.load(*paper_files, graph="g")
    assert db.graphs()[0]["unfinished"] == "load"
    assert db.load(*paper_files, graph="g").changed


def test_a_role_without_constraints_loads_attaches_and_writes(
    db, cypher, paper_files, monkeypatch, caplog
):
    real = connection._transact

    def as_an_editor(session, statements):
        if any(word in statements[0].text for word in ("CONSTRAINT", "INDEX", "db.create")):
            raise failure("Neo.ClientError.Security.Forbidden")
        return real(session, statements)

    cypher(FILMS)
    with monkeypatch.context() as patch, caplog.at_level(logging.WARNING, "whyrank"):
        patch.setattr(connection, "_transact", as_an_editor)
        db.load(*paper_files, graph="g")
        advice = db.attach("films")["notes"][-1]
        assert db.write(whyrank.search(db.graph("g"), "olap", k=2), "score") == 2
        assert db.write(whyrank.search(db.graph("films"), "matrix", k=2), "score") == 2
        db.drop("g")
    assert "REQUIRE node.id IS UNIQUE" in caplog.text
    assert cypher("MATCH (e:_WhyrankGraph) RETURN e.name AS name") == [{"name": "films"}]
    for statement in advice.splitlines()[1:]:
        cypher(statement)


def test_tls_to_a_plain_server_names_the_scheme(server):
    address = server.running().uri.removeprefix("bolt://")
    with pytest.raises(whyrank.DatabaseError, match=f"does not use TLS. Use bolt://{address}"):
        whyrank.connect(f"bolt+s://{address}", password=server.password)


@pytest.mark.parametrize(
    ("scheme", "is_trusted", "wanted"),
    [("bolt", True, "bolt+s"), ("neo4j", False, "neo4j+ssc"), ("bolt+s", False, "bolt+ssc")],
)
def test_a_tls_server_gets_its_scheme_named(
    server, tmp_path, monkeypatch, scheme, is_trusted, wanted
):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test"
    request += " -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(
        [*request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True
    )
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    if is_trusted:
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))

    def relay(client):
        with (
            context.wrap_socket(client, server_side=True) as secure,
            socket.create_connection(("127.0.0.1", server.running().ports.bolt)) as real,
        ):
            other = {secure: real, real: secure}
            while data := (ready := select.select(other, [], [])[0][0]).recv(1 << 16):
                other[ready].sendall(data)

    with (
        listening(relay) as port,
        pytest.raises(whyrank.DatabaseError) as raised,
    ):
        whyrank.connect(f"{scheme}://127.0.0.1:{port}")
    assert f"Use {wanted}://127.0.0.1:{port}" in str(raised.value)


def test_a_port_that_is_not_bolt_gets_no_scheme_named(server):
    with pytest.raises(whyrank.DatabaseError) as raised:
        whyrank.connect(f"bolt+s://127.0.0.1:{server.running().ports.http}")
    assert "Cannot reach Neo4j" in str(raised.value)


def test_neo4j_user_names_the_user(server, monkeypatch):
    logins, real = [], neo4j.GraphDatabase.driver
    monkeypatch.setattr(
        neo4j.GraphDatabase,
        "driver",
        lambda uri, auth, **more: (
            logins.append(auth[0]) or real(uri, auth=("neo4j", auth[1]), **more)
        ),
    )
    for name, user in ("NEO4J_USER", "ann"), ("NEO4J_USERNAME", "bo"):
        monkeypatch.setenv(name, user)
        whyrank.connect(server.running().uri, password=server.password).close()
    assert logins == ["ann", "bo"]
