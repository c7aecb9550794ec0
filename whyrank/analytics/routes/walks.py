"""The walks along one route between two nodes, and the share of the flow that each carries."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from whyrank.analytics.routes.arcs import Arcs
from whyrank.analytics.routes.flows import Hop
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.arrays.indexing import distinct, places_in, row_entries, row_starts


class Layer(NamedTuple):
    """The arcs of one step. Their ends are numbers among the nodes before it, and after it."""

    givers: Ints
    receivers: Ints
    factors: Floats  # A row for each weighting.


class Walks:
    """`amounts` are what the route adds to a score under each weighting, whose `hops` are given.

    Each is split among the walks in proportion to their flows.
    """

    def __init__(
        self, arcs: Arcs, start: int, end: int, hops: Sequence[tuple[Hop, ...]], amounts: Floats
    ) -> None:
        steps = _steps(arcs, start, end, [hop.channel for hop in hops[0]])
        self.nodes = [np.array([start]), *(distinct(receivers) for _, receivers, _ in steps)]
        self.layers: list[Layer] = []
        self._arrived = [np.ones((len(hops), 1))]
        for at, (givers, receivers, weights) in enumerate(steps):
            channel, how = (
                hops[0][at].channel,
                np.array([each[at][1:] for each in hops]).T[..., None],
            )
            giving = arcs.totals[arcs.run_of(givers, channel)]
            taking = arcs.totals[arcs.run_of(receivers, arcs.opposite[channel])]
            givers, receivers = (
                self.nodes[at].searchsorted(givers),
                self.nodes[at + 1].searchsorted(receivers),
            )
            flows = self._arrived[-1][:, givers]
            factors = weights * giving ** -how[0] * taking ** -how[1] * flows ** (how[2] - 1)
            self.layers.append(Layer(givers, receivers, factors))
            self._arrived.append(_summed(receivers, flows * factors))
        self._worth = amounts / self._arrived[-1][:, 0]  # Of a unit of flow.

    def through(self, depth: int) -> tuple[Ints, Floats]:
        """The nodes so many steps from the start, strongest first, with what passes each."""
        onward = self._worth[:, None]
        for givers, receivers, factors in reversed(self.layers[depth:]):
            onward = _summed(givers, factors * onward[:, receivers])
        amounts = (self._arrived[depth] * onward).sum(axis=0)
        order = np.argsort(-amounts, kind="stable")
        return self.nodes[depth][order], amounts[order]

    def strongest(self, count: int) -> list[tuple[list[int], float]]:
        """Walks, with their amounts. Each step keeps those that could still be strongest."""
        best = [self._worth[:, None]]
        for givers, receivers, factors in reversed(self.layers):
            most = np.zeros((givers.max() + 1, len(factors)))
            np.maximum.at(most, givers, (factors * best[0][:, receivers]).T)
            best.insert(0, most.T)
        walks, flows = np.zeros((1, 1), np.int64), self._arrived[0]
        for (givers, receivers, factors), onward in zip(self.layers, best[1:], strict=True):
            order, starts = np.argsort(givers, kind="stable"), row_starts(givers, givers.max() + 1)
            taken = order[row_entries(starts, walks[:, -1])]
            before = np.repeat(np.arange(len(walks)), np.diff(starts)[walks[:, -1]])
            flows = flows[:, before] * factors[:, taken]
            kept = np.argsort(-(flows * onward[:, receivers[taken]]).sum(axis=0), kind="stable")[
                :count
            ]
            walks, flows = np.c_[walks[before[kept]], receivers[taken[kept]]], flows[:, kept]
        places = np.array(
            [nodes[column] for nodes, column in zip(self.nodes, walks.T, strict=True)]
        )
        return list(zip(places.T.tolist(), (self._worth @ flows).tolist(), strict=True))


def _summed(nodes: Ints, rows: Floats) -> Floats:
    return np.array([np.bincount(nodes, row) for row in rows])


def _steps(
    arcs: Arcs, start: int, end: int, channels: list[int]
) -> list[tuple[Ints, Ints, Floats]]:
    """Each step's givers, receivers and weights. The search grows at the end with fewer arcs."""
    found: dict[int, tuple[Ints, Ints, Floats]] = {}
    near, far, first, last = np.array([start]), np.array([end]), 0, len(channels) - 1
    while first <= last:
        is_forth = arcs.degrees[near].sum() <= arcs.degrees[far].sum()
        ours, channel = (
            (near, channels[first]) if is_forth else (far, arcs.opposite[channels[last]])
        )
        rows, _, taken = arcs.leaving(ours, channel)
        others, weights = arcs.neighbours[taken].astype(np.int64), arcs.weights[taken].astype(float)
        if is_forth:
            found[first], near, first = (ours[rows], others, weights), distinct(others), first + 1
        else:
            found[last], far, last = (others, ours[rows], weights), distinct(others), last - 1
    steps, reached = [found[at] for at in sorted(found)], np.array([start])
    for at, (givers, receivers, weights) in enumerate(steps):
        kept = places_in(reached, givers)[1] & (receivers != start) & (weights > 0)
        steps[at], reached = (
            (givers[kept], receivers[kept], weights[kept]),
            distinct(receivers[kept]),
        )
    reached = np.array([end])
    for at, (givers, receivers, weights) in reversed(list(enumerate(steps))):
        kept = places_in(reached, receivers)[1]
        # Parallel edges are one step of one walk.
        cells, which = np.unique(
            givers[kept] * arcs.node_count + receivers[kept], return_inverse=True
        )
        steps[at] = (
            *np.divmod(cells, arcs.node_count),
            np.bincount(which, weights[kept]).astype(float),
        )
        reached = distinct(givers[kept])
    return steps
