"""A few of the kills of `benchmarks/kills.py`, and writers that overlap."""

import signal

import pytest

from benchmarks.kills import STEPS, Trial, start_client


@pytest.fixture
def trial(db, server, tmp_path):
    return Trial(db, server, tmp_path, seed=0)


def amid_a_replace(trial):
    """The client goes on once its stdin is closed."""
    client = trial.begin("replace", "lingering")
    assert client.stdout.readline() == "lingering\n"
    return client


def test_kills_lose_nothing(trial):
    assert trial.kills(len(STEPS)).total() == len(STEPS)


def test_ctrl_c_exits_cleanly(trial):
    with amid_a_replace(trial) as client:
        client.send_signal(signal.SIGINT)
        assert (client.wait(timeout=60), client.stderr.read().strip()) == (130, "")
    assert trial.check("replace") == "old"


def test_two_loads_from_two_machines_take_turns(trial, server, monkeypatch, tmp_path):
    monkeypatch.setenv("NEO4J_URI", server.running().uri)
    monkeypatch.setenv("NEO4J_PASSWORD", server.password)
    clients = []
    for file in (trial.old, trial.new):
        monkeypatch.setenv("WHYRANK_HOME", str(tmp_path / file.stem))  # So they share no lock file.
        clients.append(start_client("", "load", file, "--replace"))
    assert [(c.communicate(), c.returncode)[1] for c in clients] == [0, 0]
    assert trial.state() in trial.steps["replace"][1:]


def test_a_search_during_a_replace_sees_the_old_graph_or_the_new(trial):
    _, old, new = trial.steps["replace"]
    with amid_a_replace(trial) as client:
        assert trial.state() == old
        client.stdin.close()
        while client.poll() is None:
            assert trial.state() in (old, new)
    assert trial.state() == new
