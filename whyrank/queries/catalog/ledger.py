"""Digests of what whyrank stored, by which it tells that from what a user added or changed.

They are kept in `_WhyrankLedger` nodes, so no function here may change what it returns.
"""

import base64
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from hashlib import blake2b
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from whyrank.graph.arrays import Ints, Mask
from whyrank.graph.records.batches import GraphRecords, Properties
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.connection import Connection, Statement, in_batches

Digests = NDArray[np.uint64]

# The ledger of a graph's files goes by this in place of a written property's name.
LOADED = ""
_PER_NODE, _NODES_AT_ONCE = 10_000, 50
_PARTS = "MATCH (item:_WhyrankLedger {graph: $graph, generation: $generation, property: $property})"


def digests(values: Iterable[Any]) -> Digests:
    hashes = (blake2b(ascii(_as_stored(v)).encode(), digest_size=8).digest() for v in values)
    return np.frombuffer(b"".join(hashes), "<u8")


def _as_stored(value: Any) -> Any:
    """Neo4j makes floats of all the numbers in a list that has one."""
    is_mixed = isinstance(value, list) and {int, float} == set(map(type, value))
    return list(map(float, value)) if is_mixed else value


def joined(first: Digests, second: Digests) -> Digests:
    """One digest of two, in this order, by the finaliser of SplitMix64."""
    mixed = first * np.uint64(0x9E3779B97F4A7C15) + second
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.asarray(mixed ^ (mixed >> np.uint64(31)))


def of_label(nodes: Digests, label: str) -> Digests:
    return joined(digests([label]), nodes)


def of_edges(sources: Digests, edge_type: str, targets: Digests) -> Digests:
    return joined(of_label(sources, edge_type), targets)


def of_property(owners: Digests, key: str, values: Iterable[Any]) -> tuple[Digests, Digests]:
    """That these nodes or edges have the property, and that they have these values of it."""
    slots = joined(owners, digests([key]))
    return slots, joined(slots, digests(values))


class Ledger(NamedTuple):
    """Sorted `digests`, in which parallel edges repeat. `keys` name its properties and types."""

    digests: Digests
    keys: frozenset[str]

    @classmethod
    def of(cls, parts: Iterable[Digests], keys: Iterable[str] = ()) -> Self:
        return cls(np.sort(np.concatenate([digests([]), *parts])), frozenset(keys))

    def times(self, wanted: Digests) -> Ints:
        order, counts = np.argsort(wanted), np.empty(len(wanted), int)  # In order is far quicker.
        first, end = (self.digests.searchsorted(wanted[order], side) for side in ("left", "right"))
        counts[order] = end - first
        return counts

    def has(self, wanted: Digests) -> Mask:
        return self.times(wanted) > 0

    def without(self, other: Self) -> Self:
        return self._replace(digests=np.unique(self.digests[~other.has(self.digests)]))


def of_records(records: GraphRecords, *, both_ways: bool = False) -> Ledger:
    """With `both_ways`, a symmetric edge is entered in either direction."""
    parts, keys, by_id = list[Digests](), set[str](), dict[str, int]()

    def enter(owners: Digests, rows: Sequence[Properties]) -> None:
        parts.append(owners)
        positions = defaultdict(list)
        for at, row in enumerate(rows):
            for key in row:
                positions[key].append(at)
        for key, places in positions.items():
            parts.extend(of_property(owners[places], key, [rows[at][key] for at in places]))
        keys.update(positions)

    for node_type, nodes in records.node_batches():
        ids = [node["id"] for node in nodes]
        owners = digests(ids)
        by_id.update(zip(ids, owners.tolist(), strict=True))
        enter(owners, [n["properties"] | ({"name": n["name"]} if n["name"] else {}) for n in nodes])
        parts.append(of_label(owners, node_type))
        keys.add(node_type)
    for edge_type, edges in records.edge_batches():
        ends = [np.array([by_id[edge[end]] for edge in edges], np.uint64) for end in (0, 1)]
        is_symmetric = both_ways and edge_type in records.layout.symmetric
        for sources, targets in [ends, ends[::-1]][: 1 + is_symmetric]:
            enter(of_edges(sources, edge_type, targets), [edge[2] for edge in edges])
        keys.add(edge_type)
    return Ledger.of(parts, keys)


def read(connection: Connection, entry: Entry, property_: str = LOADED) -> Ledger | None:
    """None for what was stored before there were ledgers."""
    text = f"{_PARTS} RETURN item.digests AS digests, item.keys AS keys"
    rows = connection.run(text, **_keys(entry, property_))
    parts = (np.frombuffer(base64.b64decode(row["digests"]), "<u8") for row in rows)
    return Ledger.of(parts, (key for row in rows for key in row["keys"])) if rows else None


def exists(connection: Connection, entry: Entry, property_: str) -> bool:
    return bool(connection.run(f"{_PARTS} RETURN 1 LIMIT 1", **_keys(entry, property_)))


def additions(entry: Entry, property_: str, ledger: Ledger) -> list[Statement]:
    statements = []
    for first in range(0, len(ledger.digests) or 1, _PER_NODE):
        part = base64.b64encode(ledger.digests[first : first + _PER_NODE].astype("<u8").tobytes())
        values = {"digests": part.decode(), "keys": [] if first else sorted(ledger.keys)}
        text = "CREATE (item:_WhyrankLedger) SET item = $values"
        statements.append(Statement(text, {"values": _keys(entry, property_) | values}))
    return statements


def removals(connection: Connection, entry: Entry, property_: str) -> list[Statement]:
    """They delete what the ledger holds now, and spare what is added before they run."""
    keys, text = _keys(entry, property_), f"{_PARTS} WHERE elementId(item) = $part DELETE item"
    parts = connection.run(f"{_PARTS} RETURN elementId(item) AS part", **keys)
    return [Statement(text, keys | part) for part in parts]


def apply(transact: Callable[..., object], statements: list[Statement]) -> None:
    list(in_batches(statements, _NODES_AT_ONCE, lambda batch: transact(*batch)))


def extend(connection: Connection, entry: Entry, ledger: Ledger, property_: str = LOADED) -> None:
    apply(connection.transact, additions(entry, property_, ledger))


def remove_outdated(connection: Connection, entry: Entry) -> None:
    """Those of the graph that this one replaced, or of a replace that did not happen."""
    match = "MATCH (item:_WhyrankLedger {graph: $graph}) WHERE item.generation <> $generation"
    connection.change_all(match, "DELETE item", **_keys(entry, LOADED))


def _keys(entry: Entry, property_: str) -> dict[str, str]:
    return {"graph": entry.name, "generation": entry.generation, "property": property_}
