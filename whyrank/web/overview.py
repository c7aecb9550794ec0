"""What a graph holds, for the explorer's first page."""

import numpy as np

from whyrank.graph.display import JsonObject
from whyrank.graph.graph import Graph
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
    }
