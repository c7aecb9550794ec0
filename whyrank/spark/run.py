"""One run, from the tables to the scores."""

from contextlib import closing
from functools import partial

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as sql

from whyrank import progress
from whyrank.analytics.search import formulas
from whyrank.analytics.shared.solver.estimate import EXACT
from whyrank.errors import NodeError, Notice, Remedy, UsageError
from whyrank.graph.ranking import Ranking
from whyrank.graph.rates import Rates
from whyrank.graph.settings import Settings
from whyrank.spark import base_sets, collecting, solver
from whyrank.spark.arcs import Arcs, arcs_of, default_rates, partitions_for
from whyrank.spark.jobs import side_by_side
from whyrank.spark.reading.parquet import read_parquet
from whyrank.spark.reading.tables import Tables, read_tables
from whyrank.spark.request import Request
from whyrank.spark.result import Account, SparkResult
from whyrank.spark.scoring import (
    GLOBAL,
    QueryScoring,
    notices_on,
    notices_on_question,
    with_discounts,
    with_gains,
)
from whyrank.spark.scratch import Scratch, delete, names_in
from whyrank.spark.solver import Series

_OURS = ("part-", "_SUCCESS", "_sources", "_temporary")
TOLERANCE = 1e-6
_SCRATCH = "_scratch-"


def run(spark: SparkSession, request: Request) -> SparkResult:
    _check_output(spark, request)
    # Spark would otherwise bring any table that it takes for small to the driver.
    spark.conf.set("spark.sql.autoBroadcastJoinThreshold", "-1")
    # A filter that is built at run time would cost each step a job of its own.
    spark.conf.set("spark.sql.optimizer.runtime.bloomFilter.enabled", "false")
    with closing(Scratch(spark, request.output)) as scratch:
        with progress.task("Reading the tables"):
            tables = read_tables(
                spark, scratch, request.folder, request.columns, request.text, request.symmetric
            )
        return _Run(spark, request, tables, scratch).result()


def _check_output(spark: SparkSession, request: Request) -> None:
    names = [name for name in names_in(spark, request.output) if not name.startswith(_SCRATCH)]
    if names and not (request.replace and _holds_scores(spark, request.output, names)):
        raise UsageError(
            f"{request.output} is not empty.",
            Remedy(
                "Name another folder, or add {} if it holds earlier scores and nothing else.",
                {"replace": True},
            ),
        )
    for name in set(names_in(spark, request.output)) - set(names):
        delete(spark, f"{request.output}/{name}")  # Left by a run that was killed.


def _holds_scores(spark: SparkSession, folder: str, names: list[str]) -> bool:
    if not all(name.startswith(_OURS) for name in names):
        return False
    is_blank = not any(name.startswith("part-") for name in names)
    return is_blank or read_parquet(spark, folder).frame.columns == ["query", "id", "score"]


class _Run:
    def __init__(self, spark: SparkSession, request: Request, tables: Tables, scratch: Scratch):
        self.spark, self.request, self.tables, self.scratch = spark, request, tables, scratch
        schema, given = tables.schema, request.rates
        if isinstance(given, Rates):
            self.rates = Rates.fitted(schema, given)
        else:
            self.rates = default_rates(tables).updated(given or {})
        self.types = [schema.node_types[code] for code in schema.type_codes(request.search.types)]
        self.tolerance = request.search.tolerance or TOLERANCE
        self.labels = request.queries or [""]
        self.nodes = tables.nodes.select("key", "id", "type", "name")
        self.target = self.nodes.where(sql.col("id") == sql.lit(request.explain)).select("key")
        if request.explain is not None and not self.target.head():
            raise NodeError(f"No node has the id {request.explain!r}.")

    def result(self) -> SparkResult:
        request, tables, scratch = self.request, self.tables, self.scratch
        with progress.task("Matching the text"):
            base, readings = (
                base_sets.base_sets(tables, request.queries, request.search, scratch)
                if request.queries
                else base_sets.everyone(tables)
            )
            base = scratch.keep(base)
        scorings = [
            QueryScoring(
                at,
                reading,
                formulas.damping_for(reading, request.search.damping),
                tables.node_count,
            )
            for at, reading in enumerate(readings)
        ]
        with progress.task("Partitioning the edges"):
            columns = sum(len(scoring.suffixes) for scoring in scorings)
            partitions = partitions_for(tables, columns, self.spark.sparkContext.defaultParallelism)
            # From here on, every table keeps its partitions, so that no step shuffles the arcs.
            self.spark.conf.set("spark.sql.adaptive.enabled", "false")
            self.spark.conf.set("spark.sql.shuffle.partitions", str(partitions))
            arcs = arcs_of(tables, self.rates, scratch)
        solved, sweeps = self._solved(arcs, base, scorings)
        names = [f"v{scoring.number}" for scoring in scorings]
        shares = None if request.explain is None else self._shares(arcs, base, solved, scorings)

        with progress.task("Writing the scores"):
            scores = [scoring.score().alias(f"v{scoring.number}") for scoring in scorings]
            scored = scratch.keep(solved.select(*self.nodes.columns, *scores))
            self._write(scored, shares)
        ranked = side_by_side(self.spark, [partial(self._ranking, scored, s) for s in scorings])
        rankings = dict(zip(self.labels, ranked, strict=True))
        by_key = scored.select("key", *names)
        part = collecting.part(tables, by_key, request.keep, self.rates) if request.keep else None
        read = {label: r.to_dict() for label, r in zip(self.labels, readings, strict=True)}
        return SparkResult(
            rankings, self._accounts(shares, names) if shares else {}, part, sweeps, read
        )

    def _solved(
        self, arcs: Arcs, base: DataFrame, scorings: list[QueryScoring]
    ) -> tuple[DataFrame, int]:
        """Every node with all that a `QueryScoring` reads, and the number of steps."""
        own, series = [], {}
        for scoring in scorings:
            for suffix in scoring.suffixes:
                own.append(((1 - scoring.damping) * sql.col(f"s_{suffix}")).alias(f"r_{suffix}"))
                series[f"r_{suffix}"] = self._series(scoring.damping, scoring.steepest)
        start = base.select("key", *own)
        near_all = [scoring.damping for scoring in scorings if scoring.reading.match == "all"]
        if near_all:  # They all have one damping.
            count, damping = self.tables.node_count, near_all[0]
            start = self.nodes.select("key").join(start, "key", "left")
            start = start.withColumn(GLOBAL, sql.lit((1 - damping) / count))
            series[GLOBAL] = self._series(damping, count / (1 - damping))
        authority, sweeps = solver.solved(arcs, self.scratch, self.nodes, start, "sum", series)
        solved = (
            with_discounts(self.nodes, self.tables).join(authority, "key").join(base, "key", "left")
        )
        solved = solved.fillna(0.0, base.columns[1:])
        return with_gains(solved, self.tables) if near_all else solved, sweeps

    def _series(self, damping: float, steepest: float) -> Series:
        return Series(float(damping), max(self.tolerance / steepest, EXACT))

    def _ranking(self, scored: DataFrame, scoring: QueryScoring) -> Ranking:
        label, name = self.labels[scoring.number], f"v{scoring.number}"
        request, tables, reading = self.request, self.tables, scoring.reading
        types = self.types or list(reading.types)
        hits = collecting.best(
            scored.where(sql.col("type").isin(types)) if types else scored, name, request.search.k
        )
        settings: Settings = {
            "method": request.search.method,
            "engine": "spark",
            "text": label or None,
            "query": reading.keywords,
            "match": reading.match,
            "k": request.search.k,
            "types": list(request.search.types or types),
            "damping": scoring.damping,
            "tolerance": self.tolerance,
            "rates": self.rates.to_list(),
            "graph_size": [tables.node_count, tables.edge_count],
        }
        notices = [Notice("tables", note) for note in tables.notes] + reading.notices()
        if request.search.method == "auto":
            notices += notices_on(reading, types, tables.schema)
            notices += notices_on_question(request.queries[scoring.number], tables.schema)
        return collecting.ranking(hits, request.graph, settings, notices)

    def _shares(
        self, arcs: Arcs, base: DataFrame, solved: DataFrame, scorings: list[QueryScoring]
    ) -> DataFrame:
        """Each base node's contribution to the target, by the backward solve of `explain`."""
        target = self.scratch.keep(solved.where(sql.col("id") == sql.lit(self.request.explain)))
        names = {d: f"y{at}" for at, d in enumerate({scoring.damping for scoring in scorings})}
        parts, most = [], 1.0
        for scoring in scorings:
            part, factor = scoring.contribution(target, sql.col(names[scoring.damping]))
            parts.append(part.alias(f"v{scoring.number}"))
            most = max(most, factor)
        turned = arcs.turned(self.scratch)
        start = self.target.withColumns({name: sql.lit(1.0) for name in names.values()})
        series = {name: self._series(d, most * (1 - d)) for d, name in names.items()}
        influence, _ = solver.solved(turned, self.scratch, self.nodes, start, "max", series)
        joined = base.join(influence, "key").join(self.nodes, "key")
        return self.scratch.keep(joined.select("id", "type", "name", *parts))

    def _accounts(self, shares: DataFrame, names: list[str]) -> dict[str, Account]:
        totals, request = shares.agg(*map(sql.sum, names)).collect()[0], self.request
        return {
            label: Account(
                str(request.explain), total, collecting.best(shares, name, request.search.k)
            )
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
