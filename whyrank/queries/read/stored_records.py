"""A stored graph with all its properties, as batches for an exporter or for the writer."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from copy import deepcopy

from whyrank import progress
from whyrank.graph.records.batches import EdgeBatch, NodeBatch
from whyrank.graph.records.property_file import PropertyFile
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.connection import Connection, Row, in_batches
from whyrank.queries.procedures.calls import plain
from whyrank.queries.read.node_lookup import element_ids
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
        self._file = PropertyFile()
        self._of_nodes, self._of_edges = list[int](), list[int]()  # Offsets of batches.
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
            self._add_nodes(found)
            self._add_edges([row for row in leaving if row["other"] in self._ids])
            return len(keys)

        with progress.task(f"Reading {entry.name} from Neo4j", len(self._ids)) as advance:
            for done in in_batches(sorted(self._ids, key=self._ids.__getitem__), CHUNK, copy):
                advance(done)

    def node_batches(self) -> Iterator[NodeBatch]:
        return (NodeBatch(*batch) for at in self._of_nodes for batch in self._file.get(at).items())

    def edge_batches(self) -> Iterator[EdgeBatch]:
        return (EdgeBatch(*batch) for at in self._of_edges for batch in self._file.get(at).items())

    def close(self) -> None:
        self._file.close()

    def _add_nodes(self, rows: list[Row]) -> None:
        by_type, entry = defaultdict(list), self._entry
        for row in rows:
            name = row["name"] and entry.caption_of(row["labels"], row["name"])
            known = {"id": self._ids[row["key"]], "name": name}
            # An attached node can have an `id` or `name` that is not the one we know it by.
            properties = {
                f"source_{key}" if key in known else key: value
                for key, value in plain(dict(row["pairs"]), entry).items()
                if key not in self._without and (key, value) not in known.items()
            }
            by_type[entry.type_of(row["labels"])].append({**known, "properties": properties})
        self.node_count += len(rows)
        self._of_nodes.append(self._file.put(by_type))

    def _add_edges(self, edges: list[Row]) -> None:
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
        self._of_edges.append(self._file.put(by_type))
