"""Finds what was added to a loaded graph in Cypher, or changed: all that its ledger lacks."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from whyrank import progress
from whyrank.graph.arrays import Ints
from whyrank.queries.catalog import ledger
from whyrank.queries.catalog.entry import LABELS_ASIDE, OWN_LABEL_PREFIX
from whyrank.queries.catalog.ledger import Digests, Ledger
from whyrank.queries.connection import Row
from whyrank.queries.read.keyed_reader import KeyedReader, index_of

# By a property's name, the two digests of `ledger.of_property`.
Values = dict[str, tuple[int, int]]

# What the position -1, that of a node outside the graph, has for a digest.
_OUTSIDE = np.zeros(1, np.uint64)
_EACH = "UNWIND $keys AS key MATCH (node) WHERE @key(node) = key"
# A value under a name that no file gave can be large, such as an embedding, and is not needed.
_VALUES = "collect([name IN keys({0}) | CASE WHEN name IN $known THEN {0}[name] END]) AS values"
_NODES = (
    f"{_EACH} RETURN coalesce(node.{LABELS_ASIDE}, labels(node)) AS labels, keys(node) AS names, "
    f"collect(key) AS keys, {_VALUES.format('node')}"
)
_EDGES = (
    "@in_graph(edge) WITH edge, startNode(edge) AS source, endNode(edge) AS target "
    "RETURN type(edge) AS type, keys(edge) AS names, collect(@key(edge)) AS keys, "
    "collect(@key(source)) AS sources, collect(@key(target)) AS targets, "
    f"{_VALUES.format('edge')}"
)


class Node(NamedTuple):
    """`labels` and `values` are the user's alone."""

    key: Any
    id: Any
    digest: int
    is_added: bool
    labels: list[str]
    values: Values


class Edge(NamedTuple):
    """Its ends are Neo4j's keys. One that `is_parallel` repeats another's type and ends."""

    key: Any
    type: str
    ends: tuple[Any, Any]
    digest: int
    is_added: bool
    is_parallel: bool
    values: Values


class Edits(NamedTuple):
    """`nodes` also has the untouched ends of the `edges`, unless those lie outside the graph."""

    nodes: dict[Any, Node]
    edges: list[Edge]


def find(
    reader: KeyedReader, pattern: str, known: Ledger, ids: Collection[str] | None = None
) -> Edits:
    """Among the nodes with the label `pattern`, or only those with these `ids`."""
    chosen = "" if ids is None else "WHERE node.id IN $ids"
    text = f"MATCH (node:{pattern}) {chosen} RETURN collect(@key(node)) AS keys"
    keys = reader.keys(text, ids=list(ids or ()))
    with progress.task("Looking for your edits", 3 * len(keys)) as advance:

        def rows(text: str) -> Iterator[Row]:
            return reader.chunks(text, keys, advance, known=["id", "name", *known.keys])

        scan = _Scan(known, reader.entry.label)
        for row in rows(_NODES):
            scan.add_nodes(row)
        leaving = rows(f"{_EACH} MATCH (node)-[edge]->() WHERE {_EDGES}")
        entering = rows(f"{_EACH} MATCH (node)<-[edge]-(:!{pattern}) WHERE {_EDGES}")
        return scan.with_edges(chain(leaving, entering))


class _Scan:
    def __init__(self, known: Ledger, graph_label: str) -> None:
        self._known, self._graph_label = known, graph_label
        self._keys, self._ids, self._digests = list[Any](), list[Any](), list[Digests]()
        self._nodes: dict[Any, Node] = {}

    def add_nodes(self, row: Row) -> None:
        keys, columns = row["keys"], _columns(row)
        ids = columns.pop("id", [None] * len(keys))
        owners = ledger.digests(ids)
        are_added, labels = ~self._known.has(owners), defaultdict(list)
        for label in row["labels"]:
            if label != self._graph_label and not label.startswith(OWN_LABEL_PREFIX):
                for at in self._unknown(ledger.of_label(owners, label)):
                    labels[at].append(label)
        values = self._values(owners, columns)
        for at, name in enumerate(columns.get("name", ())):
            if name == ids[at] and not are_added[at]:  # A load names a nameless node by its id.
                values[at].pop("name", None)
        edited = {
            *labels,
            *(at for at in values if values[at]),
            *np.flatnonzero(are_added).tolist(),
        }
        for at in edited:
            facts = int(owners[at]), bool(are_added[at]), labels[at], values[at]
            self._nodes[keys[at]] = Node(keys[at], ids[at], *facts)
        self._keys += keys
        self._ids += ids
        self._digests.append(owners)

    def with_edges(self, rows: Iterator[Row]) -> Edits:
        index, nodes = index_of(self._keys), np.concatenate([*self._digests, _OUTSIDE])
        groups, digests, values = list[tuple[str, Any]](), [_OUTSIDE[:0]], dict[int, Values]()
        count, sizes = 0, [np.zeros(0, int)]
        for row in rows:
            sources, targets = (nodes[index(row[end])] for end in ("sources", "targets"))
            digests.append(ledger.of_edges(sources, row["type"], targets))
            values |= {count + at: v for at, v in self._values(digests[-1], _columns(row)).items()}
            groups.append((row["type"], np.array([row["keys"], row["sources"], row["targets"]]).T))
            sizes.append(np.full(len(sources), len(row["names"])))
            count += len(sources)
        every = np.concatenate(digests)
        ranks = _ranks_among_parallel(every, np.concatenate(sizes), values)
        are_added = ranks >= self._known.times(every)
        firsts = np.cumsum([0, *(len(keys) for _, keys in groups)])
        edges = []
        for at in sorted({*values, *np.flatnonzero(are_added).tolist()}):
            group = int(firsts.searchsorted(at, "right")) - 1
            edge_type, keys = groups[group]
            key, *ends = keys[at - firsts[group]].tolist()
            facts = int(every[at]), bool(are_added[at]), bool(ranks[at]), values.get(at, {})
            edges.append(Edge(key, edge_type, tuple(ends), *facts))
            for end, place in zip(ends, index(ends).tolist(), strict=True):
                if place >= 0 and end not in self._nodes:
                    self._nodes[end] = Node(end, self._ids[place], int(nodes[place]), False, [], {})
        return Edits(self._nodes, edges)

    def _values(self, owners: Digests, columns: dict[str, Sequence[Any]]) -> dict[int, Values]:
        found = defaultdict[int, Values](dict)
        for name, column in columns.items():
            slots, values = ledger.of_property(owners, name, column)
            for at in self._unknown(values):
                found[at][name] = int(slots[at]), int(values[at])
        return found

    def _unknown(self, digests: Digests) -> list[int]:
        return list(np.flatnonzero(~self._known.has(digests)).tolist())


def _columns(row: Row) -> dict[str, Sequence[Any]]:
    columns = zip(row["names"], zip(*row["values"], strict=True), strict=True)
    return {name: column for name, column in columns if name != LABELS_ASIDE}


def _ranks_among_parallel(edges: Digests, sizes: Ints, values: dict[int, Values]) -> Ints:
    """The first are taken for the loaded ones: with the most of their values, and fewest edits."""
    edits = np.zeros(len(edges), int)
    edits[list(values)] = list(map(len, values.values()))
    order, ranks = np.lexsort((edits, edits - sizes, edges)), np.empty(len(edges), int)
    ranks[order] = np.arange(len(edges)) - edges[order].searchsorted(edges[order])
    return ranks
