"""The walks along one route between two nodes, and the share of the flow that each carries."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from whyrank.analytics.routes.arcs import Arcs
from whyrank.analytics.routes.flows import Hop
from whyrank.graph.arrays import Floats, Ints, Mask
from whyrank.graph.arrays.indexing import distinct, places_in, row_entries, row_starts


class Layer(NamedTuple):
    """The arcs of one step."""

    givers: Ints
    receivers: Ints
    factors: Floats  # A row for each weighting.

    def only(self, kept: Mask) -> "Layer":
        return Layer(self.givers[kept], self.receivers[kept], self.factors[:, kept])


class Walks:
    """The walks through some layers, whose ends become numbers among the `nodes` of their depth.

    A unit of flow at the end has a `worth` under each weighting. `amount` is that of all the walks.
    """

    def __init__(self, layers: Sequence[Layer], worth: Floats) -> None:
        self.nodes = [layers[0].givers[:1], *(distinct(layer.receivers) for layer in layers)]
        self.layers = [
            Layer(before.searchsorted(givers), after.searchsorted(receivers), factors)
            for (givers, receivers, factors), before, after in zip(
                layers, self.nodes, self.nodes[1:], strict=False
            )
        ]
        self._worth, self._arrived = worth, [np.ones((len(worth), 1))]
        for givers, receivers, factors in self.layers:
            self._arrived.append(_summed(receivers, self._arrived[-1][:, givers] * factors))
        self.amount = float(worth @ self._arrived[-1][:, 0])

    def onward(self, depth: int) -> Floats:
        """What a unit of flow is worth at each node so many steps from the start."""
        worth = self._worth[:, None]
        for givers, receivers, factors in reversed(self.layers[depth:]):
            worth = _summed(givers, factors * worth[:, receivers])
        return worth

    def through(self, depth: int) -> tuple[Ints, Floats]:
        """The nodes so many steps from the start, strongest first, with what passes each."""
        amounts = (self._arrived[depth] * self.onward(depth)).sum(axis=0)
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
            promise = (flows * onward[:, receivers[taken]]).sum(axis=0)
            kept = np.argsort(-promise, kind="stable")[:count]
            walks, flows = np.c_[walks[before[kept]], receivers[taken[kept]]], flows[:, kept]
        places = np.column_stack(list(map(np.take, self.nodes, walks.T)))
        return list(zip(places.tolist(), (self._worth @ flows).tolist(), strict=True))


def walks_between(
    arcs: Arcs, start: int, end: int, hops: Sequence[tuple[Hop, ...]], amounts: Floats
) -> Iterator[Walks]:
    """Splits what a route adds under each weighting among its walks, in proportion to their flows.

    A walk that reaches the end early, and then returns to it, counts for its steps up to there. So
    the walks come in groups, by their length.
    """
    found = _search(arcs, start, end, [hop.channel for hop in hops[0]])
    layers, flow = _weighted(arcs, _pruned(found, start, end), hops)
    whole = Walks(layers, amounts / flow)
    arrivals = [depth for depth, nodes in enumerate(whole.nodes) if end in nodes]
    if len(arrivals) == 1:
        yield whole
        return
    for depth in arrivals:
        early = [layer.only(layer.receivers != end) for layer in layers[: depth - 1]]
        if len((own := _pruned([*early, layers[depth - 1]], start, end))[0].givers):
            yield Walks(own, whole.onward(depth)[:, whole.nodes[depth].searchsorted(end)])


def _summed(nodes: Ints, rows: Floats) -> Floats:
    return np.array([np.bincount(nodes, row) for row in rows])


def _search(arcs: Arcs, start: int, end: int, channels: list[int]) -> list[Layer]:
    """Arcs with their weights. The search grows at the end with fewer arcs."""
    found: dict[int, Layer] = {}
    near, far, first, last = np.array([start]), np.array([end]), 0, len(channels) - 1
    while first <= last:
        is_forth = arcs.degrees[near].sum() <= arcs.degrees[far].sum()
        ours = near if is_forth else far
        channel = channels[first] if is_forth else arcs.opposite[channels[last]]
        rows, taken = arcs.leaving(ours, channel)
        others, weights = arcs.neighbours[taken].astype(np.int64), arcs.weights[None, taken]
        if is_forth:
            found[first] = Layer(ours[rows], others, weights.astype(float))
            near, first = distinct(others), first + 1
        else:
            found[last] = Layer(others, ours[rows], weights.astype(float))
            far, last = distinct(others), last - 1
    layers = (found[at] for at in sorted(found))
    return [each.only((each.receivers != start) & (each.factors[0] > 0)) for each in layers]


def _pruned(layers: list[Layer], start: int, end: int) -> list[Layer]:
    """The arcs that lie on a whole walk."""
    layers, reached = list(layers), np.array([start])
    for at, layer in enumerate(layers):
        layers[at] = layer.only(places_in(reached, layer.givers)[1])
        reached = distinct(layers[at].receivers)
    reached = np.array([end])
    for at, layer in reversed(list(enumerate(layers))):
        layers[at] = layer.only(places_in(reached, layer.receivers)[1])
        reached = distinct(layers[at].givers)
    return layers


def _weighted(
    arcs: Arcs, layers: list[Layer], hops: Sequence[tuple[Hop, ...]]
) -> tuple[list[Layer], Floats]:
    """What each arc passes on under each weighting, and the flow that arrives at the end."""
    found, nodes, flows = [], layers[0].givers[:1], np.ones((len(hops), 1))
    for layer, *own in zip(layers, *hops, strict=True):
        # Parallel edges are one step of one walk.
        cells, which = np.unique(
            layer.givers * arcs.node_count + layer.receivers, return_inverse=True
        )
        givers, receivers = np.divmod(cells, arcs.node_count)
        giver, receiver, power = np.array([hop[1:] for hop in own]).T[..., None]
        giving = arcs.totals[arcs.run_of(givers, own[0].channel)] ** -giver
        taking = arcs.totals[arcs.run_of(receivers, arcs.opposite[own[0].channel])] ** -receiver
        flows = flows[:, nodes.searchsorted(givers)]
        factors = np.bincount(which, layer.factors[0]) * giving * taking * flows ** (power - 1)
        found.append(Layer(givers, receivers, factors))
        nodes, numbers = np.unique(receivers, return_inverse=True)
        flows = _summed(numbers, flows * factors)
    return found, flows[:, 0]
