"""Parquet tables as a typed graph in Spark, under the rules by which they are read locally."""

import json
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from itertools import count
from typing import Any

import pyarrow as pa
from pyarrow import dataset
from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as sql

from whyrank.errors import InputError, UsageError, listed
from whyrank.graph.schema import (
    DEFAULT_EDGE_TYPE,
    DEFAULT_NODE_TYPE,
    Schema,
    SchemaEdge,
    relationship_type,
)
from whyrank.graph.table_layout import EDGE_COLUMNS, NODE_COLUMNS, is_descriptive
from whyrank.loaders.delimited import column_key
from whyrank.spark.scratch import Scratch, names_in

ROLES = ("id", "type", "name", "source", "target", "edge_type", "probability")
MOST_TYPES = 10_000


@dataclass(frozen=True)
class Tables:
    """`nodes` has key, id, type, name and text_0 on. `edges` has source, target, kind and
    probability, with keys for ends, and positions in `schema.edges` for kinds."""

    nodes: DataFrame
    edges: DataFrame
    schema: Schema
    node_count: int
    edge_count: int
    text: dict[str, bool]  # Each text column's property, and whether it holds JSON.
    notes: list[str]


def read_tables(
    spark: SparkSession,
    scratch: Scratch,
    folder: str,
    columns: Mapping[str, str],
    text: Collection[str] | None,
    symmetric: Collection[str],
) -> Tables:
    if unknown := set(columns) - set(ROLES):
        raise UsageError(f"There is no role {listed(sorted(unknown))}. There are: {listed(ROLES)}.")
    places = [_place(spark, folder, table) for table in ("nodes", "edges")]
    raw_nodes, raw_edges = map(spark.read.parquet, places)
    known = set(map(column_key, raw_nodes.columns + raw_edges.columns))
    if unused := [name for name in columns.values() if column_key(name) not in known]:
        raise UsageError(f"No table has a column {listed(unused)}.")
    about = _export_description(places[0])
    undirected = {*map(relationship_type, symmetric), *about.get("layout", {}).get("symmetric", ())}

    titles = _titles(raw_nodes, NODE_COLUMNS, columns, required=1)
    text_columns = _text_columns(raw_nodes, titles.values(), about, text)
    id_, node_type, name = (_cell(titles.get(role)) for role in NODE_COLUMNS)
    nodes = raw_nodes.select(
        id_.alias("id"),
        sql.coalesce(node_type, sql.lit(DEFAULT_NODE_TYPE)).alias("type"),
        sql.coalesce(name, id_).alias("name"),
        *(_column(title).alias(f"text_{at}") for at, title in enumerate(text_columns)),
    )
    sizes = dict(_few(nodes.groupBy("type").count(), "node types"))
    if not sizes:
        raise InputError(f"There are no nodes in {places[0]}.")
    salt = _salt(nodes)
    nodes = nodes.withColumn("key", sql.xxhash64(sql.lit(salt), "id"))

    roles = {**columns, **({"type": columns["edge_type"]} if "edge_type" in columns else {})}
    titles = _titles(raw_edges, EDGE_COLUMNS, roles, required=2)
    edges = _edges(raw_edges, titles, salt, is_exported=bool(about))
    typed, notes = _typed(edges, nodes, undirected, scratch)
    counts = _few(typed.groupBy("source_type", "type", "target_type").count(), "kinds of edge")
    kinds = sorted(SchemaEdge(*row[:3]) for row in counts)
    schema = Schema(
        tuple(sorted(sizes)), tuple(kinds), frozenset(undirected & {k.type for k in kinds})
    )
    numbered = spark.createDataFrame(
        [(*kind, number) for number, kind in enumerate(kinds)],
        "source_type string, type string, target_type string, kind int",
    )
    edges = typed.join(sql.broadcast(numbered), ["source_type", "type", "target_type"])
    return Tables(
        nodes,
        edges.select("source", "target", "kind", "probability"),
        schema,
        sum(sizes.values()),
        sum(row[3] for row in counts),
        dict(text_columns.values()),
        notes,
    )


def _place(spark: SparkSession, folder: str, table: str) -> str:
    for name in (f"{table}.parquet", table):
        if name in names_in(spark, folder):
            return f"{folder.rstrip('/')}/{name}"
    raise InputError(f"{folder} has no {table}.parquet, and no folder {table} of Parquet files.")


def _export_description(place: str) -> dict[str, Any]:
    try:
        return dict(json.loads(dataset.dataset(place).schema.metadata[b"whyrank"]))
    except (pa.ArrowException, OSError, TypeError, KeyError):
        return {}


def _titles(
    table: DataFrame, roles: tuple[str, ...], columns: Mapping[str, str], required: int
) -> dict[str, str]:
    by_key = {column_key(title): title for title in table.columns}
    named = {
        role: by_key.get(column_key(columns.get(role, role)), by_key.get(role)) for role in roles
    }
    for role in roles[:required]:
        if not named[role]:
            raise InputError(
                f"The table with {listed(table.columns)} has no column {role}. "
                f"Name it with --column {role}=NAME."
            )
    return {role: title for role, title in named.items() if title}


def _text_columns(
    nodes: DataFrame, taken: Iterable[str], about: dict[str, Any], text: Collection[str] | None
) -> dict[str, tuple[str, bool]]:
    """By title: the property, and whether the cells are JSON."""
    others = {title: (column_key(title), False) for title in nodes.columns if title not in taken}
    others |= {
        title: (name, kind == "json") for title, (name, kind) in about.get("nodes", {}).items()
    }
    if text is not None:
        if unknown := set(text) - {name for name, _ in others.values()} - {"name"}:
            raise UsageError(f"No node has a property {listed(sorted(unknown))}.")
    elif about:
        text = about["layout"]["text_properties"]
    else:
        sample = nodes.head(1000)
        text = [
            name
            for title, (name, _) in others.items()
            if is_descriptive(name, [row[title] for row in sample if row[title]])
        ]
    return {title: facts for title, facts in sorted(others.items()) if facts[0] in text}


def _salt(nodes: DataFrame) -> int:
    """Keys are hashes of ids, so a lost executor's come out the same again. None may collide."""
    if nodes.where("id IS NULL").head():
        raise InputError("A row of the node table has no id.")
    for salt in count():
        groups = nodes.groupBy(sql.xxhash64(sql.lit(salt), "id"))
        clash = groups.agg(sql.count("*").alias("rows"), sql.min("id"), sql.max("id"))
        if not (found := clash.where("rows > 1").head()):
            break
        if found[2] == found[3]:
            raise InputError(f"The node table has the id {found[2]!r} more than once.")
    return salt


def _edges(raw: DataFrame, titles: dict[str, str], salt: int, *, is_exported: bool) -> DataFrame:
    source, target, kind, written = (_cell(titles.get(role)) for role in EDGE_COLUMNS)
    number = written.try_cast("double")
    is_wrong = written.isNotNull() & ~sql.coalesce(
        number.between(0, 1) | sql.isnan(number), sql.lit(False)
    )
    if wrong := raw.where(is_wrong).select(source, target, written).head():
        raise InputError(
            f"The edge from {wrong[0]} to {wrong[1]} has the probability {wrong[2]}. "
            "It must be a number from 0 to 1."
        )
    spelled = [
        (text or "", text if is_exported and text else relationship_type(text or DEFAULT_EDGE_TYPE))
        for (text,) in _few(raw.select(kind).distinct(), "relationship types")
    ]
    spellings = raw.sparkSession.createDataFrame(spelled, "written string, type string")
    return raw.select(
        sql.xxhash64(sql.lit(salt), source).alias("source"),
        sql.xxhash64(sql.lit(salt), target).alias("target"),
        sql.coalesce(kind, sql.lit("")).alias("written"),
        sql.when(~sql.isnan(number), number).alias("probability"),
    ).join(sql.broadcast(spellings), "written")


def _typed(
    edges: DataFrame, nodes: DataFrame, undirected: set[str], scratch: Scratch
) -> tuple[DataFrame, list[str]]:
    """Distinct edges between known nodes, with their ends' types, and what was left out."""
    given = edges.count()
    for end in ("source", "target"):
        ends = nodes.select(sql.col("key").alias(end), sql.col("type").alias(f"{end}_type"))
        edges = edges.join(ends.hint("merge"), end)
    first, second = (
        sql.struct(f"{end}_type", end).cast("struct<t:string,k:bigint>")
        for end in ("source", "target")
    )
    flip = sql.col("type").isin(list(undirected)) & (first > second)
    start, finish = sql.when(flip, second).otherwise(first), sql.when(flip, first).otherwise(second)
    merged = scratch.keep(
        edges.groupBy(
            start["k"].alias("source"),
            finish["k"].alias("target"),
            start["t"].alias("source_type"),
            finish["t"].alias("target_type"),
            "type",
        ).agg(sql.max("probability").alias("probability"), sql.count("*").alias("rows"))
    )
    [(distinct, known)] = merged.agg(sql.count("*"), sql.sum("rows")).collect()
    skipped = {
        "edges to unknown nodes": given - (known or 0),
        "repeated edges": (known or 0) - distinct,
    }
    return merged, [f"Skipped {number:,} {what}." for what, number in skipped.items() if number]


def _column(title: str) -> Column:
    return sql.col("`" + title.replace("`", "``") + "`")


def _cell(title: str | None) -> Column:
    """As text, with null for an empty cell or a missing column."""
    text = (_column(title) if title else sql.lit(None)).cast("string")
    return sql.when(text != "", text)


def _few(frame: DataFrame, what: str) -> list[Any]:
    if len(rows := frame.head(MOST_TYPES + 1)) > MOST_TYPES:
        raise InputError(f"There are more than {MOST_TYPES:,} {what}. Is that the right column?")
    return rows
