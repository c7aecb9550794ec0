"""How a graph that whyrank did not load lies in its database: which nodes, and their ids."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from whyrank.graph.quoting import literal, name
from whyrank.graph.rates import RateRow

_LATER_FIELDS = ("texts", "chosen_texts", "shortened", "rates")
# In characters. A type whose captions are mostly titles keeps all but the very long ones.
_SHORT_CAPTION, _LONGEST_TITLE = 80, 300


@dataclass
class Attachment:
    """`order` ranks the labels: a node's type is the first that it has.

    `keys`, `prefixes` and `captions` are by type, where "" is that of a node with no label. A node
    with no key goes by its element id. Empty `labels` or `types` mean all.

    `texts` has the properties that are searched for each type, and `chosen_texts` those that the
    user named. The captions of the `shortened` types are long texts. `rates` are the starting ones.
    A graph that the first release attached has none of these four.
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
    rates: list[RateRow] = field(default_factory=list)

    def as_stored(self) -> tuple[dict[str, object], dict[str, object]]:
        """The fields that the first release knows, and the others."""
        fields = asdict(self)
        return fields, {key: fields.pop(key) for key in _LATER_FIELDS}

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
