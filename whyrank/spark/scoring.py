"""A query's score from its parts' authority, as the local `Scoring` gives it."""

from collections import Counter
from collections.abc import Sequence
from itertools import compress
from typing import Any, NamedTuple, cast

import numpy as np
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as sql

from whyrank.analytics.questions.language.words import (
    ASKING,
    FILLERS,
    PREPOSITIONS,
    name_words,
    root,
    words_in,
)
from whyrank.analytics.questions.values import numbers_in
from whyrank.analytics.search import formulas
from whyrank.analytics.search.votes import BY_CHANCE, is_topic
from whyrank.errors import Notice
from whyrank.graph.hierarchy import hierarchy_channels
from whyrank.graph.schema import Schema
from whyrank.graph.text.reading import Reading
from whyrank.spark.reading.raw_table import looked_up
from whyrank.spark.reading.tables import Tables

GLOBAL = "everyone"


class QueryScoring(NamedTuple):
    """It reads the columns of `BaseSets`, each part's authority `r_q_p`, `discount` and `gain`."""

    number: int
    reading: Reading
    damping: float
    node_count: int

    @property
    def suffixes(self) -> list[str]:
        return [f"{self.number}_{at}" for at in range(len(self.reading.parts))]

    @property
    def steepest(self) -> float:
        """The most that an error in authority can grow by."""
        boost = max(formulas.boost(p, 1, formulas.SHORTEST_TEXT) for p in self.reading.parts)
        return formulas.steepest(self.reading, boost, self.node_count)

    def score(self) -> Column:
        return sum((self._term(at) for at in range(len(self.suffixes))), sql.lit(0.0))

    def contribution(self, target: DataFrame, influence: Column) -> tuple[Column, float]:
        """A base node's part of the target's score, and the most that multiplies `influence`."""
        total, most = sql.lit(0.0), 0.0
        for at in range(len(self.suffixes)):
            row: Any = target.select("key", self._term(at), self._alone(at), self._flows(at)).head()
            key, value, alone, flows = row
            factor = value / alone if alone else 0.0
            # What the target has of itself has not flowed.
            unflowed = sql.when(sql.col("key") == key, 1 - flows).otherwise(0.0)
            total += self._own(at) * factor * (flows * influence + unflowed)
            most = max(most, factor * flows)
        return total, most

    def _own(self, at: int) -> Column:
        return (1 - self.damping) * sql.col(f"s_{self.suffixes[at]}")

    def _flows(self, at: int) -> Column:
        """What the authority counts that flows to a node."""
        if not formulas.is_discounted(self.reading.parts[at], self.reading):
            return sql.lit(1.0)
        return sql.col("discount") + sql.col(f"b_{self.suffixes[at]}")

    def _alone(self, at: int) -> Column:
        terms = self._own(at), sql.col(f"r_{self.suffixes[at]}"), self._flows(at)
        return cast(Column, formulas.part_score(*terms, sql.greatest))

    def _term(self, at: int) -> Column:
        score = self._alone(at)
        if self.reading.match == "all":
            score = formulas.nearness(sql.col("gain") * score, sql.log1p)
        return (1 - sql.col(f"x_{self.number}")) * self.reading.parts[at].weight * score


def notices_on(reading: Reading, types: Sequence[str], schema: Schema) -> list[Notice]:
    """Where `auto` does more locally, and so may give other scores."""
    said = []
    with_kinds = {c.giver for c in compress(schema.channels, hierarchy_channels(schema))}
    if any(node.type in with_kinds for part in reading.parts for node in part.nodes):
        said.append("the nodes that have a term, or a kind of it, do not come first")
    if types and is_topic(reading):
        matches = sum((Counter(k.holders) for k in reading.parts[0].keywords), Counter[str]())
        nearby = {c.receiver for c in schema.channels if c.giver == matches.most_common(1)[0][0]}
        if set(types) <= nearby and sum(matches[t] for t in types) <= BY_CHANCE * matches.total():
            said.append("the best matches do not vote for their neighbours")
    return [Notice("flow_alone", f"Spark ranks by flow alone: unlike locally, {s}.") for s in said]


def notices_on_question(query: str, schema: Schema) -> list[Notice]:
    """Only the whole graph tells a question from words, so any sign of one gets the notice."""
    words = words_in(query)
    names = [*schema.node_types, *(edge.type for edge in schema.edges)]
    known = {root(word) for name in names for word in name_words(name) if word not in FILLERS}
    is_tied = any(word.text in ASKING | PREPOSITIONS or word.is_owner for word in words)
    is_named = any(root(word.text) in known for word in words)
    if not (words[1:] and (is_tied or is_named or numbers_in(query, words))):
        return []
    said = (
        "Spark searches a query's words. Unlike a local search, it reads no question: "
        "it follows no route and tests no value."
    )
    return [Notice("as_words", said)]


def with_discounts(nodes: DataFrame, tables: Tables) -> DataFrame:
    edge_ends = np.array(tables.schema.edge_ends(tables.edge_counts))
    discounts = formulas.discounts(np.array(tables.node_counts), edge_ends).tolist()
    by_type = dict(zip(tables.schema.node_types, discounts, strict=True))
    return nodes.withColumn("discount", looked_up(by_type, sql.col("type")))


def with_gains(solved: DataFrame, tables: Tables) -> DataFrame:
    """`solved` has each node's key, type and `GLOBAL` authority."""
    degrees = tables.edge_ends().groupBy("key").agg(sql.sum("weight").alias("degree"))
    joined, measures = solved.join(degrees, "key", "left").fillna(0.0, "degree"), ("degree", GLOBAL)
    means = joined.groupBy("type").agg(*(sql.avg(m).alias(f"mean_{m}") for m in measures))
    hubness = sql.greatest(*(sql.try_divide(m, f"mean_{m}") for m in measures))
    gains = formulas.gain(tables.node_count, hubness)
    return joined.join(sql.broadcast(means), "type").withColumn("gain", gains)
