"""Settles a graph's keys, captions and text: as chosen, or else as before, or else as proposed."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from whyrank.errors import DatabaseError, Notice, Remedy, UsageError, listed
from whyrank.graph.graph import Graph
from whyrank.graph.quoting import name
from whyrank.graph.records.description import is_numbers
from whyrank.graph.tables.column_types import describes_edges
from whyrank.queries.attach import captions, samples
from whyrank.queries.attach.captions import Caption
from whyrank.queries.attach.samples import Sample
from whyrank.queries.catalog.entry import OWN_LABEL_PREFIX, OWN_TYPE_PREFIX, Attachment, Entry
from whyrank.queries.connection import Connection

# A property, or several, each perhaps as LABEL=PROPERTY. Or properties by label.
PerLabel = str | Iterable[str] | Mapping[str, str | Iterable[str]]
EVERY_LABEL = "*"


@dataclass(frozen=True)
class Choices:
    """What is empty or None stays as it was before, or is proposed."""

    labels: list[str]
    relationships: list[str]
    without: list[str]
    key: PerLabel | None
    caption: PerLabel | None
    text: PerLabel | None
    probability: str | None
    weight: str | None
    symmetric: list[str]


def by_label(given: PerLabel | None, labels: Collection[str]) -> dict[str, list[str]]:
    """A property's own name may hold `=`, so only one of the `labels` counts before that.

    >>> by_label(["id", "Film=title", "a=b"], ["Film"])
    {'*': ['id', 'a=b'], 'Film': ['title']}
    """
    if isinstance(given, Mapping):
        return {label: [own] if isinstance(own, str) else list(own) for label, own in given.items()}
    texts = [given] if isinstance(given, str) else list(given or ())
    found: dict[str, list[str]] = {} if texts or given is None else {EVERY_LABEL: []}
    for text in texts:
        label, equals, name = text.partition("=")
        label, name = (label, name) if equals and label in labels else (EVERY_LABEL, text)
        found.setdefault(label, []).extend([name] if name else [])
    return found


class Survey:
    """Completes an `entry`. `notes` has what the user should know."""

    def __init__(
        self, connection: Connection, entry: Entry, earlier: Entry, written: Collection[str]
    ) -> None:
        self._connection, self._entry, self._earlier = connection, entry, earlier
        self._before, self._written = earlier.attachment or Attachment(), written
        self._now = entry.attachment = Attachment(rates=self._before.rates)
        self._labels = self._known("labels() YIELD label")
        self._types = self._known("relationshipTypes() YIELD relationshipType")
        self._nodes: dict[str, Sample] = {}
        self.notes: list[str] = []

    def settle(self, choices: Choices) -> None:
        self._settle_scope(choices)
        self._nodes = samples.of_nodes(self._connection, self._entry, self._written)
        self._entry.layout.node_types = {self._entry.type_of([label]) for label in self._nodes}
        self._settle_keys(self._chosen(choices.key))
        self._settle_captions(self._chosen(choices.caption))
        self._settle_text(by_label(choices.text, [*self._labels, *self._types]))
        self._settle_numbers(choices)

    def _settle_scope(self, choices: Choices) -> None:
        now, before = self._now, self._before
        _check_known("label", choices.labels, self._labels)
        named = [*choices.relationships, *choices.without, *choices.symmetric]
        _check_known("relationship type", named, self._types)
        now.labels = choices.labels or before.labels
        now.types = choices.relationships or before.types
        if choices.without:
            types = now.types or [t for t in self._types if not t.startswith(OWN_TYPE_PREFIX)]
            now.types = [kind for kind in types if kind not in choices.without]
            if not now.types:
                raise UsageError("That would leave the graph without any relationship.")
        self._entry.layout.symmetric = set(choices.symmetric or self._earlier.layout.symmetric)
        text = f"MATCH (n:{self._entry.pattern}) RETURN labels(n) AS labels, count(*) AS count"
        counts = Counter[str]()
        for row in self._connection.run(text):
            counts.update(dict.fromkeys(row["labels"] or [""], row["count"]))
        if not counts:
            raise DatabaseError("The database has no such nodes, besides whyrank's own graphs.")
        # The rarest label says most about a node, unless the user has put the labels in order.
        new = (label for label in counts if label and not label.startswith(OWN_LABEL_PREFIX))
        rarest_first = sorted(new, key=lambda label: (counts[label], label))
        now.order = now.labels or list(dict.fromkeys([*before.order, *rarest_first]))

    def _settle_keys(self, chosen: dict[str, str]) -> None:
        now, before, unique = self._now, self._before, samples.unique_properties(self._connection)
        for label, sample in self._nodes.items():
            key = chosen.get(label)
            if key not in (None, before.keys.get(label)) and not self._is_key(sample, str(key)):
                raise DatabaseError(
                    f"Not every {label} node has a {key} of its own, so it is no key."
                )
            likely = (each for each in samples.likely_keys(sample) if self._is_key(sample, each))
            key = key or before.keys.get(label) or samples.constrained_key(sample, unique)
            if key := key or next(likely, None):
                now.keys[label] = key
            else:
                self.notes.append(
                    f"No property tells the {label or 'unlabelled'} nodes apart, so they go by "
                    "Neo4j's element ids, which can change. Name them in commands by their caption."
                )
        new = [label for label, key in now.keys.items() if key != before.keys.get(label)]
        now.prefixes = {k: prefix for k, prefix in before.prefixes.items() if k not in new}
        everything = f"MATCH (node:{self._entry.pattern})"
        if new and not self._is_unique(everything, now.id_expression("node")):
            now.prefixes |= {label: f"{self._entry.type_of([label])}:" for label in new}
            self.notes.append(
                "Keys repeat between types, so ids begin with theirs, as in Type:key."
            )

    def _settle_captions(self, chosen: dict[str, str]) -> None:
        for label, sample in self._nodes.items():
            earlier = self._before.captions.get(label)
            if (key := chosen.get(label, earlier)) is None:
                caption = captions.proposed(label, sample)
            else:
                is_kept = label not in chosen
                caption = Caption(key, self._before.first_names.get(label) if is_kept else None)
            if caption:
                is_long = samples.is_long(sample, caption.property)
                self._now.set_caption(label, *caption, is_long=is_long)

    def _settle_text(self, given: dict[str, list[str]]) -> None:
        now, layout = self._now, self._entry.layout
        edges = samples.of_edges(self._connection, self._entry, now.types or self._types)
        for owner, names in given.items():
            self._check_text(owner, names, edges)
        now.chosen_texts = self._before.chosen_texts | given
        for label, sample in self._nodes.items():
            keys = self._node_text(label, sample)
            now.texts[label] = sorted(key for key in keys if not _is_numbers(sample.values, key))
        layout.text_properties = {key for keys in now.texts.values() for key in keys}
        layout.edge_text = {key for kind in edges for key in self._edge_text(kind, edges[kind])}

    def _node_text(self, label: str, sample: Sample) -> set[str]:
        chosen, before = self._now.chosen_texts, self._before
        if owners := {EVERY_LABEL, label, *sample.labels} & set(chosen):
            return {key for owner in owners for key in chosen[owner]}
        if label in before.order and not before.texts:
            # The first release did not store whether the user had chosen, so its choice stands.
            return self._earlier.layout.text_properties
        return {*before.texts.get(label, ()), *samples.prose(sample)}

    def _edge_text(self, kind: str, values: samples.Values) -> set[str]:
        chosen = self._now.chosen_texts
        if kind in chosen or EVERY_LABEL in chosen:
            return {*chosen.get(kind, ())} | {*chosen.get(EVERY_LABEL, ())} & set(values)
        return {key for key, seen in values.items() if describes_edges(key, seen)}

    def _settle_numbers(self, choices: Choices) -> None:
        now, layout = self._now, self._entry.layout
        chosen = None if choices.probability == now.probability else choices.probability
        for key in filter(None, (chosen, choices.weight)):  # The default one need not be there.
            if not self._has("(:@graph)-[it]->(:@graph) WHERE @in_graph(it) AND", key):
                raise UsageError(f"No edge has a property {key!r}.")
        layout.weight = self._earlier.layout.weight if choices.weight is None else choices.weight
        now.probability = self._before.probability
        if choices.probability is not None or layout.weight == now.probability:
            now.probability = choices.probability or ""

    def _chosen(self, given: PerLabel | None) -> dict[str, str]:
        """A property for each type, where the user has named one that it has."""
        chosen, found, used = by_label(given, self._labels), {}, set()
        _check_known("label", [label for label in chosen if label != EVERY_LABEL], self._labels)
        for label, sample in self._nodes.items():
            owners = [label, *sorted(sample.labels), EVERY_LABEL]
            named = [(owner, key) for owner in owners for key in chosen.get(owner, ())]
            if usable := [pair for pair in named if samples.is_single(sample, pair[1])]:
                found[label] = usable[0][1]
                used.update(usable)
        for owner, key in ((owner, key) for owner, keys in chosen.items() for key in keys):
            if (owner, key) not in used:
                raise self._unknown(owner, key, "a single value in a property")
        return found

    def _check_text(self, owner: str, keys: list[str], edges: dict[str, samples.Values]) -> None:
        everything = [*(sample.values for sample in self._nodes.values()), *edges.values()]
        of_owner = "" if owner == EVERY_LABEL else " $label IN labels(it) AND"
        nodes = f"(it:@graph) WHERE{of_owner}"
        for key in keys:
            if any(_is_numbers(values, key) for values in everything):
                raise UsageError(f"{key!r} holds lists of numbers, which are no text to search.")
            on_edges = any(key in edges[kind] for kind in edges if owner in (kind, EVERY_LABEL))
            if not (on_edges or key == "name" or self._has(nodes, key, label=owner)):
                raise self._unknown(owner, key, "a property")

    def _unknown(self, owner: str, key: str, what: str) -> UsageError:
        owned = (s for s in self._nodes.values() if owner in (EVERY_LABEL, *s.labels))
        known = listed(sorted({known for sample in owned for known in sample.values}), 30)
        nodes = "node" if owner == EVERY_LABEL else f"{owner} node"
        labels = f" Labels: {listed(filter(None, self._nodes), 30)}." if "=" in key else ""
        return UsageError(f"No {nodes} has {what} {key!r}. They have: {known or 'none'}.{labels}")

    def _has(self, match: str, key: str, **parameters: str) -> bool:
        text = self._entry.rendered(f"MATCH {match} it[$key] IS NOT NULL RETURN 1 LIMIT 1")
        return bool(self._connection.run(text, key=key, **parameters))

    def _is_key(self, sample: Sample, key: str) -> bool:
        return self._is_unique(sample.match, f"node.{name(key)}")

    def _is_unique(self, match: str, value: str) -> bool:
        text = f"{match} RETURN count(DISTINCT toStringOrNull({value})) = count(*) AS is_unique"
        return bool(self._connection.run(text)[0]["is_unique"])

    def _known(self, procedure: str) -> list[str]:
        rows = self._connection.run(f"CALL db.{procedure} AS known RETURN known")
        return [row["known"] for row in rows]


def new_relationships(entry: Entry, graph: Graph) -> tuple[Notice, ...]:
    """Names the types that authority flows along, though nobody chose them."""
    if not (attachment := entry.attachment) or attachment.types or not attachment.rates:
        return ()
    known = {row["type"] for row in attachment.rates}
    if not (new := sorted({edge.type for edge in graph.schema.edges} - known)):
        return ()
    cause = f"Results now also follow {listed(new)}, new since {entry.name!r} was attached."
    remedy = Remedy(
        "To leave that out, attach the graph again with {}. To keep it, just attach it again.",
        {"without": new},
    )
    return (Notice("new_relationships", cause, {"types": new}, remedy),)


def _check_known(what: str, asked: list[str], known: list[str]) -> None:
    if unknown := [item for item in asked if item not in known]:
        shown = listed(sorted(item for item in known if not item.startswith("_")), 30)
        raise UsageError(f"The database has no {what} {listed(unknown)}. It has: {shown}.")


def _is_numbers(values: samples.Values, key: str) -> bool:
    return key in values and 2 * sum(map(is_numbers, values[key])) > len(values[key])
