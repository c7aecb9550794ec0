"""The small parts of a run that come back to the driver: top nodes, an account, a subgraph."""

from typing import Any

import numpy as np
import pandas as pd
from pyspark.sql import DataFrame
from pyspark.sql import functions as sql

from whyrank import limits
from whyrank.graph.graph import Graph
from whyrank.graph.ranking import Hit, Ranking
from whyrank.graph.rates import Rates
from whyrank.spark.base_sets import text_values
from whyrank.spark.tables import Tables


def best(scored: DataFrame, column: str, k: int) -> list[Hit]:
    # Rounded as locally, so that the order of a sum never decides a tie.
    order = sql.round(sql.log(column), 10).desc(), "id"
    top = scored.where(sql.col(column) > 0).orderBy(*order).select("id", "type", "name", column)
    return [Hit(*row) for row in top.head(k)]


def ranking(
    hits: list[Hit], name: str | None, settings: dict[str, Any], notes: list[str]
) -> Ranking:
    """Its graph has only these nodes, under the name of the stored graph that they belong to."""
    nodes = pd.DataFrame([hit[:3] for hit in hits], columns=["id", "type", "name"])
    graph = Graph.from_frames(nodes, pd.DataFrame(columns=["source", "target"]))
    graph.name = name
    positions = graph.positions([hit.id for hit in hits])
    return Ranking(graph, positions, np.array([hit.score for hit in hits]), settings, tuple(notes))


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
    are_json, ids = list(tables.text.values()), {row["key"]: row["id"] for row in rows}
    nodes = pd.DataFrame(
        [[row["id"], row["type"], row["name"], *text_values(row, are_json)] for row in rows],
        columns=["id", "type", "name", *tables.text],
    )
    links = pd.DataFrame(
        [
            (ids[row.source], ids[row.target], tables.schema.edges[row.kind].type, row.probability)
            for row in edges.collect()
        ],
        columns=["source", "target", "type", "probability"],
    )
    return Graph.from_frames(nodes, links, symmetric=tables.schema.symmetric).with_rates(rates)
