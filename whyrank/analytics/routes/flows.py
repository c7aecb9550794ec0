"""The flow along each of many routes. Routes that begin alike share that work."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from whyrank.analytics.routes import kernels
from whyrank.analytics.routes.arcs import Arcs
from whyrank.analytics.shared.solver.vectors import LINE, zero_rows
from whyrank.graph.arrays import Ints, Singles
from whyrank.graph.arrays.indexing import places_in
from whyrank.graph.route_model import Route, Weighting
from whyrank.workers import stop_if_abandoned

LANES = LINE // 4
_AT_THE_START, _AT_THE_END = 0.5, 0.5  # The powers of the degrees of a walk's ends.


class Hop(NamedTuple):
    """One step of a route, under a weighting. `power` is applied to the flow before it."""

    channel: int
    giver: float
    receiver: float
    power: int


class Front(NamedTuple):
    """The places that a route has reached, in order, each with a flow from each start."""

    places: Ints
    flows: Singles


def hops_of(arcs: Arcs, route: Route, weighting: Weighting) -> tuple[Hop, ...]:
    early, late, sharpness = weighting
    steps = len(route)
    powers = [_AT_THE_START, *[early, *[late] * steps][: steps - 1], _AT_THE_END]
    raised = [*[1] * (steps - 1), sharpness]
    numbers = map(arcs.schema.channel_numbers.__getitem__, route)
    return tuple(map(Hop, numbers, powers, powers[1:], raised))


class Walker:
    """Scratch space for the walks from one start, or from up to 16. A thread needs its own."""

    def __init__(self, arcs: Arcs, *, is_wide: bool) -> None:
        self.arcs, self.is_wide = arcs, is_wide
        self._sums, self.totals = self.rows(arcs.node_count), self.rows(arcs.node_count)
        self._is_reached = np.zeros(arcs.node_count // 8 * 8 + 8, np.uint8)
        self._fronts: list[Front] = []

    def rows(self, count: int) -> Singles:
        """Zeros, for each start. Memory is taken only where they are written."""
        return zero_rows(count, np.float32) if self.is_wide else np.zeros(count, np.float32)

    def fronts(self, starts: Ints, walks: Sequence[tuple[Hop, ...]]) -> Iterator[tuple[int, Front]]:
        """The end of each walk that reaches a node, with its number. The next overwrites it."""
        places, lanes = np.unique(starts), np.arange(len(starts))
        flows = self.rows(len(places))
        by_lane(flows)[places.searchsorted(starts), lanes] = 1
        stack, last = [Front(places.astype(np.int32), flows)], tuple[Hop, ...]()
        for number in sorted(range(len(walks)), key=walks.__getitem__):
            stop_if_abandoned()
            walk, shared = walks[number], 0
            while shared < min(len(walk), len(stack) - 1) and walk[shared] == last[shared]:
                shared += 1
            del stack[shared + 1 :]
            while len(stack) <= len(walk) and len(stack[-1].places):
                stack.append(self._step(stack[-1], walk[len(stack) - 1], len(stack) - 1, starts))
            last = walk
            if len(stack[-1].places):
                yield number, stack[-1]

    def flows_at(
        self, walks: Sequence[tuple[Hop, ...]], starts: Ints, lanes: Ints, places: Ints
    ) -> Singles:
        """A row for each walk, and a column for each pair of a lane and a place."""
        table, order = np.zeros((len(walks), len(places)), np.float32), places.argsort()
        for number, front in self.fronts(starts, walks):
            found, is_reached = places_in(front.places, places[order])
            reached = order[is_reached]
            table[number, reached] = by_lane(front.flows)[found, lanes[reached]]
        return table

    def _step(self, front: Front, hop: Hop, depth: int, starts: Ints) -> Front:
        arcs, channel = self.arcs, self.arcs.schema.channels[hop.channel]
        if depth == len(self._fronts):
            most = max(end - first for first, end in arcs.spans.values())
            self._fronts.append(Front(np.empty(most, np.int32), self.rows(most)))
        places, flows = self._fronts[depth]
        given = front.flows
        for _ in range(1, hop.power):
            given = given * front.flows
        count = kernels.spread(
            arcs.first_runs, arcs.first_arcs, arcs.channels, arcs.neighbours, arcs.weights,
            hop.channel, arcs.opposite[hop.channel], arcs.scale(hop.giver),
            arcs.scale(hop.receiver), front.places, given, self._sums, self._is_reached,
            arcs.spans[channel.receiver], starts, places, flows,
        )  # fmt: skip
        return Front(places[:count], flows[:count])


def by_lane(rows: Singles) -> Singles:
    return rows if rows.ndim > 1 else rows[:, None]
