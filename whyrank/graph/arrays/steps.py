"""From some nodes to their neighbours, in time that grows with their own arcs alone."""

import numpy as np

from whyrank.compiled import kernel
from whyrank.graph.arrays import Ints, Mask
from whyrank.graph.arrays.adjacency import Adjacency
from whyrank.graph.arrays.indexing import distinct, row_entries


def stepped(arcs: Adjacency, nodes: Ints, channels: Mask, *, open_only: bool = False) -> Ints:
    """The nodes that are one arc from the `nodes` in any of the `channels`, in order.

    With `open_only`, an arc whose probability or weight is 0 does not count.
    """
    return _reached(arcs, nodes.astype(np.int64), channels, False, open_only)


def closure(arcs: Adjacency, nodes: Ints, channels: Mask) -> Ints:
    """The `nodes`, and all that any number of such arcs lead to, in order."""
    return _reached(arcs, nodes.astype(np.int64), channels, True, False)


def by_channel(arcs: Adjacency, nodes: Ints) -> list[tuple[int, Ints]]:
    """Each channel that leaves the `nodes`, with what `stepped` gives for it."""
    runs = row_entries(arcs.first_runs, arcs.places[nodes].astype(np.int64))
    sizes = (arcs.first_arcs[runs + 1] - arcs.first_arcs[runs]).astype(np.int64)
    reached = arcs.positions[arcs.neighbours[row_entries(arcs.first_arcs, runs)]]
    keys = distinct((np.repeat(arcs.channels[runs], sizes).astype(np.int64) << 32) + reached)
    groups = np.split(keys, np.flatnonzero(np.diff(keys >> 32)) + 1) if len(keys) else []
    return [(int(group[0] >> 32), group & 0xFFFFFFFF) for group in groups]


@kernel
def _reached(arcs: Adjacency, nodes: Ints, channels: Mask, repeats: bool, open_only: bool) -> Ints:
    is_reached = np.zeros(len(arcs.places), np.bool_)
    queue = [np.int64(arcs.places[node]) for node in nodes]
    is_reached[nodes] = repeats
    while queue:
        place = queue.pop()
        for run in range(np.int64(arcs.first_runs[place]), np.int64(arcs.first_runs[place + 1])):
            if not channels[arcs.channels[run]]:
                continue
            for arc in range(np.int64(arcs.first_arcs[run]), np.int64(arcs.first_arcs[run + 1])):
                if open_only and len(arcs.codes) and arcs.probabilities[arcs.codes[arc]] == 0:
                    continue
                neighbour = arcs.neighbours[arc]
                if repeats and not is_reached[arcs.positions[neighbour]]:
                    queue.append(np.int64(neighbour))
                is_reached[arcs.positions[neighbour]] = True
    return np.flatnonzero(is_reached)
