"""The nodes' text, indexed once in batches, so that executors can run the local engine's code."""

import json
import pickle
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame

from whyrank.graph.arrays import Ints
from whyrank.graph.arrays.columns import Coded, NodeColumns, Nodes
from whyrank.graph.arrays.strings import Strings
from whyrank.graph.records.batches import Properties
from whyrank.graph.records.description import description, synonym_lines, synonym_properties
from whyrank.graph.tables.cells import clean_cell
from whyrank.graph.text.corpus import IndexedCorpus
from whyrank.graph.text.index import TextIndex
from whyrank.spark.reading.tables import Tables
from whyrank.spark.scratch import Scratch


class Batch(NamedTuple):
    """`keys` are Spark's for the `nodes`."""

    keys: Ints
    nodes: Nodes
    node_types: Sequence[str]
    text: TextIndex

    def corpus(self) -> IndexedCorpus:
        return IndexedCorpus(self.nodes, self.node_types, self.text)


Work = Callable[[Iterator[Batch]], Iterator[pa.RecordBatch]]


class TextBatches:
    def __init__(self, tables: Tables, scratch: Scratch) -> None:
        index = partial(_indexed, tables.schema.node_types, tables.text)
        self._rows = scratch.keep(tables.nodes.mapInArrow(index, "batch binary"))

    def map(self, work: Work, schema: str) -> DataFrame:
        """`work` runs on the executors, once for each partition."""
        return self._rows.mapInArrow(partial(_unpacked, work), schema)


def packed(value: object) -> pa.RecordBatch:
    return pa.record_batch([pa.array([pickle.dumps(value)], pa.binary())], ["batch"])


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
        yield packed(Batch(keys, nodes, node_types, TextIndex.of(nodes)))


def _unpacked(work: Work, rows: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    return work(pickle.loads(cell.as_py()) for batch in rows for cell in batch.column(0))
