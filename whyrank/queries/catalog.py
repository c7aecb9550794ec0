"""The `_WhyrankGraph` nodes, which say what graphs a database holds. See docs/storage.md."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from whyrank.errors import DatabaseError, UsageError, listed
from whyrank.graph.records import Layout
from whyrank.graph.schema import DEFAULT_NODE_TYPE
from whyrank.queries import quoting
from whyrank.queries.connection import Connection

FORMAT = 1
GRAPH_LABEL_PREFIX = "Graph_"
OWN_LABEL_PREFIX = "_Whyrank"
# The catalog nodes that belong to a graph name it in their `graph` property.
DEPENDENT_LABELS = ("_WhyrankRates", "_WhyrankJudgement", "_WhyrankProperty", "_WhyrankOverlay")
OWN_TYPE_PREFIX = "_WHYRANK"
OVERLAY_TYPES = ("_WHYRANK_FLOW", "_WHYRANK_PATH", "_WHYRANK_PREDICTED")

_REMEDIES = {
    "load": "Run the same `whyrank load` again",
    "append": "Run the same `whyrank load --append` again",
    "drop": "Run `whyrank graph drop` again",
}


@dataclass
class Entry:
    """A stored graph. `unfinished` names a load, append or drop that has begun and not ended."""

    name: str
    layout: Layout = field(default_factory=Layout)
    sources: list[str] = field(default_factory=list)
    fingerprints: list[str] = field(default_factory=list)
    loaded_at: str = ""
    unfinished: str | None = None

    @property
    def label(self) -> str:
        return GRAPH_LABEL_PREFIX + self.name

    @property
    def pattern(self) -> str:
        """The label, ready to stand in a query."""
        return quoting.name(self.label)

    def type_of(self, labels: Iterable[str]) -> str:
        """A node's type. Labels that someone added later do not displace it."""
        own = (GRAPH_LABEL_PREFIX, OWN_LABEL_PREFIX)
        candidates = [label for label in labels if not label.startswith(own)]
        known = self.layout.node_types
        return min(candidates, key=lambda c: (c not in known, c), default=DEFAULT_NODE_TYPE)

    def require_finished(self) -> None:
        if self.unfinished:
            raise DatabaseError(
                f"The {self.unfinished} of graph {self.name!r} has not finished. "
                f"If it is no longer running: {_REMEDIES.get(self.unfinished, 'Run it again')}."
            )


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def check_name(name: str, what: str = "graph") -> None:
    if not re.fullmatch(r"\w[\w.-]{0,99}", name):
        raise UsageError(
            f"{name!r} cannot name a {what}. Use up to 100 letters, digits, '_', '-' and '.'."
        )


def entries(connection: Connection) -> list[Entry]:
    return [_entry(stored) for stored in _stored(connection).values()]


def find(connection: Connection, name: str) -> Entry | None:
    stored = _stored(connection).get(name)
    return _entry(stored) if stored else None


def choose(connection: Connection, name: str | None) -> Entry:
    """The graph of this name, or with no name the only one."""
    stored = _stored(connection)
    if name in stored or (name is None and len(stored) == 1):
        return _entry(stored[name or next(iter(stored))])
    if not stored:
        raise DatabaseError(
            "The database holds no graph yet. Load one with `whyrank load FILE --graph NAME`, "
            "or try `whyrank demo`."
        )
    if name is None:
        raise UsageError(f"Choose a graph with --graph: {listed(stored)}.")
    raise DatabaseError(f"There is no graph {name!r}. The database holds: {listed(stored)}.")


def prepare(connection: Connection) -> None:
    """Make names unique. The indexes also create the labels and types that side writes use."""
    connection.run(
        "CREATE CONSTRAINT whyrank_catalog IF NOT EXISTS "
        "FOR (entry:_WhyrankGraph) REQUIRE entry.name IS UNIQUE"
    )
    for label in DEPENDENT_LABELS:
        connection.run(f"CREATE INDEX whyrank{label} IF NOT EXISTS FOR (n:{label}) ON (n.graph)")
    for kind in OVERLAY_TYPES:
        connection.run(f"CREATE INDEX whyrank{kind} IF NOT EXISTS FOR ()-[e:{kind}]-() ON (e.name)")


def save(connection: Connection, entry: Entry) -> None:
    connection.run(
        "MERGE (entry:_WhyrankGraph {name: $name}) SET entry += $values",
        name=entry.name,
        values={
            "format": FORMAT,
            "label": entry.label,
            **entry.layout.to_dict(),
            "sources": entry.sources,
            "fingerprints": entry.fingerprints,
            "loaded_at": entry.loaded_at,
            "unfinished": entry.unfinished,
        },
    )


def remove(connection: Connection, name: str) -> None:
    connection.run(
        f"OPTIONAL MATCH (part:{'|'.join(DEPENDENT_LABELS)} {{graph: $name}}) DETACH DELETE part "
        "WITH count(*) AS done MATCH (entry:_WhyrankGraph {name: $name}) DETACH DELETE entry",
        name=name,
    )


def _stored(connection: Connection) -> dict[str, dict[str, Any]]:
    rows = connection.run("MATCH (e:_WhyrankGraph) RETURN properties(e) AS stored ORDER BY e.name")
    return {row["stored"]["name"]: row["stored"] for row in rows}


def _entry(stored: dict[str, Any]) -> Entry:
    if stored["format"] > FORMAT:
        raise DatabaseError(
            f"Graph {stored['name']!r} is stored in format {stored['format']}, and this whyrank "
            f"reads up to format {FORMAT}. Upgrade whyrank."
        )
    return Entry(
        stored["name"],
        Layout.from_dict(stored),
        stored["sources"],
        stored["fingerprints"],
        stored["loaded_at"],
        stored.get("unfinished"),
    )
