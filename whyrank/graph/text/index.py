"""A positional inverted index over the nodes' text, and BM25 (Robertson and Walker, 1994)."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.arrays.columns import Edges, Nodes
from whyrank.graph.arrays.indexing import places_in, row_starts
from whyrank.graph.arrays.strings import Strings
from whyrank.graph.text import tokens
from whyrank.graph.text.names import NameIndex
from whyrank.graph.text.occurrences import Occurrences, occurrences_in

K1 = 1.2
B = 0.75
# The bits of a posting's mark: how the node holds the term, at least once.
IN_NAME, IN_CAPITALS = 1, 2
# What an edge's words count for each of its ends, beside the node's own.
END_SHARE = 0.5
# Fewer letters begin too many words.
_HALF_A_WORD = 3


class Postings(NamedTuple):
    """The nodes that hold a term or a phrase, in order, with how often and how."""

    nodes: Ints
    frequencies: Ints
    marks: Ints

    def where(self, kept: Any) -> "Postings":
        return Postings(*(column[kept] for column in self))


@dataclass(frozen=True, eq=False)
class TextIndex:
    """Sorted terms, and for each its postings and its positions, in CSR form."""

    terms: Strings
    spellings: Strings  # The most frequent word behind each term, to show to people.
    starts: Ints
    nodes: Ints
    frequencies: Ints
    marks: Ints
    position_starts: Ints
    positions: Ints
    lengths: Ints  # Of each node's text, in words.
    names: NameIndex

    @classmethod
    def of(cls, nodes: Nodes) -> Self:
        pairs = zip(nodes.names, nodes.descriptions, strict=True)
        found = occurrences_in(Strings.of(_lines(*pair) for pair in pairs))
        spellings, stems = Strings.of(found.words), Strings.of(found.terms)
        term_of_word, uses = stems.ranks(), np.bincount(found.uses, minlength=len(spellings))
        by_use = np.lexsort((spellings.ranks(), uses, term_of_word))
        most_used = by_use[np.cumsum(np.bincount(term_of_word)) - 1]

        terms, positions, marks = _by_term(found, term_of_word)
        text_sizes = np.diff(found.text_starts)
        owners = np.repeat(np.arange(len(text_sizes), dtype=np.int32), text_sizes)[positions]
        opens = np.ones(len(terms), bool)
        opens[1:] = (terms[1:] != terms[:-1]) | (owners[1:] != owners[:-1])
        firsts = np.flatnonzero(opens)
        return cls(
            terms=stems.picked(most_used),
            spellings=spellings.picked(most_used),
            starts=row_starts(terms[firsts], len(most_used)),
            nodes=owners[firsts],
            frequencies=np.diff(firsts, append=len(terms)).astype(np.int32),
            marks=np.bitwise_or.reduceat(marks, firsts),
            position_starts=row_starts(terms, len(most_used)),
            positions=positions,
            lengths=found.lengths,
            names=NameIndex.of(nodes, found),
        )

    @cached_property
    def mean_length(self) -> float:
        return float(self.lengths.sum() / max(len(self.lengths), 1)) or 1.0

    @cached_property
    def _vocabulary(self) -> list[str]:
        return list(self.spellings)

    @cached_property
    def _alphabet(self) -> list[int]:
        return sorted(range(len(self._vocabulary)), key=self._vocabulary.__getitem__)

    def find(self, word: str) -> int | None:
        """The number of a word's term."""
        return self.terms.find(tokens.term(word))

    def postings(self, term: int) -> Postings:
        span = slice(self.starts[term], self.starts[term + 1])
        return Postings(self.nodes[span], self.frequencies[span], self.marks[span])

    def phrase(self, terms: Sequence[int], offsets: Sequence[int]) -> Postings:
        """The nodes that hold the terms at these distances. The marks are the rarest term's."""
        starts = self.position_starts
        places = [self.positions[starts[term] : starts[term + 1]] for term in terms]
        rarest, *others = sorted(range(len(terms)), key=lambda at: len(places[at]))
        anchors, kept = places[rarest], np.arange(len(places[rarest]))
        for other in others:
            wanted = anchors[kept] + (offsets[other] - offsets[rarest])
            kept = kept[places_in(places[other], wanted)[1]]
        postings = self.postings(terms[rarest])
        if not len(kept):
            return postings.where(kept)
        counts = np.bincount(postings.frequencies.cumsum().searchsorted(kept, "right"))
        held = counts.nonzero()[0]
        return Postings(postings.nodes[held], counts[held], postings.marks[held])

    def near_words(self, word: str, most: int = 3) -> list[str]:
        """Words within a typo or two, or that begin with it: the closest, then the commonest."""
        from rapidfuzz import distance, process

        near = process.extract(
            word,
            self._vocabulary,
            scorer=distance.OSA.distance,
            score_cutoff=1 if len(word) < 5 else 2,
            limit=None,
        )
        typos, spelled = {term: count for _, count, term in near}, self._vocabulary.__getitem__
        if len(word) >= _HALF_A_WORD:
            ends = (bisect_left(self._alphabet, w, key=spelled) for w in (word, word + "\uffff"))
            typos |= dict.fromkeys(self._alphabet[slice(*ends)], 1)
        node_counts = np.diff(self.starts)
        best = sorted(typos, key=lambda term: (typos[term], -node_counts[term], term))
        return list(map(spelled, best[:most]))


class EdgeText(NamedTuple):
    """Words on edges. They count for the nodes at both ends, apart from those nodes' text.

    `texts` indexes the edges' distinct texts, so its postings list texts and not nodes.
    """

    edges: Edges
    texts: TextIndex

    def holding(self, found: Postings) -> tuple[Ints, Floats]:
        """The edges with one of these texts, and BM25's weight of the match in each."""
        by_text, lengths = np.zeros(len(self.edges.texts)), self.texts.lengths
        mean_length = lengths.sum() / max(np.count_nonzero(lengths), 1)
        by_text[found.nodes] = saturated(found.frequencies, lengths[found.nodes] / mean_length)
        strengths = by_text[self.edges.text_codes]
        return (edges := np.flatnonzero(strengths)), strengths[edges]

    def at_ends(self, found: Postings) -> tuple[Ints, Floats]:
        """The ends of those edges, in order. Many edges count as repeats of a word do."""
        edges, strengths = self.holding(found)
        ends = np.r_[self.edges.sources[edges], self.edges.targets[edges]]
        nodes, owners = np.unique(ends, return_inverse=True)
        return nodes, END_SHARE * saturated(np.bincount(owners, np.tile(strengths, 2)), 1.0)


def index_of(texts: Strings) -> TextIndex:
    blank = Strings.blank(len(texts))
    return TextIndex.of(Nodes(blank, blank, texts, blank, np.zeros(len(texts), np.int32)))


def idf(node_count: int, matches: int) -> float:
    # The 1 keeps it positive for words in more than half of the nodes.
    return math.log(1 + (node_count - matches + 0.5) / (matches + 0.5))


def saturated(frequency: Any, relative_length: Any) -> Any:
    """BM25's weight of a term in a text."""
    return (K1 + 1) * frequency / (K1 * (1 - B + B * relative_length) + frequency)


def _lines(name: str, description: str) -> str:
    return name.replace("\n", " ") + (f"\n{description}\n" if description else "\n")


def _by_term(found: Occurrences, term_of_word: Ints) -> tuple[Ints, Ints, Ints]:
    """Each occurrence's term, position and mark. Sorting packed values is quicker than argsort."""
    # With room to add a phrase's offset to the last position.
    bits = (2 * int(found.text_starts[-1])).bit_length()
    keys = term_of_word.astype(np.int64)[found.uses] << bits
    keys |= found.positions
    keys <<= 2
    keys |= np.uint8(IN_NAME) * found.in_first_line | np.uint8(IN_CAPITALS) * found.in_capitals
    keys.sort()
    marks = (keys & 3).astype(np.uint8)
    keys >>= 2
    positions: Ints = (keys & ((1 << bits) - 1)).astype(np.int32 if bits < 32 else np.int64)
    return (keys >> bits).astype(np.int32), positions, marks
