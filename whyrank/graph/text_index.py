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
from whyrank.graph.arrays import Floats, Ints, Strings, row_entries, row_starts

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
        words, occurrences, owners, lengths = _occurrences(texts)
        stems = [tokens.term(word) for word in words]
        uses = np.bincount(occurrences, minlength=len(words)).tolist()
        # Later entries overwrite earlier ones, so the most used spelling stays.
        spelling = {stem: word for _, word, stem in sorted(zip(uses, words, stems, strict=True))}
        terms = sorted(spelling)
        position = {stem: index for index, stem in enumerate(terms)}
        term_of_word = np.array([position[stem] for stem in stems], np.int64)

        node_count = max(len(lengths), 1)
        pairs = term_of_word[occurrences] * node_count + owners
        pairs, frequencies = np.unique(pairs, return_counts=True)
        return cls(
            terms=Strings.of(terms),
            spellings=Strings.of(spelling[stem] for stem in terms),
            starts=row_starts(pairs // node_count, len(terms)),
            nodes=(pairs % node_count).astype(np.int32),
            frequencies=frequencies.astype(np.int32),
            relative_lengths=lengths / (lengths.sum() / node_count or 1.0),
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


def _occurrences(texts: Iterable[str]) -> tuple[list[str], Ints, Ints, Floats]:
    """The distinct words, each occurrence's word and text, and each text's length in words.

    No word spans white space, so each distinct piece between spaces is taken apart only once.
    """
    pieces: dict[str, int] = defaultdict(count().__next__)
    used, per_text = array("i"), array("i")
    for text in texts:
        per_text.append(len(split := text.split()))
        used.extend(map(pieces.__getitem__, split))

    numbers: dict[str, int] = defaultdict(count().__next__)
    inside, starts, lengths = array("i"), array("q", [0]), array("i")
    for piece in pieces:
        if piece.isascii() and piece.isalnum():
            inside.append(numbers[piece.lower()])
            lengths.append(1)
        else:
            found = tokens.words(folded := tokens.fold(piece))
            inside.extend(map(numbers.__getitem__, found + tokens.symbols(folded)))
            lengths.append(len(found))
        starts.append(len(inside))

    uses, first = np.asarray(used), np.asarray(starts)
    owners = np.repeat(np.arange(len(per_text)), per_text)
    return (
        list(numbers),
        np.asarray(inside)[row_entries(first, uses)],
        np.repeat(owners, np.diff(first)[uses]),
        np.bincount(owners, np.asarray(lengths)[uses], len(per_text)).astype(np.float64),
    )
