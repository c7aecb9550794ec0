"""The authority transfer graph, before any rate is applied: two arcs for each edge."""

from dataclasses import dataclass

import numpy as np

from whyrank.graph.arrays import Floats, Ints, row_starts
from whyrank.graph.graph import Graph
from whyrank.graph.schema import Channel


@dataclass(frozen=True, eq=False)
class Arcs:
    """Arcs by giver, in CSR form. A giver's shares in one channel sum to 1."""

    starts: Ints
    givers: Ints
    receivers: Ints
    channels: Ints
    shares: Floats


def arcs_of(graph: Graph) -> Arcs:
    return graph.derived("arcs", lambda: _build(graph))


def _build(graph: Graph) -> Arcs:
    edges, schema = graph.edges, graph.schema
    number = {channel: position for position, channel in enumerate(schema.channels)}
    none = np.zeros(0, np.int32)
    parts: list[tuple[Ints, Ints, Ints, Floats]] = [(none, none, none, np.zeros(0))]
    for kind, edge in enumerate(schema.edges):
        span = slice(edges.starts[kind], edges.starts[kind + 1])
        sources, targets = edges.sources[span], edges.targets[span]
        weights = np.nan_to_num(edges.probabilities[span], nan=1.0)
        forward = number[Channel(edge, "forward")]
        if schema.has_one_channel(edge):
            back = sources != targets  # A loop is one edge of its node, not two.
            givers, receivers = np.r_[sources, targets[back]], np.r_[targets, sources[back]]
            parts.append(_channel(forward, givers, receivers, np.r_[weights, weights[back]]))
        else:
            parts.append(_channel(forward, sources, targets, weights))
            parts.append(_channel(number[Channel(edge, "backward")], targets, sources, weights))
    givers, receivers, channels, shares = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(givers, kind="stable")
    starts = row_starts(givers, graph.node_count)
    return Arcs(starts, givers[order], receivers[order], channels[order], shares[order])


def _channel(
    number: int, givers: Ints, receivers: Ints, weights: Floats
) -> tuple[Ints, Ints, Ints, Floats]:
    totals = np.bincount(givers, weights)[givers]
    shares = np.divide(weights, totals, out=np.zeros(len(weights)), where=totals > 0)
    return givers, receivers, np.full(len(givers), number, np.int32), shares
