"""Looks up the words, phrases and ids of a text, as keywords with their BM25 statistics."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from whyrank import limits
from whyrank.errors import UsageError
from whyrank.graph.text import syntax, tokens
from whyrank.graph.text.corpus import Corpus, Named, Pattern
from whyrank.graph.text.index import idf
from whyrank.graph.text.occurrences import LINE_GAP

Query = str | Mapping[str, float]

# Beside a keyword's weight of 1: that of two keywords which stand as they do in the query.
PAIR_WEIGHT = 0.4


class Keyword(NamedTuple):
    """A word, phrase or id, its weight in the query, and how many nodes of each type hold it."""

    word: str
    pattern: Pattern
    weight: float
    idf: float
    holders: dict[str, int]

    @property
    def matches(self) -> int:
        return sum(self.holders.values())


def encodable(text: str) -> str:
    """A terminal in another encoding passes on bytes that are no characters."""
    return text.encode(errors="replace").decode()


def positive(given: Mapping[str, float]) -> dict[str, float]:
    for key, weight in given.items():
        if not (hasattr(weight, "__float__") and 0 < float(weight) < math.inf):
            raise UsageError(f"The weight of {key!r} is {weight}; it must be a positive number.")
    return {key: float(weight) for key, weight in given.items()}


def weighted_texts(query: Query) -> dict[str, float]:
    given = positive({query: 1} if isinstance(query, str) else query)
    texts = {encodable(text): weight for text, weight in given.items()}
    if (length := sum(map(len, texts))) > limits.QUERY:
        raise UsageError(f"The query has {length:,} characters; the limit is {limits.QUERY:,}.")
    return texts


def of(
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
    return [_looked_up(word, patterns[word], w, corpus) for word, w in weights.items()]


def with_phrases(text: str, corpus: Corpus) -> list[Keyword]:
    """The keywords of a text as people type it: with quotes, and perhaps framed as a request."""
    stretches, phrases = syntax.stretches(text), {}
    for quote in (stretch for stretch, is_quoted in stretches if is_quoted):
        if words := tokens.words_of(quote):  # A stop word counts where it is quoted.
            phrases[words] = _phrase(quote, corpus) if len(words) > 1 else of({quote: 1}, corpus)[0]
    rest = " ".join(stretch for stretch, is_quoted in stretches if not is_quoted)
    if phrases and not any(map(_meaningful(rest, tokens.PROSE_STOP_WORDS), tokens.words_of(rest))):
        rest = ""
    found = [*of({rest: 1}, corpus, tokens.PROSE_STOP_WORDS), *phrases.values()]
    return list({keyword.word: keyword for keyword in found}.values())


def of_vector(texts: Mapping[str, float], corpus: Corpus) -> list[Keyword]:
    """The keywords of a query vector, in which a text in quotes is a phrase."""
    quoted = [t for t in texts if t[:1] == t[-1:] == '"' and len(tokens.words_of(t)) > 1]
    loose = {text: weight for text, weight in texts.items() if text not in quoted}
    return of(loose, corpus) + [_phrase(text[1:-1], corpus, texts[text]) for text in quoted]


def as_one(text: str, corpus: Corpus) -> Keyword:
    """The text as one keyword, or else as a phrase."""
    if len(found := of({text: 1}, corpus, stop_words=())) == 1:
        return found[0]
    return _looked_up(text, Pattern.phrase(tokens.words_of(text)), 1.0, corpus)


def is_one_word(keywords: Sequence[Keyword]) -> bool:
    return len(keywords) == 1 and len(keywords[0].pattern.terms) <= 1


def bonuses(text: str, keywords: Sequence[Keyword], corpus: Corpus) -> tuple[Keyword, ...]:
    """What a node gains for holding the text's keywords side by side, or as its whole name."""
    if is_one_word(keywords):
        return ()
    stretches, idfs = syntax.stretches(text), {k.pattern.terms: k.idf for k in keywords}
    known = {term for terms in idfs for term in terms}
    pairs = dict.fromkeys(p for loose, quoted in stretches if not quoted for p in _pairs(loose))
    found = [_looked_up("", pair, PAIR_WEIGHT, corpus) for pair in pairs if known & set(pair.terms)]
    for stretch, _ in stretches:
        terms, words = tokens.terms_of(stretch), tokens.words_of(stretch)
        for (start, end), nodes in names_in(stretch, corpus).items():
            worth = idfs.get(terms[start:end]) or sum(idfs.get((t,), 0) for t in terms[start:end])
            ids = sorted({n.id for n in nodes if tokens.words_of(n.spelling) == words[start:end]})
            if worth and ids:
                found.append(Keyword("", Pattern(ids=tuple(ids)), 1.0, worth, {"": len(ids)}))
    return tuple(keyword for keyword in found if keyword.holders)


def names_in(text: str, corpus: Corpus) -> dict[tuple[int, int], list[Named]]:
    """The nodes that each run of the text's words spells, endings aside."""
    runs = defaultdict(list)
    for start, end, node in corpus.mentions(tokens.terms_of(text)):
        runs[start, end].append(node)
    return runs


def with_id(text: str, corpus: Corpus) -> Named | None:
    return corpus.with_id(text) or corpus.with_id(text.upper())


def spelled_id(chunk: str, corpus: Corpus) -> Named | None:
    """Ids are not text, but a word that only an id spells, like HP:0001250, finds its node."""
    is_text = corpus.has_term(tokens.term(chunk.lower()))
    return None if is_text else with_id(chunk, corpus)


def _looked_up(word: str, pattern: Pattern, weight: float, corpus: Corpus) -> Keyword:
    holders = corpus.holders((pattern,))
    return Keyword(word, pattern, weight, idf(corpus.node_count, sum(holders.values())), holders)


def _phrase(text: str, corpus: Corpus, weight: float = 1.0) -> Keyword:
    """It weighs what its words would, so that quotes narrow a match and do not weaken it."""
    words = tokens.words_of(text)
    whole = _looked_up(f'"{" ".join(text.split())}"', Pattern.phrase(words), weight, corpus)
    apart = of({" ".join(words): 1}, corpus, tokens.PROSE_STOP_WORDS)
    return whole._replace(idf=max(whole.idf, sum(keyword.idf for keyword in apart)))


def _pairs(text: str) -> list[Pattern]:
    words, counts = tokens.words_of(text), _meaningful(text, tokens.PROSE_STOP_WORDS)
    kept = [(at, tokens.term(word)) for at, word in enumerate(words) if counts(word)]
    return [
        Pattern((first, second), (0, end - start))
        for (start, first), (end, second) in pairwise(kept)
        if end - start < LINE_GAP
    ]


def _meaningful(text: str, stop_words: Collection[str]) -> Callable[[str], bool]:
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
    return list(filter(_meaningful(text, stop_words), found)) or found


def _is_symbol(word: str, corpus: Corpus) -> bool:
    """Whether a node is called just so, in capitals."""
    return any(node.name == word.upper() for node in corpus.named((tokens.term(word),)))
