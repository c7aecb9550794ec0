"""Scores as a function of the rates, and the gradient of any loss on them.

A is linear in the rates, so one backward solve, y = ∂loss/∂r + d·Aᵀ·y, gives
∂loss/∂rate_t = d·yᵀ·A_t·r for every rate at once.
"""

import numpy as np

from whyrank.analytics.authority.arcs import arcs_of
from whyrank.analytics.feedback import kernels
from whyrank.graph.arrays import Floats, row_starts
from whyrank.graph.graph import Graph


class Sensitivity:
    """`bases` has a column per query. Each solve starts from the one before."""

    def __init__(self, graph: Graph, bases: Floats, damping: float, precision: float) -> None:
        self.arcs = arcs = arcs_of(graph)
        self.positions, self.places = graph.adjacency.positions, graph.adjacency.places
        self.damping, self.precision = damping, precision
        self.by_receiver = np.argsort(arcs.receivers, kind="stable")
        self.receiver_starts = row_starts(arcs.receivers, graph.node_count)
        self.givers_by_receiver = arcs.givers[self.by_receiver]
        self.own = np.ascontiguousarray((1 - damping) * bases[self.positions])
        self.r, self.y = np.zeros_like(self.own), np.zeros_like(self.own)
        self.rates = self.weights = np.zeros(0)

    def scores(self, rates: Floats) -> Floats:
        self.rates = rates
        self.weights = (self.damping * rates)[self.arcs.channels] * self.arcs.shares
        starts, givers = self.receiver_starts, self.givers_by_receiver
        weights = self.weights[self.by_receiver]
        kernels.relax(starts, givers, weights, self.r, self.own, self.precision, False)
        return self.r.take(self.places, axis=0)

    def gradient(self, by_score: Floats) -> Floats:
        """∂loss/∂rates, given ∂loss/∂scores at the rates last passed to `scores`."""
        arcs = self.arcs
        if not by_score.any():
            return np.zeros(len(self.rates))
        by_score = by_score.take(self.positions, axis=0)
        stop = 10 * self.precision  # A direction needs fewer digits than a loss.
        kernels.relax(arcs.starts, arcs.receivers, self.weights, self.y, by_score, stop, True)
        return self.damping * kernels.channel_products(
            arcs.givers, arcs.receivers, arcs.channels, arcs.shares, self.r, self.y, len(self.rates)
        )
