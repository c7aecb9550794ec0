"""Algorithm 1 on a large graph, with no whole search from any pick.

A search that is cut short bounds a pick's distances from above, and so the gains too. Only the
nodes whose bound could win get their exact distances. The list is the same as `greedy.picks`'s.
"""

import math
from collections.abc import Iterator

import numpy as np

from whyrank.analytics.diverse import dijkstra, greedy
from whyrank.analytics.diverse.network import Network
from whyrank.compiled import kernel
from whyrank.graph.arrays import Floats, Ints

# A ball is grown over this part of the arcs, and over at least this many.
BALL_SHARE, BALL_ARCS = 0.05, 100_000
_FIRST_BATCH = 64


class Ball:
    """`lengths` from a node, by place: exact below `radius` and where asked, or else too long."""

    def __init__(self, network: Network, position: int) -> None:
        self.network, arcs = network, network.adjacency
        budget = max(int(BALL_SHARE * len(arcs.neighbours)), BALL_ARCS)
        self.lengths, _, self.radius = dijkstra.grow(
            arcs, network.lengths, int(arcs.places[position]), budget
        )

    def exact(self, places: Ints, scratch: Floats) -> Floats:
        if self.radius < np.inf:
            network = self.network.adjacency, self.network.lengths
            dijkstra.meet(*network, self.lengths, self.radius, places.astype(np.int64), scratch)
        return self.lengths[places]


def lengths_between(network: Network, source: int, targets: Ints) -> Floats:
    places = network.adjacency.places
    return Ball(network, source).exact(places[targets], np.full(len(places), np.inf))


def picks(
    network: Network,
    gains: Floats,
    repulsion: float,
    landmarks: list[Floats],
    first_tie_break: Floats | None,
) -> Iterator[tuple[int, float]]:
    """`landmarks` are whole rows of distances. The way round by one of them is a bound too."""
    positions, places = network.adjacency.positions, network.adjacency.places
    landmarks = [lengths[positions] for lengths in landmarks]
    ceilings, scratch = gains[positions], np.full(len(gains), np.inf)
    # How many of the balls are exact at each node.
    balls, known = list[Ball](), np.zeros(len(gains), np.int32)

    def settle(nodes: Ints) -> None:
        for number, ball in enumerate(balls):
            open_ = nodes[known[nodes] <= number]
            before, after = ball.lengths[open_], ball.exact(open_, scratch)
            change = greedy.log_unlikeness(after) - greedy.log_unlikeness(before)
            ceilings[open_] += repulsion * change
        known[nodes] = len(balls)

    while True:
        batch = _FIRST_BATCH
        while True:
            best = ceilings.max(initial=-np.inf, where=known == len(balls))
            rivals = np.flatnonzero((ceilings >= best - greedy.TIE) & (ceilings > -np.inf))
            if not len(unsure := rivals[known[rivals] < len(balls)]):
                break
            if len(unsure) > batch:
                unsure = unsure[np.argpartition(-ceilings[unsure], batch)[:batch]]
            settle(unsure)
            batch *= 4
        if not len(rivals):
            return
        pick = greedy.winner(np.sort(positions[rivals]), first_tie_break)
        place, first_tie_break = places[pick], None
        yield pick, float(ceilings[place])
        ceilings[place] = -np.inf
        if repulsion:
            balls.append(ball := Ball(network, pick))
            for lengths in landmarks:
                np.minimum(ball.lengths, lengths + lengths[place], out=ball.lengths)
            _repel(ceilings, ball.lengths, repulsion)


@kernel
def _repel(gains: Floats, lengths: Floats, repulsion: float) -> None:
    for node in range(len(gains)):
        length = lengths[node]
        if length == 0:
            gains[node] = -np.inf
        elif length < 1:
            gains[node] += repulsion * math.log(-math.expm1(-length))
        else:
            gains[node] += repulsion * math.log1p(-math.exp(-length))
