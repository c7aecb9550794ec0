"""The properties that each node type has, and their usual values, to judge by a sample."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, Literal, NamedTuple

import numpy as np

from whyrank.analytics.questions.language import meaning
from whyrank.analytics.questions.language.guesses import gains_of
from whyrank.analytics.questions.language.vocabulary import STEP
from whyrank.analytics.questions.language.words import FILLERS, name_words, root
from whyrank.errors import WhyrankError
from whyrank.graph.arrays import Floats
from whyrank.graph.graph import Graph
from whyrank.graph.text import tokens

Kind = Literal["time", "number", "flag", "text"]
_SAMPLE, _ALL_SAMPLES = 1000, 10_000
_LONGEST_VALUE = 40
_NEAR = 0.3  # The cosine from which a word begins to mean a property.
_SAME, _MOST_CATEGORIES = 0.55, 60  # A word stands for one of so few values from this cosine.
_PATTERNS: dict[Kind, re.Pattern[str]] = {
    "flag": re.compile("true|false|0|1", re.IGNORECASE),
    "time": re.compile(r"(?:1[5-9]|20)\d\d(?:\.0|-\d\d.*)?"),
    "number": re.compile(r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"),
}


class Property(NamedTuple):
    """Of one node type. Where its nodes are years, their name is one, with their edges' words."""

    type: int
    name: str
    kind: Kind
    words: tuple[str, ...]
    example: Any


class Facts:
    def __init__(self, graph: Graph) -> None:
        self.properties, self._categories = list[Property](), set[int]()
        # By the words of a short text: where it was seen, and how it is spelled there.
        self.values = defaultdict[tuple[str, ...], dict[int, str]](dict)
        types = graph.schema.node_types
        size = max(min(_SAMPLE, _ALL_SAMPLES // len(types)), 10)
        members = (np.flatnonzero(graph.nodes.types == code) for code in range(len(types)))
        samples = [nodes[:: -(-len(nodes) // size) or 1] for nodes in members]
        self.is_whole = True
        try:
            rows = graph.properties.of(graph.nodes.ids.take(np.concatenate(samples)))
        except WhyrankError:  # The source is closed or gone, and the names are still there.
            rows, self.is_whole = {}, False
        for code, nodes in enumerate(samples):
            columns, names = defaultdict[str, list[Any]](list), graph.nodes.names.take(nodes)
            for id_, own in zip(graph.nodes.ids.take(nodes), names, strict=True):
                for name, value in rows.get(id_, {}).items():
                    items = value if isinstance(value, list) else [value]
                    columns[name] += [each for each in items if str(each) != own]
            for name, values in columns.items():
                self._add(code, name, _words_of(name, types), values)
            if names and _kind(names) == "time":
                kinds = [edge.type for edge in graph.schema.edges if types[code] == edge.target]
                self._add(code, "name", name_words(" ".join([types[code], *kinds])), names)
        self._vectors: dict[meaning.Model, Floats] = {}

    @classmethod
    def of(cls, graph: Graph) -> "Facts":
        kept: list[Facts] = graph.derived(("facts", graph.properties), list)
        if not (kept and kept[0].is_whole):  # After an outage, the source is there again.
            kept[:] = [cls(graph)]
        return kept[0]

    def value_like(self, word: str, node_type: int, model: meaning.Model) -> dict[int, str]:
        """The nearest in meaning of the type's recurring values: Germany for "German"."""
        found = [
            (at, text)
            for seen in self.values.values()
            for at, text in seen.items()
            if self.properties[at].type == node_type and at in self._categories
        ]
        cosines = model.vectors([text for _, text in found] or [""]) @ model.vectors([word])[0]
        return dict(found[cosines.argmax() :][:1]) if cosines.max() >= _SAME else {}

    def has(self, word: str) -> bool:
        """Whether it has the stem of a word in a property's name."""
        return any(_share(word, each.words) for each in self.properties)

    def gains(self, words: Sequence[str], model: meaning.Model | None) -> Floats:
        """How well the words name each property: by the part of its name that they have."""
        parts = np.array([[_share(w, each.words) for w in words] for each in self.properties])
        parts = parts.reshape(-1, len(words))
        shares = np.minimum(parts.sum(axis=1), 1) * parts.all(axis=1)
        if shares.any() or not (model and self.properties):
            return np.asarray(STEP * np.sqrt(shares))
        if model not in self._vectors:
            self._vectors[model] = model.vectors([" ".join(p.words) for p in self.properties])
        cosines = self._vectors[model] @ model.vectors([" ".join(words)])[0]
        cosines *= [len(str(each.example)) <= _LONGEST_VALUE for each in self.properties]
        return np.minimum(gains_of(cosines, _NEAR, cosines), 0.7 * STEP)

    def _add(self, code: int, name: str, words: tuple[str, ...], values: list[Any]) -> None:
        if not values:
            return
        kind = "text" if "id" in words else _kind(values)
        for text in {each for each in values if kind == "text" and isinstance(each, str)}:
            if len(text) <= _LONGEST_VALUE and not text.isdigit():
                self.values[tokens.words_of(text)].setdefault(len(self.properties), text)
        if len(set(map(str, values))) <= min(_MOST_CATEGORIES, 0.7 * len(values)):
            self._categories.add(len(self.properties))
        self.properties.append(Property(code, name, kind, words, values[0]))


def _words_of(name: str, node_types: Sequence[str]) -> tuple[str, ...]:
    """A type's name is a word of its own: orderid, orderdate."""
    kind = max((t.lower() for t in node_types if name.startswith(t.lower())), key=len, default="")
    return name_words(f"{kind} {name[len(kind) :]}" if len(name) > len(kind) + 1 else name)


@lru_cache(maxsize=4096)
def _share(word: str, name: tuple[str, ...]) -> float:
    """A table's loader runs words together, as in unitprice."""
    content, own = [each for each in name if each not in FILLERS], root(word)
    if own in map(root, content):
        return 1 / len(content)
    is_part = len(content) == 1 and len(own) > 3 and len(content[0]) > len(word) + 2
    return 0.5 * (is_part and (content[0].startswith(own) or content[0].endswith(word)))


def _kind(values: Sequence[Any]) -> Kind:
    texts = list(map(str, values[:200]))
    for kind, pattern in _PATTERNS.items():
        if sum(bool(pattern.fullmatch(text)) for text in texts) >= (
            1 if kind == "flag" else 0.9
        ) * len(texts):
            return kind
    return "text"
