"""From Neo4j into a Graph: the whole of a stored graph, or the part around some nodes."""

from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from typing import Any

import numpy as np

from whyrank import limits, progress
from whyrank.errors import DatabaseError
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.arrays.columns import Coded, EdgeColumns, NodeColumns
from whyrank.graph.graph import Graph
from whyrank.graph.records.description import description, synonym_lines, synonym_properties
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.connection import Connection, RefusedError, Row, in_batches
from whyrank.queries.procedures import calls
from whyrank.queries.procedures.procedures import procedure

CHUNK = 25_000
# From Neo4j's keys to positions, or to -1.
Index = Callable[[list[Any]], Ints]


def whole(connection: Connection, entry: Entry) -> Graph:
    nodes, edges = (
        connection.run(entry.rendered(f"MATCH {pattern} RETURN count(*) AS size"))[0]["size"]
        for pattern in ("(:@graph)", "(:@graph)-->()")
    )
    limits.check_memory(nodes, edges)
    text = procedure("export_keys").text
    return _Extraction(connection, entry).graph(lambda e: e.query(text)[0]["keys"])


def around(
    connection: Connection, entry: Entry, nodes: Iterable[str], hops: int, fanout: int, limit: int
) -> Graph:
    """The nodes of the `neighbourhood` procedure, and every edge between them."""
    rows = calls.call(
        connection, entry, "neighbourhood", nodes=nodes, hops=hops, fanout=fanout, limit=limit
    )
    if hubs := sum(row["capped"] for row in rows):
        progress.log.warning(
            f"{hubs:,} of the nodes have more than {fanout:,} neighbours, and led only to the most "
            "probable ones. Raise --fanout to take more."
        )
    if len(rows) == limit:
        progress.log.warning(f"The subgraph stops at its {limit:,} nearest nodes.")
    text = "MATCH (node:@graph) WHERE @id(node) IN $ids RETURN collect(@key(node)) AS keys"
    ids = [entry.identify(row["node"])[0] for row in rows]
    return _Extraction(connection, entry).graph(lambda e: e.query(text, ids=ids)[0]["keys"])


class _Extraction:
    """Nodes are known by Neo4j's own keys, which hold for this one extraction."""

    def __init__(self, connection: Connection, entry: Entry) -> None:
        self.connection = connection
        self.entry = entry
        self.key_function = "id"

    def graph(self, find_keys: Callable[["_Extraction"], list[Any]]) -> Graph:
        try:
            keys = find_keys(self)
        except RefusedError as error:
            if not error.code.endswith("SyntaxError"):
                raise
            # id() is deprecated. elementId() is several times slower, but will stay.
            self.key_function = "elementId"
            keys = find_keys(self)
        with progress.task(f"Reading {self.entry.name} from Neo4j", 2 * len(keys)) as advance:
            index, nodes = self.nodes(keys, advance)
            edges = self.edges(keys, index, nodes.ids, advance)
        return Graph.of_columns(nodes, edges, self.entry.layout, self.entry.name)

    def query(self, text: str, **parameters: Any) -> list[Row]:
        query = self.entry.rendered(text, key_function=self.key_function)
        return self.connection.run(query, **parameters)

    def chunks(
        self, text: str, keys: list[Any], advance: progress.Advance, **parameters: Any
    ) -> Iterator[Row]:
        def fetch(first: int) -> list[list[Row]]:
            chunk = keys[first : first + CHUNK]
            return list(
                in_batches(chunk, CHUNK, lambda part: self.query(text, keys=part, **parameters))
            )

        # The server works on two chunks while a third is taken apart here.
        firsts = range(0, len(keys), CHUNK)
        with ThreadPoolExecutor(2) as pool:
            waiting = deque(pool.submit(fetch, first) for first in firsts[:2])
            for first in firsts:
                parts = waiting.popleft().result()
                if first + 2 * CHUNK < len(keys):
                    waiting.append(pool.submit(fetch, first + 2 * CHUNK))
                yield from chain.from_iterable(parts)
                advance(min(CHUNK, len(keys) - first))

    def nodes(self, keys: list[Any], advance: progress.Advance) -> tuple[Index, NodeColumns]:
        found: list[Any] = []
        ids: list[str] = []
        names: list[str] = []
        descriptions: list[str] = []
        labels, sizes = [], []
        text = sorted(self.entry.layout.text_properties)
        query = procedure("export_nodes").text
        if not text:  # An empty list for each node would take as long as all the rest.
            query = f"CALL () {{\n{query}}} RETURN labels, keys, ids, names"
        for row in self.chunks(query, keys, advance, properties=text):
            if not set(map(type, row["ids"])) <= {str}:
                raise DatabaseError(
                    f"A node of graph {self.entry.name!r} has no text id. Find it with: "
                    f"MATCH (n:{self.entry.pattern}) WHERE NOT n.id IS :: STRING NOT NULL RETURN n"
                )
            captions = [name or id_ for name, id_ in zip(row["names"], row["ids"], strict=True)]
            found += row["keys"]
            ids += row["ids"]
            names += captions
            descriptions += (
                map(description, captions, row["values"]) if text else [""] * len(captions)
            )
            labels.append(self.entry.type_of(row["labels"]))
            sizes.append(len(captions))
        if self.entry.attachment and len(set(ids)) < len(ids):
            raise DatabaseError(
                f"Two nodes now have the key {Counter(ids).most_common(1)[0][0]!r}. Change one, "
                f"or choose keys anew with `whyrank graph attach {self.entry.name}`."
            )
        types = Coded(np.repeat(np.arange(len(labels)), np.array(sizes, int)), labels)
        return _index_of(found), NodeColumns(ids, types, names, descriptions, self.synonyms(found))

    def synonyms(self, keys: list[Any]) -> list[str]:
        """Read apart, since the values of all text properties come as one list."""
        if not (properties := synonym_properties(sorted(self.entry.layout.text_properties))):
            return []
        rows = self.chunks(
            procedure("export_nodes").text, keys, lambda _: None, properties=properties
        )
        values = dict(pair for row in rows for pair in zip(row["keys"], row["values"], strict=True))
        return [synonym_lines(values.get(key, ())) for key in keys]

    def edges(
        self, keys: list[Any], index: Index, ids: Sequence[str], advance: progress.Advance
    ) -> EdgeColumns:
        labels: list[str] = []
        parts = [(np.zeros(0, int), np.zeros(0, int), np.zeros(0, int), np.zeros(0))]
        for row in self.chunks(procedure("export_edges").text, keys, advance):
            sources, targets = (index(row[end]) for end in ("sources", "targets"))
            probabilities = _probabilities(row)
            inside = (sources >= 0) & (targets >= 0)
            wrong = inside & row["weighted"] & ~((probabilities >= 0) & (probabilities <= 1))
            if wrong.any():
                at = int(np.argmax(wrong))
                raise DatabaseError(
                    f"The {row['type']} edge from {ids[sources[at]]} to {ids[targets[at]]} has the "
                    f"probability {row['probabilities'][at]!r}. Set it to a number from 0 to 1."
                )
            codes = np.full(inside.sum(), len(labels))
            parts.append((sources[inside], targets[inside], codes, probabilities[inside]))
            labels.append(row["type"])
        sources, targets, codes, probabilities = map(np.concatenate, zip(*parts, strict=True))
        return EdgeColumns(sources, targets, Coded(codes, labels), probabilities)


def _index_of(keys: list[Any]) -> Index:
    if not keys or isinstance(keys[0], str) or max(keys) > 20 * len(keys):
        positions = {key: position for position, key in enumerate(keys)}
        return lambda wanted: np.array([positions.get(key, -1) for key in wanted], np.int32)
    table = np.full(max(keys) + 2, -1, np.int32)
    table[keys] = np.arange(len(keys))
    return lambda wanted: table.take(np.fromiter(wanted, np.int64, len(wanted)), mode="clip")


def _probabilities(row: Row) -> Floats:
    if not row["weighted"]:
        return np.full(len(row["sources"]), np.nan)
    return np.array(
        [p if isinstance(p, int | float) else np.nan for p in row["probabilities"]], float
    )
