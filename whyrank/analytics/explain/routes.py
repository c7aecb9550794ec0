"""Routes: all walks that share a sequence of channels, with their exact part of a score.

A walk u→…→v contributes (1 − d)·s(u)·Π d·α. Routes grow backward from the target, best first:
the routes that end in a given way contribute, in all, no more than its nodes' scores allow.
"""

import heapq
from collections.abc import Iterator
from itertools import count

import numpy as np

from whyrank.analytics.explain.subgraph import Subgraph
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.arrays.indexing import row_entries

Route = tuple[int, ...]
# Nodes, and the weight with which each reaches the target along a route.
_Front = tuple[Ints, Floats]
# A graph of many edge types has more routes than can be tried. The rest go to the remainder.
MAX_EXPANSIONS = 5000


class Routes:
    """The routes to one target. The parts of a query share the steps back that are taken."""

    def __init__(self, subgraph: Subgraph) -> None:
        self._subgraph = subgraph
        self._fronts: dict[Route, _Front] = {(): (np.array([subgraph.target]), np.ones(1))}
        self._longer: dict[Route, list[Route]] = {}

    def strongest(self, fed: Subgraph, most: int | None) -> list[tuple[Route, float]]:
        """Channel numbers from `fed`'s base set to the target, with contributions, best first."""
        tie, expansions, flows = count(), 0, fed.own.any()
        queue: list[tuple[float, int, Route, bool]] = [(0, next(tie), (), False)]
        found: list[tuple[Route, float]] = []
        while queue and len(found) != most:
            bound, _, route, is_whole = heapq.heappop(queue)
            if is_whole:
                found.append((route, -bound))
                continue
            if (exact := self.contribution(fed, route)) > 0:
                heapq.heappush(queue, (-exact, next(tie), route, True))
            if flows and len(route) != fed.radius and expansions < MAX_EXPANSIONS:
                expansions += 1
                for longer in self._extended(route):
                    if bound := -_worth(self._fronts[longer], fed.ceilings):
                        heapq.heappush(queue, (bound, next(tie), longer, False))
        return found

    def contribution(self, fed: Subgraph, route: Route) -> float:
        for at in reversed(range(len(route))):
            if route[at:] not in self._extended(route[at + 1 :]):
                return 0.0
        return _worth(self._fronts[route], fed.own) if route else fed.direct

    def _extended(self, route: Route) -> list[Route]:
        if route not in self._longer:
            steps = _steps_back(self._subgraph, self._fronts[route])
            fronts = {(channel, *route): front for channel, front in steps}
            self._fronts |= fronts
            self._longer[route] = list(fronts)
        return self._longer[route]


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
