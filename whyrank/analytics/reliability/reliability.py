"""Network reliability: the probability that nodes are connected at all, by Monte Carlo."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from whyrank import progress
from whyrank.analytics.shared import worlds
from whyrank.analytics.shared.network import Network, network_of, query_positions
from whyrank.errors import Remedy, UsageError
from whyrank.graph.arrays import Floats, Ints, Mask
from whyrank.graph.graph import Graph

SAMPLES = 10_000
_Z = 1.959964  # For 95% confidence.
_EDGES_AT_ONCE = 30_000_000
_MOST_LABELS = 500_000_000


class Reliability(NamedTuple):
    """An estimate, with Wilson's 95% confidence interval."""

    estimate: float
    low: float
    high: float
    samples: int

    def __str__(self) -> str:
        return f"{self.estimate:.4f} (95%: {self.low:.4f} to {self.high:.4f})"


def reliability(
    graph: Graph,
    nodes: Iterable[str] | None = None,
    *,
    samples: int = SAMPLES,
    seed: int = 0,
    discount_hubs: bool | None = None,
) -> Reliability:
    """Estimate the probability that a `graph` of independent edges connects all `nodes`.

    Every path counts, and so does each of several parallel edges. `nodes` defaults to the graph's
    query nodes. The estimate is from `samples` worlds, drawn by `seed`. `discount_hubs` is that of
    `diverse`.

    >>> import pandas as pd
    >>> edges = pd.DataFrame({"source": "a", "target": "b", "type": ["R", "S"], "probability": 0.9})
    >>> round(reliability(Graph.from_frames(None, edges), ["a", "b"]).estimate, 2)
    0.99
    """
    terminals, network = query_positions(graph, nodes, least=2), network_of(graph, discount_hubs)
    return estimate(network, terminals, np.ones(graph.node_count, bool), samples, seed)


def estimate(
    network: Network, terminals: Ints, inside: Mask, samples: int, seed: int
) -> Reliability:
    check_sampling(samples, seed)
    arcs = (*network.incidence, network.probabilities)
    spans = _in_slices(samples, len(network.probabilities))
    connected = sum(worlds.count_connected(*arcs, inside, terminals, *span, seed) for span in spans)
    # Wilson's interval. Importing scipy.stats for it would take longer than most estimates.
    share = connected / samples
    spread = _Z * math.sqrt(share * (1 - share) / samples + _Z**2 / (4 * samples**2))
    middle, scale = share + _Z**2 / (2 * samples), 1 + _Z**2 / samples
    low, high = (middle - spread) / scale, (middle + spread) / scale
    return Reliability(share, max(min(low, share), 0), min(max(high, share), 1), samples)


def reliability_lengths(
    graph: Graph, network: Network, samples: int, seed: int
) -> Callable[[int], Floats]:
    """A function from a node to −log of its reliability with each other node."""
    check_sampling(samples, seed)
    if graph.node_count * samples > _MOST_LABELS:
        raise UsageError(
            f"{samples:,} worlds of {graph.node_count:,} nodes would not fit in memory.",
            Remedy("Lower {}, or work on the subgraph that `between` finds.", {"samples": ...}),
        )
    ends = graph.edges.sources, graph.edges.targets
    labels = np.empty((graph.node_count, samples), np.int32)
    for first, end in _in_slices(samples, graph.edge_count):
        worlds.label_components(*ends, network.probabilities, labels, first, end, seed)

    def lengths_from(node: int) -> Floats:
        # Connected in every sample is not certain, and certainty would give a score of 0.
        together = np.minimum((labels == labels[node]).sum(axis=1), samples - 0.5)
        together[node] = samples
        with np.errstate(divide="ignore"):
            return np.asarray(np.abs(np.log(together / samples)))

    return lengths_from


def check_sampling(samples: int, seed: int) -> None:
    if samples < 1 or not 0 <= seed < 2**63:
        raise UsageError("Give at least one sample, and a random seed that is not negative.")


def _in_slices(samples: int, edge_count: int) -> Iterator[tuple[int, int]]:
    """Runs of worlds, between which the progress moves and Ctrl-C is seen."""
    size = max(_EDGES_AT_ONCE // (edge_count + 1), 1)
    with progress.task("Sampling", samples) as advance:
        for first in range(0, samples, size):
            yield first, (end := min(first + size, samples))
            advance(end - first)
