"""Where all arcs lie in one partition, no step needs a shuffle, and one task takes them all."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame
from scipy import sparse

from whyrank.graph.arrays import Floats
from whyrank.spark.scratch import Scratch
from whyrank.spark.series import Norm, Series


def solved(
    arcs: DataFrame, scratch: Scratch, start: DataFrame, norm: Norm, columns: Mapping[str, Series]
) -> tuple[DataFrame, int]:
    """`start` has a row for every node."""
    nodes = start.selectExpr("key", f"array({', '.join(columns)}) AS start")
    # Arrow takes quadratic time to write a run of null lists.
    arcs = arcs.selectExpr("*", "array() AS start")
    rows = nodes.unionByName(arcs, allowMissingColumns=True).coalesce(1)
    schema = ", ".join(["key long", "steps int", *(f"{name} double" for name in columns)])
    sums = scratch.keep(rows.mapInArrow(partial(_task, norm, dict(columns)), schema))
    return sums, sums.select("steps").take(1)[0][0]


def _task(
    norm: Norm, columns: dict[str, Series], batches: Iterator[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    rows = pa.Table.from_batches(batches)
    nodes = rows.select(["key", "start"]).drop_null().sort_by("key")
    arcs, keys = rows.select(["receiver", "giver", "weight"]).drop_null(), nodes["key"].to_numpy()
    *ends, weights = (column.to_numpy() for column in arcs.columns)
    matrix = sparse.csr_array((weights, tuple(map(keys.searchsorted, ends))), (len(keys),) * 2)
    starts = nodes["start"].combine_chunks().flatten().to_numpy().reshape(len(keys), -1).T
    found = [summed(matrix, *each, norm) for each in zip(starts, columns.values(), strict=True)]
    steps = np.full(len(keys), max(count for _, count in found), np.int32)
    yield pa.record_batch([keys, steps, *(sums for sums, _ in found)], ["key", "steps", *columns])


def summed(
    matrix: sparse.csr_array, start: Floats, series: Series, norm: Norm
) -> tuple[Floats, int]:
    total = last = start + series.damping * (matrix @ start)
    earlier, steps = np.zeros(len(start)), 1
    while True:
        series.note(getattr(np.abs(last), norm)(), (last * earlier).sum(), (earlier**2).sum())
        if series.is_done:
            return total, steps
        earlier, total = last + series.leap * (last - earlier), total + series.leap * last
        last = series.damping**2 * (matrix @ (matrix @ earlier))
        total, steps = total + last, steps + 2
