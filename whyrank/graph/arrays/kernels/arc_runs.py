"""Sorts edges into the runs of an `Adjacency`, by counting, in linear time."""

import numpy as np

from whyrank.compiled import kernel
from whyrank.graph.arrays import Floats, Ints


@kernel
def build_runs(
    node_count: int,
    kind_starts: Ints,
    sources: Ints,
    targets: Ints,
    channel_pairs: Ints,
    edge_codes: Ints,
    weights: Floats,
) -> tuple[Ints, Ints, Ints, Floats, Ints, Ints]:
    """Returns `first_runs`, `first_arcs`, `channels`, `totals`, `neighbours` and `codes`."""
    run_count, is_weighted = np.int64(0), len(edge_codes) > 0
    next_run, next_arc = np.zeros(node_count + 1, np.uint32), np.zeros(node_count + 1, np.uint32)
    first_runs = first_arcs = neighbours = np.zeros(0, np.uint32)
    channels, totals, codes = np.zeros(0, np.uint32), np.zeros(0), edge_codes[:0].copy()
    # The first pass counts each node's runs and arcs. The second fills them in.
    for filling in (False, True):
        last_channel = np.full(node_count, -1, np.int32)
        for kind in range(len(channel_pairs)):
            forward, backward = channel_pairs[kind, 0], channel_pairs[kind, 1]
            for turned in (False, True):
                channel = backward if turned else forward
                for edge in range(kind_starts[kind], kind_starts[kind + 1]):
                    node = targets[edge] if turned else sources[edge]
                    other = sources[edge] if turned else targets[edge]
                    if turned and node == other and forward == backward:
                        continue  # A loop is one edge of its node, not two.
                    if last_channel[node] != channel:
                        last_channel[node] = channel
                        if filling:
                            channels[next_run[node]] = channel
                            first_arcs[next_run[node]] = next_arc[node]
                        next_run[node] += 1
                    if filling:
                        neighbours[next_arc[node]] = other
                        if is_weighted:
                            codes[next_arc[node]] = edge_codes[edge]
                        weight = weights[edge_codes[edge]] if is_weighted else 1.0
                        totals[next_run[node] - 1] += weight
                    next_arc[node] += 1
        if not filling:
            arc_count = np.int64(0)
            for node in range(node_count + 1):
                next_run[node], run_count = run_count, run_count + np.int64(next_run[node])
                next_arc[node], arc_count = arc_count, arc_count + np.int64(next_arc[node])
            first_runs, first_arcs = next_run.copy(), np.full(run_count + 1, arc_count, np.uint32)
            channels, totals = np.zeros(run_count, np.uint32), np.zeros(run_count)
            neighbours = np.zeros(arc_count, np.uint32)
            codes = np.zeros(arc_count if is_weighted else 0, edge_codes.dtype)
    return first_runs, first_arcs, channels, totals, neighbours, codes
