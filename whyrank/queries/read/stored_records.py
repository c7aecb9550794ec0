"""A stored graph with all its properties, as batches for an exporter or for the writer."""

import pickle
import tempfile
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from copy import deepcopy
from typing import Any

from whyrank import progress
from whyrank.graph.records.batches import EdgeBatch, NodeBatch, Properties
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.connection import Connection, Row, in_batches
from whyrank.queries.procedures.calls import plain
from whyrank.queries.read.handles import element_ids
from whyrank.queries.read.stored_properties import readable_pairs

CHUNK = 5000


class StoredRecords:
    """Reads the graph, or its nodes in `only` and the edges among them, once, into a spool file."""

    def __init__(
        self,
        connection: Connection,
        entry: Entry,
        only: Collection[str] | None = None,
        without: Collection[str] = (),
        with_edges: bool = True,
    ) -> None:
        self.layout = deepcopy(entry.layout)
        if entry.attachment and entry.layout.weight == "probability":
            self.layout.weight = "source_probability"
        self.node_count = self.edge_count = 0
        self._entry, self._without = entry, without
        self._file = tempfile.TemporaryFile()  # noqa: SIM115 - closed by close()
        self._offsets: dict[type, list[int]] = {NodeBatch: [], EdgeBatch: []}
        self._ids = {key: id_ for id_, key in element_ids(connection, entry, only).items()}
        nodes = "UNWIND $keys AS key MATCH (node) WHERE elementId(node) = key"
        edges = entry.rendered(
            f"{nodes} MATCH (node)-[edge]->(other) WHERE @in_graph(edge) RETURN key, "
            f"elementId(other) AS other, type(edge) AS type, {readable_pairs('edge')} AS pairs"
        )
        nodes = entry.rendered(
            f"{nodes} RETURN key, labels(node) AS labels, toStringOrNull(@name(node)) AS name, "
            f"{readable_pairs('node')} AS pairs"
        )

        def copy(keys: Sequence[str]) -> int:
            found = connection.run(nodes, keys=keys)
            leaving = connection.run(edges, keys=keys) if with_edges else []
            self._add_nodes(list(map(self._node, found)))
            self._add_edges([row for row in leaving if row["other"] in self._ids])
            return len(keys)

        with progress.task(f"Reading {entry.name} from Neo4j", len(self._ids)) as advance:
            for done in in_batches(sorted(self._ids, key=self._ids.__getitem__), CHUNK, copy):
                advance(done)

    def node_batches(self) -> Iterator[NodeBatch]:
        return self._batches(NodeBatch)

    def edge_batches(self) -> Iterator[EdgeBatch]:
        return self._batches(EdgeBatch)

    def close(self) -> None:
        self._file.close()

    def _node(self, row: Row) -> Properties:
        entry, name = self._entry, row["name"]
        if name and entry.attachment:
            name = entry.attachment.caption_of(entry.attachment.label_of(row["labels"]), name)
        return {
            "id": self._ids[row["key"]],
            "type": entry.type_of(row["labels"]),
            "name": name,
            "properties": plain(dict(row["pairs"]), entry),
        }

    def _add_nodes(self, nodes: list[Properties]) -> None:
        by_type = defaultdict(list)
        for node in nodes:
            # An attached node can have an `id` or `name` that is not the one we know it by.
            node["properties"] = {
                f"source_{key}" if key in ("id", "name") else key: value
                for key, value in node["properties"].items()
                if key not in self._without and not (key in ("id", "name") and value == node[key])
            }
            by_type[node.pop("type")].append(node)
        self.node_count += len(nodes)
        self._add(NodeBatch, by_type)

    def _add_edges(self, edges: list[Properties]) -> None:
        by_type, attachment = defaultdict(list), self._entry.attachment
        for edge in edges:
            properties = plain(dict(edge["pairs"]), self._entry)
            if attachment and attachment.probability != "probability":
                if "probability" in properties:  # It is not the one that we go by.
                    properties["source_probability"] = properties.pop("probability")
                if attachment.probability in properties:
                    properties["probability"] = properties.pop(attachment.probability)
            by_type[edge["type"]].append(
                [self._ids[edge["key"]], self._ids[edge["other"]], properties]
            )
        self.edge_count += len(edges)
        self._add(EdgeBatch, by_type)

    def _add(self, kind: type, by_type: dict[str, list[Any]]) -> None:
        for label, rows in by_type.items():
            self._offsets[kind].append(self._file.tell())
            pickle.dump(kind(label, rows), self._file)

    def _batches(self, kind: type) -> Iterator[Any]:
        for offset in self._offsets[kind]:
            self._file.seek(offset)
            yield pickle.load(self._file)
