"""What connects these nodes? Representatives that are close to all of them and far apart."""

from collections.abc import Iterable
from itertools import islice, pairwise

import numpy as np

from whyrank import progress
from whyrank.analytics.diverse import greedy
from whyrank.analytics.diverse.network import Network, PathTree, network_of
from whyrank.analytics.diverse.result import BestPath, DiverseResult, Link
from whyrank.errors import UsageError, listed
from whyrank.graph.graph import Graph
from whyrank.graph.ranking import result_limit


def diverse(
    graph: Graph,
    nodes: str | Iterable[str],
    *,
    avoid: str | Iterable[str] = (),
    types: str | Iterable[str] | None = None,
    k: int = 10,
    discount_hubs: bool | None = None,
) -> DiverseResult:
    """Pick `k` nodes that each stand for a different connection between `nodes`.

    With s(u, v) the probability of the best path, each pick has the greatest
    Π s(u, v) · Π (1 − s(w, v)), over the query nodes u, and over the nodes w to `avoid` and the
    picks so far. Picks have one of the `types`, are never query nodes, and never score 0. The
    first k picks do not depend on k.

    An edge without a probability gets one that is lower near hubs. `discount_hubs` lowers all
    edges by that rule, which helps where many are certain. It is the default for HPO frequencies.

    >>> import pandas as pd
    >>> edges = pd.DataFrame({"source": ["a", "x"], "target": ["x", "b"], "probability": 0.5})
    >>> diverse(Graph.from_frames(None, edges), ["a", "b"])[0]
    Hit(id='x', type='Node', name='x', score=0.25)
    """
    limit, network = result_limit(k), network_of(graph, discount_hubs)
    types = [types] if isinstance(types, str) else list(types or ())
    positives, negatives = graph.positions(nodes), graph.positions(avoid)
    if not len(positives):
        raise UsageError("Give at least one query node.")
    if len(both := np.intersect1d(positives, negatives)):
        raise UsageError(f"{listed(graph.nodes.ids.take(both))} cannot be both sought and avoided.")

    gains = np.where(graph.of_types(types), 0.0, -np.inf)
    trees = [network.best_paths(node) for node in positives.tolist()]
    gains -= sum(tree.lengths for tree in trees)
    for node in negatives.tolist():
        gains += greedy.log_unlikeness(network.best_paths(node).lengths)
    gains[positives] = -np.inf
    # All nodes on the best path between two nodes tie. The most central of them goes first.
    is_pair = len(positives) == 2 and not len(negatives)
    centrality = np.exp(-2 * trees[0].lengths) + np.exp(-2 * trees[1].lengths) if is_pair else None

    chosen: dict[int, float] = {}
    with progress.task("Picking", limit) as advance:
        found = greedy.picks(gains, lambda pick: network.best_paths(pick).lengths, centrality)
        for pick, gain in islice(found, limit):
            chosen[pick] = gain
            advance(1)

    settings = {
        "method": "diverse",
        "nodes": graph.nodes.ids.take(positives),
        "avoid": graph.nodes.ids.take(negatives),
        "types": types,
        "k": k,
        "discount_hubs": graph.discount_hubs if discount_hubs is None else discount_hubs,
        "graph_size": [graph.node_count, graph.edge_count],
    }
    notes = list(network.notes)
    if len(chosen) < (limit or 1):
        notes.append(f"{len(chosen)} nodes qualify. The others score 0, or have another type.")
    return DiverseResult(
        graph,
        np.array(list(chosen), np.int64),
        np.exp(list(chosen.values())),
        settings,
        tuple(notes),
        log_scores=list(chosen.values()),
        paths=[[best_path(graph, network, tree, pick) for tree in trees] for pick in chosen],
    )


def best_path(graph: Graph, network: Network, tree: PathTree, end: int) -> BestPath:
    visited = [end]
    while tree.parents[visited[0]] >= 0:
        visited.insert(0, int(tree.parents[visited[0]]))
    links = []
    for edge in (network.best_edge(*ends) for ends in pairwise(visited)):
        kind = graph.schema.edges[np.searchsorted(graph.edges.starts, edge, side="right") - 1]
        source, target = graph.edges.sources[edge], graph.edges.targets[edge]
        probability = float(network.probabilities[edge])
        links.append(Link(graph.nodes.ids[source], graph.nodes.ids[target], kind.type, probability))
    probability = float(np.exp(-tree.lengths[end]))
    return BestPath(tuple(map(graph.node_at, visited)), tuple(links), probability)
