"""The nodes that have something, which a negation leaves out."""

from functools import lru_cache

import numpy as np

from whyrank.graph.arrays import Ints, Mask
from whyrank.graph.arrays.steps import stepped
from whyrank.graph.graph import Graph
from whyrank.graph.hierarchy import narrowing_channels
from whyrank.graph.schema import Schema


def having(graph: Graph, kinds: Ints, spared: Ints) -> Ints:
    """The `kinds` that `with_kinds` gives, and all but the `spared` that have one, in order."""
    joined = stepped(graph.adjacency, kinds, _to_owners(graph.schema))
    return np.union1d(kinds, np.setdiff1d(joined, spared)).astype(np.int32)


@lru_cache(maxsize=32)
def term_types(schema: Schema) -> frozenset[str]:
    """The node types that form a hierarchy."""
    pairs = zip(schema.channels, narrowing_channels(schema), strict=True)
    return frozenset(channel.giver for channel, narrows in pairs if narrows)


@lru_cache(maxsize=32)
def _to_owners(schema: Schema) -> Mask:
    """A neighbour of the same type is a peer, and a node has the terms that it points to."""
    terms = term_types(schema)
    return np.array(
        [
            c.giver != c.receiver and not (c.receiver in terms and c.direction == "forward")
            for c in schema.channels
        ],
        bool,
    )
