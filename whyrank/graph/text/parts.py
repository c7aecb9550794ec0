"""The parts of a query. Each brings in a base set: of named nodes, of text matches, or of both."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, NotRequired, Self, TypedDict

from whyrank.errors import listed
from whyrank.graph.text.corpus import Corpus, Named, Pattern
from whyrank.graph.text.index import idf

Kind = Literal[
    "word", "words", "subject", "name", "synonym", "id", "seed", "meaning", "all", "condition"
]

_LISTED_NODES = 10


class KeywordDescription(TypedDict):
    keyword: str
    matches: int
    nodes: NotRequired[list[dict[str, str]]]
    kinds: NotRequired[int]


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


class WordDescription(TypedDict):
    """A `word` `means` a relationship, a type or a property, `by` stem, meaning or training."""

    word: str
    means: str
    kind: str
    by: str


class QuestionDescription(TypedDict):
    """`has_model` is false where only stems were compared. `answers` counts the route's ends."""

    path: str
    conditions: list[str]
    words: list[WordDescription]
    passed_over: list[str]
    answers: int
    has_model: bool


class Keyword(NamedTuple):
    """A word, phrase or id, its weight in the query, and how many nodes of each type hold it.

    One that is left out may name `nodes`. Its holders then have them, or one of their `kinds`.
    """

    word: str
    pattern: Pattern
    weight: float
    idf: float
    holders: dict[str, int]
    nodes: tuple[Named, ...] = ()
    kinds: int = 0

    @classmethod
    def looked_up(cls, word: str, pattern: Pattern, weight: float, corpus: Corpus) -> Self:
        holders = corpus.holders((pattern,))
        return cls(word, pattern, weight, idf(corpus.node_count, sum(holders.values())), holders)

    @property
    def matches(self) -> int:
        return sum(self.holders.values())

    def to_dict(self) -> KeywordDescription:
        described = KeywordDescription(keyword=self.word, matches=self.matches)
        if self.nodes:
            described |= {"nodes": _described(self.nodes), "kinds": self.kinds}
        return described


@dataclass(frozen=True)
class Part:
    """The `nodes` share `node_share` of the part's base set, and the text matches the rest.

    `bonuses` strengthen the match of a node that holds a keyword. A part of the kind `word` or
    `subject` is weighted as in the paper, and has none.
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
    def summary(self) -> str:
        """Enough to tell it from another reading of the same text."""
        if self.nodes:
            return in_short(self.nodes)
        if self.kind == "subject":
            return f"the subject {self.keywords[0].word}"
        words = [keyword.word for keyword in self.keywords] or self.unmatched
        return f"the word{'s' * (len(words) != 1)} {listed(words, 6)}"

    @property
    def is_empty(self) -> bool:
        return not (self.keywords or self.nodes)

    @property
    def is_sharpened(self) -> bool:
        return bool(self.keywords) and self.kind not in ("word", "subject") and self.node_share < 1

    def to_dict(self) -> PartDescription:
        return {
            "text": self.text,
            "kind": self.kind,
            "matched": self._matched(),
            "weight": self.weight,
            "nodes": _described(self.nodes),
            "node_count": len(self.nodes),
            "node_share": self.node_share,
            "keywords": [keyword.to_dict() for keyword in self.keywords],
        }

    def _matched(self) -> str:
        if self.kind == "meaning":
            return "the nodes that are closest in meaning"
        if self.kind == "subject":
            return f"a subject: {_in_words(self.keywords[:1])}, and {_in_words(self.keywords[1:])}"
        if self.kind == "condition":
            return f"the {self.keywords[0].matches:,} that meet {self.text}"
        if not self.nodes:
            return _in_words(self.keywords) if self.keywords else "all nodes"
        named = listed((f"{node.name} ({node.type} {node.id})" for node in self.nodes), 3)
        how = "a synonym of " if self.kind == "synonym" else ""
        words = f", and as {_in_words(self.keywords)}" if self.node_share < 1 else ""
        return f"{how}{named}{words}"


def is_one_word(keywords: Sequence[Keyword]) -> bool:
    return len(keywords) == 1 and len(keywords[0].pattern.terms) <= 1


def in_short(nodes: Sequence[Named]) -> str:
    return listed(dict.fromkeys(f"{node.name} ({node.type})" for node in nodes), 2)


def _described(nodes: Sequence[Named]) -> list[dict[str, str]]:
    return [{"id": n.id, "type": n.type, "name": n.name} for n in nodes[:_LISTED_NODES]]


def _in_words(keywords: Sequence[Keyword]) -> str:
    first, *others = keywords
    counted = f"{first.word} (in {first.matches:,} {'node' if first.matches == 1 else 'nodes'})"
    if others:
        return f"the words {listed([counted, *(f'{k.word} ({k.matches:,})' for k in others)])}"
    kind = "id" if first.pattern.ids else "word" if len(first.pattern.terms) == 1 else "phrase"
    return f"the {kind} {counted}"
