"""Time, shuffled bytes and driver memory of `spark_rank` at three sizes, on two executors."""

import json
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import psutil

import whyrank
from benchmarks import common, storage, synthetic
from whyrank import progress
from whyrank.spark.session import session_for

HEADER = ("Edges", "Steps", "Seconds", "Shuffled, MB", "Driver heap, MB", "Driver Python, MB")


def measured(tables: str, output: str, queries: list[str]) -> list[float]:
    """The heap is what is live after a full collection, at its greatest over all steps."""
    heaps, residents = list[int](), list[int]()

    def sample(_: int = 0) -> None:
        java: Any = spark.sparkContext._jvm
        java.System.gc()
        runtime = java.Runtime.getRuntime()
        heaps.append(runtime.totalMemory() - runtime.freeMemory())
        residents.append(psutil.Process().memory_info().rss)

    @contextmanager
    def reporter(description: str, total: int | None) -> Iterator[progress.Advance]:
        yield sample
        sample()

    with tempfile.TemporaryDirectory() as logs:
        settings = {"spark.eventLog.dir": logs, "spark.eventLog.enabled": "true"}
        settings |= {"spark.eventLog.compress": "false", "spark.executor.memory": "3g"}
        settings |= {"spark.sql.shuffle.partitions": "4"}
        with (
            session_for("local-cluster[2,1,3072]", settings) as spark,
            progress.reporting_to(reporter),
        ):
            work = partial(whyrank.spark_rank, tables, queries, output=output, master=spark)
            seconds, result = common.timed(work)
        lines = (
            line for log in Path(logs).rglob("events*") for line in log.read_text().splitlines()
        )
        metrics = [json.loads(line).get("Task Metrics") for line in lines]
    shuffled = sum(m["Shuffle Write Metrics"]["Shuffle Bytes Written"] for m in metrics if m)
    return [result.sweeps, seconds, shuffled / 1e6, max(heaps) / 1e6, max(residents) / 1e6]


def sizes(scales: tuple[float, ...] = (0.03, 0.1, 0.3)) -> Iterator[common.Row]:
    for scale in scales:
        graph = synthetic.bibliography(scale)
        queries = common.queries(graph, most=2000)[4::5]
        with storage.tables_of(graph) as folder:
            for table in ("nodes", "edges"):
                pd.read_csv(folder / f"{table}.csv").to_parquet(
                    folder / f"{table}.parquet", row_group_size=100_000
                )
            # In a process of its own, which holds nothing but the driver.
            storage.process("-m", "benchmarks.spark", folder, *queries)
            scores = pd.read_parquet(folder / "scores").set_index("id")
            for query in queries:
                found = scores.score[scores["query"] == query].reindex(
                    list(graph.nodes.ids), fill_value=0
                )
                assert np.abs(found - whyrank.search(graph, query).all_scores).sum() <= 1e-6
            figures = json.loads((folder / "figures.json").read_text())
        yield [f"{graph.edge_count:,}", *(f"{figure:,.0f}" for figure in figures)]


if __name__ == "__main__":
    place = sys.argv[1]
    Path(place, "figures.json").write_text(
        json.dumps(measured(place, f"{place}/scores", sys.argv[2:]))
    )
