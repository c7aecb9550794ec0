"""Each node's edges in both directions, laid out for kernels that sweep over all nodes.

It holds no rate and no length, so one copy serves every search, explanation and best path.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from whyrank.graph.arrays import Floats, Ints, kernels
from whyrank.graph.arrays.columns import Edges, Nodes
from whyrank.graph.schema import Schema

# Up to this many distinct probabilities, an arc holds a two-byte code for its own.
_FEW_PROBABILITIES = 1 << 16


class Adjacency(NamedTuple):
    """Nodes are numbered by their *place* in the sweep. Each edge is an arc at either end.

    The arcs that leave a node in one channel are a *run*.
    """

    positions: Ints  # Of each place, in the graph.
    places: Ints  # Of each position.
    first_runs: Ints  # A CSR pointer from places to runs.
    first_arcs: Ints  # A CSR pointer from runs to arcs.
    channels: Ints  # Of each run.
    totals: Floats  # Of each run's probabilities, where none counts as 1.
    neighbours: Ints
    codes: Ints  # Of each arc's probability. Empty where no edge has one.
    probabilities: Floats  # By code. NaN stands for none.

    def arc_starts(self) -> Ints:
        """A CSR pointer from places to arcs."""
        return self.first_arcs[self.first_runs].astype(np.int64)

    def degrees(self, positions: Ints) -> Ints:
        places = self.places[positions]
        first, end = (self.first_arcs[self.first_runs[at]] for at in (places, places + 1))
        return np.asarray(end - first)


def opposite_channels(schema: Schema) -> Ints:
    """For each channel, the one that crosses the same edges the other way."""
    opposite = np.zeros(len(schema.channels), np.int64)
    for forward, backward in channel_pairs(schema):
        opposite[forward], opposite[backward] = backward, forward
    return opposite


def adjacency_of(schema: Schema, nodes: Nodes, edges: Edges, shares: Floats) -> Adjacency:
    """`shares` stand in for the edges' probabilities."""
    pairs = np.array(channel_pairs(schema), np.int64).reshape(-1, 2)
    starts = np.array(edges.starts)
    order = kernels.order_nodes(schema, nodes.types, starts, edges.sources, edges.targets)
    positions = order.astype(np.uint32)
    places = np.empty_like(positions)
    places[positions] = np.arange(len(positions))
    codes, table = _coded(shares)
    ends = places[edges.sources], places[edges.targets]
    first_runs, first_arcs, channels, totals, neighbours, codes = kernels.build_runs(
        len(places), starts, *ends, pairs, codes, np.nan_to_num(table, nan=1.0)
    )
    if len(schema.channels) <= 1 << 8:
        channels = channels.astype(np.uint8)
    if len(table) > _FEW_PROBABILITIES:  # A large table is quicker to read in the arcs' order.
        codes, table = np.arange(len(codes), dtype=np.uint32), table[codes]
    parts = positions, places, first_runs, first_arcs, channels, totals, neighbours, codes, table
    return read_only(Adjacency(*parts))


def read_only(adjacency: Adjacency) -> Adjacency:
    """Like a mapped file, so that one compiled kernel fits both."""
    for part in adjacency:
        part.flags.writeable = False
    return adjacency


def channel_pairs(schema: Schema) -> list[tuple[int, int]]:
    forward = [at for at, channel in enumerate(schema.channels) if channel.direction == "forward"]
    return [
        (first, first if schema.has_one_channel(edge) else first + 1)
        for first, edge in zip(forward, schema.edges, strict=True)
    ]


def _coded(probabilities: Floats) -> tuple[NDArray[Any], Floats]:
    if np.isnan(probabilities).all():
        return np.zeros(0, np.uint16), np.array([np.nan])
    table = np.unique(probabilities)
    kind = np.uint16 if len(table) <= _FEW_PROBABILITIES else np.uint32
    return np.searchsorted(table, probabilities).astype(kind), table
