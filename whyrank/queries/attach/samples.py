"""A sample of each type's nodes and edges, and the keys, captions and text that it suggests."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from statistics import median
from typing import Any, NamedTuple

from whyrank.graph.quoting import literal, name
from whyrank.graph.tables.column_types import is_descriptive
from whyrank.queries.catalog.entry import OWN_TYPE_PREFIX, Entry
from whyrank.queries.connection import Connection, ForbiddenError, Row

_SIZE = 1000
# The first few items show whether a list is text. A whole embedding would only take time.
_PAIRS = (
    "[key IN keys({0}) | [key, CASE WHEN {0}[key] IS :: LIST<ANY> THEN {0}[key][..8] "
    "WHEN {0}[key] IS :: STRING | INTEGER THEN {0}[key] ELSE false END]] AS pairs"
)

Values = dict[str, list[Any]]
_ID_NAMES, _NAME_NAMES = ("id", "identifier", "key", "uuid", "uri"), ("name", "title")
_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d\S*")
_TRIES = 6
# In characters. Titles are mostly shorter.
_LONG_TEXT = 150


class Sample(NamedTuple):
    """`match` finds all nodes of the type, and `labels` are those that all the sampled ones have.

    A value that is no text, whole number or list is False.
    """

    match: str
    size: int
    labels: set[str]
    values: Values


def of_nodes(
    connection: Connection,
    entry: Entry,
    ignored: Collection[str],
    only: Iterable[str] | None = None,
) -> dict[str, Sample]:
    """By the label of each type that has nodes, among all types or `only` some."""
    attachment, samples = entry.attachment, {}
    assert attachment
    labels = {label: literal(label) for label in [*attachment.order, ""]}
    for label in labels if only is None else only:
        own = f"&{name(label)}" if label else ""
        match = f"MATCH (node:{entry.pattern}{own}) WHERE {attachment.by_type('node', labels)} = "
        match += labels[label]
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


def prose(sample: Sample) -> list[str]:
    keys = (key for key, seen in sample.values.items() if is_descriptive(key, seen))
    return sorted(key for key in keys if not _is_time(sample, key))


def is_long(sample: Sample, key: str) -> bool:
    return median(len(str(value)) for value in sample.values.get(key, [""])) > _LONG_TEXT


def constrained_key(sample: Sample, unique: dict[str, list[str]]) -> str | None:
    usable = [
        key
        for label in sorted(sample.labels)
        for key in unique.get(label, ())
        if 2 * len(sample.values.get(key, ())) > sample.size and _is_plain(sample, key)
    ]
    ranked = [*_by_name(usable), *sorted(usable)]
    return max(ranked, key=lambda key: len(sample.values[key]), default=None)


def likely_keys(sample: Sample) -> list[str]:
    usable = sorted(
        key
        for key, seen in sample.values.items()
        if _is_plain(sample, key) and len(set(seen)) == sample.size and not is_long(sample, key)
    )
    # A number that happens to be distinct, such as a year of birth, makes a poor key.
    texts = [key for key in usable if isinstance(sample.values[key][0], str)]
    texts.sort(key=lambda key: _is_time(sample, key))
    return list(dict.fromkeys(_by_name(usable) + texts))[:_TRIES]


def is_single(sample: Sample, key: str) -> bool:
    return key in sample.values and not isinstance(sample.values[key][0], list)


def _is_time(sample: Sample, key: str) -> bool:
    return bool(_TIME.fullmatch(str(sample.values[key][0])))


def _is_plain(sample: Sample, key: str) -> bool:
    return all(type(value) in (str, int) for value in sample.values[key])


def _by_name(keys: list[str]) -> list[str]:
    like_ids = [key for key in sorted(keys) if key.endswith(("Id", "ID", "_id"))]
    return _ordered(keys, _ID_NAMES) + like_ids + _ordered(keys, _NAME_NAMES)


def _ordered(keys: Collection[str], names: Sequence[str]) -> list[str]:
    return [key for wanted in names for key in keys if key.lower() == wanted]
