"""What connects these nodes? Representatives that are close to all of them and far apart."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import islice, pairwise
from typing import Literal

import numpy as np

from whyrank import progress
from whyrank.analytics.diverse import greedy, lazy
from whyrank.analytics.diverse.result import BestPath, DiverseResult, Link, Objective
from whyrank.analytics.reliability.reliability import reliability_lengths
from whyrank.analytics.shared.network import (
    Network,
    PathTree,
    connected_group,
    network_of,
    query_positions,
)
from whyrank.errors import Notice, UsageError, listed
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.graph import Graph
from whyrank.graph.settings import Settings
from whyrank.limits import result_limit

# Up to this many picks, their distances are remembered and not searched for twice.
_REMEMBERED = 64
# From this many edges on, picks are found without a whole search from each.
LAZY_EDGES = 200_000


def diverse(
    graph: Graph,
    nodes: str | Iterable[str] | None = None,
    *,
    avoid: str | Iterable[str] = (),
    types: str | Iterable[str] | None = None,
    k: int | None = 10,
    refine: bool = False,
    repulsion: float = 1.0,
    group: int | None = None,
    similarity: Literal["path", "reliability"] = "path",
    samples: int = 1000,
    seed: int = 0,
    discount_hubs: bool | None = None,
) -> DiverseResult:
    """Pick `k` nodes of a `graph` that each stand for a different connection between `nodes`.

    Each pick has the greatest Π s(u, v) · Π (1 − s(w, v)), over the query nodes u (by default the
    graph's own), and over the nodes w to `avoid` and the picks so far. The picks' factors are
    raised to the power `repulsion`. Picks have one of the `types`, are never query nodes, and never
    score 0. The first k picks do not depend on k, unless `refine` then swaps picks for as long as
    the whole product rises.

    s is the probability of the best path, or with `similarity="reliability"` that of any path, from
    `samples` worlds that `seed` draws. Where no path joins the query nodes, `group` chooses among
    their groups.

    An edge without a probability gets one that is lower near hubs. `discount_hubs` lowers all edges
    by that rule, which helps where many are certain. It is the default for HPO frequencies.

    >>> import pandas as pd
    >>> edges = pd.DataFrame({"source": ["a", "x"], "target": ["x", "b"], "probability": 0.5})
    >>> diverse(Graph.from_frames(None, edges), ["a", "b"])[0]
    Hit(id='x', type='Node', name='x', score=0.25)
    """
    limit, network = result_limit(k), network_of(graph, discount_hubs)
    types = [types] if isinstance(types, str) else list(types or ())
    asked, negatives = query_positions(graph, nodes, least=1), graph.positions(avoid)
    if len(both := np.intersect1d(asked, negatives)):
        raise UsageError(f"{listed(graph.nodes.ids.take(both))} cannot be both sought and avoided.")
    positives = connected_group(graph, network, asked, group)
    trees = network.all_best_paths(positives)

    if similarity == "path":
        lengths_from = lru_cache(_REMEMBERED)(lambda node: network.best_paths(node).lengths)
        to_positives = [tree.lengths for tree in trees]
    elif similarity == "reliability":
        lengths_from = lru_cache(_REMEMBERED)(reliability_lengths(graph, network, samples, seed))
        to_positives = [lengths_from(node) for node in positives.tolist()]
    else:
        raise UsageError(f"The similarity is 'path' or 'reliability', not {similarity!r}.")

    closeness: Floats = -np.sum(to_positives, axis=0)
    gains = np.where(graph.of_types(types), closeness, -np.inf)
    for node in negatives.tolist():
        gains += greedy.log_unlikeness(lengths_from(node))
    gains[positives] = -np.inf
    # All nodes on the best path between two nodes tie. The most central of them goes first.
    is_pair = len(positives) == 2 and not len(negatives)
    centrality = np.exp(-2 * np.array(to_positives)).sum(axis=0) if is_pair else None
    penalty = greedy.penalty_of(lengths_from, repulsion)
    is_few = limit is not None and limit <= _REMEMBERED
    is_lazy = similarity == "path" and is_few and not refine and graph.edge_count >= LAZY_EDGES

    def between(pick: int, others: Ints) -> Floats:
        if is_lazy:
            return lazy.lengths_between(network, pick, others)
        return lengths_from(pick)[others]

    if is_lazy:
        chosen = _first(lazy.picks(network, gains, repulsion, trees[:2], centrality), limit)
    else:
        chosen = _first(greedy.picks(gains, penalty, centrality), limit)
    if refine and limit:
        better = greedy.refined(gains, penalty, list(chosen))
        only_those = np.full(len(gains), -np.inf)
        only_those[better] = gains[better]
        chosen = dict(greedy.picks(only_those, penalty, centrality))

    settings: Settings = {
        "method": "diverse",
        "nodes": graph.nodes.ids.take(positives),
        "avoid": graph.nodes.ids.take(negatives),
        "types": types,
        "k": k or 0,
        "refine": refine,
        "repulsion": repulsion,
        "similarity": similarity,
        "discount_hubs": network.discounts_hubs,
        "graph_size": [graph.node_count, graph.edge_count],
    }
    if similarity == "reliability":
        settings |= {"samples": samples, "seed": seed}
    notices = list(network.notices)
    if len(chosen) < (limit or 1):
        notices.append(
            Notice(
                "few_results",
                f"{len(chosen)} nodes qualify. The others score 0, or have another type.",
            )
        )
    return DiverseResult(
        graph,
        np.array(list(chosen), np.int64),
        np.exp(list(chosen.values())),
        settings,
        tuple(notices),
        log_scores=list(chosen.values()),
        paths=[[best_path(graph, network, tree, pick) for tree in trees] for pick in chosen],
        objective=_objective(chosen, closeness, gains, between, repulsion),
    )


def _first(picks: Iterator[tuple[int, float]], limit: int | None) -> dict[int, float]:
    chosen = {}
    with progress.task("Picking", limit) as advance:
        for pick, gain in islice(picks, limit):
            chosen[pick] = gain
            advance(1)
    return chosen


def _objective(
    chosen: dict[int, float],
    closeness: Floats,
    gains: Floats,
    between: Callable[[int, Ints], Floats],
    repulsion: float,
) -> Objective:
    """Equation 1 as the paper has it, whatever the repulsion was."""
    picks = np.array(list(chosen), np.int64)
    positive = float(closeness[picks].sum())
    if repulsion == 1:  # Then the gains multiply up to it.
        return Objective(positive, min(sum(chosen.values()) - positive, 0.0))
    pairs = (greedy.log_unlikeness(between(p, picks[at + 1 :])) for at, p in enumerate(chosen))
    return Objective(positive, float(gains[picks].sum() - positive + sum(map(np.sum, pairs))))


def best_path(graph: Graph, network: Network, tree: PathTree, end: int) -> BestPath:
    visited = tree.path_to(end)
    links = [link_of(graph, network, network.best_edge(*ends)) for ends in pairwise(visited)]
    probability = float(np.exp(-tree.lengths[end]))
    return BestPath(tuple(map(graph.node_at, visited)), tuple(links), probability)


def link_of(graph: Graph, network: Network, edge: int) -> Link:
    kind = graph.schema.edges[np.searchsorted(graph.edges.starts, edge, side="right") - 1]
    source, target = graph.edges.sources[edge], graph.edges.targets[edge]
    probability = float(network.probabilities_of(slice(edge, edge + 1))[0])
    return Link(graph.nodes.ids[source], graph.nodes.ids[target], kind.type, probability)
