"""A team's own database: one that holds embeddings, and one that is written to all the time."""

import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from statistics import median

import whyrank
from benchmarks import common, service

EMBEDDINGS_HEADER = ("Attach and first search, s",)
WRITES_HEADER = ("Clients", "Searches a second, quiet", "Under ten writes a second", "Ratio")
ROUNDS, SECONDS = 5, 3
_CHUNKS = """
UNWIND range(1, 300) AS d CREATE (document:Document {title: 'Report ' + d})
WITH d, document UNWIND range(1, 10) AS c
CREATE (document)-[:HAS_CHUNK]->(:Chunk {
  id: d + '.' + c,
  text: reduce(s = 'topic' + d, word IN range(1, 80) | s + ' w' + toInteger(5000 * rand() ^ 3)),
  embedding: [0.00003] + [x IN range(1, 383) | rand() - 0.5]
})
"""
_WRITER = """
import time, whyrank
run = whyrank.connect()._connection.run
print("ready", flush=True)
while not run("CREATE (:Log)"):
    time.sleep(0.1 - time.monotonic() % 0.1)
"""


def embeddings() -> Iterator[common.Row]:
    """Whole commands, on 3,000 generated chunks. The first round compiles the kernels."""
    run = partial(subprocess.run, check=True, capture_output=True)
    with common.fresh_server(), whyrank.connect() as db:
        db._connection.run(_CHUNKS)
        for graph, more in ("documents", ["--label", "Document"]), ("all", []):
            start = time.perf_counter()
            run([sys.executable, "-m", "whyrank", "graph", "attach", graph, *more])
            run([sys.executable, "-m", "whyrank", "search", "report", "--graph", graph])
            seconds = time.perf_counter() - start
            db.drop(graph)
        yield [f"{seconds:.1f}"]


@contextmanager
def writing() -> Iterator[None]:
    """In a process of its own, so that the clients do not wait for it."""
    with subprocess.Popen([sys.executable, "-c", _WRITER], stdout=subprocess.PIPE) as writer:
        try:
            assert writer.stdout and writer.stdout.readline()
            yield
        finally:
            writer.terminate()


def writes() -> Iterator[common.Row]:
    """The service on the DBLP core, with a greatest age. Quiet and busy spells take turns."""
    queries = iter(service.many_queries() * 5)
    with service.serving() as (address, _), whyrank.connect() as db:
        db.refresh(max_age="10m")
        with writing():
            service.hold(address, queries, service.WARM_UP)

        def rate(clients: int) -> float:
            return len(service.hold(address, queries, SECONDS, clients)) / SECONDS

        for clients in 1, service.CLIENTS:
            pairs = []
            for _ in range(ROUNDS):
                quiet = rate(clients)
                with writing():
                    pairs.append((quiet, rate(clients)))
            rates = (f"{median(column):.0f}" for column in zip(*pairs, strict=True))
            yield [clients, *rates, median(busy / quiet for quiet, busy in pairs)]
