"""An inverted index over the nodes' text, scored by BM25 (Robertson and Walker, 1994)."""

import math
from array import array
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count
from typing import Any, Self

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
        words, occurrences, owners, lengths = word_occurrences(texts)
        spellings, stems = Strings.of(words), Strings.of(map(tokens.term, words))
        term_of_word, uses = stems.ranks(), np.bincount(occurrences, minlength=len(words))
        by_use = np.lexsort((spellings.ranks(), uses, term_of_word))
        most_used = by_use[np.cumsum(np.bincount(term_of_word)) - 1]

        node_count = max(len(lengths), 1)
        pairs = term_of_word[occurrences] * node_count + owners
        pairs, frequencies = np.unique(pairs, return_counts=True)
        return cls(
            terms=stems.picked(most_used),
            spellings=spellings.picked(most_used),
            starts=row_starts(pairs // node_count, len(most_used)),
            nodes=(pairs % node_count).astype(np.int32),
            frequencies=frequencies.astype(np.int32),
            relative_lengths=lengths / (lengths.sum() / node_count or 1.0),
        )

    def has_term(self, term: str) -> bool:
        return self.terms.find(term) is not None

    def find(self, word: str) -> int | None:
        """The number of a word's term."""
        return self.terms.find(tokens.term(word))

    def bm25(self, term: int) -> tuple[Ints, Floats]:
        """The nodes that contain a term, and its weight in each."""
        span = slice(self.starts[term], self.starts[term + 1])
        nodes = self.nodes[span]
        in_node = saturated(self.frequencies[span], self.relative_lengths[nodes])
        return nodes, idf(len(self.relative_lengths), len(nodes)) * in_node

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


def idf(node_count: int, matches: int) -> float:
    # The 1 keeps it positive for words in more than half of the nodes.
    return math.log(1 + (node_count - matches + 0.5) / (matches + 0.5))


def saturated(frequency: Any, relative_length: Any) -> Any:
    """BM25's weight of a term in a text, for arrays or for Spark's columns."""
    return (K1 + 1) * frequency / (K1 * (1 - B + B * relative_length) + frequency)


def word_occurrences(texts: Iterable[str]) -> tuple[list[str], Ints, Ints, Floats]:
    """The distinct words, each occurrence's word and text, and each text's length in words.

    No word spans white space, so each distinct piece between spaces is taken apart only once.
    """
    pieces, uses, per_text = _pieces(Strings.of(texts))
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

    first = np.asarray(starts)
    owners = np.repeat(np.arange(len(per_text)), per_text)
    return (
        list(numbers),
        np.asarray(inside)[row_entries(first, uses)],
        np.repeat(owners, np.diff(first)[uses]),
        np.bincount(owners, np.asarray(lengths)[uses], len(per_text)).astype(np.float64),
    )


def _pieces(texts: Strings) -> tuple[list[str], Ints, Ints]:
    """The distinct pieces between spaces, each use of one, and how many each text has."""
    from pyarrow import compute

    split = compute.ascii_split_whitespace(texts.to_arrow())
    coded = split.values.dictionary_encode()
    uses, offsets = np.from_dlpack(coded.indices), np.from_dlpack(split.offsets)
    return coded.dictionary.to_pylist(), uses.astype(np.int32), np.diff(offsets)
