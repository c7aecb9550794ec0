"""The single paths that contribute most to a score, by A* search backward from the target.

Walks that visit a node twice tell a reader nothing new, so they are left to the remainder.
"""

import heapq
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from whyrank.analytics.explain.subgraph import Subgraph
from whyrank.graph.arrays import Floats

ArcPath = tuple[int, ...]
MAX_STEPS = 200_000


class _Option(NamedTuple):
    """A path's last arcs. `bound` is the most that a path ending in them can contribute."""

    bound: float
    arcs: ArcPath
    weight: float
    is_whole: bool


def strongest_paths(subgraph: Subgraph, most: int) -> list[tuple[ArcPath, float]]:
    """Arcs from the base set to the target, with contributions, strongest first."""
    best, tie = _best_walks_to(subgraph), count()
    queue: list[tuple[float, int, int, _Option, Iterator[_Option]]] = []

    def offer(options: Iterator[_Option]) -> None:
        # Only the best of a node's options waits in the queue; a hub has thousands.
        if option := next(options, None):
            heapq.heappush(queue, (-option.bound, -len(option.arcs), next(tie), option, options))

    offer(_options(subgraph, best, (), 1.0))
    found: list[tuple[ArcPath, float]] = []
    while queue and len(found) < most and next(tie) < MAX_STEPS:
        *_, option, others = heapq.heappop(queue)
        offer(others)
        if option.is_whole:
            found.append((option.arcs, option.bound))
        else:
            offer(_options(subgraph, best, option.arcs, option.weight))
    return found


def _options(
    subgraph: Subgraph, best: list[Floats], path: ArcPath, weight: float
) -> Iterator[_Option]:
    """The ways to go on from a path's first node, best first: start there, or one arc earlier."""
    visited = [*subgraph.givers[list(path)], subgraph.target]
    arcs = np.arange(subgraph.starts[visited[0]], subgraph.starts[visited[0] + 1])
    arcs = arcs[~np.isin(subgraph.givers[arcs], visited) & (len(path) != subgraph.radius)]
    left = len(best) if subgraph.radius is None else subgraph.radius - len(path) - 1
    weights = weight * subgraph.weights[arcs]
    onward = weights * best[min(left, len(best) - 1)][subgraph.givers[arcs]]
    bounds = np.r_[weight * subgraph.own[visited[0]] if path else subgraph.direct, onward]
    for at in np.argsort(-bounds, kind="stable")[: np.count_nonzero(bounds)]:
        if at == 0:
            yield _Option(float(bounds[0]), path, weight, is_whole=True)
        else:
            yield _Option(float(bounds[at]), (int(arcs[at - 1]), *path), weights[at - 1], False)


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
