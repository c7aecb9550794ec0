"""How like some marked nodes the others are, by their text and by their links."""

from collections import Counter

import numpy as np

from whyrank.analytics.search import formulas
from whyrank.analytics.search.base_set import NOBODY, Weighted, summed, text_lengths
from whyrank.analytics.shared.solver import kernels
from whyrank.analytics.shared.solver.flow import Flow
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.arrays.indexing import largest, places_in
from whyrank.graph.graph import Graph
from whyrank.graph.text import tokens
from whyrank.graph.text.index import idf, saturated

# A marked node is searched for by so many of its most telling words.
TELLING_WORDS = 30
# A match of half the best one's strength is an eighth as like it.
SHARPNESS = 3
# A match is not wholly like a node unless it has this part of the node's match with itself.
CLOSE_MATCH = 0.2
_STOP_TERMS = frozenset(map(tokens.term, tokens.PROSE_STOP_WORDS))


def by_text(graph: Graph, node: int, marked: Ints) -> Weighted:
    """The nodes of its type, from 0 to 1: BM25, with its text as the query. None is `marked`."""
    index, types, matches = graph.text_index, graph.nodes.types, []
    for term, weight in _telling_terms(graph, node):
        holders, frequencies, _ = index.postings(term)
        lengths = index.lengths[holders] / index.mean_length
        matches.append(Weighted(holders, weight * saturated(frequencies, lengths)))
    if not matches:
        return NOBODY
    nodes, strengths = whole = summed(matches)
    is_candidate = types[nodes] == types[node]
    is_candidate[places_in(nodes, marked)[0]] = False
    nodes, strengths = nodes[is_candidate], strengths[is_candidate]
    best = strengths.max(initial=CLOSE_MATCH * whole.at(node))
    return Weighted(nodes, (strengths / best) ** SHARPNESS)


def by_links(flow: Flow, nodes: Ints) -> Floats:
    """For every node, the authority that reaches it from these in one or two steps."""
    start, first, both = np.zeros((3, flow.node_count))
    start[flow.arcs.places[nodes]] = 1
    kernels.receive(flow.arcs, flow.rates, flow.weights, start, first)
    kernels.receive(flow.arcs, flow.rates, flow.weights, start + first, both)
    return both.take(flow.arcs.places)


def trust_in_text(graph: Graph, nodes: Ints) -> Floats:
    """From 0 to 1. Two people or films that share a word of their names are not alike."""
    lengths = text_lengths(graph)[graph.nodes.types[nodes]]
    return np.minimum(lengths / formulas.SHORTEST_TEXT, 1) ** 2


def trust_in_links(graph: Graph, nodes: Ints) -> Floats:
    """From 0 to 1. As in a search, links count the more, the less the text says."""
    lengths = text_lengths(graph)[graph.nodes.types[nodes]]
    return formulas.SHORTEST_TEXT / np.maximum(lengths, formulas.SHORTEST_TEXT)


def _telling_terms(graph: Graph, node: int) -> list[tuple[int, float]]:
    index, nodes = graph.text_index, graph.nodes
    counts = Counter(tokens.terms_of(f"{nodes.names[node]}\n{nodes.descriptions[node]}"))
    length, terms, weights = index.lengths[node] / index.mean_length, [], []
    for spelled, count in counts.items():
        if spelled not in _STOP_TERMS and (term := index.terms.find(spelled)) is not None:
            holders = int(index.starts[term + 1] - index.starts[term])
            terms.append(term)
            weights.append(saturated(count, length) * idf(graph.node_count, holders))
    return [(terms[at], weights[at]) for at in largest(np.array(weights), TELLING_WORDS).tolist()]
