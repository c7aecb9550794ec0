"""One stored graph, and how a query is fitted to it."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from whyrank.errors import DatabaseError
from whyrank.graph import quoting
from whyrank.graph.records.batches import Layout
from whyrank.graph.schema import DEFAULT_NODE_TYPE
from whyrank.queries.catalog.attachment import Attachment

GRAPH_LABEL_PREFIX = "Graph_"
OWN_LABEL_PREFIX = "_Whyrank"
# The catalog nodes that belong to a graph name it in their `graph` property.
DEPENDENT_LABELS = (
    "_WhyrankRates", "_WhyrankJudgement", "_WhyrankProperty", "_WhyrankOverlay", "_WhyrankLedger",
)  # fmt: skip
# The nodes that a replace is about to put in, or has taken out, keep their labels in a property.
ASIDE_LABEL, LABELS_ASIDE = "_WhyrankAside", "_whyrank_labels"
# The steps in which a replace of a large graph takes the old nodes out, and puts the new ones in.
SWITCHING = ("retirement", "switch")
TIER_LABELS = tuple(f"_WhyrankTier{tier}" for tier in range(1, 5))
OWN_TYPE_PREFIX = "_WHYRANK"
OVERLAY_TYPES = ("_WHYRANK_FLOW", "_WHYRANK_PATH", "_WHYRANK_PREDICTED")

_NOT_DATA = (
    "_WhyrankGraph",
    "_WhyrankService",
    *DEPENDENT_LABELS,
    ASIDE_LABEL,
    "_Neodash_Dashboard",
    "_Bloom_Perspective_",
    "_Bloom_Scene_",
)
_PLACEHOLDER = re.compile(r"@(\w+)(?:\((\w+)\))?")
_REMEDIES = {
    "load": "Run the same `whyrank load` again",
    "append": "Run the same `whyrank load --append` again, or start over with `--replace`",
    "drop": "Run `whyrank graph drop` again",
}


class UnfinishedError(DatabaseError):
    """A graph is being loaded or dropped, or that was interrupted."""


class SwitchingError(UnfinishedError):
    """The graph `name` is between its old nodes and its new ones. Any writer can settle that."""

    def __init__(self, name: str) -> None:
        super().__init__(f"Graph {name!r} is being replaced. Ask again in a moment.")
        self.name = name


@dataclass
class Entry:
    """A stored graph. `unfinished` names a step that has begun and not ended, and `job` tells one
    such step from another. The `generation`, which its ledgers name, changes with a replace.

    An attached graph leaves out the nodes of loaded ones, whose labels are in `others`. One that
    `is_in_file` is in the catalog file of a read-only database.
    """

    name: str
    layout: Layout = field(default_factory=Layout)
    sources: list[str] = field(default_factory=list)
    fingerprints: list[str] = field(default_factory=list)
    loaded_at: str = ""
    unfinished: str | None = None
    attachment: Attachment | None = None
    others: list[str] = field(default_factory=list)
    is_in_file: bool = False
    load_id: str = ""
    job: str = ""
    generation: str = ""
    # False for a graph from an earlier release, whose wide types also start with a sum of 1.
    wide_rates: bool = True

    @property
    def label(self) -> str:
        return GRAPH_LABEL_PREFIX + self.name

    @property
    def is_debris(self) -> bool:
        """An interrupted load or drop leaves nothing that is worth keeping."""
        return self.unfinished in ("load", "drop")

    @property
    def version(self) -> str:
        """Differs after each load, append or attach."""
        return json.dumps(
            [self.load_id, self.loaded_at, self.attachment and self.attachment.as_stored()[0]]
        )

    @property
    def pattern(self) -> str:
        """The label expression that the graph's nodes match."""
        if self.attachment:
            return self.attachment.pattern([*self.others, *_NOT_DATA])
        return quoting.readable_name(self.label)

    def rendered(
        self, template: str, labels: Mapping[str, str] | None = None, key_function: str = "id"
    ) -> str:
        """Fill in the placeholders, which stand for all that differs from graph to graph.

        @graph            the label expression of the graph's nodes
        @label(name)      `labels[name]`, written out: Neo4j 5.26 scans all nodes for a dynamic one
        @id(node)         a node's id
        @name(node)       a node's name
        @key(node)        Neo4j's own id of a node, by `key_function`
        @probability(e)   an edge's probability
        @in_graph(e)      whether an edge is the graph's own, and not a stored result

        A template holds no user's text. What is filled in is not searched again.

        >>> Entry("films").rendered("MATCH (n:@graph)-[r]->() RETURN @name(n), @probability(r)")
        'MATCH (n:Graph_films)-[r]->() RETURN n.name, r.probability'
        """
        attached = self.attachment

        def filled(found: re.Match[str]) -> str:
            match found.groups():
                case "graph", None:
                    return self.pattern
                case "label", str(name):
                    return quoting.name((labels or {})[name])
                case "id", str(node):
                    return attached.id_expression(node) if attached else f"{node}.id"
                case "name", str(node):
                    return attached.name_expression(node) if attached else f"{node}.name"
                case "key", str(node):
                    return f"{key_function}({node})"
                case "probability", str(edge) if attached and not attached.probability:
                    return "null"
                case "probability", str(edge):
                    return f"{edge}.{quoting.name(attached.probability) if attached else found[1]}"
                case "in_graph", str(edge):
                    own = f"NOT type({edge}) STARTS WITH '{OWN_TYPE_PREFIX}'"
                    if attached and attached.types:
                        return f"{own} AND type({edge}) IN {quoting.literal(attached.types)}"
                    return own
            raise ValueError(f"{found[0]} is no placeholder.")

        return _PLACEHOLDER.sub(filled, template)

    def nodes_query(self, ids: Iterable[str]) -> str:
        """It has no `&` or `#`, at which Browser would cut a link short."""
        match = f"MATCH (node:{self.pattern}) WHERE"
        if self.attachment:
            chosen, others = (
                "|".join(map(quoting.name, labels))
                for labels in (self.attachment.labels, [*self.others, *_NOT_DATA])
            )
            match = f"MATCH (node{chosen and ':'}{chosen}) WHERE node:!({others}) AND"
        text = f"{match} {self.rendered('@id(node)')} IN {quoting.literal(list(ids))} RETURN node"
        return text.replace("&", "\\u0026").replace("#", "\\u0023")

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
        if self.unfinished in SWITCHING:
            raise SwitchingError(self.name)
        if self.unfinished:
            raise UnfinishedError(
                f"The {self.unfinished} of graph {self.name!r} has not finished. "
                f"If it is no longer running: {_REMEDIES.get(self.unfinished, 'Run it again')}."
            )
