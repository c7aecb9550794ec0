"""The one batched writer that every loader feeds, and its reverse."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Protocol, TypeVar

import numpy as np

from whyrank import progress
from whyrank.errors import DatabaseError, InputError
from whyrank.graph import quoting
from whyrank.graph.arrays import Ints
from whyrank.graph.records.batches import EdgeBatch, GraphRecords
from whyrank.queries.catalog import indexes
from whyrank.queries.catalog.entry import (
    ASIDE_LABEL,
    GRAPH_LABEL_PREFIX,
    LABELS_ASIDE,
    OWN_LABEL_PREFIX,
    Entry,
)
from whyrank.queries.connection import CHANGES, Connection, Row, TransactionMemoryError, in_batches

# Neo4j's index holds keys of about 8 kB.
MAX_ID_BYTES = 8000
MAX_NAME_LENGTH = 16_383
T = TypeVar("T")
# Fewer edges are written sooner by one transaction than by six.
LEAST_EDGES = 5000
# Nodes fall into four groups. In each round, one side has these two, and the other side the rest.
_ROUNDS = ((0, 1), (0, 2), (0, 3))

Rows = Sequence[Any]


class Source(GraphRecords, Protocol):
    @property
    def node_count(self) -> int: ...
    @property
    def edge_count(self) -> int: ...


def check_storable(node_types: Iterable[str], names: Iterable[str], ids: Iterable[str]) -> None:
    """Refuse before writing what Neo4j would refuse halfway. `names` are types and keys."""
    for node_type in node_types:
        if node_type.startswith((GRAPH_LABEL_PREFIX, OWN_LABEL_PREFIX)):
            raise InputError(f"The node type {node_type!r} begins like whyrank's own labels.")
    for name in names:
        if "\0" in name or not 0 < len(name) <= MAX_NAME_LENGTH or name == LABELS_ASIDE:
            raise InputError(
                f"Neo4j cannot store a property or type named {name[:60]!r}. A name has 1 to "
                f"{MAX_NAME_LENGTH:,} characters, and no NUL. Rename it in the files."
            )
    for id_ in ids:
        if len(id_) > MAX_ID_BYTES // 4 and len(id_.encode()) > MAX_ID_BYTES:
            raise InputError(f"The id {id_[:40]!r}… is longer than {MAX_ID_BYTES:,} bytes.")


def claim_label(connection: Connection, entry: Entry) -> None:
    """Make sure that a later drop of this new graph cannot take anyone else's nodes."""
    if connection.run(f"MATCH (node:{entry.pattern}) RETURN 1 LIMIT 1"):
        raise DatabaseError(
            f"Nodes that whyrank did not load carry the label {entry.label}. Choose another name."
        )


def create_constraint(connection: Connection, entry: Entry) -> None:
    indexes.warn(indexes.create(connection, _constraint(entry)))


def drop_constraint(connection: Connection, entry: Entry) -> None:
    indexes.drop(connection, _constraint(entry))


def create(connection: Connection, entry: Entry, source: Source, aside: str = "") -> None:
    """Write a new graph, or with `aside`, its nodes under that label in place of their own.

    Edges find their ends by Neo4j's own keys, which beats any index.
    """
    key = connection.key_function
    numbers: dict[str, int] = {}
    made = [np.empty(0, int if key == "id" else object)]
    with progress.task("Writing nodes", source.node_count) as advance:
        for node_type, rows in _prefetched(source.node_batches()):
            labels, later = f"{entry.pattern}:{quoting.name(node_type)}", ""
            if aside:
                labels = f"{ASIDE_LABEL}:{aside}"
                later = f"node.{LABELS_ASIDE} = {quoting.literal([entry.label, node_type])}, "
            text = (
                f"UNWIND $rows AS row CREATE (node:{labels}) "
                f"SET node = row.properties, node.id = row.id, {later}"
                f"node.name = coalesce(row.name, row.id) RETURN collect({key}(node)) AS keys"
            )
            first = sum(map(len, made))
            numbers.update((row["id"], number) for number, row in enumerate(rows, first))
            parts = _run(connection, text, rows)
            made += [np.array(part[0]["keys"], made[0].dtype) for part in parts]
            advance(len(rows))
    keys = np.concatenate(made)

    def prepared(batch: EdgeBatch) -> tuple[str, list[list[list[Any]]]]:
        ends = np.array([[numbers[row[end]] for row in batch.rows] for end in (0, 1)], int)
        rows, is_bare = keys[ends.T].tolist(), not any(row[2] for row in batch.rows)
        if not is_bare:
            rows = [[*pair, row[2]] for pair, row in zip(rows, batch.rows, strict=True)]
        text = (
            f"UNWIND $rows AS row MATCH (source) WHERE {key}(source) = row[0] "
            f"MATCH (target) WHERE {key}(target) = row[1] "
            f"CREATE (source)-[edge:{quoting.name(batch.type)}]->(target)"
        )
        return text if is_bare else f"{text} SET edge = row[2]", [
            [[rows[at] for at in side.tolist()] for side in sides]
            for sides in disjoint_rounds(*ends)
        ]

    with progress.task("Writing edges", source.edge_count) as advance:
        for text, rounds in _prefetched(map(prepared, source.edge_batches())):
            for sides in rounds:
                run_side_by_side(connection, text, sides)
                advance(sum(map(len, sides)))


def merge(connection: Connection, entry: Entry, source: Source) -> None:
    with progress.task("Writing nodes", source.node_count) as advance:
        for node_type, rows in _prefetched(source.node_batches()):
            text = (
                f"UNWIND $rows AS row MERGE (node:{entry.pattern} {{id: row.id}}) "
                f"SET node:{quoting.name(node_type)}, node += row.properties, "
                "node.name = coalesce(row.name, node.name, row.id)"
            )
            _run(connection, text, rows)
            advance(len(rows))
    with progress.task("Writing edges", source.edge_count) as advance:
        for edge_type, edges in _prefetched(source.edge_batches()):
            arrow = "-" if edge_type in entry.layout.symmetric else "->"
            text = (
                f"UNWIND $rows AS row MATCH (source:{entry.pattern} {{id: row[0]}}) "
                f"MATCH (target:{entry.pattern} {{id: row[1]}}) "
                f"MERGE (source)-[edge:{quoting.name(edge_type)}]{arrow}(target) SET edge += row[2]"
            )
            _run(connection, text, edges)
            advance(len(edges))


def delete_nodes(connection: Connection, pattern: str) -> None:
    """A few at a time, and their edges first, so that no transaction holds all those of a hub."""
    few = f"MATCH (node:{pattern}) WITH node LIMIT {CHANGES}"
    with progress.task("Deleting"):
        while connection.run(f"MATCH (node:{pattern}) RETURN 1 LIMIT 1"):
            connection.change_all(f"{few} MATCH (node)-[item]-()", "DELETE item")
            bare = f"{few} WITH node AS item WHERE NOT EXISTS {{ (item)--() }}"
            connection.change_all(bare, "DETACH DELETE item")


def _run(connection: Connection, text: str, rows: Sequence[Any]) -> list[list[Row]]:
    return list(in_batches(rows, len(rows), lambda batch: connection.run(text, rows=batch)))


def _prefetched(batches: Iterator[T]) -> Iterator[T]:
    """Prepare the next batch while the server works on this one."""
    with ThreadPoolExecutor(1) as helper:
        coming = helper.submit(next, batches, None)
        while (batch := coming.result()) is not None:
            coming = helper.submit(next, batches, None)
            yield batch


def _constraint(entry: Entry) -> indexes.Definitions:
    return {f"whyrank_{entry.label}_id": f"FOR (node:{entry.pattern}) REQUIRE node.id IS UNIQUE"}


def disjoint_rounds(sources: Ints, targets: Ints) -> Iterator[list[Ints]]:
    """The edges that go together: in each round, those of either side.

    The two transactions share no node, but can still deadlock on an earlier edge that joins their
    nodes. Neo4j then rolls one back, and the connection repeats it.
    """
    if len(sources) < LEAST_EDGES:
        yield [np.arange(len(sources))]
        return
    ends, is_left = np.array([sources, targets]) % 4, np.ones(len(sources), bool)
    for groups in _ROUNDS:
        inside = np.isin(ends, groups).sum(axis=0)
        yield [np.flatnonzero(is_left & (inside == count)) for count in (2, 0)]
        is_left &= inside == 1


def run_side_by_side(connection: Connection, text: str, sides: Sequence[Rows]) -> None:
    """Run `text` on the `$rows` of each side."""

    def write(rows: Rows) -> None:
        connection.run(text, rows=rows)

    def refused(rows: Rows) -> Rows:
        try:
            write(rows)
        except TransactionMemoryError:
            return rows
        return []

    waiting = [rows for rows in sides if rows]
    if len(waiting) > 1:
        with ThreadPoolExecutor(len(waiting)) as pool:
            waiting = list(pool.map(refused, waiting))
    # What did not fit beside the other side has the server's memory to itself.
    for rows in waiting:
        list(in_batches(rows, len(rows), write))
