"""A Graph's arrays as the batches that exporters and the database writer take."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from whyrank.graph.arrays.columns import Edges, Nodes
from whyrank.graph.records.batches import (
    EdgeBatch,
    Layout,
    NodeBatch,
    NodeRow,
    Properties,
    without_empty,
)
from whyrank.graph.schema import Schema


class RecordsOfGraph:
    def __init__(self, schema: Schema, nodes: Nodes, edges: Edges, layout: Layout) -> None:
        self.schema, self.nodes, self.edges = schema, nodes, edges
        text = {"description", "synonyms"} if len(nodes.synonyms.data) else {"description"}
        self.layout = replace(layout, node_types=set(schema.node_types), text_properties=text)
        self.layout.weight = "weight" if len(edges.weights) else ""
        self.layout.edge_text = {"description"} if len(edges.text_codes) else set()

    def node_batches(self) -> Iterator[NodeBatch]:
        nodes = self.nodes
        for code, node_type in enumerate(self.schema.node_types):
            members = np.flatnonzero(nodes.types == code)
            columns = nodes.ids, nodes.names, nodes.descriptions, nodes.synonyms
            rows = [
                NodeRow(id=id_, name=name, properties=_properties(*text))
                for id_, name, *text in zip(*(c.take(members) for c in columns), strict=True)
            ]
            yield NodeBatch(node_type, rows)

    def edge_batches(self) -> Iterator[EdgeBatch]:
        edges, ids = self.edges, list(self.nodes.ids)
        for kind, edge in enumerate(self.schema.edges):
            span = slice(edges.starts[kind], edges.starts[kind + 1])
            columns = (
                c[span].tolist() for c in (edges.sources, edges.targets, edges.probabilities)
            )
            rows: list[list[Any]] = [
                [ids[source], ids[target], {"probability": p} if p == p else {}]
                for source, target, p in zip(*columns, strict=True)
            ]
            for row, weight in zip(rows, edges.weights[span].tolist(), strict=False):
                row[2]["weight"] = weight
            for row, text in zip(rows, edges.texts.take(edges.text_codes[span]), strict=False):
                row[2] |= _properties(text, "")
            yield EdgeBatch(edge.type, rows)


def _properties(description: str, synonyms: str) -> Properties:
    return without_empty(
        {"description": description, "synonyms": synonyms and synonyms.split("\n")}
    )
