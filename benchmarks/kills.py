"""Kills the client or Neo4j at seeded moments, and checks that nothing is lost or half shown."""

import io
import random
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple

import psutil

import whyrank
from benchmarks import common
from benchmarks.common import Row
from whyrank.cli.main import main
from whyrank.local_neo4j.server import LocalServer
from whyrank.queries.catalog.entry import UnfinishedError

HEADER = ("Step", "Killed", "Left the old state", "The new", "A named unfinished step")
STEPS = ("load", "replace", "append", "write", "replace in batches", "drop", "refresh", "save")
PARTS, KILLS_IN_A_PART = 10, 30
NODES, UNFINISHED = 1000, "unfinished"
_WRITING = "SHOW TRANSACTIONS YIELD currentQuery WHERE NOT currentQuery STARTS WITH 'SHOW'"
_EDITS = (
    "MATCH (n:Graph_g {id: 'n600'}) SET n.note = 'mine' CREATE (:Mine)-[:LIKES]->(n)",
    "MATCH (:Mine)-[:LIKES]->(n) RETURN collect([n.id, n.note, n:Graph_g]) AS edits",
)


class State(NamedTuple):
    """As a user sees it."""

    edges: frozenset[tuple[str, str]]
    scores: int = 0
    judgements: int = 0


def start_client(mode: str, *arguments: object) -> subprocess.Popen[str]:
    client = subprocess.Popen(
        [sys.executable, "-m", "benchmarks.kill_client", mode, *map(str, arguments), "-g", "g"],
        stdin=subprocess.PIPE if mode == "lingering" else subprocess.DEVNULL,
        stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, cwd=common.ROOT,
    )  # fmt: skip
    assert client.stdout and client.stdout.readline() == "ready\n"
    return client


def kill(server: LocalServer) -> None:
    while running := server.running():
        psutil.Process(running.pid).kill()
        time.sleep(0.05)


class Trial:
    """Runs a step from a known state, interrupts it, and checks what is left."""

    def __init__(self, db: whyrank.Database, server: LocalServer, folder: Path, seed: int) -> None:
        self.db, self.server, self.run = db, server, db._connection.run
        self.rng, self.seconds = random.Random(seed), dict[str, float]()
        self.old, self.new = folder / "old.csv", folder / "new.csv"
        old, new = self._write(self.old, 0), self._write(self.new, NODES // 2)
        search = ["search", "--method", "global", "-k", 0, "--write", "score", "--csv"]
        replace = ["load", self.new, "--replace"]
        self.steps: dict[str, tuple[list[object], State | None, State | None]] = {
            "load": (["load", self.new], None, State(new)),
            "import": (["load", self.new], None, State(new)),
            "replace": (replace, State(old), State(new)),
            "replace in batches": (replace, State(old), State(new)),
            "append": (["load", self.new, "--append"], State(old), State(old | new)),
            "write": (search, State(old, 5), State(old, NODES)),
            "drop": (["graph", "drop", "--yes"], State(old), None),
            "refresh": (["graph", "refresh"], State(old), State(old | {("n1", "n1")})),
            "save": (
                ["feedback", "n7", "--relevant", "n8", "--save"],
                State(old),
                State(old, 0, 1),
            ),
        }

    def _write(self, path: Path, first: int) -> frozenset[tuple[str, str]]:
        ends = ((self.rng.randrange(NODES), n % NODES) for n in range(3 * NODES))
        edges = frozenset((f"n{first + s}", f"n{first + t}") for s, t in ends if s != t)
        path.write_text("source,target\n" + "".join(f"{s},{t}\n" for s, t in sorted(edges)))
        return edges

    def state(self) -> State | str | None:
        if not (stored := self.db.graphs()):
            return None
        try:
            graph = self.db.graph("g")
        except UnfinishedError:
            return UNFINISHED
        if not all(written["complete"] for written in stored[0]["written"]):
            return UNFINISHED
        ends = map(graph.nodes.ids.take, (graph.edges.sources, graph.edges.targets))
        scores = self.run("MATCH (n:Graph_g) RETURN count(n.score) AS n")[0]["n"]
        return State(frozenset(zip(*ends, strict=True)), scores, len(graph.profile.judgements))

    def begin(self, step: str, mode: str = "") -> subprocess.Popen[str]:
        arguments, before, _ = self.steps[step]
        if self.db.graphs():
            self.db.drop("g")
        self.run("MATCH (n:Mine) DETACH DELETE n")
        if before:
            self.db.load(self.old, graph="g")
            self.run(_EDITS[0])
        if step == "write":
            self.db.write(whyrank.search(self.db.graph(), method="global", k=5), "score")
        if step == "refresh":
            self.db.refresh(snapshot=True)
            self.run("MATCH (n:Graph_g {id: 'n1'}) CREATE (n)-[:OWN]->(n)")
        return start_client(mode or step, *arguments)

    def interrupt(self, step: str, *, kills_server: bool) -> str | None:
        """What was left, or None if the step had ended already."""
        if step not in self.seconds:
            client, began = self.begin(step), time.monotonic()
            assert client.communicate() and client.returncode == 0
            self.seconds[step] = time.monotonic() - began
        client = self.begin(step)
        time.sleep(self.rng.uniform(0, self.seconds[step]))
        if not (was_running := client.poll() is None):
            self.seconds[step] *= 0.85
        elif kills_server:
            kill(self.server)
            self.server.start()
        else:
            client.kill()
        errors = client.communicate(timeout=120)[1]
        assert "Traceback" not in errors and "fault in whyrank" not in errors, errors
        outcome = self.check(step)
        return outcome if was_running else None

    def check(self, step: str) -> str:
        arguments, before, after = self.steps[step]
        self.server.start()  # As the next command does. An import stops it for a moment.
        while self.run(_WRITING):  # A commit that was sent before the kill may still land.
            time.sleep(0.02)
        state = self.state()
        may_be_unfinished = step in ("load", "import", "append", "write", "drop")
        assert state in (before, after) or (state == UNFINISHED and may_be_unfinished), step
        edits = [["n600", "mine", True]] if before and after else []
        assert not edits or self.run(_EDITS[1])[0]["edits"] == edits, step
        if state != after or "--replace" in arguments:
            self._again(arguments)
        assert (self.state(), self.run(_EDITS[1])[0]["edits"]) == (after, edits), step
        data = "MATCH (n) WHERE n.id IS NOT NULL RETURN count(n) AS n"
        assert self.run(data)[0]["n"] == (self.db.graph().node_count if after else 0), step
        assert after or not self.run("MATCH (n:!Mine) RETURN n LIMIT 1"), step
        return "old" if state == before else "new" if state == after else UNFINISHED

    def _again(self, arguments: list[object]) -> None:
        with redirect_stdout(io.StringIO()), redirect_stderr(errors := io.StringIO()):
            try:
                main([*map(str, arguments), "-g", "g"])
            except SystemExit as ended:
                assert not ended.code, errors.getvalue()

    def kills(self, count: int, first: int = 0) -> Counter[tuple[str, str, str]]:
        outcomes = Counter[tuple[str, str, str]]()
        for number in range(first, first + count):
            step = "import" if number % 75 == 74 else STEPS[number % len(STEPS)]
            kills_server = number % 13 == 1
            while not (outcome := self.interrupt(step, kills_server=kills_server)):
                pass
            outcomes[step, "Neo4j" if kills_server else "client", outcome] += 1
        return outcomes


def table(part: int) -> Iterator[Row]:
    with common.fresh_server() as server, whyrank.connect() as db:
        trial = Trial(db, server, server.folder.parent, part)
        outcomes = trial.kills(KILLS_IN_A_PART, first=(part - 1) * KILLS_IN_A_PART)
    for step, killed in sorted({key[:2] for key in outcomes}):
        yield [step, killed, *(outcomes[step, killed, left] for left in ("old", "new", UNFINISHED))]
