"""The authority transfer graph as plain arrays, for code that is not a kernel on the adjacency."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from whyrank.analytics.shared.solver.flow import transfer_arcs
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.graph import Graph


@dataclass(frozen=True, eq=False)
class Arcs:
    """Arcs by giver, in CSR form, with nodes numbered by place.

    A giver's shares in one channel sum to 1, or to less where it would pass on too much.
    """

    starts: Ints
    givers: Ints
    receivers: Ints
    channels: Ints
    shares: Floats


def arcs_of(graph: Graph) -> Arcs:
    """Built anew each time, as it is several times the size of the adjacency."""
    adjacency = transfer_arcs(graph)
    starts, run_sizes = adjacency.arc_starts(), np.diff(adjacency.first_arcs)
    shares = np.repeat(1 / np.where(adjacency.totals > 0, adjacency.totals, np.inf), run_sizes)
    if len(adjacency.codes):
        shares *= adjacency.probabilities[adjacency.codes]
    givers = np.repeat(np.arange(graph.node_count, dtype=np.int32), np.diff(starts))
    receivers = adjacency.neighbours.astype(np.int32)
    channels = np.repeat(adjacency.channels.astype(np.int32), run_sizes)
    return Arcs(starts, givers, receivers, channels, shares)


def flow_matrix(graph: Graph, damping: float) -> Any:
    """d·A as a SciPy CSR array, in the graph's order."""
    from scipy import sparse

    arcs, positions = arcs_of(graph), graph.adjacency.positions.astype(np.int32)
    weights = damping * graph.rates.as_array()[arcs.channels] * arcs.shares
    ends = positions[arcs.receivers[weights > 0]], positions[arcs.givers[weights > 0]]
    return sparse.csr_array((weights[weights > 0], ends), (graph.node_count, graph.node_count))
