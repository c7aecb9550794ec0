"""From Neo4j into a Graph: the whole of a stored graph, or the part around some nodes."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import compress
from typing import Any

import numpy as np

from whyrank import limits, progress
from whyrank.errors import DatabaseError, Notice, Remedy, listed
from whyrank.graph.arrays import Floats
from whyrank.graph.arrays.columns import Coded, EdgeColumns, NodeColumns
from whyrank.graph.graph import Graph
from whyrank.graph.records.description import description, synonym_lines, synonym_properties
from whyrank.graph.records.edge_values import as_weight, usable_weights
from whyrank.graph.schema import Schema, SchemaEdge
from whyrank.queries.catalog.entry import ELEMENT_ID, Entry
from whyrank.queries.connection import Connection, Row
from whyrank.queries.procedures import calls
from whyrank.queries.procedures.procedures import procedure
from whyrank.queries.read.keyed_reader import KeyedReader, index_of
from whyrank.queries.read.node_lookup import displaced_nodes

_NAMED = 5


def whole(connection: Connection, entry: Entry, *, strict: bool = False) -> Graph:
    """Unless `strict`, an attached graph's faulty probabilities are noted and ignored."""
    _check_size(connection, entry)
    reader = KeyedReader(connection, entry)
    return _graph(reader, reader.keys(procedure("export_keys").text), strict)


def _check_size(connection: Connection, entry: Entry) -> None:
    nodes, edges = (
        connection.run(entry.rendered(f"MATCH {pattern} RETURN count(*) AS size"))[0]["size"]
        for pattern in ("(:@graph)", "(:@graph)-->()")
    )
    limits.check_memory(nodes, edges)


def whole_schema(connection: Connection, entry: Entry) -> Schema:
    """The kinds of edge that `whole` would find, with no node or edge leaving the server."""
    text = entry.rendered(
        "MATCH (source:@graph)-[edge]->(target:@graph) WHERE @in_graph(edge) RETURN DISTINCT "
        "labels(source) AS source, type(edge) AS type, labels(target) AS target"
    )
    edges, symmetric = set(), entry.layout.symmetric
    for row in connection.run(text):
        ends = [entry.type_of(row[end]) for end in ("source", "target")]
        source, target = sorted(ends) if row["type"] in symmetric else ends
        edges.add(SchemaEdge(source, row["type"], target))
    types = sorted({end for edge in edges for end in (edge.source, edge.target)})
    return Schema(tuple(types), tuple(sorted(edges)), frozenset(symmetric))


def around(
    connection: Connection, entry: Entry, nodes: Iterable[str], hops: int, fanout: int, limit: int
) -> Graph:
    """The nodes of the `neighbourhood` procedure, and every edge between them."""
    rows = calls.call(
        connection, entry, "neighbourhood", nodes=nodes, hops=hops, fanout=fanout, limit=limit
    )
    if hubs := sum(row["capped"] for row in rows):
        progress.log.warning(
            Notice(
                "hubs_capped",
                f"{hubs:,} of the nodes have more than {fanout:,} neighbours, and led only to the "
                "most probable ones.",
                remedy=Remedy("Raise {} to take more.", {"fanout": ...}),
            )
        )
    if len(rows) == limit:
        progress.log.warning(f"The subgraph stops at its {limit:,} nearest nodes.")
    text = "MATCH (node) WHERE elementId(node) IN $ids RETURN collect(@key(node)) AS keys"
    reader = KeyedReader(connection, entry)
    return _graph(reader, reader.keys(text, ids=[row["node"].element_id for row in rows]), False)


def _graph(reader: KeyedReader, keys: list[Any], strict: bool) -> Graph:
    entry = reader.entry
    with progress.task(f"Reading {entry.name} from Neo4j", 2 * len(keys)) as advance:
        nodes = NodeReader(reader, keys, advance)
        columns, strict = nodes.columns(), strict or not entry.attachment
        edges, notes = read_edges(reader, nodes.keys, columns.ids, advance, strict)
    graph = Graph.of_columns(columns, edges, entry.layout, entry.name)
    # A load has reported on its own weights.
    return graph.with_notes([*nodes.notes, *(notes if entry.attachment else ())])


class NodeReader:
    """`keys` are in the order of the columns. A label stands for an attached graph's type."""

    def __init__(self, reader: KeyedReader, keys: list[Any], advance: progress.Advance) -> None:
        self._reader, self._attachment = reader, reader.entry.attachment
        self.keys, self.notes = list[Any](), list[str]()
        self._ids, self._names, self._descriptions = list[Any](), list[str](), list[str]()
        self._groups: list[tuple[list[str], range]] = []
        text = sorted(reader.entry.layout.text_properties)
        by_label = self._attachment.texts if self._attachment else {}
        differs = any(own != text for own in by_label.values())
        self._read(keys, [] if differs else text, advance)
        self._synonyms = [""] * len(self.keys) if synonym_properties(text) else []
        for properties, nodes in self._by_text(text, by_label if differs else {}).items():
            for node, values in self._values(nodes, list(properties) if differs else []):
                own = self._descriptions[node]
                self._descriptions[node] = description(self._names[node], [own or None, *values])
            for node, values in self._values(nodes, synonym_properties(properties)):
                self._synonyms[node] = synonym_lines(values)
        self._mend_ids()

    def columns(self) -> NodeColumns:
        types = [self._reader.entry.type_of(labels) for labels, _ in self._groups]
        sizes = np.array([len(nodes) for _, nodes in self._groups], int)
        coded = Coded(np.repeat(np.arange(len(types)), sizes), types)
        names = [name or id_ for name, id_ in zip(self._names, self._ids, strict=True)]
        return NodeColumns(self._ids, coded, names, self._descriptions, self._synonyms)

    def _read(self, keys: list[Any], text: list[str], advance: progress.Advance) -> None:
        query, attachment = procedure("export_nodes").text, self._attachment
        if not text:  # An empty list for each node would take as long as all the rest.
            query = f"CALL () {{\n{query}}} RETURN labels, keys, ids, names"
        for row in self._reader.chunks(query, keys, advance, properties=text):
            names, values, label = row["names"], row.get("values"), self._label(row["labels"])
            if attachment and max(map(len, names)) > attachment.longest_caption(label):
                # The whole caption stays searchable.
                values = [[name, *(values[at] if values else ())] for at, name in enumerate(names)]
                names = [attachment.caption_of(label, name) for name in names]
            self._groups.append((row["labels"], range(len(self.keys), len(self.keys) + len(names))))
            self.keys += row["keys"]
            self._ids += row["ids"]
            self._names += names
            self._descriptions += map(description, names, values) if values else [""] * len(names)

    def _label(self, labels: list[str]) -> str:
        return self._attachment.label_of(labels) if self._attachment else ""

    def _by_text(
        self, text: list[str], by_label: dict[str, list[str]]
    ) -> dict[tuple[str, ...], list[int]]:
        found = defaultdict[tuple[str, ...], list[int]](list)
        for labels, nodes in self._groups if by_label or self._synonyms else ():
            found[tuple(by_label.get(self._label(labels), text))] += nodes
        return found

    def _values(self, nodes: list[int], properties: list[str]) -> list[tuple[int, list[Any]]]:
        """Read apart, since the values of all properties come as one list."""
        by_key = {self.keys[node]: node for node in nodes} if properties else {}
        query = procedure("export_nodes").text
        rows = self._reader.chunks(query, list(by_key), lambda _: None, properties=properties)
        pairs = (pair for row in rows for pair in zip(row["keys"], row["values"], strict=True))
        return [(by_key[key], values) for key, values in pairs]

    def _mend_ids(self) -> None:
        ids = self._ids
        is_sound = set(map(type, ids)) <= {str}
        lacking = [] if is_sound else [at for at, id_ in enumerate(ids) if type(id_) is not str]
        for node, element_id in self._element_ids(lacking).items():
            ids[node] = element_id
        self._note(lacking or self._without_their_key(), "lack their key")
        if len(set(ids)) < len(ids):
            self._mend_repeated_ids()

    def _mend_repeated_ids(self) -> None:
        ids, entry = self._ids, self._reader.entry
        displaced, counts = displaced_nodes(self._reader.connection, entry, ids), Counter(ids)
        sharing = self._element_ids([at for at, id_ in enumerate(ids) if counts[id_] > 1])
        moved = [node for node, element_id in sharing.items() if element_id in displaced]
        keys = listed(dict.fromkeys(repr(ids[node]) for node in moved), _NAMED)
        for node in moved:
            ids[node] = sharing[node]
        self._note(moved, f"repeat another's key ({keys})")
        if len(set(ids)) < len(ids):
            raise DatabaseError(
                f"Keys of graph {entry.name!r} changed while it was read. Ask again."
            )

    def _without_their_key(self) -> list[int]:
        """A type that had no key when it was attached goes by element ids anyway."""
        if not (attachment := self._attachment):
            return []
        entry = self._reader.entry
        return [
            node
            for labels, nodes in self._groups
            if self._label(labels) in attachment.keys
            or entry.type_of(labels) not in entry.layout.node_types
            for node in nodes
            if ELEMENT_ID.fullmatch(self._ids[node])
        ]

    def _element_ids(self, nodes: list[int]) -> dict[int, str]:
        by_key = {self.keys[node]: node for node in nodes}
        text = "UNWIND $keys AS key MATCH (n) WHERE @key(n) = key RETURN key, elementId(n) AS id"
        rows = self._reader.chunks(text, list(by_key), lambda _: None)
        found = {row["key"]: row["id"] for row in rows}
        return {node: found.get(key, str(key)) for key, node in by_key.items()}

    def _note(self, nodes: list[int], fault: str) -> None:
        if nodes:
            names = (dict.fromkeys([self._names[node], self._ids[node]]) for node in nodes[:_NAMED])
            shown = "; ".join(" = ".join(filter(None, both)) for both in names)
            more = f"; and {len(nodes) - _NAMED:,} more" if len(nodes) > _NAMED else ""
            self.notes.append(f"Nodes that {fault} go by Neo4j's element ids: {shown}{more}.")


class ProbabilityError(DatabaseError):
    """An edge's probability is no number from 0 to 1."""


def read_edges(
    reader: KeyedReader,
    keys: list[Any],
    ids: Sequence[str],
    advance: progress.Advance,
    strict: bool,
) -> tuple[EdgeColumns, list[str]]:
    """Those among the nodes with these `keys`, and notes. If `strict`, faults are errors."""
    layout, index = reader.entry.layout, index_of(keys)
    wanted: Row = {"weight": layout.weight or None, "properties": sorted(layout.edge_text)}
    labels, weights, texts, faults, faulty = list[str](), list[float](), list[str](), [], 0
    parts = [(np.zeros(0, int), np.zeros(0, int), np.zeros(0, int), np.zeros(0))]
    for row in reader.chunks(procedure("export_edges").text, keys, advance, **wanted):
        sources, targets = (index(row[end]) for end in ("sources", "targets"))
        probabilities, inside = _probabilities(row), (sources >= 0) & (targets >= 0)
        wrong = inside & row["weighted"] & ~((probabilities >= 0) & (probabilities <= 1))
        if wrong.any():
            at = int(np.argmax(wrong))
            faults.append(
                f"The {row['type']} edge from {ids[sources[at]]} to {ids[targets[at]]} has the "
                f"probability {row['probabilities'][at]!r}."
            )
            if strict:
                raise ProbabilityError(f"{faults[0]} Set it to a number from 0 to 1.")
            probabilities[wrong], faulty = np.nan, faulty + int(wrong.sum())
        codes = np.full(inside.sum(), len(labels))
        parts.append((sources[inside], targets[inside], codes, probabilities[inside]))
        labels.append(row["type"])
        weights += map(as_weight, compress(row["weights"], inside))
        texts += (description("", values) for values in compress(row["values"], inside))
    sources, targets, codes, probabilities = map(np.concatenate, zip(*parts, strict=True))
    edges = EdgeColumns(
        sources, targets, Coded(codes, labels), probabilities, np.array(weights), Coded.of(texts)
    )
    notes = [f"Probabilities outside 0 to 1 are ignored: {faulty:,}. {faults[0]}"] if faults else []
    if not weights:
        return edges, notes
    usable, of_weights = usable_weights(edges, layout.weight, ids.__getitem__)
    return edges._replace(weights=usable), notes + of_weights


def _probabilities(row: Row) -> Floats:
    if not row["weighted"]:
        return np.full(len(row["sources"]), np.nan)
    return np.array(
        [p if isinstance(p, int | float) else np.nan for p in row["probabilities"]], float
    )
