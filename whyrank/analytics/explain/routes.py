"""Routes: all walks that share a sequence of channels, with their exact part of a score.

A walk u→…→v contributes (1 − d)·s(u)·Π d·α. Routes grow backward from the target, best first:
the routes that end in a given way contribute, in all, no more than its nodes' scores allow.
"""

import heapq
from collections.abc import Iterator
from itertools import count

import numpy as np

from whyrank.analytics.authority.subgraph import Subgraph
from whyrank.graph.arrays import Floats, Ints, row_entries

Route = tuple[int, ...]
# Nodes, and the weight with which each reaches the target along a route.
_Front = tuple[Ints, Floats]
# A graph of many edge types has more routes than can be tried. The rest go to the remainder.
MAX_EXPANSIONS = 5000


def strongest_routes(subgraph: Subgraph, most: int | None) -> list[tuple[Route, float]]:
    """Channel numbers from the base set to the target, with contributions, strongest first."""
    tie, expansions = count(), 0
    queue: list[tuple[float, int, Route, _Front | None]] = [(0, next(tie), (), _start(subgraph))]
    found: list[tuple[Route, float]] = []
    while queue and len(found) != most:
        bound, _, route, front = heapq.heappop(queue)
        if front is None:
            found.append((route, -bound))
            continue
        if (exact := _worth(front, subgraph.own)) > 0:
            heapq.heappush(queue, (-exact, next(tie), route, None))
        if len(route) != subgraph.radius and expansions < MAX_EXPANSIONS:
            expansions += 1
            for channel, earlier in _steps_back(subgraph, front):
                bound = -_worth(earlier, subgraph.ceilings)
                heapq.heappush(queue, (bound, next(tie), (channel, *route), earlier))
    return found


def contribution(subgraph: Subgraph, route: Route) -> float:
    front = _start(subgraph)
    for channel in reversed(route):
        steps = dict(_steps_back(subgraph, front))
        if channel not in steps:
            return 0.0
        front = steps[channel]
    return _worth(front, subgraph.own)


def _start(subgraph: Subgraph) -> _Front:
    return np.array([subgraph.target]), np.ones(1)


def _worth(front: _Front, values: Floats) -> float:
    return float((values[front[0]] * front[1]).sum())


def _steps_back(subgraph: Subgraph, front: _Front) -> Iterator[tuple[int, _Front]]:
    nodes, weights = front
    arcs = row_entries(subgraph.starts, nodes)
    arriving = subgraph.starts[nodes + 1] - subgraph.starts[nodes]
    carried, channels = (
        subgraph.weights[arcs] * np.repeat(weights, arriving),
        subgraph.channels[arcs],
    )
    for channel in np.flatnonzero(np.bincount(channels)).tolist():
        mine = channels == channel
        sums = np.bincount(subgraph.givers[arcs[mine]], carried[mine]).astype(np.float64)
        givers = np.flatnonzero(sums)
        yield channel, (givers, sums[givers])
