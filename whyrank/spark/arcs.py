"""The matrix A as arcs, in the partitions where a step needs them."""

from typing import NamedTuple

from pyspark.sql import DataFrame, Window
from pyspark.sql import functions as sql

from whyrank.graph.arrays.adjacency import channel_pairs
from whyrank.graph.rates import Rates
from whyrank.spark.reading.tables import Tables
from whyrank.spark.scratch import Scratch

ARCS_PER_PARTITION = 4_000_000
# A node with more arcs than this would hold up its partition.
HUB_ARCS = 100_000
_SHARE = "coalesce(probability, 1) * coalesce(weight, 1) AS share"


class Arcs(NamedTuple):
    """Giver, receiver and weight. The `ordinary` lie in the partitions of their givers, and those
    `of_hubs` are spread over all."""

    ordinary: DataFrame
    of_hubs: DataFrame | None
    hubs: list[int]

    def turned(self, scratch: Scratch) -> "Arcs":
        both = self.ordinary.unionByName(self.of_hubs) if self.of_hubs else self.ordinary
        turned = both.selectExpr("receiver AS giver", "giver AS receiver", "weight")
        return _kept(*_split(turned, self.hubs), self.hubs, scratch)


def partitions_for(tables: Tables, columns: int, cores: int) -> int:
    rows = max(2 * tables.edge_count, tables.node_count * columns)
    return max(cores, -(-rows // ARCS_PER_PARTITION))


def default_rates(tables: Tables) -> Rates:
    """The same as those of a `Graph`."""
    rates = Rates.even(schema := tables.schema)
    if not (wide := [schema.node_types[code] for code in schema.wide_types]):
        return rates
    counts = _shares(tables, rates).groupBy("giver").agg(sql.count_distinct("channel").alias("n"))
    types = tables.nodes.where(sql.col("type").isin(wide)).selectExpr("key AS giver", "type")
    medians = counts.join(types, "giver").groupBy("type").agg(sql.median("n"))
    return rates.widened({row[0]: row[1] for row in medians.collect()})


def arcs_of(tables: Tables, rates: Rates, scratch: Scratch) -> Arcs:
    """In as many partitions as the session's shuffles have."""
    degrees = tables.edge_ends().groupBy("key").count()
    hubs = [row[0] for row in degrees.where(sql.col("count") > HUB_ARCS).collect()]

    def weighted(arcs: DataFrame, are_hubs: bool) -> DataFrame:
        def with_total(column: str, *keys: str) -> DataFrame:
            if not are_hubs:
                return arcs.withColumn("total", sql.sum(column).over(Window.partitionBy(*keys)))
            totals = arcs.groupBy(*keys).agg(sql.sum(column).alias("total"))
            return arcs.join(sql.broadcast(totals), list(keys))

        ends = "giver", "receiver"
        arcs = with_total("share", "giver", "channel")
        arcs = arcs.selectExpr(*ends, "rate * share / total AS weight")
        if not rates.exceeds_one.any():
            return arcs
        return with_total("weight", "giver").selectExpr(*ends, "weight / greatest(total, 1) weight")

    ordinary, of_hubs = _split(_shares(tables, rates).where("rate > 0 AND share > 0"), hubs)
    return _kept(weighted(ordinary, False), weighted(of_hubs, True), hubs, scratch)


def _shares(tables: Tables, rates: Rates) -> DataFrame:
    """Each arc with its channel, that one's rate, and its own probability as its share."""
    values, ways = rates.as_array().tolist(), []
    for forward, backward in channel_pairs(tables.schema):
        both = (False, forward, True), (True, backward, forward != backward)
        structs = (
            f"named_struct('turned', {turned}, 'channel', {channel}, 'takes_loops', {takes_loops}, "
            f"'rate', double('{values[channel]!r}'))"
            for turned, channel, takes_loops in both
        )
        ways.append(f"array({', '.join(structs)})")
    none = "array(named_struct('turned', false, 'channel', 0, 'takes_loops', false, 'rate', 0D))"
    return (
        tables.edges.selectExpr("*", _SHARE, f"inline(array({', '.join([*ways, none])})[kind])")
        .where("takes_loops OR source != target")
        .selectExpr(
            "if(turned, target, source) AS giver",
            "if(turned, source, target) AS receiver",
            "channel",
            "rate",
            "share",
        )
    )


def _split(arcs: DataFrame, hubs: list[int]) -> tuple[DataFrame, DataFrame]:
    is_hub = sql.col("giver").isin(hubs)
    return arcs.where(~is_hub).repartition("giver"), arcs.where(is_hub)


def _kept(ordinary: DataFrame, of_hubs: DataFrame, hubs: list[int], scratch: Scratch) -> Arcs:
    spread = scratch.keep(of_hubs.repartition("receiver")) if hubs else None
    return Arcs(scratch.keep(ordinary.sortWithinPartitions("giver")).persist(), spread, hubs)
