"""Scores as a function of the rates, and the gradient of any loss on them.

A is linear in the rates, so one backward solve, y = ∂loss/∂r + d·Aᵀ·y, gives
∂loss/∂rate_t = d·yᵀ·A_t·r for every rate at once.
"""

from typing import NamedTuple

import numpy as np

from whyrank.analytics.feedback import kernels
from whyrank.analytics.shared.arcs import arcs_of
from whyrank.analytics.shared.solver.batch_kernels import LANES
from whyrank.analytics.shared.solver.solving import THREADS
from whyrank.analytics.shared.solver.vectors import zero_rows
from whyrank.graph.arrays import Floats
from whyrank.graph.arrays.indexing import row_starts
from whyrank.graph.graph import Graph
from whyrank.workers import on_threads, stop_if_abandoned


class _Batch(NamedTuple):
    """Some of the queries, each in a lane, with nodes by place."""

    queries: slice
    size: int
    own: Floats
    r: Floats
    y: Floats


class Sensitivity:
    """`bases` has a row per query. Each solve starts from the one before."""

    def __init__(self, graph: Graph, bases: Floats, damping: float, precision: float) -> None:
        self.arcs = arcs = arcs_of(graph)
        self.positions, self.places = graph.adjacency.positions, graph.adjacency.places
        self.damping, self.precision = damping, precision
        self.by_receiver = np.argsort(arcs.receivers, kind="stable")
        self.receiver_starts = row_starts(arcs.receivers, graph.node_count)
        self.givers_by_receiver = arcs.givers[self.by_receiver]
        self.batches = []
        for first in range(0, len(bases), LANES):
            own, r, y = (zero_rows(graph.node_count) for _ in range(3))
            some = bases[(queries := slice(first, first + LANES))]
            own[:, : len(some)] = (1 - damping) * some.take(self.positions, axis=1).T
            self.batches.append(_Batch(queries, len(some), own, r, y))
        self.rates = self.weights = np.zeros(0)

    def scores(self, rates: Floats) -> Floats:
        """A row per query."""
        self.rates = rates
        self.weights = (self.damping * rates)[self.arcs.channels] * self.arcs.shares
        matrix = self.receiver_starts, self.givers_by_receiver, self.weights[self.by_receiver]

        def solved(batch: _Batch) -> Floats:
            while kernels.relax(*matrix, batch.r, batch.own, self.precision, False):
                stop_if_abandoned()
            return batch.r[:, : batch.size].T.take(self.places, axis=1)

        return np.concatenate(on_threads(solved, self.batches, THREADS))

    def gradient(self, by_score: Floats) -> Floats:
        """∂loss/∂rates, given ∂loss/∂scores at the rates last passed to `scores`."""
        arcs, stop = self.arcs, 10 * self.precision  # A direction needs fewer digits than a loss.

        def products(batch: _Batch) -> Floats:
            right_side = zero_rows(len(self.places))
            queries, nodes = (slopes := by_score[batch.queries]).nonzero()
            right_side[self.places[nodes], queries] = slopes[queries, nodes]
            batch.y[:, : batch.size][:, ~slopes.any(axis=1)] = 0  # It would never get there.
            matrix = arcs.starts, arcs.receivers, self.weights
            while kernels.relax(*matrix, batch.y, right_side, stop, True):
                stop_if_abandoned()
            ends = arcs.givers, arcs.receivers, arcs.channels, arcs.shares
            return kernels.channel_products(*ends, batch.r, batch.y, len(self.rates))

        return np.asarray(
            self.damping * np.sum(on_threads(products, self.batches, THREADS), axis=(0, 2))
        )
