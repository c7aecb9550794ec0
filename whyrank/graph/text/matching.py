"""How well each node's text matches a part of a query."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.arrays.indexing import distinct, merged_runs, places_in
from whyrank.graph.text.corpus import IndexedCorpus
from whyrank.graph.text.index import IN_NAME
from whyrank.graph.text.parts import Keyword, Part

# What a keyword gains, beside its weight of about 1, where it stands in a node's name.
NAME_WEIGHT = 0.3


class Matches(NamedTuple):
    """The nodes that hold a keyword, in order, and the strength of each one's match.

    For each keyword, `by_keyword` has its nodes' places in `nodes`, and its part of their strength.
    """

    nodes: Ints
    strengths: Floats
    by_keyword: Sequence[tuple[Ints, Floats]]


def matches(part: Part, corpus: IndexedCorpus) -> Matches:
    """BM25. Where the part is sharpened, names, pairs of words and spelled names add to it."""
    holders = [corpus.postings(keyword.pattern).nodes for keyword in part.keywords]
    weights = [_weights(keyword, corpus, part.is_sharpened) for keyword in part.keywords]
    if len(holders) == 1:
        nodes, places = holders[0], [np.arange(len(holders[0]))]
    else:
        nodes, owners = merged_runs(np.concatenate(holders))
        places = np.split(owners, np.cumsum([len(found) for found in holders])[:-1])
    strengths = np.bincount(np.concatenate(places), np.concatenate(weights), len(nodes)).astype(
        np.float64
    )
    by_keyword = [(at, weight / strengths[at]) for at, weight in zip(places, weights, strict=True)]
    for bonus in part.bonuses:
        at, is_held = places_in(nodes, corpus.postings(bonus.pattern).nodes)
        strengths[at] += _weights(bonus, corpus, False)[is_held]
    return Matches(nodes, strengths, by_keyword)


def named_in(part: Part, corpus: IndexedCorpus, excluded: Ints) -> tuple[Ints, Floats]:
    """The part's nodes, in order, and their weights.

    Namesakes weigh the square of their edges: the better known then gives more along each edge.
    """
    edges = {at: node.edges for node in part.nodes if (at := corpus.position(node.id)) is not None}
    nodes = np.array(sorted(edges), np.int32)
    nodes = nodes[~places_in(excluded, nodes)[1]] if len(excluded) else nodes
    return nodes, np.array([(1.0 + edges[at]) ** 2 for at in nodes.tolist()])


def excluded_by(keywords: Sequence[Keyword], corpus: IndexedCorpus) -> Ints:
    """The nodes that hold any of them, in order."""
    held = [corpus.postings(keyword.pattern).nodes for keyword in keywords]
    return distinct(np.concatenate(held)) if held else np.zeros(0, np.int32)


def _weights(keyword: Keyword, corpus: IndexedCorpus, favours_names: bool) -> Floats:
    in_node = corpus.saturations(keyword.pattern)
    if favours_names:
        in_node += NAME_WEIGHT * (corpus.postings(keyword.pattern).marks & IN_NAME)
    return keyword.weight * keyword.idf * in_node
