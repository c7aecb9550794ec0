"""Diverse search: among the best results, pick by r(v) · Π (1 − s(w, v)) over the picks so far."""

from itertools import islice

import numpy as np

from whyrank.analytics.diverse import greedy, lazy
from whyrank.analytics.shared.network import network_of
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.arrays.indexing import largest
from whyrank.graph.graph import Graph


def pool_size(picks: int) -> int:
    """Picks come from so many of the best results."""
    return max(100, 10 * picks)


def spread_out(graph: Graph, scores: Floats, count: int, repulsion: float, pinned: Ints) -> Ints:
    """Those of the `pinned` nodes that have a score are picked first, in their order."""
    pinned = pinned[scores[pinned] > 0][:count]
    pool, network = largest(scores, pool_size(count)), network_of(graph)
    pool = np.concatenate([pinned, pool[~np.isin(pool, pinned)]])
    penalty = greedy.penalty_of(lambda at: lazy.lengths_between(network, pool[at], pool), repulsion)
    gains = np.log(scores[pool]) + sum(map(penalty, range(len(pinned))))
    picks = islice(greedy.picks(gains, penalty), count - len(pinned))
    return pool[[*range(len(pinned)), *(at for at, _ in picks)]]
