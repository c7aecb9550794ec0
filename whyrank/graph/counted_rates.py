"""Starting rates that follow how common each kind of edge is."""

import math
from collections import Counter
from collections.abc import Mapping

import numpy as np

from whyrank.graph.arrays import Ints
from whyrank.graph.arrays.columns import Edges, Nodes
from whyrank.graph.rates import Rates
from whyrank.graph.schema import Channel, Schema

# A type's rarest kinds of edge share at most this much, so that authority still crosses them.
_FOR_THE_RARE = 0.03


def counted_rates(
    schema: Schema, nodes: Nodes, edges: Edges, kept: Mapping[Channel, float]
) -> Rates:
    """A node loses the rates of the kinds of edge that it lacks. So a kind counts by the share of
    nodes that have it, and once more for each tenfold of its edges to a node.

    A type keeps the `kept` rates unless it has a new kind of edge.
    """
    changed = {channel.giver for channel in schema.channels if channel not in kept}
    if not changed:
        return Rates.fitted(schema, kept)
    if not kept and (published := Rates.published(schema)):
        return published
    sizes = dict(zip(schema.node_types, np.bincount(nodes.types).tolist(), strict=True))
    kinds, weights = Counter(channel.giver for channel in schema.channels), {}
    for channel in schema.channels:
        degrees = np.bincount(_givers(schema, edges, channel))
        havers = max(int(np.count_nonzero(degrees)), 1)
        weight = havers / sizes[channel.giver] * (1 + math.log10(max(degrees.sum() / havers, 1)))
        weights[channel] = max(weight, _FOR_THE_RARE / kinds[channel.giver])
    totals = {t: math.fsum(w for c, w in weights.items() if c.giver == t) for t in changed}
    rates = [
        math.floor(1e4 * weight / totals[c.giver] + 1e-6) / 1e4 if c.giver in changed else kept[c]
        for c, weight in weights.items()
    ]
    return Rates(schema, np.array(rates))


def _givers(schema: Schema, edges: Edges, channel: Channel) -> Ints:
    kind = schema.edges.index(channel.edge)
    sources, targets = (
        ends[edges.starts[kind] : edges.starts[kind + 1]] for ends in (edges.sources, edges.targets)
    )
    if schema.has_one_channel(channel.edge):
        return np.concatenate([sources, targets])
    return sources if channel.direction == "forward" else targets
