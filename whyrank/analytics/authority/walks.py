"""The single walks that contribute most to a score, by A* search backward from the target."""

import heapq

import numpy as np

from whyrank.analytics.authority.subgraph import Subgraph
from whyrank.graph.arrays import Floats, largest

Walk = tuple[int, ...]


def strongest_walks(subgraph: Subgraph, most: int) -> list[tuple[Walk, float]]:
    """Arcs from the base set to the target, with contributions, strongest first."""
    best = _best_walks_to(subgraph)
    # Among equal bounds, finished walks come first and then longer ones, so ties do not fan out.
    queue: list[tuple[float, bool, int, Walk, float]] = [(0.0, True, 0, (), 1.0)]
    found: list[tuple[Walk, float]] = []
    while queue and len(found) < most:
        bound, is_open, _, walk, weight = heapq.heappop(queue)
        if not is_open:
            found.append((walk, -bound))
            continue
        node = subgraph.givers[walk[0]] if walk else subgraph.target
        if subgraph.own[node] > 0:
            heapq.heappush(queue, (-float(weight * subgraph.own[node]), False, 0, walk, weight))
        if len(walk) == subgraph.radius:
            continue
        left = len(best) if subgraph.radius is None else subgraph.radius - len(walk) - 1
        arcs = np.arange(subgraph.starts[node], subgraph.starts[node + 1])
        weights = weight * subgraph.weights[arcs]
        bounds = weights * best[min(left, len(best) - 1)][subgraph.givers[arcs]]
        for at in largest(bounds, most).tolist():
            longer = (int(arcs[at]), *walk)
            heapq.heappush(queue, (-bounds[at], True, -len(longer), longer, weights[at]))
    return found


def _best_walks_to(subgraph: Subgraph) -> list[Floats]:
    """Entry n holds, for each node, the best contribution of a walk of at most n arcs to it."""
    best = [subgraph.own]
    while subgraph.radius is None or len(best) < subgraph.radius:
        longer = best[-1].copy()
        np.maximum.at(longer, subgraph.receivers, subgraph.weights * best[-1][subgraph.givers])
        if np.array_equal(longer, best[-1]):
            break
        best.append(longer)
    return best
