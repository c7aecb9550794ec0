"""A look at the first nodes of each type, and at the first edges."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from contextlib import suppress
from typing import Any, NamedTuple

from whyrank.graph.quoting import literal, name
from whyrank.queries.catalog.entry import OWN_TYPE_PREFIX, Entry
from whyrank.queries.connection import Connection, ForbiddenError, Row

_SIZE = 1000
# The first few items show whether a list is text. A whole embedding would only take time.
_PAIRS = (
    "[key IN keys({0}) | [key, CASE WHEN {0}[key] IS :: LIST<ANY> THEN {0}[key][..8] "
    "WHEN {0}[key] IS :: STRING | INTEGER THEN {0}[key] ELSE false END]] AS pairs"
)

Values = dict[str, list[Any]]


class Sample(NamedTuple):
    """`match` finds all nodes of the type, and `labels` are those that all the sampled ones have.

    A value that is no text, whole number or list is False.
    """

    match: str
    size: int
    labels: set[str]
    values: Values


def of_nodes(connection: Connection, entry: Entry, ignored: Collection[str]) -> dict[str, Sample]:
    """By the label of each type that has nodes."""
    attachment, samples = entry.attachment, {}
    assert attachment
    labels = {label: literal(label) for label in [*attachment.order, ""]}
    for label, written in labels.items():
        own = f"&{name(label)}" if label else ""
        match = f"MATCH (node:{entry.pattern}{own}) WHERE {attachment.by_type('node', labels)} = "
        match += written
        text = f"{match} RETURN labels(node) AS labels, {_PAIRS.format('node')} LIMIT {_SIZE}"
        if rows := connection.run(text):
            shared = set.intersection(*(set(row["labels"]) for row in rows))
            samples[label] = Sample(match, len(rows), shared, _values(rows, ignored))
    return samples


def of_edges(connection: Connection, entry: Entry, types: Iterable[str]) -> dict[str, Values]:
    ends = f"(:{entry.pattern})"
    matches = {
        kind: f"MATCH {ends}-[edge:{name(kind)}]->{ends} RETURN {_PAIRS.format('edge')}"
        for kind in types
        if not kind.startswith(OWN_TYPE_PREFIX)
    }
    return {k: _values(connection.run(f"{text} LIMIT {_SIZE}"), ()) for k, text in matches.items()}


def unique_properties(connection: Connection) -> dict[str, list[str]]:
    """By label, those that a constraint keeps unique, each on its own."""
    found = defaultdict[str, list[str]](list)
    with suppress(ForbiddenError):
        for row in connection.run(
            "SHOW CONSTRAINTS YIELD type, entityType, labelsOrTypes, properties"
        ):
            is_unique = row["type"].endswith(("UNIQUENESS", "KEY")) and row["entityType"] == "NODE"
            if is_unique and len(row["properties"]) == 1:
                found[row["labelsOrTypes"][0]] += row["properties"]
    return found


def _values(rows: list[Row], ignored: Collection[str]) -> Values:
    values = defaultdict(list)
    for key, value in (pair for row in rows for pair in row["pairs"]):
        if key not in ignored:
            values[key].append(value)
    return dict(values)
