"""Reads queries against the text on a cluster, with a few passes for all of them together."""

import pickle
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa
from pyspark.sql import functions as sql

from whyrank.graph.text.corpus import Mentions, Named, Pattern
from whyrank.spark.reading.tables import Tables
from whyrank.spark.text_batches import Batch, TextBatches, packed

T = TypeVar("T")
# The name of a method of `Corpus`, and its argument.
Question = tuple[str, Any]
_WORDS: Question = ("words", None)


class ClusterCorpus:
    """A `Corpus` that notes each new question, and says "nothing" until the next pass."""

    def __init__(self, tables: Tables, batches: TextBatches) -> None:
        self.tables, self.batches, self.node_count = tables, batches, tables.node_count
        self.node_types: Sequence[str] = tables.schema.node_types
        self._answers: dict[Question, Any] = {}
        self._open: set[Question] = {_WORDS}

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

    def edges(self, ids: tuple[str, ...]) -> int:
        return sum(self._ask("edges", id_) or 0 for id_ in ids)

    def _ask(self, method: str, argument: Any) -> Any:
        if (method, argument) not in self._answers:
            self._open.add((method, argument))
        return self._answers.get((method, argument))

    def _answer(self) -> None:
        ids = [argument for method, argument in self._open if method == "edges"]
        of_text = [question for question in self._open if question[0] != "edges"]
        found: dict[Question, Any] = dict.fromkeys(self._open)
        if of_text:
            for (answers,) in self.batches.map(
                partial(_answers, of_text), "batch binary"
            ).collect():
                _merge(found, pickle.loads(answers))
        if ids:
            asked = self.tables.nodes.where(sql.col("id").isin(ids)).select("key", "id")
            degrees = (
                self.tables.edge_ends().join(sql.broadcast(asked), "key").groupBy("id").count()
            )
            found |= {("edges", id_): count for id_, count in degrees.collect()}
        self._answers |= found
        self._open.clear()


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
    yield packed(found)


def _merge(found: dict[Any, Any], more: dict[Any, Any]) -> None:
    """Counts and lists add up, key by key. A term or an id is known if any batch has it."""
    for key, answer in more.items():
        if not (known := found.get(key)):
            found[key] = answer
        elif isinstance(answer, dict):
            _merge(known, answer)
        elif isinstance(answer, list | int | float):
            found[key] = known + answer
