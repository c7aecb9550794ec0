"""Four queries by `spark_rank` on two executors, against the first release."""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import whyrank
from benchmarks import common, storage, synthetic
from whyrank.spark.short_runs import java_settings

HEADER = ("Code", "Edges", "Steps", "Seconds to start", "First run", "Second run")
# It runs in a process of its own, on either code.
_RUN = """
import json, sys, time, whyrank
from whyrank.spark.session import session_for
folder, settings, arcs, *queries = sys.argv[1:]
if arcs:
    import whyrank.spark.arcs
    whyrank.spark.arcs.ARCS_PER_PARTITION = int(arcs)
times = [time.perf_counter()]
with session_for("local-cluster[2,1,3072]", json.loads(settings)) as spark:
    times.append(time.perf_counter())
    for _ in range(2):
        result = whyrank.spark_rank(
            folder, queries, output=f"{folder}/scores", master=spark, replace=True
        )
        times.append(time.perf_counter())
print(result.sweeps, *times)
"""


def table(scale: float = 0.03) -> Iterator[common.Row]:
    graph = synthetic.bibliography(scale)
    queries = common.queries(graph, most=2000)[4::5]
    with storage.tables_of(graph) as folder, common.first_release() as release:
        for name in ("nodes", "edges"):
            frame = pd.read_csv(folder / f"{name}.csv")
            frame.to_parquet(folder / f"{name}.parquet", row_group_size=100_000)
        for title, code, java, arcs in (
            (common.FIRST_RELEASE, release, {}, ""),
            ("Now, as the command starts Spark", common.ROOT, java_settings(str(folder)), ""),
            ("Now, with Java's defaults", common.ROOT, {}, ""),
            ("The same, forced into two partitions", common.ROOT, {}, str(graph.edge_count)),
        ):
            shutil.rmtree(folder / "scores", ignore_errors=True)
            settings = json.dumps({"spark.sql.shuffle.partitions": "4", **java})
            command = [sys.executable, "-c", _RUN, str(folder), settings, arcs, *queries]
            own = os.environ | {"PYTHONPATH": str(code)}  # The executors import that code too.
            printed = subprocess.check_output(command, cwd=code, env=own, text=True)
            steps, *times = map(float, printed.split())
            _check(graph, queries, folder / "scores")
            yield [title, f"{graph.edge_count:,}", *(f"{x:.0f}" for x in (steps, *np.diff(times)))]


def _check(graph: whyrank.Graph, queries: list[str], output: Path) -> None:
    scores = pd.read_parquet(output).set_index("id")
    for query in queries:
        found = scores.score[scores["query"] == query].reindex(list(graph.nodes.ids), fill_value=0)
        assert np.abs(found - whyrank.search(graph, query).all_scores).sum() <= 1e-6
