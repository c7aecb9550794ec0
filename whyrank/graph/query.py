"""What a query's text asks for. Every engine reads it this way, against its own vocabulary."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import NamedTuple

from whyrank import limits
from whyrank.errors import UsageError
from whyrank.graph import tokens

Query = str | Mapping[str, float]
Test = Callable[[str], bool]


class Parsed(NamedTuple):
    """Each keyword has a weight, and either an index term or the id of a node."""

    weights: dict[str, float]
    terms: dict[str, str]
    ids: dict[str, str]
    unknown: list[str]


def parse(query: Query, is_term: Test, is_id: Test) -> Parsed:
    texts = positive({query: 1} if isinstance(query, str) else query)
    if (length := sum(map(len, texts))) > limits.QUERY:
        raise UsageError(f"The query has {length:,} characters; the limit is {limits.QUERY:,}.")
    parsed, spelled = Parsed(defaultdict(float), {}, {}, []), dict[str, str]()
    for text, weight in texts.items():
        rest = []
        for chunk in text.split():
            # Ids are not text, but a word that only an id spells, like HP:0001250, finds its node.
            named = [id_ for id_ in (chunk, chunk.upper()) if is_id(id_)]
            if named and not is_term(tokens.term(chunk.lower())):
                parsed.weights[chunk] += weight
                parsed.ids[chunk] = named[0]
            else:
                rest.append(chunk)
        for word in keywords(" ".join(rest), is_term):
            if is_term(term := tokens.term(word)):
                parsed.weights[spelled.setdefault(term, word)] += weight
                parsed.terms[spelled[term]] = term
            elif word not in parsed.unknown:
                parsed.unknown.append(word)
    return parsed._replace(weights=dict(parsed.weights))


def keywords(text: str, is_term: Test) -> list[str]:
    """The words of a query. A symbol that the graph has stays whole; stop words go."""
    folded = tokens.fold(text)
    whole = [symbol for symbol in tokens.symbols(folded) if is_term(tokens.term(symbol))]
    for symbol in sorted(whole, key=len, reverse=True):
        folded = folded.replace(symbol, " ")
    found = whole + tokens.words(folded)
    # A stop word in capitals is more likely a symbol, such as the gene WAS.
    shouted = {word.lower() for word in text.split() if word.isupper() and len(word) > 2}
    ignored = tokens.STOP_WORDS - (shouted - {"and", "not"})
    return [word for word in found if word not in ignored] or found


def positive(given: Mapping[str, float]) -> dict[str, float]:
    for key, weight in given.items():
        if not (math.isfinite(weight) and weight > 0):
            raise UsageError(f"The weight of {key!r} is {weight}; it must be a positive number.")
    return {key: float(weight) for key, weight in given.items()}
