"""The `_WhyrankGraph` nodes, which list a database's graphs. See docs/reference/storage.md."""

import json
import re
from contextlib import suppress
from datetime import UTC, datetime
from typing import NamedTuple, cast

from whyrank.errors import DatabaseError, Remedy, UsageError, listed
from whyrank.graph.records.batches import Layout
from whyrank.queries.catalog import catalog_file, indexes
from whyrank.queries.catalog.entry import DEPENDENT_LABELS, TIER_LABELS, Attachment, Entry
from whyrank.queries.catalog.rows import StoredEntry
from whyrank.queries.connection import Connection, ForbiddenError

FORMAT = 1
_RESULT_KEYS = (
    "revision", "tiers", "graph", "profile", "version", "rates", "start", "note", "saved_at",
    "judgements", "number", "judgement", "name", "settings", "written_at", "nodes", "complete",
    "type", "edges", "direction", "flow", "share", "probability", "score", "pinned", "tuning",
    "witnesses", "generation", "property", "digests", "keys", "address", "token", "about",
    "max_age", "max_age_set_at", "routes", "lexicon", "rank", "reason",
)  # fmt: skip


class NotFoundError(DatabaseError):
    """There is no graph, profile or version of that name."""

    code = "not_found"


def now(timespec: str = "seconds") -> str:
    return datetime.now(UTC).isoformat(timespec=timespec)


def check_name(name: str, what: str = "graph") -> None:
    if not re.fullmatch(r"\w[\w.-]{0,99}", name):
        raise UsageError(
            f"{name!r} cannot name a {what}. Use up to 100 letters, digits, '_', '-' and '.'."
        )


def entries(connection: Connection) -> list[Entry]:
    stored = _stored(connection)
    return [_entry(name, stored) for name in stored]


def find(connection: Connection, name: str) -> Entry | None:
    stored = _stored(connection)
    return _entry(name, stored) if name in stored else None


def choose(connection: Connection, name: str | None) -> Entry:
    """The graph of this name, or with no name the only one."""
    stored = _stored(connection)
    if name in stored or (name is None and len(stored) == 1):
        return _entry(name or next(iter(stored)), stored)
    if not stored:
        raise NotFoundError(
            "The database holds no graph yet. Load one with `whyrank load`, "
            "use the data that is there with `whyrank graph attach NAME`, or try `whyrank demo`."
        )
    if name is None:
        raise UsageError(
            f"The database holds several graphs: {listed(stored)}.",
            Remedy("Choose one with {}.", {"graph": ...}),
            code="several_graphs",
        )
    raise NotFoundError(f"There is no graph {name!r}. The database holds: {listed(stored)}.")


def finished(connection: Connection, name: str | None) -> Entry:
    entry = choose(connection, name)
    entry.require_finished()
    return entry


def revisions(connection: Connection) -> list[object]:
    """Changes with every load, attach, drop and write of whyrank's, and with no other write."""
    marks = "[e.name, e.load_id, e.loaded_at, e.unfinished, e.revision]"
    return [*connection.run(f"MATCH (e:_WhyrankGraph) RETURN {marks} AS marks ORDER BY e.name")]


def prepare(connection: Connection) -> list[str]:
    """Make names unique. Also create the labels, types and keys that writes of results will use.

    Returns the statements that this user may not run.
    """
    refused = indexes.create(connection, indexes.FOR_THE_CATALOG)
    with suppress(ForbiddenError):
        labels = (*TIER_LABELS, "_WhyrankService")
        connection.run("UNWIND $all AS label CALL db.createLabel(label) FINISH", all=labels)
        connection.run("UNWIND $all AS key CALL db.createProperty(key) FINISH", all=_RESULT_KEYS)
    return refused


def save(connection: Connection, entry: Entry) -> None:
    """All but the greatest age, which outlasts a load or an attach."""
    values: StoredEntry = {
        "name": entry.name,
        "format": FORMAT,
        "label": None if entry.attachment else entry.label,
        "sources": entry.sources,
        "fingerprints": entry.fingerprints,
        "loaded_at": entry.loaded_at,
        "load_id": entry.load_id,
        "unfinished": entry.unfinished,
        "job": entry.job,
        "generation": entry.generation,
        "wide_rates": entry.wide_rates,
    }
    if entry.attachment:
        values["attachment"], values["choices"] = map(json.dumps, entry.attachment.as_stored())
        values["first_names"] = json.dumps({entry.load_id: entry.attachment.first_names})
    values |= cast(StoredEntry, entry.layout.to_dict())
    if entry.is_in_file:
        with catalog_file.editing(connection) as graphs:
            graphs.setdefault(entry.name, {"entry": {}, "versions": [], "judgements": []})
            graphs[entry.name]["entry"] |= values
    else:
        text = "MERGE (entry:_WhyrankGraph {name: $values.name}) SET entry += $values"
        connection.run(text, values=values)


def remove(connection: Connection, entry: Entry) -> None:
    """A graph in the catalog file has catalog nodes too, if its database has taken results."""
    parts = f"MATCH (item:{'|'.join(DEPENDENT_LABELS)} {{graph: $name}})"
    if not entry.is_in_file or connection.run(f"{parts} RETURN 1 LIMIT 1", name=entry.name):
        connection.change_all(parts, "DETACH DELETE item", name=entry.name)
        connection.run("MATCH (e:_WhyrankGraph {name: $name}) DETACH DELETE e", name=entry.name)
    if entry.is_in_file:
        with catalog_file.editing(connection) as graphs:
            del graphs[entry.name]


class _Found(NamedTuple):
    stored: StoredEntry
    is_in_file: bool


def _stored(connection: Connection) -> dict[str, _Found]:
    rows = connection.run("MATCH (entry:_WhyrankGraph) RETURN properties(entry) AS stored")
    found = {name: _Found(g["entry"], True) for name, g in catalog_file.read(connection).items()}
    found |= {row["stored"]["name"]: _Found(row["stored"], False) for row in rows}
    return dict(sorted(found.items()))


def _entry(name: str, found: dict[str, _Found]) -> Entry:
    stored, is_in_file = found[name]
    if stored["format"] > FORMAT:
        raise DatabaseError(
            f"Graph {name!r} is stored in format {stored['format']}, and this whyrank "
            f"reads up to format {FORMAT}. Upgrade whyrank."
        )
    attached = json.loads(stored.get("attachment") or "{}")
    choices = json.loads(stored.get("choices", "{}"))
    first_names = json.loads(stored.get("first_names", "{}")).get(stored.get("load_id"), {})
    return Entry(
        name,
        Layout.from_dict(stored),
        stored.get("sources", []),
        stored.get("fingerprints", []),
        stored.get("loaded_at", ""),
        stored.get("unfinished"),
        Attachment(**attached, **choices, first_names=first_names) if attached else None,
        [label for other in found.values() if (label := other.stored.get("label"))],
        is_in_file,
        stored.get("load_id", ""),
        stored.get("job", ""),
        stored.get("generation", ""),
        stored.get("wide_rates", False),
        stored.get("max_age"),
        stored.get("max_age_set_at", ""),
    )
