"""A whole `whyrank search` on a stored graph, beside a bare script that asks a full-text index."""

import os
import resource
import subprocess
import sys
from collections.abc import Iterator

import neo4j
import numpy as np

from benchmarks import common
from benchmarks.common import Row
from whyrank.local_neo4j.server import USER

HEADER = (
    "Graph", "Query", "Ours, s", "Peer, s", "Ours ÷ peer", "Our CPU, s", "Peer's CPU, s",
    "CPU, ours ÷ peer",
)  # fmt: skip
ROUNDS = 7
CASES = {
    "films": ("Films", "apoc/movies.json", "matrix"),
    "dblp": ("DBLP core", "dblp/dblp-core.xml.gz", "olap"),
}
# It ranks by text alone, so it is the least that any search of Neo4j from Python can take.
PEER = """
import os, sys
# The driver would import these where they are installed, and this script needs none.
sys.modules.update(numpy=None, pandas=None, pyarrow=None)
import neo4j

uri, user, index, words = sys.argv[1:]
text = '''CALL db.index.fulltext.queryNodes($index, $words, {limit: 10}) YIELD node, score
RETURN score, node.name, node.id'''
with neo4j.GraphDatabase.driver(uri, auth=(user, os.environ["PEER_PASSWORD"])) as driver:
    for row in driver.execute_query(text, index=index, words=words, database_="neo4j").records:
        print(*row)
"""


def seconds(arguments: list[str], variables: dict[str, str]) -> tuple[float, float]:
    """Of one Python, on the clock and of the processor. The server's are not counted."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    wall, printed = common.timed(
        lambda: subprocess.check_output(
            [sys.executable, *arguments], cwd=common.ROOT, env=variables, stderr=subprocess.DEVNULL
        )
    )
    assert printed.strip(), "A search that finds nothing is no measure."
    return wall, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def table() -> Iterator[Row]:
    """Medians of runs that take turns, after the kernels are compiled and the graph is cached."""
    with common.fresh_server() as server:
        uri, variables = server.start().uri, os.environ | {"PEER_PASSWORD": server.password}
        variables.pop("PYTHONDONTWRITEBYTECODE", None)
        for graph, (name, file, query) in CASES.items():
            seconds(["-m", "whyrank", "load", str(common.DATA / file), "-g", graph], variables)
            with neo4j.GraphDatabase.driver(uri, auth=(USER, server.password)) as driver:
                driver.execute_query(
                    f"CREATE FULLTEXT INDEX {graph} FOR (n:Graph_{graph}) ON EACH [n.name]"
                )
                driver.execute_query("CALL db.awaitIndexes()")
            ours = ["-m", "whyrank", "search", query, "-g", graph]
            peer = ["-c", PEER, uri, USER, graph, query]
            runs = [[seconds(each, variables) for each in (ours, peer)] for _ in range(1 + ROUNDS)]
            times = np.array(runs[1:])
            medians, ratios = np.median(times, 0), np.median(times[:, 0] / times[:, 1], 0)
            wall, cpu = ([*medians[:, at].tolist(), float(ratios[at])] for at in range(2))
            yield [name, query, *wall, *cpu]
