"""Says why no authority reaches a node."""

import numpy as np

from whyrank.analytics.shared.arcs import arcs_of
from whyrank.analytics.shared.solver.guided import Guide
from whyrank.errors import listed
from whyrank.graph.arrays import Ints
from whyrank.graph.graph import Graph


def why_no_walk(guide: Guide) -> str:
    path, closed = guide.automaton.path.text, listed(guide.graph.nodes.names.take(guide.closed), 5)
    limits = [path and f"fits {path}", closed and f"does not pass through {closed}"]
    return f"No walk from the base set that {' and '.join(filter(None, limits))} ends at it."


def why_unreached(graph: Graph, base: Ints, target: int, damping: float) -> str:
    """Looks at the path from the base set with the fewest closed arcs, then the fewest arcs."""
    from scipy import sparse
    from scipy.sparse import csgraph

    arcs, count = arcs_of(graph), graph.node_count
    places, positions = graph.adjacency.places, graph.adjacency.positions
    target = int(places[target])
    rates = graph.rates.as_array()[arcs.channels]
    lengths = np.where(rates * arcs.shares > 0, 1.0, float(count))
    matrix = sparse.csr_array((lengths, arcs.receivers, arcs.starts), (count, count))
    distances, before, _ = csgraph.dijkstra(
        matrix, indices=places[base], min_only=True, return_predecessors=True
    )
    if np.isinf(distances[target]):
        return "No path joins it to the base set, in either direction."
    if damping == 0:
        return "The damping is 0, so authority stays in the base set."
    if distances[target] < count:
        return f"The base set is {distances[target]:.0f} hops away: too far for a measurable score."

    share = "probability or weight" if len(graph.edges.weights) else "probability"
    node, closed = target, dict[str, None]()
    while before[node] >= 0:
        leaving = np.arange(arcs.starts[before[node]], arcs.starts[before[node] + 1])
        joining = leaving[arcs.receivers[leaving] == node]
        arc = joining[np.argmin(lengths[joining])]
        channel = graph.schema.channels[arcs.channels[arc]]
        if rates[arc] == 0:
            closed[f"{channel}, whose rate is 0"] = None
        elif arcs.shares[arc] == 0:
            closed[f"a {channel.edge.type} edge whose {share} is 0"] = None
        node, start = int(before[node]), graph.nodes.names[positions[before[node]]]
    return f"Every path to it is closed. The most open one, from {start}, needs {listed(closed)}."
