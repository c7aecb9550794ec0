"""Looks at a graph that is already in Neo4j, and proposes its keys, captions and text."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any

from whyrank.errors import DatabaseError, UsageError, listed
from whyrank.graph.quoting import literal, name
from whyrank.graph.tables.column_types import is_descriptive
from whyrank.queries.catalog.attachment import Attachment
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.connection import Connection

_SAMPLE = 1000
_KEY_NAMES = ("id", "identifier", "key", "uuid", "uri", "name", "title")
_CAPTION_NAMES = ("name", "title", "label", "caption", "symbol", "display_name", "displayname")
_TRIES = 6


def survey(
    connection: Connection,
    entry: Entry,
    key: str | None,
    caption: str | None,
    written: Collection[str],
) -> list[str]:
    """Complete the entry's attachment and layout, and return what the user should know."""
    attachment = entry.attachment
    assert attachment
    counts = _label_counts(connection, entry, attachment)
    # The rarest label says most about a node, unless the user has put the labels in order.
    attachment.order = attachment.labels or sorted(
        filter(None, counts), key=lambda k: (counts[k], k)
    )
    notes = []
    for label in [*attachment.order, ""]:
        nodes = _of_type(entry, attachment, label)
        rows = connection.run(f"{nodes} RETURN properties(node) AS facts LIMIT {_SAMPLE}")
        values = defaultdict(list)
        for property_, value in (item for row in rows for item in row["facts"].items()):
            if property_ not in written:
                values[property_].append(value)
        if not rows:
            continue
        entry.layout.node_types.add(entry.type_of([label]))
        prose = sorted(k for k, seen in values.items() if is_descriptive(k, seen))
        entry.layout.text_properties.update(prose)
        candidates = [key] if key and key in values else _key_candidates(values, len(rows))
        found = next(
            (k for k in candidates if _is_unique(connection, nodes, f"node.{name(k)}")), None
        )
        if key in values and not found:
            raise DatabaseError(f"Not every {label} node has a {key} of its own, so it is no key.")
        if found:
            attachment.keys[label] = found
        else:
            notes.append(
                f"No property tells the {label or 'unlabelled'} nodes apart, so they go by Neo4j's "
                "element ids, which can change. Name them in commands by their caption."
            )
        shown = _ordered(values, _CAPTION_NAMES) + prose
        shown = [caption] if caption and caption in values else shown
        if shown := [k for k in shown if not isinstance(values[k][0], list)]:
            attachment.captions[label] = shown[0]

    for asked, used in ((key, attachment.keys), (caption, attachment.captions)):
        if asked and asked not in used.values():
            raise UsageError(f"No node has a single value in a property {asked!r}.")
    if not _is_unique(
        connection, f"MATCH (node:{entry.pattern})", attachment.id_expression("node")
    ):
        attachment.prefixes = {label: f"{entry.type_of([label])}:" for label in attachment.keys}
        notes.append("Keys repeat between types, so each id begins with its type, as in Type:key.")
    return notes


def _label_counts(connection: Connection, entry: Entry, attachment: Attachment) -> dict[str, int]:
    rows = connection.run(
        f"MATCH (n:{entry.pattern}) RETURN labels(n) AS labels, count(*) AS count"
    )
    counts: dict[str, int] = defaultdict(int)
    for row in rows:
        for label in row["labels"] or [""]:
            counts[label] += row["count"]
    for what, asked, procedure in (
        ("label", attachment.labels, "labels() YIELD label"),
        ("relationship type", attachment.types, "relationshipTypes() YIELD relationshipType"),
    ):
        known = [
            row["known"] for row in connection.run(f"CALL db.{procedure} AS known RETURN known")
        ]
        if unknown := [item for item in asked if item not in known]:
            shown = listed(sorted(item for item in known if not item.startswith("_")), 30)
            raise UsageError(f"The database has no {what} {listed(unknown)}. It has: {shown}.")
    if not counts:
        raise DatabaseError(
            "The database has no such nodes, besides those of whyrank's own graphs."
        )
    return counts


def _of_type(entry: Entry, attachment: Attachment, label: str) -> str:
    labels = {other: literal(other) for other in [*attachment.order, ""]}
    own = f"&{name(label)}" if label else ""
    is_it = f"{attachment.by_type('node', labels)} = {literal(label)}"
    return f"MATCH (node:{entry.pattern}{own}) WHERE {is_it}"


def _key_candidates(values: dict[str, list[Any]], count: int) -> list[str]:
    usable = [
        key
        for key, seen in values.items()
        if all(type(value) in (str, int) for value in seen) and len(set(seen)) == count
    ]
    like_ids = [key for key in sorted(usable) if key.endswith(("Id", "ID", "_id"))]
    # A number that happens to be distinct, such as a year of birth, makes a poor key.
    texts = [key for key in sorted(usable) if isinstance(values[key][0], str)]
    order = _ordered(usable, _KEY_NAMES[:5]) + like_ids + _ordered(usable, _KEY_NAMES[5:]) + texts
    return list(dict.fromkeys(order))[:_TRIES]


def _ordered(keys: Collection[str], names: Sequence[str]) -> list[str]:
    return [key for wanted in names for key in keys if key.lower() == wanted]


def _is_unique(connection: Connection, nodes: str, value: str) -> bool:
    text = f"{nodes} RETURN count(DISTINCT toStringOrNull({value})) = count(*) AS is_unique"
    return bool(connection.run(text)[0]["is_unique"])
