"""The parts of a query. Each brings in a base set: of named nodes, of text matches, or of both."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, Self, TypedDict

from whyrank.errors import listed
from whyrank.graph.text.corpus import Named
from whyrank.graph.text.keywords import Keyword, is_one_word

Kind = Literal["word", "words", "name", "synonym", "id", "seed", "meaning", "all"]

_LISTED_NODES = 10


class KeywordDescription(TypedDict):
    keyword: str
    matches: int


class PartDescription(TypedDict):
    """`matched` says in words what the other keys hold."""

    text: str
    kind: str
    matched: str
    weight: float
    nodes: list[dict[str, str]]
    node_count: int
    node_share: float
    keywords: list[KeywordDescription]


@dataclass(frozen=True)
class Part:
    """The `nodes` share `node_share` of the part's base set, and the text matches the rest.

    `bonuses` strengthen the match of a node that holds a keyword. A part of the kind `word` is
    weighted as in the paper, and has none.
    """

    text: str
    kind: Kind
    keywords: tuple[Keyword, ...] = ()
    bonuses: tuple[Keyword, ...] = ()
    nodes: tuple[Named, ...] = ()
    node_share: float = 0.0
    unmatched: tuple[str, ...] = ()
    weight: float = 1.0

    @classmethod
    def of_keywords(cls, text: str, keywords: Sequence[Keyword], kind: Kind | None = None) -> Self:
        """Unless a kind is given, one word is weighted as in the paper, and more are sharpened."""
        found = tuple(keyword for keyword in keywords if keyword.holders)
        return cls(
            text=" ".join(text.split()).rstrip("?"),
            kind=kind or ("word" if is_one_word(found) else "words"),
            keywords=found,
            unmatched=tuple(keyword.word for keyword in keywords if not keyword.holders),
        )

    def with_nodes(self, nodes: tuple[Named, ...], share: float) -> Self:
        kind = "name" if nodes[0].kind == "short name" else nodes[0].kind
        return replace(self, kind=kind, nodes=nodes, node_share=share, unmatched=())

    @property
    def label(self) -> str:
        """What to call it: as it was typed, unless that was an id."""
        return self.nodes[0].name if self.kind == "id" else self.text

    @property
    def is_empty(self) -> bool:
        return not (self.keywords or self.nodes)

    @property
    def is_sharpened(self) -> bool:
        return bool(self.keywords) and self.kind != "word" and self.node_share < 1

    def to_dict(self) -> PartDescription:
        return {
            "text": self.text,
            "kind": self.kind,
            "matched": self._matched(),
            "weight": self.weight,
            "nodes": [
                {"id": node.id, "type": node.type, "name": node.name}
                for node in self.nodes[:_LISTED_NODES]
            ],
            "node_count": len(self.nodes),
            "node_share": self.node_share,
            "keywords": [{"keyword": k.word, "matches": k.matches} for k in self.keywords],
        }

    def _matched(self) -> str:
        if self.kind == "meaning":
            return "the nodes that are closest in meaning"
        if not self.nodes:
            return _in_words(self.keywords) if self.keywords else "all nodes"
        named = listed((f"{node.name} ({node.type} {node.id})" for node in self.nodes), 3)
        how = "a synonym of " if self.kind == "synonym" else ""
        words = f", and as {_in_words(self.keywords)}" if self.node_share < 1 else ""
        return f"{how}{named}{words}"


def _in_words(keywords: Sequence[Keyword]) -> str:
    first, *others = keywords
    counted = f"{first.word} (in {first.matches:,} {'node' if first.matches == 1 else 'nodes'})"
    if others:
        return f"the words {listed([counted, *(f'{k.word} ({k.matches:,})' for k in others)])}"
    kind = "id" if first.pattern.ids else "word" if len(first.pattern.terms) == 1 else "phrase"
    return f"the {kind} {counted}"
