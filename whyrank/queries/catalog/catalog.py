"""The `_WhyrankGraph` nodes, which say what graphs a database holds. See docs/storage.md."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from typing import Any

from whyrank.errors import DatabaseError, UsageError, listed
from whyrank.graph import quoting
from whyrank.graph.records import Layout
from whyrank.graph.schema import DEFAULT_NODE_TYPE
from whyrank.queries import side_catalog
from whyrank.queries.attachment import Attachment
from whyrank.queries.connection import Connection

FORMAT = 1
GRAPH_LABEL_PREFIX = "Graph_"
OWN_LABEL_PREFIX = "_Whyrank"
# The catalog nodes that belong to a graph name it in their `graph` property.
DEPENDENT_LABELS = ("_WhyrankRates", "_WhyrankJudgement", "_WhyrankProperty", "_WhyrankOverlay")
TIER_LABELS = tuple(f"_WhyrankTier{tier}" for tier in range(1, 5))
OWN_TYPE_PREFIX = "_WHYRANK"
OVERLAY_TYPES = ("_WHYRANK_FLOW", "_WHYRANK_PATH", "_WHYRANK_PREDICTED")
REAL_EDGE = f"NOT type(edge) STARTS WITH '{OWN_TYPE_PREFIX}'"

_NOT_DATA = (
    "_WhyrankGraph",
    *DEPENDENT_LABELS,
    "_Neodash_Dashboard",
    "_Bloom_Perspective_",
    "_Bloom_Scene_",
)
_GRAPH_SPECIFIC = re.compile(
    r"\$\(\$(\w+)\)|\b(node|start|next|source|target|first|last)\.(id|name)\b"
    rf"|\bedge\.probability\b|{re.escape(REAL_EDGE)}"
)
_SIDE_WRITE_KEYS = (
    "revision", "tiers", "graph", "profile", "version", "rates", "start", "note", "saved_at",
    "judgements", "number", "judgement", "name", "settings", "written_at", "nodes", "complete",
    "type", "edges", "direction", "flow", "share", "probability", "score",
)  # fmt: skip
_REMEDIES = {
    "load": "Run the same `whyrank load` again",
    "append": "Run the same `whyrank load --append` again",
    "drop": "Run `whyrank graph drop` again",
}


class NotFoundError(DatabaseError):
    """There is no graph, profile or version of that name."""


class UnfinishedError(DatabaseError):
    """A graph is being loaded or dropped, or that was interrupted."""


@dataclass
class Entry:
    """A stored graph. `unfinished` names a load, append or drop that has begun and not ended.

    An attached graph leaves out the nodes of loaded ones, whose labels are in `others`. One that
    `is_aside` is in the catalog file of a read-only database.
    """

    name: str
    layout: Layout = field(default_factory=Layout)
    sources: list[str] = field(default_factory=list)
    fingerprints: list[str] = field(default_factory=list)
    loaded_at: str = ""
    unfinished: str | None = None
    attachment: Attachment | None = None
    others: list[str] = field(default_factory=list)
    is_aside: bool = False
    load_id: str = ""

    @property
    def label(self) -> str:
        return GRAPH_LABEL_PREFIX + self.name

    @property
    def version(self) -> str:
        """Differs after each load, append or attach."""
        return json.dumps(
            [self.load_id, self.loaded_at, self.attachment and asdict(self.attachment)]
        )

    @property
    def pattern(self) -> str:
        """The label expression that the graph's nodes match."""
        if self.attachment:
            return self.attachment.pattern([*self.others, *_NOT_DATA])
        return quoting.readable_name(self.label)

    def rendered(self, text: str, labels: Mapping[str, Any] | None = None) -> str:
        """Fit a query to this graph. Queries are written for a loaded one.

        Dynamic labels become real ones, since Neo4j 5.26 scans every node for those. For an
        attached graph, `node.id`, `node.name`, `edge.probability` and REAL_EDGE are rewritten too.
        """

        def fitted(found: re.Match[str]) -> str:
            attachment, (label, variable, part) = self.attachment, found.groups()
            if label:
                return self.pattern if label == "graph" else quoting.name((labels or {})[label])
            if not attachment:
                return found[0]
            if part:
                expression = (
                    attachment.id_expression if part == "id" else attachment.name_expression
                )
                return expression(variable)
            if found[0] == REAL_EDGE:
                chosen = f" AND type(edge) IN {quoting.literal(attachment.types)}"
                return REAL_EDGE + chosen * bool(attachment.types)
            return f"edge.{quoting.name(attachment.probability)}"

        return _GRAPH_SPECIFIC.sub(fitted, text)

    def identify(self, node: Any) -> tuple[Any, Any]:
        """The id and the name of one of the driver's nodes."""
        return (
            self.attachment.identify(node)
            if self.attachment
            else (node.get("id"), node.get("name"))
        )

    def type_of(self, labels: Iterable[str]) -> str:
        """A node's type. Labels that someone added later do not displace it."""
        own = (GRAPH_LABEL_PREFIX, OWN_LABEL_PREFIX)
        candidates = [label for label in labels if label and not label.startswith(own)]
        if self.attachment and (chosen := self.attachment.label_of(candidates)):
            return chosen
        known = self.layout.node_types
        return min(candidates, key=lambda c: (c not in known, c), default=DEFAULT_NODE_TYPE)

    def require_finished(self) -> None:
        if self.unfinished:
            raise UnfinishedError(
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
            "The database holds no graph yet. Load one with `whyrank load FILE --graph NAME`, "
            "use the data that is there with `whyrank graph attach NAME`, or try `whyrank demo`."
        )
    if name is None:
        raise UsageError(f"Choose a graph with --graph: {listed(stored)}.")
    raise NotFoundError(f"There is no graph {name!r}. The database holds: {listed(stored)}.")


def finished(connection: Connection, name: str | None) -> Entry:
    entry = choose(connection, name)
    entry.require_finished()
    return entry


def prepare(connection: Connection) -> None:
    """Make names unique. Also create the labels, types and keys that side writes will use."""
    connection.run(
        "CREATE CONSTRAINT whyrank_catalog IF NOT EXISTS "
        "FOR (entry:_WhyrankGraph) REQUIRE entry.name IS UNIQUE"
    )
    for label in DEPENDENT_LABELS:
        connection.run(f"CREATE INDEX whyrank{label} IF NOT EXISTS FOR (n:{label}) ON (n.graph)")
    connection.run("UNWIND $labels AS label CALL db.createLabel(label) FINISH", labels=TIER_LABELS)
    connection.run("UNWIND $keys AS key CALL db.createProperty(key) FINISH", keys=_SIDE_WRITE_KEYS)
    for kind in OVERLAY_TYPES:
        connection.run(f"CREATE INDEX whyrank{kind} IF NOT EXISTS FOR ()-[e:{kind}]-() ON (e.name)")


def save(connection: Connection, entry: Entry) -> None:
    values = {
        "name": entry.name,
        "format": FORMAT,
        "label": None if entry.attachment else entry.label,
        **entry.layout.to_dict(),
        "sources": entry.sources,
        "fingerprints": entry.fingerprints,
        "loaded_at": entry.loaded_at,
        "load_id": entry.load_id,
        "unfinished": entry.unfinished,
        "attachment": entry.attachment and json.dumps(asdict(entry.attachment)),
    }
    if entry.is_aside:
        with side_catalog.editing(connection) as graphs:
            graphs.setdefault(entry.name, {"versions": [], "judgements": []})["entry"] = values
    else:
        text = "MERGE (entry:_WhyrankGraph {name: $values.name}) SET entry += $values"
        connection.run(text, values=values)


def remove(connection: Connection, entry: Entry) -> None:
    if entry.is_aside:
        with side_catalog.editing(connection) as graphs:
            del graphs[entry.name]
    else:
        connection.run(
            f"OPTIONAL MATCH (part:{'|'.join(DEPENDENT_LABELS)} {{graph: $name}}) DELETE part "
            "WITH count(*) AS done MATCH (entry:_WhyrankGraph {name: $name}) DETACH DELETE entry",
            name=entry.name,
        )


def _stored(connection: Connection) -> dict[str, dict[str, Any]]:
    rows = connection.run("MATCH (entry:_WhyrankGraph) RETURN properties(entry) AS stored")
    aside = {n: g["entry"] | {"is_aside": True} for n, g in side_catalog.read(connection).items()}
    return dict(sorted((aside | {row["stored"]["name"]: row["stored"] for row in rows}).items()))


def _entry(name: str, all_stored: dict[str, dict[str, Any]]) -> Entry:
    stored = all_stored[name]
    if stored["format"] > FORMAT:
        raise DatabaseError(
            f"Graph {name!r} is stored in format {stored['format']}, and this whyrank "
            f"reads up to format {FORMAT}. Upgrade whyrank."
        )
    return Entry(
        name,
        Layout.from_dict(stored),
        stored.get("sources", []),
        stored.get("fingerprints", []),
        stored.get("loaded_at", ""),
        stored.get("unfinished"),
        Attachment(**json.loads(stored["attachment"])) if stored.get("attachment") else None,
        [other["label"] for other in all_stored.values() if other.get("label")],
        stored.get("is_aside", False),
        stored.get("load_id", ""),
    )
