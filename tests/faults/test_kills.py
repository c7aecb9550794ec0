"""Kills the client or Neo4j at seeded moments. WHYRANK_TEST_KILLS sets how many times."""

import os
import random
import signal
import subprocess
import sys
import time
from collections import Counter
from contextlib import contextmanager

import pytest

import whyrank
from tests.support import ROOT, content, kill
from whyrank.queries.catalog.entry import UnfinishedError
from whyrank.queries.read.cache import Cache

KILLS = int(os.environ.get("WHYRANK_TEST_KILLS", "6"))
STEPS = ["load", "replace", "append", "write", "drop", "cache"]


def start_client(arguments, mode="bolt"):
    client = subprocess.Popen(
        [sys.executable, ROOT / "tests/faults/client.py", mode, *map(str, arguments)],
        stdin=subprocess.PIPE if mode == "lingering" else subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )
    assert client.stdout.readline() == "ready\n"
    return client


class Trial:
    """Runs a step from a known state, interrupts it, and checks what is left."""

    def __init__(self, db, server, cli, write, home):
        self.db, self.server, self.cli, self.home = db, server, cli, home
        self.run, self.seconds, self.rng = db._connection.run, {}, random.Random(KILLS)
        self.old, self.new = (
            write(f"{name}.csv", "source,target\n" + "".join(self.edges(name))) for name in "ab"
        )
        old, new, both = (
            content(whyrank.read(*f)) for f in ([self.old], [self.new], [self.old, self.new])
        )
        search = ["search", "--method", "global", "-k", 0, "--write", "score", "--csv"]
        self.steps = {
            "load": (["load", self.new], None, new),
            "import": (["load", self.new], None, new),
            "replace": (["load", self.new, "--replace"], old, new),
            "append": (["load", self.new, "--append"], old, both),
            "write": (search, old, old),
            "drop": (["graph", "drop", "--yes"], old, None),
            "cache": (["graph", "refresh"], old, old),
        }

    def edges(self, prefix):
        return (f"{prefix}{self.rng.randrange(1000)},{prefix}{n % 1000}\n" for n in range(3000))

    def state(self):
        try:
            return content(self.db.graph("g")) if self.db.graphs() else None
        except UnfinishedError:
            return "unfinished"

    def scores(self):
        return self.run("MATCH (n:Graph_g) RETURN count(n.score) AS n")[0]["n"]

    def begin(self, step, mode="bolt"):
        if self.steps[step][1]:
            self.db.load(self.old, graph="g", replace=True)
        elif self.db.graphs():
            self.db.drop("g")
        self.run("MATCH (n:Mine) DETACH DELETE n")
        if step != "import":
            self.run("CREATE (:Mine)-[:OWN]->(:Mine)")
        if step == "write":
            self.db.write(whyrank.search(self.db.graph(), method="global", k=5), "score")
        return start_client(
            [*self.steps[step][0], "-g", "g"], "importing" if step == "import" else mode
        )

    @contextmanager
    def amid_a_replace(self):
        """The client goes on once its stdin is closed."""
        with self.begin("replace", "lingering") as client:
            assert client.stdout.readline() == "lingering\n"
            yield client

    def interrupt(self, step, how):
        if step not in self.seconds:
            client, began = self.begin(step), time.monotonic()
            assert client.communicate() and client.returncode == 0
            self.seconds[step] = time.monotonic() - began
        client = self.begin(step)
        time.sleep(self.rng.uniform(0, 0.85) * self.seconds[step])
        was_running = client.poll() is None
        if how == "server":
            kill(self.server)
        else:
            client.send_signal(how)
        self.server.start()
        errors = client.communicate(timeout=120)[1]
        assert "Traceback" not in errors and "fault in whyrank" not in errors, errors
        outcome = self.check(step)
        if not was_running:
            self.seconds[step] *= 0.7
        return outcome if was_running else None

    def check(self, step):
        arguments, before, after = self.steps[step]
        state = self.state()
        assert state in (before, after, "unfinished")
        outcome = "unfinished" if state == "unfinished" else "old" if state == before else "new"
        if step == "write":
            is_complete = self.db.graphs()[0]["written"][0]["complete"]
            outcome = {5: "old", 1000: "new"}[self.scores()] if is_complete else "unfinished"
        if state or after:
            again = self.cli(*arguments, "-g", "g")
            assert again.code == 0, again.err
        assert self.state() == after
        assert self.scores() == 1000 * (step == "write")
        mine = step != "import"
        nodes, edges = (len(part) for part in (after or ([], []))[:2])
        catalog = bool(after) + (step == "write")
        assert self.run("RETURN [COUNT { () }, COUNT { ()-->() }] AS n")[0]["n"] == [
            nodes + catalog + 2 * mine,
            edges + mine,
        ]
        assert not [*self.home.glob("cache/*/*.draft"), *self.home.glob("neo4j/import?*")]
        return outcome


@pytest.fixture
def trial(db, server, cli, write, home):
    return Trial(db, server, cli, write, home)


def test_kills_lose_nothing(trial, capsys):
    outcomes = Counter()
    for number in range(KILLS):
        step = "import" if number % 35 == 34 else STEPS[number % len(STEPS)]
        how = "server" if number % 11 == 1 and step != "import" else signal.SIGKILL
        while not (outcome := trial.interrupt(step, how)):
            pass  # The step had ended already, so that kill does not count.
        outcomes[step, "Neo4j" if how == "server" else "client", outcome] += 1
    with capsys.disabled():
        print(*sorted(outcomes.items()), sep="\n") if len(STEPS) < KILLS else None


def test_ctrl_c_exits_cleanly(trial):
    with trial.amid_a_replace() as client:
        client.send_signal(signal.SIGINT)
        assert (client.wait(timeout=60), client.stderr.read().strip()) == (130, "")
    assert trial.check("replace") == "unfinished"


def test_two_loads_from_two_machines_take_turns(trial, server, monkeypatch, tmp_path):
    monkeypatch.setenv("NEO4J_URI", server.running().uri)
    monkeypatch.setenv("NEO4J_PASSWORD", server.password)
    clients = []
    for file in (trial.old, trial.new):
        monkeypatch.setenv("WHYRANK_HOME", str(tmp_path / file.stem))  # So they share no lock file.
        clients.append(start_client(["load", file, "-g", "g", "--replace"]))
    assert [(c.communicate(), c.returncode)[1] for c in clients] == [0, 0]
    assert trial.state() in trial.steps["replace"][1:]


def test_a_search_during_a_replace_never_sees_half_a_graph(trial):
    new = trial.steps["replace"][2]
    with trial.amid_a_replace() as client:
        assert trial.state() == "unfinished"
        client.stdin.close()
        while client.poll() is None:
            assert trial.state() in ("unfinished", new)
    assert trial.state() == new


def test_a_reading_that_a_whole_replace_overtakes_is_begun_again(trial, monkeypatch):
    trial.db.load(trial.old, graph="g")
    read, replaces = Cache._read, []

    def overtaken(cache, name, extract, bookmark):
        def then_replace(entry):
            graph = extract(entry)
            if not replaces:
                replaces.append(start_client(["load", trial.new, "-g", "g", "--replace"]))
                replaces[0].communicate()
            return graph

        return read(cache, name, then_replace, bookmark)

    monkeypatch.setattr(Cache, "_read", overtaken)
    assert trial.state() == trial.steps["replace"][2]
