"""What a graph holds, for the explorer's first page."""

import numpy as np

from whyrank.analytics.explain.wording import steps_in_words
from whyrank.graph.display import JsonObject
from whyrank.graph.graph import Graph
from whyrank.graph.schema import Schema, nouns
from whyrank.render.examples import examples
from whyrank.render.pictures.diagram import type_colour


def overview(graph: Graph) -> JsonObject:
    counts, sizes = graph.counts()["nodes"], np.diff(graph.edges.starts).tolist()
    return {
        "types": [
            {"type": kind, "count": count, "colour": type_colour(at)}
            for at, (kind, count) in enumerate(counts.items())
        ],
        "edges": [
            edge._asdict() | {"count": size, "symmetric": edge.type in graph.schema.symmetric}
            for edge, size in zip(graph.schema.edges, sizes, strict=True)
        ],
        "examples": graph.derived("examples", lambda: examples(graph)),
        "partners": _partners(graph.schema),
    }


def _partners(schema: Schema) -> list[JsonObject]:
    """What can be recommended to a node of each type. The node's name completes the `words`."""
    found = {}
    for channel in schema.channels:
        kind = channel.edge.type
        is_reverse = schema.is_reverse(channel)
        # Only a route's later steps are worded to follow a plural.
        phrase = steps_in_words((channel, channel), schema)[2]
        found[channel.giver, kind, is_reverse, channel.receiver] = phrase
    return [
        {"start": start, "relationship": kind, "reverse": is_reverse, "type": end}
        | {"words": f"{nouns(end)[1]} {phrase}"}
        for (start, kind, is_reverse, end), phrase in found.items()
    ]
