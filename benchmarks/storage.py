"""Into Neo4j and out again, and the command as a whole process."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

import whyrank
from benchmarks import common, synthetic
from benchmarks.common import Row, compared, timed
from whyrank.local_neo4j.server import USER
from whyrank.queries.catalog import catalog
from whyrank.queries.connection import Connection
from whyrank.queries.read import extraction

_IMPORTS = ("-c", "import pandas, scipy.sparse, neo4j")
_RUNS = 7


@contextmanager
def tables_of(graph: whyrank.Graph) -> Iterator[Path]:
    """nodes.csv and edges.csv, with the edges in no order."""
    ids, edges = pa.array(list(graph.nodes.ids)), graph.edges
    order = np.random.default_rng(0).permutation(graph.edge_count)
    node_types = pa.array(graph.schema.node_types).take(graph.nodes.types)
    kinds = pa.array([edge.type for edge in graph.schema.edges]).take(edges.kinds()[order])
    ends = {"source": ids.take(edges.sources[order]), "target": ids.take(edges.targets[order])}
    with tempfile.TemporaryDirectory() as folder:
        nodes = {"id": ids, "type": node_types, "name": list(graph.nodes.names)}
        csv.write_csv(pa.table(nodes), Path(folder, "nodes.csv"))
        csv.write_csv(pa.table(ends | {"type": kinds}), Path(folder, "edges.csv"))
        del ids, order, node_types, kinds, ends, nodes
        yield Path(folder)


def process(*arguments: object, **variables: str) -> tuple[float, float]:
    """Seconds, and the greatest resident size in MB, of a Python process. Linux only."""
    # A child's own `ru_maxrss` starts at its parent's size, so a small parent stands between.
    parent = (
        "import resource as r, subprocess as s, sys, time; t = time.perf_counter(); "
        "s.run(sys.argv[1:], check=True, stdout=s.DEVNULL); "
        "print(time.perf_counter() - t, r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss)"
    )
    command = [sys.executable, "-c", parent, sys.executable, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | variables)
    assert not done.returncode, done.stderr
    seconds, kilobytes = map(float, done.stdout.split())
    return seconds, kilobytes / 1000


command = partial(process, "-m", "whyrank")


def until_searchable(tables: Path, query: str, **variables: str) -> tuple[float, float, float]:
    """Seconds for the load and for the first search, and the peak memory of either."""
    load = command("load", tables, "--graph", "g", **variables)
    search = command("search", query, **variables)
    return load[0], search[0], max(load[1], search[1])


def merge_peer(connection: Connection, tables: Path) -> float:
    nodes, edges = (pd.read_csv(tables / name, dtype=str) for name in ("nodes.csv", "edges.csv"))
    connection.run("CREATE CONSTRAINT FOR (n:Node) REQUIRE n.id IS UNIQUE")
    statements = (
        (nodes, "MERGE (n:Node {id: row[0]}) SET n:%s, n.name = row[1]"),
        (edges, "MATCH (a:Node {id: row[0]}) MATCH (b:Node {id: row[1]}) MERGE (a)-[:%s]->(b)"),
    )
    seconds = 0.0
    for frame, text in statements:
        for label, part in frame.groupby("type"):
            for first in range(0, len(part), 10_000):
                rows = part[first : first + 10_000].drop(columns="type").to_numpy().tolist()
                statement = f"UNWIND $rows AS row {text % label}"
                seconds += timed(partial(connection.run, statement, rows=rows))[0]
    assert connection.run("MATCH ()-->() RETURN count(*) AS n")[0]["n"] == len(edges)
    return seconds


def row_peer(connection: Connection) -> tuple[list[Any], Any]:
    with connection.driver.session(fetch_size=100_000, notifications_min_severity="OFF") as session:
        nodes = session.run("MATCH (n:Graph_g) RETURN id(n), labels(n), n.id, n.name").values()
        rows = session.run("MATCH (a:Graph_g)-[e]->(b) RETURN id(a), id(b), type(e)")
        return nodes, np.fromiter(map(tuple, rows), "i8,i8,O")


def check_stored(db: whyrank.Database, graph: whyrank.Graph) -> None:
    stored = db.graph("g")
    assert stored.counts() == graph.counts()
    for part in ("sources", "targets"):
        assert np.array_equal(getattr(stored.edges, part), getattr(graph.edges, part))


def loading() -> Iterator[Row]:
    graph = synthetic.bibliography()
    queries = common.queries(graph)
    whyrank.search(graph, queries[0])
    with tables_of(graph) as tables:
        with common.fresh_server(), whyrank.connect() as db:
            peer = merge_peer(db._connection, tables)
        with common.fresh_server() as server:
            bolt = {"NEO4J_URI": server.start().uri, "NEO4J_USERNAME": USER}
            bolt["NEO4J_PASSWORD"] = server.password
            load, search, memory = until_searchable(tables, queries[0], **bolt)
            with whyrank.connect() as db:
                check_stored(db, graph)
        yield compared("Load over Bolt, against MERGE", [(load, peer)], memory)
        yield compared("The same with its first search", [(load + search, peer)], memory)
        with common.fresh_server():
            load, search, memory = until_searchable(tables, queries[0])
            yield compared("Load by the importer, against MERGE", [(load, peer)], memory)
            yield compared("The same with its first search", [(load + search, peer)], memory)
            with whyrank.connect() as db:
                check_stored(db, graph)


def reading() -> Iterator[Row]:
    graph = synthetic.bibliography()
    with tables_of(graph) as tables, common.fresh_server():
        command("load", tables, "--graph", "g")
        with whyrank.connect() as db:
            check_stored(db, graph)
            entry = catalog.choose(db._connection, "g")
            theirs, (nodes, edges) = timed(partial(row_peer, db._connection))
            assert (len(nodes), len(edges)) == (graph.node_count, graph.edge_count)
            del nodes, edges
            work = partial(extraction.whole, db._connection, entry)
            ours = [(timed(work)[0], theirs) for _ in range(3)]
            yield compared("Into arrays, against a row per edge", ours, work)
        yield from _processes(common.queries(graph))


def _processes(queries: list[str]) -> Iterator[Row]:
    commands: dict[str, list[tuple[str, ...]]] = {
        "whyrank search": [("search", query) for query in queries],
        "whyrank --help": [("--help",)] * _RUNS,
    }
    for name, calls in commands.items():
        runs = [(command(*arguments), process(*_IMPORTS)) for arguments in calls]
        times = [(ours[0], theirs[0]) for ours, theirs in runs]
        yield compared(f"{name}, against three imports", times, max(run[0][1] for run in runs))


def scaling(scales: tuple[float, ...] = (0.1, 1, 10)) -> Iterator[Row]:
    for scale in scales:
        graph = synthetic.bibliography(scale)
        with tables_of(graph) as tables, common.fresh_server():
            load = command("load", tables, "--graph", "g")
            read = command("graph", "refresh")
            with whyrank.connect() as db:
                check_stored(db, graph)
        figures = (*load, *read)
        yield [f"{graph.edge_count:,}", *(f"{figure:,.0f}" for figure in figures)]
