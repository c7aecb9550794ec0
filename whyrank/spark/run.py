"""One run, from the tables to the scores."""

from contextlib import closing

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as sql

from whyrank import progress
from whyrank.errors import NodeError, UsageError, listed
from whyrank.graph.rates import Rates
from whyrank.spark import base_sets, results, solver
from whyrank.spark.rank import Account, Request, SparkResult
from whyrank.spark.scratch import Scratch, delete, names_in
from whyrank.spark.tables import Tables, read_tables

_OURS = ("part-", "_SUCCESS", "_sources", "_temporary")
_SCRATCH = "_scratch-"


def run(spark: SparkSession, request: Request) -> SparkResult:
    _check_output(spark, request)
    # Spark would otherwise bring any table that it takes for small to the driver.
    spark.conf.set("spark.sql.autoBroadcastJoinThreshold", "-1")
    with closing(Scratch(spark, request.output)) as scratch:
        with progress.task("Reading the tables"):
            options = request.columns, request.text, request.symmetric
            tables = read_tables(spark, scratch, request.folder, *options)
        return _Run(spark, request, tables, scratch).result()


def _check_output(spark: SparkSession, request: Request) -> None:
    names = [name for name in names_in(spark, request.output) if not name.startswith(_SCRATCH)]
    if names and not (request.replace and _holds_scores(spark, request.output, names)):
        raise UsageError(
            f"{request.output} is not empty. Name another folder, "
            "or add --replace if it holds earlier scores and nothing else."
        )
    for name in set(names_in(spark, request.output)) - set(names):
        delete(spark, f"{request.output}/{name}")  # Left by a run that was killed.


def _holds_scores(spark: SparkSession, folder: str, names: list[str]) -> bool:
    if not all(name.startswith(_OURS) for name in names):
        return False
    is_blank = not any(name.startswith("part-") for name in names)
    return is_blank or spark.read.parquet(folder).columns == ["query", "id", "score"]


class _Run:
    def __init__(self, spark: SparkSession, request: Request, tables: Tables, scratch: Scratch):
        self.spark, self.request, self.tables, self.scratch = spark, request, tables, scratch
        schema, given = tables.schema, request.rates
        if isinstance(given, Rates):
            self.rates = Rates.fitted(schema, given)
        else:
            self.rates = Rates.default(schema).updated(given or {})
        self.types = [schema.node_types[code] for code in schema.type_codes(request.types)]
        self.labels = request.queries or [""]
        self.nodes = tables.nodes.select("key", "id", "type", "name")
        self.target = self.nodes.where(sql.col("id") == sql.lit(request.explain)).select("key")
        if request.explain is not None and not self.target.head():
            raise NodeError(f"No node has the id {request.explain!r}.")
        by_size = 2 * tables.edge_count // solver.ARCS_PER_PARTITION
        self.partitions = max(spark.sparkContext.defaultParallelism, by_size)

    def result(self) -> SparkResult:
        request, tables, scratch, damping = (
            self.request,
            self.tables,
            self.scratch,
            self.request.damping,
        )
        with progress.task("Matching the text"):
            base, parsed = (
                base_sets.base_sets(tables, request.queries, scratch)
                if request.queries
                else base_sets.everyone(tables)
            )
            names = base.columns[1:]
            own = scratch.keep(
                base.select("key", *(((1 - damping) * base[n]).alias(n) for n in names))
            )
        with progress.task("Partitioning the edges"):
            arcs = scratch.keep(solver.arcs_of(tables, self.rates, damping))
            # From here on, every table keeps its partitions, so that no step shuffles the arcs.
            self.spark.conf.set("spark.sql.adaptive.enabled", "false")
            self.spark.conf.set("spark.sql.shuffle.partitions", str(self.partitions))
            matrix = solver.Matrix(arcs, self.partitions, scratch)
        stop = request.tolerance * (1 - damping) / damping if damping else 1.0
        scores, sweeps = matrix.series(self.nodes, own, sql.sum, stop)
        shares = None if request.explain is None else self._shares(arcs, own, stop)

        with progress.task("Writing the scores"):
            scored = scratch.keep(self.nodes.join(scores, "key"))
            self._write(scored, shares)
        wanted = scored.where(sql.col("type").isin(self.types)) if self.types else scored
        rankings = {}
        for label, name, asked in zip(self.labels, names, parsed, strict=True):
            settings = {
                "method": request.method,
                "engine": "spark",
                "query": asked.weights,
                "k": request.k,
                "types": request.types,
                "damping": damping,
                "tolerance": request.tolerance,
                "rates": self.rates.to_list(),
                "graph_size": [tables.node_count, tables.edge_count],
            }
            unknown = [f"No node contains {listed(map(repr, asked.unknown))}."] * bool(
                asked.unknown
            )
            hits = results.best(wanted, name, request.k)
            rankings[label] = results.ranking(hits, request.graph, settings, tables.notes + unknown)
        part = results.part(tables, scores, request.keep, self.rates) if request.keep else None
        return SparkResult(rankings, self._accounts(shares, names) if shares else {}, part, sweeps)

    def _shares(self, arcs: DataFrame, own: DataFrame, stop: float) -> DataFrame:
        """Each base node's contribution to the target, by the backward solve of `explain`."""
        turned = arcs.selectExpr("receiver AS giver", "giver AS receiver", "weight")
        matrix = solver.Matrix(turned, self.partitions, self.scratch)
        start = self.target.withColumn("influence", sql.lit(1.0))
        influence, _ = matrix.series(self.nodes, start, sql.max, stop / (1 - self.request.damping))
        parts = [(sql.col(name) * sql.col("influence")).alias(name) for name in own.columns[1:]]
        joined = own.join(influence, "key").join(self.nodes, "key")
        return self.scratch.keep(joined.select("id", "type", "name", *parts))

    def _accounts(self, shares: DataFrame, names: list[str]) -> dict[str, Account]:
        totals, request = shares.agg(*map(sql.sum, names)).collect()[0], self.request
        return {
            label: Account(str(request.explain), total, results.best(shares, name, request.k))
            for label, name, total in zip(self.labels, names, totals, strict=True)
        }

    def _write(self, scored: DataFrame, shares: DataFrame | None) -> None:
        output = self.request.output
        for name in names_in(self.spark, output):
            if name.startswith(_OURS):
                delete(self.spark, f"{output}/{name}")
        if shares:
            self._by_query(shares, "contribution").write.parquet(f"{output}/_sources")
        self._by_query(scored, "score").write.parquet(output, mode="append")

    def _by_query(self, wide: DataFrame, title: str) -> DataFrame:
        cells = [
            sql.struct(sql.lit(label).alias("query"), sql.col(f"v{number}").alias(title))
            for number, label in enumerate(self.labels)
        ]
        rows = wide.select("id", sql.inline(sql.array(*cells)))
        return rows.where(sql.col(title) > 0).select("query", "id", title)
