"""The base set of every part of many queries, as columns of one table."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as sql

from whyrank.analytics.search import formulas
from whyrank.errors import NoMatchError, Remedy, UsageError, listed
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.arrays.indexing import places_in
from whyrank.graph.request import SearchRequest
from whyrank.graph.text import reading as readings
from whyrank.graph.text.choice import chosen
from whyrank.graph.text.matching import excluded_by, matches, named_in
from whyrank.graph.text.parts import Part
from whyrank.graph.text.reading import Reading
from whyrank.spark.corpus import Batch, ClusterCorpus
from whyrank.spark.reading.tables import Tables
from whyrank.spark.scratch import Scratch

_NAMED, _MATCHED, _EXCLUDED = range(3)
_ROW = "key long, query int, part int, role int, weight double, strength double, boost double"


class BaseSets(NamedTuple):
    """`table` has a key, and for part p of query q its weights `s_q_p`, which sum to 1, and its
    boosts `b_q_p`. `x_q` is 1 for a node that the query leaves out."""

    table: DataFrame
    readings: list[Reading]


def everyone(tables: Tables) -> BaseSets:
    columns = {"s_0_0": sql.lit(1 / tables.node_count), "b_0_0": sql.lit(0.0), "x_0": sql.lit(0.0)}
    return BaseSets(
        tables.nodes.select("key").withColumns(columns), [Reading((Part("all nodes", "all"),))]
    )


def base_sets(
    tables: Tables, queries: Sequence[str], request: SearchRequest, scratch: Scratch
) -> BaseSets:
    corpus = ClusterCorpus(tables, scratch)
    if request.method == "auto":
        found = _readings(queries, corpus, request)
    else:
        found = corpus.settled(lambda: [readings.read_keywords(q, corpus) for q in queries])
    for query, reading in zip(queries, found, strict=True):
        if not reading.parts:
            raise NoMatchError(reading.notices() or reading.why_empty(query))

    lengths = np.maximum(corpus.mean_lengths, formulas.SHORTEST_TEXT)
    rows = scratch.keep(corpus.map(partial(_rows, found, corpus.mean_length, lengths), _ROW))
    totals: dict[tuple[int, int], dict[int, tuple[float, float]]] = defaultdict(dict)
    by_role = rows.where(sql.col("role") != _EXCLUDED).groupBy("query", "part", "role")
    for query_at, part_at, role, *sizes in by_role.agg(
        sql.sum("weight"), sql.max("strength")
    ).collect():
        totals[query_at, part_at][role] = sizes[0], sizes[1]

    columns, kept = [], []
    for at, reading in enumerate(found):
        alive = [number for number in range(len(reading.parts)) if (at, number) in totals]
        if not alive:
            raise NoMatchError([readings.left_out([part.text for part in reading.parts])])
        for new, number in enumerate(alive):
            weight, boost = _scaled(reading.parts[number], totals[at, number])
            is_its = (sql.col("query") == at) & (sql.col("part") == number)
            columns += [
                _summed(is_its, weight, f"s_{at}_{new}"),
                _summed(is_its, boost, f"b_{at}_{new}"),
            ]
        is_out = (sql.col("query") == at) & (sql.col("role") == _EXCLUDED)
        columns.append(_summed(is_out, sql.lit(1.0), f"x_{at}"))
        kept.append(reading.of_parts([reading.parts[number] for number in alive]))
    return BaseSets(rows.groupBy("key").agg(*columns), kept)


def _readings(queries: Sequence[str], corpus: ClusterCorpus, asked: SearchRequest) -> list[Reading]:
    def offered() -> list[list[readings.Offer]]:
        found = [readings.offers(query, corpus, asked.match) for query in queries]
        for offers in found:  # So that one pass answers for the choice and for what is chosen.
            offers[min(asked.reading, len(offers)) - 1].build()
        return found

    taken = [chosen(offers, asked.reading) for offers in corpus.settled(offered)]
    found = [replace(offer.build(), choice=choice) for offer, choice in taken]
    if denied := [k.word for reading in found for k in reading.excluded if k.nodes]:
        raise UsageError(
            f"Spark cannot leave out the nodes that have {listed(denied)}, only those that hold a "
            "word, as with -word.",
            Remedy("To search for the query's words, give another {}.", {"reading": ...}),
        )
    return found


def _scaled(part: Part, totals: dict[int, tuple[float, float]]) -> tuple[Column, Column]:
    """A row's weight and boost, from each role's sum of weights and best strength."""
    shares = {_NAMED: part.node_share, _MATCHED: 1 - part.node_share}
    present, weight = sum(shares[role] for role in totals), sql.lit(0.0)
    for role, (total, _) in totals.items():
        scaled = sql.col("weight") * (shares[role] / present / total)
        weight = sql.when(sql.col("role") == role, scaled).otherwise(weight)
    return weight, sql.col("boost") / totals.get(_MATCHED, (0, 1.0))[1]


def _summed(condition: Column, value: Column, name: str) -> Column:
    return sql.sum(sql.when(condition, value).otherwise(0.0)).alias(name)


def _rows(
    found: list[Reading], mean_length: float, lengths: Floats, batches: Iterator[Batch]
) -> Iterator[pa.RecordBatch]:
    """Runs on the executors. Weights and boosts are not yet scaled."""
    for batch in batches:
        corpus = batch.corpus()
        corpus.mean_length = mean_length
        for query, reading in enumerate(found):
            excluded = excluded_by(reading.excluded, corpus)
            yield _record(batch.keys[excluded], (query, -1, _EXCLUDED))
            for number, part in enumerate(reading.parts):
                named, weights = named_in(part, corpus, excluded)
                yield _record(batch.keys[named], (query, number, _NAMED), (weights, 1.0, 0.0))
                if part.node_share < 1:
                    nodes, strengths, _ = matches(part, corpus)
                    kept = ~places_in(excluded, nodes)[1]
                    nodes, strengths = nodes[kept], strengths[kept]
                    boosts = formulas.boost(part, strengths, lengths[batch.nodes.types[nodes]])
                    values = formulas.sharpened(part, strengths), strengths, boosts
                    yield _record(batch.keys[nodes], (query, number, _MATCHED), values)


def _record(
    keys: Ints, labels: tuple[int, int, int], values: Sequence[Floats | float] = (1.0, 1.0, 0.0)
) -> pa.RecordBatch:
    columns = [
        keys,
        *(np.full(len(keys), label, np.int32) for label in labels),
        *(np.full(len(keys), value, np.float64) for value in values),
    ]
    return pa.record_batch(list(map(pa.array, columns)), [c.split()[0] for c in _ROW.split(", ")])
