"""The distinct nodes that the two tables declare, each with a key."""

from itertools import count
from typing import NamedTuple

from pyspark.sql import DataFrame
from pyspark.sql import functions as sql

from whyrank.errors import InputError
from whyrank.graph.schema import DEFAULT_NODE_TYPE
from whyrank.graph.tables import roles
from whyrank.spark.reading.raw_table import RawTable, column, few, looked_up
from whyrank.spark.scratch import Scratch


class ReadNodes(NamedTuple):
    """A key is the hash of `salt` and the id, so a lost executor's come out the same again."""

    nodes: DataFrame
    sizes: dict[str, int]
    salt: int
    notes: list[str]


def read_nodes(table: RawTable, edges: RawTable, text: list[str], scratch: Scratch) -> ReadNodes:
    """`text` has the titles of the columns that become text_0 and so on."""
    nodes, notes = _rows(table, text)
    if any(key in edges.titles for key in roles.END_COLUMNS):
        for end in ("source", "target"):
            cells = map(edges.cell, (end, f"{end}_type", f"{end}_name"))
            ends = edges.frame.select(*cells).toDF(*roles.NODE_COLUMNS)
            nodes = ends.unionByName(nodes, allowMissingColumns=True)
    for salt in count():
        # One job counts the nodes of each type, and looks for a key that two rows have.
        groups = nodes.groupBy(sql.xxhash64(sql.lit(salt), "id")).agg(
            sql.coalesce(sql.min("type"), sql.lit(DEFAULT_NODE_TYPE)).alias("type"),
            sql.when(sql.count("*") > 1, sql.array(sql.min("id"), sql.max("id"))).alias("clash"),
        )
        by_type = few(groups.groupBy("type").agg(sql.count("*"), sql.max("clash")), "node types")
        if not (found := next((clash for _, _, clash in by_type if clash), None)):
            break
        if found[0] == found[1]:
            nodes = _merged(nodes, scratch)
            notes.append(f"Rows with one id, such as {found[0]!r}, were merged.")
    nodes = nodes.withColumns(
        {
            "type": sql.coalesce("type", sql.lit(DEFAULT_NODE_TYPE)),
            "name": sql.coalesce("name", "id"),
            "key": sql.xxhash64(sql.lit(salt), "id"),
        }
    )
    if not (sizes := {name: size for name, size, _ in by_type}):
        raise InputError(f"There are no nodes in {table.name}.")
    return ReadNodes(nodes, sizes, salt, notes)


def _rows(table: RawTable, text: list[str]) -> tuple[DataFrame, list[str]]:
    id_, node_type, name = map(table.cell, roles.NODE_COLUMNS)
    frame, notes, keys = table.frame, [], {title: key for key, title in table.titles.items()}
    values = [column(title) for title in text]
    if not table.is_exported:
        counts = table.type_counts.items()
        spellings = roles.type_spellings({written: n for written, n in counts if written})
        notes = roles.respelled(spellings, table.name)
        others = [table.cell(key) for key in table.titles if key not in roles.NODE_COLUMNS]
        has_values = sql.coalesce(*others, sql.lit(None)).isNotNull()
        is_total = sql.lower(id_).isin(*roles.TOTALS) & node_type.isNull() & name.isNull()
        frame = frame.where(~(is_total & has_values))
        node_type = looked_up(spellings, node_type).cast("string")
        values = [sql.when(table.cell(keys[title]).isNotNull(), column(title)) for title in text]
    names = [*roles.NODE_COLUMNS, *(f"text_{at}" for at in range(len(text)))]
    return frame.select(id_, node_type, name, *values).toDF(*names), notes


def _merged(nodes: DataFrame, scratch: Scratch) -> DataFrame:
    """The later values win."""
    numbered = nodes.withColumn("row", sql.monotonically_increasing_id())
    latest = [
        sql.max_by(name, sql.when(sql.col(name).isNotNull(), sql.col("row"))).alias(name)
        for name in nodes.columns[1:]
    ]
    types = sql.min("type").alias("one"), sql.max("type").alias("other")
    merged = scratch.keep(numbered.groupBy("id").agg(*latest, *types))
    if found := merged.where("one <> other").head():
        raise InputError(
            f"{found.id!r} is both a {found.one} and a {found.other}. "
            "An id names one node in the whole graph."
        )
    return merged.drop("one", "other")
