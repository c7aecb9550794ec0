"""The order in which kernels visit nodes. It changes their speed, and never their answer.

Within a type, a node comes before those it points to, so that one sweep carries authority down a
whole chain of citations. Nodes that this leaves free are grouped by degree: hubs then share cache
lines, and the processor predicts where each node's loop ends.
"""

import numpy as np

from whyrank.compiled import kernel
from whyrank.graph.arrays import Ints
from whyrank.graph.arrays.indexing import row_starts, stable_order
from whyrank.graph.schema import Schema

# Degrees count up to this, in this many kinds of edge for each node type.
_DEGREE_BITS, _KINDS = 6, 10


def order_nodes(schema: Schema, types: Ints, starts: Ints, sources: Ints, targets: Ints) -> Ints:
    """The edges of each schema edge begin at `starts`."""
    count, chained = len(types), np.zeros(len(sources), bool)
    shape, used = np.zeros(count, np.int64), dict.fromkeys(schema.node_types, 0)
    # Nodes are counted by their rank in their type, so that a kind costs no pass over all nodes.
    by_type, firsts = stable_order(types), row_starts(types, len(used))
    members = dict(zip(used, np.split(by_type, firsts[1:-1]), strict=False))
    ranks = np.empty(count, np.int32)
    ranks[by_type] = np.arange(count) - firsts[types[by_type]]
    for kind in np.argsort(-np.diff(starts), kind="stable").tolist():
        edge, span = schema.edges[kind], slice(starts[kind], starts[kind + 1])
        runs = [(edge.source, sources[span]), (edge.target, targets[span])]
        if schema.has_one_channel(edge):
            runs = [(edge.source, np.r_[sources[span], targets[span]])]
        chained[span] = edge.source == edge.target and len(runs) == 2
        for owner, ends in runs:
            # Rare kinds rank first: their degrees vary least, so more loops become predictable.
            if used[owner] < _KINDS:
                degrees = np.bincount(ranks[ends]).clip(max=2**_DEGREE_BITS - 1)
                shape[members[owner][: len(degrees)]] += degrees << _DEGREE_BITS * used[owner]
            used[owner] += 1
    sources, targets = sources[chained], targets[chained]
    outgoing = row_starts(sources, count), targets[stable_order(sources)]
    incoming = row_starts(targets, count), sources[stable_order(targets)]
    return np.lexsort((shape, _levels(*outgoing, _mostly_forward(*outgoing, *incoming)), types))


@kernel
def _mostly_forward(out_starts: Ints, targets: Ints, in_starts: Ints, sources: Ints) -> Ints:
    """An order in which few edges point back, by the greedy rule of Eades, Lin and Smyth (1993).

    Sinks go to the end and sources to the front. Failing both, the node with the greatest surplus
    of outgoing edges goes to the front. Nodes wait in buckets, which are doubly linked rings.
    """
    count = len(out_starts) - 1
    leaving, arriving = out_starts[1:] - out_starts[:-1], in_starts[1:] - in_starts[:-1]
    widest = 256
    source_bucket, sink_bucket = count + 2 * widest + 1, count + 2 * widest + 2
    after, before = np.arange(sink_bucket + 1), np.arange(sink_bucket + 1)
    order, front, back, top = np.empty(count, np.int64), 0, count, count

    def unlink(node: int) -> None:
        after[before[node]], before[after[node]] = after[node], before[node]

    def file(node: int) -> int:
        unlink(node)
        bucket = count + widest + min(max(leaving[node] - arriving[node], -widest), widest)
        if leaving[node] == 0 or arriving[node] == 0:
            bucket = sink_bucket if leaving[node] == 0 else source_bucket
        after[node], before[node] = after[bucket], bucket
        before[after[bucket]] = node
        after[bucket] = node
        return int(bucket)

    for node in range(count):
        top = max(top, file(node))
    while front < back:
        while after[top] == top:
            top -= 1
        node = after[top]
        unlink(node)
        after[node] = -1
        if top == sink_bucket:
            back -= 1
            order[back] = node
        else:
            order[front] = node
            front += 1
        for other in targets[out_starts[node] : out_starts[node + 1]]:
            if after[other] >= 0:
                arriving[other] -= 1
                top = max(top, file(other))
        for other in sources[in_starts[node] : in_starts[node + 1]]:
            if after[other] >= 0:
                leaving[other] -= 1
                top = max(top, file(other))
    return order


@kernel
def _levels(starts: Ints, targets: Ints, order: Ints) -> Ints:
    """The longest chain that leads to each node, over the edges that point forward in `order`."""
    levels, is_done = np.zeros(len(order), np.int64), np.zeros(len(order), np.bool_)
    for node in order:
        is_done[node] = True
        for other in targets[starts[node] : starts[node + 1]]:
            if not is_done[other]:
                levels[other] = max(levels[other], levels[node] + 1)
    return levels
