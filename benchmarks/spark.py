"""Four queries by `spark_rank` on two executors."""

import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import whyrank
from benchmarks import common, storage, synthetic
from whyrank.spark.session import session_for

HEADER = ("Edges", "Steps", "Seconds to start", "First run", "Second run")


def table(scale: float = 0.03) -> Iterator[common.Row]:
    graph = synthetic.bibliography(scale)
    queries = common.queries(graph, most=2000)[4::5]
    with storage.tables_of(graph) as folder:
        for name in ("nodes", "edges"):
            frame = pd.read_csv(folder / f"{name}.csv")
            frame.to_parquet(folder / f"{name}.parquet", row_group_size=100_000)
        output, times = folder / "scores", [time.perf_counter()]
        with session_for("local-cluster[2,1,3072]", {"spark.sql.shuffle.partitions": "4"}) as spark:
            times.append(time.perf_counter())
            for _ in range(2):
                run = whyrank.spark_rank(folder, queries, output=output, master=spark, replace=True)
                times.append(time.perf_counter())
        _check(graph, queries, output)
        yield [f"{graph.edge_count:,}", *(f"{x:.0f}" for x in (run.sweeps, *np.diff(times)))]


def _check(graph: whyrank.Graph, queries: list[str], output: Path) -> None:
    scores = pd.read_parquet(output).set_index("id")
    for query in queries:
        found = scores.score[scores["query"] == query].reindex(list(graph.nodes.ids), fill_value=0)
        assert np.abs(found - whyrank.search(graph, query).all_scores).sum() <= 1e-6
