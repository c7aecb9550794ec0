"""The keywords of a text: the paper's reading of a query, on which the fuller one builds."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

from whyrank import limits
from whyrank.errors import UsageError
from whyrank.graph.text import tokens
from whyrank.graph.text.corpus import Corpus, Named, Pattern
from whyrank.graph.text.index import idf

Query = str | Mapping[str, float]


class Keyword(NamedTuple):
    """A word, phrase or id, its weight in the query, and how many nodes of each type hold it."""

    word: str
    pattern: Pattern
    weight: float
    idf: float
    holders: dict[str, int]

    @classmethod
    def looked_up(cls, word: str, pattern: Pattern, weight: float, corpus: Corpus) -> "Keyword":
        holders = corpus.holders((pattern,))
        return cls(word, pattern, weight, idf(corpus.node_count, sum(holders.values())), holders)

    @property
    def matches(self) -> int:
        return sum(self.holders.values())


def encodable(text: str) -> str:
    """A terminal in another encoding passes on bytes that are no characters."""
    return text.encode(errors="replace").decode()


def weighted_texts(query: Query) -> dict[str, float]:
    given = positive({query: 1} if isinstance(query, str) else query)
    texts = {encodable(text): weight for text, weight in given.items()}
    if (length := sum(map(len, texts))) > limits.QUERY:
        raise UsageError(f"The query has {length:,} characters; the limit is {limits.QUERY:,}.")
    return texts


def keywords_in(
    texts: Mapping[str, float],
    corpus: Corpus,
    stop_words: Collection[str] = tokens.STOP_WORDS,
    *,
    heeds_case: bool = True,
) -> list[Keyword]:
    """Each keyword once, with its weights summed. Those that match nothing are included.

    With `heeds_case`, a word in capitals that is a node's name matches only where it is so written.
    """
    weights: dict[str, float] = defaultdict(float)
    patterns: dict[str, Pattern] = {}
    first_spellings: dict[str, str] = {}
    for text, weight in texts.items():
        rest = []
        for chunk in text.split():
            if node := spelled_id(chunk, corpus):
                weights[chunk] += weight
                patterns[chunk] = Pattern(ids=(node.id,))
            else:
                rest.append(chunk)
        symbols = {
            word for word in tokens.in_capitals(text) if heeds_case and _is_symbol(word, corpus)
        }
        for word in _words(" ".join(rest), corpus.has_term, stop_words):
            first = first_spellings.setdefault(term := tokens.term(word), word)
            weights[first] += weight
            patterns.setdefault(first, Pattern((term,), (0,), word, capitals=word in symbols))
    return [Keyword.looked_up(word, patterns[word], w, corpus) for word, w in weights.items()]


def with_id(text: str, corpus: Corpus) -> Named | None:
    return corpus.with_id(text) or corpus.with_id(text.upper())


def spelled_id(chunk: str, corpus: Corpus) -> Named | None:
    """Ids are not text, but a word that only an id spells, like HP:0001250, finds its node."""
    is_text = corpus.has_term(tokens.term(chunk.lower()))
    return None if is_text else with_id(chunk, corpus)


def positive(given: Mapping[str, float]) -> dict[str, float]:
    for key, weight in given.items():
        if not (hasattr(weight, "__float__") and 0 < float(weight) < math.inf):
            raise UsageError(f"The weight of {key!r} is {weight}; it must be a positive number.")
    return {key: float(weight) for key, weight in given.items()}


def meaningful(text: str, stop_words: Collection[str]) -> Callable[[str], bool]:
    """A test for the words of a text. A stop word in capitals may be a gene, like WAS."""
    shouted = {word for word in tokens.in_capitals(text) if len(word) > 2} - {"and", "not"}
    return lambda word: word not in stop_words or word in shouted


def _words(text: str, is_term: Callable[[str], bool], stop_words: Collection[str]) -> list[str]:
    """A compound that the graph has stays whole. Stop words go, unless there is nothing else."""
    folded = tokens.normal(text)
    whole = [symbol for symbol in tokens.symbols(folded) if is_term(tokens.term(symbol))]
    for symbol in sorted(whole, key=len, reverse=True):
        folded = folded.replace(symbol, " ")
    found = whole + tokens.words(folded)
    return list(filter(meaningful(text, stop_words), found)) or found


def _is_symbol(word: str, corpus: Corpus) -> bool:
    """Whether a node is called just so, in capitals."""
    return any(node.name == word.upper() for node in corpus.named((tokens.term(word),)))
