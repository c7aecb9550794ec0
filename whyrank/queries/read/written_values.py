"""What whyrank has written to a graph's nodes, and which of those values are still its own."""

import json
from collections.abc import Sequence
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from whyrank.graph.arrays import Mask
from whyrank.queries.catalog import ledger
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.catalog.ledger import Ledger
from whyrank.queries.catalog.rows import WrittenProperty
from whyrank.queries.connection import Connection
from whyrank.queries.read.keyed_reader import KeyedReader


class NodeValue(NamedTuple):
    """A node with a value of some property."""

    element_id: str
    id: Any
    value: Any


def written_properties(connection: Connection, graph: str) -> list[WrittenProperty]:
    rows = connection.run(
        "MATCH (p:_WhyrankProperty {graph: $graph}) "
        "RETURN p {.name, .nodes, .written_at, .complete, .settings} AS record ORDER BY p.name",
        graph=graph,
    )
    made = ((row["record"], json.loads(row["record"]["settings"])) for row in rows)
    return [each | {"origin": how.pop("origin", None), "settings": how} for each, how in made]


def written_names(connection: Connection, graph: str) -> set[str]:
    return {record["name"] for record in written_properties(connection, graph)}


def values_of(
    connection: Connection, entry: Entry, name: str
) -> tuple[list[NodeValue], list[NodeValue]]:
    """The nodes whose value of the property whyrank wrote, and those with any other."""
    reader = KeyedReader(connection, entry)
    text = "MATCH (node:@graph) WHERE node[$name] IS NOT NULL RETURN collect(@key(node)) AS keys"
    keys = reader.keys(text, name=name)
    text = (
        "UNWIND $keys AS key MATCH (node) WHERE @key(node) = key AND node[$name] IS NOT NULL "
        "RETURN collect([elementId(node), @id(node), node[$name]]) AS found"
    )
    rows = reader.chunks(text, keys, lambda _: None, name=name)
    found = [NodeValue(*each) for row in rows for each in row["found"]]
    if written := ledger.read(connection, entry, name):
        are_ours = np.logical_or(*np.split(written.has(_digests(name, found)), 2))
    else:
        records = [p for p in written_properties(connection, entry.name) if p["name"] == name]
        are_ours = _likely_ours(records[0], found) if records else np.zeros(len(found), bool)
    return list(compress(found, are_ours)), list(compress(found, ~are_ours))


def ledger_of(name: str, written: Sequence[NodeValue]) -> Ledger:
    return Ledger.of([_digests(name, [each for each in written if each.value is not None])])


def _digests(name: str, found: Sequence[NodeValue]) -> ledger.Digests:
    """By element id, which outlasts a new key, and then by id, which outlasts a copy."""
    nodes = [each.element_id for each in found] + [each.id for each in found]
    return ledger.of_property(ledger.digests(nodes), name, [each.value for each in found] * 2)[1]


def _likely_ours(record: WrittenProperty, found: Sequence[NodeValue]) -> Mask:
    """With no ledger: the values of the kind that was written, unless there are too many."""
    settings = record["settings"]
    is_of_groups = "gamma" in settings or "neighbours" in settings
    kind = list if "patterns" in settings else int if is_of_groups else float
    fits = np.array([type(each.value) is kind for each in found], bool)
    is_too_many = fits.sum() > record["nodes"] and record["complete"]
    return np.zeros(len(found), bool) if is_too_many else fits
