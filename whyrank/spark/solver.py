"""Sums b + M·b + M²·b + ... for many b at once, with one shuffle for each term."""

from collections.abc import Callable

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as sql

from whyrank import progress
from whyrank.graph.adjacency import channel_pairs
from whyrank.graph.rates import Rates
from whyrank.spark.scratch import Scratch
from whyrank.spark.tables import Tables

ARCS_PER_PARTITION = 4_000_000
# A node with more arcs than this would hold up its partition.
HUB_ARCS = 100_000


def arcs_of(tables: Tables, rates: Rates, damping: float) -> DataFrame:
    """d·A, as giver, receiver and weight."""
    values, ways = damping * rates.as_array(), []
    for kind, (forward, backward) in enumerate(channel_pairs(tables.schema)):
        ways += [(kind, False, forward, True), (kind, True, backward, forward != backward)]
    live = [(*way, float(values[way[2]])) for way in ways if values[way[2]] > 0]
    columns = "kind int, turned boolean, channel int, takes_loops boolean, rate double"
    arcs = (
        tables.edges.join(
            sql.broadcast(tables.edges.sparkSession.createDataFrame(live, columns)), "kind"
        )
        .where("(takes_loops OR source != target) AND coalesce(probability, 1) > 0")
        .selectExpr(
            "if(turned, target, source) AS giver",
            "if(turned, source, target) AS receiver",
            "channel",
            "rate",
            "coalesce(probability, 1) AS share",
        )
    )
    totals = arcs.groupBy("giver", "channel").agg(sql.sum("share").alias("total"))
    shared = arcs.join(totals.hint("merge"), ["giver", "channel"])
    return shared.selectExpr("giver", "receiver", "rate * share / total AS weight")


class Matrix:
    """Arcs in the partitions of their givers, except that hubs' arcs are spread over all."""

    def __init__(self, arcs: DataFrame, partitions: int, scratch: Scratch) -> None:
        self.partitions, self.scratch = partitions, scratch
        degrees = arcs.groupBy("giver").count()
        hubs = [row[0] for row in degrees.where(sql.col("count") > HUB_ARCS).collect()]
        self.hubs, is_hub = hubs, sql.col("giver").isin(hubs)
        ordinary = arcs.where(~is_hub).repartition(partitions, "giver")
        self.ordinary = scratch.keep(ordinary.sortWithinPartitions("giver")).persist()
        if hubs:
            self.of_hubs = scratch.keep(arcs.where(is_hub).repartition(partitions, "receiver"))

    def series(
        self,
        nodes: DataFrame,
        start: DataFrame,
        norm: Callable[[str], Column],
        stop: float,
    ) -> tuple[DataFrame, int]:
        """`start` has a key and the columns v0, v1, ... Returns their sums in those columns, and
        the number of steps until every column's last term had a `norm` of at most `stop`."""
        names = [name for name in start.columns if name != "key"]
        first = [sql.coalesce(name, sql.lit(0.0)).alias(name) for name in names]
        state = nodes.select("key").join(start, "key", "left").select("key", *first)
        state = state.select("*", *(sql.col(name).alias(f"last_{name}") for name in names))
        state = state.repartition(self.partitions, "key").sortWithinPartitions("key")
        norms, steps = [norm(f"last_{name}") for name in names], 0
        state, left = self._settled(state, norms)
        with progress.task("Passing authority on") as advance:
            while left > stop:
                before, steps = state, steps + 1
                state, left = self._settled(self._step(state, names), norms)
                self.scratch.discard(before)
                advance(1)
        return state.select("key", *names), steps

    def _settled(self, state: DataFrame, norms: list[Column]) -> tuple[DataFrame, float]:
        """A checkpoint inherits its plan's size estimate, whose digits would double with each
        step until planning hangs. One made from the cache gets the true size."""
        left = max(state.persist().agg(*norms).collect()[0])
        kept = self.scratch.keep(state.select("*"))
        state.unpersist()
        return kept, left

    def _step(self, state: DataFrame, names: list[str]) -> DataFrame:
        is_active = sql.greatest(sql.lit(0.0), *(f"last_{name}" for name in names)) > 0
        giving = state.where(is_active).withColumnRenamed("key", "giver").drop(*names)
        passed = self.ordinary.join(giving, "giver")
        if self.hubs:
            of_hubs = sql.broadcast(giving.where(sql.col("giver").isin(self.hubs)))
            passed = passed.unionByName(self.of_hubs.join(of_hubs, "giver"))
        # Spark sums within each partition first, so a hub receives one row from each.
        received = passed.groupBy(sql.col("receiver").alias("key")).agg(
            *(sql.expr(f"sum(weight * last_{name}) AS new_{name}") for name in names)
        )
        return state.join(received, "key", "left").selectExpr(
            "key",
            *(f"{name} + coalesce(new_{name}, 0) AS {name}" for name in names),
            *(f"coalesce(new_{name}, 0) AS last_{name}" for name in names),
        )
