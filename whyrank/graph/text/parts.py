"""The parts of a query. Each brings in a base set: of named nodes, of text matches, or of both."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal, TypedDict

from whyrank.errors import listed
from whyrank.graph.text import syntax, tokens
from whyrank.graph.text.corpus import Corpus, Mention, Named, Pattern
from whyrank.graph.text.keywords import Keyword, keywords_in, meaningful
from whyrank.graph.text.occurrences import LINE_GAP

Kind = Literal["word", "words", "name", "synonym", "id", "seed", "meaning", "all"]

# Beside a keyword's weight of 1: that of two keywords which stand as they do in the query.
PAIR_WEIGHT = 0.4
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


def of_keywords(text: str, keywords: Iterable[Keyword], kind: Kind | None = None) -> Part:
    """Unless a kind is given, one word is weighted as in the paper, and more are sharpened."""
    keywords = list(keywords)
    found = tuple(keyword for keyword in keywords if keyword.matches)
    is_one_word = len(found) == 1 and len(found[0].pattern.terms) <= 1
    return Part(
        text=" ".join(text.split()).rstrip("?"),
        kind=kind or ("word" if is_one_word else "words"),
        keywords=found,
        unmatched=tuple(keyword.word for keyword in keywords if not keyword.matches),
    )


def of_words(text: str, corpus: Corpus) -> Part:
    """Keywords and phrases, with a bonus for their pairs and for the names that they spell."""
    stretches = syntax.split_phrases(syntax.without_request(text))
    loose, phrases = [], {}
    for stretch, is_quoted in stretches:
        words = tokens.words_of(stretch)
        if not is_quoted:
            loose.append(stretch)
        elif len(words) > 1:
            phrases[words] = phrase(stretch, corpus)
        elif words:  # A stop word counts where it is quoted.
            phrases[words] = keywords_in({stretch: 1}, corpus)[0]
    rest = " ".join(loose)
    if phrases and not any(map(meaningful(rest, tokens.PROSE_STOP_WORDS), tokens.words_of(rest))):
        rest = ""
    keywords = {k.word: k for k in keywords_in({rest: 1}, corpus, tokens.PROSE_STOP_WORDS)}
    part = of_keywords(text, (keywords | {k.word: k for k in phrases.values()}).values())
    if not part.is_sharpened:
        return part
    pairs = dict.fromkeys(pair for stretch in loose for pair in _pairs(stretch))
    known = {term for keyword in part.keywords for term in keyword.pattern.terms}
    near = (Keyword.looked_up("", p, PAIR_WEIGHT, corpus) for p in pairs if known & set(p.terms))
    spelled = (k for stretch, _ in stretches for k in _spelled_names(stretch, part, corpus))
    return replace(part, bonuses=tuple(k for k in (*near, *spelled) if k.matches))


def phrase(text: str, corpus: Corpus) -> Keyword:
    """It weighs what its words would, so that quotes narrow a match and do not weaken it."""
    words = tokens.words_of(text)
    whole = Keyword.looked_up(f'"{" ".join(text.split())}"', Pattern.phrase(words), 1.0, corpus)
    apart = keywords_in({" ".join(words): 1}, corpus, tokens.PROSE_STOP_WORDS)
    return whole._replace(idf=max(whole.idf, sum(keyword.idf for keyword in apart)))


def by_span(mentions: Iterable[Mention]) -> Mapping[tuple[int, int], list[Named]]:
    spans = defaultdict(list)
    for start, end, node in mentions:
        spans[start, end].append(node)
    return spans


def _pairs(text: str) -> list[Pattern]:
    words, counts = tokens.words_of(text), meaningful(text, tokens.PROSE_STOP_WORDS)
    kept = [(at, tokens.term(word)) for at, word in enumerate(words) if counts(word)]
    return [
        Pattern((first, second), (0, end - start))
        for (start, first), (end, second) in pairwise(kept)
        if end - start < LINE_GAP
    ]


def _spelled_names(text: str, part: Part, corpus: Corpus) -> Sequence[Keyword]:
    """The keywords of a name count again for the nodes that bear it."""
    terms, idfs = tokens.terms_of(text), {k.pattern.terms: k.idf for k in part.keywords}
    words, bonuses = tokens.words_of(text), []
    for (start, end), nodes in by_span(corpus.mentions(terms)).items():
        worth = idfs.get(terms[start:end]) or sum(idfs.get((t,), 0) for t in terms[start:end])
        ids = tuple(
            sorted({n.id for n in nodes if tokens.words_of(n.spelling) == words[start:end]})
        )
        if worth and ids:
            bonuses.append(Keyword("", Pattern(ids=ids), 1.0, worth, {"": len(ids)}))
    return bonuses


def _in_words(keywords: Sequence[Keyword]) -> str:
    first, *others = keywords
    counted = f"{first.word} (in {first.matches:,} {'node' if first.matches == 1 else 'nodes'})"
    if others:
        return f"the words {listed([counted, *(f'{k.word} ({k.matches:,})' for k in others)])}"
    kind = "id" if first.pattern.ids else "word" if len(first.pattern.terms) == 1 else "phrase"
    return f"the {kind} {counted}"
