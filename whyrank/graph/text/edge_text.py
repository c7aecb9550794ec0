"""Words on relationships. They count for the nodes at both ends, apart from those nodes' text."""

from typing import NamedTuple

import numpy as np

from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.arrays.columns import Edges, Nodes
from whyrank.graph.arrays.strings import Strings
from whyrank.graph.text.index import Postings, TextIndex, saturated

# What an edge's words count for each of its ends, beside the node's own.
END_SHARE = 0.5


class EdgeText(NamedTuple):
    """`texts` indexes the edges' distinct texts, so its postings list texts and not nodes."""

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
