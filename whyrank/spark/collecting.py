"""The small parts of a run that come back to the driver: top nodes, an account, a subgraph."""

import numpy as np
from pyspark.sql import DataFrame
from pyspark.sql import functions as sql

from whyrank import limits
from whyrank.analytics.search.proof import ties_by_id
from whyrank.errors import Notice
from whyrank.graph.arrays.columns import Coded, EdgeColumns
from whyrank.graph.graph import Graph
from whyrank.graph.ranking import Hit, Ranking
from whyrank.graph.rates import Rates
from whyrank.graph.records.batches import Layout
from whyrank.graph.settings import Settings
from whyrank.spark.corpus import node_columns
from whyrank.spark.reading.tables import Tables


def best(scored: DataFrame, column: str, k: int) -> list[Hit]:
    """Ties go by id, as locally."""
    # Rounded, so that the order of a sum does not decide which of many equal scores come.
    order = sql.round(sql.log(column), 10).desc(), "id"
    top = scored.where(sql.col(column) > 0).orderBy(*order).select("id", "type", "name", column)
    if not (rows := sorted(top.head(2 * k))):
        return []
    scores = np.array([row[3] for row in rows])
    chosen, scores = ties_by_id(np.arange(len(rows)), scores, np.ones(len(rows)), k)
    return [Hit(*rows[at])._replace(score=float(s)) for at, s in zip(chosen, scores, strict=True)]


def ranking(
    hits: list[Hit], name: str | None, settings: Settings, notices: list[Notice]
) -> Ranking:
    """Its graph has only these nodes, under the name of the stored graph that they belong to."""
    nodes, none = node_columns([hit._asdict() for hit in hits], {}), np.zeros(0, np.int64)
    edges = EdgeColumns(none, none, Coded(none, []), np.zeros(0))
    graph = Graph.of_columns(nodes, edges, Layout(), name)
    positions = graph.positions([hit.id for hit in hits])
    return Ranking(
        graph, positions, np.array([hit.score for hit in hits]), settings, tuple(notices)
    )


def part(tables: Tables, scores: DataFrame, size: int, rates: Rates) -> Graph:
    """Each query's `size` best nodes, with their text, and all edges among them."""
    keys = {
        key
        for column in scores.columns[1:]
        for (key,) in scores.where(sql.col(column) > 0)
        .orderBy(sql.desc(column), "key")
        .select("key")
        .head(size)
    }
    chosen = sql.broadcast(
        scores.sparkSession.createDataFrame([(key,) for key in keys], "key long")
    )
    edges = tables.edges
    for end in ("source", "target"):
        edges = edges.join(chosen.withColumnRenamed("key", end), end, "semi")
    limits.check_memory(len(keys), edges.count(), remedy="Keep fewer nodes.")

    rows = [row.asDict() for row in tables.nodes.join(chosen, "key", "semi").collect()]
    positions, links = {row["key"]: at for at, row in enumerate(rows)}, edges.collect()
    columns = EdgeColumns(
        np.array([positions[link.source] for link in links], np.int64),
        np.array([positions[link.target] for link in links], np.int64),
        Coded(
            np.array([link.kind for link in links], np.int64), [e.type for e in tables.schema.edges]
        ),
        np.array([link.probability for link in links], np.float64),
    )
    if any(link.weight is not None for link in links):
        weights = np.array([link.weight for link in links], np.float64)
        columns = columns._replace(weights=np.nan_to_num(weights, nan=1.0))
    layout = Layout(symmetric=set(tables.schema.symmetric))
    return Graph.of_columns(node_columns(rows, tables.text), columns, layout).with_rates(rates)
