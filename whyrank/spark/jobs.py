"""Spark jobs that need not wait for each other."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from pyspark import inheritable_thread_target
from pyspark.sql import SparkSession

from whyrank.workers import on_threads

T = TypeVar("T")

_AT_ONCE = 4


def side_by_side(spark: SparkSession, jobs: Sequence[Callable[[], T]]) -> list[T]:
    """Each keeps the caller's job group and scheduler pool."""
    inheriting: Any = inheritable_thread_target  # Called for each, as they would share one copy.
    return on_threads(lambda job: job(), [inheriting(spark)(job) for job in jobs], _AT_ONCE)
