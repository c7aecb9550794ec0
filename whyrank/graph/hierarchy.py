"""The kinds of a thing. A hierarchy is known by its relationship type."""

import re
from functools import lru_cache

import numpy as np

from whyrank.graph.arrays import Ints, Mask
from whyrank.graph.arrays.adjacency import channel_pairs, opposite_channels
from whyrank.graph.arrays.steps import closure
from whyrank.graph.graph import Graph
from whyrank.graph.schema import Direction, Schema, relationship_type

# The way in which each type leads from a thing to its kinds. A prefix, as in rdfs:, may lead.
_TO_NARROWER: dict[str, Direction] = {
    "ISA": "backward",
    "SUBCLASSOF": "backward",
    "SCO": "backward",
    "BROADER": "backward",
    "NARROWER": "forward",
}
# A loader spells skos__broader as SKOS_BROADER.
_PREFIX = re.compile(r"^(.*([:#/]|__)|(SKOS|RDFS|BIOLINK)_)")


@lru_cache(maxsize=32)
def narrowing_channels(schema: Schema) -> Mask:
    """By channel, whether it leads from a thing to a kind of it."""
    names = (relationship_type(_PREFIX.sub("", c.edge.type)) for c in schema.channels)
    pairs = zip(names, schema.channels, strict=True)
    return np.array([_TO_NARROWER.get(n.replace("_", "")) == c.direction for n, c in pairs], bool)


def with_kinds(graph: Graph, nodes: Ints) -> Ints:
    """The `nodes` and all that are narrower, in order."""
    return closure(graph.adjacency, nodes, narrowing_channels(graph.schema))


@lru_cache(maxsize=32)
def hierarchy_channels(schema: Schema) -> Mask:
    """By channel, whether it leads from a thing to a kind of it, or back."""
    narrowing = narrowing_channels(schema)
    return np.asarray(narrowing | narrowing[opposite_channels(schema)])


def terms_of(graph: Graph) -> Mask:
    """By node, whether it is a term: one that has a kind, or is one."""

    def marked() -> Mask:
        is_term, edges = np.zeros(graph.node_count, bool), graph.edges
        for at, (forward, _) in enumerate(channel_pairs(graph.schema)):
            if hierarchy_channels(graph.schema)[forward]:
                span = slice(*edges.starts[at : at + 2])
                is_term[edges.sources[span]] = is_term[edges.targets[span]] = True
        return is_term

    return graph.derived("terms", marked)
