"""Checkpoints in storage that outlives an executor. They also keep the lineage short."""

import threading
import uuid
from typing import Any

from pyspark.sql import DataFrame, SparkSession

# All sessions share one checkpoint folder, so two runs take turns at it.
_CHECKPOINTING = threading.Lock()


class Scratch:
    """A folder of its own below `parent`, on any file system that Spark can write to."""

    def __init__(self, spark: SparkSession, parent: str) -> None:
        self.spark, self.root = spark, f"{parent.rstrip('/')}/_scratch-{uuid.uuid4().hex}"
        self._folders: dict[DataFrame, str] = {}

    def keep(self, frame: DataFrame) -> DataFrame:
        """The same rows in the same partitions, computed now and read from here afterwards."""
        folder = f"{self.root}/{uuid.uuid4().hex}"
        context = self.spark.sparkContext._jsc.sc()
        with _CHECKPOINTING:
            earlier = context.getCheckpointDir()
            try:
                context.setCheckpointDir(folder)
                kept = frame.checkpoint()
            finally:
                # setCheckpointDir would choose a new folder inside the earlier one.
                getattr(context, "checkpointDir_$eq")(earlier)
        self._folders[kept] = folder
        return kept

    def discard(self, kept: DataFrame) -> None:
        kept.unpersist()
        delete(self.spark, self._folders.pop(kept))

    def close(self) -> None:
        for kept in self._folders:
            kept.unpersist()
        delete(self.spark, self.root)


def names_in(spark: SparkSession, folder: str) -> list[str]:
    system, path = _located(spark, folder)
    return [s.getPath().getName() for s in system.listStatus(path)] if system.exists(path) else []


def delete(spark: SparkSession, place: str) -> None:
    system, path = _located(spark, place)
    system.delete(path, True)


def _located(spark: SparkSession, place: str) -> tuple[Any, Any]:
    java: Any = spark.sparkContext
    path = java._jvm.org.apache.hadoop.fs.Path(place)
    return path.getFileSystem(java._jsc.hadoopConfiguration()), path
