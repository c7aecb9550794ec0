"""Small tables are soon done, so that Spark's fixed costs are most of a run. This lowers them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from whyrank.workers import Workers

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

T = TypeVar("T")

# Below this many bytes, planning each stage anew takes longer than it saves.
_SMALL = 64 << 20
# Below this many, so do Java's optimising compiler and its concurrent collector.
_TINY = 16 << 20
# The second picks the serial collector. Naming it would clash with one that the user has named.
_QUICK_START = "-XX:TieredStopAtLevel=1 -XX:+NeverActAsServerClassMachine"


def java_settings(folder: str, *, for_driver: bool = True) -> dict[str, str]:
    """The driver's JVM lasts as long as this Python, which may have longer work for it later."""
    tables = [Path(folder, name + end) for name in ("nodes", "edges") for end in ("", ".parquet")]
    size = 0
    with suppress(OSError):  # Only the cluster may be able to read them.
        files = [file for table in tables for file in (table, *table.rglob("*")) if file.is_file()]
        size = sum(file.stat().st_size for file in files)
    if not 0 < size < _TINY:
        return {}
    sides = ["executor", "driver"] if for_driver else ["executor"]
    return {f"spark.{side}.defaultJavaOptions": _QUICK_START for side in sides}


@contextmanager
def hastened(spark: SparkSession, size: int) -> Iterator[None]:
    """`size` is that of the tables, in bytes."""
    cores = spark.sparkContext.defaultParallelism
    with Workers(1) as background:
        if size < _SMALL:
            spark.conf.set("spark.sql.adaptive.enabled", "false")
            for name in ("spark.sql.shuffle.partitions", "spark.sql.limit.initialNumPartitions"):
                spark.conf.set(name, cores)
            # The executors start their Python while the driver plans. A failure is met again later.
            tasks = spark.range(cores, numPartitions=cores)
            background.submit(lambda: tasks.mapInArrow(_import, "id long").collect())
        yield


def _import(rows: Iterator[T]) -> Iterator[T]:
    import_module("whyrank.spark.base_sets")
    return rows
