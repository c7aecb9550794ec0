"""The paper's reformulations, from the undamped flows in the marked nodes' subgraphs."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from whyrank.analytics.explain.feed import Feeds
from whyrank.analytics.explain.subgraph import Subgraph
from whyrank.analytics.search.result import SearchResult
from whyrank.graph.arrays import Floats
from whyrank.graph.arrays.indexing import largest
from whyrank.graph.rates import Rates
from whyrank.graph.text import tokens

COMBINE: dict[str, Callable[..., Floats]] = {
    "sum": np.sum,
    "min": np.min,
    "max": np.max,
    "mean": np.mean,
}


class Vote(NamedTuple):
    """To mark a node is to vote for its explaining subgraph."""

    subgraph: Subgraph
    flows: Floats


def votes(result: SearchResult, relevant: Iterable[int], radius: int | None) -> list[Vote]:
    subgraphs = [Feeds(result, node).subgraph(radius) for node in relevant]
    return [Vote(part, part.flows(part.reach(damped=False))) for part in subgraphs]


def adjusted_rates(rates: Rates, votes: list[Vote], adjustment: float, combine: str) -> Rates:
    """Equations 13 and 15: raise each rate by the flow along it, then scale all to fit."""
    by_channel = [np.bincount(vote.subgraph.channels, vote.flows, len(rates)) for vote in votes]
    flows = COMBINE[combine](by_channel, axis=0)
    if not (flows.any() and adjustment):
        return rates
    raised = (1 + adjustment * flows / flows.max()) * rates.as_array()
    # A wide type keeps within the sum that it had.
    totals = np.bincount(rates.schema.givers, raised, len(rates.totals))
    return Rates(rates.schema, np.minimum(raised / (totals / np.maximum(rates.totals, 1)).max(), 1))


def expanded_query(
    result: SearchResult,
    votes: list[Vote],
    decay: float,
    expansion: float,
    terms: int,
    combine: str,
) -> dict[str, float]:
    """Equations 11, 12 and 14: add the words of the nodes that carry the flow."""
    index, query = result.graph.text_index, dict(result.base.keywords)
    if not (len(index.terms) and expansion and terms):
        return query
    by_node = (_node_weights(result, vote, decay) for vote in votes)
    by_term = [np.add.reduceat(weights[index.nodes], index.starts[:-1]) for weights in by_node]
    weights = COMBINE[combine](by_term, axis=0)
    candidates = largest(weights, terms + len(tokens.STOP_WORDS)).tolist()
    best = [term for term in candidates if index.spellings[term] not in tokens.STOP_WORDS][:terms]
    average = sum(query.values()) / len(query) if query else 1.0
    known = {index.find(word): word for word in query}
    for term in best:
        word = known.get(term, index.spellings[term])
        added = expansion * average * weights[term] / weights[best[0]]
        query[word] = query.get(word, 0) + float(added)
    return query


def _node_weights(result: SearchResult, vote: Vote, decay: float) -> Floats:
    subgraph, flows = vote
    outflow = np.bincount(subgraph.givers, flows, len(subgraph.nodes)).astype(np.float64)
    # A node that only matches has no inflow, yet its own words are what was marked.
    inflow = flows[subgraph.receivers == subgraph.target].sum() or subgraph.direct
    outflow[subgraph.target] = subgraph.damping * inflow
    weights = decay ** subgraph.hops.astype(np.float64) * outflow
    return np.bincount(subgraph.nodes, weights, result.graph.node_count).astype(np.float64)
