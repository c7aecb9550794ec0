"""An inverted index over the nodes' text, scored by BM25 (Robertson and Walker, 1994)."""

import math
from array import array
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count
from typing import Self

import numpy as np

from whyrank.graph import tokens
from whyrank.graph.arrays import Floats, Ints, Strings, row_starts

K1 = 1.2
B = 0.75


@dataclass(frozen=True, eq=False)
class TextIndex:
    """Sorted terms, and for each the nodes that contain it, in CSR form."""

    terms: Strings
    spellings: Strings  # The most frequent word behind each term, to show to people.
    starts: Ints
    nodes: Ints
    frequencies: Ints
    relative_lengths: Floats

    @classmethod
    def build(cls, texts: Iterable[str]) -> Self:
        numbers: dict[str, int] = defaultdict(count().__next__)
        occurrences, sizes, lengths = array("i"), array("i"), array("i")
        for text in texts:
            folded = tokens.fold(text)
            found = tokens.words(folded)
            lengths.append(len(found))
            found += tokens.symbols(folded)
            sizes.append(len(found))
            occurrences.extend(map(numbers.__getitem__, found))

        words = list(numbers)
        stems = [tokens.term(word) for word in words]
        uses = np.bincount(occurrences, minlength=len(words)).tolist()
        # Later entries overwrite earlier ones, so the most used spelling stays.
        spelling = {stem: word for _, word, stem in sorted(zip(uses, words, stems, strict=True))}
        terms = sorted(spelling)
        position = {stem: index for index, stem in enumerate(terms)}
        term_of_word = np.array([position[stem] for stem in stems], np.int64)

        node_count = max(len(sizes), 1)
        owners = np.repeat(np.arange(len(sizes)), sizes)
        pairs = term_of_word[np.asarray(occurrences)] * node_count + owners
        pairs, frequencies = np.unique(pairs, return_counts=True)
        return cls(
            terms=Strings.of(terms),
            spellings=Strings.of(spelling[stem] for stem in terms),
            starts=row_starts(pairs // node_count, len(terms)),
            nodes=(pairs % node_count).astype(np.int32),
            frequencies=frequencies.astype(np.int32),
            relative_lengths=np.asarray(lengths) / (sum(lengths) / node_count or 1.0),
        )

    def keywords(self, text: str) -> list[str]:
        """The words of a query. A symbol that the graph has stays whole; stop words go."""
        folded = tokens.fold(text)
        whole = [symbol for symbol in tokens.symbols(folded) if self.find(symbol) is not None]
        for symbol in sorted(whole, key=len, reverse=True):
            folded = folded.replace(symbol, " ")
        found = whole + tokens.words(folded)
        # A stop word in capitals is more likely a symbol, such as the gene WAS.
        shouted = {word.lower() for word in text.split() if word.isupper() and len(word) > 2}
        ignored = tokens.STOP_WORDS - (shouted - {"and", "not"})
        return [word for word in found if word not in ignored] or found

    def find(self, word: str) -> int | None:
        """The number of a word's term."""
        return self.terms.find(tokens.term(word))

    def bm25(self, term: int) -> tuple[Ints, Floats]:
        """The nodes that contain a term, and its weight in each."""
        span = slice(self.starts[term], self.starts[term + 1])
        nodes, frequency = self.nodes[span], self.frequencies[span]
        saturation = K1 * (1 - B + B * self.relative_lengths[nodes])
        return nodes, self.idf(len(nodes)) * (K1 + 1) * frequency / (saturation + frequency)

    def idf(self, matches: int) -> float:
        # The 1 keeps it positive for words in more than half of the nodes.
        return math.log(1 + (len(self.relative_lengths) - matches + 0.5) / (matches + 0.5))

    def near_words(self, word: str, most: int = 3) -> list[str]:
        """Words of the graph within a typo or two of `word`: the closest, then the commonest."""
        from rapidfuzz import distance, process

        near = process.extract(
            word,
            list(self.spellings),
            scorer=distance.OSA.distance,
            score_cutoff=1 if len(word) < 5 else 2,
            limit=None,
        )
        node_counts = np.diff(self.starts)
        near.sort(key=lambda match: (match[1], -node_counts[match[2]]))
        return [spelling for spelling, _, _ in near[:most]]
