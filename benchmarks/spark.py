"""Four queries by `spark_rank` on two executors, against the first release."""

import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import whyrank
from benchmarks import common, storage, synthetic

HEADER = ("Code", "Edges", "Steps", "Seconds", "Again in that session")
# It runs in a process of its own, on either code.
_RUN = """
import sys, time, whyrank
from whyrank.spark.session import session_for
folder, arcs, *queries = sys.argv[1:]
if arcs:
    import whyrank.spark.arcs
    whyrank.spark.arcs.ARCS_PER_PARTITION = int(arcs)
with session_for("local-cluster[2,1,3072]", {"spark.sql.shuffle.partitions": "4"}) as spark:
    for _ in range(2):
        start = time.perf_counter()
        result = whyrank.spark_rank(
            folder, queries, output=f"{folder}/scores", master=spark, replace=True
        )
        print(result.sweeps, time.perf_counter() - start)
"""


def table(scale: float = 0.03) -> Iterator[common.Row]:
    graph = synthetic.bibliography(scale)
    queries = common.queries(graph, most=2000)[4::5]
    with storage.tables_of(graph) as folder, common.first_release() as release:
        for name in ("nodes", "edges"):
            frame = pd.read_csv(folder / f"{name}.csv")
            frame.to_parquet(folder / f"{name}.parquet", row_group_size=100_000)
        for title, code, arcs in (
            (common.FIRST_RELEASE, release, ""),
            ("Now", common.ROOT, ""),
            ("Now, forced into two partitions", common.ROOT, str(graph.edge_count)),
        ):
            command = [sys.executable, "-c", _RUN, str(folder), arcs, *queries]
            own = os.environ | {"PYTHONPATH": str(code)}  # The executors import that code too.
            printed = subprocess.check_output(command, cwd=code, env=own, text=True)
            steps, first, _, again = map(float, printed.split())
            _check(graph, queries, folder / "scores")
            yield [title, f"{graph.edge_count:,}", *(f"{x:.0f}" for x in (steps, first, again))]


def _check(graph: whyrank.Graph, queries: list[str], output: Path) -> None:
    scores = pd.read_parquet(output).set_index("id")
    for query in queries:
        found = scores.score[scores["query"] == query].reindex(list(graph.nodes.ids), fill_value=0)
        assert np.abs(found - whyrank.search(graph, query).all_scores).sum() <= 1e-6
