"""Distinct nodes and edges, as columns for a Graph or as batches for Neo4j."""

from collections.abc import Iterator, Mapping

import numpy as np

from whyrank.errors import Notice
from whyrank.graph.arrays import Ints
from whyrank.graph.arrays.columns import Coded, EdgeColumns, NodeColumns
from whyrank.graph.arrays.indexing import stable_order
from whyrank.graph.records.batches import EdgeBatch, Layout, NodeBatch, NodeRow, Properties
from whyrank.graph.records.description import description, synonym_lines, synonym_properties
from whyrank.graph.records.edge_values import as_weight, usable_weights
from whyrank.graph.records.property_file import NOTHING
from whyrank.graph.records.staging import Staging

BATCH, EDGE_BATCH = 10_000, 50_000


class MergedRecords:
    """Edge ends are positions in `ids`. `existing` has the types of stored nodes."""

    def __init__(self, staging: Staging, existing: Mapping[str, str]) -> None:
        self.layout = staging.load.layout
        self.node_properties = staging.node_properties
        self.load, self._properties = staging.load, staging.properties
        staging.edges.settle_types()
        staging.find_ends(existing)
        types, is_node = staging.node_types(existing)
        mentioned = list(staging.positions)
        edges, self._edge_offsets = staging.edges.distinct(is_node, mentioned)
        if staging.allowed:
            staging.edges.check(staging.allowed, types, is_node)
        kept, renumbered = np.flatnonzero(is_node), np.cumsum(is_node) - 1
        # The garbage collector learns to skip a tuple of strings. Lists it would walk again every
        # few batches, which makes a load quadratic.
        self.ids = tuple([mentioned[node] for node in kept.tolist()])
        self.names = tuple([staging.names[node] for node in kept.tolist()])
        self.types = Coded(types.codes[kept], types.labels).tidied()
        self._node_offsets = np.asarray(staging.node_offsets)[kept]
        self.edges = edges._replace(
            sources=renumbered[edges.sources],
            targets=renumbered[edges.targets],
            types=edges.types.tidied(),
        )
        self.layout.node_types |= set(self.types.labels)
        if name := self.layout.weight:
            given = np.array([as_weight(facts.get(name)) for facts in self._of_edges()])
            if self.load.weighs_one_unless_given:
                given[np.isnan(given)] = 1
            weighed = self.edges._replace(weights=given)
            weights, notes = usable_weights(weighed, name, self.ids.__getitem__)
            self.edges = self.edges._replace(weights=weights)
            self.load.notices += (Notice("weights", note) for note in notes)

    @property
    def node_count(self) -> int:
        return len(self.ids)

    @property
    def edge_count(self) -> int:
        return len(self.edges.sources)

    def sort_edges(self) -> None:
        """By source. Neo4j writes and reads a node's edges sooner where they lie together."""
        order = stable_order(self.edges.sources)
        self.edges, self._edge_offsets = self.edges.picked(order), self._edge_offsets[order]

    def node_batches(self) -> Iterator[NodeBatch]:
        for label, positions in _runs(self.types, BATCH):
            offsets = self._node_offsets[positions].tolist()
            rows = [
                NodeRow(
                    id=self.ids[node], name=self.names[node], properties=self._properties.get(at)
                )
                for node, at in zip(positions.tolist(), offsets, strict=True)
            ]
            yield NodeBatch(label, rows)

    def edge_batches(self) -> Iterator[EdgeBatch]:
        ids = np.array(self.ids, object)
        for label, edges, properties in self.edge_columns(EDGE_BATCH):
            if not properties:
                properties = [
                    {"probability": p} if p == p else {} for p in edges.probabilities.tolist()
                ]
            rows = zip(ids[edges.sources], ids[edges.targets], properties, strict=True)
            yield EdgeBatch(label, list(map(list, rows)))

    def edge_columns(self, size: int) -> Iterator[tuple[str, EdgeColumns, list[Properties]]]:
        """Batches of one type. Where none has more than a probability, the list is empty."""
        for label, at in _runs(self.edges.types, size):
            edges = self.edges.picked(at)
            offsets, properties = self._edge_offsets[at], []
            if (offsets != NOTHING).any():
                pairs = zip(offsets.tolist(), edges.probabilities.tolist(), strict=True)
                properties = [
                    self._properties.get(offset) | ({"probability": p} if p == p else {})
                    for offset, p in pairs
                ]
            yield label, edges, properties

    def columns(self) -> tuple[NodeColumns, EdgeColumns, Layout]:
        names = [name or id_ for name, id_ in zip(self.names, self.ids, strict=True)]
        text = sorted(self.layout.text_properties)
        other_names, descriptions, synonyms = synonym_properties(text), [], []
        for name, offset in zip(names, self._node_offsets.tolist(), strict=True):
            properties = self._properties.get(offset)
            descriptions.append(description(name, map(properties.get, text)) if properties else "")
            if other_names:
                synonyms.append(synonym_lines(map(properties.get, other_names)))
        nodes = NodeColumns(self.ids, self.types, names, descriptions, synonyms)
        edges = self.edges
        if text := sorted(self.layout.edge_text):
            texts = (description("", map(facts.get, text)) for facts in self._of_edges())
            edges = edges._replace(texts=Coded.of(texts))
        return nodes, edges, self.layout

    def _of_edges(self) -> Iterator[Properties]:
        return map(self._properties.get, self._edge_offsets.tolist())


def _runs(column: Coded, size: int) -> Iterator[tuple[str, Ints]]:
    """Batches of positions that share a label."""
    for code, label in enumerate(column.labels):
        positions = np.flatnonzero(column.codes == code)
        for start in range(0, len(positions), size):
            yield label, positions[start : start + size]
