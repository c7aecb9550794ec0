"""BM25 base sets for many queries, from one pass over the nodes' text."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql import functions as sql

from whyrank.errors import NoMatchError, listed
from whyrank.graph import text_index, tokens
from whyrank.graph.query import Parsed, Query, parse
from whyrank.graph.records import description
from whyrank.spark.scratch import Scratch
from whyrank.spark.tables import Tables

# No term is empty, so a row for this one can carry a batch's total length.
_TOTAL = ""


class BaseSets(NamedTuple):
    """`weights` has a key, and for each query a column v0, v1, ... that sums to 1."""

    weights: DataFrame
    parsed: list[Parsed]


class _Vocabulary:
    """Answers from the last pass over the nodes, and notes what that pass did not look for."""

    def __init__(self) -> None:
        self.asked: set[str] = set()
        self.looked_up: set[str] = set()
        self.found: dict[str, int] = {}

    def __call__(self, word: str) -> bool:
        self.asked.add(word)
        return word in self.found

    @property
    def is_complete(self) -> bool:
        return self.asked <= self.looked_up


def everyone(tables: Tables) -> BaseSets:
    weights = tables.nodes.select("key", sql.lit(1 / tables.node_count).alias("v0"))
    return BaseSets(weights, [Parsed({}, {}, {}, [])])


def base_sets(tables: Tables, queries: Sequence[Query], scratch: Scratch) -> BaseSets:
    nodes, terms, ids = tables.nodes, _Vocabulary(), _Vocabulary()
    for query in queries:  # With every id taken as known, and with none, all is asked once.
        parse(query, terms, lambda id_: ids(id_) or True)
        parse(query, terms, ids)
    if not terms.asked:
        raise NoMatchError(f"The query {queries[0]!r} has no words.")
    while not (terms.is_complete and ids.is_complete):
        terms.looked_up, ids.looked_up = set(terms.asked), set(ids.asked)
        count = partial(_postings, frozenset(terms.asked), list(tables.text.values()))
        text = nodes.drop("id", "type")
        postings = scratch.keep(
            text.mapInArrow(count, "key long, term string, count long, length long")
        )
        totals = postings.groupBy("term").agg(sql.count("*"), sql.sum("length")).collect()
        terms.found = {term: matches for term, matches, _ in totals if term != _TOTAL}
        ids.found = dict(
            nodes.where(sql.col("id").isin(list(ids.asked))).select("id", "key").collect()
        )
        parsed = [parse(query, terms, ids) for query in queries]
    for query, asked in zip(queries, parsed, strict=True):
        if not asked.weights:
            missing = f"No node contains {listed(map(repr, asked.unknown))}."
            raise NoMatchError(missing if asked.unknown else f"The query {query!r} has no words.")

    idf = partial(text_index.idf, tables.node_count)
    mean_length = sum(row[2] for row in totals if row[0] == _TOTAL) / tables.node_count or 1.0
    by_term = [
        (term, number, asked.weights[word] * idf(terms.found[term]))
        for number, asked in enumerate(parsed)
        for word, term in asked.terms.items()
    ]
    by_id = [
        (ids.found[id_], number, asked.weights[word] * idf(1))
        for number, asked in enumerate(parsed)
        for word, id_ in asked.ids.items()
    ]
    spark = nodes.sparkSession
    wanted = sql.broadcast(spark.createDataFrame(by_term, "term string, query int, weight double"))
    in_node = text_index.saturated(sql.col("count"), sql.col("length") / mean_length)
    matches = postings.join(wanted, "term").select("key", "query", sql.col("weight") * in_node)
    raw = spark.createDataFrame(by_id, "key long, query int, weight double").union(matches)
    sums = {row[0]: row[1] for row in raw.groupBy("query").sum("weight").collect()}
    shares = (
        sql.sum(
            sql.when(sql.col("query") == number, sql.col("weight") / total).otherwise(0.0)
        ).alias(f"v{number}")
        for number, total in sorted(sums.items())
    )
    return BaseSets(raw.groupBy("key").agg(*shares), parsed)


def text_values(row: dict[str, Any], are_json: Sequence[bool]) -> list[Any]:
    cells = [row[f"text_{at}"] for at in range(len(are_json))]
    return [
        json.loads(c) if c and is_json else c for c, is_json in zip(cells, are_json, strict=True)
    ]


def _postings(
    wanted: frozenset[str], are_json: list[bool], batches: Iterator[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    """Runs on the executors."""
    for batch in batches:
        rows = batch.to_pylist()
        texts = (f"{r['name']}\n{description(r['name'], text_values(r, are_json))}" for r in rows)
        words, occurrences, owners, lengths = text_index.word_occurrences(texts)
        terms = [tokens.term(word) for word in words]
        is_wanted = pa.array([term in wanted for term in terms], pa.bool_()).to_numpy(False)
        hits = is_wanted[occurrences]
        counts = Counter(
            zip(owners[hits].tolist(), map(terms.__getitem__, occurrences[hits]), strict=True)
        )
        found = [(rows[at]["key"], term, n, int(lengths[at])) for (at, term), n in counts.items()]
        columns = zip(*found, (0, _TOTAL, 0, int(lengths.sum())), strict=True)
        yield pa.record_batch(list(map(pa.array, columns)), ["key", "term", "count", "length"])
