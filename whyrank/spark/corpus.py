"""The text on a cluster. It is indexed once in batches, on which executors run the local code.

A few passes over the batches read all the queries together.
"""

import json
import pickle
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql import functions as sql

from whyrank.graph.arrays import Ints
from whyrank.graph.arrays.columns import Coded, NodeColumns, Nodes
from whyrank.graph.arrays.strings import Strings
from whyrank.graph.having import term_types
from whyrank.graph.records.batches import Properties
from whyrank.graph.records.description import description, synonym_lines, synonym_properties
from whyrank.graph.schema import is_people
from whyrank.graph.tables.cells import clean_cell
from whyrank.graph.text.corpus import IndexedCorpus, Mentions, Named, Pattern
from whyrank.graph.text.index import TextIndex
from whyrank.spark.reading.tables import Tables
from whyrank.spark.scratch import Scratch

T = TypeVar("T")
# The name of a method of `Corpus`, and its argument.
Question = tuple[str, Any]
_WORDS: Question = ("words", None)


class Batch(NamedTuple):
    """`keys` are Spark's for the `nodes`."""

    keys: Ints
    nodes: Nodes
    node_types: Sequence[str]
    text: TextIndex

    def corpus(self) -> IndexedCorpus:
        return IndexedCorpus(self.nodes, self.node_types, self.text)


Work = Callable[[Iterator[Batch]], Iterator[pa.RecordBatch]]


class ClusterCorpus:
    """A `Corpus` that notes each new question, and says "nothing" until the next pass."""

    def __init__(self, tables: Tables, scratch: Scratch) -> None:
        index = partial(_indexed, tables.schema.node_types, tables.text)
        self._batches = scratch.keep(tables.nodes.mapInArrow(index, "batch binary"))
        self.tables, self.node_count = tables, tables.node_count
        self.node_types: Sequence[str] = tables.schema.node_types
        self.people_types = frozenset(filter(is_people, self.node_types))
        self.term_types: Collection[str] = term_types(tables.schema)
        self._answers: dict[Question, Any] = {}
        self._open: set[Question] = {_WORDS}

    def map(self, work: Work, schema: str) -> DataFrame:
        """`work` runs on the executors, once for each partition."""
        return self._batches.mapInArrow(partial(_unpacked, work), schema)

    def settled(self, read: Callable[[], T]) -> T:
        """What `read` gives once all that it asks has been answered."""
        while True:
            result = read()
            if not self._open:
                return result
            self._answer()

    @property
    def mean_length(self) -> float:
        return float(sum(self._answers[_WORDS].values()) / self.node_count) or 1.0

    @property
    def mean_lengths(self) -> list[float]:
        """Of each type's texts."""
        counts = zip(self.node_types, self.tables.node_counts, strict=True)
        return [self._answers[_WORDS].get(kind, 0) / count for kind, count in counts]

    def has_term(self, term: str) -> bool:
        return bool(self._ask("has_term", term))

    def with_id(self, id_: str) -> Named | None:
        node: Named | None = self._ask("with_id", id_)
        return node

    def named(self, terms: tuple[str, ...]) -> list[Named]:
        return sorted(self._ask("named", terms) or ())

    def mentions(self, terms: tuple[str, ...]) -> Mentions:
        runs = self._ask("mentions", terms) or {}
        return {run: sorted(runs[run]) for run in sorted(runs)}

    def holders(self, patterns: tuple[Pattern, ...]) -> dict[str, int]:
        return dict(sorted((self._ask("holders", patterns) or {}).items()))

    def people(self, patterns: tuple[Pattern, ...]) -> list[Named]:
        return sorted(self._ask("people", patterns) or ())

    def with_value(self, text: str) -> list[Named]:
        return sorted(self._ask("with_value", text) or ())

    def degrees(self, ids: tuple[str, ...]) -> list[int]:
        return [self._ask("edges", id_) or 0 for id_ in ids]

    def joined(self, ids: tuple[str, ...], patterns: tuple[Pattern, ...]) -> list[int]:
        around = (tuple(sorted(self._ask("neighbours", id_) or ())) for id_ in ids)
        return [len(n) and sum(self.holders((Pattern(ids=n), *patterns)).values()) for n in around]

    def near_words(self, word: str) -> list[str]:
        """No batch has the whole vocabulary."""
        return []

    def _ask(self, method: str, argument: Any) -> Any:
        if (method, argument) not in self._answers:
            self._open.add((method, argument))
        return self._answers.get((method, argument))

    def _answer(self) -> None:
        ids = [argument for method, argument in self._open if method == "edges"]
        people = [argument for method, argument in self._open if method == "neighbours"]
        of_text = [each for each in self._open if each[0] not in ("edges", "neighbours")]
        found: dict[Question, Any] = dict.fromkeys(self._open)
        if of_text:
            for (answers,) in self.map(partial(_answers, of_text), "batch binary").collect():
                _merge(found, pickle.loads(answers))
        if ids:
            asked = self.tables.nodes.where(sql.col("id").isin(ids)).select("key", "id")
            degrees = (
                self.tables.edge_ends().join(sql.broadcast(asked), "key").groupBy("id").count()
            )
            found |= {("edges", id_): count for id_, count in degrees.collect()}
        if people:
            found |= {("neighbours", id_): others for id_, others in self._neighbours(people)}
        self._answers |= found
        self._open.clear()

    def _neighbours(self, ids: list[str]) -> list[Any]:
        nodes, edges = self.tables.nodes.select("key", "id"), self.tables.edges
        arcs = edges.selectExpr("source AS start", "target AS key").union(
            edges.select("target", "source")
        )
        asked = nodes.where(sql.col("id").isin(ids)).toDF("start", "asked")
        reached = sql.broadcast(arcs.join(sql.broadcast(asked), "start"))
        return nodes.join(reached, "key").groupBy("asked").agg(sql.collect_set("id")).collect()


def node_columns(rows: Sequence[Properties], text: Mapping[str, bool]) -> NodeColumns:
    """From rows of `Tables.nodes`. Each node has a type label of its own."""
    other_names, names = synonym_properties(text), [row["name"] for row in rows]
    values = [
        {
            name: json.loads(cell) if is_json else clean_cell(cell)
            for at, (name, is_json) in enumerate(text.items())
            if (cell := row[f"text_{at}"]) not in (None, "")
        }
        for row in rows
    ]
    return NodeColumns(
        [row["id"] for row in rows],
        Coded(np.arange(len(rows)), [row["type"] for row in rows]),
        names,
        list(map(description, names, map(dict.values, values))),
        [synonym_lines(map(cells.get, other_names)) for cells in values],
    )


def _indexed(
    node_types: Sequence[str], text: dict[str, bool], batches: Iterator[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    codes = {name: at for at, name in enumerate(node_types)}
    for batch in batches:
        rows = sorted(batch.to_pylist(), key=lambda row: row["id"])
        ids, types, names, descriptions, synonyms = node_columns(rows, text)
        nodes = Nodes(
            ids=Strings.of(ids),
            names=Strings.of(names),
            descriptions=Strings.of(descriptions),
            synonyms=Strings.of(synonyms),
            types=np.array([codes[label] for label in types.labels], np.int32),
        )
        keys = np.array([row["key"] for row in rows], np.int64)
        yield _packed(Batch(keys, nodes, node_types, TextIndex.of(nodes)))


def _unpacked(work: Work, rows: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    return work(pickle.loads(cell.as_py()) for batch in rows for cell in batch.column(0))


def _packed(value: object) -> pa.RecordBatch:
    return pa.record_batch([pa.array([pickle.dumps(value)], pa.binary())], ["batch"])


def _answers(questions: list[Question], batches: Iterator[Batch]) -> Iterator[pa.RecordBatch]:
    found: dict[Question, Any] = {}
    for batch in batches:
        corpus, answers = batch.corpus(), dict[Question, Any]()
        for question in questions:
            if question == _WORDS:
                sums = np.bincount(batch.nodes.types, batch.text.lengths)
                answers[question] = dict(zip(batch.node_types, sums.tolist(), strict=False))
            else:
                answers[question] = getattr(corpus, question[0])(question[1])
        _merge(found, answers)
    yield _packed(found)


def _merge(found: dict[Any, Any], more: dict[Any, Any]) -> None:
    """Counts and lists add up, key by key. A term or an id is known if any batch has it."""
    for key, answer in more.items():
        if not (known := found.get(key)):
            found[key] = answer
        elif isinstance(answer, dict):
            _merge(known, answer)
        elif isinstance(answer, list | int | float):
            found[key] = known + answer
