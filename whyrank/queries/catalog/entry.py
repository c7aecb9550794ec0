"""One stored graph, and how a query is fitted to it."""

import json
import math
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from whyrank.errors import DatabaseError
from whyrank.graph import quoting
from whyrank.graph.quoting import literal, name
from whyrank.graph.rates import RateRow
from whyrank.graph.records.batches import Layout
from whyrank.graph.schema import DEFAULT_NODE_TYPE

_UNVERSIONED = ("texts", "chosen_texts", "shortened", "rates")
# In characters. A type whose captions are mostly titles keeps all but the very long ones.
_SHORT_CAPTION, _LONGEST_TITLE = 80, 300
# It keeps a graph's label apart from the node types, and from the user's own labels.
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
    "_Neodash_Log",
    "_Bloom_Perspective_",
    "_Bloom_Scene_",
)
ELEMENT_ID = re.compile(r"\d+:[0-9a-f-]{36}:\d+")
_PLACEHOLDER = re.compile(r"@(\w+)(?:\((\w+)\))?")
_REMEDIES = {
    "load": "Run the same `whyrank load` again",
    "append": "Append the same files with `whyrank load` again, or replace the graph",
    "drop": "Run `whyrank graph drop` again",
}


@dataclass
class Attachment:
    """`order` ranks the labels: a node's type is the first that it has.

    `keys`, `prefixes` and `captions` are by type, where "" is that of a node with no label. A node
    with no key goes by its element id. Empty `labels` or `types` mean all.

    `texts` has the properties that are searched for each type, and `chosen_texts` those that the
    user named. The captions of the `shortened` types are long texts, and those of the types in
    `first_names` are surnames. `rates` are the starting ones. An entry may have been stored without
    these five.
    """

    labels: list[str] = field(default_factory=list)
    types: list[str] = field(default_factory=list)
    order: list[str] = field(default_factory=list)
    keys: dict[str, str] = field(default_factory=dict)
    prefixes: dict[str, str] = field(default_factory=dict)
    captions: dict[str, str] = field(default_factory=dict)
    probability: str = "probability"
    texts: dict[str, list[str]] = field(default_factory=dict)
    chosen_texts: dict[str, list[str]] = field(default_factory=dict)
    shortened: list[str] = field(default_factory=list)
    first_names: dict[str, str] = field(default_factory=dict)
    rates: list[RateRow] = field(default_factory=list)

    def set_caption(self, label: str, key: str, first_name: str | None, *, is_long: bool) -> None:
        self.captions[label] = key
        self.first_names |= {label: first_name} if first_name else {}
        self.shortened += [label] if is_long else []

    def as_stored(self) -> tuple[dict[str, object], dict[str, object]]:
        """The fields that decide a graph's `version`, and the others."""
        fields = asdict(self)
        del fields["first_names"]  # An earlier release refuses a field that it does not know.
        return fields, {key: fields.pop(key) for key in _UNVERSIONED}

    def pattern(self, excluded: Collection[str]) -> str:
        chosen = [f"({'|'.join(map(name, self.labels))})"] if self.labels else []
        return "&".join(chosen + [f"!{name(label)}" for label in excluded])

    def label_of(self, labels: Iterable[str]) -> str:
        present = set(labels)
        return next((label for label in self.order if label in present), "")

    def id_expression(self, node: str) -> str:
        ids = {
            label: f"{literal(self.prefixes.get(label, ''))} + toStringOrNull({node}.{name(key)})"
            for label, key in self.keys.items()
        }
        return f"coalesce({self.by_type(node, ids)}, elementId({node}))"

    def name_expression(self, node: str) -> str:
        names = {
            label: f"toStringOrNull({node}.{name(key)})" for label, key in self.captions.items()
        }
        for label, key in self.first_names.items():
            first = f"coalesce(toStringOrNull({node}.{name(key)}) + ' ', '')"
            names[label] = f"{first} + {names[label]}"
        return f"coalesce({self.by_type(node, names)}, {self.id_expression(node)})"

    def by_type(self, node: str, expressions: Mapping[str, str]) -> str:
        cases = [f"WHEN {node}:{name(k)} THEN {expressions.get(k, 'null')}" for k in self.order]
        other = expressions.get("", "null")
        return f"CASE {' '.join(cases)} ELSE {other} END" if cases else other

    def identify(self, node: Any) -> tuple[str, str]:
        """What the two expressions give for one of the driver's nodes."""
        label = self.label_of(node.labels)
        key, caption = node.get(self.keys.get(label)), node.get(self.captions.get(label))
        id_ = node.element_id if key is None else f"{self.prefixes.get(label, '')}{key}"
        if caption is not None and (first := node.get(self.first_names.get(label))) is not None:
            caption = f"{first} {caption}"
        return id_, id_ if caption is None else self.caption_of(label, str(caption))

    def longest_caption(self, label: str) -> float:
        if label in self.shortened:
            return _SHORT_CAPTION
        return _LONGEST_TITLE if self.texts else math.inf

    def caption_of(self, label: str, text: str) -> str:
        if len(text) <= self.longest_caption(label):
            return text
        start = " ".join(text[: 4 * _SHORT_CAPTION].split())[:_SHORT_CAPTION]
        whole_words = start.rpartition(" ")[0]
        return f"{whole_words if 2 * len(whole_words) > _SHORT_CAPTION else start[:-1]}…"


class UnfinishedError(DatabaseError):
    """A graph is being loaded or dropped, or that was interrupted."""

    code = "unfinished"


class SwitchingError(UnfinishedError):
    """The graph `name` is between its old nodes and its new ones. Any writer can recover it."""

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
    # In seconds, for every machine. The time is empty until it is first set or ended.
    max_age: float | None = None
    max_age_set_at: str = ""

    @property
    def label(self) -> str:
        return GRAPH_LABEL_PREFIX + self.name

    @property
    def is_partial(self) -> bool:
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
        @member(node)     a node of the graph, in a query that is saved while others are loaded
        @graph_name       the graph's name, as a text
        @label(name)      `labels[name]`, written out: Neo4j 5.26 scans all nodes for a dynamic one
        @id(node)         a node's id
        @name(node)       a node's name
        @type(labels)     the type of a node with this list of labels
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
                case "member", str(node):
                    return f"{node}:{self.pattern}{self._of_no_later_graph(node)}"
                case "graph_name", None:
                    return literal(self.name)
                case "type", str(own):
                    return self._type_expression(own)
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

    def _of_no_later_graph(self, node: str) -> str:
        if not self.attachment:
            return ""
        own = [label for label in self.attachment.order if label.startswith(GRAPH_LABEL_PREFIX)]
        is_other = f"label STARTS WITH '{GRAPH_LABEL_PREFIX}' AND NOT label IN {literal(own)}"
        return f" WHERE none(label IN labels({node}) WHERE {is_other})"

    def _type_expression(self, labels: str) -> str:
        known = self.attachment.order if self.attachment else sorted(self.layout.node_types)
        is_own = " OR ".join(
            f"label STARTS WITH '{prefix}'" for prefix in (GRAPH_LABEL_PREFIX, OWN_LABEL_PREFIX)
        )
        return (
            f"([label IN {literal(known)} WHERE label IN {labels}]"
            f" + [label IN {labels} WHERE NOT ({is_own})] + '{DEFAULT_NODE_TYPE}')[0]"
        )

    def nodes_query(self, ids: Iterable[str]) -> str:
        """It has no `&` or `#`, at which Browser would cut a link short."""
        match = f"MATCH (node:{self.pattern}) WHERE"
        if self.attachment:
            chosen, others = (
                "|".join(map(quoting.name, labels))
                for labels in (self.attachment.labels, [*self.others, *_NOT_DATA])
            )
            match = f"MATCH (node{chosen and ':'}{chosen}) WHERE node:!({others}) AND"
        ids = list(ids)
        text = f"{match} {self.rendered('@id(node)')} IN {literal(ids)} RETURN node"
        if keyless := [id_ for id_ in ids if ELEMENT_ID.fullmatch(id_)]:
            text += f" UNION MATCH (node) WHERE elementId(node) IN {literal(keyless)} RETURN node"
        return text.replace("&", "\\u0026").replace("#", "\\u0023")

    def identify(self, node: Any) -> tuple[Any, Any]:
        """The id and the name of one of the driver's nodes."""
        return (
            self.attachment.identify(node)
            if self.attachment
            else (node.get("id"), node.get("name"))
        )

    def caption_of(self, labels: Iterable[str], text: str) -> str:
        """The name by which a node goes. An attached graph's long ones are cut."""
        attachment = self.attachment
        return attachment.caption_of(attachment.label_of(labels), text) if attachment else text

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
